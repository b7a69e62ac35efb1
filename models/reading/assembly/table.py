"""Records to a table with one row a period, and what went wrong on the way, by date."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Floats, Ints
from ...series.observations import IN_PERCENT, Observations
from ...wording import listed
from ..dates.line import DAY
from ..options import Decimal, ReadOptions, WeekDate
from ..words import JOINT
from .aggregation import aggregate, share_weeks
from .days import WEEK_DATES, usual_week_date
from .records import Records
from .timeline import find_rows
from .transactions import add_up, cut_short
from .values import coded_missing, read_values, unreadable

_MOST_DATES = 6  # named in a note


@dataclass(frozen=True, eq=False)
class Assembled:
    table: pd.DataFrame
    decimal: Decimal | None
    notes: list[str]
    faults: dict[str, list[str]]  # notes on single series
    has_gap: bool
    rhythm: str | None


class Entries(NamedTuple):
    """Some cells of the records."""

    row: Ints
    column: Ints
    series: Ints

    def take(self, which: np.ndarray) -> "Entries":
        return Entries(*(part[which] for part in self))


def assemble(records: Records, names: list[str], options: ReadOptions) -> Assembled:
    return _Assembly(records, names, options).run()


class _Assembly:
    def __init__(self, records: Records, names: list[str], options: ReadOptions) -> None:
        self.records, self.names, self.options = records, names, options
        self.rows = find_rows(records, options)
        self.periods = Observations(np.empty(0), self.rows.timeline)  # for its words
        self.notes = [*self.rows.notes, *records.notes]
        self.faults: dict[str, list[str]] = defaultdict(list)

    @property
    def edges(self) -> Ints:
        """The first months of the periods that finer ones are added up to, and one more."""
        return self.periods.months.first + self.periods.months.step * np.arange(len(self.rows.index) + 1)

    def run(self) -> Assembled:
        values, decimal = self._values()
        # A week dated outside the span asked for may have days inside it.
        sharing = bool(self.rows.finer) and self.options.aggregate == "share"
        entries = self._entries(~np.isnan(values) & (self.rows.kept[:, None] | sharing))
        table = np.full((len(self.rows.index), len(self.names)), np.nan)
        if self.records.transactions:
            table = self._added_up(entries, values)
        elif self.rows.finer:
            self._aggregate(table, self._once_each(entries, values), values)
        else:
            row, column, series = self._once_each(entries, values)
            table[self.rows.places[row], series] = values[row, column]
        frame = self._frame(table)
        if in_percent := self._in_percent(entries):
            frame.attrs[IN_PERCENT] = in_percent
        return Assembled(frame, decimal, self.notes, dict(self.faults), self.rows.has_gap, self.rows.rhythm)

    def _in_percent(self, entries: Entries) -> tuple[str, ...]:
        """The series whose first value has a percent sign. One cell of each is enough for a hint."""
        first = np.full(len(self.names), -1)
        first[entries.series[::-1]] = np.arange(len(entries.series))[::-1]
        row, column, series = entries.take(first[first >= 0])
        texts = map(self.records.grid.text, self.records.cells[row, column].tolist())
        return tuple(self.names[k] for k, text in zip(series, texts, strict=True) if "%" in text or "％" in text)

    def _entries(self, mask: np.ndarray) -> Entries:
        places = np.flatnonzero(mask)
        row = places // mask.shape[1]
        column = places - row * mask.shape[1]
        return Entries(row, column, self.records.groups[row] * mask.shape[1] + column)

    def _spoken(self, rows: Ints) -> str:
        return self.periods.spoken_list(self.rows.positions[np.unique(self.rows.places[rows])], _MOST_DATES)

    def _values(self) -> tuple[Floats, Decimal | None]:
        grid, cells, transactions = self.records.grid, self.records.cells, self.records.transactions
        values, decimal, notes = read_values(grid, cells, self.options.decimal)
        self.notes += notes
        fate = "left out" if transactions else "treated as missing"
        self._report(unreadable(grid, cells, values), f"Not a number, so {fate}")
        if transactions:  # a refund of 999 is no code
            return values, decimal
        self._report(coded := coded_missing(grid, cells, values), "Read as a code for missing")
        return np.where(coded, np.nan, values), decimal

    def _report(self, mask: np.ndarray, wording: str) -> None:
        row, column, series = self._entries(mask & self.rows.kept[:, None])
        for which, part in _by_series(series):
            shown = self.records.grid.quoted(self.records.cells[row[part[0]], column[part[0]]])
            example = f"{'such as ' * (len(part) > 1)}{shown}"
            self.faults[self.names[which]].append(f"{wording}: {self._spoken(row[part])} ({example}).")

    def _once_each(self, entries: Entries, values: Floats) -> Entries:
        """Without the entries that repeat a date of their series. One with another value is refused."""
        row, column, series = entries
        when = self.records.dates.instants[row] if self.rows.finer else self.rows.places[row]
        repeats, clashes = _repeats(series, when, values[row, column])
        if len(clashes):
            which = series[clashes[0]]
            at = row[clashes[series[clashes] == which]]
            exact = str(np.datetime64(int(when[clashes[0]] // DAY), "D")) if self.rows.finer else ""
            label = exact or self.periods.label(self.rows.positions[self.rows.places[at].min()])
            verb = "appear" if np.ptp(self.rows.places[at]) else f"({label}) appears"
            raise InputError(
                f"{self._spoken(at)} {verb} twice with different values in {self.names[which]!r}. "
                "Keep one value for each date."
            )
        for which, part in _by_series(series[repeats]):
            dates = self._spoken(row[repeats[part]])
            self.faults[self.names[which]].append(f"Given twice with the same value, and counted once: {dates}.")
        return entries.take(np.delete(np.arange(len(row)), repeats))

    def _added_up(self, entries: Entries, values: Floats) -> Floats:
        (row, column, series), how, unit = entries, self.options.aggregate or "sum", self.periods.unit
        table = add_up(self.rows.places[row], series, values[row, column], (len(self.rows.index), len(self.names)), how)
        self.notes.append(f"Each {unit} is the {how} of all its rows, {self.rows.kept.sum():,} in the file.")
        empty = np.flatnonzero(np.bincount(self.rows.places[self.rows.kept]) == 0)
        if len(empty) and how == "sum":
            self.notes.append(f"No row is dated in {self.periods.spoken_list(empty, _MOST_DATES)}, so the sum is zero.")
        table[dropped := cut_short(self.records.dates, self.edges)] = np.nan
        self._note_dropped(self.notes, dropped)
        return table

    def _aggregate(self, table: Floats, entries: Entries, values: Floats) -> None:
        row, column, series = entries
        when, known, how = self.records.dates.instants[row], values[row, column], self.options.aggregate or "sum"
        unit, week_date, dropped = self.periods.unit, self._week_date(), {}
        for which, part in _by_series(series):
            if how == "share":
                table[:, which], dropped[which] = share_weeks(when[part], known[part], self.edges, week_date)
            else:
                arguments = (when[part], self.rows.places[row[part]], known[part], self.edges, self.rows.finer)
                table[:, which], dropped[which] = aggregate(*arguments, how)
        if how == "share":
            self.notes.append(
                f"Each week was shared among its days, taking it that it {WEEK_DATES[week_date]} its date."
            )
        else:
            self.notes.append(f"Each {unit} is the {how} of the values dated in it.")
        if how == "sum" and np.median(np.diff(self.records.dates.distinct, append=0)) == 7 * DAY:
            self.notes.append(f"Some {unit}s hold one week more than others, which shows in their sums.")
        self._note_dropped(self.notes, in_all := np.all([*dropped.values()], axis=0))
        for which, own in dropped.items():
            if np.any(own & ~in_all):
                self._note_dropped(self.faults[self.names[which]], own & ~in_all)

    def _week_date(self) -> WeekDate:
        return self.options.week_date or self.records.week_date or usual_week_date(self.records.dates.days)

    def _note_dropped(self, notes: list[str], dropped: np.ndarray) -> None:
        if dropped.any():
            dates = self.periods.spoken_list(np.flatnonzero(dropped), _MOST_DATES)
            notes.append(f"Incomplete {self.periods.unit}s were dropped: {dates}.")

    def _frame(self, table: Floats) -> pd.DataFrame:
        known, names = np.isfinite(table), self.names
        if not known.any():
            if self.rows.finer:
                unit = self.periods.unit
                raise InputError(f"No {unit} is complete, so none can be summed or averaged. Check the dates.")
            raise InputError("No value could be read for these dates. Check the decimal mark and the span.")
        rows, filled = np.flatnonzero(known.any(axis=1)), known.any(axis=0)
        if not filled.all():
            empty = [repr(names[column][:40]) for column in np.flatnonzero(~filled)]
            self.notes.append(f"Left out for having no values: {listed(empty, 4)}.")
        for column in np.flatnonzero(filled & ~known[0] & (not self.rows.finer)).tolist():
            # That one series of several starts years later than the others needs no note.
            start = int(known[:, column].argmax())
            if start == rows[0] or self.rows.positions[start] < self.periods.period:
                self.faults[names[column]].append(self._late_start(start))
        index = self.rows.index[rows[0] : rows[-1] + 1]
        table = np.where(known, table, np.nan)[rows[0] : rows[-1] + 1]
        columns = np.flatnonzero(filled).tolist()
        if len(columns) > 1:
            parts = _date_parts(index, self.periods.is_high_frequency)
            genuine = (c for c in columns if not _is_decoy(table[:, c], parts, self.records.names[c].plain))
            obvious = next(genuine, columns[0])
            columns.sort(key=lambda column: column != obvious)
        return pd.DataFrame(table[:, columns], index=index, columns=[names[column] for column in columns])

    def _late_start(self, row: int) -> str:
        before, start = self.rows.positions[row - 1 : row + 1].tolist()
        when = f"{'on' if self.periods.is_high_frequency else 'in'} {self.periods.spoken(start)}"
        return f"No value for {self.periods.spoken_span(range(before + 1))}, so it starts {when}."


def _by_series(series: Ints) -> list[tuple[int, Ints]]:
    order = np.argsort(series, kind="stable")
    which, starts = np.unique(series[order], return_index=True)
    return list(zip(which.tolist(), np.split(order, starts[1:]), strict=False))


def _repeats(series: Ints, when: Ints, values: Floats) -> tuple[Ints, Ints]:
    """The entries that repeat a date of their series, and those among them with another value."""
    order = np.lexsort((when, series))
    earlier, later = order[:-1], order[1:]
    same = (series[earlier] == series[later]) & (when[earlier] == when[later])
    return later[same], later[same & (values[earlier] != values[later])]


def _date_parts(index: pd.Index, by_day: bool) -> Ints:
    """The year of each row, and then all else that a column might repeat of its date."""
    dates = index.asfreq("D", "end" if by_day else "start") if isinstance(index, pd.PeriodIndex) else index
    parts = [dates.year, dates.month, dates.quarter, 100 * dates.year + dates.month]
    if by_day:
        iso = (dates.to_timestamp() if isinstance(dates, pd.PeriodIndex) else dates).isocalendar()
        parts += [iso.year, iso.week, 100 * iso.year + iso.week, iso.day, iso.day - 1, iso.day % 7, iso.day % 7 + 1]
        parts += [dates.day, dates.day_of_year]
    return np.array(parts, np.int64)


def _is_decoy(values: Floats, date_parts: Ints, name: str) -> bool:
    """Whether a column is a constant, a dummy, a counter, an ID or a part of the date."""
    known = np.flatnonzero(~np.isnan(values))
    values = values[known]
    if np.abs(values).max() > 1e9:
        return False
    year, *parts = date_parts[:, known]
    return bool(
        np.ptp(values) == 0
        or (name.rpartition(JOINT)[2].lower() == "id" and np.all(np.diff(values) > 0) and not np.any(values % 1))
        or np.isin(values, (0, 1)).all()
        or (np.all(np.abs(np.diff(values)) == 1) and np.ptp(values) == len(values) - 1)
        or np.all(np.abs(values - year - 0.5) <= 0.5)
        or any(np.array_equal(values, part) for part in parts)
    )
