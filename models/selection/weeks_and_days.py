"""The order of the automatic choices for weeks and days. Each fit starts from the one before."""

from dataclasses import replace

from ..fitting.choices import Choices
from ..fitting.model import Model
from ..fitting.profile import Profile
from ..spec import Spec
from .calendar import CalendarTest
from .edits import OutlierEdits
from .high_frequency.countries import with_country, with_country_of_absences
from .high_frequency.effects import first_calendar, with_large_effects, with_tested_effects
from .high_frequency.outliers import with_outliers
from .high_frequency.refitting import refitted
from .high_frequency.spans import with_disruptions
from .size import with_best_size


def chosen(model: Model, asked: Spec, lam: float | None) -> Choices:
    """Without `lam`, it is estimated as the choices are made."""
    searches_spans = asked.is_automatic and asked.dated("disrupted").searched
    if not (searches_spans or asked.left_open(["calendar", "outliers"])):
        return Choices(Profile(with_best_size(model, asked)), 1.0 if lam is None else lam, asked)
    if asked.calendar == "auto":
        model = model.changed(calendar=first_calendar(asked, model.series))
    seeks_country, tests = asked.tests_holidays and not asked.country, list[CalendarTest]()
    fit = model.rough_fit(model.sample.permitted(0.0) if searches_spans or lam is None else lam)
    if asked.calendar == "auto" and model.series.unit == "day":  # a month's large swings could pass for a disruption
        fit = with_large_effects(with_country_of_absences(fit) if seeks_country else fit)
    if searches_spans:
        fit = with_disruptions(fit, asked)
    if (sized := with_best_size(fit.model, asked)) is not fit.model or lam != fit.lam:
        fit = refitted(fit if lam is None else replace(fit, scale=sized.scale(lam)), sized, lam is None)
    if seeks_country and not fit.model.spec.country:
        fit = with_country(fit)
    if asked.calendar == "auto":
        fit, tests = with_tested_effects(fit)
    if asked.left_open(["outliers"]):
        fit = with_outliers(fit, OutlierEdits.of(asked, model.series), lam is None)
    return Choices(Profile(fit.model), fit.lam, asked).resting_on(CalendarTest, tests)
