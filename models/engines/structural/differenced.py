"""The same likelihood as in likelihood.py, ten times as fast, for a series with few gaps and no volatile seasons.

A regular and a seasonal difference leave a moving average of just over a year. Its autocovariances are a sum with
one term for each variance, and the initial state has gone.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ...differenced.table import table_of
from ...differenced.whitening import Factor, factorise, weighed_basis, whiten
from ...numerics.arrays import Floats
from ...numerics.compiling import kernel
from ...numerics.regression import SMALLEST_RESIDUAL, concentrated, orthogonalise
from ...numerics.rows import zeros
from ...numerics.simd import LANES, load, multiply_add, repeat, spread, store, total
from .likelihood import IRREGULAR, LEVEL, SEASONAL, SLOPE, VOLATILE, net_information


class Differenced(NamedTuple):
    data: Floats  # this and the next: see `Table`
    regressors: int
    forms: Floats  # a row a lag, and a column a variance: what one unit of it adds to that autocovariance
    offset: float  # what the initial state would add to the log-determinant
    least: float  # of the residual sum of squares
    variances: int = VOLATILE  # how many there are


class Whitened(NamedTuple):
    loglik: float
    scale: float
    freedom: int
    factor: Factor
    whitened: Floats
    weights: Floats
    squares: Floats


def differenced_problem(z: Floats, regressors: Floats, period: int, trigonometric: bool) -> Differenced:
    data, _, count = table_of(z, regressors, (1, 1, period))
    # Differencing leaves nothing of a series that never departs from its pattern but rounding error.
    known = z[~np.isnan(z)]
    least = SMALLEST_RESIDUAL * float(known @ known) / len(known)
    return Differenced(data, count, forms_of(period, trigonometric), 2 * math.log(period / len(z)), least)


@cache
def forms_of(period: int, trigonometric: bool) -> Floats:
    lags = np.arange(1 - period, period)
    # The covariance of the shocks to two seasons, as in `seasonal_forms`. A yearly difference sums a year of shocks.
    shocks = (lags == 0) - 1 / period
    if trigonometric:
        shocks = period / 2 * (lags == 0) - (0.5 if period % 2 else lags % 2)
    yearly, step = period - np.abs(lags), np.array([-1.0, 2.0, -1.0])
    level = np.convolve(yearly, step)
    two_sided = {
        LEVEL: level,
        SLOPE: yearly,
        SEASONAL: np.convolve(yearly * shocks, step),
        IRREGULAR: np.convolve(level, step),
    }
    forms = zeros(period + 2, LANES)
    for variance, values in two_sided.items():
        forms[: len(values) // 2 + 1, variance] = values[len(values) // 2 :]
    return forms


@kernel
def autocovariances(forms: Floats, variances: Floats) -> Floats:
    result = np.zeros(len(forms))
    for lag in range(len(forms)):
        for i in range(VOLATILE):
            result[lag] += forms[lag, i] * variances[i]
    return result


@kernel
def evaluate(problem: Differenced, variances: Floats) -> Whitened:
    """With the coefficients and the scale concentrated out."""
    n, count = len(problem.data), problem.regressors
    factor = factorise(autocovariances(problem.forms, variances), np.ones(1), n)
    whitened = whiten(factor, problem.data)
    weights, squares = orthogonalise(whitened, n, count, count + 1)
    squares[count] = max(squares[count], problem.least)
    loglik, scale, freedom = concentrated(squares, count, n, factor.log_determinant + problem.offset)
    return Whitened(loglik, scale, freedom, factor, whitened, weights, squares)


@kernel
def derivatives(problem: Differenced, here: Whitened) -> tuple[Floats, Floats]:
    """The gradient in the variances, and the average information."""
    forms, n, response = problem.forms, len(problem.data), problem.regressors
    columns, last = weighed_basis(here.factor, here.whitened, here.weights, here.squares, here.scale)
    seen, expected = _lagged_products(columns, len(forms)), _diagonal_sums(last, n, len(forms))
    gradient = np.zeros(VOLATILE + 1)
    for lag in range(len(forms)):
        for i in range(VOLATILE):
            gradient[i] += forms[lag, i] * (seen[lag] - expected[0, lag]) * (1.0 if lag else 0.5)

    # The smoothed errors, multiplied by each variance's part of Σ.
    parts = zeros(n, LANES)
    for t in range(n):
        value = repeat(0.0)
        for other in range(max(t - len(forms) + 1, 0), min(t + len(forms), n)):
            value = multiply_add(spread(columns, other, response), load(forms, abs(t - other), 0), value)
        store(parts, t, 0, value)
    return gradient, net_information(
        whiten(here.factor, parts), here.whitened, n, here.weights, here.squares[:response]
    )


@kernel
def _lagged_products(columns: Floats, lags: int) -> Floats:
    """For each lag, the sum over all dates and columns of a value times the one that many dates later."""
    sums = zeros(lags, LANES)
    for t in range(len(columns)):
        for c in range(0, columns.shape[1], LANES):
            value = load(columns, t, c)
            for lag in range(min(lags, len(columns) - t)):
                store(sums, lag, 0, multiply_add(value, load(columns, t + lag, c), load(sums, lag, 0)))
    result = np.empty(lags)
    for lag in range(lags):
        result[lag] = total(load(sums, lag, 0))
    return result


@kernel
def _diagonal_sums(last: Floats, n: int, lags: int) -> Floats:
    """The sums of the first diagonals of Σ⁻¹, as one row, from the `last` of `weighed_basis`."""
    sums, numbers = zeros(1, lags), zeros(1, lags)
    for lag in range(lags):
        numbers[0, lag] = lag
    for c in range(0, lags, LANES):
        value = repeat(0.0)
        for t in range(n):
            times = multiply_add(load(numbers, 0, c), spread(last, 0, t), repeat((2 * t + 2 - n) * last[0, t]))
            value = multiply_add(times, load(last, 0, t + c), value)
        store(sums, 0, c, value)
    return sums
