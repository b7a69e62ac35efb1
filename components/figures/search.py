"""The forward search: the fan plot, the season counts and the estimates along the way."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...models.engines.structural.search import SCORE_LIMIT, Search
from ...models.wording import number
from . import theme
from .theme import ACCENT, BLUE, GREY, MUTED, OTHERS, Figure, Trace, end_labels, figure, horizontal, line

_STEPS = "Observations in the subset"


def fan_figure(searches: Sequence[Search], current: Search | None = None, limits: list[float] | None = None) -> Figure:
    """The axis is set by `searches` alone, so that it holds still while the current λ moves."""
    limits = limits or fan_limits(searches or ([current] if current else []))
    shown = [(search, BLUE) for search in searches if current is None or search.lam != current.lam]
    shown += [(current, ACCENT)] if current else []
    ends = []
    for search, colour in shown:
        score, words = search.steps.scores[-1], f"λ = {number(search.lam, 4)}"
        words += " ↑" * bool(score > limits[1]) + " ↓" * bool(score < limits[0])
        ends.append((score, f"<b>{words}</b>" if search is current else words, colour))
    first = shown[0][0]
    accepted = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": -SCORE_LIMIT,
        "y1": SCORE_LIMIT,
        "layer": "below",
    }
    return figure(
        [_score_curve(search, colour) for search, colour in shown],
        {"title": _STEPS, "showgrid": False, "range": [first.sizes[0], first.sizes[-1]]},
        {"title": "Score", "range": limits},
        shapes=[
            accepted | {"fillcolor": theme.tint(GREY, 0.16), "line": {"width": 0}},
            horizontal(SCORE_LIMIT),
            horizontal(-SCORE_LIMIT),
        ],
        annotations=end_labels(ends, limits),
        margin={"l": 46, "r": 74, "t": 8, "b": 26},
        uirevision=f"{first.series.name} {len(first.series)}",
    )


def fan_limits(searches: Sequence[Search]) -> list[float]:
    # The first steps have so few observations to spare that their scores can be wild.
    scores = [search.steps.scores[len(search.steps.scores) // 10 :] for search in searches]
    # Nor may one last jump flatten all that went before.
    reach = max(20.0, *(2 * np.nanquantile(np.abs(curve), 0.9) for curve in scores))
    return theme.padded_range([-4, 4], *(curve.clip(-reach, reach) for curve in scores))


def _score_curve(search: Search, colour: str) -> Trace:
    series, entered = search.series, search.steps.entered
    return line(
        search.sizes,
        search.steps.scores,
        f"λ = {number(search.lam, 4)}",
        colour,
        2.4 if colour == ACCENT else 1.1,
        text=["The starting subset", *(f"{series.spoken(position)} enters" for position in entered[1:])],
        customdata=entered,
        hovertemplate="%{text}<br>%{fullData.name}: score %{y:.2f}<extra></extra>",
    )


def season_figure(search: Search) -> Figure:
    """Seasons that fall well behind the others are named."""
    counts, sizes = search.season_counts, search.sizes
    totals = counts.iloc[-1]
    behind = pd.DataFrame(np.outer(sizes / sizes[-1], totals) - counts.to_numpy(), columns=counts.columns)
    late = behind.max().nlargest(2)
    late = late[late >= max(1.5, 0.6 * late.iloc[0])]
    hover = "%{fullData.name}: %{y} of the %{x} inside<extra></extra>"
    traces = [line(sizes, counts[name], name, GREY, 1, hovertemplate=hover) for name in counts if name not in late]
    labels: list[dict[str, object]] = []
    for name, colour in zip(late.index, (ACCENT, theme.INK), strict=False):
        step = int(behind[name].idxmax())
        traces.append(line(sizes, counts[name], name, colour, 2.2, hovertemplate=hover))
        place = {
            "xanchor": "left" if step < 0.7 * len(sizes) else "right",
            "yanchor": "top",
            "bgcolor": "rgba(255,255,255,0.8)",
            "yshift": -13 * len(labels),
        }
        labels.append(theme.label(int(sizes[step]), int(counts[name].iloc[step]), f"<b>{name}</b>", colour, **place))
    caption = f"<b>λ = {number(search.lam, 4)}</b>"
    labels.append(theme.label(0, 1, caption, ACCENT, xref="paper", yref="paper", xanchor="left", yanchor="top"))
    return figure(
        traces,
        {"title": _STEPS, "showgrid": False, "range": [sizes[0], sizes[-1]]},
        {"title": f"Count of each {search.series.unit}", "range": [0, 1.05 * totals.max()]},
        annotations=labels,
        uirevision=f"{search.series.name} {len(search.series)}",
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
