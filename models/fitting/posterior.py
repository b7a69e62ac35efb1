"""A few fits that stand for all those that the data cannot rule out.

They are quadrature points: equally weighted, they have the posterior's mean and covariance. Nothing is drawn at
random, so the same series always gets the same points.
"""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import reduce

import numpy as np

from ..effects.interventions import Intervention
from ..limits import LAMBDA_MAX, LAMBDA_MIN
from ..numerics.arrays import Floats
from ..statespace.model import symmetric_root
from .fitter import Posterior
from .model import Fit
from .profile import Profile

# The fall in a normal log-density at two standard deviations.
_TWO_SDS = 2.0
# Importance sampling starts from a rough guess of the posterior, and then from its own first result.
_ROUNDS, _POINTS_A_PARAMETER = 2, 20
# It must propose from a wider distribution than the one that it is after, or a few points get all the weight.
_WIDER = 1.3
# Multiples of the roots of primes fill a cube evenly. There is one for each coefficient of the longest ARIMA model.
_STRIDES = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37])


def plausible_fits(profile: Profile, doubtful: Collection[Intervention] = ()) -> list[Fit]:
    """At each of two values of λ, parameters that are plausible there. At one, the doubtful outliers are left out.

    Parameters that are held, as in a frozen update, are no better known for that, so here they are set free.
    """
    if profile.model.spec.parameters:
        profile = Profile(profile.model.changed(parameters=()))
    fits = []
    for sign, lam in zip((-1, 1), plausible_lambdas(profile), strict=True):
        fit = profile.fit(lam)
        if doubtful and sign > 0:
            fewer = fit.model.with_outliers(set(fit.model.outliers).difference(doubtful))
            fit = fewer.fit(lam, fit.estimate if profile.sharp_peak else None)
        fitter, regression = fit.model.fitter, fit.model.regression(fit.z)
        posterior = fitter.posterior(*regression, fit.estimate)
        if posterior is None:
            fits.append(fit)
            continue
        for point in _quadrature_points(posterior, sign):
            estimate = fit.model.with_priors(fitter.estimate_at(*regression, posterior.theta(point)))
            # The scale is uncertain too, and this is its posterior mean.
            scale = estimate.scale * estimate.freedom / max(estimate.freedom - 2, 1)
            fits.append(replace(fit, estimate=replace(estimate, scale=scale)))
    return fits


def plausible_lambdas(profile: Profile) -> tuple[float, float]:
    """One standard deviation either side of λ's mean, with the profile likelihood for its density."""
    best = profile.top
    if profile.model.sample.held:
        return best, best
    if peak := profile.sharp_peak:
        return max(best - peak.standard_error, LAMBDA_MIN), min(best + peak.standard_error, LAMBDA_MAX)
    knots, distances = zip(*profile.landmarks.items(), strict=True)
    # The grid is as fine between any two knots, so a narrow peak gets as many points as a wide one.
    grid = np.interp(np.arange(50 * (len(knots) - 1) + 1) / 50, np.arange(len(knots)), knots)
    weights = np.exp(-(np.interp(grid, knots, distances) ** 2) / 2) * np.gradient(grid)
    mean = np.average(grid, weights=weights)
    sd = np.sqrt(np.average((grid - mean) ** 2, weights=weights))
    return max(float(mean - sd), LAMBDA_MIN), min(float(mean + sd), LAMBDA_MAX)


def _quadrature_points(posterior: Posterior, sign: int) -> Floats:
    """A row a point: corners of a cube, by a Hadamard matrix. The other `sign` gives the opposite corners."""
    count = len(posterior.peak)
    if not count:
        return np.empty((1, 0))
    mean, covariance = moments(posterior)
    hadamard = reduce(np.kron, [np.array([[1, 1], [1, -1]])] * count.bit_length())
    corners = sign * hadamard[:, 1 : count + 1]
    return np.clip(mean + corners @ _root(covariance).T, posterior.low, posterior.high)


def moments(posterior: Posterior) -> tuple[Floats, Floats]:
    """The mean and covariance, by importance sampling from a logistic distribution at evenly spread points."""
    count, log_density = len(posterior.peak), posterior.log_density
    if log_density is None:
        return posterior.peak, np.eye(count)
    top = log_density(posterior.peak)
    low, high = (
        np.array([_reach(log_density, posterior.peak, top, axis, bound) for axis in range(count)])
        for bound in (posterior.low, posterior.high)
    )
    # An even spread between those two would have this mean and variance.
    mean, covariance = (low + high) / 2, np.diag((high - low) ** 2 / 12)
    evenly = np.outer(np.arange(_ROUNDS * _POINTS_A_PARAMETER * count) + 0.5, _STRIDES[:count]) % 1
    for shares in np.split(evenly, _ROUNDS):
        points = mean + _WIDER * np.sqrt(3) / np.pi * np.log(shares / (1 - shares)) @ _root(covariance).T
        inside = ((points > posterior.low) & (points < posterior.high)).all(axis=1)
        points, shares = points[inside], shares[inside]
        logs = np.array([log_density(point) for point in points]) - np.log(shares * (1 - shares)).sum(axis=1)
        if not np.isfinite(logs).any():  # a flat posterior gives so wide a guess that no point may be possible
            mean, covariance = (mean + posterior.peak) / 2, covariance / 4
            continue
        weights = np.exp(logs - logs.max())
        weights /= weights.sum()
        mean, effective = weights @ points, 1 / (weights @ weights)
        # The last guess counts as one point, so that the spread cannot vanish when few others have any weight.
        covariance = (weights * (points - mean).T) @ (points - mean) + covariance / effective
    return mean, covariance


def _reach(log_density: Callable[[Floats], float], peak: Floats, top: float, axis: int, bound: float) -> float:
    """How far one coordinate can move towards a bound before it is about two standard deviations off.

    The curvature at the peak would not tell, since the peak is often on the bound.
    """
    point, start = peak.copy(), peak[axis]
    share = 0.05
    for _ in range(6 if bound != start else 0):
        point[axis] = start + share * (bound - start)
        fall = top - log_density(point)
        factor = np.sqrt(_TWO_SDS / np.clip(fall, _TWO_SDS / 25, _TWO_SDS * 25))
        share = min(share * factor, 1.0)
        if 0.7 < factor < 1.4:
            break
    return float(start + share * (bound - start))


def _root(covariance: Floats) -> Floats:
    """Taken of the correlations, so that it does not depend on the coordinates' sizes."""
    sds = np.sqrt(np.diag(covariance))
    return sds[:, None] * symmetric_root(covariance / np.outer(sds, sds))
