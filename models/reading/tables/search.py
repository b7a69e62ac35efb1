"""All the tables on a sheet: find the best dates, cut away what has dates of its own, and search each part again."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...errors import InputError
from ..dates.stamps import Unit
from ..grid import BLANK, Area, Grid, as_slice
from ..limits import MAX_SERIES
from ..options import ReadOptions
from .beside import Strip, same_dates, side_by_side, without_neighbours
from .crosstab import find_crosstabs
from .layout import Layout
from .lines import find_lines, wanted_column
from .stacked import stacked, titles
from .titled import Names, titled_lines

ENOUGH_DATES = 12  # fewer may be strays, such as the dates of a few revisions
_EVEN_ENOUGH = 0.2
_MOST_ROUNDS = 20
_DEEPEST = 40
_WIDEST_MONTH = 4  # columns: its value, and a few changes
_MOST_MONTHS = 12 * 700  # in all the years that a cell can name


@dataclass
class Found:
    tables: list[Layout] = field(default_factory=list)
    annual: list[Area] = field(default_factory=list)  # tables of years, which are left out
    repeats: list[Area] = field(default_factory=list)  # lines that give a table's dates a second time
    notes: list[str] = field(default_factory=list)
    rest: Grid | None = None  # the sheet without these tables, once that is known

    @property
    def size(self) -> int:
        return sum(table.size for table in self.tables)

    @property
    def is_fair(self) -> bool:
        return self.size >= ENOUGH_DATES and any(table.dates.coverage > _EVEN_ENOUGH for table in self.tables)

    @property
    def is_counted(self) -> bool:
        return all(table.counted for table in self.tables)


def find_tables(grid: Grid, names: Names, options: ReadOptions, date_columns: Sequence[int] = ()) -> Found:
    """`date_columns` is for a format that has one table, and says where its dates are."""
    if not grid.numeric.any():
        return Found()
    if date_columns and options.date_column is None:
        return Found(list(filter(None, find_lines(grid, options, date_columns)[:1])))
    found = _Search(names, options).run(grid)
    # Elsewhere on the sheet there may be tables that run the other way, or have their dates in another column.
    for _ in range(_MOST_ROUNDS if found.tables and options.date_column is None else 0):
        rest = unclaimed(grid, found)
        if np.count_nonzero(rest.numbers) < ENOUGH_DATES or not (more := _Search(Names(), options).run(rest)).is_fair:
            return replace(found, rest=rest)
        found = Found(found.tables + more.tables, found.annual + more.annual, found.repeats + more.repeats, found.notes)
    return found


def unclaimed(grid: Grid, found: Found) -> Grid:
    """The grid without the cells of the tables found."""
    codes = grid.codes.copy("K")
    for rows, columns in [*found.annual, *found.repeats, *(area for table in found.tables for area in _claimed(table))]:
        down, across = as_slice(rows), as_slice(columns)
        codes[(down, across) if isinstance(down, slice) or isinstance(across, slice) else np.ix_(rows, columns)] = BLANK
    return replace(grid, codes=codes)


def _claimed(table: Layout) -> list[Area]:
    if table.source:
        return [table.source.whole, *table.source.dates]
    rows = np.flatnonzero(table.dates.unit != Unit.NONE)
    # What alternates with the months, such as their growth rates, is part of their table.
    if table.grid.turned and len(strides := np.unique(np.diff(rows))) == 1 and strides[0] <= _WIDEST_MONTH:
        rows = np.arange(rows[0], min(rows[-1] + strides[0], len(table.grid.codes)))
    return [table.grid.area(rows, np.flatnonzero(table.grid.filled_columns))]


class _Search:
    def __init__(self, names: Names, options: ReadOptions) -> None:
        self.names, self.options, self.found = names, options, Found()

    def run(self, grid: Grid) -> Found:
        self._search(grid, 0)
        return self.found

    def _search(self, grid: Grid, depth: int, above: Layout | None = None) -> None:
        if depth > _DEEPEST or len(self.found.tables) > MAX_SERIES:
            raise InputError("The sheet holds too many tables to tell apart. Give the range of cells to read.")
        grid = grid.turn() if grid.turned else grid
        best, lines = find_lines(grid, self.options)
        if self._crosstabs(grid, best, depth):
            return
        dated_rows = best.dates.seasonal.sum() if best else 0
        if best and best.size < 3 and dated_rows < 0.2 * best.grid.numbers.any(axis=1).sum():
            best = None  # a date or two in the notes above bare values
        # Values of about 2000 beside the months pass for years, but leave the dates far apart.
        doubtful = best is None or (len(best.date_columns) > 1 and best.dates.coverage < _EVEN_ENOUGH)
        if doubtful and self.options.start is None and self.options.date_column is None:
            lines = titled_lines(grid, self.names, self.options) or lines * bool(best)
            best = best if best in lines else max(lines, key=lambda line: line.size, default=None)
        if best is None:
            return
        strips = side_by_side(best, lines, self.options)
        if all(same_dates(strip.line, best) for strip in strips):
            dated = np.flatnonzero(best.dates.unit)
            self.found.repeats += [best.grid.area(dated, sorted(strip.line.date_columns)) for strip in strips]
            self._above_one_another(without_neighbours(best, strips), depth, above)
        else:
            self._beside(best, strips, depth)

    def _crosstabs(self, grid: Grid, line: Layout | None, depth: int) -> bool:
        """Dummies named after the months look like a crosstab's header, but then every row has a date of its own."""
        to_beat = 4 * line.size if line and line.dates.coverage >= _EVEN_ENOUGH else 0
        if line and line.size <= 12:  # its dates may be the crosstab's own header, under a stray year
            to_beat = min(to_beat, line.size + 1)
        if to_beat > min(grid.codes.size, _MOST_MONTHS):
            return False
        tables, parts = find_crosstabs(grid, self.options)
        if parts and not (line and line.size > max(len(part.codes) for part in parts) * 3):
            for part in parts:
                self._search(part, depth + 1)
            return True
        if not tables or sum(table.size for table in tables) < to_beat:
            return False
        self.found.tables += tables
        return True

    def _beside(self, best: Layout, strips: list[Strip], depth: int) -> None:
        grid, wanted = best.grid, wanted_column(best.grid, self.options)
        if wanted is not None:
            strips = [strip for strip in strips if wanted in strip.columns]
            where = f"{grid.column_word} {self.options.date_column}"
            self.found.notes.append(f"Of the tables side by side, the one dated by {where} was read.")
        elif doubt := strips[0].doubt:
            self.found.tables.append(replace(best, dates=replace(best.dates, doubt=doubt)))
            return
        for strip in strips:
            if strip.annual:
                self.found.annual.append(grid.area(np.flatnonzero(strip.line.dates.unit), strip.columns))
            else:
                self._search(grid.part(columns=strip.columns), depth + 1)

    def _above_one_another(self, layout: Layout, depth: int, above: Layout | None) -> None:
        grid = layout.grid
        dated = layout.rows_of_one_frequency(self.options.frequency)
        rows = np.flatnonzero(dated)
        parts = []
        if rows[-1] - rows[0] >= len(rows):
            columns = np.setdiff1d(np.flatnonzero(grid.numbers[rows].any(axis=0)), layout.date_columns)
            parts = stacked(grid, rows, layout.dates.instants[rows], layout.date_columns[0], columns)
        if not parts:
            self.found.tables.append(replace(layout, titles=_titles(layout, int(rows[0])), header_from=above))
        count = len(self.found.tables)
        for part in parts:
            first = self.found.tables[count] if len(self.found.tables) > count else None
            self._search(grid.part(part), depth + 1, first)


def _titles(layout: Layout, first_row: int) -> tuple[str, ...]:
    grid = layout.grid
    if grid.turned:
        return titles(grid.part(columns=range(max(layout.date_columns) + 1)).turn())
    return titles(grid.part(range(first_row))) if first_row else ()
