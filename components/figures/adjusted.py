"""The series with its adjusted version and band."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from ...models.analyses.diagnostics.reading_off import Gap
from ...models.boxcox.back import Z95
from ...models.effects.outliers import KIND_NAMES
from ...models.numerics.arrays import Floats
from ...models.results.adjustment import Adjustment
from ...models.results.bands import Bands
from ...models.results.components import Components
from ...models.wording import number
from . import theme
from .theme import ACCENT, BLUE, GREEN, GREY, INK, Figure, Trace, band, figure, line, points

_SYMBOLS = {
    "AO": "circle-open",
    "LS": "square-open",
    "TC": "triangle-up-open",
    "SO": "diamond-open",
    "SW": "bowtie-open",
}

View = Literal["level", "log", "change", "transformed"]
# The strip's share of the chart's height.
_STRIP = 0.27
# It shows differences of up to this many times the band's half-width. Any more, and the band would be a hair.
_STRIP_REACH = 4
_PLUG_IN = ("plug-in lower", "plug-in upper")


def adjusted_figure(
    adjustment: Adjustment,
    view: View = "level",
    reference: tuple[str, Adjustment] | None = None,
    others: Mapping[str, Adjustment | Floats] | None = None,
    decimals: int = 2,
    plug_in: bool = False,
) -> Figure:
    """`others` are overlaid. A strip underneath shows the difference from the named `reference`, against its band.

    With `plug_in`, that band is outlined inside the full one.
    Traces that move with λ carry a name in `meta`, by which `moving_curves` and assets/explore.js know them.
    """
    series, curves = adjustment.series, moving_curves(adjustment, view, reference and reference[1], others, plug_in)
    x, observed = theme.dates(series), curves.get("observed", _observed(adjustment, view))
    lower, upper = band(x, curves["lower"], curves["upper"], ACCENT)
    marked = curves["adjusted"] if view == "change" else observed
    traces = [
        lower | {"meta": "lower"},
        upper | {"meta": "upper"},
        line(x, observed, theme.text(series.name, 32), GREY, 1.3, meta="observed", showlegend=view != "change"),
        line(x, curves["adjusted"], f"Adjusted, λ = {number(adjustment.lam, decimals)}", ACCENT, 2, meta="adjusted"),
        outlier_marks(adjustment, x, marked),
        *_outlier_keys(adjustment),
        _span_handles(adjustment, x),
    ]
    for k, (name, colour) in enumerate(zip(others or {}, (BLUE, GREEN), strict=False)):
        traces.append(line(x, curves[f"other {k}"], theme.text(name, 32), colour, 1.4, "dash", meta=f"other {k}"))
    for k, edge in enumerate(name for name in _PLUG_IN if name in curves):
        traces.append(line(x, curves[edge], "Plug-in band", INK, 0.8, "dot", meta=edge, showlegend=k == 0))
    percent = view == "change" and adjustment.components.growth_is_relative
    y = {
        "title": {"transformed": "Box-Cox scale", "change": f"On the {series.unit} before"}.get(view),
        "type": "log" if view == "log" else "linear",
        "ticksuffix": "%" if percent else "",
        "zeroline": view == "change",
        "zerolinecolor": GREY,
        "range": theme.padded_range(observed, curves["adjusted"], margin=0.08),
    }
    layout: dict[str, Any] = {"yaxis3": {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}}
    if reference:
        gap = Gap.between(adjustment, reference[1])
        traces += band(x, gap.lower, gap.upper, BLUE, yaxis="y2", showlegend=False, opacity=0.16)
        if plug_in and adjustment.bands.plausible:
            inner = Gap.between(adjustment, reference[1], plug_in=True)
            on_strip = {"yaxis": "y2", "showlegend": False}
            traces += [
                line(x, edge, "Plug-in band", INK, 0.8, "dot", **on_strip) for edge in (inner.lower, inner.upper)
            ]
        name = f"Difference from {reference[0]}"
        traces.append(line(x, curves["gap"], name, ACCENT, 1.3, yaxis="y2", showlegend=False, meta="gap"))
        y["domain"] = [_STRIP + 0.05, 1]
        layout["yaxis2"] = theme.axis(
            domain=[0, _STRIP], nticks=4, ticksuffix="%" if gap.relative else "", fixedrange=True
        )
        corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "middle", "bgcolor": "white"}
        layout["annotations"] = [theme.label(0, _STRIP + 0.025, f"{name}, against its band", **corner)]
    return figure(
        traces,
        theme.date_axis(series, range=[x[0], x[-1]], anchor="y2" if reference else "y"),
        y,
        shapes=theme.span_shades(series, adjustment.model.sample.spans),
        showlegend=True,
        margin={"l": 56, "r": 12, "t": 22, "b": 24},
        **layout,
    )


def moving_curves(
    adjustment: Adjustment,
    view: View,
    reference: Adjustment | None,
    others: Mapping[str, Adjustment | Floats] | None,
    plug_in: bool = False,
) -> dict[str, Floats]:
    """All of the chart that depends on λ."""
    adjusted, *limits = _with_band(adjustment.bands, view)
    curves = dict(zip(("adjusted", "lower", "upper"), (adjusted, *theme.closed_in_gaps(*limits)), strict=True))
    if plug_in and adjustment.bands.plausible:
        curves |= dict(zip(_PLUG_IN, _with_band(adjustment.bands.plug_in, view)[1:], strict=True))
    curves |= {f"other {k}": _laid_over(other, adjustment, view) for k, other in enumerate((others or {}).values())}
    if view == "transformed":
        curves["observed"] = _observed(adjustment, view)
    return curves | ({"gap": Gap.between(adjustment, reference).difference} if reference else {})


def _laid_over(other: Adjustment | Floats, adjustment: Adjustment, view: View) -> Floats:
    if isinstance(other, Adjustment) and view != "transformed":
        return _with_band(other.bands.plug_in, view)[0]
    values, scale = other.decomposition.sa.mean if isinstance(other, Adjustment) else other, adjustment.fit.scale
    with np.errstate(all="ignore"):  # the other may lie where this transformation is undefined
        if view == "change":
            changes = np.diff(values, prepend=np.nan)
            return 100 * changes / (values - changes) if adjustment.components.growth_is_relative else changes
        return scale.transformed(scale.working(values)) if view == "transformed" else values


def extents(reference: Adjustment, view: View, other_model: Adjustment | None = None) -> dict[str, list[Floats]]:
    """For each vertical axis, the curves that it must hold. They are the same at every λ, so the axes hold still.

    `other_model` is the one on screen, if the reference is not of that model.
    """
    shown = other_model or reference
    adjusted = [_with_band(each.bands, view)[0] for each in filter(None, [reference, other_model])]
    main = [] if view == "transformed" else [_observed(reference, view), *adjusted]
    if shown.held and not other_model:
        return {"yaxis": main}
    usual = [Gap.between(shown.at(shown.permitted(lam)), reference) for lam in (0.0, 1.0)]
    limits = np.abs([usual[0].lower, usual[0].upper])
    reach = _STRIP_REACH * np.median(limits[np.isfinite(limits)])
    strip = [1.5 * usual[0].lower, 1.5 * usual[0].upper, *(gap.difference for gap in usual)]
    return {"yaxis": main, "yaxis2": [curve.clip(-reach, reach) for curve in strip]}


def _observed(adjustment: Adjustment, view: View) -> Floats:
    values, scale = adjustment.series.values, adjustment.fit.scale
    if view == "change":  # the unadjusted changes would dwarf the adjusted ones
        return np.full(len(values), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):  # a zero has no place on most scales
        return scale.transformed(scale.working(values)) if view == "transformed" else values


def _with_band(bands: Bands, view: View) -> list[Floats]:
    if view == "change":
        return list(Components(bands).growth.to_numpy().T)
    if view == "transformed":
        parts, sa = bands.decomposition, bands.smoothed("sa")
        limits = (sa.mean + sign * Z95 * np.sqrt(sa.variance) for sign in (0, -1, 1))
        return [parts.fit.scale.transformed(parts.in_working_units("sa", z)) for z in limits]
    return [bands.sa.mean, bands.sa.lower, bands.sa.upper]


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
        showlegend=False,
        meta="marks",
    )


def _outlier_keys(adjustment: Adjustment) -> list[Trace]:
    """Empty traces, which give each mark its own line in the legend."""
    present = {kind for kind, _ in adjustment.model.outliers}
    return [
        points([None], [np.nan], name.capitalize(), INK, 9, _SYMBOLS[kind])
        for kind, name in KIND_NAMES.items()
        if kind in present
    ]


def _span_handles(adjustment: Adjustment, x: list[str]) -> Trace:
    """A line along the top of each span. It names the shading in the legend, and a click on it edits the span."""
    series, spans = adjustment.series, adjustment.model.sample.spans
    dates = [(span, t) for span in spans for t in (*span, None)]
    return line(
        [None if t is None else x[t] for _, t in dates],
        [0.98] * len(dates),
        "Disrupted",
        GREY,
        7,
        text=[series.spoken_span(span) for span, _ in dates],
        customdata=[[series.label(span[0]), series.label(span[-1])] for span, _ in dates],
        hovertemplate="Disrupted: %{text}<br>Click to change it<extra></extra>",
        showlegend=bool(spans),
        yaxis="y3",
    )


def revision_figure(before: Adjustment, after: Adjustment) -> Figure:
    """An earlier analysis beside its update."""
    old, new = before.series, after.series
    traces = [
        line(theme.dates(old), before.sa.mean, "Saved", BLUE, dash="dash"),
        line(theme.dates(new), after.sa.mean, "Now", ACCENT),
    ]
    return figure(traces, theme.date_axis(new), showlegend=True)
