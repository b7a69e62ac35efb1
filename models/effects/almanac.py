"""Month by month: how many working days each country loses to holidays, and where the moving feasts fall.

Building every country's calendar takes most of a minute, so the counts ship with the package, in almanac.txt.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from ..numerics.arrays import Floats
from ..spec import Effect
from .days import count_by_weekday, every_day, period_edges
from .public_holidays import MOST_REGIONS, Place, find_place, holiday_rules, regions
from .weekdays import CYCLE_YEARS
from .weekends import days_off

FILE = Path(__file__).with_name("almanac.txt")
YEARS = range(1950, 2076)
FIRST_MONTH = 12 * (YEARS[0] - 1970)
# A month's count is one letter, so that it can go up to 30. A dash stands for a count that is not known.
NO_DAYS, UNKNOWN = "a", "-"


@dataclass(frozen=True, eq=False)
class Country:
    code: str
    name: str
    has_usual_weekend: bool  # Saturday and Sunday, in every year
    feasts: tuple[Effect, ...]  # the moving ones that it keeps as holidays, Easter apart
    counts: Floats  # for each month of `YEARS`; NaN where not known


@dataclass(frozen=True, eq=False)
class Almanac:
    feasts: dict[Effect, Floats]  # for each month, the days of the feast's window
    countries: dict[str, Country]


@cache
def almanac() -> Almanac:
    rows = [line.split("\t") for line in FILE.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    feasts = {row[0]: _counts(row[1]) for row in rows if len(row) == 2}
    countries = {
        code: Country(code, name, weekend == "usual", tuple(kept.split()), _counts(letters))
        for code, name, weekend, kept, letters in (row for row in rows if len(row) > 2)
    }
    return Almanac(feasts, countries)


def _counts(letters: str) -> Floats:
    codes = np.frombuffer(letters.encode(), np.uint8)
    return np.where(codes == ord(UNKNOWN), np.nan, codes - float(ord(NO_DAYS)))


@lru_cache(maxsize=64)
def country_of(code: str) -> Country:
    """A code in any form that the `holidays` package takes. A region is counted when it is asked for."""
    countries = almanac().countries
    if code.upper() in countries:
        return countries[code.upper()]
    place = find_place(code)
    whole = countries.get(place.country)
    if whole and not place.region:
        return whole
    return Country(code.upper(), place.name, False, whole.feasts if whole else (), working_days_lost(place))


def working_days_lost(place: Place) -> Floats:
    """For each month of `YEARS`, the holidays that do not fall on a weekend. NaN where the list is poor or absent.

    Weekend days that are worked to make up for a holiday are not counted.
    """
    counts = np.full(12 * len(YEARS), np.nan)
    spans = YEARS, place.listed, place.well_listed
    years = range(max(span.start for span in spans), min(span.stop for span in spans))
    if years:
        edges = period_edges(12 * (years[0] - 1970), 12, 12 * len(years))
        working = every_day(edges)[~np.concatenate([days_off(place, year) for year in years])]
        lost = np.intersect1d(working, np.array(_widely_kept(place, years), dtype="datetime64[D]"))
        counts[12 * YEARS.index(years[0]) :][: 12 * len(years)] = count_by_weekday(lost, edges).sum(axis=1)
    return counts


def _widely_kept(place: Place, years: range) -> list[object]:
    """A country's own holidays, and those that most of its regions keep."""
    codes = [] if place.region else [code.partition("-")[2] for code in regions(place.country)]
    keepers = Counter(day for code in codes for day in holiday_rules(place.country, code, years))
    regional = [day for day, count in keepers.items() if count >= MOST_REGIONS * len(codes)]
    return [*holiday_rules(place.country, place.region, years), *regional]


def unusual_days(counts: Floats, first_month: int, period: int, length: int) -> Floats:
    """Monthly counts, a row for each calendar, as a column of periods each: less what is usual for the season.

    What is usual depends on the first month alone, so that a forecast leaves the sample's values as they are.
    A month whose count is not known has the usual one.
    """
    offset, months = first_month - FIRST_MONTH, 12 // period * length
    known = ~np.isnan(counts)
    # Each calendar's usual year is that of a whole cycle, from the first month for which it is known.
    starts = np.maximum(known.argmax(axis=1), min(offset, 12 * (len(YEARS) - CYCLE_YEARS)))[:, None]
    dates = np.arange(counts.shape[1])
    in_cycle = known & (dates >= starts) & (dates < starts + 12 * CYCLE_YEARS)
    sums, years = (x.reshape(len(counts), -1, 12).sum(axis=1) for x in (np.where(in_cycle, counts, 0), in_cycle))
    usual = sums / np.maximum(years, 1)
    wanted = np.arange(max(offset, 0), min(offset + months, counts.shape[1]))
    monthly = np.zeros((len(counts), months))
    monthly[:, wanted - offset] = np.where(known[:, wanted], counts[:, wanted] - usual[:, wanted % 12], 0)
    return monthly.reshape(len(counts), length, -1).sum(axis=2).T


def unknown_years(country: Country, years: range) -> list[int]:
    return [year for year in years if year not in YEARS or np.isnan(country.counts[12 * YEARS.index(year)])]
