"""Spectra as Chebyshev series in x = cos ω, a basis in which they stay well conditioned."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from ....limits import MAX_ARMA_LAG
from ....numerics.arrays import Floats
from ..sarima import from_inverse_roots, in_lags

_GRID = np.linspace(0, np.pi, 361)
# A term for each lag of the longest model, with its differences and two years of seasonal lags.
_COSINES = np.cos(np.outer(_GRID, np.arange(MAX_ARMA_LAG + 40)))


def spectrum_of(polynomial: Floats) -> Floats:
    """|polynomial(e^{iω})|²"""
    series = 2 * np.correlate(polynomial, polynomial, "full")[len(polynomial) - 1 :]
    series[0] /= 2
    return series


def multiply(*factors: Floats) -> Floats:
    product: Callable[..., Any] = chebyshev.chebmul
    return reduce(product, factors) if factors else np.ones(1)


def lengthened(series: Floats, length: int) -> Floats:
    return np.concatenate([series, np.zeros(length - len(series))])


def multiples(series: Floats, count: int, length: int) -> Floats:
    """A column for the product of the series with each of cos 0ω, cos 1ω, …"""
    rows, columns = np.ogrid[:length, :count]
    padded = np.concatenate([[2 * series[0]], series[1:], np.zeros(length + count)])
    matrix = (padded[np.abs(rows - columns)] + padded[rows + columns]) / 2
    matrix[0] /= 2
    return matrix


def minimum(numerator: Floats, denominator: Floats) -> float:
    """The least value of a ratio of spectra: every dip on a grid, refined by Newton's method."""
    top, bottom = _COSINES[:, : len(numerator)] @ numerator, _COSINES[:, : len(denominator)] @ denominator
    finite = bottom > 1e-12 * bottom.max()
    values = np.divide(top, bottom, out=np.full(len(top), np.inf), where=finite)
    around = np.concatenate([[np.inf], values, [np.inf]])
    dips = _GRID[(values <= around[:-2]) & (values <= around[2:]) & finite]
    lags = np.arange(max(len(numerator), len(denominator)))
    both = np.column_stack([lengthened(series, len(lags)) for series in (numerator, denominator)])
    least = values.min()
    for _ in range(4):
        angles = np.outer(dips, lags)
        cosines = np.cos(angles)
        (n, d), (n1, d1), (n2, d2) = (
            (cosines @ both).T,
            (-np.sin(angles) * lags @ both).T,
            (-cosines * lags**2 @ both).T,
        )
        least = min(least, (n / np.where(d > 0, d, np.nan))[d > 0].min(initial=np.inf))
        bend = n2 * d - n * d2
        step = np.divide(n1 * d - n * d1, bend, out=np.zeros_like(bend), where=bend > 0)
        dips = dips - np.clip(step, -_GRID[1] / 2, _GRID[1] / 2)
    return float(least)


def factorise(series: Floats) -> tuple[Floats, float]:
    """The moving average, with no root inside the unit circle, and the variance that have this spectrum."""
    x = chebyshev.chebroots(chebyshev.chebtrim(series, 1e-13 * np.abs(series).max())).astype(complex)
    on_circle = (x.imag == 0) & (np.abs(x.real) < 1)
    away = x[~on_circle] - np.sqrt(x[~on_circle] ** 2 - 1)
    roots = [1 / root if abs(root) > 1 else root for root in away]
    # A spectrum cannot cross zero, so zeros inside the range are double ones that rounding has split.
    zeros = sorted(x[on_circle].real)
    if zeros and zeros[0] < -1 + 1e-6 and (len(zeros) % 2 or zeros[-1] > 1 - 1e-6):
        roots.append(np.sign(zeros.pop(0)))
    if len(zeros) % 2:
        roots.append(np.sign(zeros.pop()))
    for left, right in zip(zeros[::2], zeros[1::2], strict=True):
        roots.extend(np.exp(np.array([1j, -1j]) * np.arccos((left + right) / 2)))
    polynomial = in_lags(from_inverse_roots(np.array(roots)))
    return polynomial, max(float(series[0] / (polynomial @ polynomial)), 0.0)
