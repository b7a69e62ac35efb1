"""A table as CSV that the reader, and a spreadsheet, take back unchanged."""

import csv
import io
import math
import re

import numpy as np
import pandas as pd

from ..series.observations import observe

# Numbers that publishers write for "missing".
MISSING_CODES = (-99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0)
_FORMULA = r"""['"]*[=+\-@\t\r]"""
# Where the decimal mark is a comma, a spreadsheet cuts a line at semicolons, whatever quotes stand around them.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"


def to_csv(table: pd.DataFrame) -> str:
    """The table with its dates in a first column named `date`, at full precision."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["date", *(guarded(str(name)) for name in table.columns)])
    rows = table.to_numpy(dtype=float, na_value=np.nan).tolist()
    writer.writerows([label, *map(_number, row)] for label, row in zip(date_labels(table.index), rows, strict=True))
    return text.getvalue()


def date_labels(index: pd.Index) -> list[str]:
    if not len(index):
        return []
    # Each date's rank, placed on the calendar, gives its position whatever the order of the rows.
    series = observe(pd.Series(np.arange(len(index), dtype=float), index=index))
    known = np.flatnonzero(~np.isnan(series.values))
    positions = known[np.argsort(series.values[known])]
    labels = [series.label(position) for position in positions]
    if series.period == 4 and series.months.first % 3 == 2:
        # A bare March, June, September or December would be read as the end of a calendar quarter.
        return [f"{label}/{np.datetime64(label) + 2}" for label in labels]
    return labels


def _number(value: float) -> str:
    if math.isnan(value):
        return ""
    return np.format_float_scientific(value) if value in MISSING_CODES else repr(value)


def guarded(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name, or a part of it, as a formula."""
    return re.sub(f"{_CELL_START}(?={_FORMULA})", "'", name)


def unguarded(name: str) -> str:
    return re.sub(f"{_CELL_START}'(?={_FORMULA})", "", name)
