"""The joint estimate of λ and the ARIMA parameters: standard errors, correlations and likelihood contours."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arima.classical import back_forecast_residuals
from ..arima.engine import ArimaEngine
from ..arima.likelihood import evaluate
from ..arima.sarima import Sarima, parameter_names
from ..errors import InputError
from ..limits import LAMBDA_MAX, LAMBDA_MIN
from ..numerics.arrays import Floats
from ..pipeline.model import Fit, Model
from ..pipeline.profile import Profile

_NUDGE = 1e-3
_CONTOUR_POINTS = 19


@dataclass(frozen=True)
class JointEstimate:
    table: pd.DataFrame  # estimate, se (λ free) and se_held (λ held); coefficients are on the Box-Cox scale
    correlation: pd.DataFrame
    notes: list[str]


def arima_engine(model: Model) -> ArimaEngine:
    if not isinstance(model.engine, ArimaEngine):
        raise InputError('This belongs to the ARIMA model. Use method="arima".')
    return model.engine


def joint_estimate(model: Model) -> JointEstimate:
    """The regression coefficients are concentrated out, then carried along as functions of the rest."""
    from statsmodels.tools.numdiff import approx_fprime, approx_hess3  # slow to load

    engine = arima_engine(model)
    fit = model.fit(1.0 if model.obstacle else Profile(model).estimate)
    estimate, k = fit.estimate, len(fit.estimate.theta)
    point = estimate.theta if model.obstacle else np.append(estimate.theta, fit.scale.lam)
    at = _concentrated(fit, engine)
    information, slopes = np.empty((0, 0)), np.empty((len(estimate.coefficients), len(point)))
    if len(point):
        slopes = approx_fprime(point, lambda x: at(x)[2], _NUDGE, centered=True).reshape(slopes.shape)
        if model.spec.estimator == "classical":
            jacobian = approx_fprime(point, lambda x: at(x)[1], _NUDGE, centered=True).reshape(-1, len(point))
            information = jacobian.T @ jacobian / estimate.scale
        else:
            information = -approx_hess3(point, lambda x: at(x)[0], _NUDGE)

    def covariance(free: int) -> Floats:
        carry = np.vstack([np.eye(len(point)), slopes])[:, :free]
        result = carry @ _inverse(information[:free, :free]) @ carry.T
        result[len(point) :, len(point) :] += fit.scale.unit**2 * estimate.covariance
        return result

    free, held = covariance(len(point)), covariance(k)
    se, se_held = np.sqrt(np.diag(free)), np.sqrt(np.diag(held))
    se_held[k : len(point)] = np.nan
    names = [*parameter_names(engine.order), *["lam"] * (len(point) - k), *(c.name for c in model.design.columns)]
    values = np.concatenate([point, fit.scale.unit * estimate.coefficients])
    notes = []
    if np.isnan(se).any():
        notes.append(
            "The likelihood is not curved in every direction at its maximum, so standard errors are undefined. "
            "A parameter is at its limit, or AR and MA terms cancel: try a simpler order."
        )
    return JointEstimate(
        pd.DataFrame({"estimate": values, "se": se, "se_held": se_held}, index=names),
        pd.DataFrame(free / np.outer(se, se), index=names, columns=names),
        notes,
    )


def _concentrated(fit: Fit, engine: ArimaEngine) -> Callable[[Floats], tuple[float, Floats, Floats]]:
    """From (ARMA coefficients, λ) to the log-likelihood, the residuals and the regression coefficients."""
    model, k = fit.model, len(fit.estimate.theta)

    def at(point: Floats) -> tuple[float, Floats, Floats]:
        scale = model.scale(float(point[k])) if len(point) > k else fit.scale
        problem = engine.problem(scale.working(model.values), model.design.matrix)
        count = problem.regressors
        if model.spec.estimator == "exact":
            exact = evaluate(problem, point[:k].copy())
            return exact.loglik, exact.residuals, -scale.unit * exact.weights[count, problem.gaps : count]
        columns = back_forecast_residuals(problem.data, Sarima.of(engine.order, problem.period, point[:k]))
        coefficients = np.linalg.lstsq(columns[:, :count], columns[:, count])[0]
        return np.nan, columns[:, count] - columns[:, :count] @ coefficients, scale.unit * coefficients

    return at


def _inverse(information: Floats) -> Floats:
    curved = np.isfinite(information).all() and (np.linalg.eigvalsh(information) > 1e-6).all()
    return np.linalg.inv(information).astype(float) if curved else np.full_like(information, np.nan)


def contours(model: Model) -> dict[str, pd.DataFrame]:
    """For each MA coefficient, the log-likelihood below its top by that coefficient (rows) and λ (columns).

    The other parameters are re-estimated at every point.
    """
    engine, profile = arima_engine(model), Profile(model)
    best = model.fit(profile.estimate).estimate
    low, high = profile.interval
    reach = 0.4 * (high - low)
    lambdas = np.linspace(max(low - reach, LAMBDA_MIN), min(high + reach, LAMBDA_MAX), _CONTOUR_POINTS)
    problems = [engine.problem(model.scale(lam).working(model.values), model.design.matrix) for lam in lambdas]
    surfaces = {}
    for index, name in enumerate(parameter_names(engine.order)):
        if "ma" in name:
            centre, reach = best.theta[index], 4 / np.sqrt(best.freedom)
            limit = max(1.0, abs(centre) + reach) if engine.order[2] > 1 and name != "sma1" else 1.0
            values = np.linspace(max(centre - reach, -limit), min(centre + reach, limit), _CONTOUR_POINTS)
            heights = [[engine.loglik_given(problem, best, index, value) for problem in problems] for value in values]
            surfaces[name] = pd.DataFrame(heights, index=values, columns=lambdas) - best.loglik
    return surfaces
