"""The values that a block holds or names: inline, or in a file in one of X-13's formats."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...limits import MAX_PERIODS
from ...numerics.arrays import Floats
from .dates import first_month
from .syntax import Setting, as_number, decoded

# Gives the contents of a file that a specification names, or raises `InputError`.
Finder = Callable[[str], bytes]
# X-11's old layouts of monthly values, in Fortran's words. A is the series' name and I its year.
_LAYOUTS = {
    "1r": "(12f6.0,i2,a6)",
    "2r": "(6f12.0,/,6f12.0,i2,a6)",
    "1l": "(a6,i2,12f6.0)",
    "2l": "(a6,i2,6f12.0,/,8x,6f12.0)",
    "2l2": "(a8,i4,6f11.0,2x,/,12x,6f11.0,2x)",
}
# In those, a year of two digits is of the twenty-first century up to this.
_LAST_YEAR_OF_2000S = 45
_FIELD = re.compile(r"([0-9]{0,2})([fegdia])([0-9]{1,2})(?:\.([0-9]))?|([0-9]{1,3})x|t([1-9][0-9]{0,2})|/")
_MOST_VALUES = 30 * MAX_PERIODS


@dataclass(frozen=True)
class Values:
    table: Floats  # a row for each period
    first_month: int | None = None  # if the file has dates


def values_of(settings: dict[str, Setting], find: Finder, period: int, columns: int = 1) -> Values:
    """From `data`, or else from `file` in its `format`."""
    if "data" in settings:
        if "file" in settings:
            raise settings["file"].fault("stands beside data=, and only one of them may")
        return Values(_in_rows(settings["data"].numbers, columns, settings["data"]))
    file, form = settings["file"], settings["format"].word if "format" in settings else "free"
    try:
        text = decoded(find(file.text)).replace("\x1a", "")
    except InputError as error:
        raise file.fault(str(error)) from error
    if len(text) > 100 * _MOST_VALUES:
        raise file.fault("is too large for one series")
    lines = (text.replace(",", ".") if form.endswith("comma") else text).split("\n")
    match form.removesuffix("comma"):
        case "free":
            return Values(_in_rows([x for row in _numbers(lines, file) for x in row], columns, file))
        case "datevalue":
            return _dated(list(_numbers(lines, file)), period, columns, file)
        case "x13save" | "x12save":
            return _dated([[*divmod(row[0], 100), *row[1:]] for row in _numbers(lines, file, 2)], period, columns, file)
        case "tramo" if columns == 1:
            return _tramo([x for row in _numbers(lines, file, 1) for x in row], period, file)
        case name if name in _LAYOUTS and period == 12 and columns == 1:
            decimals = settings["precision"].word if "precision" in settings else "0"
            return _labelled(
                list(_records(lines, _LAYOUTS[name].replace(".0", f".{decimals}"), settings["format"], file)), settings
            )
        case name if name.startswith("("):
            records = _records(lines, name, settings["format"], file)
            values = np.trim_zeros([x for numbers, _ in records for x in numbers], "b")  # blank fields read as zeros
            return Values(_in_rows(values, columns, file))
    raise settings["format"].fault("is not supported here. Save the data as datevalue")


def _in_rows(values: list[float], columns: int, setting: Setting) -> Floats:
    if not values or len(values) % columns or len(values) > _MOST_VALUES:
        raise setting.fault(
            f"has {len(values):,} values" + f", which make no table of {columns} columns" * (columns > 1)
        )
    return np.reshape(values, (-1, columns))


def _numbers(lines: list[str], file: Setting, heading: int = 0) -> Iterator[list[float]]:
    for number, line in enumerate(lines[heading:], start=heading + 1):
        if words := line.replace(",", " ").split():
            yield [_number(word, number, file) for word in words]


def _number(text: str, line: int, file: Setting) -> float:
    if (value := as_number(text)) is None:
        raise file.fault(f"has “{text[:30]}” on its line {line}, which is not a number")
    return value


def _dated(rows: list[list[float]], period: int, columns: int, file: Setting) -> Values:
    """Each row is a year, a season and the values. X-13 would take a row that is out of turn for the next date."""
    if not rows or min(map(len, rows)) < 2 + columns:
        raise file.fault(
            f"needs a year, a season and {'a value' if columns == 1 else f'{columns} values'} on each line"
        )
    table = np.array([row[: 2 + columns] for row in rows])
    years, seasons = table[:, 0], table[:, 1]
    is_date = np.isin(seasons, np.arange(1, period + 1)) & np.isin(years, np.arange(1, 10_000))
    in_turn = is_date & (years * period + seasons == years[0] * period + seasons[0] + np.arange(len(rows)))
    if not in_turn.all():
        year, season = table[in_turn.argmin(), :2]
        raise file.fault(f"has the date {year:g} {season:g} out of turn, for a series of period={period}")
    return Values(table[:, 2:], first_month(int(years[0]), int(seasons[0]), period))


def _tramo(numbers: list[float], period: int, file: Setting) -> Values:
    """After a title come the count, the first year and season, and the period."""
    if len(numbers) < 5 or numbers[3] != period or not 0 < numbers[0] <= len(numbers) - 4:
        raise file.fault(f"does not begin as a TRAMO file of period={period} does")
    start = _dated([numbers[1:4]], period, 1, file).first_month
    return Values(_in_rows(numbers[4:][: int(numbers[0])], 1, file), start)


def _records(
    lines: list[str], layout: str, form: Setting, file: Setting
) -> Iterator[tuple[list[float], dict[str, str]]]:
    """Read by a Fortran format: each record's numbers, and its other fields by their letter."""
    parts = re.findall(r"/|[^,/]+", layout.replace(" ", "").removeprefix("(").removesuffix(")"))
    fields = [match for part in parts if (match := _FIELD.fullmatch(part))]
    if len(fields) < len(parts) or len(fields) > 30 or not any(field[2] in tuple("fegd") for field in fields):
        raise form.fault("is not supported: only the fields F, E, I, A, X, T and / are, without inner brackets")
    while lines and not lines[-1].strip():
        lines = lines[:-1]
    row = count = 0
    while row < len(lines) and count <= _MOST_VALUES:
        numbers, labels, column = [], {}, 0
        for field in fields:
            if not field[2]:
                row += field[0] == "/"
                column = int(field[6]) - 1 if field[6] else column + int(field[5]) if field[5] else 0
            for _ in range(int(field[1] or 1) if field[2] else 0):
                text, column = (
                    "".join(lines[row : row + 1])[column : column + int(field[3])].strip(),
                    column + int(field[3]),
                )
                if field[2] in "ia":
                    labels[field[2]] = text
                else:  # without a point, the last digits are the decimals
                    numbers.append(_number(text or "0", row + 1, file) / 10 ** int(0 if "." in text else field[4] or 0))
        yield numbers, labels
        row, count = row + 1, count + len(numbers)


def _labelled(records: list[tuple[list[float], dict[str, str]]], settings: dict[str, Setting]) -> Values:
    """One file may hold many series, a year to a record. Blank months at either end are no values."""
    file, name = settings["file"], settings["name"].text if "name" in settings else None
    own = [(numbers, labels["i"]) for numbers, labels in records if labels["a"] == (name or records[0][1]["a"])]
    if not own or not all(year.isdecimal() for _, year in own):
        raise file.fault(f"has no years of a series called “{name}”" if name else "has no years in that format")
    years = [int(year) + (0 if int(year) > 99 else 1900 + 100 * (int(year) <= _LAST_YEAR_OF_2000S)) for _, year in own]
    rows = [[year, k + 1, x] for year, (numbers, _) in zip(years, own, strict=True) for k, x in enumerate(numbers)]
    present = np.flatnonzero([row[2] for row in rows])
    return _dated(rows[present[0] : present[-1] + 1] if len(present) else [], 12, 1, file)
