"""Charts that only the lessons need."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...models.boxcox.transform import boxcox
from ...models.numerics.arrays import Floats
from ...models.results.adjustment import Adjustment
from ...models.series.observations import Observations
from . import theme
from .likelihood import LAMBDA_AXIS
from .theme import (
    ACCENT,
    BLUE,
    GREEN,
    GREY,
    INK,
    OTHERS,
    Figure,
    band,
    figure,
    horizontal,
    label,
    line,
    points,
    vertical,
)


def for_projector(chart: Figure) -> Figure:
    """The same chart, in larger type."""
    layout = chart["layout"]
    layout["font"] = layout["font"] | {"size": 15}
    for annotation in layout.get("annotations", ()):
        annotation["font"]["size"] = 14
    for axis in (layout["xaxis"], layout["yaxis"]):
        if "title" in axis:
            axis["title"]["font"]["size"] = 15
    if layout["margin"]["r"] > 50:
        layout["margin"] = layout["margin"] | {"r": max(layout["margin"]["r"], 96)}
    return chart


def transformed_figure(series: Observations, lam: float) -> Figure:
    """Only the shape matters, so the axis has no numbers."""
    z = boxcox(series.values, lam)
    y = {"range": theme.padded_range(z), "showticklabels": False, "showgrid": False}
    return figure([line(theme.dates(series), z, "Transformed", ACCENT, 2.2)], theme.date_axis(series), y)


def planted_figure(series: Observations, position: int) -> Figure:
    x = theme.dates(series)
    traces = [
        line(x, series.values, "Series", INK),
        points([x[position]], series.values[[position]], "Bad month", ACCENT, 13),
    ]
    return figure(traces, theme.date_axis(series), {"rangemode": "tozero"}, hovermode="x")


def two_profiles_figure(clean: pd.Series, spoiled: pd.Series) -> Figure:
    curves = {"Clean": (clean, BLUE), "With the bad month": (spoiled, ACCENT)}
    traces = [line(curve.index.to_numpy(), curve, name, colour, 2.2) for name, (curve, colour) in curves.items()]
    return figure(traces, LAMBDA_AXIS, {"title": "Log-likelihood", "range": [-20, 1]}, showlegend=True)


def density_figure(density: pd.Series, median: float, mean: float | None) -> Figure:
    curve = line(
        density.index.to_numpy(), density, "Density", ACCENT, 2.2, fill="tozeroy", fillcolor=theme.tint(ACCENT, 0.12)
    )
    marks = [(median, "Median", BLUE), *([(mean, "Mean", INK)] if mean is not None else [])]
    rightmost = max(marks)[1]
    labels = [
        label(value, 1, name, colour, yref="paper", yanchor="top", xanchor="left" if name == rightmost else "right")
        for value, name, colour in marks
    ]
    y = {"range": [0, 0.017], "showticklabels": False, "showgrid": False}
    shapes = [vertical(value, colour, "solid", 1.5) for value, _, colour in marks]
    return figure([curve], {"title": "Original scale", "range": [0, 250]}, y, shapes=shapes, annotations=labels)


def factor_figure(factors: Mapping[str, pd.Series], lam: float, limits: list[float]) -> Figure:
    traces = [
        line(curve.index.to_numpy(), curve, name, colour, 2)
        for (name, curve), colour in zip(factors.items(), OTHERS, strict=False)
    ]
    return figure(
        traces, LAMBDA_AXIS, {"range": limits}, shapes=[horizontal(1), vertical(lam, ACCENT, "solid")], showlegend=True
    )


def year_figure(year: Floats, seasons: list[str]) -> Figure:
    columns = theme.bars([name[:3] for name in seasons], year - 100, "Effect", ACCENT, base=100)
    return figure(
        [columns],
        {"showgrid": False},
        {"title": "% of the level", "range": [0, 260]},
        shapes=[horizontal(100, INK, "solid")],
    )


def means_figure(means: Mapping[str, float]) -> Figure:
    values = np.array(list(means.values()))
    columns = theme.bars(
        list(means),
        values - 100,
        "Mean",
        BLUE,
        base=100,
        text=[f"{value:.1f}" for value in values],
        textposition="outside",
    )
    return figure([columns], {"showgrid": False}, {"range": [60, 135]}, shapes=[horizontal(100, INK, "solid")])


def spectra_figure(spectra: pd.DataFrame) -> Figure:
    colours, limits = (dict(zip(spectra, (BLUE, GREEN) if spectra.shape[1] > 1 else (INK,), strict=True)), [-0.2, 4.6])
    traces = [line(spectra.index.to_numpy(), spectra[name], name, colour, 2.4) for name, colour in colours.items()]
    x = {
        "tickvals": [0, 0.25, 0.5],
        "ticktext": ["Trend", "Two-year cycle", "Seasonal"],
        "range": [-0.04, 0.54],
        "showgrid": False,
    }
    return figure(traces, x, {"title": "Spectrum", "range": limits}, showlegend=True)


def _around(adjustment: Adjustment, traces: list[theme.Trace]) -> Figure:
    """Differences from the estimate, on an axis that the full band sets."""
    reach = 1.05 * np.max(_percent_off(adjustment.sa.upper, adjustment))
    y = {"title": "From the estimate", "ticksuffix": "%", "range": [-reach, reach]}
    return figure(traces, theme.date_axis(adjustment.series), y, shapes=[horizontal(0, ACCENT, "solid")])


def _percent_off(values: Floats, adjustment: Adjustment) -> Floats:
    return 100 * (values / adjustment.sa.mean - 1)


def plausible_fits_figure(adjustment: Adjustment, others: Mapping[str, Floats]) -> Figure:
    x = theme.dates(adjustment.series)
    return _around(adjustment, [line(x, _percent_off(sa, adjustment), name, GREY, 1) for name, sa in others.items()])


def truth_figure(adjustment: Adjustment, truth: Floats) -> Figure:
    x, full, inner = theme.dates(adjustment.series), adjustment.sa, adjustment.bands.plug_in.sa
    traces = band(x, _percent_off(full.lower, adjustment), _percent_off(full.upper, adjustment), ACCENT, "Full")
    for k, edge in enumerate((inner.lower, inner.upper)):
        traces.append(line(x, _percent_off(edge, adjustment), "Plug-in", BLUE, showlegend=k == 0))
    chart = _around(adjustment, [*traces, points(x, _percent_off(truth, adjustment), "Truth", INK, 5)])
    chart["layout"]["showlegend"] = True
    return chart


def errors_figure(series: Observations, errors: Mapping[str, Floats], colours: Mapping[str, str]) -> Figure:
    x = theme.dates(series)
    traces = [line(x, values, side.capitalize(), colours[side]) for side, values in errors.items()]
    y = {"title": "Adjusted less true"}
    return figure(traces, theme.date_axis(series), y, shapes=[horizontal(0)], showlegend=True)


def coverage_figure(covered: Mapping[str, float]) -> Figure:
    missed = 100 * (1 - np.array(list(covered.values())))
    columns = theme.bars(list(covered), missed, "Missed", BLUE, text=[f"{share:.1f}%" for share in missed])
    columns |= {"marker": {"color": [BLUE, ACCENT]}, "textposition": "outside", "width": 0.5}
    promise = label(0.5, 5, "Promised", INK, xref="paper", yanchor="bottom")
    y = {"ticksuffix": "%", "range": [0, 20]}
    return figure([columns], {"showgrid": False}, y, shapes=[horizontal(5, INK)], annotations=[promise])
