"""Calendar regressors: days of the week, public holidays, moving feasts and the length of the period."""

from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats
from ..spec import Effect
from .almanac import country_of, unusual_days
from .caveats import HolidayCaveats, holiday_caveats
from .corrections import corrected_effects
from .days import FIRST_GREGORIAN_YEAR, period_edges
from .feasts import FEASTS
from .public_holidays import countries, find_place, regions
from .weekdays import weekday_contrasts

__all__ = [
    "EFFECT_NAMES",
    "FIRST_GREGORIAN_YEAR",
    "HolidayCaveats",
    "calendar_columns",
    "corrected_effects",
    "countries",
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
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")


@lru_cache(maxsize=256)
def calendar_columns(
    effect: Effect, first_month: int, period: int, length: int, country: str | None = None, rest_days: bool = True
) -> dict[str, Floats]:
    """The named columns of one effect, for `length` periods from a month counted since January 1970."""
    edges = period_edges(first_month, period, length)
    if effect == "length":
        return {EFFECT_NAMES[effect]: np.diff(edges).astype(float) - 365.25 / period}
    if effect in FEASTS:
        return {EFFECT_NAMES[effect]: FEASTS[effect].share(edges) - 1 / period}
    if effect == "holidays":
        if not country:
            raise InputError('The effect of public holidays needs a country, such as country="DE".')
        counts = country_of(country).counts[None]
        return {EFFECT_NAMES[effect]: unusual_days(counts, first_month, period, length)[:, 0]}
    # The `holidays` package is slow to load, so it is asked only if it has something to add.
    place = find_place(country) if country and (rest_days or not country_of(country).has_usual_weekend) else None
    contrasts = weekday_contrasts(effect, first_month, period, length, place, rest_days)
    names = (EFFECT_NAMES[effect],) if effect == "working-days" else _WEEKDAYS
    return dict(zip(names, contrasts.T, strict=True))
