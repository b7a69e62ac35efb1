"""The joint estimate of λ and the ARIMA parameters: standard errors, correlations and likelihood contours."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from ...fitting.model import Fit
from ...fitting.profile import Profile
from ...limits import LAMBDA_MAX, LAMBDA_MIN
from ...notes import NO_CURVATURE
from ...numerics.arrays import Floats
from .classical import back_forecast
from .estimation import with_free
from .fitter import ArimaFitter, arima_fitter
from .likelihood import evaluate
from .sarima import parameter_names

_NUDGE = 1e-3
_CONTOUR_POINTS = 19


@dataclass(frozen=True)
class JointEstimate:
    table: pd.DataFrame  # estimate, se (λ free) and se_held (λ held); coefficients are on the Box-Cox scale
    correlation: pd.DataFrame
    notes: list[str]


def joint_estimate(profile: Profile) -> JointEstimate:
    """The regression coefficients are concentrated out, then carried along as functions of the rest."""
    from statsmodels.tools.numdiff import approx_fprime, approx_hess3  # slow to load

    model = profile.model
    fitter, fit = arima_fitter(model), profile.fit(profile.estimate)
    estimate, theta, own = fit.estimate, fit.estimate.theta[fitter.free], ~model.design.priors
    k, point = len(theta), np.append(theta, fit.scale.lam) if profile.is_estimated else theta
    at = _concentrated(fit, fitter)
    information, slopes = np.empty((0, 0)), np.empty((own.sum(), len(point)))
    if len(point):
        slopes = approx_fprime(point, lambda x: at(x)[2], _NUDGE, centered=True).reshape(slopes.shape)
        if not fitter.is_exact:
            jacobian = approx_fprime(point, lambda x: at(x)[1], _NUDGE, centered=True).reshape(-1, len(point))
            information = jacobian.T @ jacobian / estimate.scale
        else:
            information = -approx_hess3(point, lambda x: at(x)[0], _NUDGE)

    def covariance(free: int) -> Floats:
        carry = np.vstack([np.eye(len(point)), slopes])[:, :free]
        result = carry @ _inverse(information[:free, :free]) @ carry.T
        result[len(point) :, len(point) :] += fit.scale.unit**2 * estimate.covariance[own][:, own]
        return result

    free, held = covariance(len(point)), covariance(k)
    se, se_held = np.sqrt(np.diag(free)), np.sqrt(np.diag(held))
    se_held[k : len(point)] = np.nan
    names = [
        *compress(parameter_names(fitter.order), fitter.free),
        *["lam"] * (len(point) - k),
        *(c.name for c in compress(model.design.columns, own)),
    ]
    values = np.concatenate([point, fit.scale.unit * estimate.coefficients[own]])
    return JointEstimate(
        pd.DataFrame({"estimate": values, "se": se, "se_held": se_held}, index=names),
        pd.DataFrame(free / np.outer(se, se), index=names, columns=names),
        [str(NO_CURVATURE())] if np.isnan(se).any() else [],
    )


def _concentrated(fit: Fit, fitter: ArimaFitter) -> Callable[[Floats], tuple[float, Floats, Floats]]:
    """From (free ARMA coefficients, λ) to the log-likelihood, the residuals and the regression coefficients."""
    model, k = fit.model, int(fitter.free.sum())

    def at(point: Floats) -> tuple[float, Floats, Floats]:
        scale = model.scale(float(point[k])) if len(point) > k else fit.scale
        problem = fitter.problem(*model.regression(model.working(scale.lam)))
        count, theta = problem.regressors, with_free(fitter.given, fitter.free, point[:k])
        if fitter.is_exact:
            exact = evaluate(problem, theta)
            return exact.loglik, exact.residuals, -scale.unit * exact.weights[count, problem.gaps : count]
        columns = back_forecast(problem.data, theta, problem.counts, problem.period, problem.regressors)[0]
        coefficients = np.linalg.lstsq(columns[:, :count], columns[:, count])[0]
        return np.nan, columns[:, count] - columns[:, :count] @ coefficients, scale.unit * coefficients

    return at


def _inverse(information: Floats) -> Floats:
    curved = np.isfinite(information).all() and (np.linalg.eigvalsh(information) > 1e-6).all()
    return np.linalg.inv(information).astype(float) if curved else np.full_like(information, np.nan)


def contours(profile: Profile) -> dict[str, pd.DataFrame]:
    """For each MA coefficient, the log-likelihood below its top by that coefficient (rows) and λ (columns).

    The other parameters are re-estimated at every point.
    """
    model = profile.model
    fitter, best = arima_fitter(model), profile.fit(profile.estimate).estimate
    low, high = profile.interval
    reach = 0.4 * (high - low)
    lambdas = np.linspace(max(low - reach, LAMBDA_MIN), min(high + reach, LAMBDA_MAX), _CONTOUR_POINTS)
    problems = [fitter.problem(*model.regression(model.working(lam))) for lam in lambdas]
    surfaces = {}
    for index, name in enumerate(parameter_names(fitter.order)):
        if "ma" in name and fitter.free[index]:
            centre, reach = best.theta[index], 4 / np.sqrt(best.freedom)
            limit = max(1.0, abs(centre) + reach) if fitter.order[2] > 1 and name != "sma1" else 1.0
            values = np.linspace(max(centre - reach, -limit), min(centre + reach, limit), _CONTOUR_POINTS)
            heights = [[fitter.loglik_given(problem, best, index, value) for problem in problems] for value in values]
            surfaces[name] = pd.DataFrame(heights, index=values, columns=lambdas) - best.loglik
    return surfaces
