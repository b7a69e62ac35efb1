"""Keep the calendar effects that are significant."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from ..effects.calendar import EFFECT_NAMES
from ..fitting.calendar_tests import NEEDED_FOR_TRADING_DAYS, NEEDED_FOR_WORKING_DAYS, can_test
from ..fitting.choices import Choices, Step
from ..fitting.fitter import Estimate
from ..fitting.model import Fit, Model
from ..numerics.arrays import Floats
from ..numerics.regression import solve
from ..spec import FULL_CALENDAR, Effect
from .holidays import with_holidays

_SIMPLE: tuple[Effect, ...] = ("working-days", "easter", "length")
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
    asked, model = choices.asked, choices.model
    if asked.tests_holidays:  # a country that an earlier turn found must be found again
        model = model.changed(calendar=(), country=asked.country)
    if not can_test(model, NEEDED_FOR_WORKING_DAYS):
        return choices.with_model(model.changed(calendar=())).resting_on(CalendarTest, [])
    fit, weekdays, p_values = _tested(model.changed(calendar=()), choices.lam, choices.fit.estimate)
    found: tuple[Effect, ...] = ()
    if asked.tests_holidays and (richer := with_holidays(fit, asked)) is not fit:
        found = tuple(effect for effect in richer.model.spec.calendar_effects if effect not in fit.model.spec.calendar)
        model = richer.model.changed(calendar=found)
        fit, weekdays, p_values = _tested(model, choices.lam, richer.estimate)
    verdicts = _verdicts(p_values, weekdays, by_aic=model.spec.calendar_test == "aic")
    if model.spec.stock:  # which the length of the period does not touch
        del verdicts["length"], p_values["length"]
    kept = (*found, *(effect for effect, significant in verdicts.items() if significant))
    p_values |= {effect: p_value(fit, effect) for effect in found}
    tests = [CalendarTest(name, p_values[e], e in kept) for e, name in EFFECT_NAMES.items() if e in p_values]
    return choices.changed(calendar=kept, country=model.spec.country).resting_on(CalendarTest, tests)


def _tested(model: Model, lam: float, start: Estimate) -> tuple[Fit, Effect, dict[Effect, float]]:
    """The usual effects beside the model's own: their fit, the form of weekday effect that suits, and p-values."""
    own = model.spec.calendar_effects
    simple = model.changed(calendar=(*own, *_SIMPLE)).fit(lam, start)
    p_values = {effect: p_value(simple, effect) for effect in _SIMPLE}
    if not can_test(model, NEEDED_FOR_TRADING_DAYS) or model.spec.weekdays == "working-days":
        return simple, "working-days", p_values
    full = model.changed(calendar=(*own, *FULL_CALENDAR)).fit(lam, simple.estimate)
    p_values["trading-days"] = p_value(full, "trading-days")
    beyond = _beyond_working_days(simple.model, full.model)
    one_will_do = p_value(full, "trading-days", beyond) >= _LEVEL_GIVEN_WEEKDAYS
    level = _LEVEL if model.informative >= _NEEDED_FOR_USUAL_LEVEL else _SHORT_SERIES_LEVEL
    if (p_values["trading-days"] < level and not one_will_do) or model.spec.weekdays == "trading-days":
        return full, "trading-days", p_values | {effect: p_value(full, effect) for effect in FULL_CALENDAR}
    return simple, "working-days", p_values


def _verdicts(p_values: Mapping[Effect, float], weekdays: Effect, by_aic: bool) -> dict[Effect, bool]:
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


def p_value(fit: Fit, effect: str, restrictions: np.ndarray | None = None) -> float:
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
