"""The components of an adjustment over time."""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...models.fitting.sample import Sample
from ...models.numerics.arrays import Ints
from ...models.results.adjustment import Adjustment
from ...models.series.observations import Observations
from . import theme
from .theme import ACCENT, BLUE, GREY, INK, Figure, band, figure, horizontal, line

# Bars are too thin to see beyond this many.
_MOST_BARS = 600


def dates_of(series: Observations, periods: pd.PeriodIndex) -> list[str]:
    """Where some of a series' periods are drawn."""
    if not series.is_high_frequency:
        return periods.asfreq("M", "start").astype(str).tolist()
    return series.dates()[series.periods().get_indexer(periods)].astype(str).tolist()


def _drawn(series: Observations, *curves: ArrayLike) -> Ints:
    """Many weeks or days are thinned, but their last year stays whole for those who zoom in on it."""
    n = np.size(curves[0])
    return (
        theme.thinned(*curves, keep=range(max(n - series.period, 0), n)) if series.is_high_frequency else np.arange(n)
    )


def _width(series: Observations, is_jagged: bool = True) -> float:
    return 0.9 if series.is_high_frequency and is_jagged else 1.6


def component_figure(
    sample: Sample,
    table: pd.DataFrame,
    name: str,
    since: int = 0,
    behind: pd.Series | None = None,
    units: str | None = None,
) -> Figure:
    """One column of a table with its band. Rows beyond the series are forecasts, and are marked off."""
    series = sample.series
    dates, rows = theme.dates(series, len(table)), table.iloc[since:]
    kept = since + _drawn(series, rows[name], *([] if behind is None else [behind.iloc[since:]]))
    x, rows = [dates[t] for t in kept], table.iloc[kept]
    middle, lower, upper = (rows[name + suffix] for suffix in ("", "_lower", "_upper"))
    traces = [
        *band(x, lower, upper, ACCENT),
        line(x, middle, name.capitalize(), ACCENT, _width(series, name != "trend")),
    ]
    shown = [middle, lower, upper.where(upper < middle.max() + 4 * (middle.max() - lower.min()))]
    if behind is not None:
        traces.insert(0, line(x, behind.iloc[kept], "Observed", GREY, min(_width(series), 1.1)))
        shown.append(behind.iloc[kept])
    if series.is_high_frequency and not sample.disrupted[kept].all():  # a surge would flatten all the rest
        shown = [each.iloc[~sample.disrupted[kept]] for each in shown]
    shapes = [theme.vertical(dates[len(series) - 1])] if len(table) > len(series) else []
    shapes += [horizontal(0, GREY, "solid")] if lower.min() <= 0 <= upper.max() else []
    shapes += theme.span_shades(series, [range(max(s.start, since), s.stop) for s in sample.spans if s.stop > since])
    y = {"range": theme.padded_range(*shown), "title": units}
    return figure(traces, theme.date_axis(series), y, shapes=shapes, uirevision=series.name)


def seasonal_pattern_figure(series: Observations, seasonal: pd.Series) -> Figure:
    """Each season's effect over the years, side by side."""
    seasons, places = series.seasons(), _by_season(series)
    traces, means = [], []
    for season, name in enumerate(series.season_names):
        own = np.flatnonzero(seasons == season)
        hover: dict[str, Any] = {
            "text": [series.spoken(t) for t in own.tolist()],
            "hovertemplate": "%{text}: %{y:,.4~g}<extra></extra>",
        }
        traces.append(line(places[own], seasonal.iloc[own], name, ACCENT, **hover))
        mean = float(seasonal.iloc[own].replace([np.inf, -np.inf], np.nan).mean())
        means.append(horizontal(mean, INK, "solid") | {"xref": "x", "x0": season - 0.4, "x1": season + 0.4})
    return figure(traces, _season_axis(series), shapes=[*means, horizontal(0)])


def si_figure(series: Observations, ratios: pd.DataFrame) -> Figure:
    places, seasons = _by_season(series), series.seasons()
    hover: dict[str, Any] = {
        "text": [series.spoken(t) for t in range(len(series))],
        "hovertemplate": "%{text}: %{y:,.4~g}<extra></extra>",
    }
    traces = [
        theme.points(places, ratios["si"], "SI ratio", GREY, 4, **hover),
        theme.points(places, ratios["replacement"], "Replacement of an extreme", BLUE, 6, "x", **hover),
    ]
    for season in range(series.period):
        own = seasons == season
        traces.append(line(places[own], ratios["seasonal"][own], "Seasonal", ACCENT, showlegend=season == 0))
    return figure(traces, _season_axis(series), showlegend=True)


def _by_season(series: Observations) -> np.ndarray:
    """Each date's place on an axis of seasons, within which the years run from left to right."""
    years = (series.months.first_season + np.arange(len(series))) // series.period
    return series.seasons() - 0.4 + 0.8 * years / max(years[-1], 1)


def _season_axis(series: Observations) -> dict[str, Any]:
    names = [name[:3] if series.period == 12 else name for name in series.season_names]
    return {"tickvals": list(range(series.period)), "ticktext": names, "showgrid": False}


def lines_figure(
    series: Observations,
    curves: dict[str, pd.Series],
    colours: tuple[str, ...] = (BLUE, ACCENT),
    title: str | None = None,
) -> Figure:
    """Curves with a legend; each is indexed by periods of the series."""
    kept = _drawn(series, *curves.values()) if series.is_high_frequency else slice(None)
    thinned = {name: values.iloc[kept] for name, values in curves.items()}
    traces = [
        line(dates_of(series, values.index), values, theme.text(name, 30), colours[k % len(colours)], _width(series))
        for k, (name, values) in enumerate(thinned.items())
    ]
    return figure(traces, theme.date_axis(series), {"title": title}, showlegend=len(traces) > 1, uirevision=series.name)


def alternatives_figure(results: Mapping[str, Adjustment]) -> Figure:
    """Several adjustments of one series."""
    traces = [
        line(theme.dates(each.series), each.decomposition.sa.mean, theme.text(name, 40), colour, 1.4, dash)
        for (name, each), (dash, colour) in zip(
            results.items(), product(("solid", "dot"), (ACCENT, *theme.OTHERS)), strict=False
        )
    ]
    legend = {"x": 1, "y": 1}  # the names are too long for one row
    return figure(traces, theme.date_axis(next(iter(results.values())).series), showlegend=True, legend=legend)


def bars_figure(
    series: Observations, values: pd.Series, title: str, guides: tuple[float, ...] = (), colour: str = ACCENT
) -> Figure:
    """Many weeks or days are drawn as a line instead."""
    is_crowded = series.is_high_frequency and len(values) > _MOST_BARS
    values = values.iloc[_drawn(series, values)]
    x, shapes = dates_of(series, values.index), [horizontal(guide) for guide in guides]
    return figure(
        [line(x, values, title, colour, 0.6) if is_crowded else theme.bars(x, values, title, colour)],
        theme.date_axis(series),
        {"title": title},
        shapes=shapes,
        uirevision=series.name,
    )
