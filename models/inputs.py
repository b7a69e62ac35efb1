"""Take a series, or a table of them, in whatever form a user has it."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_datetime64_any_dtype, is_numeric_dtype

from .errors import InputError
from .reading import Question, read_bytes
from .reading.dates.stamps import typed_period
from .reading.words import JOINT
from .series.days import day_number
from .series.observations import IN_PERCENT, Observations, observe
from .wording import listed

# A pandas or polars series or frame, a mapping of columns, or with `start` a plain sequence.
Data = Any
Start: TypeAlias = str | pd.Period | None
_MOST_NAMED = 6
_FREQUENCIES = ("D", "B", "W", "M", "2M", "Q", "4M", "6M", "2Q")


def as_series(data: Data, start: Start = None) -> Observations:
    return data if isinstance(data, Observations) else observe(as_column(data, start))


def as_column(data: Data, start: Start = None) -> pd.Series:
    """One series with its dates, and still with any missing values at its ends."""
    if isinstance(data, Observations):
        return data.as_it_came.to_series()
    if isinstance(data, pd.Series):
        if start is None and _has_dates(data):  # the usual case, which is spared the cost of a frame
            return data
        return _dated(data.to_frame(0), start, find_column=False)[0].rename(data.name)
    table = as_table(data, start)
    if table.shape[1] > 1:
        raise InputError(
            f"The table has {table.shape[1]} series: {_some(table.columns)}. Pick a single column, or use adjust_all."
        )
    return table.iloc[:, 0]


def as_table(data: Data, start: Start = None, names: str | None = None) -> pd.DataFrame:
    """One column a series. A long table, with a column of `names`, is spread out."""
    table = _dated(_as_frame(data), start, find_column=True, names=names)
    if names is None and not table.index.is_unique:
        names = _column_of_names(table)
    if names is not None:
        table = _spread(table, names)
    if not table.shape[1]:
        raise InputError("The table has dates, but no column of values.")
    return table


def as_labelled_table(
    data: Data, start: Start, labels: Sequence[str] | str | None
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """A long table is spread out by its `labels`, and comes with a row of them for each series.

    Without `labels`, a long table with several columns of text has those for its labels, and any other table has none.
    """
    frame = _as_frame(data)
    if labels is None:
        table = _dated(frame, start, find_column=True)
        labels = [name for name in table if not is_numeric_dtype(table[name])]
        if table.index.is_unique or len(labels) < 2:
            return as_table(table), None
    labels = [labels] if isinstance(labels, str) else list(labels)
    frame = frame.reset_index([name for name in frame.index.names if name in labels] or [])
    if not labels or not set(labels) <= set(frame.columns):
        raise InputError(f"labels must be columns of the table: {_some(frame.columns)}.")
    keys = frame[labels].astype(object).map(lambda label: "" if pd.isna(label) else str(label))
    names = [JOINT.join(filter(None, row)) or "total" for row in keys.itertuples(index=False)]
    table = as_table(frame.drop(columns=labels).assign(**{JOINT: names}), start, JOINT)
    return table, keys.set_axis(names).loc[~pd.Index(names).duplicated()]


def _as_frame(data: Data) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame | pd.Series):
        table = pd.DataFrame(data)
        table.attrs = {IN_PERCENT: data.attrs[IN_PERCENT]} if IN_PERCENT in data.attrs else {}
        if not table.columns.is_unique:
            raise InputError("Two columns of the table have the same name. Give each series a name of its own.")
        return table
    if type(data).__module__.startswith("polars"):  # known by its name, so that polars need not be installed
        if hasattr(data, "collect"):
            raise InputError("A polars LazyFrame has no values yet. Call its collect() first.")
        return pd.DataFrame(
            {column.name: column.to_list() for column in (data if hasattr(data, "columns") else [data])}
        )
    if isinstance(data, Mapping):
        return pd.DataFrame(dict(data))
    if isinstance(data, str | bytes) or not isinstance(data, Sequence | np.ndarray):
        advice = " To read a file, use read_table." if isinstance(data, str) or hasattr(data, "suffix") else ""
        raise InputError(f"Expected a pandas Series, a table or an array, not a {type(data).__name__}.{advice}")
    values = np.asarray(data, dtype=object)
    if values.ndim not in (1, 2):
        raise InputError(f"The array has {values.ndim} dimensions. It needs a row for each date.")
    return (pd.DataFrame({"series": values}) if values.ndim == 1 else pd.DataFrame(values)).infer_objects()


def _has_dates(data: pd.Series | pd.DataFrame) -> bool:
    return isinstance(data.index, pd.PeriodIndex | pd.DatetimeIndex)


def _dated(table: pd.DataFrame, start: Start, find_column: bool, names: str | None = None) -> pd.DataFrame:
    if start is not None:
        if _has_dates(table):
            raise InputError("start is for values without dates, and these have their own. Leave it out.")
        return table.set_axis(pd.period_range(_first_period(start), periods=len(table)))
    if _has_dates(table):
        return table
    if isinstance(table.index, pd.MultiIndex):
        if not find_column:
            raise InputError("The series has a MultiIndex. Give it an index of dates alone.")
        table = table.reset_index()
    candidates = [name for name in table if name != names and _may_be_dates(table[name])] if find_column else []
    refusals = []
    for name in candidates:
        try:
            return table.drop(columns=name).set_axis(_as_dates(pd.Index(table[name])))
        except InputError as error:
            refusals.append(f"Column “{name}”: {error}")
    if not is_numeric_dtype(table.index):
        return table.set_axis(_as_dates(table.index))
    raise InputError(
        " ".join(refusals[:2])
        or 'The series has no dates. Give it an index or a column of dates, or say where it begins: start="2015-01", '
        '"2015Q1" for quarters, "2015-W02" for weeks, or pandas.Period("2015-01-05", "D") for days.'
    )


def _first_period(start: str | pd.Period) -> pd.Period:
    text = str(start).strip().upper()
    if re.fullmatch(r"\d{4}-?W\d\d?", text):
        return pd.Period(ordinal=day_number(text), freq="D").asfreq("W-SUN")
    if re.fullmatch(r"\d{4}-?[HS][12]", text):
        return pd.Period(ordinal=typed_period(text, "start")[0], freq="6M")
    fault = InputError(
        f'start must be a month or a quarter, such as "2015-01" or "2015Q1", a half-year or a week, such as "2015H1" '
        f'or "2015-W02", or a pandas Period of a day, not {str(start)[:40]!r}.'
    )
    try:
        period = pd.Period(start)
    except (ValueError, TypeError) as error:
        raise fault from error
    if period is pd.NaT or period.freqstr.partition("-")[0] not in _FREQUENCIES:
        raise fault
    if period.freqstr == "D" and not isinstance(start, pd.Period):
        raise InputError(
            f'{period} could start days, weeks or months. Say which: start=pandas.Period("{period}", "D"), '
            f'start="{period.to_timestamp():%G-W%V}" or start="{period.asfreq("M")}".'
        )
    return period


def _may_be_dates(column: pd.Series) -> bool:
    return not is_numeric_dtype(column) or str(column.name).lower() in ("date", "period", "month", "week")


def _as_dates(labels: pd.Index) -> pd.Index:
    if labels.hasnans:
        raise InputError("Some dates are missing. Give every value a date.")
    if isinstance(labels, pd.PeriodIndex) or is_datetime64_any_dtype(labels):
        return labels
    if all(isinstance(label, date) for label in labels):
        return pd.DatetimeIndex(labels)
    # The file reader knows every way of writing a date. It is given each one beside its own number.
    places, distinct = pd.factorize(labels)
    text = io.StringIO()
    csv.writer(text).writerows([("date", "place"), *((label, k + 0.5) for k, label in enumerate(distinct))])
    try:
        found = read_bytes(text.getvalue().encode()).table["place"].dropna()
    except (InputError, KeyError) as error:
        if isinstance(error, Question) and error.argument == "aggregate":
            raise InputError(
                f"{_some(distinct)} are not regular days, weeks or months. Sum or average the values by one of those."
            ) from error
        doubt = f" {error.prompt}" if isinstance(error, Question) and error.choices else ""
        raise InputError(
            f"{_some(distinct)} cannot be read as months, days or other periods.{doubt} "
            "Convert them with pandas.to_datetime."
        ) from error
    if len(found) < len(distinct):
        raise InputError(f"{_some(distinct.delete(found.astype(int)))} cannot be read as dates like the others.")
    return found.sort_values().index[places]


def _column_of_names(table: pd.DataFrame) -> str | None:
    texts = [name for name in table if not is_numeric_dtype(table[name])]
    if len(texts) > 1:
        raise InputError(f"Dates repeat, and {_some(texts)} could each name the series. Choose one with names=.")
    return texts[0] if texts else None


def _spread(table: pd.DataFrame, names: str) -> pd.DataFrame:
    if names not in table:
        raise InputError(f"names must be a column of the table: {_some(table.columns)}.")
    values = [
        name for name in table if name != names and is_numeric_dtype(table[name]) and not is_bool_dtype(table[name])
    ]
    if len(values) != 1:
        raise InputError(f"A long table needs one column of numbers, and this has {_some(values) or 'none'}.")
    if table[names].isna().any():
        raise InputError(f"Some rows have no name in the column “{names}”.")
    columns = {name: rows[values[0]] for name, rows in table.groupby(names, sort=False)}
    for name, column in columns.items():
        if not column.index.is_unique:
            raise InputError(f"“{name}” has {column.index[column.index.duplicated()][0]} twice. Keep one value a date.")
    return pd.DataFrame(columns).sort_index()


def _some(labels: Sequence[object] | pd.Index) -> str:
    words = [f"“{str(label)[:40]}”" for label in labels[:_MOST_NAMED]]
    return listed(words + ["others"] * (len(labels) > _MOST_NAMED))
