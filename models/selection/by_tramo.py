"""TRAMO's own rules for which calendar effects to keep."""

import numpy as np

from ..effects.calendar import effect_name
from ..fitting.calendar_tests import NEEDED_FOR_WORKING_DAYS, can_test
from ..fitting.choices import Choices, Step
from ..fitting.model import Fit
from ..spec import Effect
from .calendar import CalendarTest, p_value

_EASTER = "easter[6]"
# The t ratios that keep an effect. Of the six trading days, two must reach the usual one, or one the higher.
_USUAL, _ALONE, _FOR_EASTER = 2.0, 2.6, 2.2
# Where the form of the weekday effect is left open, the more significant one is kept if it passes at this level.
_LEVEL = 0.01


def _choose_calendar(choices: Choices) -> Choices:
    model, asked = choices.model.changed(calendar=()), choices.asked.weekdays
    if not can_test(model, NEEDED_FOR_WORKING_DAYS):
        return choices.with_model(model).resting_on(CalendarTest, [])
    easter, *leap_year = ["easter"] if model.spec.stock else [_EASTER, "leap-year"]
    forms = ("working-days", "trading-days") if asked == "auto" else (asked,)
    fits = {form: model.changed(calendar=(form, easter, *leap_year)).fit(choices.lam) for form in forms}
    form = min(fits, key=lambda form: p_value(fits[form], form))
    fit = fits[form]
    ratios = _t_ratios(fit, form)
    has_weekdays = (ratios > _USUAL).sum() >= min(len(ratios), 2) or (ratios > _ALONE).any()
    kept = {form: p_value(fit, form) < _LEVEL if asked == "auto" else bool(has_weekdays)}
    kept |= {each: kept[form] and bool((_t_ratios(fit, each) > _USUAL).any()) for each in leap_year}
    kept[easter] = bool((_t_ratios(fit, easter) > _FOR_EASTER).any())
    tests = [CalendarTest(effect_name(effect), p_value(fit, effect), is_kept) for effect, is_kept in kept.items()]
    return choices.changed(calendar=[effect for effect in kept if kept[effect]]).resting_on(CalendarTest, tests)


def _t_ratios(fit: Fit, effect: Effect) -> np.ndarray:
    return np.abs(fit.estimate.t_ratios[fit.model.design.of(effect)])


CALENDAR = Step(_choose_calendar, most_turns=2)
