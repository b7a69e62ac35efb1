"""Which sheets to read: the first with a fair table, and those that continue it, such as one for each year."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..wording import listed
from .assembly.joining import shares_names
from .assembly.records import Records, find_records
from .assembly.timeline import cadence
from .checks import check_sheet, tables_of_one_frequency, with_caveats
from .dates.eras import with_common_years, with_years_marked
from .formats.book import Book, Sheet
from .grid import check_size
from .months import MONTHS
from .options import Question, ReadOptions
from .ranges import only_cells
from .tables.search import Found, find_tables
from .tables.titled import Names, years_named
from .tables.undated import refuse_annual, undated_layout
from .words import gist

_MOST_NAMED = 5


@dataclass(frozen=True, eq=False)
class Searched:
    name: str
    sheet: Sheet
    whole: Sheet  # without the range of cells that the user gave
    found: Found


@dataclass(frozen=True, eq=False)
class SheetRead:
    searched: Searched
    tables: list[Records]
    notes: list[str]


class Sheets:
    """Each sheet is searched only when it is needed. `in_hand` is the one to show, should a question arise."""

    def __init__(self, book: Book, options: ReadOptions) -> None:
        self.book, self.options = book, options
        self.in_hand: Searched | None = None
        self.notes: list[str] = []
        self._searched: dict[str, Searched] = {}
        self._faults: dict[str, InputError] = {}
        self.cells = 0

    def read(self) -> list[SheetRead]:
        first = self._read(self._first())
        sheets = [first, *self._continuations(first)]
        self.in_hand = first.searched
        if len(sheets) > 1:
            names = sorted(sheets, key=lambda sheet: sheet.tables[0].dates.months[0])
            span = f"from {names[0].searched.name!r} to {names[-1].searched.name!r}"
            self.notes.insert(0, f"Of the {len(self.book.names)} sheets, {len(sheets)} were joined, {span}.")
        elif len(self.book.names) > 1 and self.options.sheet is None:
            self.notes.insert(0, f"Of the {len(self.book.names)} sheets, {first.searched.name!r} was read.")
        if self._faults:
            self.notes.append(f"Damaged, too large or no table, and so passed over: {_some(list(self._faults))}.")
        return _without_overlap(sheets)

    def _search(self, name: str) -> Searched | None:
        if name not in self._searched and name not in self._faults:
            try:
                sheet = whole = self.book.sheets[name]()
                check_size(self.cells + sheet.grid.codes.size, 1)
                self.cells += sheet.grid.codes.size
                sheet = replace(sheet, grid=with_years_marked(sheet.grid))
                if self.options.cells is not None:
                    sheet = replace(sheet, grid=only_cells(sheet.grid, self.options.cells))
                found = find_tables(sheet.grid, Names(name, self.book.file_name), self.options, sheet.date_columns)
                self._searched[name] = Searched(name, sheet, whole, found)
            except InputError as error:
                self._faults[name] = error
        return self._searched.get(name)

    def _first(self) -> Searched:
        """The first sheet with a fair run of dates; failing that, the most dates, then the most numbers."""
        for name in self.book.sheets:
            if (searched := self._search(name)) and searched.found.is_fair and not searched.found.is_counted:
                return searched
        tried = list(self._searched.values())
        if counted := next((each for each in tried if each.found.is_fair), None):
            return counted
        dated = max(tried, key=lambda each: each.found.size, default=None)
        if dated and dated.found.tables and (dated.found.size > 2 or not self._faults):
            return dated
        if self._faults:  # the table may well be on the sheet that failed
            raise next(iter(self._faults.values()))
        if not tried:
            raise InputError("The workbook has no worksheets.")
        self.in_hand = fullest = max(tried, key=lambda each: each.sheet.grid.numeric.sum())
        refuse_annual(fullest.sheet.grid)
        if (column := self.options.date_column) is not None:
            raise InputError(f"Column {column} holds no dates with numbers beside them, nor does that row.")
        return replace(fullest, found=Found([undated_layout(fullest.sheet.grid, self.options)]))

    def _read(self, searched: Searched) -> SheetRead:
        self.in_hand = searched
        layouts, left_out = tables_of_one_frequency(searched.found.tables, self.options)
        for layout in layouts:
            if layout.dates.doubt is not None:
                raise layout.dates.doubt
        tables = [find_records(layout, self.options, searched.sheet.labels) for layout in layouts]
        tables = [with_caveats(*each, searched.sheet.grid) for each in zip(tables, layouts, strict=True)]
        notes = [*searched.sheet.notes, *searched.found.notes, *left_out]
        notes += check_sheet(searched.sheet.grid, searched.found, tables, self.options)
        return SheetRead(replace(searched, found=replace(searched.found, tables=layouts)), tables, notes)

    def _continuations(self, first: SheetRead) -> Iterator[SheetRead]:
        """Sheets named as the first is but for a date or number, with the same series at other dates."""
        family, strangers = _family(first.searched.name), []
        months = _months(first)
        for name in self.book.sheets:
            if name == first.searched.name:
                continue
            if _family(name) != family:
                strangers += [name] * bool(years_named(name) and years_named(first.searched.name))
            elif not (searched := self._search(name)) or not searched.found.tables:
                strangers += [name] * bool(searched and years_named(name))
            elif _overlap(months, np.concatenate([table.dates.months for table in searched.found.tables])):
                if not years_named(name):
                    break  # numbered sheets with the same dates: there is no need to open the rest
                strangers.append(name)
            elif sheet := self._continuation(first, searched):
                months = np.union1d(months, _months(sheet))
                yield sheet
            else:
                strangers.append(name)
        if strangers:
            self.notes.append(f"Not joined to the series, for having other names or dates: {_some(strangers)}.")

    def _continuation(self, first: SheetRead, searched: Searched) -> SheetRead | None:
        try:
            sheet = self._read(searched)
        except Question:
            if years_named(searched.name):
                raise
            return None
        except InputError as error:
            self._faults[searched.name] = error
            return None
        alike = len({cadence(each.tables[0].dates) for each in (first, sheet)} - {None}) < 2
        return sheet if alike and shares_names(first.tables, sheet.tables) else None


def _family(name: str) -> list[str]:
    words = re.sub(r"\d+", " ", gist(with_common_years(name))).split()
    return [word for word in words if word not in MONTHS and word not in ("p", "r", "q")]


def _months(sheet: SheetRead) -> np.ndarray:
    return np.unique(np.concatenate([table.dates.months for table in sheet.tables]))


def _overlap(one: np.ndarray, other: np.ndarray) -> bool:
    """Whether more dates are shared than when a sheet repeats the year before, for comparison."""
    shared, sizes = len(np.intersect1d(one, other)), sorted(len(np.unique(months)) for months in (one, other))
    return shared > sizes[0] / 2 and shared > min(12, sizes[1] / 2)


def _without_overlap(sheets: list[SheetRead]) -> list[SheetRead]:
    """A date that is on two sheets is taken from the one named after its year."""
    years = [[int(year) - 1970 for year in years_named(sheet.searched.name) if year.isdigit()] for sheet in sheets]
    if len(sheets) < 2 or any(len(own) != 1 for own in years):
        return sheets

    def times(table: Records) -> np.ndarray:
        """A year's first week may be dated in December, of which the sheet before has the other weeks."""
        return table.dates.instants if by_day else table.dates.month

    by_day = not any(table.transactions or table.dates.one_a_month for sheet in sheets for table in sheet.tables)
    tables = [(table, year) for sheet, (year,) in zip(sheets, years, strict=True) for table in sheet.tables]
    owned = np.concatenate([times(table)[table.dates.month // 12 == year] for table, year in tables])

    def trimmed(table: Records, year: int) -> Records:
        kept = (table.dates.month // 12 == year) | ~np.isin(times(table), owned)
        return table.take(kept) if kept.any() else table

    return [
        replace(sheet, tables=[trimmed(table, year) for table in sheet.tables])
        for sheet, (year,) in zip(sheets, years, strict=True)
    ]


def _some(names: list[str]) -> str:
    return listed([repr(name[:40]) for name in names], _MOST_NAMED)
