"""The controls for the ARIMA order, which the Forecast and ARIMA pages share."""

from typing import Any

from dash import html

from ...components.blocks import choices, dropdown, field, sending
from ...models.engines.arima.options import WITHOUT_TERMS, ArimaOptions
from ...models.spec import Spec
from ..common.page import Control, Props, Situation
from .settings import sets, sets_one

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
        field(name, dropdown(f"order-{name}", {k: str(k) for k in range(most + 1)}, placeholder=""), words)
        for name, (most, words) in _TERMS.items()
    ]
    constant = field(
        "Constant",
        dropdown("order-constant", {"yes": "Yes", "no": "No"}, placeholder=""),
        "A mean for the differenced series: a steady drift.",
    )
    estimator = field(
        "Estimator",
        dropdown("order-estimator", {"exact": "Exact", "classical": "Classical"}, placeholder=""),
        "Exact maximum likelihood, or least squares on back-forecast residuals as in Ansley’s paper.",
    )
    automatic = html.Button(
        "Automatic",
        title="Choose the order and the constant automatically",
        **sending("SetOptions", options={"order": "auto", "constant": "auto", **WITHOUT_TERMS}),
    )
    return html.Div(
        [*more, *terms, constant, estimator, automatic],
        className="controls order",
    )


def _values(situation: Situation) -> dict[str, Any]:
    options = situation.adjustment.spec.of(ArimaOptions)
    constant = "yes" if options.constant else "no"
    return dict(zip(_TERMS, options.order, strict=True)) | {"constant": constant, "estimator": options.estimator}


def show_order(situation: Situation) -> Props:
    props: Props = {f"order-{name}": {"value": value} for name, value in _values(situation).items()}
    for name, (most, _) in _TERMS.items():  # a file or a script may ask for more
        term = props[f"order-{name}"]
        term["options"] = choices({k: str(k) for k in sorted({*range(most + 1), term["value"]})})
    return situation.analysis() | props


def _term(name: str) -> Control:
    def options(situation: Situation, value: Any) -> dict[str, Any]:
        chosen = _values(situation) | {name: value}
        given = {"order": [chosen[term] for term in _TERMS], "constant": chosen["constant"] == "yes"}
        order = Spec.checked({"order": given["order"]}).order
        kept = {"fixed": situation.adjustment.spec.of(ArimaOptions).fixed_within(order)}
        return (dict(reversed(given.items())) if name == "constant" else given) | kept  # the first names the action

    return sets(options)


ORDER_CONTROLS = {f"order-{name}": _term(name) for name in (*_TERMS, "constant")} | {
    "order-estimator": sets_one("estimator")
}
