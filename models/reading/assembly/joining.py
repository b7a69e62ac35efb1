"""Several tables as one: those that continue a series are joined, and those with the same dates stay apart."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...numerics.arrays import Ints
from ...wording import listed
from ..dates.line import Dates
from ..grid import BLANK, Grid, check_series, check_size
from ..words import fold, gist, without_footnote
from .headers import unique_names
from .labels import UNNAMED, Name, tidy, under_heading
from .records import Records
from .timeline import as_periods, cadence

_YEAR = re.compile(r"(?<!\d)(?:FY ?)?((?:1[89]|20)\d\d)(?:[-/–]\d\d)?(?!\d)")


def join(sheets: Sequence[Sequence[Records]]) -> Records:
    """From the tables of each sheet. A series is known by its label and its block's heading, and not by its place."""
    if len(sheets) == len(sheets[0]) == 1:
        return sheets[0][0]
    kind = next(filter(None, (cadence(table.dates) for tables in sheets for table in tables)), None)
    sheets = [[replace(table, dates=as_periods(table.dates, kind)) for table in tables] for tables in sheets]
    tables = [table for tables in sheets for table in tables]
    labels = iter(_identities(tables))
    series: dict[Hashable, int] = {}
    names: list[Name] = []
    numbers: list[Ints] = []
    for on_sheet in sheets:
        keys = [next(labels) for _ in on_sheet]
        for table, own_keys, (block, title) in zip(on_sheet, keys, _blocks(on_sheet, keys), strict=True):
            for key, name in zip(own_keys, table.names, strict=True):
                if series.setdefault((block, key), len(names)) == len(names):
                    names.append(name._replace(heading=title or name.heading))
                elif name.label != (known := names[series[block, key]]).label:
                    names[series[block, key]] = known._replace(
                        label=_without_years(known.label, None) if name.plain != UNNAMED else UNNAMED
                    )
            numbers.append(np.array([series[block, key] for key in own_keys]))
            check_series(len(names))
    joined = _stack(tables, numbers, _with_plain_names(names))
    return replace(joined, notes=[*joined.notes, *_partial_note(sheets, numbers, names)])


def shares_names(one: Sequence[Records], other: Sequence[Records]) -> bool:
    """Whether at least half the series of the smaller are in the other."""
    a, b = ({_key(name, table) for table in tables for name in table.names} for tables in (one, other))
    return 2 * len(a & b) >= min(len(a), len(b))


def _key(name: Name, table: Records) -> str:
    """A label as far as it stays the same from one year's table to the next."""
    if name.plain == UNNAMED:
        return UNNAMED
    return " ".join(re.findall(r"[^\W_]+|[%<>+]", fold(_without_years(without_footnote(name.label), table.dates))))


def _without_years(label: str, dates: Dates | None) -> str:
    def dropped(year: re.Match[str]) -> str:
        own = dates is None or dates.months[0] // 12 - 1 <= int(year[1]) - 1970 <= dates.months[-1] // 12 + 1
        return "" if own else year[0]

    bare = tidy(_YEAR.sub(dropped, label).replace("()", "")).strip(" ,-–")
    return bare if re.search(r"[^\W\d]", bare) else label


def _identities(tables: Sequence[Records]) -> list[list[Hashable]]:
    """For each series its label; where a table repeats that, also its heading, its code, and at last its place."""
    keys: list[list[tuple[Hashable, ...]]] = [[(_key(name, table),) for name in table.names] for table in tables]

    def repeated() -> set[tuple[Hashable, ...]]:
        return {key for own in keys for key, count in Counter(own).items() if count > 1}

    if repeated():
        for own, table in zip(keys, tables, strict=True):
            own[:] = [(*key, gist(name.heading)) for key, name in zip(own, table.names, strict=True)]
    twice = repeated()
    for own, table in zip(keys, tables, strict=True):
        own[:] = [
            (*key, name.code, fold(_without_years(name.label, table.dates))) if key in twice else key
            for key, name in zip(own, table.names, strict=True)
        ]
    for own in keys:
        counts, seen = Counter(own), Counter[Hashable]()
        for at, key in enumerate(own):
            seen[key] += 1
            own[at] = (*key, seen[key], counts[key])
    return [list(own) for own in keys]


@dataclass
class _Block:
    title: str
    dates: dict[Hashable, list[Ints]] = field(default_factory=dict)  # those that each of its series has so far

    def has_room(self, keys: Sequence[Hashable], dates: Ints) -> bool:
        """A date or two in common is a slip, which is reported later. More, and it is another series."""
        taken = next((self.dates[key] for key in keys if key in self.dates), [])
        return all(2 * len(np.intersect1d(dates, other)) <= min(len(dates), len(other)) for other in taken)


def _blocks(tables: Sequence[Records], keys: Sequence[Sequence[Hashable]]) -> list[tuple[Hashable, str]]:
    """For each table of one sheet, the block that it is in, and that block's title."""
    common = set.intersection(*(set(table.titles) for table in tables))
    blocks: list[_Block] = []
    chosen = []
    for table, own_keys in zip(tables, keys, strict=True):
        own = common | {name.plain for name in table.names}
        title = without_footnote(tidy(next((text for text in reversed(table.titles) if text not in own), "")))
        fitting = (block for block in blocks if gist(title) in ("", gist(block.title)))
        block = next((block for block in fitting if block.has_room(own_keys, table.dates.distinct)), None)
        if block is None:
            blocks.append(block := _Block(_without_years(title, table.dates) if gist(title) else ""))
        for key in own_keys:
            block.dates.setdefault(key, []).append(table.dates.distinct)
        chosen.append(block)
    if len(blocks) == 1:
        return [(("", 0), "")] * len(tables)
    seen, identity = Counter[str](), {}
    for block in blocks:
        identity[id(block)] = gist(block.title), seen[gist(block.title)]
        seen[gist(block.title)] += 1
    return [(identity[id(block)], block.title) for block in chosen]


def _with_plain_names(names: list[Name]) -> list[Name]:
    """A name that two tables share gets the heading of each."""
    shared = Counter(name.plain for name in names)
    plain = unique_names([under_heading(n.plain, n.heading) if shared[n.plain] > 1 else n.plain for n in names])
    labels = [UNNAMED if name.plain == UNNAMED and name.heading else name.label for name in names]
    return [name._replace(plain=p, label=label) for name, p, label in zip(names, plain, labels, strict=True)]


def _stack(tables: Sequence[Records], numbers: Sequence[Ints], names: list[Name]) -> Records:
    """One row for each cell of each table."""
    check_size(sum(table.cells.size for table in tables), 1)
    grid, offsets = _one_vocabulary([table.grid for table in tables])
    cells, groups, dates = [], [], []
    for table, series, offset in zip(tables, numbers, offsets, strict=True):
        row, column = np.nonzero(table.cells != BLANK)
        cells.append(table.cells[row, column] + offset)
        groups.append(series[table.groups[row] * table.cells.shape[1] + column])
        dates.append(table.dates.take(row))
    unit, month, second = (
        np.concatenate([getattr(each, part) for each in dates]) for part in ("unit", "month", "second")
    )
    all_dates = Dates(
        unit,
        month,
        second,
        order=dates[0].order,
        short_years=any(each.short_years for each in dates),
        year_start=next((each.year_start for each in dates if each.year_start), None),
        needs_start=max(each.needs_start for each in dates),
        notes=tuple(dict.fromkeys(note for each in dates for note in each.notes)),
    )
    return replace(
        tables[0],
        grid=grid,
        dates=all_dates,
        groups=np.concatenate(groups),
        cells=np.concatenate(cells)[:, None],
        names=names,
        notes=_once_a_kind([note for table in tables for note in table.notes]),
        transactions=any(table.transactions for table in tables),
    )


def _one_vocabulary(grids: Sequence[Grid]) -> tuple[Grid, list[int]]:
    """A grid that knows the cells of every sheet, and what to add to the codes of each."""
    sheets = list({id(grid.cells): grid for grid in grids}.values())
    starts = np.cumsum([0, *(len(grid.cells) for grid in sheets)]).tolist()
    offsets = {id(grid.cells): start for grid, start in zip(sheets, starts, strict=False)}
    return sheets[0].knowing(*sheets[1:]), [offsets[id(grid.cells)] for grid in grids]


def _once_a_kind(notes: list[str]) -> list[str]:
    """Thirty sheets would give the same note thirty times, each with its own row."""
    return list({re.sub(r"[\d,]+", "", note): note for note in reversed(notes)}.values())[::-1]


def _partial_note(sheets: Sequence[Sequence[Records]], numbers: Sequence[Ints], names: list[Name]) -> list[str]:
    own, counts = iter(numbers), np.zeros(len(names), int)
    for tables in sheets:
        counts[np.concatenate([next(own) for _ in tables])] += 1
    partial = [f"“{names[at].label[:40]}”" for at in np.flatnonzero(counts < len(sheets))]
    return [f"Some sheets have no values under these names: {listed(partial, 4)}."] if partial else []
