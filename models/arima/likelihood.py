"""The exact likelihood of a regression with ARMA errors, by Ansley's banded Cholesky factorisation."""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats, kernel
from ..numerics.regression import orthogonalise, solve
from ..numerics.rows import add_row, dot, set_row, zeros


class Problem(NamedTuple):
    data: Floats  # padded and differenced: a dummy for each gap, the regressors, then the series
    gaps: int
    regressors: int  # the gaps' dummies included
    counts: tuple[int, int, int, int]  # coefficients in the AR, MA, seasonal AR and seasonal MA factors
    period: int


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
def _lagged_products(ma: Floats, other: Floats, length: int) -> Floats:
    products = np.zeros(length)
    for lag in range(min(length, len(ma))):
        for k in range(lag, len(ma)):
            products[lag] += ma[k] * other[k - lag]
    return products


@kernel
def autocovariances(ar: Floats, ma: Floats, length: int) -> Floats:
    """Of a stationary ARMA process with unit innovation variance, from lag zero."""
    p = len(ar) - 1
    gamma = _lagged_products(ma, impulse_response(ar, ma, len(ma)), max(length, p + 1))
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
    """Filtering all but the first p values by the AR polynomial leaves a banded covariance matrix."""
    n, p = len(data), len(ar) - 1
    band = max(p - 1, len(ma) - 1)
    gamma = autocovariances(ar, ma, band + 1)
    mixed = _lagged_products(ma, impulse_response(ar, ma, len(ma)), band + 1)
    moving = _lagged_products(ma, ma, band + 1)
    factor, inverse_diagonal = np.zeros((n, band + 1)), np.empty(n)  # factor[t, lag] is L[t, t - lag]
    whitened = zeros(n, data.shape[1])
    log_determinant = 0.0
    for t in range(n):
        set_row(whitened, t, 1.0, data, t)
        for lag in range(1, p + 1 if t >= p else 0):
            if ar[lag] != 0.0:
                add_row(whitened, t, ar[lag], data, t - lag)
        reach = min(band, t)
        variance = gamma[0] if t < p else moving[0]
        for lag in range(reach, 0, -1):
            value = gamma[lag] if t < p else mixed[lag] if t - lag < p else moving[lag]
            for k in range(reach, lag, -1):
                value -= factor[t, k] * factor[t - lag, k - lag]
            factor[t, lag] = value = value * inverse_diagonal[t - lag]
            variance -= value * value
            add_row(whitened, t, -value, whitened, t - lag)
        inverse_diagonal[t] = 1 / np.sqrt(variance)
        set_row(whitened, t, inverse_diagonal[t], whitened, t)
        log_determinant += np.log(variance)
    return whitened, log_determinant


@kernel
def evaluate(problem: Problem, theta: Floats) -> Evaluation:
    """With the regression coefficients and the innovation variance at their maximum-likelihood values."""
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
    return Evaluation(-0.5 * (n * (np.log(2 * np.pi * scale) + 1) + log_determinant), scale, residuals, weights, squares)
