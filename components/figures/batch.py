"""Every series' λ, with its interval."""

import numpy as np
import pandas as pd

from ...models.batch.overview import common_lambda, of_the_usual_kind
from ...models.wording import number
from . import theme
from .theme import ACCENT, BLUE, GREY, Figure, figure, horizontal, label, points

# More names than this would overlap under the chart. They still show on hovering.
_MOST_NAMED = 40


def lambdas_figure(summary: pd.DataFrame) -> Figure:
    rows = of_the_usual_kind(summary).sort_values("lam_best")
    common, _ = common_lambda(summary)
    if rows.empty:
        return theme.blank()
    x, (lam, low, high) = np.arange(len(rows)), rows[["lam_best", "lam_lower", "lam_upper"]].to_numpy(dtype=float).T
    names, few = [theme.text(str(name), 40) for name in rows.index], len(rows) <= _MOST_NAMED
    suits = np.full(len(rows), True) if common is None else (low <= common) & (common <= high)
    hover = {"hovertemplate": "%{text}: λ = %{y:.2f}<extra></extra>", "showlegend": False}
    traces = []
    for shown, name, colour in ((suits, "Accepts the common λ", BLUE), (~suits, "Rejects it", GREY)):
        # One line with gaps draws all the intervals, and is far quicker than a shape for each.
        ends = np.column_stack([low, high, np.full(len(x), np.nan)])[shown].ravel()
        traces.append(theme.line(np.repeat(x[shown], 3), ends, name, colour, 2 if few else 1, hoverinfo="skip"))
        traces[-1]["hovertemplate"] = None
        text = np.array(names)[shown].tolist()
        traces.append(points(x[shown], lam[shown], name, colour, 7 if few else 3, text=text, **hover))
    ticks = {"tickvals": x, "ticktext": [theme.text(str(name), 14) for name in rows.index]} if few else {}
    across = {"showgrid": False, "showticklabels": few, "range": [-1, len(x)], "tickfont": {"size": 10}} | ticks
    marks: dict[str, list[object]] = {"shapes": [], "annotations": []}
    if common is not None:
        words = label(0, common, f"λ = {number(common)}", ACCENT, xref="paper", xanchor="left", yanchor="bottom")
        marks = {"shapes": [horizontal(common, ACCENT, "solid")], "annotations": [words]}
    return figure(traces, across, {"title": "λ", "range": theme.padded_range(low, high)}, showlegend=True, **marks)
