"""Fit the structural model to weeks or days."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .... import notes
from ....errors import InputError
from ....fitting.fitter import Estimate, Fitter, OwnEffect, Peak, Posterior
from ....limits import MIN_YEARS
from ....notes import Note
from ....numerics.arrays import Floats
from ....statespace.model import symmetric_root
from ....statespace.smoother import Known, Signal
from .estimation import OF_A_STEP, PRECISE, ROUGH, Point, climb, climb_with_lambda, first_variances, in_steps, inverse
from .smoother import HighFrequencySmoother
from .states import VAGUE, States
from .terms import Layout, shown_by, terms_of

# It has up to twenty variances, though most are of effects that a short series lacks.
_FEWEST_SPARE_OBSERVATIONS = 20
# A weekday with less than this share of the values of another is not one of the series' own.
_STRAY_SHARE = 0.2
# A pattern is there if its squared effects are, on average, this many times their error variances.
_CLEAR_PATTERN = 2.0
# The variances' errors are dealt out to this many directions, so that the full band needs only eight fits.
_DIRECTIONS = 3
# A variance that cannot be told from zero may be this share of its standard error larger. Most such are truly zero,
# and in simulations any more made the band too wide.
_OFF_ZERO = 0.2


@dataclass(frozen=True, kw_only=True)
class HighFrequencyEstimate(Estimate):
    names: tuple[str, ...]  # of the variances in `theta`
    information: Floats | None  # about them, unless they were given
    latest: list[tuple[str, str, float, float]]  # each term's name and part, and its last value with a standard error


@dataclass(frozen=True)
class HighFrequencyFitter(Fitter):
    @property
    def has_yearly_pattern(self) -> bool:
        """A model that is held stays as it was, even once the series has reached three years."""
        if self.spec.parameters:
            return any(name.startswith("yearly") for name, _ in self.spec.parameters)
        return len(self.series) >= MIN_YEARS * self.series.period

    @property
    def description(self) -> str:
        cycles = ["yearly"] * self.has_yearly_pattern + ["weekday"] * (self.series.unit == "day")
        return f"structural model with a drifting {' and '.join(cycles)} pattern"

    @property
    def fewest_spare_observations(self) -> int:
        return _FEWEST_SPARE_OBSERVATIONS

    @property
    def notes(self) -> list[Note]:
        if self.has_yearly_pattern:
            return []
        is_short = len(self.series) < MIN_YEARS * self.series.period
        return [notes.NO_YEARLY_PATTERN() if is_short else notes.YEARLY_PATTERN_HELD_OUT()]

    def deterministic(self, length: int) -> Floats:
        return np.ones((length, 1))

    def states(self, z: Floats, regressors: Floats) -> States:
        series, spec = self.series, self.spec
        observed = ~np.isnan(z[: len(series)])
        seen = np.bincount(series.seasons()[observed], minlength=series.season_count)
        seen = seen > _STRAY_SHARE * seen.max()
        calendar = spec.calendar_effects
        country = spec.country if "holidays" in calendar else None
        layout = Layout(series.timeline, len(series), calendar, country, self.has_yearly_pattern, tuple(seen.tolist()))
        return States(list(shown_by(observed, terms_of(layout, len(z)))), regressors)

    def estimate(self, z: Floats, regressors: Floats, start: Estimate | None = None) -> Estimate:
        return self._climbed(z, regressors, start, ROUGH if start else PRECISE)

    def estimate_beside(self, z: Floats, regressors: Floats, peak: Peak) -> Estimate:
        return self._climbed(z, regressors, peak.estimate, PRECISE)

    def rough_estimate(self, z: Floats, regressors: Floats) -> Estimate:
        return self._climbed(z, regressors, None, ROUGH)

    def _climbed(self, z: Floats, regressors: Floats, start: Estimate | None, tolerance: float) -> Estimate:
        states = self.states(z, regressors)
        if self.spec.parameters:
            return _estimate(Point(states, self._held_variances(states), z[:, None]))
        return _estimate(*climb(states, z, _variances_from(start, states), tolerance))

    def estimate_at(self, z: Floats, regressors: Floats, theta: Floats) -> Estimate:
        return _estimate(Point(self.states(z, regressors), theta, z[:, None]))

    def loglik_near(self, z: Floats, regressors: Floats, other: Estimate) -> float:
        states = self.states(z, regressors)
        return Point(states, _variances_from(other, states), z[:, None]).loglik

    def peak(
        self, working: Callable[[float], Floats], regressors: Floats, lam: float, start: Estimate | None = None
    ) -> Peak | None:
        if self.spec.parameters:
            return None
        states = self.states(working(lam), regressors)
        first, tolerance = _variances_from(start, states), ROUGH if start else PRECISE
        point, converged = climb_with_lambda(states, working, first, lam, tolerance)
        free = np.append(point.theta > 0, True)
        variance = inverse(point.slopes.information[free][:, free])[-1, -1]
        return Peak(float(point.lam), float(np.sqrt(variance)), _estimate(point, converged))

    def posterior(self, z: Floats, regressors: Floats, estimate: Estimate) -> Posterior | None:
        """Normal in the standard deviations, by the information. A variance at zero leaves it, whatever the sign."""
        assert isinstance(estimate, HighFrequencyEstimate)
        if estimate.information is None:
            return None
        theta, information = estimate.theta, estimate.information
        errors, correlation = 1 / np.sqrt(np.maximum(np.diag(information), 1 / VAGUE**2)), np.eye(len(theta))
        is_clear = theta > errors
        covariance = inverse(information[is_clear][:, is_clear])
        errors[is_clear] = np.sqrt(np.diag(covariance))
        correlation[np.ix_(is_clear, is_clear)] = covariance / np.outer(errors[is_clear], errors[is_clear])
        reach = np.sqrt(theta + np.where(is_clear, np.minimum(errors, 2 * theta), _OFF_ZERO * errors)) - np.sqrt(theta)
        dealt = np.eye(_DIRECTIONS)[np.arange(len(theta)) % _DIRECTIONS]
        moves = reach[:, None] * (symmetric_root(correlation) @ dealt)

        def variances(point: Floats) -> Floats:
            return in_steps((np.sqrt(theta) + moves @ point) ** 2, list(estimate.names))

        return Posterior(np.zeros(_DIRECTIONS), -np.inf, np.inf, None, variances)

    def parameters(self, estimate: Estimate, unit: float) -> dict[str, float]:
        assert isinstance(estimate, HighFrequencyEstimate)
        return dict(zip(estimate.names, (estimate.theta * estimate.scale * unit**2).tolist(), strict=True))

    def smoother(
        self,
        estimate: Estimate,
        z: Floats,
        regressors: Floats,
        signals: Sequence[Signal] = (),
        known: Known | None = None,
    ) -> HighFrequencySmoother:
        assert known is None
        states = self.states(z, regressors)
        return HighFrequencySmoother(states, _variances_from(estimate, states), estimate.scale, z, signals)

    def own_effects(self, estimate: Estimate) -> list[OwnEffect]:
        assert isinstance(estimate, HighFrequencyEstimate)
        return [
            OwnEffect(name, "seasonal" if part == "weekday" else "calendar", value, error)
            for name, part, value, error in estimate.latest
            if part == "weekday" or part in self.spec.calendar_effects
        ]

    def is_seasonal(self, linearised: Floats, estimate: Estimate) -> bool:
        assert isinstance(estimate, HighFrequencyEstimate)
        patterns = (np.array([x[2:] for x in estimate.latest if x[1] == part]) for part in ("yearly", "weekday"))
        sums = ((pattern**2).sum(axis=0) for pattern in patterns if len(pattern))
        return any(effects > _CLEAR_PATTERN * errors for effects, errors in sums)

    def _held_variances(self, states: States) -> Floats:
        """A short series may gain its first holiday after the model was held. That has the usual first variance."""
        held = dict(self.spec.parameters)
        step = sum(held.get(name, 0.0) for name in OF_A_STEP)
        if not {"irregular", "level"} <= set(held) or min(held.values()) < 0 or not step > 0:
            raise InputError(
                f"To hold this model fixed, give these variances: {', '.join(states.names)}. None may be negative, "
                "and the series must have some noise or movement."
            )
        given = in_steps(np.array(list(held.values())), list(held))
        return _filled(dict(zip(held, given, strict=True)), states)


def _variances_from(start: Estimate | None, states: States) -> Floats:
    """Another model's, where it has them."""
    if not isinstance(start, HighFrequencyEstimate):
        return first_variances(states)
    return _filled(dict(zip(start.names, start.theta, strict=True)), states)


def _filled(known: dict[str, float], states: States) -> Floats:
    return np.array([known.get(name, first) for name, first in zip(states.names, first_variances(states), strict=True)])


def _estimate(point: Point, converged: bool | None = None) -> HighFrequencyEstimate:
    """`converged` is None if the variances were given."""
    states, count = point.states, point.states.regressors.shape[1]
    last, covariance_of_last = point.filtered[2][:, 0], point.scale * point.gains.last
    coefficients, covariance = np.zeros(count), np.zeros((count, count))
    others, spikes, own = np.flatnonzero(~states.is_spike), np.flatnonzero(states.is_spike), states.of_regressors
    coefficients[others] = last[own] / states.units
    covariance[np.ix_(others, others)] = covariance_of_last[own, own] / np.outer(states.units, states.units)
    if len(spikes):
        coefficients[spikes] = (point.filtered[0] + VAGUE * point.smoothing_errors)[states.spike_dates, 0]
        covariance[spikes, spikes] = point.scale * VAGUE * (1 - VAGUE * point.backwards[0][states.spike_dates])
    # The loadings of the weekdays take out their mean, of which the data therefore say nothing.
    centring, is_weekday = np.eye(states.size), states.picking({"weekday"}, np.zeros(count, dtype=bool))
    centring -= np.outer(is_weekday, is_weekday) / max(is_weekday.sum(), 1)
    last, variances = centring @ last, np.diag(centring @ covariance_of_last[:, : states.size] @ centring)
    errors = np.sqrt(np.maximum(variances, 0.0))
    size = len(point.theta)
    return HighFrequencyEstimate(
        theta=point.theta,
        scale=point.scale,
        loglik=point.loglik,
        coefficients=coefficients,
        covariance=covariance,
        freedom=point.freedom,
        converged=converged is not False,
        names=tuple(states.names),
        information=None if converged is None else point.slopes.information[:size, :size],
        latest=[(x.name, x.part, last[k], errors[k]) for k, x in enumerate(states.terms, states.of_terms.start)],
    )
