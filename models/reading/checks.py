"""Holding a reading against its sheet, so that nothing is left out in silence."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..series.months import STEPS
from .assembly.records import Records
from .assembly.timeline import cadence
from .dates.eras import IN_AN_ERA
from .dates.stamps import Unit, season, stamp
from .grid import Grid
from .options import Question, ReadOptions
from .ranges import cell_name
from .tables.layout import Layout, scattered
from .tables.search import ENOUGH_DATES, Found, unclaimed
from .words import COUNTED_WORDS

_MUCH = 0.25  # of a sheet's numbers. The totals and changes beside a year's months are fewer.
_MOST = 0.5
_SAMPLE = 16
_CURE = "give the range of cells"


def tables_of_one_frequency(tables: list[Layout], options: ReadOptions) -> tuple[list[Layout], list[str]]:
    """The tables to read, and a note on each kind that is left out."""
    if len(tables) == 1:
        return tables, []
    dates = [table.dates.take(table.rows_of_one_frequency(options.frequency)) for table in tables]
    kinds = [cadence(each) for each in dates]
    months = {kind: sum(np.ptp(d.months) + 1 for d, k in zip(dates, kinds, strict=True) if k == kind) for kind in kinds}
    order = (
        ["daily"] * bool(options.aggregate)
        + ["quarterly"] * (options.frequency == 4)
        + ["monthly", "quarterly", "daily"]
    )
    if not {*order} & {*kinds}:
        order = [STEPS[step][1] for step in COUNTED_WORDS]
    longest = max(months.get(kind, 0) for kind in order)
    fair = [kind for kind in order if months.get(kind, 0) >= min(longest / 2, 3 * ENOUGH_DATES) and kind in months]
    wanted = fair[0] if fair else kinds[0]
    kept = [table for table, kind in zip(tables, kinds, strict=True) if kind in (wanted, None)]
    left_out = {kind: table for table, kind in zip(tables[::-1], kinds[::-1], strict=True) if table not in kept}
    return kept, [
        f"The {kind} table at {_place(table)} was left out." + f" To read it, {_CURE}." * (kind != "annual")
        for kind, table in left_out.items()
    ]


def _place(table: Layout) -> str:
    first_row = int(np.argmax(table.dates.seasonal))
    area = table.source.whole if table.source else table.grid.area([first_row], table.date_columns)
    return cell_name(area.rows[0], area.columns[0])


def with_caveats(table: Records, layout: Layout, grid: Grid) -> Records:
    """With what only the wording of its dates can show."""
    dates, areas = table.dates, table.date_areas
    lines = [grid.codes[np.ix_(scattered(rows, _SAMPLE), scattered(columns, _SAMPLE))] for rows, columns in areas]
    texts = [grid.text(code) for line in lines for code in np.unique(line).tolist()]
    is_unsure = dates.short_years and not re.search("[A-Za-z]{3}", "".join(texts))  # Jan-15 is no era's
    if is_unsure and IN_AN_ERA.search("".join(texts) + grid.text(layout.heading)):
        dates = replace(dates, needs_start="The years are short, and may be counted in any of several eras.")
    spans = [text for text in texts if Unit.QUARTER in (stamp(text).unit, season(text).unit)]
    if 2 * len(spans) > min(len(texts), 12) and np.all(dates.unit == Unit.MONTH):
        dates = dates.noting(f"Spans of three months, such as “{spans[0]}”, were dated by their middle month.")
    return table if dates is table.dates else replace(table, dates=dates)


def check_sheet(grid: Grid, found: Found, tables: Sequence[Records], options: ReadOptions) -> list[str]:
    """Notes on the numbers that belong to no table. If those are most, a few dates found were strays."""
    notes = [f"The annual table at {cell_name(a.rows[0], a.columns[0])} was left out." for a in found.annual[:1]]
    rest = found.rest if found.rest is not None else unclaimed(grid, found)
    unread, numbers = np.count_nonzero(rest.numbers), np.count_nonzero(grid.numbers)
    if unread < ENOUGH_DATES or unread <= _MUCH * numbers:
        return notes
    first = cell_name(*divmod(int(np.argmax(rest.numbers)), rest.codes.shape[1]))
    facts = f"Of the {numbers:,} numbers, {unread:,} have no date that could be read"
    if unread > _MOST * numbers and found.size < ENOUGH_DATES and options.cells is None:
        raise Question("cells", f"{facts}. Which range of cells holds the table?")
    return [*notes, f"{facts}, and were left out; the first is in cell {first}. If they are wanted, {_CURE}."]
