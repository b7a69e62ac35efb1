"""Spectra as Chebyshev series in x = cos ω, a basis in which they stay well conditioned."""

import cmath

import numpy as np
from numpy.polynomial import chebyshev

from ....limits import MAX_ARMA_LAG
from ....numerics.arrays import Floats
from ....numerics.compiling import kernel
from ..sarima import from_inverse_roots, in_lags

_GRID = np.linspace(0, np.pi, 361)
# A term for each lag of the longest model, with its differences and two years of seasonal lags.
_COSINES = np.cos(np.outer(np.arange(MAX_ARMA_LAG + 40), _GRID))


def spectrum_of(polynomial: Floats) -> Floats:
    """|polynomial(e^{iω})|²"""
    series = 2 * np.correlate(polynomial, polynomial, "full")[len(polynomial) - 1 :]
    series[0] /= 2
    return series


def lengthened(series: Floats, length: int) -> Floats:
    return np.concatenate([series, np.zeros(length - len(series))])


@kernel
def multiples(series: Floats, count: int, length: int) -> Floats:
    """A column for the product of the series with each of cos 0ω, cos 1ω, …"""
    matrix = np.zeros((length, count))
    for j in range(count):
        for k in range(len(series)):
            matrix[j + k, j] += series[k] / 2
            matrix[abs(j - k), j] += series[k] / 2
    return matrix


def minimum(numerator: Floats, denominator: Floats) -> float:
    """The least value of a ratio of spectra: every dip on a grid, refined by Newton's method."""
    top, bottom = numerator @ _COSINES[: len(numerator)], denominator @ _COSINES[: len(denominator)]
    values = np.divide(top, bottom, out=np.full(len(top), np.inf), where=bottom > 1e-12 * bottom.max())
    return _refined(values, numerator, denominator)


@kernel
def _refined(values: Floats, numerator: Floats, denominator: Floats) -> float:
    least, spacing = np.inf, np.pi / (len(values) - 1)
    for k in range(len(values)):
        if values[k] == np.inf or values[k] > min(values[max(k - 1, 0)], values[min(k + 1, len(values) - 1)]):
            continue
        least, angle = min(least, values[k]), k * spacing
        for _ in range(4):
            (n, n1, n2), (d, d1, d2) = _with_derivatives(numerator, angle), _with_derivatives(denominator, angle)
            least, bend = min(least, n / d) if d > 0 else least, n2 * d - n * d2
            if bend > 0:
                angle -= min(max((n1 * d - n * d1) / bend, -spacing / 2), spacing / 2)
    return least


@kernel
def _with_derivatives(series: Floats, angle: float) -> tuple[float, float, float]:
    value = slope = bend = 0.0
    for lag in range(len(series)):
        value += series[lag] * np.cos(lag * angle)
        slope -= series[lag] * np.sin(lag * angle) * lag
        bend -= series[lag] * np.cos(lag * angle) * lag**2
    return value, slope, bend


def factorise(series: Floats) -> tuple[Floats, float]:
    """The moving average, with no root inside the unit circle, and the variance that have this spectrum."""
    sizes = np.abs(series)
    x = chebyshev.chebroots(series[: np.flatnonzero(sizes >= 1e-13 * sizes.max())[-1] + 1]).astype(complex).tolist()
    zeros = sorted(each.real for each in x if not each.imag and abs(each) < 1)
    away = [each - cmath.sqrt(each * each - 1) for each in x if each.imag or abs(each) >= 1]
    roots = [1 / root if abs(root) > 1 else root for root in away]
    # A spectrum cannot cross zero, so zeros inside the range are double ones that rounding has split.
    if zeros and zeros[0] < -1 + 1e-6 and (len(zeros) % 2 or zeros[-1] > 1 - 1e-6):
        roots.append(np.sign(zeros.pop(0)))
    if len(zeros) % 2:
        roots.append(np.sign(zeros.pop()))
    for left, right in zip(zeros[::2], zeros[1::2], strict=True):
        roots.extend(np.exp(np.array([1j, -1j]) * np.arccos((left + right) / 2)))
    polynomial = in_lags(from_inverse_roots(np.array(roots)))
    return polynomial, max(float(series[0] / (polynomial @ polynomial)), 0.0)
