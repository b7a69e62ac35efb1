"""The exact likelihood of a regression with ARMA errors."""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats, Mask
from ...numerics.compiling import kernel
from ...numerics.regression import orthogonalise, solve
from ...numerics.rows import add_row, dot, set_row, zeros


class Problem(NamedTuple):
    data: Floats  # padded and differenced: a dummy for each gap, the regressors, then the series
    gaps: int
    regressors: int  # the gaps' dummies included
    counts: tuple[int, int, int, int]  # coefficients in the AR, MA, seasonal AR and seasonal MA factors
    period: int
    fixed: Mask  # the coefficients that the model gives, and that stay at their starting values
    held: int  # the place of an MA coefficient that is not to move, or -1


class Evaluation(NamedTuple):
    loglik: float
    scale: float
    residuals: Floats  # scaled so that maximising the likelihood is minimising their sum of squares
    weights: Floats  # this and the next: see `orthogonalise`
    squares: Floats


@kernel
def expand(theta: Floats, first: int, regular: int, seasonal_first: int, seasonal: int, period: int) -> Floats:
    """The product of a regular and a seasonal factor, whose coefficients stand at the given places."""
    polynomial = np.zeros(regular + seasonal * period + 1)
    for i in range(regular + 1):
        for j in range(seasonal + 1):
            left = theta[first + i - 1] if i else 1.0
            polynomial[i + j * period] += left * (theta[seasonal_first + j - 1] if j else 1.0)
    return polynomial


@kernel
def impulse_response(ar: Floats, ma: Floats, length: int) -> Floats:
    """The first ψ weights of ma(B) / ar(B)."""
    psi = np.zeros(length)
    for k in range(length):
        psi[k] = ma[k] if k < len(ma) else 0.0
        for j in range(1, min(k, len(ar) - 1) + 1):
            psi[k] -= ar[j] * psi[k - j]
    return psi


@kernel
def autocovariances(ar: Floats, ma: Floats, length: int) -> Floats:
    """The autocovariances, from lag zero, of a stationary ARMA process with unit innovation variance."""
    p = len(ar) - 1
    psi, gamma = impulse_response(ar, ma, len(ma)), np.zeros(max(length, p + 1))
    for lag in range(min(len(gamma), len(ma))):
        for k in range(lag, len(ma)):
            gamma[lag] += ma[k] * psi[k - lag]
    system = np.zeros((p + 1, p + 1))
    for lag in range(p + 1):
        for j in range(p + 1):
            system[lag, abs(lag - j)] += ar[j]
    for lag, value in enumerate(solve(system, gamma[: p + 1].copy())):
        gamma[lag] = value
    for lag in range(p + 1, length):
        for j in range(1, p + 1):
            gamma[lag] -= ar[j] * gamma[lag - j]
    return gamma


@kernel
def _whiten(data: Floats, ar: Floats, ma: Floats) -> tuple[Floats, float]:
    """Standardised prediction errors of every column, and the log-determinant of their covariance.

    For a stationary process the Kalman filter's covariance changes by a matrix of rank one at each step,
    so only that one vector is carried (Morf, Sidhu and Kailath).
    """
    n, reach = len(data), max(len(ar), len(ma), 2) - 1
    gamma = autocovariances(ar, ma, reach + 1)
    variance, gain, change = gamma[0], gamma[1 : reach + 1].copy(), np.zeros(n + reach + 1)
    for i in range(reach):
        change[i] = gain[i]
    # Row t holds the forecast of date t until that date comes, and then its error.
    errors = zeros(n + reach, data.shape[1])
    log_determinant, determinant = 0.0, 1.0
    for t in range(n):
        for lag in range(1, len(ar)):
            if ar[lag] != 0.0:
                add_row(errors, t + reach, -ar[lag], errors, t + reach - lag)
                change[t + reach] -= ar[lag] * change[t + reach - lag]
        add_row(errors, t, -1.0, data, t)
        precision = 1 / variance
        ratio = change[t] * precision
        for i in range(reach):
            add_row(errors, t + 1 + i, -gain[i] * precision, errors, t)
            gain[i], change[t + 1 + i] = (gain[i] - ratio * change[t + 1 + i], change[t + 1 + i] - ratio * gain[i])
        set_row(errors, t, -np.sqrt(precision), errors, t)
        determinant *= variance
        if not 1e-100 < determinant < 1e100:
            log_determinant, determinant = log_determinant + np.log(determinant), 1.0
        variance -= ratio * change[t]
    return errors[:n], log_determinant + np.log(determinant)


@kernel
def evaluate(problem: Problem, theta: Floats) -> Evaluation:
    """The likelihood at these ARMA coefficients, with the regression and the innovation variance at their best."""
    p, q, seasonal_p, seasonal_q = problem.counts
    ar = expand(theta, 0, p, p + q, seasonal_p, problem.period)
    ma = expand(theta, p, q, p + q + seasonal_p, seasonal_q, problem.period)
    whitened, log_determinant = _whiten(problem.data, ar, ma)
    rows, response = len(whitened), problem.regressors
    weights, squares = orthogonalise(whitened, rows, response, response + 1)
    # A missing value is integrated out, not estimated: it costs an observation and a determinant term.
    n = rows
    for j in range(problem.gaps):
        if squares[j] > 0:
            n -= 1
            log_determinant += np.log(squares[j])
    residuals, total, factor = np.empty(rows), 0.0, np.exp(log_determinant / (2 * n))
    for t in range(rows):
        error = dot(whitened, t, weights, response)
        residuals[t] = factor * error
        total += error * error
    scale = max(total / n, 1e-26)
    return Evaluation(
        -0.5 * (n * (np.log(2 * np.pi * scale) + 1) + log_determinant), scale, residuals, weights, squares
    )
