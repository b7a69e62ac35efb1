"""The forward search: the fan plot, the season counts and the estimates along the way."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...models.analyses.forward_search.search import SCORE_LIMIT, Search
from ...models.numerics.arrays import Floats
from ...models.wording import number
from . import theme
from .theme import ACCENT, BLUE, GREY, MUTED, OTHERS, Figure, Trace, end_labels, figure, horizontal, line

_STEPS = "Dates included"
# On a longer axis the limits at ±2.58 would be too close to read. A curve that leaves it has its score in its label.
HIGHEST_SCORE = 12.0
_FAR_TICKS = (-100, -10, 0, 10, 100)
# Beyond this many dates a season's count climbs so far that its lag is lost, and the shortfall is drawn instead.
_LONGEST_COUNT = 12
# A season is named if it lags by more than rounding would, and by this share of the worst lag.
_SMALLEST_LAG, _NEARLY_AS_LATE = 1.5, 0.6
# Among hundreds of dates a season lags by chance too: seldom by more than this many times the root of their number.
_BEYOND_CHANCE = 1.2


def fan_figure(
    searches: Sequence[Search], current: Search | None = None, limits: list[float] | None = None, decimals: int = 2
) -> Figure:
    """The axis is set by `searches` alone, so that it holds still while the current λ moves."""
    limits = limits or fan_limits(searches or ([current] if current else []))
    shown = [(search, BLUE) for search in searches if current is None or search.lam != current.lam]
    shown += [(current, ACCENT)] if current else []
    ends = []
    for search, colour in shown:
        score = search.steps.scores[-1]
        height = float(_heights(search, score))
        words = "λ = " * (search is current or not current) + number(search.lam, decimals)
        words += "" if limits[0] <= height <= limits[1] else f" {'↑' if score > 0 else '↓'}{abs(score):.0f}"
        ends.append((height, f"<b>{words}</b>" if search is current else words, colour))
    first = shown[0][0]
    limit = float(_heights(first, SCORE_LIMIT))
    ticks = {"tickvals": _heights(first, _FAR_TICKS), "ticktext": [number(tick) for tick in _FAR_TICKS]}
    return figure(
        [_score_curve(search, colour, decimals) for search, colour in shown],
        {"title": _STEPS, "showgrid": False, "range": [first.sizes[0], first.sizes[-1]]},
        {"title": "Score", "range": limits} | (ticks if first.series.is_high_frequency else {}),
        shapes=[accepted_zone(limit, 0.16), horizontal(limit), horizontal(-limit)],
        annotations=end_labels(ends, limits),
        margin={"l": 46, "r": 88, "t": 8, "b": 26},
        uirevision=f"{first.series.name} {len(first.series)}",
    )


def accepted_zone(limit: float, opacity: float) -> dict[str, Any]:
    block = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": -limit, "y1": limit, "layer": "below"}
    return block | {"fillcolor": theme.tint(GREY, opacity), "line": {"width": 0}}


def fan_limits(searches: Sequence[Search]) -> list[float]:
    # The first steps have so few observations to spare that their scores can be wild.
    scores = [np.append(search.steps.scores[len(search.steps.scores) // 10 :], [-4, 4]) for search in searches]
    heights = map(_heights, searches, scores)
    return theme.padded_range([0], *(curve.clip(-HIGHEST_SCORE, HIGHEST_SCORE) for curve in heights))


def _heights(search: Search, scores: ArrayLike) -> Floats:
    """Thousands of dates give scores in the hundreds, so for weeks and days the axis turns logarithmic further out."""
    plain = np.asarray(scores, dtype=float)
    return np.arcsinh(plain / SCORE_LIMIT) if search.series.is_high_frequency else plain


def _entering(search: Search) -> tuple[list[str], np.ndarray]:
    """What enters at each step, in words; and its position, or -1 unless it is a single date."""
    series, entered, counts = search.series, search.steps.entered, np.diff(search.sizes)
    words = [
        f"{series.spoken(position)} enters" if count == 1 else f"{count:,} {series.unit}s enter"
        for position, count in zip(entered[1:].tolist(), counts.tolist(), strict=True)
    ]
    return ["The starting subset", *words], np.where(np.append(0, counts) == 1, entered, -1)


def _score_curve(search: Search, colour: str, decimals: int) -> Trace:
    (words, entered), scores = _entering(search), search.steps.scores
    curve = line(
        search.sizes,
        _heights(search, scores),
        f"λ = {number(search.lam, decimals)}",
        colour,
        2.4 if colour == ACCENT else 1.1,
        text=words,
        customdata=entered,
        hovertemplate="%{text}<br>%{fullData.name}: score %{y:.2f}<extra></extra>",
    )
    if search.series.is_high_frequency:  # its heights are not its scores
        curve["hovertext"] = [number(score) for score in scores]
        curve["hovertemplate"] = curve["hovertemplate"].replace("y:.2f", "hovertext")
    return curve


def season_figure(search: Search, decimals: int = 2) -> Figure:
    """Seasons that fall well behind the others are named."""
    series, sizes, shortfalls = search.series, search.sizes, search.shortfalls
    names, lags = series.season_names, -shortfalls.min(axis=0)
    each = len(series) / series.season_count
    smallest = _BEYOND_CHANCE * np.sqrt(each) if series.is_high_frequency else _SMALLEST_LAG
    late = [k for k in np.argsort(-lags, kind="stable")[:2] if lags[k] >= max(smallest, _NEARLY_AS_LATE * lags.max())]
    shown: np.ndarray
    if each > _LONGEST_COUNT:
        shown, hover = shortfalls, "%{fullData.name}: %{y:+.0f} on an even share of %{x}<extra></extra>"
        # The same at every λ, and deep enough for a season that stays out until the end.
        depth = each * (1 - sizes[0] / sizes[-1] if series.is_high_frequency else 1)  # blocks start from a half
        y = {"title": "Lead or lag", "range": [-0.85 * depth, 0.4 * depth]}
    else:
        shown, hover = search.counts, "%{fullData.name}: %{y} of the %{x} inside<extra></extra>"
        y = {"title": "Count", "range": [0, 1.05 * shown[-1].max()]}
    colours = dict(zip(late, (ACCENT, theme.INK), strict=False))
    traces = [
        line(sizes, shown[:, k], names[k], colours.get(k, GREY), 2.2 if k in late else 1, hovertemplate=hover)
        for k in sorted(range(series.season_count), key=late.__contains__)
    ]
    named = [
        (f"λ = {number(search.lam, decimals)}", ACCENT),
        *((f"{names[k]} lags", colour) for k, colour in colours.items()),
    ]
    # Stacked in the corner that the curves leave empty, where no two can collide.
    corner, anchor, step = (0, "bottom", 14) if shown is shortfalls else (1, "top", -14)
    place = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": anchor}
    return figure(
        traces,
        {"title": _STEPS, "showgrid": False, "range": [sizes[0], sizes[-1]]},
        y,
        annotations=[
            theme.label(0, corner, f"<b>{words}</b>", colour, yshift=step * k, **place)
            for k, (words, colour) in enumerate(named)
        ],
        uirevision=f"{series.name} {len(series)}",
    )


def along_search_figure(table: pd.DataFrame, title: str, guides: Sequence[float] = ()) -> Figure:
    """One curve for each column, by subset size."""
    colours = [OTHERS[k % len(OTHERS)] if len(table.columns) <= 8 else MUTED for k in range(len(table.columns))]
    limits = theme.padded_range(table.iloc[len(table) // 10 :], guides)
    named = [
        (theme.text(name, 16), values, colour) for (name, values), colour in zip(table.items(), colours, strict=True)
    ]
    return figure(
        [line(table.index.to_numpy(), values, name, colour) for name, values, colour in named],
        {"title": _STEPS, "showgrid": False},
        {"title": title, "range": limits, "exponentformat": "e"},
        shapes=[horizontal(guide) for guide in guides],
        annotations=end_labels([(values.iloc[-1], name, colour) for name, values, colour in named], limits, 0.065),
        margin={"l": 46, "r": 100, "t": 8, "b": 26},
    )
