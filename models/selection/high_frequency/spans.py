"""Find collapses and surges in weeks or days: sudden, deep, and over within three years.

It goes by whole weeks of a first adjusted series, at λ = 0. So depths are shares of the level, or of a rate's odds.
For a series with no log they are shares of its mean size.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...effects.interventions import dates_of
from ...engines import engine_of
from ...fitting.model import Fit
from ...fitting.sample import locate_spans
from ...lazy import lazy
from ...limits import MAX_SPANS, MIN_YEARS
from ...numerics.arrays import Floats
from ...series.observations import Observations
from ...significance.statistic import NORMAL_MEDIAN_SIZE
from ...spec import Spec
from .refitting import refitted

_TURNS = 3
_YEAR = 52
_LONGEST = 3 * _YEAR
# A week is set against the median of so many weeks before it.
_WEEKS_BEFORE = 8
# A disruption begins with a move of about a fifth, which is also this many times the series' usual one.
_DEPTH, _ONSET_RATIO = 0.2, 5.0
# Anything briefer is described well enough by spikes or a transitory change.
_FEWEST_DEEP_WEEKS = 3
# It is over once the series has been back for this many weeks: within so many usual moves, or a share of its depth.
_WEEKS_BACK, _BACK_RATIO, _BACK_SHARE = 4, 2.0, 0.1
# A series that wanders may come back from a lasting shift by chance, so the depth must be this many times that.
_BEYOND_WANDERING = 3.0
# After a clean step the weeks of a year lie within about this many usual moves of each other.
_UNEVEN_RATIO = 4.0
# Whoever watches weeks or days needs a trend and forecasts from where the series is. So a disruption that has not
# ended is set aside for no longer than this.
_WEEKS_TO_SETTLE = 13


def with_disruptions(fit: Fit, asked: Spec) -> Fit:
    """But for those that meet a span that was given or refused, or an outlier in a plain list.

    A great disruption bends the yearly pattern of the fit that holds it, and so seems to echo in other years. So the
    first search goes by medians, and the later ones by a fit without what was found.
    """
    bare = fit.model
    taken = {t for span in (*bare.sample.spans, *_refused(asked, fit)) for t in span}
    taken |= set() if asked.left_open(["outliers"]) else set(dates_of(bare.outliers))
    for turn in range(_TURNS):
        z = fit.scale.working(bare.sample.values)
        depths, model = _found(z - (_removed(fit) if turn else _median_pattern(z, bare.series)), bare.series), bare
        for span in sorted(depths, key=lambda span: -depths[span])[: MAX_SPANS - len(bare.sample.spans)]:
            wider = model.with_spans([*model.sample.spans, span])
            leaves_enough = not wider.sample.shortcoming_outside_spans and wider.long_enough
            model = wider if taken.isdisjoint(span) and leaves_enough else model
        if model.sample.spans != fit.model.sample.spans:
            fit = refitted(fit, model)
        elif turn:
            break
    return fit


def _removed(fit: Fit) -> Floats:
    return engine_of(fit.model.spec).decompose(fit).smoothed(("removed",))["removed"].mean


def _median_pattern(z: Floats, series: Observations) -> Floats:
    """Each weekday's median departure from its week, and each week's of the year from the two years around it."""
    x, week = pd.Series(z), series.period // _YEAR
    by_weekday = (x - x.rolling(week, 1, center=True).median()).groupby(x.index % week).transform("median").fillna(0.0)
    if len(series) < MIN_YEARS * series.period:
        return by_weekday.to_numpy()
    departures = x - by_weekday - (x - by_weekday).rolling(2 * series.period + 1, 1, center=True).median()
    weeks = np.minimum((pd.DatetimeIndex(series.timeline.middles(len(z))).day_of_year - 1) // 7, _YEAR - 1)
    return (by_weekday + departures.groupby(weeks).transform("median").fillna(0.0)).to_numpy()


def _found(adjusted: Floats, series: Observations) -> dict[range, float]:
    """Each span, with its depth."""
    week = series.period // _YEAR
    medians = pd.Series(adjusted).groupby(np.arange(len(adjusted)) // week).median()
    growth = np.nan_to_num(medians.diff(_WEEKS_BEFORE).dropna().median() / _WEEKS_BEFORE)
    weeks = _Weeks((medians - growth * medians.index).to_numpy())
    return {_in_days(span, week, adjusted): weeks.depth(span) for span in weeks.disruptions()}


def _refused(asked: Spec, fit: Fit) -> tuple[range, ...]:
    return locate_spans(asked.replace(disrupted=asked.dated("disrupted").refused), fit.model.series)


def _in_days(weeks: range, week: int, adjusted: Floats) -> range:
    """A week's median hides a disruption that began in its last days, so the days before are looked at one by one."""
    first = weeks.start * week
    before = adjusted[max(first - _WEEKS_BEFORE * week, 0) : first]
    while first > (weeks.start - 1) * week + 1 and abs(adjusted[first - 1] - np.nanmedian(before)) > _DEPTH / 2:
        first -= 1
    return range(first, min(weeks.stop * week, len(adjusted)))


def _spread(x: Floats) -> float:
    known = x[np.isfinite(x)]
    return float(np.median(np.abs(known - np.median(known))) / NORMAL_MEDIAN_SIZE) if len(known) else np.inf


@dataclass(frozen=True, eq=False)
class _Weeks:
    x: Floats  # without their usual growth, and NaN where a week has no value

    def disruptions(self) -> list[range]:
        spans: list[range] = []
        resume = 0
        for onset in np.flatnonzero(np.abs(self._moves) > max(_DEPTH, _ONSET_RATIO * self._usual)).tolist():
            if onset >= resume and (span := self._from(onset, spans[-1].stop + 1 if spans else 1)):
                spans.append(span)
                resume = span.stop + _WEEKS_BEFORE // 2 + 1  # until then the weeks before are mostly its own
        return spans

    def depth(self, span: range) -> float:
        return float(np.nanmax(np.abs(self.x[span] - np.nanmedian(self.x[: span.start][-_WEEKS_BEFORE:]))))

    @lazy
    def _before(self) -> Floats:
        return pd.Series(self.x).rolling(_WEEKS_BEFORE, _WEEKS_BEFORE // 2).median().shift().to_numpy()

    @lazy
    def _moves(self) -> Floats:
        return self.x - self._before

    @lazy
    def _usual(self) -> float:
        return _spread(self._moves)

    def _from(self, onset: int, earliest: int) -> range:
        """Empty if the move was something else."""
        gaps = np.sign(self._moves[onset]) * (self.x - self._before[onset])
        first, near = onset, max(_BACK_RATIO * self._usual, _DEPTH / 4)
        while first > max(earliest, onset - _WEEKS_BEFORE) and gaps[first - 1] > near:
            first -= 1
        later = gaps[onset : onset + _LONGEST + _WEEKS_BACK]
        is_back = later < np.maximum(near, _BACK_SHARE * np.fmax.accumulate(later))
        ends = np.flatnonzero(np.convolve(is_back, np.ones(_WEEKS_BACK))[_WEEKS_BACK - 1 :] >= _needed(len(later)))
        if len(ends):
            span = range(first, onset + int(ends[0]))
            if np.count_nonzero(gaps[span] > _DEPTH) < _FEWEST_DEEP_WEEKS:
                return range(0)
            if np.nanmax(gaps[span]) > _BEYOND_WANDERING * self._wandering(span):
                return span
            return range(0)
        # With no way back it is soon the new level. Until then it is a disruption, unless it is a clean step.
        settling = gaps[onset + 1 : onset + _YEAR]
        settling = settling[np.isfinite(settling)]
        if np.count_nonzero(settling > _DEPTH) < _FEWEST_DEEP_WEEKS:
            return range(0)
        is_uneven = np.ptp(settling) > _DEPTH + _UNEVEN_RATIO * max(
            self._usual, self._wandering(range(onset, onset + _YEAR))
        )
        return range(first, min(onset + _WEEKS_TO_SETTLE, len(gaps))) if is_uneven else range(0)

    def _wandering(self, span: range) -> float:
        """The usual move of the other weeks over as long a time."""
        others = np.where(np.isin(np.arange(len(self.x)), span), np.nan, self.x)
        lag = min(len(span), (len(self.x) - len(span)) // 4 + 1)
        return _spread(others[lag:] - others[:-lag])


def _needed(length: int) -> Floats:
    """From each week on. At the end of the series fewer weeks are left to be back in."""
    return np.minimum(_WEEKS_BACK, length - np.arange(length))
