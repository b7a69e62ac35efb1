"""Forecast: what comes next, and does λ help? It follows the steps of Ansley's paper."""

from typing import Annotated, Any

import pandas as pd
from dash import Input, State, callback, dcc, get_relative_path, html, register_page
from pydantic import Field

from ..components.blocks import card, chart, field, folded, headline, notes, row, section, sending, switch, table
from ..components.blocks import choices as options_for
from ..components.diagnostic_tables import ABOUT_PARAMETERS, PARAMETER_NAMES, parameter_table, scrolling
from ..components.explanations import AUTOCORRELATIONS, HELD, PROFILE, RESIDUALS
from ..components.figures.components import bars_figure, lines_figure
from ..components.figures.forecast import (
    differencings_figure,
    errors_by_horizon,
    forecast_figure,
    holdout_figure,
    holdout_names,
)
from ..components.figures.likelihood import contour_figure, profile_figure
from ..components.figures.residuals import correlation_figure
from ..components.figures.theme import ACCENT, blank
from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.analyses.diagnostics.verdict import LEVEL, Verdict
from ..models.analyses.forecasting import correlograms
from ..models.analyses.forecasting.holdout import hold_out
from ..models.analyses.forecasting.prediction import Forecast, check_horizon, longest_horizon
from ..models.engines import ARIMA
from ..models.engines.arima.joint import contours, joint_estimate
from ..models.reading import to_csv
from ..models.reading.writing import date_labels
from ..models.results.adjustment import Adjustment
from ..models.series.observations import Observations
from ..models.significance.residuals import lags_tested
from ..models.wording import capital, counted, number, p_text
from ..workspace.actions import ChangeView
from ..workspace.record import EXAMPLE
from .common.live import AT_ANY_LAMBDA, AT_LAMBDA, Drawn, Live
from .common.page import Change, Page, Props, Situation
from .common.state import AtAnyLambda, AtLambda
from .shell.keeping import send
from .shell.order import ORDER_CONTROLS, order_form, show_order

_FORECAST, _ESTIMATES, _HOLDOUT, _FIGURES = map(Live, ("forecast", "estimates", "holdout", "figures"))


_YEARS_HELD_OUT = {1: "The last year", 2: "The last two years"}
_OF_ARIMA = ("differenced", "acf", "pacf", "cross", "differencings")
# A longer table would be slow to draw, and the download has it all.
_MOST_ROWS = 120


def _show(situation: Situation) -> Props:
    """A horizon that was set for days, and is too long for months, is kept for the way back."""
    series = situation.adjustment.series
    by_date = series.is_high_frequency
    horizon = min(situation.workspace.view.horizon or _usual_horizon(series), longest_horizon(series))
    stretches = {1: "The last 13 weeks", 2: "The last 26 weeks"} if series.unit == "day" else _YEARS_HELD_OUT
    return (situation.analysis() if by_date else show_order(situation)) | {
        "periods-ahead": {"data": horizon},
        "horizon": {"value": horizon},
        "horizon-name": {"children": f"{capital(series.unit)}s ahead"},
        "holdout-years": {"options": options_for(stretches)},
        "without-arima": {"hidden": not by_date},
        "identification": {"hidden": by_date},
        "cross-correlations": {"hidden": by_date},
        **{name: {"className": f"row of-{2 if by_date else 3}"} for name in ("profile-row", "checks-row")},
    }


def _usual_horizon(series: Observations) -> int:
    """Four weeks of days, half a year of weeks, and otherwise twelve periods or three years."""
    return {"day": 4 * series.season_count, "week": 26}.get(series.unit, min(12, 3 * series.period))


def _set_horizon(situation: Situation, change: Change) -> ChangeView:
    series = situation.table.series(situation.work.column)
    is_whole = isinstance(change.value, float) and change.value.is_integer()
    value = int(change.value) if is_whole else change.value
    return ChangeView(name="horizon", value=None if value is None else check_horizon(value, series))


PAGE = Page(
    "forecast",
    ARIMA.name,
    show=_show,
    controls=ORDER_CONTROLS | {"horizon": _set_horizon},
    view={"holdout-years": "held_out"},
)


def layout(**_: str) -> html.Div:
    horizon = dcc.Input(id="horizon", type="number", step="any", debounce=True)
    tools = [
        html.Label([html.Span("Periods ahead", id="horizon-name"), horizon]),
        html.Button("Download CSV", id="download-forecast"),
        html.Button(
            "Ansley’s example",
            title="Load the office equipment sales of Ansley’s paper",
            **sending("Open", file=f"{EXAMPLE}office_equipment"),
        ),
    ]
    how = (
        "The median is as likely to be too high as too low, and the mean is the long-run average outcome. Four "
        "outcomes in five should fall in the dark band, and 19 in 20 in the light one."
    )
    partial = (
        "The correlation at each lag once the shorter lags are allowed for. Spikes here suggest AR terms; spikes in "
        "the autocorrelations suggest MA terms."
    )
    differencings = (
        "Ansley’s Table 2, from which d and D are chosen. Autocorrelations that die away slowly call for a regular "
        "difference (d = 1), and peaks at every year for a seasonal one (D = 1). Take the fewest that remove both."
    )
    cross = (
        "The differenced series against the residual some periods later. To the right of zero, all bars should be "
        "inside the band."
    )
    return PAGE.layout(
        headline("Forecast", html.Span(id="forecast-finding")),
        chart("forecast-chart", "1. The forecast", how, size="large", tools=tools),
        html.Div(id="forecast-notes"),
        folded("figures", "The figures", "The forecasts on both scales, as tables."),
        html.Section(
            [html.H2("2. The model"), html.P(id="forecast-model", className="lead")], id="without-arima", hidden=True
        ),
        html.Div(
            section(
                "2. Identification",
                "The order (p, d, q)(P, D, Q) of the ARIMA model is read from these patterns. Drag λ, and see how "
                "little they change.",
                order_form(),
                row(
                    chart(
                        "differenced-chart",
                        "Differenced series",
                        "The transformed series after the model’s differences. It should hover around one level with "
                        "an even spread.",
                        size="small",
                    ),
                    chart("acf-chart", "Autocorrelations", AUTOCORRELATIONS, size="small"),
                    chart("pacf-chart", "Partial autocorrelations", partial, size="small"),
                ),
                chart("differencings-chart", "Autocorrelations under each differencing", differencings, size="small"),
            ),
            id="identification",
            className="contents",
        ),
        section(
            "3. Estimates",
            "The tables are at the best λ. Unless that stays at 1, it is estimated together with the other parameters.",
            html.Div(id="estimates-panel", className="stack"),
            html.Div(
                [chart("forecast-profile-chart", *PROFILE), html.Div(id="contours", className="contents")],
                id="profile-row",
                className="row of-3",
            ),
        ),
        section(
            "4. Checks",
            "At the current λ.",
            html.P(id="portmanteau"),
            html.Div(
                [
                    chart("forecast-residual-chart", *RESIDUALS, size="small"),
                    chart("forecast-acf-chart", "Their autocorrelations", AUTOCORRELATIONS, size="small"),
                    html.Div(
                        chart("cross-chart", "Cross-correlations", cross, size="small"),
                        id="cross-correlations",
                        className="contents",
                    ),
                ],
                id="checks-row",
                className="row of-3",
            ),
        ),
        folded(
            "holdout",
            "5. Does λ help?",
            "Forecast the end of the series from origins within it, with nothing from it in the estimates.",
            field("Hold out", switch("holdout-years", _YEARS_HELD_OUT)),
        ),
        dcc.Store(id="periods-ahead"),
        *(store for live in (_FORECAST, _ESTIMATES, _HOLDOUT, _FIGURES) for store in live.stores),
    )


class View(AtLambda):
    horizon: int = Field(description="a whole number of periods")  # the forecast itself checks its range

    def forecast(self) -> Forecast:
        adjustment = self.adjustment()
        return Forecast(adjustment.choices, adjustment.lam, self.horizon)


@_FORECAST.draws(
    View,
    AT_LAMBDA | {"horizon": Input("periods-ahead", "data")},
    [
        *(
            f"{name}-chart"
            for name in ("forecast", "forecast-profile", "forecast-residual", "forecast-acf", *_OF_ARIMA)
        ),
        *("forecast-finding", "forecast-notes", "forecast-model", "portmanteau"),
    ],
    faults="forecast-notes",
)
def draw(request: View) -> Drawn:
    forecast = request.forecast()
    fit, model, choices, series = forecast.fit, forecast.model, forecast.choices, forecast.series
    decimals, cycle = request.analysis.decimals(forecast.lam), correlograms.cycle_of(series)
    after = correlograms.correlogram(fit.residuals, cycle)
    # Ansley's test takes more lags than the check does. The verdict is the check's, so that the two pages agree.
    check = Diagnosis(Adjustment(choices, forecast.lam)).independence
    own = _without_arima(forecast, check) if series.is_high_frequency else _with_arima(forecast, check, after)
    return {
        "forecast-chart": forecast_figure(forecast, forecast.at(choices.lam), decimals),
        "forecast-profile-chart": blank(HELD)
        if model.sample.held
        else profile_figure(choices.profile, forecast.lam, decimals),
        "forecast-residual-chart": bars_figure(series, pd.Series(fit.residuals, series.periods()), "Residual", (-2, 2)),
        "forecast-acf-chart": correlation_figure(after["acf"], after["pacf_se"], cycle),
        "forecast-finding": forecast.finding,
        "forecast-notes": notes(forecast.remarks),
        **own,
    }


def _without_arima(forecast: Forecast, check: Verdict) -> Drawn:
    series = forecast.series
    words = (
        f"ARIMA does not serve {series.timeline.adjective} series, so there is no order to choose. The "
        f"{forecast.description} carries its trend, patterns and any holidays forward. "
    )
    lags = counted(lags_tested(correlograms.cycle_of(series)), series.unit)
    return {
        **{f"{name}-chart": blank("This belongs to the ARIMA model.") for name in _OF_ARIMA},
        "forecast-model": [words, dcc.Link("See the patterns.", href=get_relative_path("/diagnostics#patterns"))],
        "portmanteau": f"{check.finding} The check takes the autocorrelations up to {lags} ({check.figure}).",
    }


def _with_arima(forecast: Forecast, check: Verdict, after: pd.DataFrame) -> Drawn:
    """`after` is the correlogram of the residuals."""
    fit, series, period = forecast.fit, forecast.series, forecast.series.period
    differenced, test = correlograms.differenced(fit), correlograms.portmanteau(fit)
    before = correlograms.correlogram(differenced, period)
    return {
        "differenced-chart": lines_figure(
            series, {"Differenced": pd.Series(differenced, series.periods())}, (ACCENT,), "Differenced"
        ),
        "acf-chart": correlation_figure(before["acf"], before["acf_se"], period),
        "differencings-chart": differencings_figure(forecast.autocorrelations, period),
        "pacf-chart": correlation_figure(before["pacf"], before["pacf_se"], period),
        "cross-chart": correlation_figure(correlograms.cross_correlations(fit), after["pacf_se"].iloc[0], period),
        "portmanteau": (
            f"The portmanteau test adds up the first {test.lags} autocorrelations, on {test.freedom} degrees of "
            "freedom. "
            f"Ljung-Box {number(test.ljung_box.value, 1)} ({p_text(test.ljung_box.p_value)}), "
            f"Box-Pierce {number(test.box_pierce.value, 1)} ({p_text(test.box_pierce.p_value)}). "
            f"The check on Diagnostics takes {lags_tested(period)}, at the {LEVEL:.0%} level ({check.figure}): "
            f"{check.finding}"
        ),
    }


@_FIGURES.draws(
    View,
    AT_LAMBDA | {"horizon": Input("periods-ahead", "data")},
    ["figures-panel"],
    faults="figures-panel",
    folded=True,
)
def draw_figures(request: View) -> Drawn:
    forecast = request.forecast()
    series = forecast.series
    dates = date_labels(forecast.table.index, series.timeline)
    original = forecast.table[["median", "lower", "upper"]].set_axis(dates).rename(columns=str.capitalize)[:_MOST_ROWS]
    transformed = forecast.transformed.set_axis(dates)[:_MOST_ROWS]
    reach = transformed["upper"] - transformed["forecast"]
    on_its_scale = pd.DataFrame(
        {"Forecast": transformed["forecast"], "95% limits, ±": reach.map(lambda x: float(f"{x:.3g}"))}
    )
    symmetric = "Ansley’s Table 9. The model forecasts on this scale, where the limits are symmetric."
    forecasts = [
        card("In the original units", "Ansley’s Table 10.", table(original, "Date")),
        card(f"On the {forecast.model.family.words.scale}", symmetric, table(on_its_scale, "Date", digits=5)),
    ]
    if series.is_high_frequency:
        more = f"These are the first {_MOST_ROWS} {series.unit}s. The download has them all."
        return {"figures-panel": [html.P(more) if forecast.horizon > _MOST_ROWS else None, row(*forecasts)]}
    return {
        "figures-panel": row(
            html.Div(forecasts, className="stack"),
            card("Autocorrelations", "Ansley’s Table 2.", table(forecast.autocorrelations.round(2), "Lag")),
        )
    }


@_ESTIMATES.draws(AtAnyLambda, AT_ANY_LAMBDA, ["estimates-panel", "contours"], faults="estimates-panel")
def draw_estimates(request: AtAnyLambda) -> Drawn:
    choices = request.analysis.choices()
    if choices.model.series.is_high_frequency:
        parameters = scrolling(parameter_table(Adjustment(choices, choices.profile.estimate)), "250px")
        return {"estimates-panel": None, "contours": card("Parameters", ABOUT_PARAMETERS, parameters)}
    joint = joint_estimate(choices.profile)
    estimates = joint.table.rename(PARAMETER_NAMES).set_axis(
        ["Estimate", "Std. error, λ free", "Std. error, λ held"], axis=1
    )
    main = [name for name in joint.table.index if name in PARAMETER_NAMES or name == "Constant"]
    correlation = joint.correlation.loc[main, main].round(2).rename(index={"lam": "λ"}, columns={"lam": "λ"})
    how = (
        "The log-likelihood below its maximum (×), the other parameters re-estimated at each point. Upright ellipses "
        "mean that λ and this coefficient hardly affect each other."
    )
    best = joint.table["estimate"]
    return {
        "estimates-panel": [
            notes(joint.notes),
            row(
                card(
                    "Parameters",
                    "With λ free, a standard error includes the doubt about λ; with λ held, it is the usual one. "
                    "They differ most for effects whose units change with λ.",
                    table(estimates, digits=3),
                ),
                card(
                    "Correlations of the estimates",
                    "Near zero, an error in one estimate says nothing about the error in another.",
                    table(correlation),
                ),
            ),
        ],
        "contours": [
            chart(
                f"contour-{name}",
                f"Likelihood: λ and {name}",
                how,
                contour_figure(name, surface, best["lam"], best[name]),
            )
            for name, surface in (contours(choices.profile) if choices.profile.is_estimated else {}).items()
        ],
    }


class HeldOut(AtAnyLambda):
    years: Annotated[int, Field(ge=1, le=2)]


@_HOLDOUT.draws(
    HeldOut,
    AT_ANY_LAMBDA | {"years": Input("holdout-years", "value")},
    ["holdout-panel"],
    faults="holdout-panel",
    folded=True,
)
def draw_holdout(request: HeldOut) -> Drawn:
    series = request.analysis.choices().model.series
    periods = request.years * series.period // (4 if series.unit == "day" else 1)
    result = hold_out(series, request.analysis.asked.replace(parameters=()), periods)
    # Single weeks and days are too many for a table, and a day's error depends on its weekday.
    together = {"day": series.season_count, "week": 4}.get(series.unit, 1)
    mae = errors_by_horizon(result, together)
    mae = mae.rename(lambda last: f"{last - together + 1} to {last}") if together > 1 else mae
    by_horizon = pd.concat([mae, result.overall.T.set_axis(["All", "All, squared"])]).rename(
        columns=holdout_names(result)
    )
    how = (
        "The average size of the forecast errors. The model is estimated once, before the held-out part, and the "
        "forecast origin then moves through it."
    )
    how += f" Each figure is for {together} {series.unit}s together." * (together > 1)
    figure = chart("holdout-chart", "Error by horizon", how, holdout_figure(result, series.unit, together), "large")
    return {
        "holdout-panel": [
            html.P(html.Strong(result.verdict)),
            row(figure, card("Mean absolute error", how, table(by_horizon, f"{capital(series.unit)}s ahead", 3))),
        ]
    }


@callback(Input("download-forecast", "n_clicks"), State("forecast-request", "data"), prevent_initial_call=True)
def download(clicks: int | None, request: Any) -> None:
    if clicks:
        view = View.checked(request)
        forecast = view.forecast()
        send(view.analysis.series.name, "forecast.csv", to_csv(forecast.table, forecast.series.timeline))


register_page(__name__, path="/forecast", title="Forecast · Seasonlens", layout=layout)
