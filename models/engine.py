"""What the pipeline asks of an engine, and what it gets back."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .numerics.arrays import Floats
from .statespace.model import StateSpace


@dataclass(frozen=True)
class Estimate:
    """A fitted model, on the scale of the series that the engine was given."""

    theta: Floats  # the engine's own parameters, free of scale
    scale: float  # multiplies every variance of the engine's state-space form
    loglik: float
    coefficients: Floats
    covariance: Floats  # of the coefficients; zero for one that the data cannot estimate
    freedom: int
    converged: bool = True

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))

    @property
    def t_ratios(self) -> Floats:
        errors = self.standard_errors
        return np.divide(self.coefficients, errors, out=np.zeros_like(errors), where=errors > 0)


class Engine(Protocol):
    """A model for what is left of a transformed series once its regression effects are taken out."""

    @property
    def description(self) -> str:
        """The model in a few words."""

    @property
    def fewest_spare_observations(self) -> int:
        """What it needs for its own parameters, once every fixed effect has taken an observation."""

    @property
    def outlier_margin(self) -> float:
        """What it adds to the default t ratio for keeping an outlier."""

    def deterministic(self, length: int) -> Floats:
        """The paths that the diffuse initial state can follow, one a column. No regressor may mimic them."""

    def estimate(self, z: Floats, regressors: Floats, start: Estimate | None = None) -> Estimate:
        """Maximum likelihood; `z` is NaN where missing. Without `start` it depends on the data alone."""

    def parameters(self, estimate: Estimate, unit: float) -> dict[str, float]:
        """The parameters by name, for the series `unit` * z."""

    def series_form(self, estimate: Estimate) -> StateSpace:
        """The fitted model, for residuals, outlier tests and forecasts."""

    def component_form(self, estimate: Estimate) -> tuple[StateSpace, list[str]]:
        """The fitted model split into trend, seasonal and the rest, with any notes on the split."""
