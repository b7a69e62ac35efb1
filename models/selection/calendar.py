"""Keep the calendar effects that are significant."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from ..effects.calendar import EFFECT_NAMES, FIRST_GREGORIAN_YEAR
from ..fitting.choices import Choices, Step
from ..fitting.model import Fit
from ..numerics.regression import solve
from ..spec import Effect

# A false calendar effect adds noise to every adjusted value, so the four tests share a 1% chance of one.
_LEVEL = 0.01 / 4
# Once weekdays are known to matter, it takes less to show that a leap day, or each single weekday, does.
_LEVEL_GIVEN_WEEKDAYS = 0.05
# The spare observations that it takes to test working days, Easter and length; and six weekdays with those two.
_ROOM_FOR_WORKING_DAYS = 14
_ROOM_FOR_TRADING_DAYS = 34
# Zero if the five weekdays are alike and Saturday is like Sunday, when each weekday is −0.4 times Saturday.
_ONE_CONTRAST = np.column_stack([np.eye(5), np.full(5, 0.4)])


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
    spare = model.room + int(model.design.of(*EFFECT_NAMES).sum())
    if spare < _ROOM_FOR_WORKING_DAYS or model.series.first_year < FIRST_GREGORIAN_YEAR:
        return (), []
    simple = model.changed(calendar=("working-days", "easter", "length")).fit(lam, choices.fit.estimate)
    p_values = {effect: _p_value(simple, effect) for effect in ("working-days", "easter", "length")}
    weekdays: Effect = "working-days"
    if spare >= _ROOM_FOR_TRADING_DAYS and model.spec.weekdays != "working-days":
        full = model.changed(calendar=("trading-days", "easter", "length")).fit(lam, simple.estimate)
        p_values["trading-days"] = _p_value(full, "trading-days")
        one_will_do = _p_value(full, "trading-days", _ONE_CONTRAST) >= _LEVEL_GIVEN_WEEKDAYS
        differ = p_values["trading-days"] < _LEVEL and not one_will_do
        if differ or model.spec.weekdays == "trading-days":
            weekdays = "trading-days"
            p_values |= {effect: _p_value(full, effect) for effect in ("easter", "length")}
    has_weekdays = p_values[weekdays] < _LEVEL
    verdicts: dict[Effect, bool] = {
        weekdays: has_weekdays,
        "easter": p_values["easter"] < _LEVEL,
        "length": p_values["length"] < (_LEVEL_GIVEN_WEEKDAYS if has_weekdays else _LEVEL),
    }
    kept = tuple(effect for effect, significant in verdicts.items() if significant)
    tests = [CalendarTest(name, p_values[e], e in kept) for e, name in EFFECT_NAMES.items() if e in p_values]
    return kept, tests


def _p_value(fit: Fit, effect: str, restrictions: np.ndarray | None = None) -> float:
    """The F test that an effect's coefficients, or the given combinations of them, are zero."""
    own = fit.model.design.of(effect)
    rows = np.eye(own.sum()) if restrictions is None else restrictions
    if not own.any() or rows.shape[1] != own.sum():
        return 1.0
    value = rows @ fit.estimate.coefficients[own]
    covariance = rows @ fit.estimate.covariance[own][:, own] @ rows.T
    statistic = value @ solve(covariance, value.copy()) / len(rows)
    return float(fdtrc(len(rows), fit.estimate.freedom, statistic))


# A second turn, because outliers found since the first can hide an effect or fake one.
CALENDAR = Step(_choose_calendar, most_turns=2)
