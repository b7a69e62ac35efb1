"""A place's holidays, day by day and by name, for series of weeks and days."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

import numpy as np
from dateutil.easter import easter

from ..numerics.arrays import Mask
from ..series.timeline import Days
from .public_holidays import MOST_REGIONS, Place, holiday_rules, named_holidays, regions

# A holiday that this share of the regions keep shows in national figures, as Epiphany does in Germany's.
_SOME_REGIONS = 0.15
# The regions are counted in one year, so that a longer series has the same holidays.
_YEAR_OF_THE_COUNT = 2019


@dataclass(frozen=True, eq=False)
class HolidayDates:
    """One entry for each day that is a holiday."""

    days: Days
    names: np.ndarray
    is_national: Mask  # or only some regions have the day off, or it is a Sunday anyway


@lru_cache(maxsize=512)
def holiday_dates(place: Place, years: range) -> HolidayDates:
    found = {day: (name, True) for day, name in _plainly_named(place, years).items()}
    for region, name, is_national in _regional(place) if not place.region else ():
        own = _plainly_named(region, years)
        found = {day: (name, is_national) for day in own if own[day] == name} | found
    if any("Christmas" in name for name, _ in found.values()):  # many lists leave out what is a Sunday anyway
        found = {easter(year): ("Easter Sunday", False) for year in years} | found
    names, flags = [name for name, _ in found.values()], [flag for _, flag in found.values()]
    return HolidayDates(np.array(list(found), "datetime64[D]"), np.array(names, str), np.array(flags, bool))


def weekend_of(place: Place) -> tuple[int, ...]:
    return tuple(sorted(holiday_rules(place.country, place.region).weekend))


def _plainly_named(place: Place, years: range) -> dict[date, str]:
    """A day off in place of a holiday goes by that holiday's name."""
    days = (item for year in years if year in place.listed for item in named_holidays(place, year).items())
    return {day: re.sub(r" \(.*\)$", "", names[0]) for day, names in days}


@lru_cache(maxsize=256)
def _regional(country: Place) -> list[tuple[Place, str, bool]]:
    """Each holiday that enough regions add to the national ones: one of them, its name, and whether most do."""
    year = range(_YEAR_OF_THE_COUNT, _YEAR_OF_THE_COUNT + 1)
    places = [replace(country, region=code.partition("-")[2]) for code in regions(country.country)]
    national = _plainly_named(country, year)
    added = {
        place: {name for day, name in _plainly_named(place, year).items() if day not in national} for place in places
    }
    shares = {name: count / len(places) for name, count in Counter(x for own in added.values() for x in own).items()}
    return [
        (next(place for place in places if name in added[place]), name, share >= MOST_REGIONS)
        for name, share in sorted(shares.items())
        if share >= _SOME_REGIONS
    ]
