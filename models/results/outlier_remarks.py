"""The notes on a result's outliers: the changes of pattern among them, and those that are too new to judge."""

from collections.abc import Iterator

import numpy as np

from .. import notes
from ..effects.interventions import GREAT_SHIFT, SHAPES, Intervention, dates_of, locate, new_patterns, unseasonal_dates
from ..effects.swing import swing_ratio
from ..fitting.choices import Choices
from ..fitting.model import Fit
from ..fitting.sample import searched_dates
from ..notes import Change, Note
from ..wording import counted, listed, number
from .data_faults import faults_in

# This many outliers in the last year and a quarter are more than chance would put there.
_CROWD = 3
# After a great shift it takes half a year, and this many values, to see that the swing has changed too.
# It takes a whole year to see that it has not.
_FEWEST_AFTER_A_SHIFT = 3


def on_outliers(choices: Choices, fit: Fit) -> Iterator[Note]:
    model, series = fit.model, fit.model.series
    sizes = dict(zip(model.outliers, fit.estimate.coefficients[model.design.of_outliers].tolist(), strict=True))
    if model.has_many_outliers:
        yield notes.MANY_OUTLIERS(count=len(model.outliers))
    if choices.asked.left_open(["outliers"]) and not searched_dates(choices.asked, series):
        yield notes.NOTHING_SEARCHED()
    yield from _on_changes(fit, sizes)
    for each in model.outliers:
        if each.position == len(series) - 1:
            other = SHAPES["LS" if each.kind == "AO" else "AO"].name
            yield notes.OUTLIER_AT_END(outlier=each.name, date=series.spoken(each.position), other=other)
    if model.spec.refined is True and not (series.is_high_frequency or faults_in(series)):
        given = locate(choices.asked, series)
        yield from _on_the_newest(fit, {each: size for each, size in sizes.items() if each not in given})


def _on_changes(fit: Fit, sizes: dict[Intervention, float]) -> Iterator[Note]:
    series = fit.model.series
    patterns = new_patterns(fit.model.outliers, series.period) if fit.model.spec.refined is True else []
    for dates in patterns:
        yield notes.NEW_PATTERN(date=series.spoken(dates[0]), seasons=counted(len(dates), series.unit))
    if changes := [t for t in dates_of(sizes, "SO") if not any(t in dates for dates in patterns)]:
        worded = [f"{'up' if sizes[Intervention('SO', t)] > 0 else 'down'} from {series.spoken(t)}" for t in changes]
        yield notes.SEASONAL_CHANGE(unit=series.unit, changes=listed(worded))
    for position in dates_of(sizes, "SW"):
        ratio = swing_ratio(position, series)
        size = "different from" if np.isnan(ratio) else f"about {number(ratio, 1 + (ratio < 1))} times"
        yield notes.SWING_CHANGES(date=series.spoken(position), size=size)


def _on_the_newest(fit: Fit, sizes: dict[Intervention, float]) -> Iterator[Note]:
    series = fit.model.series
    n, period = len(series), series.period
    spikes, steps, swings = ({x.position: sizes[x] for x in sizes if x.kind == kind} for kind in ("AO", "LS", "SW"))
    twice = [t - period for t in range(n - period, n) if spikes.get(t, 0) * spikes.get(t - period, 0) > 0]
    recent = [t for t in unseasonal_dates(sizes) if t >= n - period - period // 4]
    newest = n - max(period // 2, _FEWEST_AFTER_A_SHIFT)
    shifts = [t for t in steps if t > (newest if t in swings else n - period)]
    great = [t for t in shifts if _is_great(fit, t, steps[t])]
    # A swing that changes by itself may as well be the beginning of a new pattern.
    great += [t for t in swings if t > n - 2 * period and (t not in steps or len(recent) > 1)]
    if great or len({t % period for t in recent}) >= _CROWD:
        yield notes.BREAK_TOO_NEW(date=series.spoken(min(great or [*recent, *twice])))
        return
    for first in twice:
        season = series.spoken_seasons[series.seasons()[first]]
        lasting = Change(f"{season} has changed for good", {"outliers": [("SO", series.label(first))]})
        yield notes.SEASON_TOO_NEW(lasting, season=season, side="high" if spikes[first] > 0 else "low")


def _is_great(fit: Fit, date: int, size: float) -> bool:
    after, before = np.abs(fit.scale.at(np.array([date, date])).original(fit.z[date] - np.array([0.0, size])))
    return bool(max(after, before) > GREAT_SHIFT * min(after, before))
