"""Other accounts of a series, for events that a search of one outlier at a time gets wrong.

When the seasonal swing triples, or a short series has one wild value, λ and the variances bend to suit it before
any outlier is sought, and then hide it. So each such event is looked for without them. If there is a sign of one,
every choice is made again with that event in the model from the start, and the better account stands.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..effects.interventions import GREAT_SHIFT, Intervention, dates_of, spikes_at, unseasonal_dates
from ..effects.swing import departures, pattern_beside, relative, usual_pattern
from ..engines import as_structural
from ..fitting.choices import Choices
from ..fitting.misfit import misfit
from ..fitting.model import Fit, Model
from ..fitting.outlier_tests import outlier_t_ratios, threshold_by_length
from ..fitting.sample import locate_spans, span_labels
from ..limits import MAX_OUTLIERS
from ..numerics.arrays import Floats
from ..spec import Spec
from .edits import OutlierEdits

# A break is told from a drift by setting this many years after a date against as many before it.
_YEARS_COMPARED = 3
# A swing must change by this factor, and by this t ratio, to be worth a trial. A drifting pattern follows less.
_SMALLEST_SWING_FACTOR, _SWING_RATIO = 1.4, 6.0
# A new pattern must differ from the old by this share of the level on average, and by this F ratio.
_SMALLEST_PATTERN_CHANGE, _PATTERN_RATIO = 0.05, 6.0
# Of a new pattern, the seasons that change by fewer standard errors than this stay as they were.
_CHANGED_SEASON = 2.0
# With more spare observations than this, no one value can hide from the usual search.
_SHORT = 48
# An event that was picked from many to suit the data must have this much less misfit. A change of swing at a level
# shift picks no date, and a new pattern has shown itself in three seasons twice over, so those need only be better.
_CLEARLY_BETTER = 4.0


def with_best_account(choices: Choices, choose: Callable[[Spec], Choices]) -> Choices:
    """`choose` makes every automatic choice for a specification."""

    def chosen_with(events: list[Intervention]) -> Choices | None:
        asked = _asking_for(events, choices)
        return replace(choose(asked), asked=choices.asked) if asked else None

    rivals = [(rival, margin) for events, margin in _suspected(choices) if (rival := chosen_with(events))]
    if not rivals:
        return choices
    best, _ = min((choices, 0.0), *rivals, key=lambda each: misfit(each[0].fit) + each[1])
    if best is choices:
        return choices
    if (date := _patched_up_from(best.model)) is None:
        return best
    # No account suits the newest values. If they have bent λ, they lose their say, and earlier years are safe.
    is_bent = not best.model.sample.held and best.profile.rejects(choices.lam)
    return (is_bent and chosen_with(spikes_at(range(date, len(best.model.series))))) or choices


def _patched_up_from(model: Model) -> int | None:
    """A recent change of swing that needs outliers to go with it is some other event."""
    period, n = model.series.period, len(model.series)
    changes = [t for t in dates_of(model.outliers, "SW") if t > n - 2 * period]
    others = unseasonal_dates(model.outliers)
    return next((date for date in changes if sum(t >= date for t in others) > 1), None)


def _suspected(choices: Choices) -> Iterator[tuple[list[Intervention], float]]:
    """The events of each other account, and the margin by which it must be better."""
    model, fit = choices.model, choices.fit
    x, period = relative(model.series), model.series.period
    if model.informative < _SHORT:
        yield _wild_value(model, choices.asked), _CLEARLY_BETTER
    if not model.design.of("SW").any():
        if shifts := _great_shifts(fit):
            yield [Intervention("LS", shifts[-1]), Intervention("SW", shifts[-1])], 0.0
        if (near := _swing_changes_near(x, period)) is not None:
            yield _change_of_swing(model, choices.asked, near), _CLEARLY_BETTER
    if (near := _pattern_changes_near(x, period)) is not None:
        yield _new_pattern(model, choices.asked, near), 0.0


def _asking_for(events: list[Intervention], choices: Choices) -> Spec | None:
    """None if these events were given, if one was refused, or if the series cannot bear them."""
    model, series = choices.model, choices.model.series
    edits, dates = OutlierEdits.of(choices.asked, series), dates_of(events)
    if set(events) <= edits.given or set(dates) & set(edits.refused):
        return None
    if not all(map(edits.allows, set(events) - edits.given)):
        return None
    with_events = model.changed(calendar=()).with_outliers({*edits.given, *events})
    if not with_events.long_enough or len(with_events.outliers) > MAX_OUTLIERS:
        return None
    return choices.asked.with_change(
        {"outliers": [each.listed(series) for each in events]} | _refusing_spans(choices.asked, model, min(dates))
    )


def _refusing_spans(asked: Spec, model: Model, date: int) -> dict[str, object]:
    """The low season of a wider swing looks like a collapse, so the spans that were found near a date must go."""
    near = span_labels(_spans_near(asked, model, date), model.series)
    return {"disrupted": [("not", *span) for span in near]} if near else {}


def _spans_near(asked: Spec, model: Model, date: int) -> list[range]:
    given = {t for span in locate_spans(asked, model.series) for t in span}
    found = [span for span in model.sample.spans if not given.intersection(span)]
    return [span for span in found if span.start <= date + model.series.period and span.stop > date]


def _bare(model: Model, asked: Spec, date: int) -> Model:
    """The structural model, without the outliers and spans that may stand for an event at a date."""
    period, given = model.series.period, OutlierEdits.of(asked, model.series).given
    judge = as_structural(model)
    far = [each for each in model.outliers if each.kind != "SO" and each.position < date - period]
    return judge.with_spans(set(model.sample.spans) - set(_spans_near(asked, model, date))).with_outliers(
        {*far, *given}
    )


def _in_logs(model: Model) -> Fit:
    return model.fit(model.sample.permitted(0.0))


def _wild_value(model: Model, asked: Spec) -> list[Intervention]:
    """Judged by the variance that is left without it. It must be wild both in logs and in levels."""
    bare = _bare(model, asked, 0).changed(calendar=()).with_spans(model.sample.spans)
    if bare.spare_observations < 1:
        return []
    fits = (bare.fit(lam) for lam in {bare.sample.permitted(0.0), 1.0})
    ratios = np.min([np.abs(fit.screening().added_t_ratios(np.eye(len(model.series)))) for fit in fits], axis=0)
    return spikes_at([int(ratios.argmax())]) if ratios.max() > threshold_by_length(bare) else []


def _great_shifts(fit: Fit) -> list[int]:
    """The dates of the level shifts that multiply or divide a series, the clearest last."""
    x, ratios = relative(fit.model.series), outlier_t_ratios(fit)
    period, n = fit.model.series.period, len(x)
    shifts = [t for t in dates_of(sorted(ratios, key=ratios.__getitem__), "LS") if period < t < n - 2]
    return [t for t in shifts if abs(x[t] - x[t - 1] - x[t - period] + x[t - period - 1]) > np.log(GREAT_SHIFT)]


def _either_side(x: Floats, period: int) -> tuple[Floats, Floats]:
    """For each date: the years before it and the years from it on, each by year and season. NaN beyond the series."""
    reach = _YEARS_COMPARED * period
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(x, reach, constant_values=np.nan), 2 * reach)[: len(x)]
    sides = windows.reshape(len(x), 2, _YEARS_COMPARED, period)
    return sides[:, 0], sides[:, 1]


def _swing_changes_near(x: Floats, period: int) -> int | None:
    """On each side of each date, the departures from the yearly average are regressed on the usual pattern."""
    swings = departures(x, period)
    pattern = np.where(np.isfinite(swings), np.resize(usual_pattern(x, period), len(x)), np.nan)
    sizes, weights, left, counts = [], [], 0.0, []
    for y, p in zip(_either_side(swings, period), _either_side(pattern, period), strict=True):
        pp, py, yy = (np.nansum(product, axis=(1, 2)) for product in (p * p, p * y, y * y))
        weights.append(np.maximum(pp, 1e-300))
        sizes.append(py / weights[-1])
        left = left + yy - py * sizes[-1]
        counts.append(np.isfinite(y).sum(axis=(1, 2)))
    variance = np.maximum(left, 1e-300) / np.maximum(counts[0] + counts[1] - 2, 1)
    ratios = np.abs(sizes[1] - sizes[0]) / np.sqrt(variance * (1 / weights[0] + 1 / weights[1]))
    is_large = np.max(sizes, axis=0) > _SMALLEST_SWING_FACTOR * np.min(sizes, axis=0)
    ratios *= is_large & (counts[0] >= 2 * period) & (counts[1] >= period)
    return int(ratios.argmax()) if ratios.max() > _SWING_RATIO else None


def _change_of_swing(model: Model, asked: Spec, near: int) -> list[Intervention]:
    """The date is fixed by a fit that has the change nearly right, and so has not bent to suit it."""
    series, bare = model.series, _bare(model, asked, near)
    with_change = bare.with_outliers([*bare.outliers, Intervention("SW", near)])
    if not with_change.long_enough:
        return []
    dates = np.arange(max(near - series.period, series.period), min(near + series.period, len(series) - 2))
    pattern = np.resize(pattern_beside(near, series), len(series))
    columns = pattern[:, None] * (np.arange(len(series))[:, None] >= dates)
    ratios = replace(_in_logs(with_change), model=bare).screening().added_t_ratios(columns)
    return [Intervention("SW", int(dates[np.abs(ratios).argmax()]))]


def _pattern_changes_near(x: Floats, period: int) -> int | None:
    """An F test that each season's usual change on the period before is the same on both sides of a date."""
    means, counts, left = [], [], 0.0
    for side in _either_side(np.diff(x, prepend=np.nan), period):
        counts.append(np.isfinite(side).sum(axis=1))
        means.append(np.nansum(side, axis=1) / np.maximum(counts[-1], 1))
        left = left + np.nansum((side - means[-1][:, None]) ** 2, axis=(1, 2))
    weights = counts[0] * counts[1] / np.maximum(counts[0] + counts[1], 1)
    repeats = [np.maximum(each - 1, 0).sum(axis=1) for each in counts]
    squares = (means[1] - means[0]) ** 2
    ratios = (weights * squares).mean(axis=1) / (np.maximum(left, 1e-300) / np.maximum(repeats[0] + repeats[1], 1))
    ratios *= (squares.mean(axis=1) > _SMALLEST_PATTERN_CHANGE**2) & (repeats[0] >= period)
    # Only a pattern that has begun to repeat can be told from a troubled year.
    date = int(ratios.argmax())
    return date if ratios[date] > _PATTERN_RATIO and repeats[1][date] >= period / 4 else None


def _new_pattern(model: Model, asked: Spec, near: int) -> list[Intervention]:
    """A seasonal change for each season that moves, in the year from the date that fits best."""
    bare, period = _bare(model, asked, near), model.series.period
    years = [[Intervention("SO", near + lag + k) for k in range(period)] for lag in (-1, 0, 1)]
    models = [bare.with_outliers([*bare.outliers, *year]) for year in years if year[-1].position < len(model.series)]
    if not all(each.long_enough for each in models):
        return []
    ratios = outlier_t_ratios(min(map(_in_logs, models), key=misfit))
    changes = {each: ratio for each, ratio in ratios.items() if each.kind == "SO" and ratio > _CHANGED_SEASON}
    clear = [each.position for each, ratio in changes.items() if ratio > threshold_by_length(bare)]
    # The usual search deals with a change in one or two seasons.
    if sum(t + period < len(model.series) for t in clear) <= 2:
        return []
    # The pattern's share of the level enters with its first change, so that must not be one that came by chance.
    return [each for each in changes if each.position >= min(clear)]
