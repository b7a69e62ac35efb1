"""Weeks and days as they are: whether the dates are regular enough, and a row for each."""

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Ints
from ...series.dating import timeline_of
from ...series.days import WEEKDAYS, Daily, Weeks, weekday
from ...series.timeline import Timeline
from ..dates.line import DAY, Dates
from ..dates.stamps import Unit, typed_days
from ..grid import BLANK
from ..options import ReadOptions, WeekDate
from .aggregation import DAYS_BEFORE
from .records import Records
from .rows import Rows, outside_the_span

WEEK_DATES = {"first": "starts on", "middle": "has its fourth day on", "last": "ends on"}


def own_timeline(records: Records, dates: Dates) -> Timeline | None:
    """That of the weeks or days; None if the dates are irregular, or a series has several in one period."""
    if len(dates.distinct) > len(dates.days) * len(records.names):
        return None
    try:
        timeline, positions = timeline_of(_as_index(dates.days))
    except InputError:  # as for fortnights, which can still be added up
        return None
    if len(np.unique(positions)) < len(dates.distinct):
        row, column = np.nonzero(records.cells != BLANK)
        period = positions[np.searchsorted(dates.days, dates.instants[row] // DAY)]
        cells = pd.DataFrame({"group": records.groups[row], "column": column, "period": period})
        if cells.duplicated().sum() > cells.assign(time=dates.instants[row]).duplicated().sum():
            return None
    return timeline if timeline.is_high_frequency else None


def usual_week_date(days: Ints) -> WeekDate:
    """A Monday starts its week, and any other day ends it."""
    return "first" if np.bincount(weekday(days)).argmax() == 0 else "last"


def rows_by_day(records: Records, dates: Dates, own: Timeline, options: ReadOptions) -> Rows:
    """Each of the file's dates. Weeks whose days are known become periods, so that no date need stand for them."""
    numbered, days, notes = dates.unit == Unit.WEEK, dates.instants // DAY, []
    if isinstance(own, Weeks):
        if numbered.all() or options.week_date:
            return _weeks(days, own, "middle" if numbered.all() else options.week_date or "last", options)
        if records.week_date not in (None, usual := usual_week_date(dates.days)) and not numbered.any():
            notes.append(
                f"A heading suggests that each week {WEEK_DATES[records.week_date or usual]} its date, but holidays "
                f"are placed as if it {WEEK_DATES[usual]} it. To change that, say which day a week’s date is."
            )
    days = days + DAYS_BEFORE["middle"] * numbered  # among dated rows, a numbered week goes by its last day
    kept = _within_span(days, 0, options)
    distinct = np.unique(days[kept])
    first = int(distinct[0])
    return Rows(np.searchsorted(distinct, days), kept, _as_index(distinct), Daily(first), distinct - first, notes)


def _weeks(days: Ints, own: Weeks, week_date: WeekDate, options: ReadOptions) -> Rows:
    on_their_day = own.first + 7 * ((days - own.first + 3) // 7)
    fourth_days = on_their_day + DAYS_BEFORE["middle"] - DAYS_BEFORE[week_date]
    kept = _within_span(fourth_days, 3, options)
    last_days = fourth_days + 3
    first = last_days[kept].min()
    weeks, places = Weeks(int(first), f"W-{WEEKDAYS[weekday(first)][:3].upper()}"), (last_days - first) // 7
    length = int(places[kept].max()) + 1
    return Rows(places, kept, weeks.periods(length), weeks, np.arange(length))


def _within_span(days: Ints, reach: int, options: ReadOptions) -> np.ndarray:
    """A period reaches some days to either side of its date. It holds a single day that is as near as that."""
    kept = np.ones(len(days), bool)
    if options.first is not None:
        first, last = typed_days(options.first, "first period")
        kept &= days >= first - reach * (first == last)
    if options.last is not None:
        first, last = typed_days(options.last, "last period")
        kept &= days <= last + reach * (first == last)
    if not kept.any():
        raise outside_the_span(*(str(np.datetime64(int(day) + reach, "D")) for day in (days.min(), days.max())))
    return kept


def _as_index(days: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[us]"), name="date")
