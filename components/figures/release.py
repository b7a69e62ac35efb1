"""Release day: the latest movement, what an update revised, and how first estimates have fared."""

import numpy as np
import pandas as pd

from ...models.analyses.diagnostics.stability import Revisions
from ...models.analyses.updating.update import Update
from ...models.results.latest import Latest
from . import theme
from .adjusted import change_axis
from .theme import ACCENT, BLUE, GREEN, GREY, INK, MUTED, Figure, band, bars, line, points, two_panels

_YEARS_SHOWN = 2


def latest_figure(latest: Latest) -> Figure:
    """The last years with their trend, over each change with its 95% band."""
    series, bands = latest.series, latest.changes.bands
    recent = slice(-_YEARS_SHOWN * series.period - 1, None)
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
    before, after, revision = update.previous, update.adjustment, update.revisions["revision"]
    series, x, now = after.series, theme.dates(after.series), after.decomposition.sa.mean
    shared = series.periods().get_indexer(revision.index)
    largest = shared[revision.abs().argmax()] if revision.any() else len(x)
    since = max(min(shared[-1] - _YEARS_SHOWN * series.period, largest - 2), 0)
    causes, on_dates = update.causes, [x[t] for t in shared]
    traces = [
        line(theme.dates(before.series), before.decomposition.sa.mean, "Saved", BLUE, dash="dash"),
        line(x, now, "Now", ACCENT),
        points([x[t] for t in update.new_dates], now[update.new_dates], "New", ACCENT, 8, showlegend=False),
    ]
    ends = [str(np.datetime64(x[t]) + side * 20 * series.months.step) for t, side in ((since, -1), (-1, 1))]
    limits = theme.padded_range(now[since:], update.revisions["previous"][shared >= since])
    dates = theme.date_axis(series, range=ends)
    if not revision.any():
        return theme.figure(traces, dates, {"range": limits}, showlegend=True)
    traces += [
        bars(on_dates, causes["data"], "By data", GREEN, yaxis="y2"),
        bars(on_dates, causes["readjustment"], "By re-adjusting", MUTED, yaxis="y2"),
    ]
    below = {"title": "Revision", "zeroline": True, "zerolinecolor": GREY}
    return two_panels(traces, dates, {"range": limits}, below, barmode="relative")


def history_figure(study: Revisions) -> Figure:
    """First estimates against today's: of the level, and of the change."""

    def pair(table: pd.DataFrame, axis: str) -> list[theme.Trace]:
        x = table.index.asfreq("M", "start").astype(str).tolist()
        named = (("first", "First estimate", BLUE), ("latest", "Latest", ACCENT))
        return [line(x, table[key], name, colour, yaxis=axis, showlegend=axis == "y") for key, name, colour in named]

    traces = [*pair(study.levels, "y"), *pair(study.changes, "y2")]
    below = change_axis(study.adjustment.components.changes)
    return two_panels(traces, theme.date_axis(study.adjustment.series), {}, below)
