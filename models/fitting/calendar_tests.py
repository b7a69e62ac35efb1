"""Which calendar effects a series is long enough to be tested for."""

from ..effects.calendar import FIRST_GREGORIAN_YEAR
from ..notes import CALENDAR_UNTESTED, DATES_NOT_REAL, WEEKDAYS_UNTESTED, Note
from .model import Model

# The observations, beyond the model's fixed paths, that it takes to test working days, Easter and length.
NEEDED_FOR_WORKING_DAYS = 20
# Six weekday effects can mimic almost any few odd values, so each needs eight observations.
NEEDED_FOR_TRADING_DAYS = 48


def untested_effects(model: Model) -> list[Note]:
    """What an automatic calendar could not look for in this series."""
    if model.series.first_year < FIRST_GREGORIAN_YEAR:
        return [DATES_NOT_REAL()]
    if not can_test(model, NEEDED_FOR_WORKING_DAYS):
        return [CALENDAR_UNTESTED()]
    wanted = model.spec.weekdays == "trading-days" or (
        model.spec.weekdays == "auto" and "working-days" in model.spec.calendar
    )
    return [WEEKDAYS_UNTESTED()] if wanted and not can_test(model, NEEDED_FOR_TRADING_DAYS) else []


def can_test(model: Model, needed: int) -> bool:
    calendar_columns = int(model.design.of_calendar.sum())
    can_bear = model.spare_observations + calendar_columns >= needed // 2
    return model.informative >= needed and can_bear and model.series.first_year >= FIRST_GREGORIAN_YEAR
