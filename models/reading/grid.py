"""A sheet as a rectangle of cells. Each distinct cell is kept, and parsed, once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from ..lazy import lazy
from ..numerics.arrays import Floats, Ints
from .limits import MAX_CELLS, MAX_ROWS, MAX_SERIES
from .numerals import Cell, readings
from .packed import Packed

BLANK = 0


class Area(NamedTuple):
    """Some rows by some columns of a sheet."""

    rows: Ints
    columns: Ints


@dataclass(frozen=True, eq=False)
class Grid:
    codes: np.ndarray  # for each row and column, a position in the arrays below
    cells: np.ndarray | Packed
    point: Floats  # the cell's value if the decimal mark is a point
    comma: Floats  # and if it is a comma
    numeric: np.ndarray  # whether it has either
    separator: str | None = None  # None in a workbook
    turned: bool = False  # whether rows and columns have changed places
    origin: tuple[int, int] = (0, 0)  # the row and column of the first cell, if this is a part of a sheet

    @classmethod
    def of(cls, rows: Sequence[Sequence[Cell]], separator: str | None = None) -> "Grid":
        lengths = np.fromiter(map(len, rows), np.int64, len(rows))
        width = int(lengths.max(initial=0))
        check_size(len(rows), width)
        flat = np.fromiter(chain([""], chain.from_iterable(rows)), object, int(lengths.sum()) + 1)
        found, raw = pd.factorize(flat)
        merged, cells = pd.factorize(np.fromiter(map(trim, raw), object, len(raw)))
        codes = np.zeros((len(rows), width), np.int32)
        codes[np.arange(width) < lengths[:, None]] = merged[found[1:]]
        values = np.fromiter(chain.from_iterable(map(readings, cells)), float, 2 * len(cells))
        values[np.isinf(values)] = np.nan
        point, comma = values[::2], values[1::2]
        return cls(codes, cells, point, comma, ~(np.isnan(point) & np.isnan(comma)), separator)

    def knowing(self, *others: "Grid") -> "Grid":
        """With the others' cells too, under the codes that follow its own."""
        parts: dict[str, Any] = {
            name: np.concatenate([getattr(grid, name) for grid in (self, *others)])
            for name in ("cells", "point", "comma", "numeric")
        }
        return replace(self, **parts)

    def with_column(self, column: int, rows: Ints, cells: Sequence[Cell]) -> "Grid":
        """With other cells in these rows of a column."""
        new, codes = Grid.of([cells]), self.codes.copy()
        codes[rows, column] = len(self.cells) + new.codes[0]
        return replace(self.knowing(new), codes=codes)

    def turn(self) -> "Grid":
        return replace(self, codes=self.codes.T, turned=not self.turned, origin=self.origin[::-1])

    def part(self, rows: range | None = None, columns: range | None = None) -> "Grid":
        rows, columns = rows or range(self.codes.shape[0]), columns or range(self.codes.shape[1])
        origin = self.origin[0] + rows.start, self.origin[1] + columns.start
        return replace(self, codes=self.codes[rows.start : rows.stop, columns.start : columns.stop], origin=origin)

    def area(self, rows: Sequence[int] | Ints, columns: Sequence[int] | Ints) -> Area:
        down, across = np.asarray(rows, np.int64) + self.origin[0], np.asarray(columns, np.int64) + self.origin[1]
        return Area(across, down) if self.turned else Area(down, across)

    def row_number(self, row: int) -> int:
        """As the user counts: from 1, on the whole sheet."""
        return int(self.origin[0] + row + 1)

    def column_number(self, column: int) -> int:
        return int(self.origin[1] + column + 1)

    @lazy
    def numbers(self) -> np.ndarray:
        """Where the cells are numbers."""
        by_columns = self.codes.strides[0] < self.codes.strides[1]  # keep the order that the codes have in memory
        return self.numeric.take(self.codes.T).T if by_columns else self.numeric.take(self.codes)

    @lazy
    def filled_columns(self) -> np.ndarray:
        return np.asarray(self.codes.any(axis=0))

    @lazy
    def cells_in_rows(self) -> Ints:
        return np.count_nonzero(self.codes, axis=1)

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
        return f"“{shorten(self.text(code), 30)}”"


def as_slice(positions: Ints) -> slice | Ints:
    """Rising positions as a slice if they have no gaps, since that selects without a copy."""
    unbroken = len(positions) and positions[-1] - positions[0] == len(positions) - 1
    return slice(positions[0], positions[-1] + 1) if unbroken else positions


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table would have {rows:,} rows by {columns:,} columns; the limit is {MAX_CELLS:,} cells. "
            "Keep only the part that you need."
        )


def check_lines(lines: int) -> None:
    if lines > MAX_ROWS:
        raise InputError(f"The file has more than {MAX_ROWS:,} lines, which is the limit. Keep the part you need.")


def check_series(series: int) -> None:
    if series > MAX_SERIES:
        raise InputError(f"The file has {series:,} series; the limit is {MAX_SERIES:,}. Keep those that you need.")


def trim(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    cell = cell.strip().strip("\ufeff\u200b\u200e\u200f")
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def shorten(text: str, most: int) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"
