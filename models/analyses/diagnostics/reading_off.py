"""What an analyst reads off the chart: the latest value, and whether λ makes any difference."""

from dataclasses import dataclass

import numpy as np

from ...notes import BREAK_TOO_NEW, SEASON_TOO_NEW
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...results.data_remarks import on_faults
from ...results.outlier_remarks import on_outliers
from ...series.observations import Observations
from ...wording import amount, number

# The band itself may be wrong one time in twenty, so a gap that leaves it no more often is not worth a worry.
_SHARE_OUTSIDE = 0.05


@dataclass(frozen=True)
class Gap:
    """One adjusted series less another, and that other's band less itself."""

    difference: Floats
    lower: Floats
    upper: Floats
    relative: bool  # in percent; or else, for a series that changes sign, in its own units

    @classmethod
    def between(cls, other: Adjustment | Floats, reference: Adjustment, plug_in: bool = False) -> "Gap":
        values = other.decomposition.sa.mean if isinstance(other, Adjustment) else other
        base = reference.decomposition.sa if plug_in else reference.sa
        relative = bool((base.mean >= 0).all())
        size = np.where(base.mean > 0, base.mean / 100, np.nan) if relative else 1.0
        difference, lower, upper = ((x - base.mean) / size for x in (values, base.lower, base.upper))
        return cls(difference, lower, upper, relative)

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
    def in_words(self) -> str:
        sizes, unit = np.abs(self.difference[np.isfinite(self.difference)]), "%" if self.relative else ""
        if not len(sizes):
            return "an unbounded amount"
        return f"{amount(sizes.mean(), 2)}{unit} on average and {amount(sizes.max(), 2)}{unit} at most"


def does_lambda_matter(adjustment: Adjustment, reference: Adjustment, name: str) -> str:
    """At the reference itself, it speaks of the nearer of the two usual choices: the log, or no transformation."""
    subject = "this λ"
    if adjustment.lam == reference.lam:
        usual = min((lam for lam in (0.0, 1.0) if lam != reference.lam), key=lambda lam: abs(lam - reference.lam))
        adjustment, subject = adjustment.at(usual), "no transformation" if usual else "the log"
    gap = Gap.between(adjustment, reference)
    matters = "here" if gap.matters else "little here"
    return f"λ matters {matters}: {subject} differs from {name} by {gap.in_words}, {gap.against_the_band}."


def does_the_model_matter(adjustment: Adjustment, reference: Adjustment, name: str) -> str:
    gap = Gap.between(adjustment, reference)
    return f"This adjustment differs from {name} by {gap.in_words}, {gap.against_the_band}."


def on_dates_of(series: Observations, other: Observations) -> Floats:
    """The other's values at this series' dates, with NaN where it has none."""
    values = other.to_series().set_axis(other.starts()).reindex(series.starts()).to_numpy()
    return values if other.period == series.period else np.full(len(series), np.nan)


def how_far_apart(name: str, other: Adjustment | Floats, adjustment: Adjustment) -> str:
    """Such as the official figures, from ours."""
    gap = Gap.between(other, adjustment)
    if np.isnan(gap.difference).all():
        return f"“{name}” has no value at any of these dates."
    inside = f"inside the band at {1 - gap.share_outside:.0%} of dates"
    verdict = "more than the band explains" if gap.matters else "no more than the band explains"
    return f"“{name}” differs by {gap.in_words}, {verdict}: it is {inside}."


def may_not_be_real(adjustment: Adjustment) -> bool:
    """Whether a change that the band calls real may come from faulty data, or from a new seasonal pattern."""
    remarks = on_outliers(adjustment.choices, adjustment.fit)
    return any(on_faults(adjustment.choices)) or any(note.kind in (BREAK_TOO_NEW, SEASON_TOO_NEW) for note in remarks)


def latest(adjustment: Adjustment) -> str:
    series, sa, components = adjustment.series, adjustment.sa, adjustment.components
    change, lower, upper = components.growth.iloc[-1]

    def signed(value: float) -> str:
        size = (
            f"{number(value, 1 if abs(upper - lower) > 1 else 2)}%"
            if components.growth_is_relative
            else amount(value, 3)
        )
        return f"+{size}" if value > 0 else size

    value = (
        f"{series.spoken(len(series) - 1)}: {amount(sa.mean[-1])} ({amount(sa.lower[-1])} to {amount(sa.upper[-1])})"
    )
    if np.isnan([change, lower, upper]).any():
        return f"{value}."
    verdict = "a real rise" if lower > 0 else "a real fall" if upper < 0 else "which cannot be told from zero"
    if (lower > 0 or upper < 0) and may_not_be_real(adjustment):
        verdict = "which may not be real: see the notes"
    return f"{value}, {signed(change)} on the {series.unit} ({signed(lower)} to {signed(upper)}), {verdict}."
