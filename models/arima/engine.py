"""Regression with ARIMA errors as an engine of the pipeline."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..engine import Estimate
from ..errors import InputError
from ..numerics.arrays import Floats
from ..seats.admissible import admissible_decomposition
from ..series.observations import Observations
from ..spec import Order, Spec
from ..statespace.model import StateSpace
from .classical import least_squares
from .estimation import ROUGH, estimate_at, make_problem, maximise, off_boundary
from .likelihood import Problem
from .optimiser import climb
from .sarima import AIRLINE, Sarima, counts, order_text, parameter_names
from .state_space import Process, state_space

OBSERVATIONS_A_COEFFICIENT = 3


@dataclass(frozen=True)
class ArimaEngine:
    series: Observations
    spec: Spec
    outlier_margin = 0.0  # so as to find what TRAMO finds

    @property
    def order(self) -> Order:
        return AIRLINE if self.spec.order == "auto" else self.spec.order

    @property
    def description(self) -> str:
        return f"ARIMA{order_text(self.order)} model"

    @property
    def fewest_spare_observations(self) -> int:
        return max(OBSERVATIONS_A_COEFFICIENT * sum(counts(self.order)), 4)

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
        if self.spec.estimator == "classical":
            return least_squares(problem, self.order, off_boundary(theta, self.order))
        return estimate_at(problem, self.order, theta, converged)

    def loglik_given(self, problem: Problem, near: Estimate, index: int, value: float) -> float:
        """The highest log-likelihood with one MA coefficient held at a value."""
        problem, start = problem._replace(held=index), off_boundary(near.theta, self.order)
        start[index] = value
        if self.spec.estimator == "classical":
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

    def component_form(self, estimate: Estimate) -> tuple[StateSpace, list[str]]:
        decomposition = admissible_decomposition(self.sarima(estimate))
        return state_space(decomposition.components), decomposition.notes


@lru_cache(maxsize=32)
def _deterministic(d: int, seasonal_d: int, period: int, length: int) -> Floats:
    dates = np.arange(length)
    powers = (dates[:, None] / length) ** np.arange(seasonal_d, d + seasonal_d)
    return np.hstack([np.eye(period)[dates % period], powers]) if seasonal_d else powers
