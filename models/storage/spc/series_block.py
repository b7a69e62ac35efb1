"""The block series{}: the data, their dates and their span."""

import numpy as np

from ... import notes
from ...errors import InputError
from ...limits import MAX_NAME_LENGTH
from ...notes import Note
from ...series.months import Months
from ...series.observations import Observations
from . import dates
from .data import Finder, values_of
from .settings import Settings
from .syntax import Setting, Token

MISSING_CODE = -99999.0


def read_data(settings: Settings, find: Finder, name: str) -> Observations:
    given = settings.some(
        "series", "data", "file", "format", "start", "period", "name", "title", "missingcode", "precision"
    )
    if not given.keys() & {"data", "file"}:
        raise InputError("The specification names no data. Give series{} a file= or a data=.")
    period = int(settings.choice("series", "period", "12", "4") or 12)
    values = values_of(given, find, period)
    start = start_of(given.get("start"), values.first_month, period, dates.first_month(1, 1, period))
    code = given["missingcode"].number if "missingcode" in given else MISSING_CODE
    settings.take("series", "missingval")  # what stands in while a missing value is estimated
    known = np.where(values.table[:, 0] == code, np.nan, values.table[:, 0])
    own = next((given[key].text for key in ("name", "title") if key in given and given[key].text), name)
    return Observations(known, Months(start, 12 // period), " ".join(own.split())[:MAX_NAME_LENGTH])


def start_of(setting: Setting | None, in_file: int | None, period: int, otherwise: int) -> int:
    if setting is None:
        return otherwise if in_file is None else in_file
    year, season = dates.year_and_season(setting, Token(setting.text, setting.line, "word"), period)
    if not year or in_file not in (None, dates.first_month(year, season, period)):
        raise setting.fault("is not the date on which the data begin")
    return dates.first_month(year, season, period)


def in_span(settings: Settings, series: Observations) -> tuple[Observations, list[Note]]:
    first, last = dates.ends(span, series) if (span := settings.take("series", "span")) else (None, None)
    present = np.flatnonzero(~np.isnan(series.values))
    present = present[(present >= (first or 0)) & (present <= (len(series) if last is None else last))]
    if not len(present):
        raise (
            span.fault(f"holds none of the data, {series.extent}") if span else InputError("Every value is missing.")
        )
    is_cut = (first or 0) < 0 or (last or 0) >= len(series)
    return series.span(int(present[0]), int(present[-1]) + 1), [notes.SPAN_BEYOND_DATA(extent=series.extent)] * is_cut
