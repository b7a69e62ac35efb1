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
from ...numerics.rows import add_four, four_zeros, load_four, store_four, zeros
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
    seen, expected = _lagged_products(columns, n, len(forms)), _diagonal_sums(last, n, len(forms))
    gradient = np.zeros(VOLATILE + 1)
    for lag in range(len(forms)):
        for i in range(VOLATILE):
            gradient[i] += forms[lag, i] * (seen[lag] - expected[0, lag]) * (1.0 if lag else 0.5)

    # The smoothed errors, multiplied by each variance's part of Σ.
    reach = len(forms) - 1
    errors, parts = zeros(1, n + 2 * reach + 3), zeros(n + 3, LANES)
    for t in range(n):
        errors[0, reach + t] = columns[t, response]
    for t in range(0, n, 4):
        sums = four_zeros()
        for k in range(2 * reach + 1):
            sums = add_four(sums, errors, 0, t + k, 0, 1, load(forms, abs(k - reach), 0))
        store_four(parts, t, 0, sums)
    whitened = whiten(here.factor, parts)
    return gradient, net_information(whitened, here.whitened, n, here.weights, here.squares[:response])


@kernel
def _lagged_products(columns: Floats, n: int, lags: int) -> Floats:
    """For each lag, the sum over all dates and columns of a value times the one that many dates later."""
    result = np.empty(lags + 3)
    for lag in range(0, lags, 4):
        first, second, third, fourth = four_zeros()
        for c in range(0, columns.shape[1], LANES):
            for t in range(n - lag):
                value, later = load(columns, t, c), load_four(columns, t + lag, c)
                first, second = multiply_add(value, later[0], first), multiply_add(value, later[1], second)
                third, fourth = multiply_add(value, later[2], third), multiply_add(value, later[3], fourth)
        result[lag], result[lag + 1] = total(first), total(second)
        result[lag + 2], result[lag + 3] = total(third), total(fourth)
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
