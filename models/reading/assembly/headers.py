"""The plain names of columns, from the rows above the data."""

import re
from collections import Counter

import numpy as np

from ...numerics.arrays import Ints
from ..dates.stamps import Unit
from ..grid import BLANK, Grid
from ..limits import MAX_NAME_LENGTH
from ..tables.layout import Layout
from ..words import is_date_heading
from ..writing import unguarded

_ROWS_SEARCHED = 40


def rows_above(layout: Layout, first_row: int) -> Ints:
    """The undated rows above the data. Past a table of other dates and a gap, only those that follow the gap."""
    grid, undated = layout.grid, layout.dates.unit[:first_row] == Unit.NONE
    if grid.turned and not undated.all():
        last_dated = np.flatnonzero(~undated)[-1]
        gaps = last_dated + np.flatnonzero(grid.cells_in_rows[last_dated:first_row] == 0)
        if (
            len(gaps)
            and (grid.codes[gaps[0] : first_row] * ~grid.numbers[gaps[0] : first_row])[:, grid.numbers[first_row]].any()
        ):
            undated[: gaps[0]] = False
    return grid.codes[:first_row][undated][-_ROWS_SEARCHED:]


def header_rows(layout: Layout, first_row: int) -> Ints:
    """The cells of the unbroken block of undated rows above the data, or else those of the table above."""
    header, earlier = _own_header(layout, first_row), layout.header_from
    if len(header) or earlier is None or earlier.source or earlier.grid.codes.shape[1] != header.shape[1]:
        return header
    return _own_header(earlier, int(np.argmax(earlier.dates.seasonal)))


def _own_header(layout: Layout, first_row: int) -> Ints:
    above = rows_above(layout, first_row)
    if layout.grid.turned:
        return above
    beside = np.delete(above, layout.date_columns[:1], axis=1).any(axis=1)
    above = above[: np.flatnonzero(beside).max(initial=-1) + 1]
    return above[np.flatnonzero(~above.any(axis=1)).max(initial=-1) + 1 :]


def name_rows(layout: Layout, header: Ints, columns: Ints) -> list[Ints]:
    """The cells above the columns, in as few header rows as tell them apart."""
    grid = layout.grid
    ruled = [all(re.fullmatch(r"[-=:_]*", grid.text(code)) for code in row[columns]) for row in header]
    header = header[~np.array(ruled, bool)]
    if not len(header):
        return []
    cells = header[:, columns]
    corner = header[-1, layout.date_columns[0]] if layout.date_columns else BLANK
    distinct = len(set(cells[-1])) == len(columns) and cells[-1].all()
    single = len(columns) == 1
    if distinct and ((is_date_heading(grid.text(corner)) and not grid.turned) or not layout.date_columns):
        chosen = [cells[-1]]
    elif single:
        worded = [row for row in cells if not grid.numeric[row[0]]] or list(cells)
        chosen = [worded[0] if len(worded) > 2 or corner == BLANK else worded[-1]]
    else:
        chosen = _telling_rows(cells)
    return chosen


def _telling_rows(cells: Ints) -> list[Ints]:
    chosen: list[Ints] = []
    count = 1
    for row in cells[:-1]:
        if count < cells.shape[1]:
            # A merged heading is written in the first of its columns only.
            spread = row[np.maximum.accumulate(np.where(row != BLANK, np.arange(len(row)), 0))]
            if (more := len(set(zip(*chosen, spread, strict=True)))) > count and np.count_nonzero(row) > 1:
                chosen, count = [*chosen, spread], more
    if not chosen or len(set(zip(*chosen, cells[-1], strict=True))) > count:
        chosen.append(cells[-1])
    return chosen


def heading_text(grid: Grid, code: int) -> str:
    return re.sub(r"\s*[\n\t]\s*", " ", unguarded(grid.text(code)[: 2 * MAX_NAME_LENGTH]))


def unique_names(names: list[str]) -> list[str]:
    """Names cut to the limit, with (2), (3), ... after those that repeat."""
    names = [name[:MAX_NAME_LENGTH] for name in names]
    taken, seen, unique = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        numbered = name
        while seen[name] > 1 and numbered in taken:
            numbered = f"{name[: MAX_NAME_LENGTH - 10]} ({seen[name]})"
            seen[name] += numbered in taken
        taken.add(numbered)
        unique.append(numbered)
    return unique
