"""X-13's dates: 1990.4 or 1990.apr is a year and a season."""

import re

from ...series.observations import Observations
from ...series.timeline import MONTHS
from .syntax import Setting, Token

_SEASONS = {name[:3].lower(): number for number, name in enumerate(MONTHS, start=1)}
_DATE = re.compile(r"([0-9]{1,4})\.(?:([0-9]{1,2})|([a-z]{3}))")


def year_and_season(setting: Setting, item: Token, period: int, text: str | None = None) -> tuple[int, int]:
    """`text` is the part of the item that is a date, if not all of it is."""
    if match := _DATE.fullmatch((item.text if text is None else text).lower()):
        season = int(match[2]) if match[2] else _SEASONS.get(match[3], 0) * (period == 12)
        if 1 <= season <= period:
            return int(match[1]), season
    example = "1990.apr or 1990.4" if period == 12 else "1990.2, for a quarterly series"
    raise setting.fault(f"needs a date such as {example}", item)


def first_month(year: int, season: int, period: int) -> int:
    return 12 * (year - 1970) + (season - 1) * 12 // period


def position(setting: Setting, item: Token, series: Observations, text: str | None = None) -> int:
    """It may lie outside the series. The year 0 is its last year that has that season, and 0.0 its end."""
    if (item.text if text is None else text) == "0.0":
        return len(series) - 1
    year, season = year_and_season(setting, item, series.period, text)
    if not year:
        return len(series) - 1 - int(series.seasons()[-1] - season + 1) % series.period
    return (first_month(year, season, series.period) - series.months.first) // series.months.step


def ends(setting: Setting, series: Observations) -> list[int | None]:
    """Of a span, with None for one that is left out."""
    if len(setting.items) != 2:
        raise setting.fault("needs two dates with a comma between them, of which one may be left out")
    first, last = (position(setting, item, series) if item.text else None for item in setting.items)
    if first is not None and last is not None and first > last:
        raise setting.fault("ends before it begins")
    return [first, last]


def written(series: Observations, position: int) -> str:
    year, month = divmod(series.months.first + series.months.step * position, 12)
    return f"{1970 + year}.{MONTHS[month][:3] if series.period == 12 else month // 3 + 1}"
