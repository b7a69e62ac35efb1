"""The order of the choices. Each fit starts from the one before."""

from ...fitting.choices import Choices
from ...fitting.model import Fit, Model
from ...fitting.profile import Profile
from ...spec import Spec
from ..calendar import CalendarTest
from ..edits import OutlierEdits
from ..size import with_best_size
from .calendar import first_calendar, with_country, with_tested_effects
from .outliers import with_outliers
from .refitting import refitted
from .spans import with_disruptions


def chosen(model: Model, asked: Spec, wanted: float | str) -> Choices:
    """`wanted` is λ, or "auto"."""
    lam_is_open = wanted == "auto" and not model.sample.held
    lam = model.sample.permitted(0.0 if isinstance(wanted, str) else wanted)
    searches_spans = asked.is_automatic and asked.dated("disrupted").searched
    if asked.calendar == "auto":
        model = model.changed(calendar=first_calendar(asked, model.series))
    if not (searches_spans or asked.left_open(["calendar", "outliers"])):
        return Choices(Profile(with_best_size(model, asked)), model.sample.permitted(_number(wanted)), asked)

    fit, tests = model.fit(model.sample.permitted(0.0) if searches_spans else lam), list[CalendarTest]()
    if searches_spans:
        fit = with_disruptions(fit, asked)
    if (sized := with_best_size(fit.model, asked)) is not fit.model or lam_is_open or lam != fit.lam:
        fit = refitted(_moved(fit, lam), sized, lam_is_open)
    if asked.calendar == "auto":
        fit = with_country(fit) if asked.tests_holidays and not asked.country else fit
        fit, tests = with_tested_effects(fit)
    if asked.left_open(["outliers"]):
        fit = with_outliers(fit, OutlierEdits.of(asked, model.series), lam_is_open)
    return Choices(Profile(fit.model), fit.lam if lam_is_open else _number(wanted), asked).resting_on(
        CalendarTest, tests
    )


def _number(wanted: float | str) -> float:
    return 1.0 if isinstance(wanted, str) else wanted


def _moved(fit: Fit, lam: float) -> Fit:
    """Only as a start for the next fit."""
    return Fit(fit.model, fit.model.scale(lam), fit.z, fit.estimate)
