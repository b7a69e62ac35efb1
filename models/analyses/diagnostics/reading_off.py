"""What an analyst reads off the chart: whether λ, or another model, makes any difference."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...families.units import OWN_UNITS, Unit
from ...numerics.arrays import Floats, Mask
from ...results.adjustment import Adjustment
from ...series.observations import Observations
from ...wording import capital, number

# The band itself may be wrong one time in twenty, so a gap that leaves it no more often is not worth a worry.
_SHARE_OUTSIDE = 0.05
# A value under this share of the highest in the years around it is nearly zero, and a percent of it says nothing.
_NEAR_ZERO, _YEARS_AROUND = 0.1, 3
# Beyond this many percent, two series have nothing in common that a figure could describe.
_MOST_PERCENT = 1000


@dataclass(frozen=True)
class Gap:
    """One adjusted series less another, and that other's band less itself."""

    difference: Floats
    lower: Floats
    upper: Floats
    unit: Unit
    telling: Mask  # where the size of the difference means something

    @classmethod
    def between(cls, other: Adjustment | Floats, reference: Adjustment, plug_in: bool = False) -> "Gap":
        values = other.decomposition.sa.mean if isinstance(other, Adjustment) else other
        base = reference.decomposition.sa if plug_in else reference.sa
        unit = cls.unit_for(reference)
        size = np.where(base.mean > 0, base.mean / 100, np.nan) if unit.is_relative else 1 / unit.factor
        difference, lower, upper = ((x - base.mean) / size for x in (values, base.lower, base.upper))
        around = pd.Series(base.mean).rolling(_YEARS_AROUND * reference.series.period, 1, center=True).max().to_numpy()
        return cls(difference, lower, upper, unit, (base.mean >= _NEAR_ZERO * around) | (not unit.is_relative))

    @staticmethod
    def unit_for(reference: Adjustment) -> Unit:
        unit = reference.model.family.unit
        return OWN_UNITS if unit.is_relative and not (reference.decomposition.sa.mean >= 0).all() else unit

    @property
    def share_outside(self) -> float:
        outside = (self.difference < self.lower) | (self.difference > self.upper)
        return float(outside.sum() / max(np.count_nonzero(~np.isnan(self.difference)), 1))

    @property
    def matters(self) -> bool:
        return self.share_outside > _SHARE_OUTSIDE

    @property
    def against_the_band(self) -> str:
        return f"outside the band at {self.share_outside:.0%} of dates" if self.matters else "mostly inside the band"

    @property
    def at_most(self) -> str:
        return self._spoken(np.max)

    @property
    def in_words(self) -> str:
        return f"{self._spoken(np.mean)} on average and {self.at_most} at most"

    def _spoken(self, summary: Callable[[Floats], float]) -> str:
        sizes = np.abs(self.difference[np.isfinite(self.difference) & self.telling])
        if not len(sizes):
            return "an unbounded amount"
        if self.unit.is_relative and summary(sizes) > _MOST_PERCENT:
            return "many times its size"
        return self.unit.size(summary(sizes))


def does_lambda_matter(adjustment: Adjustment, reference: Adjustment, is_pinned: bool = False) -> str:
    """How well a λ fits and how far it moves the series, which are two questions.

    At the reference itself, it speaks of the log; or of no transformation, if that fits and is the nearer. For a
    balance it speaks of λ = 1, which leaves the series as it is.
    """
    profile, family = adjustment.choices.profile, adjustment.model.family
    if adjustment.lam == reference.lam:
        usual = float(reference.lam == 0 or (0.5 < reference.lam != 1 and not profile.rejects(1.0)))
        adjustment = adjustment.at(usual if family.usual_lambda in (None, reference.lam) else family.usual_lambda)
    is_best, decimals = adjustment.lam == profile.estimate, 2 if adjustment.lam == adjustment.choices.lam else 4
    subject = capital(family.words.powers[0.0]) if family.words.is_named and not adjustment.lam else ""
    subject = "It" if is_best and profile.is_estimated else subject or f"λ = {number(adjustment.lam, decimals)}"
    gap, is_worse = Gap.between(adjustment, reference), profile.rejects(adjustment.lam)
    fits = "fits worse" if is_worse else "fits best" if adjustment.lam == profile.top else "fits about as well"
    moves = f"{'beyond' if gap.matters else 'mostly within'} its band, by up to {gap.at_most}"
    series = "the pinned series" if is_pinned else "the series"
    return f"{subject} {fits}, {'and' if is_best or is_worse == gap.matters else 'but'} moves {series} {moves}."


def does_the_model_matter(adjustment: Adjustment, reference: Adjustment, name: str) -> str:
    gap = Gap.between(adjustment, reference)
    return f"This adjustment differs from {name} by {gap.in_words}, {gap.against_the_band}."


def on_dates_of(series: Observations, other: Observations) -> Floats:
    """The other's values at this series' dates, with NaN where it has none."""
    values = other.to_series().set_axis(other.dates()).reindex(series.dates()).to_numpy()
    return values if other.unit == series.unit else np.full(len(series), np.nan)


def how_far_apart(name: str, other: Adjustment | Floats, adjustment: Adjustment) -> str:
    """Such as the official figures, from ours."""
    gap = Gap.between(other, adjustment)
    if np.isnan(gap.difference).all():
        return f"“{name}” has no value at any of these dates."
    inside = f"inside the band at {1 - gap.share_outside:.0%} of dates"
    verdict = "more than the band explains" if gap.matters else "no more than the band explains"
    return f"“{name}” differs by {gap.in_words}, {verdict}: it is {inside}."
