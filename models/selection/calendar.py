"""Keep the calendar effects that are significant."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from ..effects.calendar import EFFECT_NAMES
from ..fitting.calendar_tests import NEEDED_FOR_TRADING_DAYS, NEEDED_FOR_WORKING_DAYS, can_test
from ..fitting.choices import Choices, Step
from ..fitting.model import Fit, Model
from ..numerics.arrays import Floats
from ..numerics.regression import solve
from ..spec import Effect

# A false calendar effect adds noise to every adjusted value, so the four tests share a 1% chance of one.
_LEVEL = 0.01 / 4
# AIC keeps one more coefficient if its squared t ratio is over two, which is a test at this level.
_LEVEL_OF_AIC = 0.157
# Once weekdays are known to matter, it takes less to show that a leap day, or each single weekday, does.
_LEVEL_GIVEN_WEEKDAYS = 0.05
# The F test takes the model's own parameters as known. With fewer observations than this they bend to suit six new
# effects, and its p-value is far too small, so a much stricter level is set.
_NEEDED_FOR_USUAL_LEVEL, _SHORT_SERIES_LEVEL = 96, 1e-5


@dataclass(frozen=True)
class CalendarTest:
    name: str
    p_value: float
    kept: bool


def _choose_calendar(choices: Choices) -> Choices:
    effects, tests = _significant_effects(choices)
    return choices.changed(calendar=effects).resting_on(CalendarTest, tests)


def _significant_effects(choices: Choices) -> tuple[tuple[Effect, ...], list[CalendarTest]]:
    """The effects to keep, and the tests that decided it."""
    model, lam = choices.model, choices.lam
    if not can_test(model, NEEDED_FOR_WORKING_DAYS):
        return (), []
    simple = model.changed(calendar=("working-days", "easter", "length")).fit(lam, choices.fit.estimate)
    p_values = {effect: _p_value(simple, effect) for effect in ("working-days", "easter", "length")}
    weekdays: Effect = "working-days"
    if can_test(model, NEEDED_FOR_TRADING_DAYS) and model.spec.weekdays != "working-days":
        full = model.changed(calendar=("trading-days", "easter", "length")).fit(lam, simple.estimate)
        p_values["trading-days"] = _p_value(full, "trading-days")
        one_will_do = (
            _p_value(full, "trading-days", _beyond_working_days(simple.model, full.model)) >= _LEVEL_GIVEN_WEEKDAYS
        )
        level = _LEVEL if model.informative >= _NEEDED_FOR_USUAL_LEVEL else _SHORT_SERIES_LEVEL
        differ = p_values["trading-days"] < level and not one_will_do
        if differ or model.spec.weekdays == "trading-days":
            weekdays = "trading-days"
            p_values |= {effect: _p_value(full, effect) for effect in ("easter", "length")}
    verdicts = _verdicts(p_values, weekdays, by_aic=model.spec.calendar_test == "aic")
    kept = tuple(effect for effect, significant in verdicts.items() if significant)
    tests = [CalendarTest(name, p_values[e], e in kept) for e, name in EFFECT_NAMES.items() if e in p_values]
    return kept, tests


def _verdicts(p_values: Mapping[str, float], weekdays: Effect, by_aic: bool) -> dict[Effect, bool]:
    level = _LEVEL_OF_AIC if by_aic else _LEVEL
    has_weekdays = p_values[weekdays] < level
    # X-13 takes the leap year in together with the weekdays.
    has_length = has_weekdays if by_aic else p_values["length"] < (_LEVEL_GIVEN_WEEKDAYS if has_weekdays else _LEVEL)
    return {weekdays: has_weekdays, "easter": p_values["easter"] < level, "length": has_length}


def _beyond_working_days(simple: Model, full: Model) -> Floats:
    """The combinations of the six weekday effects that are zero if working days, by the country's weekend, will do."""
    weekdays = full.design.matrix[:, full.design.of("trading-days")]
    as_weekdays = np.linalg.lstsq(weekdays, simple.design.matrix[:, simple.design.of("working-days")])[0]
    return np.linalg.svd(as_weekdays)[0][:, 1:].T


def _p_value(fit: Fit, effect: str, restrictions: np.ndarray | None = None) -> float:
    """The F test that an effect's coefficients, or the given combinations of them, are zero."""
    own = fit.model.design.of(effect)
    rows = np.eye(own.sum()) if restrictions is None else restrictions
    if not len(rows):
        return 1.0
    value = rows @ fit.estimate.coefficients[own]
    covariance = rows @ fit.estimate.covariance[own][:, own] @ rows.T
    statistic = value @ solve(covariance, value.copy()) / len(rows)
    return float(fdtrc(len(rows), fit.estimate.freedom, statistic))


# A second turn, because outliers found since the first can hide an effect or fake one.
CALENDAR = Step(_choose_calendar, most_turns=2)
