"""Cells to values: settling the decimal mark, and the numbers that stand for "missing"."""

import numpy as np

from ...numerics.arrays import Floats, Ints
from ..grid import BLANK, Grid
from ..numerals import is_missing
from ..options import Decimal, Question
from ..writing import MISSING_CODES


def read_values(grid: Grid, cells: Ints, given: Decimal | None) -> tuple[Floats, Decimal | None, list[str]]:
    """The value of each cell, the decimal mark if any number has one, and notes."""
    point, comma = grid.point.take(cells), grid.comma.take(cells)
    if given is not None:
        return (point if given == "." else comma), given, []
    no_point, no_comma = np.isnan(point), np.isnan(comma)
    if not np.any((point != comma) & ~no_comma):  # the usual case: no number needs a decimal comma, or allows one
        return point, "." if np.any(no_comma & ~no_point) else None, []
    for_point, for_comma = (no_comma & ~no_point).sum(axis=0), (no_point & ~no_comma).sum(axis=0)
    either = ~no_point & ~no_comma & (point != comma)
    notes: list[str] = []
    mark: Decimal | None = None
    if for_point.any() or for_comma.any():
        mark = "." if for_point.sum() >= for_comma.sum() else ","
    unsettled = either & (for_point == for_comma)
    if mark is None and either.any():
        mark, notes = _by_custom(grid, cells[either])
    elif unsettled.any() and min(for_point.sum(), for_comma.sum()) > 0.02 * (for_point + for_comma).sum():
        raise _which_mark(grid, cells[unsettled][0])
    use_comma = np.where(for_point == for_comma, mark == ",", for_comma > for_point)
    values = np.where(use_comma, comma, point)
    # One mistyped cell must not make thousands of all the others.
    grouped = either & (np.abs(values) > np.abs(np.where(use_comma, point, comma)))
    if not notes and 0 < (witnesses := (for_point + for_comma).sum()) <= 2 and grouped.sum() > 10 * witnesses:
        raise _which_mark(grid, cells[grouped][0])
    return values, mark, notes


def _by_custom(grid: Grid, codes: Ints) -> tuple[Decimal, list[str]]:
    """Where commas or spaces separate the columns, the custom is a decimal point. Elsewhere there is none."""
    with_comma = codes[np.abs(grid.point[codes]) > np.abs(grid.comma[codes])]
    if grid.separator == "," and not len(with_comma):
        return ".", []
    if grid.separator == "," or (grid.separator in (" ", "") and not len(with_comma)):
        code = with_comma[0] if len(with_comma) else codes[0]
        return ".", [f"{grid.quoted(code)} was read as {grid.point[code]:g}. If not, change the decimal mark."]
    raise _which_mark(grid, codes[0])


def _which_mark(grid: Grid, code: int) -> Question:
    choices = [(".", f"a point, so it is {grid.point[code]:g}"), (",", f"a comma, so it is {grid.comma[code]:g}")]
    return Question("decimal", f"{grid.quoted(code)} can be read in two ways. Which is the decimal mark?", choices)


def coded_missing(grid: Grid, cells: Ints, values: Floats) -> np.ndarray:
    """Where a value such as -999 stands for "missing": it must lie well away from the rest of its column."""
    coded = np.isin(values, MISSING_CODES)
    for column in np.flatnonzero(coded.any(axis=0)):
        line, marked = values[:, column], coded[:, column]
        rest = line[~marked & ~np.isnan(line)]
        apart = not len(rest) or rest.min() >= 0 or rest.min() - line[marked].max() > np.ptp(rest)
        measured = [code for code in np.unique(cells[marked, column]) if "e" in grid.text(code)]
        coded[:, column] &= apart & ~np.isin(cells[:, column], measured)
    return coded


def unreadable(grid: Grid, cells: Ints, values: Floats) -> np.ndarray:
    """Where a cell gave no value and is not a usual mark for a missing one."""
    empty = np.isnan(values) & (cells != BLANK)
    faulty = [code for code in np.unique(cells[empty]).tolist() if not is_missing(grid.cells[code])]
    return empty & np.isin(cells, faulty)
