"""Fit a regression with ARIMA errors."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import factorial

import numpy as np

from ...errors import InputError
from ...fitting.fitter import FEWEST_SPARE_OBSERVATIONS, Estimate, Fitter, Posterior
from ...fitting.model import Model
from ...lazy import lazy
from ...notes import CONSTANT_NEEDED, Note
from ...numerics.arrays import Floats
from ...statespace.model import StateSpace
from .classical import least_squares
from .estimation import ROUGH, estimate_at, make_problem, maximise, off_boundary
from .likelihood import Problem, evaluate
from .optimiser import climb, from_partials, partials
from .options import ArimaOptions, Order
from .sarima import AIRLINE, Sarima, counts, order_text, parameter_names
from .state_space import Process, state_space

# With fewer, the likelihood is too flat to have a maximum worth finding.
OBSERVATIONS_A_COEFFICIENT = 3
# A partial autocorrelation of one would put a root on the unit circle.
_WITHIN = 0.995


@dataclass(frozen=True)
class ArimaFitter(Fitter):
    @lazy
    def options(self) -> ArimaOptions:
        return self.spec.of(ArimaOptions)

    @property
    def order(self) -> Order:
        return AIRLINE if self.options.order == "auto" else self.options.order

    @property
    def description(self) -> str:
        return f"ARIMA{order_text(self.order)} model"

    @property
    def fewest_spare_observations(self) -> int:
        return max(OBSERVATIONS_A_COEFFICIENT * sum(counts(self.order)), FEWEST_SPARE_OBSERVATIONS)

    @property
    def is_exact(self) -> bool:
        return self.options.estimator == "exact"

    @property
    def uncounted(self) -> int:
        """Ansley leaves out the observations that differencing uses up."""
        return 0 if self.is_exact else self.order[1] + self.series.period * self.order[4]

    @property
    def notes(self) -> list[Note]:
        return [CONSTANT_NEEDED()] if self.options.constant is False and not self._differences else []

    @property
    def _differences(self) -> int:
        return self.order[1] + self.order[4]

    def constant(self, length: int) -> Floats | None:
        """The polynomial that differencing turns into a column of ones."""
        # Without differences the mean must be estimated: any fixed one would depend on the units of the series.
        if self._differences and self.options.constant is not True:
            return None
        divisor = factorial(self._differences) * self.series.period ** self.order[4]
        return (np.arange(length) - 1.0) ** self._differences / divisor

    def sarima(self, estimate: Estimate) -> Sarima:
        return Sarima.of(self.order, self.series.period, estimate.theta)

    def deterministic(self, length: int) -> Floats:
        return _deterministic(self.order[1], self.order[4], self.series.period, length)

    def problem(self, z: Floats, regressors: Floats) -> Problem:
        return make_problem(z, regressors, self.order, self.series.period)

    def estimate(self, z: Floats, regressors: Floats, start: Estimate | None = None) -> Estimate:
        problem = self.problem(z, regressors)
        if self.spec.parameters:
            return estimate_at(problem, self.order, self._held_coefficients())
        if start is None:
            theta, _, converged = maximise(problem, self.order)
        else:
            theta, _, converged = climb(problem, off_boundary(start.theta, self.order), ROUGH)
        if not self.is_exact:
            return least_squares(problem, self.order, off_boundary(theta, self.order))
        return estimate_at(problem, self.order, theta, converged)

    def estimate_at(self, z: Floats, regressors: Floats, theta: Floats) -> Estimate:
        estimate = estimate_at(self.problem(z, regressors), self.order, theta)
        return replace(estimate, scale=estimate.scale * (1 + len(estimate.coefficients) / estimate.freedom))

    def posterior(self, z: Floats, regressors: Floats, estimate: Estimate) -> Posterior:
        """The prior is flat in each factor's partial autocorrelations, so every model is stationary and invertible."""
        problem = self.problem(z, regressors)

        def theta(point: Floats) -> Floats:
            return from_partials(point, problem.counts)

        peak = partials(estimate.theta, problem.counts)
        return Posterior(peak, -_WITHIN, _WITHIN, lambda point: evaluate(problem, theta(point)).loglik, theta)

    def loglik_given(self, problem: Problem, near: Estimate, index: int, value: float) -> float:
        """The highest log-likelihood with one MA coefficient held at a value."""
        problem, start = problem._replace(held=index), off_boundary(near.theta, self.order)
        start[index] = value
        if not self.is_exact:
            return least_squares(problem, self.order, start).loglik
        return climb(problem, start, ROUGH)[1]

    def _held_coefficients(self) -> Floats:
        held, names = dict(self.spec.parameters), parameter_names(self.order)
        if set(held) - {"sigma2"} != set(names):
            raise InputError(f"To hold the {self.description} fixed, give these parameters: {', '.join(names)}.")
        model = Sarima.of(self.order, self.series.period, np.array([held[name] for name in names]))
        if np.abs(model.theta).max(initial=0) > 20 or not model.is_stationary:
            raise InputError("The parameters given do not make a stationary model. Use a difference instead.")
        return model.theta

    def parameters(self, estimate: Estimate, unit: float) -> dict[str, float]:
        named = dict(zip(parameter_names(self.order), estimate.theta.tolist(), strict=True))
        return named | {"sigma2": estimate.scale * unit**2}

    def series_form(self, estimate: Estimate) -> StateSpace:
        model = self.sarima(estimate)
        return state_space({"series": Process(model.stationary, model.differences, model.moving_average, 1.0)})


def arima_fitter(model: Model) -> ArimaFitter:
    """For the analyses that only an ARIMA model has."""
    if not isinstance(model.fitter, ArimaFitter):
        raise InputError('This belongs to the ARIMA model. Use method="arima".')
    return model.fitter


@lru_cache(maxsize=32)
def _deterministic(d: int, seasonal_d: int, period: int, length: int) -> Floats:
    dates = np.arange(length)
    powers = (dates[:, None] / length) ** np.arange(seasonal_d, d + seasonal_d)
    return np.hstack([np.eye(period)[dates % period], powers]) if seasonal_d else powers
