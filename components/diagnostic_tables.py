"""Estimates and tests, laid out."""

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
# Each pattern of weeks and days has a variance for its size, and one for its drift.
_PATTERNS = {
    "yearly_smooth": ("yearly_smooth_drift", "Yearly pattern, smooth"),
    "yearly_sharp": ("yearly_sharp_drift", "Yearly pattern, sharp"),
    "weekday": ("weekday_drift", "Weekday pattern"),
    "holidays": ("holiday_drift", "Holidays"),
    "near_holidays": ("near_holiday_drift", "Beside holidays"),
    "turn_of_year": ("turn_of_year_drift", "Turn of the year"),
    "day_of_month": ("day_of_month_drift", "Day of the month"),
}
PARAMETER_NAMES = {
    "level": "Level variance",
    "slope": "Slope variance",
    "seasonal": "Seasonal variance",
    "volatile": "Seasonal variance, chosen seasons",
    "irregular": "Irregular variance",
    "sigma2": "Innovation variance",
    **{f"s{kind}{lag}": f"Seasonal {kind.upper()} (s{kind}{lag})" for kind in ("ar", "ma") for lag in (1, 2)},
    "brief": "Brief movements’ variance",
    "lingering": "Lingering movements’ variance",
    "swell": "Swelling movements’ variance",
    "cycle": "Slow cycle’s variance",
    "holiday_irregular": "Irregular variance added on holidays",
    "weekend_irregular": "Irregular variance added on weekends",
    "weekend_yearly": "Weekends’ own yearly pattern: size",
    **{size: f"{words}: size" for size, (_, words) in _PATTERNS.items()},
    **{drift: f"{words}: drift" for drift, words in _PATTERNS.values()},
    "lam": "λ",
    **{f"{kind}{lag}": f"{kind.upper()} at lag {lag} ({kind}{lag})" for kind in ("ar", "ma") for lag in _LAGS},
}
ABOUT_PARAMETERS = (
    "A variance says how large a part of the series may be, or how fast it may change; at zero it is absent, or "
    "fixed. AR and MA coefficients tie a value to earlier values and errors."
)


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
    return scrolling(table(shown, "Effect")) if result.series.is_high_frequency else table(shown, "Effect")


def scrolling(long: html.Div, height: str = "36rem") -> html.Div:
    """A table of many rows would push the rest of the page out of reach."""
    return html.Div(long.children, className="table", tabIndex=0, style={"maxHeight": height})


def quality_table(quality: pd.DataFrame) -> html.Div:
    values = quality["value"]
    columns = {"Value": values.map("{:.2f}".format), "Result": values.lt(1).map({True: "passes", False: "fails"})}
    return table(pd.DataFrame(columns | {"What it measures": quality["meaning"]}), "Statistic")


def _outcome(statistic: Statistic) -> str:
    return f"{number(statistic.value, 1)} ({p_text(statistic.p_value)})"


def residual_test_table(diagnosis: Diagnosis) -> html.Div:
    tests, meanings = diagnosis.residual_tests, TEST_MEANINGS
    if diagnosis.adjustment.series.unit == "day":
        meanings = meanings | {"pierce": (meanings["pierce"][0], "Errors a week or two apart are correlated.")}
    rows = {name: (_outcome(tests[key]), meaning) for key, (name, meaning) in meanings.items()}
    return table(pd.DataFrame.from_dict(rows, "index", columns=["Statistic", "A small p would mean"]), "Test")


def seasonality_test_table(diagnosis: Diagnosis) -> html.Div:
    rows = {name: [_outcome(statistic) for statistic in pair] for name, pair in diagnosis.seasonality_tests.items()}
    return table(pd.DataFrame.from_dict(rows, "index", columns=["Before adjustment", "After"]), "Test")
