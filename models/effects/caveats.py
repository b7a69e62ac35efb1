"""What a country's list of public holidays leaves out in the span of a series."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from ..spec import Effect
from .almanac import country_of, unknown_years
from .days import SATURDAY, period_edges, years_spanned
from .feasts import misses_diwali
from .public_holidays import MOST_REGIONS, Place, find_place, named_holidays, regions
from .weekdays import WEEKDAY_EFFECTS

# These lists take Diwali from a table that is a month late in some of the years that have no announced date.
_ESTIMATED_DIWALI = ("MY", "SG", "SR", "TT")
_NAMES_OF_DIWALI = {"Diwali", "Divali", "Deepavali"}
# In three years running, a holiday with a fixed date falls at least once between Monday and Friday.
_YEARS_COMPARED = 3


@dataclass(frozen=True)
class HolidayCaveats:
    name: str  # of the country or region
    unknown: tuple[range, ...]  # the years in which no holiday is counted
    incomplete: tuple[range, ...]  # the years in which some holidays are missing or misdated
    regional: tuple[str, ...]  # the holidays that most regions keep, and that count only once a region is chosen


def holiday_caveats(
    effects: Iterable[Effect], first_month: int, period: int, length: int, country: str | None, rest_days: bool = True
) -> HolidayCaveats | None:
    """None if no effect counts public holidays, or if their list serves the whole span."""
    counted = set(effects) & {"holidays", *(WEEKDAY_EFFECTS if rest_days else ())}
    if not country or not counted:
        return None
    years = years_spanned(period_edges(first_month, period, length))
    if counted != {"holidays"}:
        return _caveats(find_place(country), years)
    unknown = _runs(unknown_years(country_of(country), years))
    return HolidayCaveats(country_of(country).name, unknown, (), ()) if unknown else None


@lru_cache(maxsize=256)
def _caveats(place: Place, years: range) -> HolidayCaveats | None:
    listed = [year for year in years if year in place.listed]
    unknown = _runs(year for year in years if year not in place.listed)
    incomplete = _runs(year for year in listed if year not in place.fully_listed or _misdates_diwali(place, year))
    regional = () if place.region else _kept_by_most_regions(place, listed[-_YEARS_COMPARED:])
    return HolidayCaveats(place.name, unknown, incomplete, regional) if unknown or incomplete or regional else None


def _misdates_diwali(place: Place, year: int) -> bool:
    return place.country in _ESTIMATED_DIWALI and any(
        misses_diwali(day) for day, names in named_holidays(place, year).items() if _NAMES_OF_DIWALI.intersection(names)
    )


def _kept_by_most_regions(country: Place, years: list[int]) -> tuple[str, ...]:
    national = {day for year in years for day in named_holidays(country, year)}

    def added(region: Place) -> set[str]:
        days = [item for year in years for item in named_holidays(region, year).items()]
        names = {name for day, names in days if day not in national and day.weekday() < SATURDAY for name in names}
        return {name.removesuffix(" (estimated)") for name in names if "observed" not in name}

    places = [replace(country, region=code.partition("-")[2]) for code in regions(country.country)]
    keepers = Counter(name for place in places for name in added(place))
    return tuple(sorted(name for name, count in keepers.items() if count >= MOST_REGIONS * len(places)))


def _runs(years: Iterable[int]) -> tuple[range, ...]:
    runs = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda item: item[1] - item[0])]
    return tuple(range(run[0], run[-1] + 1) for run in runs)
