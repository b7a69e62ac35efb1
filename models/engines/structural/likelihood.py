"""The diffuse likelihood of the basic structural model, with its gradient and information.

The state is level, slope and one effect a season, so the transition is the identity but for level += slope.
The initial state enters as regressors, and goes through one filter with the data and the other regressors.
"""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats, Mask
from ...numerics.compiling import kernel
from ...numerics.regression import concentrated, in_basis, orthogonalise, sum_of
from ...numerics.rows import add_outer, add_row, cross_product, dot, set_product, set_row, zeros
from ...numerics.simd import LANES, add, load, multiply, multiply_add, repeat, spread, store, total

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
    whole = sum_of(shares)
    for i in range(period):
        for j in range(period):
            if trigonometric:
                # An even number of seasons has one more harmonic, which alternates.
                form = period / 2 * (i == j) - (0.5 if period % 2 else (i + j) % 2)
                forms[SEASONAL + i, SEASONAL + j] = form
                continue
            for k in range(period):
                row = SEASONAL + i + size * volatile[k]
                forms[row, SEASONAL + j] += ((i == k) - shares[i] / whole) * ((j == k) - shares[j] / whole)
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
    # The initial state is diffuse, so any starting covariance gives the same likelihood.
    # This one keeps the first prediction variance positive whichever variances are zero.
    covariance[LEVEL, LEVEL], covariance[SLOPE, SLOPE] = variances[LEVEL] + variances[SLOPE] + 1e-9, variances[SLOPE]

    state, gains = zeros(size, problem.columns), zeros(n, size)
    errors, whitened = zeros(n + 3, problem.columns), zeros(n + 3, problem.columns)
    error_variances = np.empty(n)
    used, log_determinant, determinant = 0, 0.0, 1.0
    # A season's row of the covariance is brought up to date only when it is read: it then gets all the noise so far,
    # and its entry for the level from the level's own row.
    for t in range(n):
        season = SEASONAL + (problem.first_season + t) % period
        variance = covariance[LEVEL, LEVEL] + 2 * covariance[LEVEL, season] + covariance[season, season]
        variance += (t + 1) * noise[season, season] + variances[IRREGULAR]
        error_variances[t] = variance
        if counts[t]:
            lag = repeat(covariance[LEVEL, season] - covariance[season, LEVEL])
            for c in range(0, gains.shape[1], LANES):
                row = multiply_add(repeat(t + 1.0), load(noise, season, c), load(covariance, season, c))
                row = add(multiply_add(lag, load(level_only, 0, c), row), load(covariance, LEVEL, c))
                store(gains, t, c, multiply(repeat(1 / variance), row))
            add_outer(covariance, -variance, gains, t, gains, t)
            determinant *= variance
            if not 1e-100 < determinant < 1e100:
                log_determinant, determinant = log_determinant + np.log(determinant), 1.0
        for c in range(0, data.shape[1], LANES):
            error = multiply_add(repeat(-1.0), add(load(state, LEVEL, c), load(state, season, c)), load(data, t, c))
            store(errors, t, c, error)
            if counts[t]:
                store(whitened, used, c, multiply(repeat(1 / np.sqrt(variance)), error))
                for i in range(size):
                    store(state, i, c, multiply_add(spread(gains, t, i), error, load(state, i, c)))
            store(state, LEVEL, c, add(load(state, LEVEL, c), load(state, SLOPE, c)))
        used += counts[t]
        add_row(covariance, LEVEL, 1.0, covariance, SLOPE)
        for i in (LEVEL, SLOPE):
            moved = multiply_add(spread(covariance, i, SLOPE), load(level_only, 0, 0), load(covariance, i, 0))
            store(covariance, i, 0, add(moved, load(noise, i, 0)))

    log_determinant += np.log(determinant)
    weights, squares = orthogonalise(whitened, used, problem.regressors, problem.columns)
    loglik, scale, freedom = concentrated(squares, problem.regressors, used, log_determinant)
    return Filtered(loglik, scale, freedom, errors, error_variances, gains, whitened, weights, squares, forms)


@kernel
def derivatives(problem: Problem, filtered: Filtered) -> tuple[Floats, Floats]:
    """The gradient in the variances, by the disturbance smoother; and the average information."""
    counts, period, gains, forms = problem.counts, len(problem.volatile), filtered.gains, filtered.seasonal_forms
    n, size, response = len(counts), SEASONAL + period, problem.regressors
    # In this basis every column adds a plain sum of squares to the gradient.
    used = int(sum_of(counts))
    errors = in_basis(filtered.whitened, used, filtered.weights, filtered.squares[: response + 1], filtered.scale, 0)
    # Durbin and Koopman's r, which is how the later errors pull on the state, and its variance N.
    pull, information = zeros(size, response + 1), zeros(size, size)
    link, picks = zeros(1, size), zeros(size, size)
    picks[SLOPE, SLOPE] = 1.0
    for season in range(SEASONAL, size):
        picks[season, LEVEL] = picks[season, season] = 1.0
    result, smoothed = np.zeros(5), np.zeros(n)
    seasonal_variances = 2 if problem.variances > VOLATILE else 1
    of_level = of_slope = repeat(0.0)
    for t in range(n - 1, -1, -1):
        for c in range(0, pull.shape[1], LANES):
            level, slope = load(pull, LEVEL, c), load(pull, SLOPE, c)
            of_level, of_slope = multiply_add(level, level, of_level), multiply_add(slope, slope, of_slope)
            store(pull, SLOPE, c, add(level, slope))
        result[LEVEL] -= information[LEVEL, LEVEL]
        result[SLOPE] -= information[SLOPE, SLOPE]
        # As in the filter, the seasons' rows lag behind in one column: here the slope's.
        add_row(information, SLOPE, 1.0, information, LEVEL)
        for i in (LEVEL, SLOPE):
            moved = multiply_add(spread(information, i, LEVEL), load(picks, SLOPE, 0), load(information, i, 0))
            store(information, i, 0, moved)
        if not counts[t]:
            continue
        season, used = SEASONAL + (problem.first_season + t) % period, used - 1
        set_product(link, 0, gains, t, information)
        add_row(link, 0, dot(gains, t, information, SLOPE) - link[0, SLOPE], picks, SLOPE)
        precision = 1 / filtered.error_variances[t] + dot(link, 0, gains, t)
        squares, usual, volatile = repeat(0.0), repeat(0.0), repeat(0.0)
        for c in range(0, pull.shape[1], LANES):
            pulled, by_usual, by_volatile = repeat(0.0), repeat(0.0), repeat(0.0)
            for i in range(size):
                row = load(pull, i, c)
                pulled = multiply_add(spread(gains, t, i), row, pulled)
                by_usual = multiply_add(spread(forms, season, i), row, by_usual)
                by_volatile = multiply_add(spread(forms, size + season, i), row, by_volatile)
            error = multiply(repeat(1 / np.sqrt(filtered.error_variances[t])), load(errors, used, c))
            error = multiply_add(repeat(-1.0), pulled, error)
            store(errors, used, c, error)
            squares = multiply_add(error, error, squares)
            usual, volatile = multiply_add(by_usual, error, usual), multiply_add(by_volatile, error, volatile)
            for i in (LEVEL, season):
                store(pull, i, c, add(load(pull, i, c), error))
        excess, smoothed[t] = total(squares) - precision, errors[used, response]
        result[IRREGULAR] += excess
        # An observation changes one season's row, and that change reaches all t earlier disturbances.
        for which in range(seasonal_variances):
            own = which * size + season
            change = 2 * (total(volatile if which else usual) + dot(forms, own, link, 0)) + forms[own, season] * excess
            result[VOLATILE if which else SEASONAL] += t * change
        add_row(link, 0, -precision / 2, picks, season)
        add_outer(information, -1.0, link, 0, picks, season)
        for i in (LEVEL, season):
            add_row(information, i, -1.0, link, 0)
    result[LEVEL] += total(of_level)
    result[SLOPE] += total(of_slope)
    for i in range(len(result)):
        result[i] /= 2
    return result, average_information(problem, filtered, smoothed)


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
