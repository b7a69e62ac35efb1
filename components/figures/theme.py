"""One look for every chart. Figures are plain dictionaries, which are a hundred times quicker to build."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...models.numerics.arrays import Ints
from ...models.series.observations import Observations
from ...models.wording import capital

Figure = dict[str, Any]
Trace = dict[str, Any]

# After Okabe and Ito, darkened where a colour also serves for text. The accent always means the current λ.
ACCENT = "#c24e00"
BLUE = "#0067a3"
GREEN = "#00785a"
PURPLE = "#a34d86"
INK = "#1d2530"
MUTED = "#5b6675"
GREY = "#a3acb9"
GRID = "#e9ecf1"
OTHERS = (BLUE, GREEN, PURPLE, MUTED)
FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"
# About two dates to a pixel of the widest chart, and over five years of days. More only slow the drawing.
MOST_DRAWN = 2000

_AXIS = {"gridcolor": GRID, "zeroline": False, "automargin": True, "tickfont": {"color": MUTED}}


def figure(
    traces: Sequence[Trace], x: dict[str, Any] | None = None, y: dict[str, Any] | None = None, **layout: Any
) -> Figure:
    """`uirevision` keeps the user's zoom for as long as it stays the same."""
    defaults = {
        "font": {"family": FONT, "size": 12, "color": INK},
        "margin": {"l": 46, "r": 12, "t": 8, "b": 26},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": False,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "traceorder": "normal",
            "itemclick": False,
            "itemdoubleclick": False,
        },
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "bordercolor": GREY, "font": {"family": FONT, "color": INK}},
        "xaxis": axis(**(x or {})),
        "yaxis": axis(**(y or {})),
    }
    return {"data": list(traces), "layout": defaults | layout}


def two_panels(
    traces: Sequence[Trace], x: dict[str, Any], above: dict[str, Any], below: dict[str, Any], **layout: Any
) -> Figure:
    """One panel over another, on the same dates. The traces of the lower one have yaxis="y2"."""
    lower = axis(domain=[0, 0.38], nticks=5, **below)
    return figure(traces, x | {"anchor": "y2"}, above | {"domain": [0.45, 1]}, yaxis2=lower, showlegend=True, **layout)


def axis(title: str | None = None, **settings: Any) -> dict[str, Any]:
    titled = {"title": {"text": title, "standoff": 4, "font": {"size": 12, "color": MUTED}}} if title else {}
    return _AXIS | titled | settings


def date_axis(series: Observations, **settings: Any) -> dict[str, Any]:
    return {"type": "date", "showgrid": False, "hoverformat": _hover_format(series)} | settings


def _hover_format(series: Observations) -> str:
    if series.unit == "day":
        return "%a %-d %b %Y"
    if series.unit == "week":
        return f"Week {'from' if series.dates(1)[0] == series.timeline.edges(1)[0] else 'to'} %-d %b %Y"
    if series.months.are_calendar_quarters:
        return "Q%q %Y"
    return "%b %Y" if series.months.step == 1 else f"{capital(series.unit)} from %b %Y"


def dates(series: Observations, length: int | None = None) -> list[str]:
    return series.dates(length).astype(str).tolist()


def prominence(*curves: ArrayLike, keep: Iterable[int] = ()) -> Ints:
    """For each date, the most times that stretches can be doubled in length while it is still an extreme of its own.

    A stretch in which a curve has no value keeps its first date, so that a long gap is still drawn as one.
    """
    values = np.array(curves, dtype=float)
    length = values.shape[1]
    doublings, ranks = (length - 1).bit_length(), np.zeros(length, dtype=np.int64)
    heights = np.full((2 * len(values), 2**doublings), -np.inf)
    heights[:, :length] = np.nan_to_num(np.vstack([values, -values]), nan=-np.inf)
    for rank in range(1, doublings + 1):
        extremes = heights.reshape(len(heights), -1, 2**rank).argmax(axis=2) + np.arange(0, 2**doublings, 2**rank)
        ranks[extremes[extremes < length]] = rank
    ranks[[0, -1, *keep]] = doublings
    return ranks


def thinned(*curves: ArrayLike, keep: Iterable[int] = (), most: int = MOST_DRAWN) -> Ints:
    """The positions at which to draw curves of one length: all of them, or the highs and lows of each stretch.

    The two ends are always among them, and so are the positions to `keep`, which do not count towards the `most`.
    """
    ranks = prominence(*curves)
    least = next((rank for rank in range(ranks.max()) if (ranks >= rank).sum() <= most), ranks.max())
    return np.union1d(np.flatnonzero(ranks >= least), np.fromiter(keep, dtype=np.int64))


def numbers(values: ArrayLike) -> np.ndarray:
    """Single precision, which halves what is sent, unless the digits are needed to show the variation."""
    array = np.ascontiguousarray(values, dtype=float)
    finite = np.abs(array[np.isfinite(array)])
    if len(finite) and 1e-30 < finite.max() < 1e30 and np.ptp(finite) > 1e-3 * finite.max():
        return array.astype(np.float32)
    return array


def text(words: str, most: int = 60) -> str:
    """Plotly reads labels as HTML, and a series' name must stay text."""
    return html.escape(words if len(words) <= most else f"{words[: most - 1]}…", quote=False)


def tint(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[k : k + 2], 16) for k in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def padded_range(*arrays: ArrayLike, margin: float = 0.06) -> list[float]:
    values = np.concatenate([np.ravel(array) for array in arrays]).astype(float)
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    room = margin * (high - low) or abs(high) or 1.0
    return [low - room, high + room]


def line(x: Any, y: ArrayLike, name: str, colour: str, width: float = 1.6, dash: str = "solid", **more: Any) -> Trace:
    trace = {"type": "scatter", "mode": "lines", "x": x, "y": numbers(y), "name": name}
    hover = {"hovertemplate": "%{x}: %{y:,.5~g}<extra>%{fullData.name}</extra>", "hoverlabel": {"namelength": -1}}
    return trace | hover | {"line": {"color": colour, "width": width, "dash": dash}} | more


def points(x: Any, y: ArrayLike, name: str, colour: str, size: float = 6, symbol: Any = "circle", **more: Any) -> Trace:
    marker = {"color": colour, "size": size, "symbol": symbol, "line": {"width": 1.5 if "open" in str(symbol) else 0}}
    return line(x, y, name, colour, mode="markers", marker=marker) | more


def bars(x: Any, y: ArrayLike, name: str, colour: str, **more: Any) -> Trace:
    hover = "%{x}: %{y:,.4~g}<extra>%{fullData.name}</extra>"
    return {
        "type": "bar",
        "x": x,
        "y": numbers(y),
        "name": name,
        "marker": {"color": colour},
        "hovertemplate": hover,
    } | more


def band(
    x: Any, lower: ArrayLike, upper: ArrayLike, colour: str, name: str = "95% band", opacity: float = 0.2, **more: Any
) -> list[Trace]:
    """An unbounded limit is drawn far beyond the finite ones; the result's notes explain it."""
    low, high = padded_range(lower, upper, margin=3.0)
    lower, upper = closed_in_gaps(np.maximum(np.asarray(lower), low), np.minimum(np.asarray(upper), high))
    edge = {"type": "scatter", "mode": "lines", "x": x, "line": {"width": 0}, "hoverinfo": "skip"} | more
    return [
        edge | {"y": numbers(lower), "showlegend": False},
        edge | {"y": numbers(upper), "name": name, "fill": "tonexty", "fillcolor": tint(colour, opacity)},
    ]


def closed_in_gaps(lower: np.ndarray, upper: np.ndarray) -> list[np.ndarray]:
    """Plotly fills a wedge across the chart if an edge has a gap, so there the two edges run together."""
    middle = (lower + upper) / 2
    known = np.flatnonzero(np.isfinite(middle))
    if not len(known):
        return [lower, upper]
    across = np.interp(np.arange(len(middle)), known, middle[known], left=np.nan, right=np.nan)
    return [np.where(np.isnan(lower) | np.isnan(upper), across, edge) for edge in (lower, upper)]


def horizontal(y: float, colour: str = MUTED, dash: str = "dot", yref: str = "y", width: float = 1) -> dict[str, Any]:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "yref": yref, "y0": y, "y1": y, "line": style}


def vertical(x: Any, colour: str = MUTED, dash: str = "dot", width: float = 1) -> dict[str, Any]:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": x, "x1": x, "line": style}


def span_shades(series: Observations, spans: Sequence[range]) -> list[dict[str, Any]]:
    """A grey block behind each disrupted span, reaching half a period beyond its first and last date."""
    days = (7 if series.unit == "week" else 1) if series.is_high_frequency else 30 * series.months.step
    starts, half = series.dates(), np.timedelta64(12 * 60 * days, "m") if days % 2 else np.timedelta64(days // 2, "D")
    block = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": {"width": 0}}
    return [
        block | {"x0": str(starts[span[0]] - half), "x1": str(starts[span[-1]] + half), "fillcolor": tint(GREY, 0.25)}
        for span in spans
    ]


def label(x: Any, y: float, words: str, colour: str = MUTED, **more: Any) -> dict[str, Any]:
    return {"x": x, "y": y, "text": words, "showarrow": False, "font": {"color": colour, "size": 11}} | more


def end_labels(
    ends: Sequence[tuple[float, str, str]], limits: Sequence[float], gap: float = 0.085
) -> list[dict[str, Any]]:
    """Labels to the right of the plot for curves that end at (height, words, colour), moved apart if need be."""
    low, high = limits
    ordered = sorted((end for end in ends if not np.isnan(end[0])), key=lambda end: end[0])
    heights = np.clip([(end[0] - low) / (high - low) for end in ordered], 0.02, 0.98)
    steps = min(gap, 1 / max(len(ordered), 1)) * np.arange(len(ordered))
    heights = np.minimum(np.maximum.accumulate(heights - steps), 0.98 - steps[-1:]) + steps
    placed = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "middle", "xshift": 2}
    return [
        label(1, float(height), words, colour, **placed)
        for height, (_, words, colour) in zip(heights, ordered, strict=True)
    ]


def blank(words: str = "") -> Figure:
    """An empty chart, or one that says why it is empty."""
    hidden = {"visible": False}
    return figure([], hidden, hidden, annotations=[label(0.5, 0.5, words, xref="paper", yref="paper")] if words else [])
