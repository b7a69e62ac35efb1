"""Ansley's estimator: least squares on residuals that start from back-forecasts, as in Box and Jenkins."""

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ...errors import InputError
from ...fitting.fitter import Estimate
from ...numerics.arrays import Floats
from ...numerics.compiling import inlined, kernel
from ...numerics.regression import covariance_root, orthogonalise
from ...numerics.rows import set_row, zeros
from ...numerics.simd import LANES, load, multiply_add, repeat, store
from .likelihood import Problem, expand
from .options import Order
from .sarima import Sarima

# Iterated to convergence, the passes drive a seasonal MA coefficient to −1; two give Ansley's estimates.
_PASSES = 2
_AR_MEMORY = 100
# A trial step may make the recursion explode. Its residuals then count as this large, even if they are not numbers.
_EXPLODED = 1e100


@inlined
def _sweep(w: Floats, residuals: Floats, stop: int, end: int, ar: Floats, ma: Floats) -> None:
    """Residuals up to row `stop`; the rows of w from there to `end` are overwritten with forecasts."""
    for c in range(0, w.shape[1], LANES):
        for t in range(end):
            past = repeat(0.0)
            for lag in range(1, min(len(ar) - 1, t) + 1):
                if ar[lag]:
                    past = multiply_add(repeat(ar[lag]), load(w, t - lag, c), past)
            for lag in range(max(t - stop + 1, 1), min(len(ma) - 1, t) + 1):  # a forecast has no residual
                if ma[lag]:
                    past = multiply_add(repeat(-ma[lag]), load(residuals, t - lag, c), past)
            if t < stop:
                store(residuals, t, c, multiply_add(repeat(1.0), load(w, t, c), past))
            else:
                store(w, t, c, multiply_add(repeat(-1.0), past, repeat(0.0)))


@kernel
def back_forecast(
    data: Floats, theta: Floats, counts: tuple[int, int, int, int], period: int, regressors: int
) -> tuple[Floats, Floats, Floats]:
    """The residuals of every column, those before the sample included, and what `orthogonalise` makes of them."""
    p, q, seasonal_p, seasonal_q = counts
    ar = expand(theta, 0, p, p + q, seasonal_p, period)
    ma = expand(theta, p, q, p + q + seasonal_p, seasonal_q, period)
    margin = len(ma) - 1 + _AR_MEMORY * (len(ar) > 1)
    rows, stop = len(data) + 2 * margin, len(data) + margin
    w, turned, residuals = zeros(rows, data.shape[1]), zeros(rows, data.shape[1]), zeros(stop, data.shape[1])
    for t in range(len(data)):
        set_row(w, margin + t, 1.0, data, t)
    for sweep in range(2 * _PASSES):  # backwards, then forwards
        for t in range(stop):
            set_row(turned, t, 1.0, w, rows - 1 - t)
        w, turned = turned, w
        _sweep(w, residuals, stop, rows if sweep < 2 * _PASSES - 1 else stop, ar, ma)
    weights, squares = orthogonalise(residuals, stop, regressors, regressors + 1)
    return residuals, weights, squares


def least_squares(problem: Problem, order: Order, start: Floats) -> Estimate:
    if problem.gaps:
        raise InputError('The classical estimator cannot bridge missing values. Use estimator="exact".')
    theta, free, converged = start.copy(), (np.arange(len(start)) != problem.held) & ~problem.fixed, True

    def regressed() -> tuple[Floats, Floats, Floats]:
        return back_forecast(problem.data, theta, problem.counts, problem.period, problem.regressors)

    def residuals(values: Floats) -> Floats:
        theta[free] = values
        columns, weights, _ = regressed()
        return np.fmax(np.fmin(columns @ weights[problem.regressors], _EXPLODED), -_EXPLODED)

    if free.any():
        with np.errstate(all="ignore"):
            theta[free], *_, status = scipy.optimize.leastsq(residuals, theta[free], full_output=True, ftol=1e-10)
        converged = status <= 4
        if not Sarima.of(order, problem.period, theta).is_stationary:
            raise InputError(
                'The classical estimator left the stationary region. Use estimator="exact", or a difference.'
            )
    _, weights, squares = regressed()
    n, count = len(problem.data), problem.regressors
    # λ counts as a parameter too.
    scale = squares[count] / max(n - count - int((~problem.fixed).sum()) - 1, 1)
    root = covariance_root(weights, squares, count)
    loglik = -n / 2 * (np.log(2 * np.pi * squares[count] / n) + 1)
    return Estimate(theta, scale, loglik, -weights[count, :count], scale * root.T @ root, n - count, converged)
