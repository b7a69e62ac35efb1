"""Charts for checking a model: correlations, normal quantiles and spectra."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...models.analyses.diagnostics.seats_summary import COMPONENT_NAMES, SeatsSummary
from ...models.series.months import STEPS
from ...models.significance.residuals import normal_quantiles
from ...models.significance.spectrum import seasonal_frequencies, trading_day_frequencies
from . import theme
from .theme import ACCENT, GREEN, GREY, MUTED, Figure, band, bars, figure, label, line, points, vertical

_GAINS = ("sa", "trend", "seasonal")
_EACH_END = 150
_WEEKS_A_YEAR = 52
# Of more marks than this, only the first is labelled.
_MOST_LABELS = 8


def correlation_figure(values: pd.Series, standard_error: ArrayLike, period: int) -> Figure:
    """The shaded band is two standard errors."""
    lags, limit = values.index.to_numpy(), 2 * np.broadcast_to(standard_error, len(values))
    traces = [*band(lags, -limit, limit, GREY, opacity=0.3), bars(lags, values, "Correlation", ACCENT, width=0.55)]
    reach = 0.6 if values.abs().max() < 0.58 else 1.05
    x = {"title": "Lag", "dtick": period // 2 if lags[0] > 0 and period % 2 == 0 else period, "showgrid": False}
    return figure(traces, x, {"range": [-reach, reach], "zeroline": True, "zerolinecolor": GREY}, uirevision="lags")


def quantile_figure(residuals: pd.Series) -> Figure:
    expected, found = normal_quantiles(residuals.to_numpy())
    if (n := len(found)) > 4 * _EACH_END:  # in the middle the points of a long series lie on top of each other
        kept = np.r_[:_EACH_END, _EACH_END : n - _EACH_END : n // (2 * _EACH_END), n - _EACH_END : n]
        expected, found = expected[kept], found[kept]
    traces = [
        line(expected[[0, -1]], expected[[0, -1]], "Normal", GREY, 1),
        points(expected, found, "Residual", ACCENT, 5),
    ]
    return figure(traces, {"title": "Normal quantile", "hoverformat": ".2f"}, {"title": "Residual"})


def gains_figure(summary: SeatsSummary) -> Figure:
    gains = {COMPONENT_NAMES[name]: summary.gains[name] for name in _GAINS if name in summary.gains}
    return spectrum_figure(gains, (ACCENT, *theme.OTHERS), summary.adjustment.series.period, "Squared gain", [0, 1.12])


def spectrum_figure(
    spectra: Mapping[str, pd.Series],
    colours: tuple[str, ...],
    period: int,
    title: str = "Decibels",
    limits: list[float] | None = None,
) -> Figure:
    """By frequency in cycles a period, with the seasonal (S) and trading-day (TD) frequencies marked.

    `period` is the dates in a year. For days, the frequencies of the week (W) are marked instead.
    """
    week = period // _WEEKS_A_YEAR
    unit, cycle = ("day", week) if week > 1 else ("week" if week else STEPS[12 // period][0], period)
    marks = [(f, "W" if unit == "day" else "S", GREY if unit == "week" else MUTED) for f in seasonal_frequencies(cycle)]
    marks += [(f, "TD", GREEN) for f in trading_day_frequencies(period) if title == "Decibels"]
    return figure(
        [
            line(values.index.to_numpy(), values, name, colour)
            for (name, values), colour in zip(spectra.items(), colours, strict=False)
        ],
        {
            "title": f"Cycles a {unit}",
            "showgrid": False,
            "hoverformat": ".3f",
            "range": [0, 0.51],
        },
        {"title": title, "range": limits or theme.padded_range(*spectra.values(), margin=0.1)},
        shapes=[vertical(frequency, colour) for frequency, _, colour in marks],
        annotations=[
            label(f, 1, name, colour, yref="paper", yanchor="top", xanchor="left" if name == "TD" else "right")
            for f, name, colour in (marks if len(marks) <= _MOST_LABELS else [(*marks[0][:2], MUTED)])
        ],
        showlegend=True,
    )
