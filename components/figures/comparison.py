"""The direct and the indirect series."""

import pandas as pd

from ...models.analyses.aggregation.comparison import Comparison
from ...models.analyses.aggregation.criteria import SIDES, Criterion
from ...models.batch import Hierarchy
from ...models.numerics.arrays import Ints
from ...models.results.adjustment import Adjustment
from ...models.series.observations import Observations, observe
from . import theme
from .theme import ACCENT, BLUE, GREY, INK, Figure, Trace, band, bars, figure, line, points

# The indirect series is the one that follows the λ sliders, so it has the accent.
SIDE_COLOURS = {"direct": BLUE, "indirect": ACCENT}
# More bars than this would be too thin to see. A part's chart is small, and is sent again at each step of a drag.
_MOST_BARS, _MOST_OF_A_PART = 800, 800


def _dates(series: Observations, positions: Ints | list[int]) -> list[str]:
    return series.dates()[positions].astype(str).tolist()


def _over_time(comparison: Comparison, traces: list[Trace], x: list[str], limits: list[float]) -> Figure:
    """The two charts at the top share their dates, so that they line up."""
    dates = theme.date_axis(comparison.direct.series, range=[x[0], x[-1]])
    shades = theme.span_shades(comparison.direct.series, comparison.direct.model.sample.spans)
    return figure(traces, dates, {"range": limits}, shapes=shades, showlegend=True, uirevision=str(comparison.weights))


def comparison_figure(comparison: Comparison, with_bands: bool = True) -> Figure:
    table, series = comparison.table if with_bands else comparison.estimates, comparison.direct.series
    kept = theme.thinned(table["observed"], table["direct"], table["indirect"])
    x, table = _dates(series, kept), table.iloc[kept]
    traces = [line(x, table["observed"], "Total", theme.tint(GREY, 0.6), 1)]
    for side, colour in SIDE_COLOURS.items():
        if with_bands:
            traces += band(x, table[f"{side}_lower"], table[f"{side}_upper"], colour, opacity=0.15, showlegend=False)
        traces.append(line(x, table[side], side.capitalize() + ", with 95% band" * with_bands, colour))
    limits = theme.padded_range(table.filter(["observed", "direct", "direct_lower", "direct_upper"]))
    return _over_time(comparison, traces, x, limits)


def difference_figure(comparison: Comparison) -> Figure:
    table, series = comparison.table, comparison.direct.series
    reach = (table["direct_upper"] - table["direct_lower"]) / 2
    kept, turns = theme.thinned(table["difference"], reach), comparison.disagreements
    x, reach, gap, name = _dates(series, kept), reach.iloc[kept], table["difference"].iloc[kept], "Direct less indirect"
    is_dense = len(series) > _MOST_BARS
    traces = [
        *band(x, -reach, reach, BLUE, "Direct band", 0.12),
        line(x, gap, name, ACCENT, 1) if is_dense else bars(x, gap, name, ACCENT),
        points(
            _dates(series, turns), table["difference"].iloc[turns], "Opposite directions", INK, 2.5 if is_dense else 5
        ),
    ]
    limits = theme.padded_range(-1.4 * reach, 1.4 * reach, comparison.table["difference"])
    return _over_time(comparison, traces, x, limits)


def reconciled_figure(result: Hierarchy) -> Figure:
    """The highest total."""
    top = next(iter(result.tree))
    series = observe(result.direct[top].dropna())
    table = pd.DataFrame({key: getattr(result, key)[top] for key in ("direct", "adjusted", "lower", "upper")})
    kept = theme.thinned(series.values)
    x, table = _dates(series, kept), table.dropna(subset="direct").iloc[kept]
    traces = [
        *band(x, table["lower"], table["upper"], ACCENT, opacity=0.15, showlegend=False),
        line(x, table["direct"], "Direct", BLUE, 1),
        line(x, table["adjusted"], "Reconciled, with 95% band", ACCENT),
    ]
    return figure(traces, theme.date_axis(series), showlegend=True)


def criterion_figure(criterion: Criterion) -> Figure:
    sides = [bars([side.capitalize()], [getattr(criterion, side)], side, SIDE_COLOURS[side]) for side in SIDES]
    return figure(sides, {"title": criterion.meaning})


def part_figure(part: Adjustment) -> Figure:
    series, adjusted = part.series, part.decomposition.sa.mean
    kept = theme.thinned(series.values, adjusted, most=_MOST_OF_A_PART)
    x = _dates(series, kept)
    traces = [line(x, series.values[kept], "Observed", GREY, 1), line(x, adjusted[kept], "Adjusted", ACCENT, 1.4)]
    return figure(
        traces,
        theme.date_axis(series, nticks=5),
        {"range": theme.padded_range(series.values), "nticks": 4},
        shapes=theme.span_shades(series, part.model.sample.spans),
        uirevision=series.name,
    )


def turning_point_figure(comparison: Comparison) -> Figure:
    series, traces = comparison.direct.series, []
    for side in SIDES:
        trend, turns = comparison.table[f"{side}_trend"], comparison.scorecard.turning_points[side]
        symbols = ["triangle-up" if is_peak else "triangle-down" for is_peak in turns.values()]
        kept = theme.thinned(trend, keep=turns)
        traces.append(line(_dates(series, kept), trend.iloc[kept], side.capitalize(), SIDE_COLOURS[side]))
        traces.append(
            points(
                _dates(series, list(turns)),
                trend.iloc[list(turns)],
                "Turning point",
                SIDE_COLOURS[side],
                11,
                symbols,
                showlegend=False,
            )
        )
    return figure(traces, theme.date_axis(series), showlegend=True)
