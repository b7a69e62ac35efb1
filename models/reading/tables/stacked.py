"""Tables one above another, with their dates in the same column."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ...numerics.arrays import Ints
from ..dates.stamps import season
from ..dates.written import cell_stamp
from ..grid import BLANK, Grid
from ..limits import MAX_SERIES
from ..numerals import is_missing
from ..words import gist, is_date_heading

_TITLE_ROWS = 12
_TITLE_COLUMNS = 40


def stacked(grid: Grid, rows: Ints, when: Ints, date_column: int, columns: Ints) -> list[range]:
    """The rows of each table; none if there is only one. `rows` are dated `when`, and `columns` hold values.

    A blank line or a repeated header alone does not end a table. Its dates must start again, or its header change.
    """
    after = np.flatnonzero(np.diff(rows) > 1) + 1
    if not len(after) or not len(columns):
        return []
    valueless = ~np.asarray(grid.numbers[:, columns].any(axis=1))
    valueless[rows] = False
    after = after[np.diff(np.cumsum(valueless)[rows])[after - 1] > 0]
    if not 0 < len(after) <= MAX_SERIES:
        return []
    direction = np.sign(np.sign(np.diff(when)).sum()) or 1
    above = range(max(rows[0] - _TITLE_ROWS, 0), rows[0])
    header, title = _header(grid, above, columns), _title(grid, above, columns)
    top = grid.codes[above]
    starts, renamed, titled = [0], False, False
    for at, stop in pairwise([*after.tolist(), len(rows)]):
        gap = range(rows[at - 1] + 1, rows[at])
        changed = retitled = False
        own_header, own_title = None, title
        if grid.cells_in_rows[gap].any():
            used = columns[grid.numbers[rows[at:stop]][:, columns].any(axis=0)]
            own_header, own_title = _header(grid, gap, used), _title(grid, gap, columns)
            if (
                own_header is not None
                and header is not None
                and not (len(starts) == 1 and (top == own_header).all(axis=1).any())
            ):
                set_off = not grid.cells_in_rows[gap].all() or (own_header[date_column] and header[date_column])
                changed = _differs(grid, own_header, header, columns, used, bool(set_off))
            retitled = own_header is not None and bool(title - own_title and own_title - title)
        if changed or retitled or direction * (when[at] - when[at - 1]) <= 0:
            starts.append(at)
            renamed, titled = renamed or changed, titled or retitled
            header, title = header if own_header is None else own_header, own_title
    blocks = [slice(*ends) for ends in pairwise([*starts, len(rows)])]
    if len(blocks) < 2 or not (renamed or _need_telling_apart(grid, rows, when, blocks, titled)):
        return []
    cuts = [rows[at - 1] + int(np.argmax(valueless[rows[at - 1] : rows[at]])) for at in starts[1:]]
    return [range(*ends) for ends in pairwise([0, *cuts, len(grid.codes)])]


def _header(grid: Grid, gap: range, columns: Ints) -> Ints | None:
    """The last row with words above the values."""
    for row in reversed(gap[-_TITLE_ROWS:]):
        cells = grid.codes[row, columns]
        words = [code for code in cells[:_TITLE_COLUMNS].tolist() if _is_wording(grid, code)]
        if 2 * len(words) > min(len(cells), _TITLE_COLUMNS) or (words and grid.cells_in_rows[row] > len(words)):
            return grid.codes[row]
    return None


def _is_wording(grid: Grid, code: int) -> bool:
    return not grid.numeric[code] and not is_missing(grid.cells[code])


def _differs(grid: Grid, header: Ints, before: Ints, columns: Ints, used: Ints, set_off: bool) -> bool:
    """A row of units or remarks is no new header. That moves the old names, or is set off and names every column.

    A blank line sets it off, and so does a heading over the dates.
    """
    new, old, known = (
        [gist(grid.text(code)) for code in row.tolist()] for row in (header[used], before[used], before[columns])
    )
    as_full = all(new) and len(set(new)) == len(new) and set_off
    moved = any(name and name != was and name in known for name, was in zip(new, old, strict=True))
    return new != old and bool(as_full or moved)


def _title(grid: Grid, gap: range, columns: Ints) -> set[str]:
    """The gist of each text that is alone in its row of the sheet."""
    block = grid.codes[gap[-_TITLE_ROWS:]]
    block = block[:, : columns.min()].T if grid.turned else block
    return {gist(grid.text(int(row.max()))) for row in block if np.count_nonzero(row) == 1} - {""}


def _need_telling_apart(grid: Grid, rows: Ints, when: Ints, blocks: list[slice], titled: bool) -> bool:
    """Whether the blocks have titles or dates in common that no column of keys accounts for."""
    distinct = [len(pd.unique(when[block])) for block in blocks]
    if sum(distinct) == len(pd.unique(when)):
        return titled
    body = grid.codes[rows]
    steady = np.all([np.all(body[block] == body[block.start], axis=0) for block in blocks], axis=0)
    worded = body.any(axis=0) & ~grid.numbers[rows].any(axis=0)
    keys = [line for line in body.T[steady | worded][:_TITLE_COLUMNS] if 1 < len(pd.unique(line)) <= len(line) / 2]
    if keys and not pd.DataFrame(np.transpose([when, *keys])).duplicated().any():
        return False
    headed = any(grid.cells_in_rows[rows[block.start - 1] + 1 : rows[block.start]].any() for block in blocks[1:])
    return headed or sum(distinct) == len(rows)  # transactions repeat their dates, and may have blank lines anywhere


def titles(upright: Grid) -> tuple[str, ...]:
    """The texts in the rows above a table. Those alone in their row come last, since they are the likeliest titles."""
    block = upright.codes[-_TITLE_ROWS:]
    found: list[tuple[bool, str]] = []
    for row in block:
        cells = row[row != BLANK][:_TITLE_COLUMNS].tolist()
        for code in cells[: 2 if len(cells) == 2 else 1]:
            text = upright.text(code)
            dated = cell_stamp(upright, code).unit or season(text).unit or (is_date_heading(text) and " " not in text)
            if _is_wording(upright, code) and not (dated and len(cells) > 1):
                found.append((len(cells) == 1, text))
    return tuple(text for _, text in sorted(found, key=lambda entry: entry[0]))
