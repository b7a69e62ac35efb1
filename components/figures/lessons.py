"""The lessons' charts, drawn to be read from the back of a room."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...models.analyses.forward_search.search import SCORE_LIMIT, Search
from ...models.analyses.teaching.measures import Swings, TransformedBack
from ...models.boxcox.transform import boxcox
from ...models.families.back import BandedEstimate
from ...models.numerics.arrays import Floats
from ...models.series.observations import Observations
from . import theme
from .likelihood import LAMBDA_AXIS
from .search import HIGHEST_SCORE, accepted_zone
from .theme import ACCENT, BLUE, GREEN, GREY, INK, MUTED, Figure, Trace, horizontal, label, line, points, vertical

# In pixels, for a projector of 1280 × 720.
TYPE_SIZE, THINNEST_LINE = 16, 2.5
_THICK = 4
LAMBDAS = LAMBDA_AXIS | {"dtick": 1}
UNNUMBERED = {"showticklabels": False, "showgrid": False}
# Curves differ in their dashes as well as their colours, since a projector washes colours out.
_STYLES = ((ACCENT, "solid"), (BLUE, "dash"), (GREEN, "dot"))
# A letter's width, and a line's height as a share of a lesson's plot.
_LETTER, _LINE = 0.64 * TYPE_SIZE, 0.11


@dataclass(frozen=True)
class Curve:
    x: Any
    y: ArrayLike


def for_projector(chart: Figure) -> Figure:
    """The same chart, in large type and thick lines."""
    layout = chart["layout"]
    axes = [axis for name, axis in layout.items() if "axis" in name]
    for text in (layout, *layout.get("annotations", ()), *(axis["title"] for axis in axes if "title" in axis)):
        text["font"] = text["font"] | {"size": TYPE_SIZE}
    for axis in axes:
        axis["ticklabelstandoff"] = 5  # or the two axes' first numbers would touch
    for trace in chart["data"]:
        if trace.get("mode") == "lines" and trace["line"]["width"]:
            trace["line"] = trace["line"] | {"width": max(trace["line"]["width"], THINNEST_LINE)}
    return chart


def curves_figure(
    curves: Mapping[str, Curve], x: dict[str, Any], y: dict[str, Any], *marks: Trace, **layout: Any
) -> Figure:
    """Up to three curves, each named at its end or else in a legend. The first is the one to watch, and is thickest."""
    styled = list(zip(curves.items(), _STYLES, strict=False))
    traces = [
        line(curve.x, curve.y, name, colour, _THICK if colour == ACCENT else THINNEST_LINE, dash)
        for (name, curve), (colour, dash) in reversed(styled)
    ]
    y = {"range": theme.padded_range(*(curve.y for curve in curves.values()))} | y
    ends = [(float(np.ravel(curve.y)[-1]), f"<b>{name}</b>", colour) for (name, curve), (colour, _) in styled]
    if len(curves) > 1 and not layout.get("showlegend"):
        layout["annotations"] = [*layout.get("annotations", ()), *theme.end_labels(ends, y["range"], _LINE)]
        layout["margin"] = {"l": 46, "r": 12 + _LETTER * max(map(len, curves)), "t": 8, "b": 26}
    return theme.figure([*traces, *marks], x, y, **layout)


def over_time(series: Observations, curves: Mapping[str, ArrayLike], y: dict[str, Any], **layout: Any) -> Figure:
    x = theme.dates(series)
    drawn = {name: Curve(x, values) for name, values in curves.items()}
    return curves_figure(drawn, theme.date_axis(series, range=[x[0], x[-1]], nticks=6), y, **layout)


def transformed_figure(series: Observations, lam: float) -> Figure:
    """Only the shape matters, so the axis has no numbers."""
    return over_time(series, {"Transformed": boxcox(series.values, lam)}, UNNUMBERED)


def marked_figure(series: Observations, positions: Sequence[int], y: dict[str, Any]) -> Figure:
    """A series as it is, with dots on some of its dates."""
    x, limits = theme.dates(series), {"range": [0, 1.08 * series.values.max()]} | y
    traces = [
        line(x, series.values, "Series", INK),
        points([x[t] for t in positions], series.values[list(positions)], "Chosen", ACCENT, 14),
    ]
    return theme.figure(traces, theme.date_axis(series, range=[x[0], x[-1]], nticks=5), limits, hovermode="x")


def months_figure(values: Floats, months: Sequence[str], y: dict[str, Any], **layout: Any) -> Figure:
    x = {"showgrid": False, "tickvals": [name[:3] for name in months], "ticktext": [name[0] for name in months]}
    return theme.figure([theme.bars(x["tickvals"], values, "Month", BLUE)], x | {"tickangle": 0}, y, **layout)


def level_line(height: float, words: str, colour: str = ACCENT, **place: Any) -> dict[str, Any]:
    """A thick line across a chart with its name, as a chart's shapes and annotations."""
    place = {"xref": "paper", "xanchor": "left", "yanchor": "bottom"} | place
    return {
        "shapes": [horizontal(height, colour, "solid", width=THINNEST_LINE)],
        "annotations": [label(float(place["xanchor"] == "right"), height, f"<b>{words}</b>", colour, **place)],
    }


def swings_figure(series: Observations, lam: float) -> Figure:
    """The transformed series, over a bar for each year's swing."""
    x, z, swings = theme.dates(series), boxcox(series.values, lam), Swings.of(series, lam)
    middles = x[6::12][: len(swings.yearly)]
    traces = [
        line(x, z, "Transformed", ACCENT, _THICK),
        theme.bars(middles, swings.yearly, "Swing", theme.tint(BLUE, 0.45), yaxis="y2"),
        line(middles, swings.fitted, "Their course", BLUE, yaxis="y2"),
    ]
    above = UNNUMBERED | {"range": theme.padded_range(z)}
    below = UNNUMBERED | {"title": "Swing", "range": [0, max(200, 1.05 * swings.yearly.max(), swings.fitted.max())]}
    chart = theme.two_panels(traces, theme.date_axis(series, nticks=6), above, below)
    chart["layout"]["showlegend"] = False
    return chart


def transformation_figure(lam: float, steps: Sequence[tuple[float, float]]) -> Figure:
    """The formula's curve, with a lower and an upper step along it."""
    y = np.linspace(steps[0][0], steps[-1][1], 101)
    z = boxcox(y, lam)
    traces = [line(y, z, "z", ACCENT, _THICK)]
    for (start, end), name, colour in zip(steps, ("Lower step", "Upper step"), (BLUE, GREEN), strict=True):
        low, high = boxcox(np.array([start, end]), lam)
        traces.append(line([start, end, end], [low, low, high], name, colour, _THICK))
    names = [
        label(y[0], z[0], "<b>Lower step</b>", BLUE, xanchor="left", yanchor="top"),
        label(y[-1], z[-1], "<b>Upper step</b>", GREEN, xanchor="right", yanchor="bottom"),
    ]
    up = UNNUMBERED | {"title": "z", "range": theme.padded_range(z, margin=0.14)}
    return theme.figure(traces, {"title": "y", "range": theme.padded_range(y, margin=0.03)}, up, annotations=names)


def profiles_figure(curves: Mapping[str, pd.Series]) -> Figure:
    """Each is named above its peak, where the two are furthest apart."""
    traces, names, peaks = [], [], [float(curve.idxmax()) for curve in curves.values()]
    for k, ((name, curve), (colour, dash)) in enumerate(zip(curves.items(), _STYLES, strict=False)):
        traces.append(line(curve.index.to_numpy(), curve, name, colour, _THICK - k, dash))
        side = "left" if peaks[k] < 0.5 else "right"
        names.append(label(peaks[k], 0, f"<b>{name}</b>", colour, xanchor=side, yanchor="bottom", yshift=20 * k))
    y = {"title": "Log-likelihood", "range": [-20, 7], "tickvals": [-20, -10, 0]}
    return theme.figure(traces, LAMBDAS, y, annotations=names)


def scores_figure(searches: Mapping[str, Search], **layout: Any) -> Figure:
    """A fan plot, on an axis that holds still."""
    curves = {name: Curve(search.sizes, search.steps.scores) for name, search in searches.items()}
    sizes = next(iter(searches.values())).sizes
    # The last jump would be lost on the very edge of the plot.
    x = {"title": "Dates included", "showgrid": False, "range": [sizes[0], 1.03 * sizes[-1]], "nticks": 4}
    y = {"title": "Score", "range": [-HIGHEST_SCORE, HIGHEST_SCORE]}
    return curves_figure(curves, x, y, shapes=[accepted_zone(SCORE_LIMIT, 0.35)], **layout)


def counts_figure(search: Search, season: int | None) -> Figure:
    """One season, if any, stands out from the others."""
    names, sizes = search.series.season_names, search.sizes
    traces = [line(sizes, counts, "A month", GREY, hoverinfo="skip", hovertemplate=None) for counts in search.counts.T]
    named = []
    if season is not None:
        traces.append(line(sizes, search.counts[:, season], names[season], ACCENT, _THICK + 1))
        named = [label(0, 1, f"<b>{names[season]}</b>", ACCENT, xref="paper", yref="paper")]
    x = {"title": "Dates included", "showgrid": False, "nticks": 4}
    return theme.figure(traces, x, {"title": "Count", "rangemode": "tozero"}, annotations=named)


def easter_figure(days_into_april: Floats, gaps: Floats, reach: float) -> Figure:
    x = {"title": "Easter Sunday", "tickvals": [-6, 1, 8, 15, 22], "range": [-8, 26], "showgrid": False}
    x["ticktext"] = ["25 Mar", "1 Apr", "8 Apr", "15 Apr", "22 Apr"]
    dots = points(days_into_april, gaps, "A year", ACCENT, 14, hovertemplate="%{y:.1f}<extra></extra>")
    return theme.figure([dots], x, {"range": [-reach, reach]}, shapes=[horizontal(0, INK, "solid")])


def revisions_figure(series: Observations, revisions: Floats, reach: float) -> Figure:
    """For each date from the first, in %."""
    columns = theme.bars(theme.dates(series, len(revisions)), revisions, "Revision", BLUE)
    y = {"ticksuffix": "%", "range": [-reach, reach]}
    return theme.figure([columns], theme.date_axis(series, nticks=5), y, bargap=0)


def widened_band_figure(series: Observations, band: BandedEstimate, truth: Floats, widening: float) -> Figure:
    """Everything is in % from the estimate, or the band would be too thin to see."""
    x = np.array(theme.dates(series))
    lower, upper, true = (100 * (values / band.median - 1) for values in (band.lower, band.upper, truth))
    is_missed = (true < widening * lower) | (true > widening * upper)
    traces = [
        *theme.band(x, widening * lower, widening * upper, BLUE, "Band", 0.25),
        points(x[~is_missed], true[~is_missed], "Truth, inside", INK, 8),
        points(x[is_missed], true[is_missed], "Truth, missed", ACCENT, 15, "x"),
    ]
    reach = 1.05 * max(2 * upper.max(), np.abs(true).max())
    y = {"title": "From the estimate", "ticksuffix": "%", "range": [-reach, reach]}
    return theme.figure(traces, theme.date_axis(series, nticks=6), y, showlegend=True)


def density_figure(back: TransformedBack) -> Figure:
    fill = {"fill": "tozeroy", "fillcolor": theme.tint(ACCENT, 0.12)}
    curve = line(back.density.index.to_numpy(), back.density, "Chance", ACCENT, _THICK, **fill)
    marks = [(back.median, "Median", BLUE, "dash"), *([(back.mean, "Mean", INK, "solid")] if back.mean else [])]
    place = {"yref": "paper", "yanchor": "top"}
    # The two names turn away from each other.
    sides = ("right", "left") if back.mean and back.mean >= back.median else ("left", "right")
    labels = [
        label(value, 1, f"<b>{name}</b>", colour, xanchor=side, **place)
        for (value, name, colour, _), side in zip(marks, sides, strict=False)
    ]
    shapes = [vertical(value, colour, dash, THINNEST_LINE) for value, _, colour, dash in marks]
    y = UNNUMBERED | {"range": [0, 0.018]}
    return theme.figure([curve], {"title": "Original units", "range": [0, 220]}, y, shapes=shapes, annotations=labels)


def factor_figure(factors: Mapping[str, pd.Series], lam: float, limits: list[float]) -> Figure:
    """The curves end together, so their names stand in the corner that they leave empty."""
    styled = list(zip(factors.items(), _STYLES, strict=True))
    traces = [line(curve.index.to_numpy(), curve, name, colour, 3, dash) for (name, curve), (colour, dash) in styled]
    place = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top", "bgcolor": "white"}
    names = [
        label(1, 1, f"<b>{name}</b>", colour, yshift=-21 * k, **place)
        for k, ((name, _), (colour, _)) in enumerate(styled)
    ]
    shapes = [horizontal(1), vertical(lam, MUTED, "solid", THINNEST_LINE)]
    return theme.figure(traces, LAMBDAS, {"range": limits}, shapes=shapes, annotations=names)
