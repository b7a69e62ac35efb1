"""The decomposition of an estimated model, or of the nearest model that has one."""

from dataclasses import dataclass, replace

import numpy as np

from ....notes import NO_SEASONAL_PART, NOT_ADMISSIBLE, ROOT_CAPPED, Note
from ....numerics.arrays import Floats
from ..sarima import Sarima, from_inverse_roots
from ..state_space import Process, gain
from .canonical import USUAL, Limits, combine, split
from .chebyshev import lengthened

_FREQUENCIES = np.pi * (np.arange(360) + 0.5) / 360
_BISECTIONS = 8


@dataclass(frozen=True)
class Canonical:
    """The canonical decomposition: a model for each component."""

    estimated: Sarima
    decomposed: Sarima
    replaced: bool  # because the estimated model has no admissible decomposition
    components: dict[str, Process]  # variances are in units of the estimated model's innovation variance
    limits: Limits

    @property
    def adjusted(self) -> Process:
        return combine([process for name, process in self.components.items() if name != "seasonal"])

    @property
    def notes(self) -> list[Note]:
        notes = []
        if self.replaced:
            notes.append(NOT_ADMISSIBLE(estimated=self.estimated, used=self.decomposed))
        elif not np.array_equal(self.estimated.theta, self.decomposed.theta):
            notes.append(ROOT_CAPPED(estimated=self.estimated, limit=self.limits.moving_average, used=self.decomposed))
        if "seasonal" not in self.components:
            notes.append(NO_SEASONAL_PART())
        return notes


def admissible_decomposition(estimated: Sarima, limits: Limits = USUAL) -> Canonical:
    model = estimated.with_ma_within(limits.moving_average)
    if (parts := split(model, limits)).admissible:
        return Canonical(estimated, model, False, parts.components(), limits)
    anchors = [anchor for anchor in _anchors(model) if split(anchor, limits).admissible]
    nearest = min(
        (_first_admissible(model, anchor, limits) for anchor in anchors), key=lambda other: _mismatch(model, other)
    )
    return Canonical(estimated, nearest, True, split(nearest, limits).components(_mismatch(model, nearest)), limits)


def _anchors(model: Sarima) -> list[Sarima]:
    """Models to move towards: one with a stabler seasonal, and a smooth one that always has a decomposition."""
    stabler = np.full(int(bool(model.seasonal_d or len(model.sma))), -0.8 * model.seasonal_d)
    ma = from_inverse_roots(np.full(model.d, 0.6))
    smooth = replace(model, ar=0 * model.ar, sar=0 * model.sar, ma=ma, sma=stabler)
    return [replace(model, sma=stabler), smooth]


def _first_admissible(model: Sarima, anchor: Sarima, limits: Limits) -> Sarima:
    low, high, found = 0.0, 1.0, anchor
    for _ in range(_BISECTIONS):
        share = (low + high) / 2
        if split(between := _between(model, anchor, share, limits), limits).admissible:
            high, found = share, between
        else:
            low = share
    return found


def _between(model: Sarima, anchor: Sarima, share: float, limits: Limits) -> Sarima:
    def mix(start: Floats, end: Floats) -> Floats:
        size = max(len(start), len(end))
        return (1 - share) * lengthened(start, size) + share * lengthened(end, size)

    # Shrinking an AR factor's roots keeps it stationary, as a straight line between coefficients may not.
    ar, sar = (
        own if kept.any() else own * (1 - share) ** np.arange(1, len(own) + 1)
        for own, kept in ((model.ar, anchor.ar), (model.sar, anchor.sar))
    )
    moved = replace(model, ar=ar, ma=mix(model.ma, anchor.ma), sar=sar, sma=mix(model.sma, anchor.sma))
    return moved.with_ma_within(limits.moving_average)


def _mismatch(model: Sarima, other: Sarima) -> float:
    """The variance of the other model's prediction errors on a series that follows the first."""
    true, assumed = (gain(m.moving_average, _FREQUENCIES) / gain(m.stationary, _FREQUENCIES) for m in (model, other))
    return float(np.mean(true / assumed))
