"""Calendar regressors: days of the week, public holidays, moving feasts and the length of the period."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
from dateutil.easter import EASTER_ORTHODOX, easter

from ..errors import InputError
from ..numerics.arrays import Floats
from ..spec import Effect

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
_SUNDAY = 6
# The years for which the Gregorian calendar and its Easter are defined. Series with made-up dates lie outside them.
FIRST_GREGORIAN_YEAR, _LAST_YEAR = 1583, 4099
_CYCLE_YEARS = 28  # after which dates fall on the same weekdays again


@dataclass(frozen=True)
class _Feast:
    dates: Callable[[range], list[date]]
    window: range  # the days that it affects, counted from the feast


def _lunar(name: str) -> Callable[[range], list[date]]:
    # Singapore keeps the Chinese, Hindu and Islamic feasts alike, and its calendar reaches back to 1901.
    def dates(years: range) -> list[date]:
        return [day for day, names in _holidays("SG", years, name).items() if name in names]

    return dates


_FEASTS: dict[Effect, _Feast] = {
    "easter": _Feast(lambda years: [easter(year) for year in years], range(-7, 0)),
    "orthodox-easter": _Feast(lambda years: [easter(year, EASTER_ORTHODOX) for year in years], range(-7, 0)),
    "chinese-new-year": _Feast(_lunar("Chinese New Year"), range(7)),
    "diwali": _Feast(_lunar("Diwali"), range(-14, 0)),
    "ramadan": _Feast(_lunar("Eid al-Fitr"), range(-30, 0)),
    "eid-al-adha": _Feast(_lunar("Eid al-Adha"), range(4)),
}


@lru_cache(maxsize=256)
def calendar_columns(
    effect: Effect, first_month: int, period: int, length: int, country: str | None = None
) -> dict[str, Floats]:
    """The named columns of one effect, for `length` periods from a month counted since January 1970."""
    edges = _edges(first_month, period, length)
    if effect == "length":
        return {EFFECT_NAMES[effect]: np.diff(edges).astype(float) - 365.25 / period}
    if effect in _FEASTS:
        return {EFFECT_NAMES[effect]: _feast_share(_FEASTS[effect], edges) - 1 / period}
    days = _count_by_weekday(np.arange(edges[0], edges[-1]), edges)
    if country:
        days += _holidays_as_sundays(country, first_month, period, length)
    if effect == "working-days":
        return {EFFECT_NAMES[effect]: days[:, :5].sum(axis=1) - 2.5 * days[:, 5:].sum(axis=1)}
    return {name: days[:, day] - days[:, _SUNDAY] for day, name in enumerate(_WEEKDAYS)}


def countries() -> dict[str, str]:
    """The countries whose public holidays are known: code to name."""
    from holidays.registry import COUNTRIES

    return {entry[1]: key.replace("_", " ").title() for key, entry in COUNTRIES.items()}


def _edges(first_month: int, period: int, length: int) -> np.ndarray:
    months = first_month + 12 // period * np.arange(length + 1)
    return months.astype("datetime64[M]").astype("datetime64[D]")


def _years(edges: np.ndarray) -> range:
    first, last = (1970 + int(day.astype("datetime64[Y]").astype(int)) for day in (edges[0], edges[-1] - 1))
    if first < FIRST_GREGORIAN_YEAR or last > _LAST_YEAR:
        raise InputError(f'Calendar effects need real dates, and this series starts in {first}. Use calendar="none".')
    return range(first, last + 1)


def _count_by_weekday(days: np.ndarray, edges: np.ndarray) -> Floats:
    days = days[(days >= edges[0]) & (days < edges[-1])]
    cells = 7 * (np.searchsorted(edges, days, side="right") - 1) + (days.astype(int) + 3) % 7
    return np.bincount(cells, minlength=7 * (len(edges) - 1)).reshape(-1, 7).astype(float)


def _feast_share(feast: _Feast, edges: np.ndarray) -> Floats:
    dates = np.array(feast.dates(_years(edges)), dtype="datetime64[D]")
    # Some feasts are listed on two days running; the first is the feast.
    dates = np.sort(dates)
    dates = dates[np.diff(dates, prepend=dates[:1] - 99).astype(int) > 7]
    days = (dates[:, None] + np.array(feast.window)).ravel()
    return _count_by_weekday(days, edges).sum(axis=1) / len(feast.window)


def _holidays_as_sundays(country: str, first_month: int, period: int, length: int) -> Floats:
    """The change in the weekday counts, less its long-run mean by season, which is seasonal, not calendar."""
    cycle = _CYCLE_YEARS * period
    edges = _edges(first_month, period, max(length, cycle))
    days = np.array(list(_holidays(country, _years(edges), f"The public holidays of {country}")), "datetime64[D]")
    change = -_count_by_weekday(days, edges)
    change[:, _SUNDAY] -= change.sum(axis=1)
    usual = change[:cycle].reshape(_CYCLE_YEARS, period, 7).mean(axis=0)
    return change[:length] - usual[np.arange(length) % period]


def _holidays(country: str, years: range, subject: str) -> dict[date, list[str]]:
    import holidays  # slow to load, and most analyses never need it

    code, _, region = country.upper().partition("-")
    try:
        known = holidays.country_holidays(code, subdiv=region or None, years=years, language="en_US")
    except NotImplementedError as error:
        raise InputError(f"No holidays are known for {country!r}. Give a code such as DE, US or DE-BY.") from error
    if years[0] < known.start_year or years[-1] > known.end_year:
        raise InputError(
            f"{subject}: dates are known from {known.start_year} to {known.end_year}, but are needed from "
            f"{years[0]} to {years[-1]}. Shorten the span, or leave this effect out."
        )
    return {day: known.get_list(day) for day in known}
