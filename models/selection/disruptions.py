"""Find collapses: stretches of up to three years that lie far below what came before them and what came after.

If level shifts and transitory changes stood for a collapse, λ would be chosen to suit their shapes. So the whole
stretch is left out of the fit.
All of this is at λ = 0, so depths are shares of the level, or of a rate's odds. For a series with no log they are
shares of its mean size.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ..effects.interventions import dates_of
from ..engines import as_structural
from ..fitting.extraction import PARTS
from ..fitting.model import Fit, Model
from ..fitting.sample import locate_spans
from ..limits import MAX_SPANS, MIN_YEARS
from ..numerics.arrays import Floats, Mask
from ..significance.statistic import NORMAL_MEDIAN_SIZE
from ..spec import Spec
from ..statespace.smoother import Signal, Smoother

# A fall that lasts longer than this is the series' new level.
_LONGEST_YEARS = 3
# A collapse begins with a fall of about a fifth, which is also this many times the series' usual movement.
_ONSET_DEPTH, _ONSET_RATIO = 0.2, 4.0
# Each examination costs a fit, so of a noisy series' many falls only the deepest are examined.
_MOST_EXAMINED = 6
# A date is low if it lies this many standard errors, and at least 5%, below what the other years predict.
_LOW_RATIO, _LOW_DEPTH = 3.0, 0.05
# A recovery tails off, so the date after a low one counts as low if it falls short by this share of the limit.
_FRINGE = 0.5
# A lull of up to this many months, such as a summer between two lockdowns, does not end a collapse.
_LONGEST_LULL = 8
# Anything briefer or shallower is described well enough by spikes or a transitory change.
_FEWEST_LOW_MONTHS, _SMALLEST_LOSS_MONTHS = 3, 1.0
# Each pass looks at a shorter window, across which the other years predict more sharply.
_PASSES = 3


def find_disruptions(model: Model, asked: Spec) -> Model:
    """The model with every collapse as a disrupted span, but for those that meet a span that was given or refused."""
    series, given = model.series, model.sample.spans
    refused = locate_spans(asked.replace(disrupted=asked.dated("disrupted").refused), series)
    # The search sees no edit, so that one edit cannot move the other spans. A plain list of outliers is no edit.
    unedited = model.with_spans([])
    found = _collapses(unedited.with_outliers([]) if asked.left_open(["outliers"]) else unedited)
    apart = [span for span in found if not any(set(span) & set(other) for other in (*given, *refused))]
    model = model.with_spans([*given, *apart][:MAX_SPANS])
    if given:  # together they may leave too little
        model.sample.check()
    return model


def _collapses(model: Model) -> tuple[range, ...]:
    """The structural model judges, so all engines agree."""
    onsets = _sudden_falls(model).tolist()
    if not onsets:
        return ()
    return _with_collapses(as_structural(model), onsets).sample.spans


def _with_collapses(model: Model, onsets: list[int]) -> Model:
    resume = 0
    for onset in onsets:
        if onset < resume or len(model.sample.spans) == MAX_SPANS:
            continue
        span = _collapse_from(model, onset)
        # Outliers that the user listed are their own account of those dates.
        if span and not any(position in span for position in dates_of(model.outliers)):
            model = model.with_spans([*model.sample.spans, span])
        resume = max(span.stop, onset + model.series.period // 2)
    return model


def _sudden_falls(model: Model) -> np.ndarray:
    """The dates at which the change on a year before is far below that of the last half-year. It needs no fit."""
    period, sample = model.series.period, model.sample
    z = model.working(sample.permitted(0.0))
    # Across a gap, the change is on the last year that has a value.
    latest = pd.Series(z).groupby(model.series.seasons()).ffill().to_numpy() if sample.missing.any() else z
    yearly = z[period:] - latest[:-period]
    known = np.flatnonzero(np.isfinite(yearly))
    if len(known) <= period:
        return known[:0]
    recent = period // 2
    falls = yearly[known[recent:]] - np.median(sliding_window_view(yearly[known[:-1]], recent), axis=1)
    usual = np.median(np.abs(falls)) / NORMAL_MEDIAN_SIZE
    sudden = np.flatnonzero(falls < -max(_ONSET_DEPTH, _ONSET_RATIO * usual))
    # Dates within half a year of each other are one fall, and its first two years hold any collapse that it starts.
    together = [
        run[run < run[0] + 2 * period]
        for run in np.split(sudden, np.flatnonzero(np.diff(sudden) > recent) + 1)
        if len(run)
    ]
    deepest = sorted(together, key=lambda run: falls[run].min())[:_MOST_EXAMINED]
    return period + known[recent:][sorted(date for run in deepest for date in run)]


@dataclass(frozen=True)
class _View:
    """The dates of a window, against what the dates outside it predict."""

    gap: Floats  # from the prediction; minus infinity in a shutdown, and NaN where nothing is known
    sd: Floats

    @property
    def limit(self) -> Floats:
        return np.maximum(_LOW_RATIO * self.sd, _LOW_DEPTH)

    @property
    def low(self) -> Mask:
        return self.gap < -self.limit

    @property
    def on_the_fringe(self) -> Mask:
        return self.gap < -_FRINGE * self.limit


def _collapse_from(model: Model, onset: int) -> range:
    """The collapse that begins at or shortly before a date; empty if the fall was something else."""
    series, n, half_year = model.series, len(model.series), model.series.period // 2
    earliest = max(onset - half_year, *(span.stop for span in model.sample.spans), series.period)
    stop = min(onset + _LONGEST_YEARS * series.period, n)
    stop = n if n - stop < half_year else stop
    outside = model.with_spans([*model.sample.spans, range(earliest, stop)])
    if outside.sample.shortcoming_outside_spans or not outside.long_enough or outside.sample.years < MIN_YEARS:
        return range(0)
    fit = outside.fit(model.sample.permitted(0.0))
    is_shut = model.sample.closures.shutdown & (series.values != model.family.bounds[1])
    z = np.where(is_shut, -np.inf, fit.scale.working(model.sample.values))

    forward, _ = _views(fit, z, range(earliest, stop))
    first = onset
    while first > earliest and forward.low[first - 1]:
        first -= 1
    if stop == n:
        if n - onset < series.period or not _is_level(forward, range(n - half_year, n)):
            last = _last_low(forward.low, onset, n, series.months.step)
            if n - last <= half_year:  # still under way
                return range(first, n) if _is_uneven(forward, range(first, n), series.months.step) else range(0)
        stop = max(n - half_year, onset + 1)
    for _ in range(_PASSES):
        forward, backward = _views(fit, z, range(first, stop))
        # A lasting shift lies below what came before it, but not below what came after.
        low = backward.low & (forward.gap < -_LOW_DEPTH)
        last = _last_low(low, onset, stop, series.months.step)
        while last + 1 < stop and backward.on_the_fringe[last + 1]:
            last += 1
        span = range(first, last + 1)
        stop = min(stop, span.stop + half_year)
    depths = -np.maximum(forward.gap, backward.gap)[span][low[span]]
    return span if _is_deep(depths, series.months.step) else range(0)


def _views(fit: Fit, z: Floats, window: range) -> tuple[_View, _View]:
    """The window as the level before it predicts, and as the level after it does. Both use all years' seasons."""
    model, design, dates = fit.model, fit.model.design.matrix, np.arange(len(z))
    known = np.where(np.isfinite(z) & ((dates < window.start) | (dates >= window.stop)), z, np.nan)
    shifted, unshifted = (np.column_stack([design, dates >= date]) for date in (window.start, window.stop))
    signals = [Signal(PARTS["series"][0], regressors) for regressors in (unshifted, shifted)]
    smoother = Smoother(model.fitter.series_form(fit.estimate), fit.estimate.scale, known, shifted, signals)
    forward, backward = (_View(z - path.mean, np.sqrt(path.variance)) for path in smoother.signals())
    return forward, backward


def _last_low(low: Mask, onset: int, stop: int, months_a_period: int) -> int:
    last = onset
    for date in (onset + np.flatnonzero(low[onset:stop])).tolist():
        if (date - last - 1) * months_a_period > _LONGEST_LULL:
            break
        last = date
    return last


def _departures(view: _View, dates: range) -> Floats:
    """The distances from one common level that are too large to be chance."""
    gaps, limits = view.gap[dates], view.limit[dates]
    if not np.isfinite(gaps).any():
        return np.full(np.isinf(gaps).sum(), np.inf)
    distances = np.abs(gaps - np.median(gaps[np.isfinite(gaps)]))
    return distances[distances > limits]


def _is_level(view: _View, dates: range) -> bool:
    return not len(_departures(view, dates))


def _is_uneven(view: _View, dates: range, months_a_period: int) -> bool:
    """At the end of a series no recovery can be seen, so only an uneven depth tells a collapse from a shift."""
    return _is_deep(-view.gap[dates][view.low[dates]], months_a_period) and bool(
        _departures(view, dates).sum() * months_a_period >= _SMALLEST_LOSS_MONTHS
    )


def _is_deep(depths: Floats, months_a_period: int) -> bool:
    """The zeros of a shutdown count towards its length, but by themselves they need no span."""
    if len(depths) * months_a_period < _FEWEST_LOW_MONTHS or not np.isfinite(depths).any():
        return False
    # One deep date among shallow ones is a spike in a recession, and a recession belongs in the trend.
    deep_dates = np.count_nonzero(depths >= _ONSET_DEPTH)
    return bool(deep_dates > 1 and depths.sum() * months_a_period >= _SMALLEST_LOSS_MONTHS)
