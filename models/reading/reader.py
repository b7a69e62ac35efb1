"""The steps in order: bytes, a grid of cells, where the dates and values are, series."""

import os
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..errors import InputError
from .assembly.records import find_records
from .assembly.table import assemble
from .formats.decoding import decode
from .formats.splitting import split
from .formats.workbook import is_workbook, open_workbook
from .grid import Grid
from .limits import MAX_FILE_BYTES, MEGABYTE
from .options import Question, ReadOptions
from .result import Reading
from .tables.crosstab import find_crosstab
from .tables.layout import Layout, find_dates
from .tables.undated import refuse_annual, undated_layout

Grids = Iterable[tuple[str | None, Grid]]

_NO_OPTIONS = ReadOptions()
_ENOUGH_DATES = 12  # a sheet with fewer is used only if no other has more
_PREVIEW_LEAD = 3


def read_table(path: str | os.PathLike[str], start: str | None = None, **options: Any) -> pd.DataFrame:
    """Read a file's monthly or quarterly series: a PeriodIndex, and one float column a series.

    The options are the fields of `ReadOptions`. `attrs["notes"]` says what the user should know.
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
    return read_bytes(data, options)


def read_bytes(data: bytes, options: ReadOptions = _NO_OPTIONS) -> Reading:
    """Read the contents of a text file or workbook."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than {MAX_FILE_BYTES // MEGABYTE} MB, the limit. Keep the part you need.")
    if not data.strip():
        raise InputError("The file is empty.")
    grids: Grids
    notes: list[str] = []
    if is_workbook(data):
        names, sheets = open_workbook(data, options.sheet)
        grids = ((name, Grid.of(rows)) for name, rows in sheets.items())
    elif options.sheet is not None:
        raise InputError(f"The file is text, so it has no sheet {options.sheet!r}. Leave the sheet unset.")
    else:
        text, notes = decode(data, options.encoding)
        names, grids = [], [(None, split(text))]
    tried: list[Grid] = []
    try:
        return _read_grids(grids, tried, names, notes, options)
    except Question as question:
        question.sheets, question.preview = names, tried[-1].preview(0) if tried else []
        raise


def _read_grids(grids: Grids, tried: list[Grid], names: list[str], notes: list[str], options: ReadOptions) -> Reading:
    sheet, grid, layout = _find_table(grids, tried, options)
    if layout.dates.doubt is not None:
        raise layout.dates.doubt
    if len(names) > 1 and options.sheet is None:
        notes.append(f"Of the {len(names)} sheets, {sheet!r} was read.")
    records = find_records(layout, options)
    found = assemble(layout.grid, records, options)
    in_one_line = layout.top is None
    detected = {
        "sheet": sheet,
        "date_column": options.date_column or (layout.date_columns[0] + 1 if in_one_line else None),
        "date_order": layout.dates.order or options.date_order,
        "decimal": found.decimal,
        "frequency": 12 if found.table.index.freqstr == "M" else 4,
    }
    top = layout.top if layout.top is not None else layout.date_columns[0] if layout.grid.turned else records.top
    preview = grid.preview(max(top - _PREVIEW_LEAD, 0))
    used = options.model_copy(update=detected)
    return Reading(found.table, names, used, preview, [*notes, *found.notes], found.faults)


def _find_table(grids: Grids, tried: list[Grid], options: ReadOptions) -> tuple[str | None, Grid, Layout]:
    """The first sheet with a fair run of dates; failing that, the most dates, then the most numbers.

    The last of `tried` is the grid in hand, should a question arise.
    """
    dated, undated = [], []
    for name, grid in grids:
        tried.append(grid)
        layout = _dated_layout(grid, options) if grid.numeric.any() else None
        if layout is None:
            undated.append((name, grid))
        elif layout.size >= _ENOUGH_DATES and layout.dates.coverage > 0.2:
            return name, grid, layout
        else:
            dated.append((name, grid, layout))
    if dated:
        best = max(dated, key=lambda found: found[2].size)
        tried.append(best[1])
        return best
    if not undated:
        raise InputError("The workbook has no worksheets.")
    name, grid = max(undated, key=lambda found: found[1].numeric.sum())
    tried.append(grid)
    refuse_annual(grid)
    if options.date_column is not None:
        raise InputError(f"Column {options.date_column} holds no dates with numbers beside them, nor does that row.")
    return name, grid, undated_layout(grid, options)


def _dated_layout(grid: Grid, options: ReadOptions) -> Layout | None:
    line = find_dates(grid, options)
    crosstab = find_crosstab(grid, options)
    # Dummies named after the months look like a crosstab's header, but then every row has a date of its own.
    if crosstab and (line is None or line.size <= crosstab.size / 4 or line.dates.coverage < 0.2):
        return crosstab
    if line and line.size < 3 and line.dates.seasonal.sum() < 0.2 * grid.numeric[line.grid.codes].any(axis=1).sum():
        return None  # a date or two in the notes above bare values
    return line
