"""How much the adjusted series changes when the data are cut short or moved along."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...fitting.choices import Choices
from ...fitting.spans import on_span
from ...limits import MIN_YEARS
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment

_REVISED_YEARS = 3
# Spread evenly from the first date of two years to the last, this many fall in different months.
_SAMPLED_REVISIONS = 8
_SPANS = 4
_LONGEST_SPAN_YEARS = 8
# The Census Bureau calls a date unstable if its spans differ by more than this.
UNSTABLE_PERCENT = 3.0


def _readjusted(adjustment: Adjustment, start: int, stop: int) -> Floats:
    """The same specification and λ, with the parameters estimated again."""
    model = on_span(adjustment.model, start, stop).changed(match_totals=False, moments="integration")
    return Adjustment.given(model, adjustment.lam).decomposition.sa.mean


def _percent(change: Floats, level: Floats) -> Floats:
    """Of the level at each date; of its typical size where the series is not always positive."""
    return 100 * change / (level if (level > 0).all() else np.abs(level).mean() or 1.0)


def _shortest(adjustment: Adjustment) -> int:
    model = adjustment.model
    n = len(model.series)
    return max(MIN_YEARS * model.series.period + n - model.sample.count, n - model.spare_observations)


def revision_history(adjustment: Adjustment) -> pd.DataFrame:
    """For the last three years: the estimate when each date was the newest, today's, and the revision in %."""
    series = adjustment.series
    n = len(series)
    dates = np.arange(max(n - 1 - _REVISED_YEARS * series.period, _shortest(adjustment)), n - 1)
    if len(dates) < 2:
        raise InputError("The series is too short to show revisions: cutting it would leave too little to adjust.")
    first = np.array([_readjusted(adjustment, 0, t + 1)[-1] for t in dates.tolist()])
    latest = _readjusted(adjustment, 0, n)[dates]
    columns = {"first": first, "latest": latest, "revision": _percent(latest - first, latest)}
    return pd.DataFrame(columns, index=series.periods()[dates])


def typical_revision(adjustment: Adjustment) -> float | None:
    """The mean size in % of a few of those revisions. It is quick, since the parameters are held too."""
    n, model = len(adjustment.series), adjustment.model.changed(parameters=adjustment.parameters)
    period, held = adjustment.series.period, Adjustment(Choices.given(model, adjustment.lam), adjustment.lam)
    ends = n - 1 - _REVISED_YEARS * period, n - 2 - period
    dates = np.linspace(*ends, _SAMPLED_REVISIONS).round().astype(int)
    try:
        first = np.array([_readjusted(held, 0, t + 1)[-1] for t in dates[dates >= _shortest(adjustment)].tolist()])
    except InputError:  # the table shows that there is none
        return None
    latest = _readjusted(held, 0, n)[dates[len(dates) - len(first) :]]
    return float(np.abs(_percent(latest - first, latest)).mean()) if len(first) else None


@dataclass(frozen=True)
class SlidingSpans:
    spans: pd.DataFrame  # a column a span, NaN outside it
    spread: pd.Series  # the largest difference between spans in %, at the dates that two or more cover

    @property
    def unstable_share(self) -> float:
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
