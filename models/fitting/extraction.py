"""The components of a fit, as normal distributions on the working scale."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from ..effects.design import Design
from ..notes import Note
from ..numerics.arrays import Floats
from ..spec import Role
from ..statespace.model import StateSpace
from ..statespace.smoother import ShockSource, Signal, Smoothed, Smoother
from .model import Fit

Component = Literal["series", "sa", "trend", "seasonal", "calendar", "transitory", "irregular", "detrended"]

_NOISE = ("transitory", "irregular")
# Each component's stochastic parts, and the regression effects that are returned to it.
PARTS: dict[Component, tuple[tuple[str, ...], tuple[Role, ...]]] = {
    "series": (("series", "trend", "seasonal", *_NOISE), get_args(Role)),
    "sa": (("trend", *_NOISE), ("trend", "irregular")),
    "trend": (("trend",), ("trend",)),
    "seasonal": (("seasonal",), ()),
    "calendar": ((), ("calendar",)),
    "transitory": (("transitory",), ()),
    "irregular": (_NOISE, ("irregular",)),
    "detrended": (("seasonal", *_NOISE), ("calendar", "irregular")),
}
# What an adjustment needs. The other components cost as much again, so they wait until they are asked for.
LEVELS: tuple[Component, ...] = ("sa", "trend")


@dataclass(frozen=True, eq=False)
class Extraction:
    """Model-based: the smoother of a state-space form whose states are labelled by component.

    An engine that splits a series in some other way overrides `smoothed` and `simulate_errors`.
    """

    fit: Fit
    form: StateSpace
    horizon: int = 0
    notes: Sequence[Note] = ()  # on the split
    _smoothers: dict[tuple[Component, ...], Smoother] = field(default_factory=dict, init=False, repr=False)

    def smoothed(self, names: tuple[Component, ...]) -> dict[Component, Smoothed]:
        return dict(zip(names, self._smoother(names).signals(), strict=True))

    def simulate_errors(self, names: tuple[Component, ...], draws: int, normal: ShockSource) -> list[Floats]:
        """Draws of each component's estimation error, a column a draw."""
        return self._smoother(names).simulate_errors(draws, normal)

    def _smoother(self, names: tuple[Component, ...]) -> Smoother:
        if names not in self._smoothers:
            fit, design = self.fit, self.fit.model.design_ahead(self.horizon)
            signals = [Signal(PARTS[name][0], self._effects(name, design)) for name in names]
            z = fit.extended(self.horizon)
            self._smoothers[names] = Smoother(self.form, fit.estimate.scale, z, design.matrix, signals)
        return self._smoothers[names]

    def _effects(self, name: Component, design: Design) -> Floats:
        effects = design.only(*PARTS[name][1])
        if name in ("seasonal", "calendar") and "seasonal" in self.form.loadings:
            # Only leap years and moving dates tell a calendar effect from the seasonal; the rest is seasonal.
            steady = design.steady_calendar(self.fit.model.series)
            return effects + steady if name == "seasonal" else effects - steady
        return effects
