"""Moving feasts: their dates, and how the days that they affect fall into periods."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from math import ceil, radians, sin

import numpy as np
from dateutil.easter import EASTER_ORTHODOX, easter

from ..errors import InputError
from ..numerics.arrays import Floats
from ..spec import Effect
from .days import Days, count_by_weekday, years_spanned
from .public_holidays import find_place, named_holidays

# Times are in UT. The sun enters the Hindu sign of Tula once in each sidereal year.
_SUN_ENTERS_TULA = datetime(2000, 10, 16, 22, 30)
_SIDEREAL_YEAR = timedelta(days=365.25636)
_MEAN_NEW_MOON = datetime(2000, 1, 6, 14, 20)
_LUNAR_MONTH = timedelta(days=29.53058886)
_DUSK_IN_INDIA = timedelta(hours=12, minutes=30)


@dataclass(frozen=True)
class Feast:
    dates: Callable[[int], list[date]]  # in one year, which can hold the same Eid twice
    window: range  # the days that it affects, counted from the feast

    def share(self, edges: Days) -> Floats:
        """The part of the window that falls in each period."""
        return self.share_of([day for year in years_spanned(edges) for day in self.dates(year)], edges)

    def share_of(self, dates: list[date], edges: Days) -> Floats:
        days = (np.array(dates, dtype="datetime64[D]")[:, None] + np.array(self.window)).ravel()
        return count_by_weekday(days, edges).sum(axis=1) / len(self.window)


@dataclass(frozen=True)
class LunarFeast(Feast):
    name: str
    known: range

    def share(self, edges: Days) -> Floats:
        years = years_spanned(edges)
        if not all(map(self.dates, years)):
            raise InputError(
                f"{self.name}: dates are known from {self.known[0]} to {self.known[-1]}, but are needed from "
                f"{years[0]} to {years[-1]}. Shorten the span, or leave this effect out."
            )
        # The window of an Eid can cross New Year, so the years on either side count too.
        return self.share_of([day for year in range(years[0] - 1, years[-1] + 2) for day in self.dates(year)], edges)


def in_singapore(year: int, *names: str) -> list[date]:
    """The first day of each holiday of these names. Singapore keeps the Chinese, Hindu and Islamic feasts alike."""
    days = {day for day, own in named_holidays(find_place("SG"), year).items() if set(own) & set(names)}
    return sorted(day for day in days if day - timedelta(1) not in days)


def misses_diwali(day: date) -> bool:
    """Whether a date is at the wrong new moon. Customs differ among themselves by a day or two at most."""
    return abs(day - _diwali_by_the_moon(day.year)) > _LUNAR_MONTH / 2


def _diwali_by_the_moon(year: int) -> date:
    """The day of the last dusk before the first new moon that has the sun in Tula."""
    entry = _SUN_ENTERS_TULA + (year - 2000) * _SIDEREAL_YEAR
    near = ceil((entry - _MEAN_NEW_MOON) / _LUNAR_MONTH)
    new_moon = min(moon for moon in map(_new_moon, (near - 1, near, near + 1)) if moon > entry)
    return (new_moon - _DUSK_IN_INDIA).date()


def _new_moon(lunation: int) -> datetime:
    """The mean new moon, corrected for the eccentric orbits of the earth and the moon. It is good to an hour."""
    sun, moon = radians(2.5534 + 29.1053567 * lunation), radians(201.5643 + 385.8169353 * lunation)
    correction = 0.1724 * sin(sun) - 0.4072 * sin(moon) + 0.0161 * sin(2 * moon)
    return _MEAN_NEW_MOON + lunation * _LUNAR_MONTH + timedelta(days=correction)


def _diwali(year: int) -> list[date]:
    # Where no date was announced the list follows the Chinese calendar, which is a month late in some years.
    return [_diwali_by_the_moon(year) if misses_diwali(day) else day for day in in_singapore(year, "Diwali")]


def _announced_or_estimated(name: str) -> Callable[[int], list[date]]:
    return lambda year: in_singapore(year, name, f"{name} (estimated)")


def _lunar(name: str, window: range, first_year: int) -> LunarFeast:
    return LunarFeast(_announced_or_estimated(name), window, name, range(first_year, 2101))


FEASTS: dict[Effect, Feast] = {
    "easter": Feast(lambda year: [easter(year)], range(-7, 0)),
    "orthodox-easter": Feast(lambda year: [easter(year, EASTER_ORTHODOX)], range(-7, 0)),
    "chinese-new-year": _lunar("Chinese New Year", range(7), 1901),
    "diwali": LunarFeast(_diwali, range(-14, 0), "Diwali", range(1901, 2101)),
    "ramadan": _lunar("Eid al-Fitr", range(-30, 0), 1924),
    "eid-al-adha": _lunar("Eid al-Adha", range(4), 1924),
}
