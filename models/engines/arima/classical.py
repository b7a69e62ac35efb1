"""Ansley's estimator: least squares on residuals that start from back-forecasts, as in Box and Jenkins."""

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ...errors import InputError
from ...fitting.fitter import Estimate
from ...numerics.arrays import Floats
from ...numerics.compiling import kernel
from ...numerics.regression import covariance_root, orthogonalise
from ...numerics.rows import add_row, set_row, zeros
from .likelihood import Problem
from .options import Order
from .sarima import Sarima

# Iterated to convergence, the passes drive a seasonal MA coefficient to −1; two give Ansley's estimates.
_PASSES = 2
_AR_MEMORY = 100


@kernel
def sweep(w: Floats, first: int, stop: int, ar: Floats, ma: Floats) -> Floats:
    """Residuals up to row `stop`; the rows of w from there on are overwritten with forecasts."""
    residuals = zeros(len(w), w.shape[1])
    for t in range(first, len(w)):
        for lag in range(1, min(len(ar) - 1, t - first) + 1):
            add_row(residuals, t, ar[lag], w, t - lag)
        for lag in range(1, min(len(ma) - 1, t - first) + 1):
            add_row(residuals, t, -ma[lag], residuals, t - lag)
        if t >= stop:
            set_row(w, t, -1.0, residuals, t)
        add_row(residuals, t, 1.0, w, t)
    return residuals


def back_forecast_residuals(data: Floats, model: Sarima) -> Floats:
    """Of every column, those before the sample included."""
    ar, ma = model.stationary, model.moving_average
    margin = len(ma) - 1 + _AR_MEMORY * (len(ar) > 1)
    w = np.pad(data, ((margin, margin), (0, 0)))
    for _ in range(_PASSES):
        backwards = w[::-1].copy()
        sweep(backwards, 0, margin + len(data), ar, ma)
        w = backwards[::-1].copy()
        residuals = sweep(w, 0, margin + len(data), ar, ma)
    return residuals[: margin + len(data)]


def _regress(problem: Problem, order: Order, theta: Floats) -> tuple[Floats, Floats, Floats]:
    columns = back_forecast_residuals(problem.data, Sarima.of(order, problem.period, theta))
    weights, squares = orthogonalise(columns, len(columns), problem.regressors, problem.regressors + 1)
    return columns @ weights[problem.regressors], weights, squares


def least_squares(problem: Problem, order: Order, start: Floats) -> Estimate:
    if problem.gaps:
        raise InputError('The classical estimator cannot bridge missing values. Use estimator="exact".')
    theta, free, converged = start.copy(), np.arange(len(start)) != problem.held, True

    def residuals(values: Floats) -> Floats:
        theta[free] = values
        with np.errstate(all="ignore"):  # a trial step may make the recursion explode
            return np.nan_to_num(_regress(problem, order, theta)[0], nan=1e100).clip(-1e100, 1e100)

    if free.any():
        theta[free], *_, status = scipy.optimize.leastsq(residuals, theta[free], full_output=True, ftol=1e-10)
        converged = status <= 4
        if not Sarima.of(order, problem.period, theta).is_stationary:
            raise InputError(
                'The classical estimator left the stationary region. Use estimator="exact", or a difference.'
            )
    _, weights, squares = _regress(problem, order, theta)
    n, count = len(problem.data), problem.regressors
    # λ counts as a parameter too.
    scale = squares[count] / max(n - count - len(theta) - 1, 1)
    root = covariance_root(weights, squares, count)
    loglik = -n / 2 * (np.log(2 * np.pi * squares[count] / n) + 1)
    return Estimate(theta, scale, loglik, -weights[count, :count], scale * root.T @ root, n - count, converged)
