"""Cells as a spreadsheet names them: B5, and the range B5:F120."""

import re
from dataclasses import replace
from functools import reduce

import numpy as np

from ..errors import InputError
from .grid import Grid

_CORNER = r"\$?([A-Z]{1,4})?\$?([1-9]\d{0,7})?"
_RANGE = re.compile(f"{_CORNER}:{_CORNER}", re.ASCII)


def column_letters(column: int) -> str:
    """A for column 0, and AA for column 26."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(int(column))}{row + 1}"


def only_cells(grid: Grid, cells: str) -> Grid:
    """The grid, emptied outside a range. B:F takes whole columns, 5:120 whole rows, and B5:F runs to the end."""
    match = _RANGE.fullmatch(cells.upper().replace(" ", ""))
    if not match or not any(match.groups()):
        raise InputError(f"{cells!r} is not a range of cells. Write it like B5:F120.")
    left, top, right, bottom = match.groups("")
    kept = (
        slice(int(top or 1) - 1, int(bottom) if bottom else None),
        slice(_count(left or "A") - 1, _count(right) or None),
    )
    codes = np.zeros_like(grid.codes)
    codes[kept] = grid.codes[kept]
    if not codes.any():
        height, width = grid.codes.shape
        raise InputError(f"The range {cells} is empty. The sheet ends at {cell_name(height - 1, max(width - 1, 0))}.")
    return replace(grid, codes=codes)


def _count(letters: str) -> int:
    return reduce(lambda count, letter: 26 * count + ord(letter) - ord("A") + 1, letters, 0)
