"""The components of a weekly or daily fit."""

from dataclasses import dataclass

import numpy as np

from ....effects.interventions import RAMPS
from ....fitting.extraction import PARTS, Component, Extraction, Move
from ....numerics.arrays import Floats
from ....statespace.model import StateSpace
from ....statespace.smoother import Signal, Smoothed
from .fitter import HighFrequencyFitter
from .smoother import HighFrequencySmoother

# Its loadings differ at every date, so this model is never written out in the general form.
NO_FORM = StateSpace(np.empty((0, 0)), {}, np.empty((0, 0)), np.empty((0, 0)), {})


@dataclass(frozen=True, eq=False)
class HighFrequencyExtraction(Extraction):
    def trend_move(self, lag: int) -> Move:
        gradual = self.effects("trend") * self._design.of("constant", "user", *RAMPS)
        return Move(*self._smoother_of([Signal(("trend",), gradual)]).latest_move(lag))

    def settled(self, name: Component) -> Smoothed:
        return self._smoother_of([Signal(PARTS[name][0], self.effects(name))], self._with_horizon_seen()).signals()[0]

    def patterns(self) -> dict[str, Smoothed]:
        fitter, calendar = self._fitter, self.fit.model.spec.calendar_effects
        parts: dict[str, list[str]] = {
            "yearly": ["yearly"] * fitter.has_yearly_pattern,
            "weekday": ["weekday", "weekend"] * (fitter.series.unit == "day"),
            "holidays": [effect for effect in calendar if effect != "day-of-month"],
            "day_of_month": [effect for effect in calendar if effect == "day-of-month"],
        }
        signals = {name: Signal(own, self._design.only()[:1]) for name, own in parts.items() if own}
        return dict(zip(signals, self._smoother_of(list(signals.values())).signals(), strict=True))

    @property
    def _fitter(self) -> HighFrequencyFitter:
        assert isinstance(self.fit.model.fitter, HighFrequencyFitter)
        return self.fit.model.fitter

    def _smoother(self, names: tuple[Component, ...]) -> HighFrequencySmoother:
        """It is not kept, for the sake of memory."""
        roles = [PARTS[name][1] for name in names]
        flags = (np.array([[column.role in own for column in self._design.columns]]) for own in roles)
        return self._smoother_of([Signal(PARTS[name][0], own) for name, own in zip(names, flags, strict=True)])

    def _smoother_of(self, signals: list[Signal], z: Floats | None = None) -> HighFrequencySmoother:
        z = self.fit.extended(self.horizon) if z is None else z
        return self._fitter.smoother(self.fit.estimate, z, self._design.matrix, signals)
