"""ARIMA: what does the ARIMA-model-based method find, and how large will revisions be?"""

from typing import Literal

import numpy as np
from dash import (
    Input,
    dcc,
    get_relative_path,
    html,
    register_page,
)

from ..components.arima_tables import equations, maravall_tables, reasons
from ..components.blocks import card, chart, dropdown, field, headline, notes, row, section, sending, warnings_and_notes
from ..components.diagnostic_tables import parameter_table
from ..components.figures.components import bars_figure, component_figure, lines_figure
from ..components.figures.residuals import gains_figure, spectrum_figure
from ..components.figures.theme import ACCENT, GREY, OTHERS, blank
from ..models.analyses.diagnostics.seats_summary import COMPONENT_NAMES, SeatsSummary
from ..models.batch.task import Settings
from ..models.engines import ARIMA
from ..models.errors import InputError
from ..models.spec import Spec
from ..workspace.actions import Action, BackToAutomatic, UsePreset
from ..workspace.analyses import adjusted, pinned_on
from ..workspace.wishes import matches_preset
from .common.live import AT_ANY_LAMBDA, AT_LAMBDA, Drawn, Live
from .common.page import Change, Page, Props, Situation
from .common.state import AtAnyLambda, AtLambda
from .shell.order import ORDER_CONTROLS, order_form, show_order

_MODEL, _SEATS, _OUTLOOK = map(Live, ("arima-model", "seats", "outlook"))
_PRESETS = {
    "RSA0": "RSA0: levels, airline model",
    "RSA1": "RSA1: log test, outliers, airline",
    "RSA2": "RSA2: RSA1 and working days",
    "RSA3": "RSA3: log test, outliers, order",
    "RSA4": "RSA4: RSA3 and working days",
    "RSA5": "RSA5: RSA3 and trading days",
    "RSAfull": "RSAfull: everything automatic",
}
_TABLES = {
    "fit": ("Fit", "BIC is lower for a closer fit, and charges for each parameter."),
    "outliers": (
        "Table 1. Outliers",
        "Each one’s size on the transformed scale. AO is a spike, LS a level shift, TC a transitory change and SO a "
        "seasonal change.",
    ),
    "tests": ("Table 2. Residual tests", "A small p is a warning. Diagnostics says what each test looks for."),
    "innovations": (
        "Table 3. Size of each component’s shocks",
        "The standard deviation of its innovations. The smaller, the more stable the component.",
    ),
    "errors": (
        "Table 4. Standard errors of the latest estimate",
        "The final error stays however much data arrive; the revision error goes away. Their squares add up to the "
        "total’s.",
    ),
    "convergence": (
        "Table 5. Fall in the revision error, %",
        "How much of the revision’s standard error has gone after more years of data.",
    ),
    "significance": (
        "Table 6. Seasons with a significant effect",
        "How many of the year’s periods have a seasonal effect beyond 1.96 standard errors.",
    ),
}
_FORECASTS = {"series": "Series", "trend": "Trend-cycle", "seasonal": "Seasonal"}


def _not_served(situation: Situation) -> html.P:
    series, name = situation.target.series, situation.work.spoken(situation.work.column)
    return html.P(
        [
            f"The ARIMA method does not serve {series.timeline.adjective} series such as “{name}”. ",
            "The structural method ",
            dcc.Link("adjusts it", href=get_relative_path("/")),
            " and ",
            dcc.Link("forecasts it", href=get_relative_path("/forecast")),
            ". To use ARIMA, click the line in the side panel that says what was read, and have the "
            f"{series.unit}s made into months.",
        ],
        className="card",
        role="status",
    )


def _show(situation: Situation) -> Props:
    if not ARIMA.serves(situation.target.series.timeline):
        return {"refusal": {"children": _not_served(situation)}}
    wishes, pin = situation.target.in_force(), situation.work.of(situation.work.column).pinned_model
    # A preset that has since been changed is named among the choices in force, but it is not what this box promises.
    is_whole = wishes.preset in _PRESETS and matches_preset(wishes.spec(), wishes.preset or "")
    try:
        pinned, faults = pinned_on(situation.adjustment, pin), []
    except InputError as error:
        pinned, faults = None, [f"The pinned model cannot be shown. {error}"]
    return show_order(situation) | {
        "preset": {"value": wishes.preset if is_whole else None},
        "pin-model": {"children": "Unpin" if pin else "Pin this model"},
        "pin-fault": {"children": notes(faults)},
        "pinned-model": {"data": {"spec": pinned and pinned.options()}},
    }


def _choose_preset(situation: Situation, change: Change) -> Action:
    if change.value is None:
        return situation.action(BackToAutomatic, choice="preset")
    return situation.action(UsePreset, name=change.value)


PAGE = Page("arima", ARIMA.name, show=_show, controls=ORDER_CONTROLS | {"preset": _choose_preset})


def layout(**_: str) -> html.Div:
    preset = field(
        "Preset",
        dropdown("preset", _PRESETS, clearable=True, placeholder="None"),
        "The standard specifications of TRAMO-SEATS. Choosing one sets this series’ analysis to it, on every page. "
        "The side panel names it while it is in force, and can override any part of it.",
    )
    cards = {key: card(*words, id_=f"table-{key}") for key, words in _TABLES.items()}
    return PAGE.layout(
        headline("ARIMA", html.Span(id="arima-finding")),
        order_form(html.Div(preset, className="wide")),
        html.Div(id="arima-notes"),
        row(
            card(
                "The model, and why",
                "What the automatic procedure chose, and the tests that decided it.",
                id_="arima-reasons",
            ),
            card(
                "Its parameters",
                "With the signs of (1 + θB), at the current λ. The variance is on the transformed scale.",
                id_="arima-parameters",
            ),
        ),
        section(
            "Preadjustment",
            "Calendar effects, outliers and regressors are taken out first. What is left, the linearised series, "
            "is decomposed.",
            row(
                chart(
                    "linearised-chart",
                    "Linearised series",
                    "The series without its calendar effects, outliers and regressors.",
                    size="small",
                ),
                chart("preadjustment-chart", "Preadjustment", "The series less the linearised series.", size="small"),
            ),
        ),
        section(
            "The components’ models",
            "The series’ model is split into one for each component, each as stable as it can be.",
            card(
                "Equations",
                "B steps back one period, so (1 − B)x is the change in x. Each a is the component’s own white "
                "noise, with its variance relative to the series’.",
                id_="equations",
            ),
            row(
                chart(
                    "spectra-chart",
                    "Spectra",
                    "Each component’s variation by frequency: the trend’s is at zero, and the seasonal’s at the "
                    "frequencies marked S.",
                ),
                chart(
                    "gains-chart",
                    "Squared gains of the filters",
                    "The share of the series’ variation at each frequency that goes into each estimate. Wide "
                    "notches at S mean a seasonal that moves.",
                ),
            ),
        ),
        section(
            "Two years ahead",
            "The last two years and the next two, with 95% bands.",
            html.Div(id="outlook-fault"),
            row(
                *(
                    chart(f"outlook-{key}-chart", name, "Right of the dotted line are forecasts.", size="small")
                    for key, name in _FORECASTS.items()
                )
            ),
        ),
        section(
            "Maravall’s tables",
            "Standard errors are in the series’ units, at its typical level. Pin this model, then change the "
            "order, the settings or λ to see two side by side.",
            html.Div(
                html.Button("Pin this model", id="pin-model", **sending("TogglePin", which="pinned_model")),
                className="actions",
            ),
            html.Div(id="pin-fault"),
            row(*cards.values(), columns=2),
        ),
        dcc.Store(id="pinned-model"),
        *(store for live in (_MODEL, _SEATS, _OUTLOOK) for store in live.stores),
    )


@_MODEL.draws(AtAnyLambda, AT_ANY_LAMBDA, ["arima-reasons"], faults="arima-reasons")
def draw_model(request: AtAnyLambda) -> Drawn:
    analysis, choices = request.analysis, request.analysis.choices()
    # The evidence for the automatic choices is not sent to the browser, so it is looked up again.
    afresh = adjusted(choices.model.series, Settings(asked=analysis.asked, lenient=True)).choices
    # A saved analysis may have been resolved by another version, or at another λ.
    return {"arima-reasons": reasons(afresh if afresh.chosen_at(choices.lam).spec == choices.spec else choices)}


class View(AtLambda):
    pinned: dict[Literal["spec"], Spec | None]


@_SEATS.draws(
    View,
    AT_LAMBDA | {"pinned": Input("pinned-model", "data")},
    [
        *(f"{name}-chart" for name in ("linearised", "preadjustment", "spectra", "gains")),
        *(f"table-{key}" for key in _TABLES),
        *("arima-finding", "arima-notes", "arima-parameters", "equations"),
    ],
    faults="arima-notes",
)
def draw(request: View) -> Drawn:
    adjustment, pinned = request.adjustment(), request.pinned.get("spec")
    summary, series = SeatsSummary(adjustment), adjustment.series
    models = {"Current": summary}
    if pinned:
        models["Pinned"] = SeatsSummary(request.analysis.under(pinned))
    split = summary.preadjustment
    spectra = {COMPONENT_NAMES[name]: np.minimum(values, 3.0) for name, values in summary.spectra.items()}
    return {
        "linearised-chart": lines_figure(
            series, {"Series": series.to_series(), "Linearised": split["linearised"]}, (GREY, ACCENT)
        ),
        "preadjustment-chart": bars_figure(series, split["preadjustment"], "Effect")
        if split["preadjustment"].any()
        else blank("Nothing is taken out."),
        "spectra-chart": spectrum_figure(spectra, OTHERS, series.period, "Spectrum", [0, 1.6]),
        "gains-chart": gains_figure(summary),
        **{f"table-{key}": value for key, value in maravall_tables(models).items()},
        "arima-finding": summary.finding,
        "arima-notes": warnings_and_notes(adjustment.remarks),
        "arima-parameters": parameter_table(adjustment),
        "equations": equations(summary),
    }


@_OUTLOOK.draws(AtLambda, AT_LAMBDA, [f"outlook-{key}-chart" for key in _FORECASTS], faults="outlook-fault")
def draw_outlook(request: AtLambda) -> Drawn:
    summary = SeatsSummary(request.adjustment())
    sample = summary.adjustment.model.sample
    since = len(sample.series) - 2 * sample.series.period
    return {
        f"outlook-{key}-chart": component_figure(sample, summary.outlook.original, key, since) for key in _FORECASTS
    }


register_page(__name__, path="/arima", title="ARIMA · Seasonlens", layout=layout)
