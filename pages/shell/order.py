"""The controls for the ARIMA order, which the Forecast and ARIMA pages share."""

from typing import Any

from dash import Input, callback, dcc, html, set_props

from ...components.blocks import dropdown, field
from ...models.engines import ARIMA
from ...models.engines.arima.options import ArimaOptions
from ...models.fitting.choices import Choices
from ..common.form import CURRENT, Form, current
from ..common.state import Analysis, AtLambda
from .settings import revise

_FORM = Form("order")
# Each term's largest value, and what it means.
_TERMS = {
    "p": (3, "AR terms: how many earlier values enter the model."),
    "d": (2, "How many times the series is differenced, to remove its trend."),
    "q": (3, "MA terms: how many earlier errors enter the model."),
    "P": (1, "A seasonal AR term: the value a year earlier."),
    "D": (1, "A seasonal difference: the change on a year earlier."),
    "Q": (1, "A seasonal MA term: the error a year earlier."),
}


def order_form(*more: Any) -> html.Div:
    terms = [
        field(name, dropdown(_FORM.id(name), {k: str(k) for k in range(most + 1)}, placeholder=""), words)
        for name, (most, words) in _TERMS.items()
    ]
    constant = field(
        "Constant",
        dropdown(_FORM.id("constant"), {"yes": "Yes", "no": "No"}, placeholder=""),
        "A mean for the differenced series: a steady drift.",
    )
    estimator = field(
        "Estimator",
        dropdown(_FORM.id("estimator"), {"exact": "Exact", "classical": "Classical"}, placeholder=""),
        "Exact maximum likelihood, or least squares on back-forecast residuals as in Ansley’s paper.",
    )
    automatic = html.Button("Automatic", title="Choose the order and the constant automatically", id="automatic-order")
    return html.Div(
        [*more, *terms, constant, estimator, automatic, dcc.Store(id="arima-best"), *_FORM.stores],
        className="controls order",
    )


def _values(choices: Choices) -> dict[str, Any]:
    options = choices.model.spec.of(ArimaOptions)
    constant = "yes" if options.constant else "no"
    return dict(zip(_TERMS, options.order, strict=True)) | {"constant": constant, "estimator": options.estimator}


def show_order(choices: Choices) -> None:
    _FORM.show(_values(choices))
    set_props("arima-best", {"data": choices.profile.estimate})


@_FORM.on_change
def change_order(view: AtLambda, changes: dict[str, Any]) -> None:
    chosen = _values(view.analysis.choices(ARIMA)) | changes
    options = {"estimator": chosen["estimator"]}
    if changes.keys() != {"estimator"}:
        options |= {"order": [chosen[name] for name in _TERMS], "constant": chosen["constant"] == "yes"}
    _ask(view, **options)


@callback(Input("automatic-order", "n_clicks"), *CURRENT, prevent_initial_call=True)
def choose_automatically(clicks: int | None, *state: object) -> None:
    if clicks:
        _ask(current(*state), order="auto", constant="auto")


def _ask(view: AtLambda, **options: Any) -> None:
    show_order(view.analysis.choices(ARIMA))  # so that the controls go back if the change is refused
    asked = view.analysis.asked.replace(parameters=(), **options)
    changed = Analysis.begin(view.analysis.series.observations(), asked.replace(method=ARIMA.name)).choices()
    ARIMA.check_forecast(changed.fit, changed.asked)
    revise(view.analysis, asked, view.lam)
    show_order(changed)
