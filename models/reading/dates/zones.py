"""Dates that were a local midnight, and were stored as the time in Greenwich."""

import numpy as np
import pandas as pd

from ...errors import InputError
from .line import DAY, Dates, days_in
from .stamps import Clock

_HOUR = 3600
_ZONE_STEP = 900  # every zone is a whole number of quarter hours from Greenwich
_FURTHEST_EAST = 14 * _HOUR
_FURTHEST_WEST = 11 * _HOUR
_NOON = 12 * _HOUR
_LATE = 22 * _HOUR  # hardly anything is measured once a day at this hour or later
_MOVED = (
    "Times such as {} were read as a local midnight held in UTC, and so as the start of the next day. "
    "If they mean the day written, set the time zone to UTC."
)
_KEPT = "Times such as {} were read as a local midnight held in UTC, on the day written."
_DOUBTED = "Times such as {} were read as written. If they are a local midnight held in UTC, set the time zone."


def local_dates(dates: Dates, clock: Clock, zone: str | None) -> Dates:
    if clock == Clock.OFFSET:
        return dates
    times = dates.second[dates.seasonal] % DAY
    if zone is not None:
        return _in_zone(dates, zone) if clock == Clock.UTC or times.any() else dates
    if not times.any() or np.any(times % _ZONE_STEP):
        return dates
    example = str(np.datetime64(int(dates.instants[dates.seasonal][np.argmax(times > 0)]), "s"))[:16].replace("T", " ")
    eve = dates.seasonal & (dates.second % DAY > DAY - _FURTHEST_EAST)
    wording = _monthly(dates, clock, eve) if dates.one_a_month else _daily(dates, clock, eve)
    if wording == _MOVED:
        dates = dates.at(np.where(eve, (dates.instants // DAY + 1) * DAY, dates.instants))
    return dates.noting(wording.format(example)) if wording else dates


def _monthly(dates: Dates, clock: Clock, eve: np.ndarray) -> str:
    before = eve & (dates.second // DAY == days_in(dates.month) - 1)
    after = dates.seasonal & (dates.second <= _FURTHEST_WEST)
    if not np.all((before | after)[dates.seasonal]):
        return ""
    if not eve.any():
        return _KEPT if clock == Clock.UTC else ""
    times = np.unique(dates.second[dates.seasonal] % DAY)
    # An unmarked time shows itself by moving with summer time. A steady noon may be a way to write a mere date.
    summer_time = len(times) == 2 and np.ptp(times) in (_HOUR, DAY - _HOUR)
    return _MOVED if summer_time or (clock == Clock.UTC and times.tolist() != [_NOON]) else _DOUBTED


def _daily(dates: Dates, clock: Clock, eve: np.ndarray) -> str:
    times = np.unique(dates.second[dates.seasonal] % DAY)
    steady = len(times) == 1 or (len(times) == 2 and np.ptp(times) in (_HOUR, DAY - _HOUR))
    if clock != Clock.UTC or not steady or not eve.any() or times.tolist() == [_NOON]:
        return ""
    return _MOVED if times[-1] >= _LATE else _DOUBTED


def _in_zone(dates: Dates, zone: str) -> Dates:
    try:
        local = pd.to_datetime(dates.instants, unit="s", utc=True).tz_convert(zone).tz_localize(None)
    except (KeyError, ValueError, OSError) as error:
        raise InputError(f"There is no time zone {zone!r}. Name one such as Europe/Berlin or UTC.") from error
    moved = dates.at(np.where(dates.seasonal, local.as_unit("s").asi8, dates.instants))
    return moved.noting(f"The times were taken as UTC, and dated by the clock in {zone}.")
