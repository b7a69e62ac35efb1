"""A few rows and columns of a sheet for the user to see, with the cells that became dates and values marked."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..numerics.arrays import Ints
from .grid import Area, Grid, shorten
from .ranges import column_letters

DATE, VALUE, NEITHER = "d", "v", " "
_LEAD = 3  # rows shown above a table, for its header
_ROWS, _COLUMNS = 12, 8  # of the first table
_MORE_ROWS, _MORE_COLUMNS = 3, 5  # of the others
_MOST_TABLES = 4
_LONGEST_TEXT = 24


@dataclass(frozen=True)
class Excerpt:
    rows: list[int] = field(default_factory=list)  # counted from 1
    columns: list[str] = field(default_factory=list)  # by their letters
    texts: list[list[str]] = field(default_factory=list)
    marks: list[str] = field(default_factory=list)  # a letter for each cell of each row

    @classmethod
    def of(cls, grid: Grid, dates: Sequence[Area] = (), values: Sequence[Area] = ()) -> "Excerpt":
        height, width = grid.codes.shape
        corners = [(int(area.rows[0]), int(area.columns[0])) for area in values[:_MOST_TABLES]]
        top = min((int(area.rows[0]) for area in [*dates[:1], *values[:1]]), default=0)
        first = max(top - _LEAD, 0)
        rows = {*range(first, first + _ROWS)}.union(*(range(row - _LEAD, row + _MORE_ROWS) for row, _ in corners[1:]))
        columns = {*range(_COLUMNS)}.union(*(range(column - 1, column + _MORE_COLUMNS) for _, column in corners))
        columns |= {int(area.columns[0]) for area in dates[:_MOST_TABLES]}
        down, across = _within(rows, height), _within(columns, width)
        codes = grid.codes[np.ix_(down, across)]
        marks = np.full(codes.shape, NEITHER)
        for areas, mark, fitting in ((values, VALUE, grid.numeric[codes]), (dates, DATE, codes > 0)):
            for area in areas:
                marks[np.outer(_among(down, area.rows), _among(across, area.columns)) & fitting] = mark
        texts = [[shorten(grid.text(code), _LONGEST_TEXT) for code in row] for row in codes.tolist()]
        return cls((down + 1).tolist(), [*map(column_letters, across.tolist())], texts, [*map("".join, marks.tolist())])


def _within(positions: set[int], length: int) -> Ints:
    return np.array(sorted(position for position in positions if 0 <= position < length), np.int64)


def _among(positions: Ints, ordered: Ints) -> np.ndarray:
    return np.searchsorted(ordered, positions, "right") > np.searchsorted(ordered, positions)
