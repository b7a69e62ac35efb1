"""Release day: the latest movement, what an update revised, and how first estimates have fared."""

import numpy as np
import pandas as pd

from ...models.analyses.diagnostics.stability import Revisions
from ...models.analyses.updating.update import Update
from ...models.results.latest import Latest
from ...models.series.days import ByDay
from ...models.series.observations import Observations
from . import theme
from .adjusted import change_axis
from .components import dates_of
from .theme import ACCENT, BLUE, GREEN, GREY, INK, MUTED, Figure, band, bars, line, points, two_panels

_YEARS_SHOWN = 2
_WEEKS_SHOWN = {"week": 52, "day": 8}
# More bars or dots than this would be too thin to see, or run into each other.
_MOST_BARS, _MOST_DOTS = 400, 60


def _recent(series: Observations) -> int:
    """How many periods are shown, if there are so many."""
    timeline = series.timeline
    return _WEEKS_SHOWN[series.unit] * timeline.week if isinstance(timeline, ByDay) else _YEARS_SHOWN * series.period


def latest_figure(latest: Latest) -> Figure:
    """The last years, or weeks, with their trend, over each change with its 95% band."""
    series, bands = latest.series, latest.changes.bands
    recent = slice(-_recent(series) - 1, None)
    x = theme.dates(series)[recent]
    sa, low, high, trend = (each[recent] for each in (bands.sa.mean, bands.sa.lower, bands.sa.upper, bands.trend.mean))
    change, lower, upper = (each[recent] for each in latest.changes.with_band)
    reach = {"array": theme.numbers(upper - change), "arrayminus": theme.numbers(change - lower)}
    colours = [GREY] * (len(x) - 1) + [ACCENT]
    traces = [
        *band(x, low, high, ACCENT),
        line(x, sa, "Adjusted", ACCENT, 2, mode="lines+markers", marker={"size": 5}),
        line(x, trend, "Trend", INK, 1.2, "dot"),
        bars(x, change, "Change, with its band", GREY, yaxis="y2", marker={"color": colours})
        | {"error_y": reach | {"color": MUTED, "thickness": 1, "width": 0}},
    ]
    limits = theme.padded_range(low, high, trend)
    return two_panels(traces, theme.date_axis(series), {"range": limits}, change_axis(latest.changes))


def revision_figure(update: Update) -> Figure:
    """An earlier analysis beside its update, over the causes of each revision. It opens on the dates that matter."""
    after, revision = update.adjustment, update.revisions["revision"]
    series, x, now = after.series, np.array(theme.dates(after.series)), after.decomposition.sa.mean
    shared = series.periods().get_indexer(revision.index)
    largest = shared[revision.abs().argmax()] if revision.any() else len(x)
    lately = max(shared[-1] - _recent(series), 0)
    since = max(min(lately, largest - 2), 0)
    near = np.arange(len(x))[max(lately, len(x) - _MOST_BARS) :]
    causes = update.causes.set_axis(shared).reindex(range(len(x)))
    drawn = theme.thinned(now, *causes.to_numpy().T, keep=[*near, min(largest, len(x) - 1)])
    saved, new = np.intersect1d(drawn, shared), drawn[drawn >= update.new_dates.start]
    traces = [
        line(x[saved].tolist(), update.revisions["previous"].set_axis(shared)[saved], "Saved", BLUE, dash="dash"),
        line(x[drawn].tolist(), now[drawn], "Now", ACCENT),
        points(x[new].tolist(), now[new], "New", ACCENT, 8 if len(new) <= _MOST_DOTS else 3, showlegend=False),
    ]
    margin = np.diff(series.dates(2))[0]
    ends = [str(np.datetime64(x[t]) + side * margin) for t, side in ((since, -1), (-1, 1))]
    limits = theme.padded_range(now[since:], update.revisions["previous"][shared >= since])
    dates = theme.date_axis(series, range=ends)
    if not revision.any():
        return theme.figure(traces, dates, {"range": limits}, showlegend=True)
    draw = line if len(x) - since > _MOST_BARS else bars
    for cause, name, colour in (("data", "By data", GREEN), ("readjustment", "By re-adjusting", MUTED)):
        traces.append(draw(x[saved].tolist(), causes[cause].iloc[saved], name, colour, yaxis="y2"))
    below = {"title": "Revision", "zeroline": True, "zerolinecolor": GREY}
    return two_panels(traces, dates, {"range": limits}, below, barmode="relative")


def history_figure(study: Revisions) -> Figure:
    """First estimates against today's: of the level, and of the change."""

    def pair(table: pd.DataFrame, axis: str) -> list[theme.Trace]:
        x = dates_of(study.adjustment.series, table.index)
        named = (("first", "First estimate", BLUE), ("latest", "Latest", ACCENT))
        return [line(x, table[key], name, colour, yaxis=axis, showlegend=axis == "y") for key, name, colour in named]

    traces = [*pair(study.levels, "y"), *pair(study.changes, "y2")]
    below = change_axis(study.adjustment.components.changes)
    return two_panels(traces, theme.date_axis(study.adjustment.series), {}, below)
