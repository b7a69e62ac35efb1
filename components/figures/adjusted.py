"""The series with its adjusted version and band."""

from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np

from ...models.analyses.diagnostics.reading_off import Gap
from ...models.effects.interventions import RAMPS, SHAPES
from ...models.families.back import Z95
from ...models.numerics.arrays import Floats, Ints
from ...models.results.adjustment import Adjustment
from ...models.results.bands import Bands
from ...models.results.changes import Changes
from ...models.wording import capital, number
from . import theme
from .theme import ACCENT, BLUE, GREEN, GREY, INK, Figure, Trace, band, figure, line, points

_SYMBOLS = {
    "AO": "circle-open",
    "LS": "square-open",
    "TC": "triangle-up-open",
    "SO": "diamond-open",
    "SW": "bowtie-open",
    "SS": "diamond-wide-open",
    "TL": "square-x-open",
    **dict.fromkeys(RAMPS, "triangle-se-open"),
}

View = Literal["level", "log", "change", "transformed"]
Extra = Literal["trend", "plug-in"]
# The band may add this share of the series' range to either end of the axis.
_ROOM_FOR_BAND = 0.25
# The strip's share of the chart's height.
_STRIP = 0.22
# It shows differences of up to this many times the band's half-width. Any more, and the band would be a hair.
_STRIP_REACH = 4
_PLUG_IN = ("plug-in lower", "plug-in upper")


def adjusted_figure(
    adjustment: Adjustment,
    view: View = "level",
    others: Mapping[str, Adjustment | Floats] | None = None,
    decimals: int = 2,
    extras: Collection[Extra] = (),
    label: str = "",
) -> Figure:
    """`others` are overlaid, and `extras` add the trend or the plug-in band. `label` stands in for the series' name.

    Traces that move with λ carry a name in `meta`, by which `moving_curves` and assets/explore.js know them.
    """
    asked, view = view, _drawable(view, adjustment)
    series, curves = adjustment.series, moving_curves(adjustment, view, None, others, extras)
    x, observed = theme.dates(series), curves.get("observed", _observed(adjustment, view))
    lower, upper = band(x, curves["lower"], curves["upper"], ACCENT)
    # Among a week's swings a mark on the data would seem to belong to nothing.
    marked = curves["adjusted"] if view == "change" or series.is_high_frequency else observed
    grey = theme.tint(GREY, 0.6) if series.unit == "day" else GREY
    # Lines of the usual width would run together, and dashes would be lost.
    fine, dash = (0.5, "solid") if series.is_high_frequency else (1, "dash")
    traces = [
        lower | {"meta": "lower"},
        upper | {"meta": "upper"},
        line(
            x,
            observed,
            theme.text(label or series.name, 32),
            grey,
            1.3 * fine,
            meta="observed",
            showlegend=view != "change",
        ),
        line(
            x,
            curves["adjusted"],
            f"Adjusted, λ = {number(adjustment.lam, decimals)}",
            ACCENT,
            2 * fine,
            meta="adjusted",
        ),
        *([line(x, curves["trend"], "Trend", INK, 1.4, meta="trend")] if "trend" in curves else []),
        outlier_marks(adjustment, x, marked),
        *_outlier_keys(adjustment),
        _span_handles(adjustment, x),
        *(
            line(x, edge, "Size of the swings", GREEN, 1.2, "dot", showlegend=k == 0)
            for k, edge in enumerate(_size_about_zero(adjustment, view))
        ),
    ]
    for k, (name, colour) in enumerate(zip(others or {}, (BLUE, GREEN), strict=False)):
        traces.append(line(x, curves[f"other {k}"], theme.text(name, 32), colour, 1.4 * fine, dash, meta=f"other {k}"))
    for k, edge in enumerate(name for name in _PLUG_IN if name in curves):
        traces.append(line(x, curves[edge], "Plug-in band", INK, 0.8, "dot", meta=edge, showlegend=k == 0))
    y = {"title": capital(adjustment.model.family.words.scale) if view == "transformed" else None}
    y = change_axis(adjustment.components.changes, f"Change on the {series.unit}") if view == "change" else y
    y = y if view == asked else {"title": "Negative values have no log"}
    held = _to_hold(adjustment, view)
    limits = theme.padded_range(*(np.log10(x[x > 0]) for x in held) if view == "log" else held, margin=0.08)
    return figure(
        traces,
        theme.date_axis(series, range=[x[0], x[-1]], automargin=False),
        y | {"type": "log" if view == "log" else "linear", "range": limits},
        shapes=theme.span_shades(series, adjustment.model.sample.spans),
        showlegend=True,
        margin={"l": 60, "r": 12, "t": 0, "b": 22},  # with no margin of its own, the legend takes no padding
        yaxis3={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
    )


def _drawable(view: View, adjustment: Adjustment) -> View:
    """A log axis would leave out most of a balance."""
    return "level" if view == "log" and (adjustment.series.values < 0).any() else view


def change_axis(changes: Changes, title: str = "Change") -> dict[str, Any]:
    title = f"{title}, {changes.unit.name}" if changes.unit.name.isalpha() else title
    return {"title": title, "ticksuffix": "%" * changes.are_relative, "zeroline": True, "zerolinecolor": GREY}


def strip_of(adjustment: Adjustment, reference: Adjustment, name: str, plug_in: bool = False) -> dict[str, Any]:
    """The difference from a reference, against its band. assets/explore.js puts it under the chart when needed."""
    x, gap = theme.dates(adjustment.series), Gap.between(adjustment, reference)
    width = 0.8 if adjustment.series.is_high_frequency else 1.3
    on_strip: dict[str, Any] = {"yaxis": "y2", "showlegend": False}
    traces = band(x, gap.lower, gap.upper, BLUE, opacity=0.16, **on_strip)
    if plug_in and adjustment.bands.plausible:
        inner = Gap.between(adjustment, reference, plug_in=True)
        traces += [line(x, edge, "Plug-in band", INK, 0.8, "dot", **on_strip) for edge in (inner.lower, inner.upper)]
    traces.append(line(x, gap.difference, f"Difference from {name}", ACCENT, width, meta="gap", **on_strip))
    in_units = f" in {gap.unit.name}" * gap.unit.name.isalpha()
    corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "middle", "bgcolor": "white"}
    return {
        "data": traces,
        "axis": theme.axis(domain=[0, _STRIP], nticks=4, ticksuffix="%" * gap.unit.is_relative, fixedrange=True),
        "above": [_STRIP + 0.06, 1],
        "label": theme.label(0, _STRIP + 0.03, f"Difference from {name}{in_units}, against its band", **corner),
    }


def moving_curves(
    adjustment: Adjustment,
    view: View,
    reference: Adjustment | None,
    others: Mapping[str, Adjustment | Floats] | None,
    extras: Collection[Extra] = (),
) -> dict[str, Floats]:
    """All of the chart that depends on λ."""
    adjusted, *limits = _with_band(adjustment.bands, view)
    curves = dict(zip(("adjusted", "lower", "upper"), (adjusted, *theme.closed_in_gaps(*limits)), strict=True))
    if "plug-in" in extras and adjustment.bands.plausible:
        curves |= dict(zip(_PLUG_IN, _with_band(adjustment.bands.plug_in, view)[1:], strict=True))
    if "trend" in extras:
        parts = adjustment.decomposition
        curves["trend"] = _laid_over(np.where(parts.has_no_trend, np.nan, parts.trend.mean), adjustment, view)
    curves |= {f"other {k}": _laid_over(other, adjustment, view) for k, other in enumerate((others or {}).values())}
    if view == "transformed":
        curves["observed"] = _observed(adjustment, view)
    return curves | ({"gap": Gap.between(adjustment, reference).difference} if reference else {})


def prominence_in(adjustment: Adjustment, view: View, others: Mapping[str, Adjustment | Floats]) -> Ints:
    """Which dates a thinned chart can least do without. It always keeps those of the outliers."""
    curves = moving_curves(adjustment, view, None, others)
    lines = [curve for name, curve in curves.items() if name not in ("lower", "upper", "observed")]
    marked = [t for each in adjustment.model.outliers for t in (each.position, each.dates[-1])]
    return theme.prominence(*lines, *[_observed(adjustment, view)] * (view != "change"), keep=marked)


def _laid_over(other: Adjustment | Floats, adjustment: Adjustment, view: View) -> Floats:
    if isinstance(other, Adjustment) and view != "transformed":
        return _with_band(other.bands.plug_in, view)[0]
    values, scale = other.decomposition.sa.mean if isinstance(other, Adjustment) else other, adjustment.fit.scale
    with np.errstate(all="ignore"):  # the other may lie where this transformation is undefined
        if view == "change":
            return adjustment.components.changes.over(1, values)
        return scale.transformed(scale.working(values)) if view == "transformed" else values


def extents(reference: Adjustment, view: View, other_model: Adjustment | None = None) -> dict[str, list[Floats]]:
    """For each vertical axis, the curves that it must hold. They are the same at every λ, so the axes hold still.

    `other_model` is the one on screen, if the reference is not of that model.
    """
    shown, view = other_model or reference, _drawable(view, reference)
    models = [] if view == "transformed" else filter(None, [reference, other_model])
    main = [curve for each in models for curve in _to_hold(each, view)]
    axes = {"yaxis": main}
    if view == "change" and (shown.model.sample.spans or shown.model.sample.closures.shutdown.any()):
        axes["in a collapse"] = _to_hold(reference, view, ordinary_only=False)
    if shown.held and not other_model:
        return axes
    usual = [Gap.between(shown.at(shown.permitted(lam)), reference) for lam in (0.0, 1.0)]
    limits = np.abs([usual[0].lower, usual[0].upper])
    reach = _STRIP_REACH * np.median(limits[np.isfinite(limits)])
    strip = [1.5 * usual[0].lower, 1.5 * usual[0].upper, *(gap.difference for gap in usual)]
    return axes | {"yaxis2": [curve.clip(-reach, reach) for curve in strip]}


def latest_band(adjustment: Adjustment) -> list[Floats]:
    """The limits of the latest change, with nothing at the other dates. No λ may push them off the chart."""
    is_last = np.arange(len(adjustment.series)) == len(adjustment.series) - 1
    return [np.where(is_last, limit, np.nan) for limit in adjustment.components.changes.with_band[1:]]


def _to_hold(adjustment: Adjustment, view: View, ordinary_only: bool = True) -> list[Floats]:
    """What the axis must have room for. The band of a level may be unbounded, and so may run off it."""
    observed, (adjusted, *limits) = _observed(adjustment, view), _with_band(adjustment.bands, view)
    if view == "change":  # the changes in and out of a collapse would flatten all the others
        sample = adjustment.model.sample
        collapsed = sample.disrupted | sample.closures.shutdown
        left_out = (collapsed | np.append(False, collapsed[:-1])) & ordinary_only
        return [*(np.where(left_out, np.nan, curve) for curve in (adjusted, *limits)), *latest_band(adjustment)]
    low, high = theme.padded_range(observed, adjusted, margin=_ROOM_FOR_BAND)
    # Near zero a lower limit would stretch a log axis without end.
    band = (limit.clip(low, high) for limit in limits[view == "log" :])
    return [observed, adjusted, *band, *_size_about_zero(adjustment, view)]


def _size_about_zero(adjustment: Adjustment, view: View) -> list[Floats]:
    """A balance's size, on each side of zero where it has values."""
    series = adjustment.series
    if view != "level" or (sizes := adjustment.model.family.sizes(len(series))) is None:
        return []
    return [sign * sizes for sign in (1, -1) if (sign * series.values > 0).any()]


def _observed(adjustment: Adjustment, view: View) -> Floats:
    values, scale = adjustment.series.values, adjustment.fit.scale
    if view == "change":  # the unadjusted changes would dwarf the adjusted ones
        return np.full(len(values), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):  # a zero has no place on most scales
        return scale.transformed(scale.working(values)) if view == "transformed" else values


def _with_band(bands: Bands, view: View) -> list[Floats]:
    if view == "change":
        return Changes(bands).with_band
    if view == "transformed":
        parts, sa = bands.decomposition, bands.smoothed("sa")
        limits = (sa.mean + sign * Z95 * np.sqrt(sa.variance) for sign in (0, -1, 1))
        return [parts.fit.scale.transformed(parts.in_working_units("sa", z)) for z in limits]
    return [bands.sa.mean, bands.sa.lower, bands.sa.upper]


def outlier_marks(adjustment: Adjustment, x: list[str], heights: Floats) -> Trace:
    """One that runs over a span is marked at both ends."""
    marks = [(each, t) for each in adjustment.model.outliers for t in sorted({each.position, each.dates[-1]})]
    return points(
        [x[t] for _, t in marks],
        [heights[t] for _, t in marks],
        "Outlier",
        INK,
        8 if adjustment.series.is_high_frequency else 11,
        [_SYMBOLS[each.kind] for each, _ in marks],
        text=[each.name for each, _ in marks],
        hovertemplate="%{x}: %{text}<extra></extra>",
        showlegend=False,
        meta="marks",
    )


def _outlier_keys(adjustment: Adjustment) -> list[Trace]:
    """Empty traces, which give each mark its own line in the legend."""
    present = {each.kind for each in adjustment.model.outliers}
    return [
        points([None], [np.nan], shape.name.capitalize(), INK, 9, _SYMBOLS[kind])
        for kind, shape in SHAPES.items()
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
