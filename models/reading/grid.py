"""A sheet as a rectangle of cells. Each distinct cell is kept, and parsed, once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from ..errors import InputError
from ..numerics.arrays import Floats
from .limits import MAX_CELLS
from .numerals import Cell, readings

BLANK = 0


@dataclass(frozen=True, eq=False)
class Grid:
    codes: np.ndarray  # for each row and column, a position in the arrays below
    cells: np.ndarray
    point: Floats  # the cell's value if the decimal mark is a point
    comma: Floats  # and if it is a comma
    numeric: np.ndarray  # whether it has either
    separator: str | None = None  # None in a workbook
    turned: bool = False  # whether rows and columns have changed places

    @classmethod
    def of(cls, rows: Sequence[Sequence[Cell]], separator: str | None = None) -> "Grid":
        lengths = np.fromiter(map(len, rows), np.int64, len(rows))
        width = int(lengths.max(initial=0))
        check_size(len(rows), width)
        flat = np.fromiter(chain([""], chain.from_iterable(rows)), object, int(lengths.sum()) + 1)
        found, raw = pd.factorize(flat)
        merged, cells = pd.factorize(np.fromiter(map(_trim, raw), object, len(raw)))
        codes = np.zeros((len(rows), width), np.int32)
        codes[np.arange(width) < lengths[:, None]] = merged[found[1:]]
        values = np.fromiter(chain.from_iterable(map(readings, cells)), float, 2 * len(cells))
        values[np.isinf(values)] = np.nan
        point, comma = values[::2], values[1::2]
        return cls(codes, cells, point, comma, ~(np.isnan(point) & np.isnan(comma)), separator)

    def turn(self) -> "Grid":
        return replace(self, codes=self.codes.T, turned=not self.turned)

    @property
    def column_word(self) -> str:
        """What the user would call one of this grid's columns."""
        return "row" if self.turned else "column"

    @property
    def row_word(self) -> str:
        return "column" if self.turned else "row"

    def text(self, code: int) -> str:
        cell = self.cells[code]
        return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")

    def quoted(self, code: int) -> str:
        """A cell as a message shows it."""
        return f"“{_shorten(self.text(code), 30)}”"

    def preview(self, top: int, rows: int = 12, columns: int = 8) -> list[list[str]]:
        return [[_shorten(self.text(code), 24) for code in row] for row in self.codes[top : top + rows, :columns]]


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table would have {rows:,} rows by {columns:,} columns; the limit is {MAX_CELLS:,} cells. "
            "Keep only the part that you need."
        )


def _trim(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    cell = cell.strip().strip("\ufeff\u200b\u200e\u200f")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def _shorten(text: str, most: int) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"
