"""Calendar regressors: days of the week, public holidays, moving feasts and the length of the period."""

from functools import lru_cache

import numpy as np

from ..numerics.arrays import Floats
from ..spec import Effect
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
    effect: Effect, first_month: int, period: int, length: int, country: str | None = None
) -> dict[str, Floats]:
    """The named columns of one effect, for `length` periods from a month counted since January 1970."""
    edges = period_edges(first_month, period, length)
    if effect == "length":
        return {EFFECT_NAMES[effect]: np.diff(edges).astype(float) - 365.25 / period}
    if effect in FEASTS:
        return {EFFECT_NAMES[effect]: FEASTS[effect].share(edges) - 1 / period}
    contrasts = weekday_contrasts(effect, first_month, period, length, find_place(country) if country else None)
    names = (EFFECT_NAMES[effect],) if effect == "working-days" else _WEEKDAYS
    return dict(zip(names, contrasts.T, strict=True))
