"""Calendar regressors: days of the week, public holidays, moving feasts and the length of the period."""

from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats
from ..spec import Effect
from .almanac import FIRST_MONTH, YEARS, country_of, unusual_days
from .caveats import HolidayCaveats, holiday_caveats
from .corrections import corrected_effects
from .days import FIRST_GREGORIAN_YEAR, period_edges
from .feasts import FEASTS
from .public_holidays import countries, find_place, regions
from .weekdays import stock_contrasts, weekday_contrasts
from .windows import HOLIDAYS, window_column

__all__ = [
    "EFFECT_NAMES",
    "FIRST_GREGORIAN_YEAR",
    "HolidayCaveats",
    "calendar_columns",
    "corrected_effects",
    "countries",
    "effect_name",
    "holiday_caveats",
    "regions",
]

EFFECT_NAMES: dict[Effect, str] = {
    "trading-days": "Trading days",
    "working-days": "Working days",
    "holidays": "Public holidays",
    "length": "Length of period",
    "easter": "Easter",
    "orthodox-easter": "Orthodox Easter",
    "chinese-new-year": "Chinese New Year",
    "diwali": "Diwali",
    "ramadan": "Ramadan",
    "eid-al-adha": "Eid al-Adha",
}
# The rarer ones, which the side panel lists only while they are in force.
_OTHER_NAMES = {
    "leap-year": "Leap year",
    "leap-year-prior": "Leap-year prior",
    "length-prior": "Length prior",
    "holiday-weeks": "Weeks beside holidays",
    "turn-of-year": "Turn of the year",
    "day-of-month": "Day of the month",
}
# These are not estimated: a longer period is taken to hold more, in proportion to its days. That is exact in
# logs, and at another λ it is right at the series' geometric mean.
PRIORS = ("leap-year-prior", "length-prior")
LENGTHS = ("length", "leap-year", *PRIORS)
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")
_DAYS_A_YEAR = 365.25
_EASTER_WEEK = 7


def effect_name(effect: Effect) -> str:
    if window := window_of(effect):
        return f"{HOLIDAYS[window[0]].name}[{window[1]}]"
    return EFFECT_NAMES.get(effect) or _OTHER_NAMES[effect]


def window_of(effect: Effect) -> tuple[str, int] | None:
    """The holiday and the days of an effect such as easter[8]."""
    holiday, _, days = effect.removesuffix("]").partition("[")
    return (holiday, int(days)) if days else None


@lru_cache(maxsize=256)
def calendar_columns(
    effect: Effect,
    first_month: int,
    period: int,
    length: int,
    country: str | None = None,
    rest_days: bool = True,
    stock: int = 0,
) -> dict[str, Floats]:
    """The named columns of one effect, for `length` periods from a month counted since January 1970.

    `stock` is the day of a period's last month on which the series is counted, or zero for a flow.
    """
    span, name = (first_month, period, length), effect_name(effect)
    if effect in LENGTHS:  # a stock is no larger for the length of the period
        return {} if stock and effect == "length" else {name: _length_column(effect, *span)}
    if window := window_of(effect):
        return {name: window_column(*window, *span)}
    if stock and effect == "easter":
        return {HOLIDAYS["stock-easter"].name: window_column("stock-easter", _EASTER_WEEK, *span)}
    if effect in FEASTS:
        return {name: _feast_column(effect, *span)}
    if effect == "holidays":
        if not country:
            raise InputError('The effect of public holidays needs a country, such as country="DE".')
        return {name: unusual_days(country_of(country).counts[None], *span)[:, 0]}
    names = (name,) if effect == "working-days" else _WEEKDAYS
    if stock:
        return dict(zip((f"{each} (stock)" for each in names), stock_contrasts(effect, *span, stock).T, strict=True))
    # The `holidays` package is slow to load, so it is asked only if it has something to add.
    place = find_place(country) if country and (rest_days or not country_of(country).has_usual_weekend) else None
    return dict(zip(names, weekday_contrasts(effect, *span, place, rest_days).T, strict=True))


def _feast_column(effect: Effect, first_month: int, period: int, length: int) -> Floats:
    """Zero for a feast that never leaves its season, as Easter never leaves January to June: it is part of that season.

    Months and quarters keep the plain share, on which saved analyses rest.
    """
    feast = FEASTS[effect]
    if period not in (4, 12):
        by_year = feast.share(period_edges(FIRST_MONTH + first_month % (12 // period), period, len(YEARS) * period))
        if not np.ptp(by_year.reshape(-1, period), axis=0).any():
            return np.zeros(length)
    return feast.share(period_edges(first_month, period, length)) - 1 / period


def _length_column(effect: Effect, first_month: int, period: int, length: int) -> Floats:
    """Each period's days, against the average period's or, for a leap year, against its own season's average."""
    days = np.diff(period_edges(first_month, period, length)).astype(float)
    usual = np.full(length, _DAYS_A_YEAR / period)
    if effect.startswith("leap-year"):
        four_years = np.diff(period_edges(first_month % 12, period, 4 * period)).reshape(4, -1).astype(float)
        usual = np.resize(four_years.mean(axis=0), length)
    return np.log(days / usual) if effect in PRIORS else days - usual
