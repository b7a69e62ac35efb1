"""A table as CSV that the reader, and a spreadsheet, take back unchanged."""

import csv
import io
import math
import re

import numpy as np
import pandas as pd

from ..series.dating import timeline_of
from ..series.months import Months
from ..series.timeline import Timeline

# Numbers that publishers write for "missing".
MISSING_CODES = (-99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0)
_FORMULA = r"""['"]*[=+\-@\t\r]"""
# Where the decimal mark is a comma, a spreadsheet cuts a line at semicolons, whatever quotes stand around them.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"


def to_csv(table: pd.DataFrame, timeline: Timeline | None = None) -> str:
    """The table with its dates in a first column named `date`, at full precision."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["date", *(guarded(str(name)) for name in table.columns)])
    rows = table.to_numpy(dtype=float, na_value=np.nan).tolist()
    labels = date_labels(table.index, timeline)
    writer.writerows([label, *map(_number, row)] for label, row in zip(labels, rows, strict=True))
    return text.getvalue()


def date_labels(index: pd.Index, timeline: Timeline | None = None) -> list[str]:
    """A single timestamp cannot show that it is a day or a week; the `timeline` of its series can."""
    if not len(index):
        return []
    if is_by_day(index) or (timeline and timeline.is_high_frequency):
        return _day_labels(index)
    months, positions = timeline_of(index)
    assert isinstance(months, Months)
    labels = [months.label(position) for position in positions.tolist()]
    if months.step > 1 and months.first % months.step == months.step - 1:
        # A bare March, June, September or December would be read as the end of a calendar quarter.
        return [f"{label}/{np.datetime64(label) + months.step - 1}" for label in labels]
    return labels


def is_by_day(index: pd.Index) -> bool:
    """Whether these are weeks or days, even if they are too few for a timeline, as those of a forecast may be."""
    if not isinstance(index, pd.DatetimeIndex):
        return timeline_of(index)[0].is_high_frequency
    gaps = np.diff(index.unique().sort_values().tz_localize(None).to_numpy())
    return bool(len(gaps) and gaps.max() <= np.timedelta64(7, "D")) or timeline_of(index)[0].is_high_frequency


def _day_labels(index: pd.Index) -> list[str]:
    if isinstance(index, pd.DatetimeIndex):
        return list(index.strftime("%Y-%m-%d"))
    if index.freqstr == "W-SUN":
        return list(index.to_timestamp().strftime("%G-W%V"))
    return list(index.astype(str))  # any other week has its first and last day


def _number(value: float) -> str:
    if math.isnan(value):
        return ""
    return np.format_float_scientific(value) if value in MISSING_CODES else repr(value)


def guarded(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name, or a part of it, as a formula."""
    return re.sub(f"{_CELL_START}(?={_FORMULA})", "'", name)


def unguarded(name: str) -> str:
    return re.sub(f"{_CELL_START}'(?={_FORMULA})", "", name)
