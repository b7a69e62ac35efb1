"""Fit an ARIMA model of a given order."""

from functools import partial

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ...differenced.table import extent, table_of
from ...errors import InputError
from ...fitting.fitter import Estimate
from ...limits import MAX_ARIMA_GAPS
from ...numerics.arrays import Floats, Ints, Mask
from ...numerics.regression import last_effects
from .hannan_rissanen import innovations, regress
from .likelihood import Problem, evaluate
from .optimiser import climb, is_possible
from .options import Order
from .sarima import Sarima, counts, inverse_roots

# A climb stops when a step promises less log-likelihood than this. A rough one is enough to rank the orders.
PRECISE = 1e-9
ROUGH = 1e-3
# Of an inverse root in a factor with fixed coefficients: how large it may be, and how near to that counts as there.
_LARGEST_ROOT, _AT_THE_BOUNDARY = 0.999, 0.005


def make_problem(z: Floats, regressors: Floats, order: Order, period: int) -> Problem:
    if (gaps := extent(z)[2]) > MAX_ARIMA_GAPS:
        raise InputError(
            f"The series has {gaps} missing values, closed or disrupted dates included, and the ARIMA method takes at "
            f"most {MAX_ARIMA_GAPS}. "
            "Shorten the span, or use the structural model."
        )
    none_fixed = np.zeros(sum(counts(order)), dtype=bool)
    return Problem(*table_of(z, regressors, (order[1], order[4], period)), counts(order), period, none_fixed, -1)


def maximise(
    problem: Problem, order: Order, tolerance: float = PRECISE, given: Floats | float = 0.0
) -> tuple[Floats, float, bool]:
    """Climb from a typical model. A likelihood that may have several peaks is climbed from a quick estimate too.

    `given` holds the values of any fixed coefficients.
    """
    p, q, seasonal_p, seasonal_q = problem.counts
    typical, yearly = np.zeros(sum(problem.counts)), p + q + seasonal_p
    typical[p : p + min(q, 1)], typical[yearly : yearly + 1] = -0.3, -0.5 * order[4]
    starts = [typical]
    if (p and q) or (seasonal_p and seasonal_q) or q > 1:
        w = evaluate(problem, 0 * typical).residuals
        starts.append(off_boundary(regress(w, innovations(w, problem.period), problem.counts, problem.period), order))
    if problem.fixed.any():
        starts = [np.where(problem.fixed, given, start) for start in (*starts, 0 * typical)]
        if not (starts := [start for start in starts if is_possible(start, problem.counts, problem.fixed)]):
            raise InputError("The fixed coefficients leave no stationary and invertible model. Make them smaller.")
    return max((climb(problem, start, tolerance) for start in starts), key=lambda peak: peak[1])


def with_free(theta: Floats, free: Mask, values: Floats) -> Floats:
    """All the coefficients, with these values in the places that are not fixed."""
    whole = theta.copy()
    whole[free] = values
    return whole


def along_boundary(problem: Problem, theta: Floats, loglik: float) -> Floats:
    """A factor with fixed coefficients stops a climb at the unit circle, where there may yet be a way up along it."""
    free, factors = ~problem.fixed, np.split(np.arange(len(theta)), np.cumsum(problem.counts)[:-1])
    bounded = [own for own in factors if free[own].any() and not free[own].all()]
    whole = partial(with_free, theta, free)

    def room(point: Floats, among: list[Ints]) -> Floats:
        return np.array([_LARGEST_ROOT - np.abs(inverse_roots(whole(point)[own])).max() for own in among if len(own)])

    def loss(point: Floats) -> float:
        is_stationary = (room(point, factors[::2]) > _LARGEST_ROOT - 1).all()
        return (loglik - evaluate(problem, whole(point)).loglik) / len(problem.data) if is_stationary else 1e3

    if not (room(theta[free], bounded) < _AT_THE_BOUNDARY).any():
        return theta
    limits = {"type": "ineq", "fun": room, "args": (bounded,)}
    found = scipy.optimize.minimize(loss, theta[free], method="SLSQP", constraints=limits, tol=1e-9)
    return whole(found.x) if found.fun < 0 and is_possible(whole(found.x), problem.counts, problem.fixed) else theta


def off_boundary(theta: Floats, order: Order) -> Floats:
    """The likelihood is level where an MA root is on the unit circle, so a climb must not start there."""
    return _with_ma_within(theta, order, 0.93)


def _with_ma_within(theta: Floats, order: Order, limit: float) -> Floats:
    model = Sarima.of(order, 1, theta)
    return theta.copy() if (within := model.with_ma_within(limit)) is model else within.theta


def estimate_at(problem: Problem, order: Order, theta: Floats, converged: bool = True) -> Estimate:
    theta = _with_ma_within(theta, order, 1.0)
    fitted = evaluate(problem, theta)
    coefficients, covariance = last_effects(fitted.weights, fitted.squares, problem.gaps)
    freedom = len(problem.data) - np.count_nonzero(fitted.squares[: problem.regressors])
    # The innovation variance is the maximum-likelihood one, but t ratios allow for the regressors.
    unbiased = fitted.scale * (len(problem.data) - np.count_nonzero(fitted.squares[: problem.gaps])) / freedom
    return Estimate(theta, fitted.scale, fitted.loglik, coefficients, unbiased * covariance, int(freedom), converged)
