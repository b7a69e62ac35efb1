"""The controls for the ARIMA order, which the Forecast and ARIMA pages share."""

from typing import Any

from dash import ALL, Input, callback, ctx, dcc, html, set_props

from ...components.blocks import dropdown, field
from ...models.pipeline.model import Model
from ...models.pipeline.profile import Profile
from ..shell.model_callbacks import CURRENT, current
from ..shell.settings import revise
from .state import Analysis

# Each term's largest value, and what it means.
_TERMS = {
    "p": (3, "AR terms: how many earlier values enter the model."),
    "d": (2, "How many times the series is differenced, to remove its trend."),
    "q": (3, "MA terms: how many earlier errors enter the model."),
    "P": (1, "A seasonal AR term: the value a year earlier."),
    "D": (1, "A seasonal difference: the change on a year earlier."),
    "Q": (1, "A seasonal MA term: the error a year earlier."),
}


def _id(name: Any) -> dict[str, Any]:
    return {"order": name}


def order_form(*more: Any) -> html.Div:
    terms = [
        field(name, dropdown(_id(name), {k: str(k) for k in range(most + 1)}, placeholder=""), words)
        for name, (most, words) in _TERMS.items()
    ]
    constant = field(
        "Constant",
        dropdown(_id("constant"), {"yes": "Yes", "no": "No"}, placeholder=""),
        "A mean for the differenced series: a steady drift.",
    )
    estimator = field(
        "Estimator",
        dropdown(_id("estimator"), {"exact": "Exact", "classical": "Classical"}, placeholder=""),
        "Exact maximum likelihood, or least squares on back-forecast residuals as in Ansley’s paper.",
    )
    automatic = html.Button(
        "Automatic", title="Choose the order and the constant automatically", id=_id("automatic") | {"button": True}
    )
    return html.Div(
        [*more, *terms, constant, estimator, automatic, dcc.Store(id="arima-best")], className="controls order"
    )


def _shown(model: Model) -> dict[str, Any]:
    spec = model.spec
    return dict(zip(_TERMS, spec.order, strict=True)) | {
        "constant": "yes" if spec.constant else "no",
        "estimator": spec.estimator,
    }


def show_order(model: Model) -> None:
    for name, value in _shown(model).items():
        set_props(_id(name), {"value": value})
    set_props("arima-best", {"data": 1.0 if model.obstacle else Profile(model).estimate})


@callback(Input(_id(ALL), "value"), Input(_id(ALL) | {"button": True}, "n_clicks"), *CURRENT, prevent_initial_call=True)
def change_order(values: list[Any], clicks: list[int | None], *state: object) -> None:
    if not values or None in values:  # the form is not on this page, or not yet filled in
        return
    view = current(*state)
    analysis, model = view.analysis, view.model("arima")
    chosen = dict(zip((control["id"]["order"] for control in ctx.inputs_list[0]), values, strict=True))
    if "button" in (ctx.triggered_id or ()) and any(clicks):
        asked = analysis.asked.replace(order="auto", constant="auto", parameters=())
    elif chosen != _shown(model):
        order = [chosen[name] for name in _TERMS]
        asked = analysis.asked.replace(
            order=order, constant=chosen["constant"] == "yes", estimator=chosen["estimator"], parameters=()
        )
    else:
        return
    show_order(model)  # so that the controls go back if the change is refused
    changed = Analysis.begin(model.series, asked.replace(method="arima")).model()
    changed.fit(changed.lam).check_converged()
    show_order(revise(analysis, asked, view.lam).model("arima"))
