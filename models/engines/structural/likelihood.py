"""The diffuse likelihood of the basic structural model, with its gradient and information.

The state is level, slope and one effect a season, so the transition is the identity but for level += slope.
The initial state enters as regressors, and goes through one filter with the data and the other regressors.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats, Mask
from ...numerics.compiling import kernel
from ...numerics.regression import concentrated, orthogonalise
from ...numerics.rows import add_outer, add_row, cross_product, dot, set_product, set_row, zeros
from ...numerics.simd import LANES, load, multiply_add, spread, store

# Positions among the variances. The first three also serve for the state, where SEASONAL is the first season.
LEVEL, SLOPE, SEASONAL, IRREGULAR, VOLATILE = range(5)


class Problem(NamedTuple):
    """All that the likelihood depends on, but for the variances."""

    data: Floats  # padded: the regressors, the series, then any columns that are filtered but not modelled
    regressors: int
    columns: int
    first_season: int
    trigonometric: bool
    volatile: Mask  # one flag a season: those that have their own variance
    variances: int  # how many there are
    counts: Mask  # the dates that are in the likelihood


class Filtered(NamedTuple):
    loglik: float
    scale: float  # the factor that the variances should be multiplied by
    freedom: int
    errors: Floats  # one-step prediction errors of every column, at every date
    error_variances: Floats
    gains: Floats
    whitened: Floats  # standardised errors, of the observations that count only
    weights: Floats  # this and the next: see `orthogonalise`
    squares: Floats
    seasonal_forms: Floats


@kernel
def seasonal_forms(variances: Floats, trigonometric: bool, volatile: Mask) -> Floats:
    """The derivatives of the state disturbances' covariance by the seasonal and the volatile variance.

    One stands above the other. Weighted by their variances, they add up to the seasonal covariance itself.
    """
    period = len(volatile)
    size = SEASONAL + period
    forms = zeros(2 * size, size)
    # The heteroscedastic form has no derivative where both variances are zero, so a trifle is added to each.
    shares = np.empty(period)
    for i in range(period):
        shares[i] = variances[VOLATILE if volatile[i] else SEASONAL] + 1e-100
    shares /= shares.sum()
    for i in range(period):
        for j in range(period):
            if trigonometric:
                # An even number of seasons has one more harmonic, which alternates.
                form = period / 2 * (i == j) - (0.5 if period % 2 else (i + j) % 2)
                forms[SEASONAL + i, SEASONAL + j] = form
                continue
            for k in range(period):
                row = SEASONAL + i + size * volatile[k]
                forms[row, SEASONAL + j] += ((i == k) - shares[i]) * ((j == k) - shares[j])
    return forms


@kernel
def run_filter(problem: Problem, variances: Floats) -> Filtered:
    """Filter the observations that count, and concentrate out the coefficients and the scale."""
    data, counts, period = problem.data, problem.counts, len(problem.volatile)
    n, size = len(data), SEASONAL + period
    forms = seasonal_forms(variances, problem.trigonometric, problem.volatile)
    noise, covariance, level_only = zeros(size, size), zeros(size, size), zeros(1, size)
    noise[LEVEL, LEVEL], noise[SLOPE, SLOPE] = variances[LEVEL], variances[SLOPE]
    level_only[0, LEVEL] = 1.0
    for i in range(size):
        add_row(noise, i, variances[SEASONAL], forms, i)
        add_row(noise, i, variances[VOLATILE], forms, size + i)
        set_row(covariance, i, 1.0, noise, i)
    # The initial state is diffuse, so any starting covariance gives the same likelihood.
    # This one keeps the first prediction variance positive whichever variances are zero.
    covariance[LEVEL, LEVEL] += variances[SLOPE] + 1e-9

    state, gains = zeros(size, problem.columns), zeros(n, size)
    errors, whitened = zeros(n, problem.columns), zeros(n, problem.columns)
    error_variances = np.empty(n)
    used, log_determinant = 0, 0.0
    for t in range(n):
        season = SEASONAL + (problem.first_season + t) % period
        set_row(errors, t, 1.0, data, t)
        add_row(errors, t, -1.0, state, LEVEL)
        add_row(errors, t, -1.0, state, season)
        variance = covariance[LEVEL, LEVEL] + 2 * covariance[LEVEL, season] + covariance[season, season]
        variance += variances[IRREGULAR]
        error_variances[t] = variance
        if counts[t]:
            set_row(gains, t, 1 / variance, covariance, LEVEL)
            add_row(gains, t, 1 / variance, covariance, season)
            add_outer(covariance, -variance, gains, t, gains, t)
            add_outer(state, 1.0, gains, t, errors, t)
            set_row(whitened, used, 1 / np.sqrt(variance), errors, t)
            log_determinant += np.log(variance)
            used += 1
        add_row(state, LEVEL, 1.0, state, SLOPE)
        add_row(covariance, LEVEL, 1.0, covariance, SLOPE)
        for i in range(size):
            moved = multiply_add(spread(covariance, i, SLOPE), load(level_only, 0, 0), load(covariance, i, 0))
            store(covariance, i, 0, moved)
            add_row(covariance, i, 1.0, noise, i)

    weights, squares = orthogonalise(whitened, used, problem.regressors, problem.columns)
    loglik, scale, freedom = concentrated(squares, problem.regressors, used, log_determinant)
    return Filtered(loglik, scale, freedom, errors, error_variances, gains, whitened, weights, squares, forms)


@kernel
def gradient(problem: Problem, filtered: Filtered) -> tuple[Floats, Floats]:
    """The gradient in the variances, and the smoothed errors of the series, by the disturbance smoother."""
    counts, period, gains, forms = problem.counts, len(problem.volatile), filtered.gains, filtered.seasonal_forms
    n, size, response = len(counts), SEASONAL + period, problem.regressors
    # In this basis the regressors are orthonormal and the residual has unit variance. Every column then adds
    # a plain sum of squares to the gradient.
    basis = zeros(response + 1, problem.columns)
    for j in range(response + 1):
        square = filtered.scale if j == response else filtered.squares[j]
        if square > 0:
            for i in range(j + 1):
                basis[i, j] = filtered.weights[j, i] / np.sqrt(square)
    # Durbin and Koopman's r, which is how the later errors pull on the state, and its variance N.
    pull, information = zeros(size, problem.columns), zeros(size, size)
    error, spare = zeros(1, problem.columns), zeros(1, problem.columns)
    link, picks = zeros(1, size), zeros(size, size)
    picks[SLOPE, SLOPE] = 1.0
    for season in range(SEASONAL, size):
        picks[season, LEVEL] = picks[season, season] = 1.0
    result, smoothed = np.zeros(5), np.zeros(n)
    seasonal_variances = 2 if problem.variances > VOLATILE else 1
    for t in range(n - 1, -1, -1):
        result[LEVEL] += dot(pull, LEVEL, pull, LEVEL) - information[LEVEL, LEVEL]
        result[SLOPE] += dot(pull, SLOPE, pull, SLOPE) - information[SLOPE, SLOPE]
        add_row(pull, SLOPE, 1.0, pull, LEVEL)
        add_row(information, SLOPE, 1.0, information, LEVEL)
        for i in range(size):
            moved = multiply_add(spread(information, i, LEVEL), load(picks, SLOPE, 0), load(information, i, 0))
            store(information, i, 0, moved)
        if not counts[t]:
            continue
        season = SEASONAL + (problem.first_season + t) % period
        set_product(error, 0, filtered.errors, t, basis)
        set_row(error, 0, 1 / filtered.error_variances[t], error, 0)
        set_product(spare, 0, gains, t, pull)
        add_row(error, 0, -1.0, spare, 0)
        set_product(link, 0, gains, t, information)
        precision = 1 / filtered.error_variances[t] + dot(link, 0, gains, t)
        excess = dot(error, 0, error, 0) - precision
        result[IRREGULAR] += excess
        smoothed[t] = error[0, response]
        # An observation changes one season's row, and that change reaches all t earlier disturbances.
        for which in range(seasonal_variances):
            row = which * size + season
            set_product(spare, 0, forms, row, pull)
            change = 2 * (dot(spare, 0, error, 0) + dot(forms, row, link, 0)) + forms[row, season] * excess
            result[VOLATILE if which else SEASONAL] += t * change
        add_row(link, 0, -precision / 2, picks, season)
        add_outer(information, -1.0, link, 0, picks, season)
        for i in (LEVEL, season):
            add_row(information, i, -1.0, link, 0)
            add_row(pull, i, 1.0, error, 0)
    return result / 2, smoothed


@kernel
def average_information(problem: Problem, filtered: Filtered, smoothed: Floats) -> Floats:
    """The mean of observed and expected information, which costs one more filter pass and no traces.

    A column is filtered for each variance. It holds the smoothed errors, multiplied by that variance's part of
    the covariance matrix of the series.
    """
    counts, period, forms = problem.counts, len(problem.volatile), filtered.seasonal_forms
    size = SEASONAL + period
    state, error, whitened = zeros(size, LANES), zeros(1, LANES), zeros(len(counts), LANES)
    pulls, effects = zeros(2, size), zeros(2, size)
    level_pull = slope_pull = level = slope = drift = 0.0
    used = 0
    for t in range(len(counts)):
        season = SEASONAL + (problem.first_season + t) % period
        if counts[t]:
            error[0, LEVEL], error[0, SLOPE], error[0, IRREGULAR] = level, drift, smoothed[t]
            error[0, SEASONAL], error[0, VOLATILE] = effects[0, season], effects[1, season]
            add_row(error, 0, -1.0, state, LEVEL)
            add_row(error, 0, -1.0, state, season)
            add_outer(state, 1.0, filtered.gains, t, error, 0)
            set_row(whitened, used, 1 / np.sqrt(filtered.error_variances[t]), error, 0)
            used += 1
        add_row(state, LEVEL, 1.0, state, SLOPE)
        level_pull -= smoothed[t]
        slope_pull -= level_pull
        level += level_pull
        drift += slope
        slope += slope_pull
        for which in range(2):
            add_row(pulls, which, -smoothed[t], forms, which * size + season)
            add_row(effects, which, 1.0, pulls, which)
    return net_information(whitened, filtered.whitened, used, filtered.weights, filtered.squares[: problem.regressors])


@kernel
def net_information(parts: Floats, whitened: Floats, rows: int, weights: Floats, squares: Floats) -> Floats:
    """Half the cross products of the whitened `parts`, less what the regressors explain of them."""
    result, overlap, row = zeros(LANES, LANES), zeros(whitened.shape[1], LANES), zeros(1, LANES)
    cross_product(result, parts, parts, rows, False)
    cross_product(overlap, whitened, parts, rows, False)
    for j in range(len(squares)):
        if squares[j] > 0:
            set_product(row, 0, weights, j, overlap)
            add_outer(result, -1 / squares[j], row, 0, row, 0)
    for i in range(LANES):
        set_row(result, i, 0.5, result, i)
    return result


@kernel
def derivatives(problem: Problem, filtered: Filtered) -> tuple[Floats, Floats]:
    """The gradient in the variances, and the average information."""
    slope, smoothed = gradient(problem, filtered)
    return slope, average_information(problem, filtered, smoothed)
