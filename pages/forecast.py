"""Forecast: what comes next, and does λ help? It follows the steps of Ansley's paper."""

from typing import Annotated, Any

import pandas as pd
from dash import Input, State, callback, dcc, html, register_page
from pydantic import Field

from ..components.blocks import card, chart, field, folded, headline, notes, row, section, sending, switch, table
from ..components.diagnostic_tables import PARAMETER_NAMES
from ..components.explanations import AUTOCORRELATIONS, HELD, PROFILE, RESIDUALS
from ..components.figures.components import bars_figure, lines_figure
from ..components.figures.forecast import differencings_figure, forecast_figure, holdout_figure, holdout_names
from ..components.figures.likelihood import contour_figure, profile_figure
from ..components.figures.residuals import correlation_figure
from ..components.figures.theme import ACCENT, blank
from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.analyses.diagnostics.verdict import LEVEL
from ..models.analyses.forecasting import correlograms
from ..models.analyses.forecasting.holdout import hold_out
from ..models.analyses.forecasting.prediction import Forecast
from ..models.engines import ARIMA
from ..models.engines.arima.joint import contours, joint_estimate
from ..models.limits import MAX_HORIZON
from ..models.reading import to_csv
from ..models.reading.writing import date_labels
from ..models.results.adjustment import Adjustment
from ..models.wording import number, p_text
from ..workspace.record import EXAMPLE
from .common.live import AT_ANY_LAMBDA, AT_LAMBDA, Drawn, Live
from .common.page import Page, Props, Situation
from .common.state import AtAnyLambda, AtLambda
from .shell.keeping import send
from .shell.order import ORDER_CONTROLS, order_form, show_order

_FORECAST, _ESTIMATES, _HOLDOUT, _FIGURES = map(Live, ("forecast", "estimates", "holdout", "figures"))


def _show(situation: Situation) -> Props:
    return show_order(situation) | {"periods-ahead": {"data": situation.workspace.view.horizon}}


PAGE = Page(
    "forecast",
    ARIMA.name,
    show=_show,
    controls=ORDER_CONTROLS,
    view={"horizon": "horizon", "holdout-years": "held_out"},
)


def layout(**_: str) -> html.Div:
    horizon = dcc.Input(id="horizon", type="number", step="any", debounce=True)
    tools = [
        html.Label(["Periods ahead", horizon]),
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
        folded("figures", "The figures", "The forecasts on both scales, and the autocorrelations, as tables."),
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
        section(
            "3. Estimates",
            "The tables are at the best λ. Unless that stays at 1, it is estimated together with the other parameters.",
            html.Div(id="estimates-panel", className="stack"),
            html.Div(
                [chart("forecast-profile-chart", *PROFILE), html.Div(id="contours", className="contents")],
                className="row of-3",
            ),
        ),
        section(
            "4. Checks",
            "At the current λ.",
            html.P(id="portmanteau"),
            row(
                chart("forecast-residual-chart", *RESIDUALS, size="small"),
                chart("forecast-acf-chart", "Their autocorrelations", AUTOCORRELATIONS, size="small"),
                chart("cross-chart", "Cross-correlations", cross, size="small"),
            ),
        ),
        folded(
            "holdout",
            "5. Does λ help?",
            "Forecast the last year or two from every origin, with nothing from them in the estimates.",
            field("Hold out", switch("holdout-years", {1: "The last year", 2: "The last two years"})),
        ),
        dcc.Store(id="periods-ahead"),
        *(store for live in (_FORECAST, _ESTIMATES, _HOLDOUT, _FIGURES) for store in live.stores),
    )


class View(AtLambda):
    horizon: int = Field(ge=1, le=MAX_HORIZON, description=f"a whole number of periods from 1 to {MAX_HORIZON}")

    def forecast(self) -> Forecast:
        adjustment = self.adjustment()
        return Forecast(adjustment.choices, adjustment.lam, self.horizon)


@_FORECAST.draws(
    View,
    AT_LAMBDA | {"horizon": Input("periods-ahead", "data")},
    [
        *(
            f"{name}-chart"
            for name in (
                "forecast",
                "differenced",
                "acf",
                "pacf",
                "forecast-profile",
                "forecast-residual",
                "forecast-acf",
                "cross",
                "differencings",
            )
        ),
        *("forecast-finding", "forecast-notes", "portmanteau"),
    ],
    faults="forecast-notes",
)
def draw(request: View) -> Drawn:
    forecast = request.forecast()
    fit, model, choices = forecast.fit, forecast.model, forecast.choices
    series, period = model.series, model.series.period
    decimals = request.analysis.decimals(forecast.lam)
    differenced, test = correlograms.differenced(fit), correlograms.portmanteau(fit)
    before, after = (correlograms.correlogram(differenced, period), correlograms.correlogram(fit.residuals, period))
    # Ansley's test takes more lags than the check does. The verdict is the check's, so that the two pages agree.
    check = Diagnosis(Adjustment(choices, forecast.lam)).independence
    return {
        "forecast-chart": forecast_figure(forecast, forecast.at(choices.lam), decimals),
        "differenced-chart": lines_figure(
            series, {"Differenced": pd.Series(differenced, series.periods())}, (ACCENT,), "Differenced"
        ),
        "acf-chart": correlation_figure(before["acf"], before["acf_se"], period),
        "differencings-chart": differencings_figure(forecast.autocorrelations, period),
        "pacf-chart": correlation_figure(before["pacf"], before["pacf_se"], period),
        "forecast-profile-chart": blank(HELD)
        if model.sample.held
        else profile_figure(choices.profile, forecast.lam, decimals),
        "forecast-residual-chart": bars_figure(series, pd.Series(fit.residuals, series.periods()), "Residual", (-2, 2)),
        "forecast-acf-chart": correlation_figure(after["acf"], after["pacf_se"], period),
        "cross-chart": correlation_figure(correlograms.cross_correlations(fit), after["pacf_se"].iloc[0], period),
        "forecast-finding": forecast.finding,
        "forecast-notes": notes(forecast.remarks),
        "portmanteau": (
            f"The portmanteau test adds up the first {test.lags} autocorrelations, on {test.freedom} degrees of "
            "freedom. "
            f"Ljung-Box {number(test.ljung_box.value, 1)} ({p_text(test.ljung_box.p_value)}), "
            f"Box-Pierce {number(test.box_pierce.value, 1)} ({p_text(test.box_pierce.p_value)}). "
            f"The check on Diagnostics takes {2 * period}, at the {LEVEL:.0%} level ({check.figure}): {check.finding}"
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
    dates = date_labels(forecast.table.index)
    original = forecast.table[["median", "lower", "upper"]].set_axis(dates).rename(columns=str.capitalize)
    transformed = forecast.transformed.set_axis(dates)
    reach = transformed["upper"] - transformed["forecast"]
    on_its_scale = pd.DataFrame(
        {"Forecast": transformed["forecast"], "95% limits, ±": reach.map(lambda x: float(f"{x:.3g}"))}
    )
    symmetric = "Ansley’s Table 9. The model forecasts on this scale, where the limits are symmetric."
    forecasts = [
        card("In the original units", "Ansley’s Table 10.", table(original, "Date")),
        card(f"On the {forecast.model.family.words.scale}", symmetric, table(on_its_scale, "Date", digits=5)),
    ]
    return {
        "figures-panel": row(
            html.Div(forecasts, className="stack"),
            card("Autocorrelations", "Ansley’s Table 2.", table(forecast.autocorrelations.round(2), "Lag")),
        )
    }


@_ESTIMATES.draws(AtAnyLambda, AT_ANY_LAMBDA, ["estimates-panel", "contours"], faults="estimates-panel")
def draw_estimates(request: AtAnyLambda) -> Drawn:
    choices = request.analysis.choices()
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
    result = hold_out(series, request.analysis.asked.replace(parameters=()), request.years * series.period)
    by_horizon = pd.concat([result.mae, result.overall.T.set_axis(["All", "All, squared"])]).rename(
        columns=holdout_names(result)
    )
    how = (
        "The average size of the forecast errors. The model is estimated once, before the held-out part, and the "
        "forecast origin then moves through it."
    )
    figure = chart("holdout-chart", "Error by horizon", how, holdout_figure(result, series.unit), "large")
    return {
        "holdout-panel": [
            html.P(html.Strong(result.verdict)),
            row(figure, card("Mean absolute error", how, table(by_horizon, "Periods ahead", 3))),
        ]
    }


@callback(Input("download-forecast", "n_clicks"), State("forecast-request", "data"), prevent_initial_call=True)
def download(clicks: int | None, request: Any) -> None:
    if clicks:
        view = View.checked(request)
        send(view.analysis.series.name, "forecast.csv", to_csv(view.forecast().table))


register_page(__name__, path="/forecast", title="Forecast · Seasonlens", layout=layout)
