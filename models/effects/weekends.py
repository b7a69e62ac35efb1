"""Each country's weekend, as it stood in each week."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..numerics.arrays import Floats, Mask
from ..series.days import weekday
from ..series.timeline import Days
from .days import FRIDAY, SATURDAY, SUNDAY, THURSDAY, every_day, period_edges, years_spanned
from .public_holidays import Place, holiday_rules

# The official weekends that the `holidays` package has wrong: the first day, the day after the last, the weekend.
_CORRECTIONS: dict[str, list[tuple[str, str, list[int]]]] = {
    "AE": [("0001", "1999", [FRIDAY]), ("1999", "2006-09-01", [THURSDAY, FRIDAY])],
    "BH": [("0001", "2006-09-01", [THURSDAY, FRIDAY])],
    "LY": [("0001", "2006", [FRIDAY]), ("2006", "9999", [FRIDAY, SATURDAY])],
    "MR": [
        ("0001", "1983", [SATURDAY, SUNDAY]),
        ("1983", "2001-03-14", [THURSDAY, FRIDAY]),
        ("2005-04-11", "2007-12-13", [SATURDAY, SUNDAY]),
        ("2014-10-01", "9999", [SATURDAY, SUNDAY]),
    ],
    "NP": [("0001", "2026-04-06", [SATURDAY])],
    "PS": [("0001", "9999", [FRIDAY, SATURDAY])],
    "SO": [("0001", "9999", [THURSDAY, FRIDAY])],
}
# The usual contrast weighs a working day 1 and a day off −2.5. A weekend of any length keeps that difference.
_WORKING_DAY_OVER_DAY_OFF = 3.5


@dataclass(frozen=True)
class Weekend:
    days: tuple[int, ...]
    rest_day: int  # the weekday that a public holiday counts as

    @property
    def contrast(self) -> Floats:
        """Each weekday's weight in the working-day effect. A whole week adds up to zero."""
        off = np.isin(np.arange(7), self.days)
        return _WORKING_DAY_OVER_DAY_OFF * (len(self.days) - 7 * off) / 7


SATURDAY_AND_SUNDAY = Weekend((SATURDAY, SUNDAY), SUNDAY)


def weekends(place: Place, edges: Days) -> dict[Weekend, Days]:
    """Each weekend of a span, with the days of the weeks that had it. Those are whole weeks, from Monday."""
    years = years_spanned(edges)
    new_year = np.datetime64(f"{years[0] - 1}-01-01")
    off = np.concatenate([days_off(place, year) for year in range(years[0] - 1, years[-1] + 2)])
    mondays: Days = np.arange(edges[0] - weekday(edges[:1])[0], edges[-1], 7)
    weeks: Days = mondays[:, None] + np.arange(7)
    patterns, pattern_of_week = np.unique(off[(weeks - new_year).astype(int)], axis=0, return_inverse=True)
    return {_weekend(place, pattern): weeks[pattern_of_week.ravel() == k].ravel() for k, pattern in enumerate(patterns)}


def _weekend(place: Place, off: Mask) -> Weekend:
    # Friday is the main day of rest where the weekend has no Sunday, except for the Sabbath in Israel.
    precedence = (SATURDAY,) if place.country == "IL" else (SUNDAY, FRIDAY, SATURDAY)
    return Weekend(tuple(np.flatnonzero(off).tolist()), next((day for day in precedence if off[day]), SUNDAY))


@lru_cache(maxsize=4096)
def days_off(place: Place, year: int) -> Mask:
    """Whether each day of a year belongs to a weekend."""
    days = every_day(period_edges(12 * (year - 1970), 1, 1))
    off = np.array(list(map(holiday_rules(place.country, place.region).is_weekend, days.tolist())))
    for start, end, weekend in _CORRECTIONS.get(place.country, ()):
        within = (days >= np.datetime64(start)) & (days < np.datetime64(end))
        off[within] = np.isin(weekday(days[within]), weekend)
    return off
