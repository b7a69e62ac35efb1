"""Records to a table with one row a period, and what went wrong on the way, by date."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Floats, Ints
from ...series.observations import Observations
from ...wording import listed
from ..dates.written import DAY
from ..grid import Grid, check_size
from ..options import Decimal, ReadOptions
from .aggregation import aggregate
from .records import Records
from .timeline import calendar, find_timeline, within_span
from .values import coded_missing, read_values, unreadable


@dataclass(frozen=True, eq=False)
class Assembled:
    table: pd.DataFrame
    decimal: Decimal | None
    notes: list[str]
    faults: dict[str, list[str]]  # notes on single series


def assemble(grid: Grid, records: Records, options: ReadOptions) -> Assembled:
    timeline = find_timeline(records.dates, options)
    values, decimal, notes = read_values(grid, records.cells, options.decimal)
    notes = [*timeline.notes, *records.notes, *notes]
    coded, faulty = coded_missing(grid, records.cells, values), unreadable(grid, records.cells, values)
    values = np.where(coded, np.nan, values)

    rows, step, names = within_span(timeline, options), timeline.step, records.names
    first = int(timeline.months[rows].min())
    positions = (timeline.months - first) // step
    length = int(positions[rows].max()) + 1
    check_size(length, len(names))
    periods = calendar(first, step, length)
    width = values.shape[1]

    def entries(mask: np.ndarray) -> tuple[Ints, Ints, Ints]:
        """The row, column and series of each cell in a mask."""
        row, column = np.nonzero(mask & rows[:, None])
        return row, column, records.groups[row] * width + column

    faults: dict[str, list[str]] = defaultdict(list)
    for mask, wording in ((faulty, "Not a number, so treated as missing"), (coded, "Read as a code for missing")):
        row, column, series = entries(mask)
        for which, part in _by_series(series):
            shown = grid.quoted(records.cells[row[part[0]], column[part[0]]])
            dates = spoken_dates(periods, positions[row[part]])
            faults[names[which]].append(f"{wording}: {dates} ({'such as ' * (len(part) > 1)}{shown}).")

    row, column, series = entries(~np.isnan(values))
    when = records.dates.instants[row] if timeline.finer else positions[row]
    known = values[row, column]
    repeats, clashes = _repeats(series, when, known)
    if len(clashes):
        which = series[clashes[0]]
        at = row[clashes[series[clashes] == which]]
        exact = str(np.datetime64(int(when[clashes[0]] // DAY), "D")) if timeline.finer else ""
        dates, label = spoken_dates(periods, positions[at]), exact or periods.label(positions[at].min())
        verb = "appear" if np.ptp(positions[at]) else f"({label}) appears"
        raise InputError(
            f"{dates} {verb} twice with different values in {names[which]!r}. Keep one value for each date."
        )
    for which, part in _by_series(series[repeats]):
        dates = spoken_dates(periods, positions[row[repeats[part]]])
        faults[names[which]].append(f"Given twice with the same value, and counted once: {dates}.")
    once = np.delete(np.arange(len(row)), repeats)
    row, series, when, known = row[once], series[once], when[once], known[once]

    table = np.full((length, len(names)), np.nan)
    if not timeline.finer:
        table[positions[row], series] = known
    else:
        edges, dropped = first + step * np.arange(length + 1), np.zeros(length, bool)
        for which, part in _by_series(series):
            arguments = (when[part], positions[row[part]], known[part], edges, timeline.finer)
            table[:, which], incomplete = aggregate(*arguments, options.aggregate or "sum")
            dropped |= incomplete
        notes += _aggregation_notes(periods, dropped, records, options)
    return Assembled(_frame(table, periods, names, timeline.finer, notes), decimal, notes, dict(faults))


def spoken_dates(periods: Observations, positions: Ints, most: int = 6) -> str:
    distinct = np.unique(positions)
    if len(distinct) <= most:
        return periods.spoken_list(distinct)
    return listed([*map(periods.spoken, distinct[: most - 1]), f"{len(distinct) - most + 1:,} more"])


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


def _aggregation_notes(periods: Observations, dropped: np.ndarray, records: Records, options: ReadOptions) -> list[str]:
    notes = [f"Each {periods.unit} is the {options.aggregate} of the values dated in it."]
    if options.aggregate == "sum" and np.median(np.diff(records.dates.distinct, append=0)) == 7 * DAY:
        notes.append(f"Some {periods.unit}s hold one week more than others, which shows in their sums.")
    if dropped.any():
        notes.append(f"Incomplete {periods.unit}s were dropped: {spoken_dates(periods, np.flatnonzero(dropped))}.")
    return notes


def _frame(table: Floats, periods: Observations, names: list[str], finer: str, notes: list[str]) -> pd.DataFrame:
    known = np.isfinite(table)
    if not known.any():
        if finer:
            raise InputError(f"No {periods.unit} is complete, so none can be summed or averaged. Check the dates.")
        raise InputError("No value could be read for these dates. Check the decimal mark and the span.")
    rows, filled = np.flatnonzero(known.any(axis=1)), known.any(axis=0)
    if not filled.all():
        empty = [repr(names[column][:40]) for column in np.flatnonzero(~filled)]
        shown = empty if len(empty) < 5 else [*empty[:3], f"{len(empty) - 3:,} more"]
        notes.append(f"Left out for having no values: {listed(shown)}.")
    periods = periods.span(int(rows[0]), int(rows[-1]) + 1)
    table = np.where(known, table, np.nan)[rows[0] : rows[-1] + 1]
    columns = np.flatnonzero(filled).tolist()
    obvious = next((column for column in columns if not _is_decoy(table[:, column], periods)), columns[0])
    columns.sort(key=lambda column: column != obvious)
    return pd.DataFrame(table[:, columns], index=periods.periods(), columns=[names[column] for column in columns])


def _is_decoy(values: Floats, periods: Observations) -> bool:
    """Whether a column is a constant, a dummy, a counter or a part of the date."""
    known = np.flatnonzero(~np.isnan(values))
    values = values[known]
    if np.abs(values).max() > 1e9:
        return False
    year, month = np.divmod(periods.first_month + 1970 * 12 + periods.step * known, 12)
    parts = (month + 1, month // 3 + 1, 100 * year + month + 1)
    return bool(
        np.ptp(values) == 0
        or np.isin(values, (0, 1)).all()
        or (np.all(np.abs(np.diff(values)) == 1) and np.ptp(values) == len(values) - 1)
        or np.all(np.abs(values - year - 0.5) <= 0.5)
        or any(np.array_equal(values, part) for part in parts)
    )
