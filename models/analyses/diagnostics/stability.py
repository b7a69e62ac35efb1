"""How much the adjusted series changes when the data are cut short or moved along."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...families.units import POINTS, Unit
from ...fitting.choices import Choices
from ...fitting.spans import on_span
from ...limits import MIN_YEARS
from ...numerics.arrays import Floats, Ints
from ...presenting import Presented, Summary
from ...results.adjustment import Adjustment
from ...results.decomposition import Decomposition
from ...series.observations import Observations
from ...wording import amount

_REVISED_YEARS = 3
# Spread evenly from the first date of two years to the last, this many fall in different months.
_SAMPLED_REVISIONS = 8
# A fit of weeks or days is slow, and neighbouring dates are revised alike. So this many stand for all.
_REVISIONS_OF_DAYS = 13
_SPANS = 4
_LONGEST_SPAN_YEARS = 8
# The Census Bureau calls a date unstable if its spans differ by more than this.
UNSTABLE_PERCENT = 3.0


def _readjusted(adjustment: Adjustment, start: int, stop: int) -> Floats:
    """The same specification and λ, with the parameters estimated again."""
    model = on_span(adjustment.model, start, stop).changed(match_totals=False, moments="integration", published=None)
    if model.series.is_high_frequency:  # from today's estimates the climb is short
        return Decomposition(model.fit(adjustment.lam, adjustment.fit.estimate)).sa.mean
    return Adjustment.given(model, adjustment.lam).decomposition.sa.mean


def _percent(change: Floats, level: Floats) -> Floats:
    """Of the level at each date; of its typical size where the series is not always positive."""
    return 100 * change / (level if (level > 0).all() else np.abs(level).mean() or 1.0)


def _in_units(change: Floats, level: Floats, unit: Unit) -> Floats:
    return _percent(change, level) if unit.is_relative else unit.factor * change


def _shortest(adjustment: Adjustment) -> int:
    model = adjustment.model
    n, years = len(model.series), MIN_YEARS * model.series.period
    if model.series.is_high_frequency:  # cut to under three years, days would lose their yearly pattern
        return max(years if n >= years else model.series.timeline.shortest[0], n - model.spare_observations)
    return max(years + n - model.sample.count, n - model.spare_observations)


def _spread_out(series: Observations, dates: Ints, count: int) -> Ints:
    """Some of the dates, evenly apart. Days are not whole weeks apart, or all would have one weekday."""
    step, week = max(len(dates) // count, 1), len(np.unique(series.seasons()[dates]))
    while series.unit == "day" and step > 1 and np.gcd(step, week) > 1:
        step -= 1
    return dates[::-step][:count][::-1]


@dataclass(frozen=True, eq=False, repr=False)
class Revisions(Presented):
    """For the last three years, the estimate when each date was the newest (`first`), and today's (`latest`).

    Of weeks and days it has a sample of those dates.
    """

    adjustment: Adjustment
    levels: pd.DataFrame  # with the `revision` in percent; or for a rate or a balance, in the units of its changes
    changes: pd.DataFrame  # on the period before, in the units of `components.growth`, as is their `revision`

    @classmethod
    def of(cls, adjustment: Adjustment) -> "Revisions":
        series, changes = adjustment.series, adjustment.components.changes
        n = len(series)
        dates = np.arange(max(n - 1 - _REVISED_YEARS * series.period, _shortest(adjustment)), n - 1)
        if series.is_high_frequency:
            dates = _spread_out(series, dates[adjustment.model.sample.observed[dates]], _REVISIONS_OF_DAYS)
        if len(dates) < 2:
            raise InputError("The series is too short to show revisions: cutting it would leave too little to adjust.")
        *vintages, today = (_readjusted(adjustment, 0, t + 1) for t in [*dates.tolist(), n - 1])

        def table(of: Callable[[Floats], Floats]) -> pd.DataFrame:
            first, latest = np.array([of(vintage)[-1] for vintage in vintages]), of(today)[dates]
            return pd.DataFrame({"first": first, "latest": latest, "revision": latest - first}, series.periods()[dates])

        levels = table(lambda sa: sa)
        levels["revision"] = _in_units(levels["revision"].to_numpy(), today[dates], adjustment.model.family.unit)
        return cls(adjustment, levels, table(lambda sa: changes.over(1, sa)))

    @property
    def finding(self) -> str:
        levels, changes = self.levels["revision"].abs(), self.changes.dropna()
        unit = POINTS.suffix if self.adjustment.components.changes.unit.name else ""
        of_levels = self.adjustment.model.family.unit
        usual, most = (f"{x:.2f}%" if of_levels.is_relative else of_levels.size(x) for x in levels.agg(["mean", "max"]))
        turned = int((changes["first"] * changes["latest"] < 0).sum())
        series = self.adjustment.series
        which = f"In a sample of {len(levels)} {series.unit}s, first" if series.is_high_frequency else "First"
        return (
            f"{which} estimates were later revised by {usual} on average, and by {most} at "
            f"most. The change on the {series.unit} was revised by "
            f"{amount(changes['revision'].abs().mean(), 2)}{unit} on average, and its sign turned in {turned} of "
            f"{len(changes)}."
        )

    @property
    def _in_brief(self) -> str:
        return self.adjustment._in_brief

    def _summarise(self) -> Summary:
        tables = {"Levels": self.levels, "Changes": self.changes}
        return Summary(f"Revisions of {self.adjustment.series.name}", [self.finding], tables)


def typical_revision(adjustment: Adjustment) -> float | None:
    """The mean size of a few of those revisions. It is quick, since the parameters are held too."""
    n, model = len(adjustment.series), adjustment.model.changed(parameters=adjustment.parameters)
    period, held = adjustment.series.period, Adjustment(Choices.given(model, adjustment.lam), adjustment.lam)
    ends = n - 1 - _REVISED_YEARS * period, n - 2 - period
    dates = np.linspace(*ends, min(_SAMPLED_REVISIONS, 2 * period)).round().astype(int)
    if model.series.is_high_frequency:  # even a few weeks of days have revisions
        usable = np.flatnonzero(model.sample.observed[: n - min(period, n // 3)])
        dates = _spread_out(model.series, usable[usable >= max(ends[0], _shortest(adjustment))], _SAMPLED_REVISIONS)
    try:
        first = np.array([_readjusted(held, 0, t + 1)[-1] for t in dates[dates >= _shortest(adjustment)].tolist()])
    except InputError:  # the table shows that there is none
        return None
    latest = _readjusted(held, 0, n)[dates[len(dates) - len(first) :]]
    return float(np.abs(_in_units(latest - first, latest, model.family.unit)).mean()) if len(first) else None


@dataclass(frozen=True)
class SlidingSpans:
    spans: pd.DataFrame  # a column a span, NaN outside it
    spread: pd.Series  # the largest difference between spans in %, at the dates that two or more cover

    @property
    def unstable_share(self) -> float:
        """It grows with the noise, and so is no check."""
        return float((self.spread > UNSTABLE_PERCENT).mean())


def sliding_spans(adjustment: Adjustment) -> SlidingSpans:
    """Adjust up to four overlapping spans, each starting a year after the one before."""
    series = adjustment.series
    n, period = len(series), series.period
    shortest = max(_shortest(adjustment), 4 * period)
    count = min(_SPANS, (n - shortest) // period + 1)
    if count < 2:
        raise InputError("The series is too short for sliding spans, which need at least five years.")
    length = min(n - (count - 1) * period, max(_LONGEST_SPAN_YEARS * period, shortest))
    spans = pd.DataFrame(
        {
            f"{series.label(stop - length)} to {series.label(stop - 1)}": pd.Series(
                _readjusted(adjustment, stop - length, stop), index=series.periods()[stop - length : stop]
            )
            for stop in range(n - (count - 1) * period, n + 1, period)
        }
    )
    shared = spans[spans.count(axis=1) > 1]
    low, high = shared.min(axis=1).to_numpy(), shared.max(axis=1).to_numpy()
    return SlidingSpans(spans, pd.Series(_percent(high - low, low), index=shared.index))
