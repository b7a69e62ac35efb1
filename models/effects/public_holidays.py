"""The countries and regions of the `holidays` package, and the years in which its lists can be trusted."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ..errors import InputError
from .days import Days

if TYPE_CHECKING:
    from holidays import HolidayBase

# A holiday that this share of the regions keep is as good as national. Easter Monday is, in three of Britain's four.
MOST_REGIONS = 2 / 3
# Outside these years the package still gives a list, but without some holidays, mostly those of a lunar calendar.
_MOST_HOLIDAYS = {
    **dict.fromkeys(("AF", "BA", "BD", "JO", "KW", "MR", "MV", "SA", "TN"), range(1925, 2101)),
    **dict.fromkeys(("GY", "IN", "MU"), range(2001, 2036)),
    "HK": range(1963, 2101),
    "MO": range(1985, 2101),
    "NP": range(2010, 2033),
    "SG": range(1924, 2101),
}
# Outside these years just one or two are lost, as happens in any country when a holiday is abolished.
_EVERY_HOLIDAY = {
    "BT": range(2007, 2036),
    "FJ": range(2016, 2036),
    "IN-SK": range(2010, 2033),
    "SR": range(2001, 2036),
    "US-CA": range(1777, 2036),
}


@dataclass(frozen=True)
class Place:
    """A country, or one of its regions."""

    country: str
    region: str | None
    listed: range  # the years for which the package gives a list

    @property
    def name(self) -> str:
        country = countries().get(self.country, self.country)
        if self.region is None:
            return country
        return f"{regions(self.country).get(f'{self.country}-{self.region}', self.region)}, {country}"

    @property
    def well_listed(self) -> range:
        """The years whose lists lack at most a holiday or two."""
        return _MOST_HOLIDAYS.get(self.country, self.listed)

    @property
    def fully_listed(self) -> range:
        return _EVERY_HOLIDAY.get(f"{self.country}-{self.region}", _EVERY_HOLIDAY.get(self.country, self.well_listed))

    def holidays(self, years: Iterable[int]) -> Days:
        return np.array([day for year in years for day in named_holidays(self, year)], dtype="datetime64[D]")


def countries() -> dict[str, str]:
    """The countries whose public holidays are known: code to name."""
    from holidays.registry import COUNTRIES

    return {entry[1]: key.replace("_", " ").title() for key, entry in COUNTRIES.items()}


def regions(country_code: str) -> dict[str, str]:
    """The regions of a country, or of the country that a region is in: a code such as GB-ENG to its name."""
    country = find_place(country_code).country
    rules = holiday_rules(country, None)
    # A region's first alias is its name. Towns and school zones, which have no code in capitals, are left out.
    names = {region: name for name, region in reversed(rules.subdivisions_aliases.items()) if region == region.upper()}
    return {f"{country}-{region}": names[region] for region in sorted(names, key=names.__getitem__)}


@lru_cache(maxsize=256)
def find_place(code: str) -> Place:
    country, _, region = code.upper().partition("-")
    try:
        rules = holiday_rules(country, region or None)
    except NotImplementedError as error:
        raise InputError(f"No holidays are known for {code!r}. Give a code such as DE, US or DE-BY.") from error
    # The package also takes DEU for DE and AT-W for AT-9, and stock markets, which have no country.
    standard_region = rules.subdivisions_aliases.get(region, region) or None
    return Place(getattr(rules, "country", country), standard_region, range(rules.start_year, rules.end_year + 1))


@lru_cache(maxsize=4096)
def named_holidays(place: Place, year: int) -> dict[date, list[str]]:
    """One year's holidays with their English names; none in a year that is not listed."""
    if year in place.well_listed:
        rules = holiday_rules(place.country, place.region, year)
    else:
        with warnings.catch_warnings():
            # India's list warns of its missing years, which `holiday_caveats` reports for every country.
            warnings.filterwarnings("ignore", "Requested Holidays are available only")
            rules = holiday_rules(place.country, place.region, year)
    return {day: rules.get_list(day) for day in rules}


def holiday_rules(country: str, region: str | None, year: int | range | None = None) -> "HolidayBase":
    import holidays  # slow to load, and most analyses never need it

    return holidays.country_holidays(country, subdiv=region, years=year, expand=False, language="en_US")
