"""The series with its adjusted version and band."""

from collections.abc import Mapping

import numpy as np

from ...models.boxcox.back import Z95
from ...models.effects.outliers import KIND_NAMES
from ...models.numerics.arrays import Floats
from ...models.results.adjustment import Adjustment
from ...models.wording import number
from . import theme
from .theme import ACCENT, BLUE, GREEN, GREY, INK, Figure, Trace, band, figure, line, points

_SYMBOLS = {"AO": "circle-open", "LS": "square-open", "TC": "triangle-up-open", "SO": "diamond-open"}


def adjusted_figure(
    adjustment: Adjustment, transformed: bool = False, others: Mapping[str, Adjustment] | None = None
) -> Figure:
    """`others` are overlaid, and the gaps to them are drawn underneath. The observed series is trace 2."""
    fit, sa = adjustment.fit, adjustment.sa
    series, scale = fit.model.series, fit.scale
    x = theme.dates(series)
    if transformed:
        parts = adjustment.decomposition
        mean, sd = parts.smoothed("sa").mean, np.sqrt(parts.smoothed("sa").variance)
        limits = (parts.in_working_units("sa", z) for z in (mean, mean - Z95 * sd, mean + Z95 * sd))
        with np.errstate(divide="ignore", invalid="ignore"):  # a zero has no place on most scales
            z = scale.working(fit.model.sample.data)
        observed, middle, lower, upper = map(scale.transformed, (z, *limits))
    else:
        observed, middle, lower, upper = series.values, sa.mean, sa.lower, sa.upper
    traces = [
        *band(x, lower, upper, ACCENT),
        line(x, observed, theme.text(series.name, 32), GREY, 1.3),
        line(x, middle, f"Adjusted, λ = {number(adjustment.lam, 4)}", ACCENT, 2),
        outlier_marks(adjustment, x, observed),
        _span_handles(adjustment, x, observed),
    ]
    y = {"range": theme.padded_range(observed, margin=0.08), "title": "Box-Cox scale" if transformed else None}
    # The transformed scale has other units at every λ, so a zoom on it cannot be kept.
    y["uirevision"] = f"{series.name} {adjustment.lam if transformed else ''}"
    layout = {}
    if others:
        relative = bool((sa.mean > 0).all()) and not fit.model.sample.obstacle
        for (name, other), colour in zip(others.items(), (BLUE, GREEN), strict=False):
            with np.errstate(all="ignore"):  # the other may lie where this transformation is undefined
                shown = scale.transformed(scale.working(other.sa.mean)) if transformed else other.sa.mean
                gap = 100 * (sa.mean / other.sa.mean - 1) if relative else sa.mean - other.sa.mean
            traces.append(line(x, shown, name, colour, 1.4, "dash"))
            traces.append(line(x, gap, f"Difference from: {name}", colour, 1.3, yaxis="y2", showlegend=False))
        y["domain"] = [0.3, 1]
        layout["yaxis2"] = theme.axis(
            "Gap, %" if relative else "Gap", domain=[0, 0.25], zeroline=True, zerolinecolor=GREY, nticks=4
        )
    return figure(
        traces,
        theme.date_axis(series, range=[x[0], x[-1]], anchor="y2" if others else "y"),
        y,
        shapes=theme.span_shades(series, fit.model.sample.spans),
        showlegend=True,
        margin={"l": 56, "r": 12, "t": 22, "b": 24},
        uirevision=f"{series.name} {x[0]} {x[-1]}",
        **layout,
    )


def outlier_marks(adjustment: Adjustment, x: list[str], heights: Floats) -> Trace:
    outliers = adjustment.model.outliers
    return points(
        [x[position] for _, position in outliers],
        [heights[position] for _, position in outliers],
        "Outlier",
        INK,
        11,
        [_SYMBOLS[kind] for kind, _ in outliers],
        text=[KIND_NAMES[kind] for kind, _ in outliers],
        hovertemplate="%{x}: %{text}<extra></extra>",
        showlegend=bool(outliers),
    )


def _span_handles(adjustment: Adjustment, x: list[str], observed: Floats) -> Trace:
    """A line along the top of each span. It names the shading in the legend, and a click on it edits the span."""
    series, spans = adjustment.series, adjustment.model.sample.spans
    top = theme.padded_range(observed, margin=0.05)[1]
    dates = [(span, t) for span in spans for t in (*span, None)]
    return line(
        [None if t is None else x[t] for _, t in dates],
        [top] * len(dates),
        "Disrupted",
        GREY,
        7,
        text=[series.spoken_span(span) for span, _ in dates],
        customdata=[[series.label(span[0]), series.label(span[-1])] for span, _ in dates],
        hovertemplate="Disrupted: %{text}<br>Click to change it<extra></extra>",
        showlegend=bool(spans),
    )


def revision_figure(before: Adjustment, after: Adjustment) -> Figure:
    """An earlier analysis beside its update."""
    old, new = before.series, after.series
    traces = [
        line(theme.dates(old), before.sa.mean, "Saved", BLUE, dash="dash"),
        line(theme.dates(new), after.sa.mean, "Now", ACCENT),
    ]
    return figure(traces, theme.date_axis(new), showlegend=True)
