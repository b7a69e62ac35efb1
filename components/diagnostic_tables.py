"""Estimates and tests, laid out."""

from collections.abc import Mapping

import pandas as pd
from dash import html

from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.limits import MAX_ARMA_LAG
from ..models.results.result import Result
from ..models.significance.residuals import TEST_MEANINGS
from ..models.significance.statistic import Statistic
from ..models.wording import number, p_text
from .blocks import table

_LAGS = range(1, MAX_ARMA_LAG + 1)
PARAMETER_NAMES = {
    "level": "Level variance",
    "slope": "Slope variance",
    "seasonal": "Seasonal variance",
    "volatile": "Seasonal variance, chosen seasons",
    "irregular": "Irregular variance",
    "sigma2": "Innovation variance",
    **{f"s{kind}{lag}": f"Seasonal {kind.upper()} (s{kind}{lag})" for kind in ("ar", "ma") for lag in (1, 2)},
    "lam": "λ",
    **{f"{kind}{lag}": f"{kind.upper()} at lag {lag} ({kind}{lag})" for kind in ("ar", "ma") for lag in _LAGS},
}


def parameter_table(result: Result) -> html.Div:
    """A lag that is skipped has no row."""
    fixed = dict(result.spec.fixed)
    rows = {
        PARAMETER_NAMES.get(name, name) + ", fixed" * (name in fixed): value
        for name, value in result.parameters.items()
        if fixed.get(name) != 0
    }
    return table(pd.Series(rows).to_frame("Estimate"), "Parameter")


def effect_table(result: Result) -> html.Div | html.P:
    if (effects := result.effects).empty:
        return html.P("The model has no calendar effects or outliers.", className="lead")
    shown = effects.assign(t=effects["t"].round(2)).set_axis(["Estimate", "Std. error", "t ratio", "Goes to"], axis=1)
    return table(shown, "Effect")


def quality_table(quality: pd.DataFrame) -> html.Div:
    values = quality["value"]
    columns = {"Value": values.map("{:.2f}".format), "Result": values.lt(1).map({True: "passes", False: "fails"})}
    return table(pd.DataFrame(columns | {"What it measures": quality["meaning"]}), "Statistic")


def _outcome(statistic: Statistic) -> str:
    return f"{number(statistic.value, 1)} ({p_text(statistic.p_value)})"


def residual_test_table(tests: Mapping[str, Statistic]) -> html.Div:
    rows = {name: (_outcome(tests[key]), meaning) for key, (name, meaning) in TEST_MEANINGS.items()}
    return table(pd.DataFrame.from_dict(rows, "index", columns=["Statistic", "A small p would mean"]), "Test")


def seasonality_test_table(diagnosis: Diagnosis) -> html.Div:
    rows = {name: [_outcome(statistic) for statistic in pair] for name, pair in diagnosis.seasonality_tests.items()}
    return table(pd.DataFrame.from_dict(rows, "index", columns=["Before adjustment", "After"]), "Test")
