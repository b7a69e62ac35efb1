"""The components of a fit, as normal distributions on the working scale."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from ..effects.design import Design
from ..effects.interventions import RAMPS
from ..lazy import lazy
from ..notes import Note
from ..numerics.arrays import Floats
from ..spec import Role
from ..statespace.model import StateSpace
from ..statespace.smoother import ShockSource, Signal, Smoothed, Smoother, Smoothing
from .model import Fit

Component = Literal["series", "sa", "trend", "seasonal", "calendar", "transitory", "irregular", "detrended", "removed"]

_NOISE = ("transitory", "irregular")
# Each component's stochastic parts, and the regression effects that are returned to it.
PARTS: dict[Component, tuple[tuple[str, ...], tuple[Role, ...]]] = {
    "series": (("series", "trend", "seasonal", "calendar", *_NOISE), ("trend", "seasonal", "calendar", "irregular")),
    "sa": (("trend", *_NOISE), ("trend", "irregular")),
    "trend": (("trend",), ("trend",)),
    "seasonal": (("seasonal",), ("seasonal",)),
    "calendar": (("calendar",), ("calendar",)),
    "transitory": (("transitory",), ()),
    "irregular": (_NOISE, ("irregular",)),
    "detrended": (("seasonal", "calendar", *_NOISE), ("seasonal", "calendar", "irregular")),
    "removed": (("seasonal", "calendar"), ("seasonal", "calendar")),  # by the adjustment
}
# What an adjustment needs. The other components cost as much again, so they wait until they are asked for.
LEVELS: tuple[Component, ...] = ("sa", "trend")


@dataclass(frozen=True)
class Move:
    """A component less itself some dates earlier."""

    means: Floats  # at each date
    variance: float  # of the last one's error


@dataclass(frozen=True, eq=False)
class Extraction:
    """Model-based: the smoother of a state-space form whose states are labelled by component.

    An engine that splits a series in some other way overrides `smoothed`, `simulate_errors` and `adjusted`.
    """

    fit: Fit
    form: StateSpace
    horizon: int = 0
    notes: Sequence[Note] = ()  # on the split
    _smoothers: dict[tuple[Component, ...], Smoother] = field(default_factory=dict, init=False, repr=False)
    _keeps_smoothers: bool = field(default=True, init=False, repr=False)

    def smoothed(self, names: tuple[Component, ...]) -> dict[Component, Smoothed]:
        return dict(zip(names, self._smoother(names).signals(), strict=True))

    def simulate_errors(self, names: tuple[Component, ...], draws: int, normal: ShockSource) -> list[Floats]:
        """Draws of each component's estimation error, a column a draw."""
        return self._smoother(names).simulate_errors(draws, normal)

    def adjusted(self, series: Floats) -> Floats:
        """Other series on the working scale, a column each, adjusted by this fit's filter."""
        return self._smoother(LEVELS).estimates(series)[0]

    def trend_move(self, lag: int) -> Move | None:
        """The model's trend less itself `lag` dates earlier, without its level shifts. None if it has no trend."""
        if "trend" not in self.form.loadings:
            return None
        fit, design = self.fit, self._design
        gradual = self.effects("trend") * design.of("constant", "user", *RAMPS)
        move = Signal(("trend", "less ago"), gradual - np.roll(gradual, lag, axis=0))
        form = self._identified_form.remembering("trend", lag)
        (smoothed,) = fit.extractor(form, fit.extended(self.horizon), design.matrix, [move]).signals()
        return Move(smoothed.mean, smoothed.variance[-1])

    def settled(self, name: Component) -> Smoothed:
        """A component's errors once the horizon has been observed too. They do not depend on what is observed."""
        z, signal = self._with_horizon_seen(), Signal(PARTS[name][0], self.effects(name))
        return self.fit.extractor(self._identified_form, z, self._design.matrix, [signal]).signals()[0]

    def lighten(self) -> None:
        """From now on keep no smoothers, which take most of the memory. Each is made again when it is needed."""
        object.__setattr__(self, "_keeps_smoothers", False)  # no result changes, so it still counts as frozen
        self._smoothers.clear()

    def patterns(self) -> dict[str, Smoothed]:
        """The parts of what is removed, by name, where there is more to it than one seasonal and a regression."""
        return {}

    @property
    def band_note(self) -> Note | None:
        """Where the band comes from, if that is not simply the model."""
        return None

    @property
    def si_ratios(self) -> pd.DataFrame | None:
        """For moving averages: the series without its trend, what replaced its extremes, and the seasonal."""
        return None

    @property
    def quality(self) -> pd.DataFrame | None:
        """The method's own measures, each with its meaning. Each passes below 1, and the last sums up."""
        return None

    def effects(self, name: Component) -> Floats:
        """The regressors as they enter a component: zero in the columns that are no part of it."""
        design, series, owners = self._design, self.fit.model.series, PARTS[name][1]
        effects = design.only(*owners)
        if design.of("SO").any():
            shares = design.level_shares(series.period, by_pattern=self.fit.model.spec.refined is True)
            effects += (("trend" in owners) - ("seasonal" in owners)) * shares
        if name in ("seasonal", "calendar") and ("seasonal" in self.form.loadings or design.of("seasons").any()):
            # Only leap years and moving dates tell a calendar effect from the seasonal; the rest is seasonal.
            effects += (1 if name == "seasonal" else -1) * design.steady_calendar(series)
        return effects

    def _with_horizon_seen(self) -> Floats:
        fit = self.fit
        z = fit.extended(self.horizon)
        z[len(fit.z) :] = np.where(fit.model.closed_ahead(self.horizon)[len(fit.z) :], np.nan, 0.0)
        return z

    @lazy
    def _design(self) -> Design:
        return self.fit.model.design_ahead(self.horizon)

    @property
    def _identified_form(self) -> StateSpace:
        """Nothing says how large a closed season's effect is, so the open ones are made to cancel among themselves."""
        sample = self.fit.model.sample
        return self.form.starting_at_zero(
            "seasonal", sample.unseen_seasons[sample.series.seasons(sample.series.period)]
        )

    def _smoother(self, names: tuple[Component, ...]) -> Smoothing:
        if (smoother := self._smoothers.get(names)) is None:
            fit, form = self.fit, self._identified_form
            signals = [Signal(PARTS[name][0], self.effects(name)) for name in names]
            z = fit.extended(self.horizon)
            smoother = fit.extractor(form, z, self._design.matrix, signals)
            if self._keeps_smoothers:
                self._smoothers[names] = smoother
        return smoother
