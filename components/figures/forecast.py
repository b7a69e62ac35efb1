"""Forecasts, and their errors on held-out data."""

import numpy as np
import pandas as pd

from ...models.analyses.forecasting.holdout import Holdout
from ...models.analyses.forecasting.prediction import Forecast
from ...models.results.high_frequency import absent_holidays
from ...models.wording import capital, number
from . import theme
from .theme import ACCENT, BLUE, GREEN, INK, MUTED, Figure, band, figure, line, points

_YEARS_OF_HISTORY = 8
# Weeks and days show at least so many, and twice the horizon. With more, their pattern could not be read.
_FEWEST_SHOWN = {"week": 156, "day": 84}
# Thick lines through more dates than this would run together.
_MOST_IN_BOLD = 250


def forecast_figure(forecast: Forecast, reference: Forecast, decimals: int = 2) -> Figure:
    """The axis is set by `reference`, so that it holds still while λ moves."""
    series, table, filled = forecast.series, forecast.table, forecast.interpolated
    n, x, shown = len(series), theme.dates(series, len(series) + forecast.horizon), _YEARS_OF_HISTORY * series.period
    first, missing = 0, np.flatnonzero(forecast.model.sample.missing)
    if series.is_high_frequency:
        shown = max(_FEWEST_SHOWN[series.unit], 2 * forecast.horizon)
        first = max(n - max(shown, theme.MOST_DRAWN), 0)
        # A closed holiday has no row, and is no gap to fill.
        is_drawn = (missing >= first) & ~absent_holidays(forecast.model)[missing]
        missing, filled = missing[is_drawn], filled[is_drawn]
    since, gaps = max(n - shown, 0), [x[t] for t in missing]
    weight = 0.5 if shown > _MOST_IN_BOLD else 1.0
    traces = [
        *band(x[n:], table["lower"], table["upper"], ACCENT, "95% limits", 0.14),
        *band(x[n:], table["lower_80"], table["upper_80"], ACCENT, "80% limits", 0.24),
        line(x[first:n], series.values[first:], theme.text(series.name, 32), MUTED, 1.4 * weight),
        points(
            gaps,
            filled["median"],
            "Interpolated",
            MUTED,
            6,
            "circle-open",
            showlegend=bool(gaps),
            error_y={"array": (1.96 * filled["sd"]).tolist(), "thickness": 1, "width": 0},
        ),
        line(x[n:], table["mean"], "Mean", INK, 1.2 * weight, "dot"),
        line(
            x[n:],
            table["median"],
            f"Median, λ = {number(forecast.lam, decimals)}",
            ACCENT,
            2.2 * weight,
            mode="lines" if len(table) > 1 else "markers",
        ),
    ]
    history, typical = pd.Series(series.values[since:]), reference.table
    ceiling = history.max() + 3 * (history.max() - history.min())
    limits = theme.padded_range(history, typical["lower"], typical["upper"].clip(upper=ceiling), margin=0.1)
    return figure(
        traces,
        theme.date_axis(series, range=[x[since], x[-1]]),
        {"range": limits},
        shapes=[theme.vertical(x[n - 1]), *theme.span_shades(series, forecast.model.sample.spans)],
        showlegend=True,
        uirevision=f"{series.name} {len(x)}",
    )


def differencings_figure(autocorrelations: pd.DataFrame, period: int) -> Figure:
    lags, colours = autocorrelations.index.to_numpy(), (MUTED, GREEN, BLUE, ACCENT)
    traces = [
        line(lags, values, str(name), colour)
        for (name, values), colour in zip(autocorrelations.items(), colours, strict=True)
    ]
    across = {"title": "Lag", "tick0": 0, "dtick": period}
    return figure(traces, across, {"range": [-1, 1]}, shapes=[theme.horizontal(0)], showlegend=True)


def holdout_names(holdout: Holdout) -> dict[str, str]:
    fixed = {key: capital(name.removeprefix("the ")) for key, name in holdout.fixed.items()}
    return {"estimated": "Estimated λ"} | fixed


def errors_by_horizon(holdout: Holdout, together: int = 1) -> pd.DataFrame:
    """The mean absolute errors, with so many horizons taken together under the last of them."""
    horizons = holdout.errors.index.get_level_values("horizon").to_numpy()
    return holdout.errors.abs().groupby(np.minimum(-(-horizons // together) * together, horizons.max())).mean()


def holdout_figure(holdout: Holdout, unit: str, together: int = 1) -> Figure:
    mae, names = errors_by_horizon(holdout, together), holdout_names(holdout)
    colours = dict(zip(names, (INK, BLUE, GREEN), strict=True))
    limits = theme.padded_range(mae, [0])
    return figure(
        [line(mae.index.to_numpy(), mae[key], name, colours[key], 2) for key, name in names.items()],
        {"title": f"{unit.capitalize()}s ahead", "showgrid": False},
        {"title": "Mean absolute error", "range": limits},
        annotations=theme.end_labels(
            [(mae[key].iloc[-1], name, colours[key]) for key, name in names.items()], limits, 0.06
        ),
        margin={"l": 46, "r": 112, "t": 8, "b": 26},
    )
