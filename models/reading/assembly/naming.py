"""What a table says about each of its series: in its header rows, its key columns and its headings."""

from collections import Counter
from itertools import pairwise, product

import numpy as np

from ...numerics.arrays import Ints
from ..dates.stamps import Unit
from ..dates.written import carry, cell_stamp
from ..grid import BLANK
from ..numerals import is_missing
from ..tables.layout import Layout
from ..words import JOINT, is_title_heading, is_value_heading, without_footnote
from ..writing import unguarded
from .headers import heading_text, name_rows, rows_above, unique_names
from .labels import UNNAMED, Descriptor, Name, describe, tidy

_MOST_DESCRIPTORS = 60
_LONGEST_TITLE = 100
_MOST_TITLE_LINES = 2  # among more, nothing shows which is the title


def series_names(layout: Layout, header: Ints, rows: Ints, columns: Ints, keys: list[int], groups: Ints) -> list[Name]:
    """For each group of rows in turn, a name for each column of values."""
    grid = layout.grid
    of_columns = _column_names(layout, header, rows, columns)
    if layout.source is not None and not keys and len(columns) == 1 and of_columns[0].plain == UNNAMED:
        return [Name(UNNAMED, _title(layout.titles))]
    leaders = rows[np.flatnonzero(np.diff(np.maximum.accumulate(groups), prepend=-1))]
    generic = len(columns) == 1 and (of_columns[0].plain == UNNAMED or is_value_heading(of_columns[0].plain))
    descriptors = _key_descriptors(layout, header, rows, columns, keys, groups, leaders) if keys or generic else []
    of_groups = describe(grid, descriptors, len(leaders)) if descriptors else [("", "")] * len(leaders)

    def joined(of_group: list[str], of_column: str) -> str:
        return JOINT.join(of_group if of_group and len(columns) == 1 else [*of_group, of_column])

    plain_keys = [
        [unguarded(grid.text(code)) for code in row if code not in (BLANK, layout.unnamed_key)]
        for row in grid.codes[leaders][:, keys].tolist()
    ]
    pairs = list(product(zip(plain_keys, of_groups, strict=True), of_columns))
    plain = unique_names([joined(key, column.plain) for (key, _), column in pairs])
    return [
        Name(name, joined([label] * bool(label), column.label), column.heading, code or column.code)
        for name, ((_, (label, code)), column) in zip(plain, pairs, strict=True)
    ]


def _column_names(layout: Layout, header: Ints, rows: Ints, columns: Ints) -> list[Name]:
    grid = layout.grid
    chosen = name_rows(layout, header, columns)
    plain = [JOINT.join(heading_text(grid, code) for code in codes if code) for codes in zip(*chosen, strict=True)]
    fallback = [UNNAMED if len(columns) == 1 else f"{grid.column_word} {grid.column_number(c)}" for c in columns]
    plain = [name or other for name, other in zip(plain or fallback, fallback, strict=True)]
    above = rows_above(layout, int(rows[0]))
    above = above if len(above) > len(header) else header
    descriptors = [
        _header_descriptor(layout, row, columns, chosen)
        for row in [*above, *_labels_beside_a_year(layout, int(rows[0]), columns)]
        if row[columns].any() or np.count_nonzero(row) > 1
    ]
    described = describe(grid, descriptors, len(columns))
    headings = _block_headings(layout, columns) if grid.turned else [""] * len(columns)
    return [
        Name(name, label or tidy(name), heading, code)
        for name, (label, code), heading in zip(plain, described, headings, strict=True)
    ]


def _labels_beside_a_year(layout: Layout, first_row: int, columns: Ints) -> list[Ints]:
    """A header with the year in its corner is a dated row, but has words where the others have values."""
    grid, row = layout.grid, layout.grid.codes[first_row - 1]
    if not first_row or layout.dates.unit[first_row - 1] != Unit.YEAR:
        return []
    return [] if any(grid.numeric[code] or is_missing(grid.cells[code]) for code in row[columns]) else [row]


def _header_descriptor(layout: Layout, row: Ints, columns: Ints, chosen: list[Ints]) -> Descriptor:
    cells, corner = row[columns], row[layout.date_columns[0]] if layout.date_columns else BLANK
    for used in chosen:
        if cells.any() and np.array_equal(cells[cells > 0], used[cells > 0]):
            return Descriptor(used, layout.grid.text(corner), True)
    if not layout.grid.turned and np.count_nonzero(row) > 1:  # a title above a block stands in its first column only
        cells = carry(row)[columns]
    return Descriptor(cells, layout.grid.text(corner), False)


def _block_headings(layout: Layout, columns: Ints) -> list[str]:
    """Where series run along rows, the last heading above each. One that recurs, such as "of which", is no block's."""
    grid = layout.grid
    valueless = np.flatnonzero(grid.filled_columns & ~grid.numbers[layout.dates.seasonal].any(axis=0))
    found: dict[int, int] = {}
    for column in valueless[valueless < columns.max()].tolist():
        cells = grid.codes[:, column][grid.codes[:, column] != BLANK]
        words = [
            code for code in cells[:3].tolist() if not (is_missing(grid.cells[code]) or cell_stamp(grid, code).unit)
        ]
        dated = len(cells) > 2 and cell_stamp(grid, cells[-2]).unit != Unit.NONE
        if words and (len(cells) <= 2 or (dated and column - 1 not in found)):
            found[column] = words[0]
    counts = Counter(found.values())
    line = np.zeros(grid.codes.shape[1], np.int64)
    for column, code in found.items():
        line[column] = code * (counts[code] == 1)
    return [without_footnote(tidy(heading_text(grid, code))).rstrip(":") for code in carry(line)[columns].tolist()]


def _key_descriptors(
    layout: Layout, header: Ints, rows: Ints, columns: Ints, keys: list[int], groups: Ints, leaders: Ints
) -> list[Descriptor]:
    """The columns that never change within a series."""
    grid, descriptors = layout.grid, []
    others = np.setdiff1d(np.flatnonzero(grid.filled_columns), [*layout.date_columns, *columns])
    for column in sorted({*others[:_MOST_DESCRIPTORS].tolist(), *keys}):
        cells = grid.codes[leaders, column]
        if column in keys or np.array_equal(grid.codes[rows, column], cells[groups]):
            heading = grid.text(header[-1, column]) if len(header) else ""
            descriptors.append(Descriptor(cells, heading, column in keys))
    return descriptors


def _title(titles: tuple[str, ...]) -> str:
    for heading, text in pairwise(titles):
        if is_title_heading(heading) and len(heading.split()) <= 2:  # "Series title:", and then the title
            return tidy(text)
    short = 0 < len(titles) <= _MOST_TITLE_LINES and len(titles[0]) <= _LONGEST_TITLE
    return tidy(titles[0]) if short else UNNAMED
