"""What it takes to fit a model: a likelihood, and a state-space form for residuals and forecasts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..effects.design import Column
from ..notes import Note
from ..numerics.arrays import Floats, Ints
from ..series.observations import Observations
from ..significance.seasonality import is_seasonal
from ..spec import Role, Spec
from ..statespace.model import StateSpace
from ..statespace.smoother import Known, Screening, Signal, Smoother, Smoothing

# Fewer than this could not tell one variance from another.
FEWEST_SPARE_OBSERVATIONS = 4


@dataclass(frozen=True)
class Estimate:
    """A fitted model, on the scale of the series that the fitter was given."""

    theta: Floats  # the fitter's own parameters, free of scale
    scale: float  # multiplies every variance of the fitter's state-space form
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


@dataclass(frozen=True)
class Posterior:
    """How plausible a fitter's parameters are at one λ, in coordinates of its own that lie within a box."""

    peak: Floats  # the maximum-likelihood estimate
    low: float
    high: float
    log_density: Callable[[Floats], float] | None  # up to a constant. None if the coordinates are standard normal
    theta: Callable[[Floats], Floats]  # the parameters as an `Estimate` holds them


@dataclass(frozen=True)
class Peak:
    """The best λ, found together with the other parameters."""

    lam: float
    standard_error: float
    estimate: Estimate


@dataclass(frozen=True)
class OwnEffect:
    """An effect that drifts, and so is no regressor, as it stands at the last date."""

    name: str
    role: Role
    value: float
    standard_error: float


@dataclass(frozen=True)
class Fitter(ABC):
    """A model for what is left of a transformed series once its regression effects are taken out."""

    series: Observations
    spec: Spec

    @property
    @abstractmethod
    def description(self) -> str:
        """The model in a few words."""

    @abstractmethod
    def deterministic(self, length: int) -> Floats:
        """The paths that the diffuse initial state can follow, one a column. No regressor may mimic them."""

    @abstractmethod
    def estimate(self, z: Floats, regressors: Floats, start: Estimate | None = None) -> Estimate:
        """Maximum likelihood; `z` is NaN where missing. Without `start` it depends on the data alone."""

    @abstractmethod
    def parameters(self, estimate: Estimate, unit: float) -> dict[str, float]:
        """The parameters by name, for the series `unit` * z."""

    def series_form(self, estimate: Estimate) -> StateSpace:
        """The fitted model. Only a fitter that has a `smoother` of its own can do without it."""
        raise NotImplementedError

    def smoother(
        self,
        estimate: Estimate,
        z: Floats,
        regressors: Floats,
        signals: Sequence[Signal] = (),
        known: Known | None = None,
    ) -> Smoothing:
        """For residuals and forecasts."""
        return Smoother(self.series_form(estimate), estimate.scale, z, regressors, signals, known)

    def screening(self, estimate: Estimate, z: Floats, regressors: Floats) -> Screening:
        """The searches ask for one at every turn, so a fitter may have a quicker way than its smoother."""
        return self.smoother(estimate, z, regressors)

    def peak(
        self, working: Callable[[float], Floats], regressors: Floats, lam: float, start: Estimate | None = None
    ) -> Peak | None:
        """A fitter whose fits are costly climbs in λ too, from this one. `working` gives the series at any λ."""
        return None

    def estimate_beside(self, z: Floats, regressors: Floats, peak: Peak) -> Estimate:
        """As precise as one with no start. Only a fitter that has a `peak` needs it."""
        raise NotImplementedError

    def estimate_from(self, z: Floats, regressors: Floats, start: Estimate) -> Estimate:
        """As precise as one with no start, but it may be of a lower peak."""
        return self.estimate(z, regressors)

    def rough_estimate(self, z: Floats, regressors: Floats) -> Estimate:
        """Good enough to guide a choice."""
        return self.estimate(z, regressors)

    def loglik_near(self, z: Floats, regressors: Floats, other: Estimate) -> float:
        """Roughly, from the estimate of a model that differs little."""
        return self.estimate(z, regressors, other).loglik

    def is_seasonal(self, linearised: Floats, estimate: Estimate) -> bool:
        return is_seasonal(linearised, self.series.period)

    def own_effects(self, estimate: Estimate) -> list[OwnEffect]:
        return []

    @property
    def fewest_spare_observations(self) -> int:
        """What it needs for its own parameters, once every fixed effect has taken an observation."""
        return FEWEST_SPARE_OBSERVATIONS

    @property
    def outlier_margin(self) -> float:
        """What it adds to the default t ratio for keeping an outlier."""
        return 0.0

    @property
    def is_exact(self) -> bool:
        """Whether `estimate` maximises the exact likelihood, so that the smoother finds the same coefficients."""
        return True

    @property
    def uncounted(self) -> int:
        """How many of the first observations it leaves out of the geometric mean."""
        return 0

    @property
    def notes(self) -> list[Note]:
        return []

    def posterior(self, z: Floats, regressors: Floats, estimate: Estimate) -> Posterior | None:
        """Without one, a full band takes this fitter's parameters as known, and allows for λ alone."""
        return None

    def estimate_at(self, z: Floats, regressors: Floats, theta: Floats) -> Estimate:
        """With these parameters, and a scale that is the residual sum of squares over `freedom`.

        Only a fitter that has a `posterior` needs it.
        """
        raise NotImplementedError

    def shocks(self, net: Floats, estimate: Estimate) -> Floats | None:
        """Standardised, for a series without its regression effects. None if the prediction errors must serve."""
        return None

    def own_columns(self, dates: Ints) -> Iterable[tuple[Column, Floats]]:
        """The regressors that are part of the model itself, such as its constant, at any positions."""
        return ()
