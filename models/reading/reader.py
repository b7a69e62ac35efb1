"""The steps in order: bytes to sheets of cells, the tables on them, their dated rows, one table of series."""

import os
from dataclasses import replace
from typing import Any

import pandas as pd

from ..errors import InputError
from .assembly.joining import join
from .assembly.labels import full_labels
from .assembly.table import assemble
from .excerpt import Excerpt
from .formats.book import NOT_CALCULATED, Book
from .formats.opening import open_file
from .limits import MAX_FILE_BYTES
from .options import Question, ReadOptions, RefusedTable
from .result import Reading
from .sheets import SheetRead, Sheets

_NO_OPTIONS = ReadOptions()
_MOST_SHEET_NOTES = 8
_MOST_CELLS_TRIED = 200_000  # a larger file would keep the user waiting for its question


def read_table(path: str | os.PathLike[str], start: str | None = None, **options: Any) -> pd.DataFrame:
    """Read the series of a file, as its publisher saved it.

    Each option is worked out from the file unless it is given. If the file leaves one open, the error names it.

    Parameters
    ----------
    path
        A text file, a workbook, an archive, or one of the statistical formats.
    start
        The first period of a file that has no dates, such as "1965-01", "1965Q1" or "1965-W02".
    sheet, cells
        The name of a sheet, and a range of cells such as "B5:F120".
    date_column, date_order
        The number of the column of dates, and "dmy", "mdy" or "ymd".
    decimal, encoding
        The decimal mark, and the encoding of a text file.
    frequency, direction
        12 or 4; and for values without dates, whether they run "across" or "down".
    aggregate, split_by, week_date
        How days, weeks or transactions make a month: "sum", "mean" or "share". Without it, weeks and days stay as they
        are. The column to split transactions by. Whether a week's date is its "first", "middle" or "last" day.
    year_start, time_zone
        The month in which a fiscal year starts, and the zone whose clock dates times that are held in UTC.
    gap
        Whether a gap of years is "real"; or else that the year of the "first" row is right, or that of the "last".
    first, last
        The span to keep.
    labels
        Whether to name series by their labels, as the dashboard does, and not by their plain headings.

    Returns
    -------
    pandas.DataFrame
        It has a column for each series, and a PeriodIndex; but days, and weeks that are dated by a day, keep their
        dates in a DatetimeIndex. `attrs["notes"]` tells of gaps and of anything assumed,
        and `attrs["in_percent"]` names any columns that were written with percent signs.

    Examples
    --------
    >>> import seasonlens as sl
    >>> sl.example("uk_gas").to_csv("gas.csv")
    >>> sl.read_table("gas.csv").shape
    (108, 1)
    """
    period = str(start) if isinstance(start, pd.Period) else start
    reading = read_file(path, ReadOptions.checked({"start": period, **options}))
    reading.table.attrs["notes"] = tuple(reading.all_notes())
    return reading.table


def read_file(path: str | os.PathLike[str], options: ReadOptions = _NO_OPTIONS) -> Reading:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not a {type(path).__name__}.")
    if os.path.isdir(path):
        raise InputError(f"{os.fspath(path)!r} is a folder. Name a file in it.")
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {os.fspath(path)!r}: {cause}. Check the path.") from error
    return read_bytes(data, options, os.path.basename(path))


def read_bytes(data: bytes, options: ReadOptions = _NO_OPTIONS, name: str = "") -> Reading:
    """Read the contents of a file, whatever its format. Its `name` matters only if nothing else gives the year."""
    book = open_file(data, options)
    return _read_book(replace(book, file_name=book.file_name or name), options)


def _read_book(book: Book, options: ReadOptions) -> Reading:
    sheets = Sheets(book, options)
    read: list[SheetRead] = []
    try:
        read = sheets.read()
        return _assembled(sheets, read, options)
    except InputError as error:
        if sheets.in_hand is None:
            raise
        outcome = _if_it_can_help(error, sheets) if isinstance(error, Question) else RefusedTable(*error.args)
        if NOT_CALCULATED in sheets.in_hand.sheet.notes and not getattr(outcome, "choices", None):
            outcome = RefusedTable(NOT_CALCULATED)
        outcome.sheets = book.names
        outcome.excerpt = _excerpt(read[0]) if read else Excerpt.of(sheets.in_hand.whole.grid)
        if isinstance(outcome, Question):
            outcome.splits = read[0].tables[0].splits if read else []
        raise outcome from None


def _if_it_can_help(question: Question, sheets: Sheets) -> Question | RefusedTable:
    """The question, unless every answer would end in a refusal. Then the first of those is better said at once."""
    refusals: list[InputError] = []
    is_open = getattr(sheets.options, question.argument) is None
    for answer, _ in question.choices if is_open and sheets.cells <= _MOST_CELLS_TRIED else ():
        try:
            _read_book(sheets.book, sheets.options.model_copy(update={question.argument: answer}))
        except RefusedTable as refusal:
            refusals.append(refusal)
            continue
        except Question:
            pass
        return question
    return RefusedTable(*refusals[0].args) if refusals else question


def _assembled(sheets: Sheets, read: list[SheetRead], options: ReadOptions) -> Reading:
    records = join([sheet.tables for sheet in read])
    plain, labels = [name.plain for name in records.names], full_labels(records.names)
    found = assemble(records, labels if options.labels else plain, options)
    first, layouts = read[0].searched, read[0].searched.found.tables
    in_one_line = len(layouts) == 1 and layouts[0].source is None
    detected = {
        "sheet": first.name if len(read) == 1 and sheets.book.names else None,
        "date_column": layouts[0].grid.column_number(layouts[0].date_columns[0]) if in_one_line else None,
        "date_order": records.dates.order,
        "year_start": records.dates.year_start,
        "decimal": found.decimal,
        "gap": "real" if found.has_gap else None,
        "frequency": {"M": 12, "Q": 4}.get((found.table.index.freqstr or "").partition("-")[0]),
    }
    used = options.model_copy(update={name: value for name, value in detected.items() if not getattr(options, name)})
    on_sheets = dict.fromkeys(note for sheet in read for note in sheet.notes)
    notes = [*list(on_sheets)[:_MOST_SHEET_NOTES], *sheets.notes, *found.notes]
    aliases = dict(zip(plain, labels, strict=True) if options.labels else zip(labels, plain, strict=True))
    return Reading(
        found.table,
        sheets.book.names,
        used,
        _excerpt(read[0]),
        notes,
        records.splits,
        found.faults,
        aliases,
        found.rhythm,
    )


def _excerpt(sheet: SheetRead) -> Excerpt:
    dates = [area for table in sheet.tables for area in table.date_areas if len(area.rows)]
    return Excerpt.of(sheet.searched.whole.grid, dates, [table.value_area for table in sheet.tables])
