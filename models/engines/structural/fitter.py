"""Fit the basic structural model."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...differenced.screening import DifferencedScreening
from ...differenced.table import suits_differencing
from ...errors import InputError
from ...fitting.fitter import Estimate, Fitter, Posterior
from ...lazy import lazy
from ...numerics.arrays import Floats, Mask
from ...numerics.regression import last_effects
from ...numerics.rows import padded
from ...series.timeline import Timeline
from ...statespace.model import StateSpace, symmetric_root
from ...statespace.smoother import Screening
from .differenced import Whitened, autocovariances, differenced_problem, forms_of
from .estimation import PRECISE, AnyProblem, climb, evaluate, maximise
from .likelihood import IRREGULAR, LEVEL, SEASONAL, SLOPE, VOLATILE, Filtered, Problem, seasonal_forms
from .options import StructuralOptions

_NAMES = ("level", "slope", "seasonal", "irregular", "volatile")
# Each false outlier shrinks the variances and costs the band two points of coverage, so it takes more to keep one.
_OUTLIER_MARGIN = 0.4
# A fit that starts from another's estimate only guides a choice, so its log-likelihood may stop this far short.
_WARM_TOLERANCE = 1e-4
# The seasons add up to zero, so one alone cannot move more than the others let it, and its variance may run off for
# ever. Beyond this many times the other variances it changes nothing, and would lose them in rounding error.
_MOST_VOLATILE = 1e6


@dataclass(frozen=True)
class StructuralFitter(Fitter):
    @lazy
    def options(self) -> StructuralOptions:
        return self.spec.of(StructuralOptions)

    @property
    def outlier_margin(self) -> float:
        return _OUTLIER_MARGIN

    @property
    def description(self) -> str:
        form = "Harrison-Stevens" if self.options.seasonal == "harrison-stevens" else self.options.seasonal
        return f"structural model with {form} seasonality"

    @lazy
    def volatile(self) -> Mask:
        period, chosen = self.series.period, self.options.volatile_seasons
        if self.options.seasonal != "heteroscedastic":
            return np.zeros(period, dtype=bool)
        if not 0 < len(chosen) < period or max(chosen) > period:
            raise InputError(
                "Heteroscedastic seasonality needs some seasons, but not all, to have their own variance. "
                f"Choose them in volatile_seasons, as numbers from 1 to {period}."
            )
        return np.isin(np.arange(1, period + 1), chosen)

    @lazy
    def names(self) -> tuple[str, ...]:
        return _NAMES if self.volatile.any() else _NAMES[:VOLATILE]

    def deterministic(self, length: int) -> Floats:
        return _seasons_and_line(self.series.timeline, length)

    @property
    def _is_trigonometric(self) -> bool:
        return self.options.seasonal == "trigonometric"

    def problem(self, regressors: Floats, *series: Floats) -> Problem:
        """The filter's input: the first of `series` is modelled, and the others are only filtered with it."""
        data = np.column_stack([self.deterministic(len(regressors)), regressors, *series])
        data[np.isnan(data)] = 0.0
        columns, seasons = data.shape[1], (self.series.months.first_season, self._is_trigonometric, self.volatile)
        return Problem(padded(data), columns - len(series), columns, *seasons, len(self.names), ~np.isnan(series[0]))

    def _can_difference(self, z: Floats) -> bool:
        return len(self.names) == VOLATILE and suits_differencing(z, self.series.period)

    def _quickest_problem(self, z: Floats, regressors: Floats) -> AnyProblem:
        if self._can_difference(z):
            return differenced_problem(z, regressors, self.series.period, self._is_trigonometric)
        return self.problem(regressors, z)

    def estimate(self, z: Floats, regressors: Floats, start: Estimate | None = None) -> Estimate:
        return self._climbed(z, regressors, start, _WARM_TOLERANCE)

    def estimate_from(self, z: Floats, regressors: Floats, start: Estimate) -> Estimate:
        return self._climbed(z, regressors, start, PRECISE)

    def _climbed(self, z: Floats, regressors: Floats, start: Estimate | None, tolerance: float) -> Estimate:
        if self.spec.parameters:
            return self.estimate_at(z, regressors, self._held_variances())
        problem = self._quickest_problem(z, regressors)
        variances, here = maximise(problem) if start is None else climb(problem, start.theta, tolerance)
        if variances[VOLATILE] > _MOST_VOLATILE * variances[:VOLATILE].sum() > 0:
            variances = np.append(variances[:VOLATILE] / variances[:VOLATILE].sum(), _MOST_VOLATILE)
            return self.estimate_at(z, regressors, variances / variances.sum())
        return _estimate(problem, variances, here, regressors.shape[1])

    def estimate_at(self, z: Floats, regressors: Floats, theta: Floats) -> Estimate:
        problem = self._quickest_problem(z, regressors)
        return _estimate(problem, theta, evaluate(problem, theta), regressors.shape[1])

    def screening(self, estimate: Estimate, z: Floats, regressors: Floats) -> Screening:
        if not self._can_difference(z):
            return super().screening(estimate, z, regressors)
        period = self.series.period
        gamma = autocovariances(forms_of(period, self._is_trigonometric), estimate.theta)
        return DifferencedScreening((1, 1, period), gamma, np.ones(1), estimate.scale, z, regressors)

    def posterior(self, z: Floats, regressors: Floats, estimate: Estimate) -> Posterior:
        """A point gives each standard deviation as a share of their sum. The largest is left out: it is the rest.

        The prior is half-normal for each, with one common scale that is concentrated out. It is flat at zero, so
        a variance that was estimated at zero can leave it.
        """
        problem, count = self._quickest_problem(z, regressors), len(self.names)
        sds = np.sqrt(estimate.theta[:count])
        largest = int(sds.argmax())
        free = np.flatnonzero(np.arange(count) != largest)

        def variances(shares: Floats) -> Floats:
            roots = np.zeros(len(_NAMES))
            roots[free], roots[largest] = shares, 1 - shares.sum()
            return roots**2

        def log_density(shares: Floats) -> float:
            if shares.sum() > 1:
                return -np.inf
            theta = variances(shares)
            density = evaluate(problem, theta).loglik - count / 2 * np.log(theta.sum())
            # If only one season may move, the others could not have the values that they have.
            return -np.inf if np.isnan(density) else density

        return Posterior(sds[free] / sds.sum(), 0.0, 1.0, log_density, variances)

    def _held_variances(self) -> Floats:
        held = dict(self.spec.parameters)
        if set(held) != set(self.names) or min(held.values()) < 0 or not any(held.values()):
            raise InputError(
                f"To hold the structural model fixed, give these variances: {', '.join(self.names)}. "
                "None may be negative, and at least one must be positive."
            )
        variances = np.array([held.get(name, 0.0) for name in _NAMES])
        return variances / variances.sum()

    def parameters(self, estimate: Estimate, unit: float) -> dict[str, float]:
        variances = estimate.theta * estimate.scale * unit**2
        return dict(zip(self.names, variances.tolist(), strict=False))

    def series_form(self, estimate: Estimate) -> StateSpace:
        variances, period = estimate.theta, self.series.period
        last = SEASONAL + period  # the irregular's place in the state
        identity = np.eye(last + 1)
        transition = identity.copy()
        transition[LEVEL, SLOPE], transition[last, last] = 1.0, 0.0

        forms = seasonal_forms(variances, self._is_trigonometric, self.volatile)
        covariance = variances[SEASONAL] * forms[:last] + variances[VOLATILE] * forms[last:]
        effects = identity[:, SEASONAL:last]
        shocks = {
            "trend": identity[:, [LEVEL]] * np.sqrt(variances[LEVEL]),
            "slope": identity[:, [SLOPE]] * np.sqrt(variances[SLOPE]),
            "seasonal": effects @ symmetric_root(covariance[SEASONAL:, SEASONAL:last]),
            "irregular": identity[:, [last]] * np.sqrt(variances[IRREGULAR]),
        }
        return StateSpace(
            transition=transition,
            shocks=shocks,
            start_covariance=shocks["irregular"] @ shocks["irregular"].T,
            # Seasonal effects are contrasts, so that they add up to zero over a year.
            diffuse_start=np.column_stack([identity[:, :SEASONAL], effects[:, :-1] - effects[:, -1:]]),
            loadings={
                "trend": np.tile(identity[LEVEL], (period, 1)),
                "seasonal": effects.T[self.series.seasons(period)],
                "irregular": np.tile(identity[last], (period, 1)),
            },
        )


def _estimate(problem: AnyProblem, variances: Floats, here: Filtered | Whitened, effects: int) -> Estimate:
    """The last `effects` regressors are the model's own; the others are its initial state, or its gaps."""
    coefficients, covariance = last_effects(here.weights, here.squares, problem.regressors - effects)
    return Estimate(variances, here.scale, here.loglik, coefficients, here.scale * covariance, here.freedom)


@lru_cache(maxsize=16)
def _seasons_and_line(timeline: Timeline, length: int) -> Floats:
    """All the models of a table's series share one copy."""
    columns = np.column_stack([np.eye(timeline.period)[timeline.seasons(length)], np.arange(length) / length])
    columns.flags.writeable = False
    return columns
