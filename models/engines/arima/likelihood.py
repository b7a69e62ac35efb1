"""The exact likelihood of a regression with ARMA errors."""

from typing import NamedTuple

import numpy as np

from ...differenced.whitening import factorise, whiten
from ...numerics.arrays import Floats, Mask
from ...numerics.compiling import kernel
from ...numerics.regression import orthogonalise, solve
from ...numerics.rows import dot


class Problem(NamedTuple):
    data: Floats  # this and the next two: see `Table`
    gaps: int
    regressors: int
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
def evaluate(problem: Problem, theta: Floats) -> Evaluation:
    """The likelihood at these ARMA coefficients, with the regression and the innovation variance at their best."""
    p, q, seasonal_p, seasonal_q = problem.counts
    ar = expand(theta, 0, p, p + q, seasonal_p, problem.period)
    ma = expand(theta, p, q, p + q + seasonal_p, seasonal_q, problem.period)
    factor = factorise(autocovariances(ar, ma, max(len(ar), len(ma))), ar, len(problem.data))
    whitened, log_determinant = whiten(factor, problem.data), factor.log_determinant
    rows, response = factor.n, problem.regressors
    weights, squares = orthogonalise(whitened, rows, response, response + 1)
    # A missing value is integrated out, not estimated: it costs an observation and a determinant term.
    n = rows
    for j in range(problem.gaps):
        if squares[j] > 0:
            n -= 1
            log_determinant += np.log(squares[j])
    residuals, total, stretch = np.empty(rows), 0.0, np.exp(log_determinant / (2 * n))
    for t in range(rows):
        error = dot(whitened, t, weights, response)
        residuals[t] = stretch * error
        total += error * error
    scale = max(total / n, 1e-26)
    return Evaluation(
        -0.5 * (n * (np.log(2 * np.pi * scale) + 1) + log_determinant), scale, residuals, weights, squares
    )
