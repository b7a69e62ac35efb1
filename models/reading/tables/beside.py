"""Tables side by side, each with its own dates. Where dates run along rows, these stand one above another."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Ints
from ..dates.line import Dates
from ..dates.parts import calendar_or_fiscal_years
from ..dates.stamps import Unit, season
from ..dates.written import cell_stamp
from ..grid import BLANK, Grid
from ..numerals import is_missing
from ..options import ReadOptions
from ..words import is_date_heading
from .layout import Layout, sample, scattered, searched_columns
from .lines import date_lines, disagreement, is_rival, which_dates

_ROWS_PROBED = 6
_LAST_YEAR = 2100
_FEWEST_DATES = 3  # for their spacing to mean anything
_UNEVEN_ENDS = 0.1  # the share of its rows by which a table must differ in length to be seen as another


@dataclass(frozen=True, eq=False)
class Strip:
    """The columns of one table."""

    columns: range
    line: Layout
    doubt: InputError | None = None  # its dates might as well be a second opinion on the same rows

    @property
    def annual(self) -> bool:
        return not self.line.dates.seasonal.any()


def side_by_side(best: Layout, lines: list[Layout], options: ReadOptions) -> list[Strip]:
    """The tables from left to right; none if there is only one."""
    grid = best.grid
    lines = [*lines, *date_lines(grid, _further_columns(best), options), *_year_lines(best, lines)]
    lines = _disjoint(best, [line for line in lines if line is not best and _heads_a_table(line, best)])
    if len(lines) < 2:
        return []
    rows = np.any([line.dates.unit != Unit.NONE for line in lines], axis=0)
    values = grid.numbers[rows].any(axis=0)
    values[[column for line in lines for column in line.date_columns]] = False
    tables = _strips(grid, lines, values)
    if len(tables) < 2:
        return []
    unsure = not all(_set_apart(left.line, right.line) for left, right in pairwise(tables))
    doubt = which_dates([strip.line for strip in tables]) if unsure else None
    return [replace(strip, doubt=doubt) for strip in tables]


def _further_columns(best: Layout) -> list[int]:
    """Columns beyond those searched that look as if they held dates."""
    grid = best.grid
    further = np.setdiff1d(np.flatnonzero(grid.filled_columns), searched_columns(grid))
    if not len(further):
        return []
    dated = np.flatnonzero(best.dates.seasonal)
    probes = grid.codes[np.ix_(np.append(dated[:2], scattered(dated, _ROWS_PROBED)), further)]
    texts = np.unique(probes[~grid.numeric[probes]]).tolist()
    dates = [code for code in texts if cell_stamp(grid, code).unit or season(grid.text(code)).unit]
    after_gap = ~grid.filled_columns[further - 1] | ~grid.filled_columns[further - 2]
    same_heading = grid.codes[max(dated[0] - 1, 0), further] == best.heading
    found = further[np.isin(probes, dates).any(axis=0) | after_gap | same_heading]
    return np.intersect1d(further, np.append(found, found - 1)).tolist()  # with the years before a line of months


def _year_lines(best: Layout, lines: list[Layout]) -> list[Layout]:
    """Runs of years that are not those of the dates beside them."""
    grid, found = best.grid, []
    accompanied = grid.cells_in_rows > 1
    taken = {column for line in lines for column in line.date_columns}
    for column in sorted({*searched_columns(grid), *_further_columns(best)} - taken):
        line = grid.codes[:, column] * accompanied
        some = sample(line)
        if np.sum(np.fmin(grid.point[some], grid.comma[some]) > _LAST_YEAR) > len(some) / 2:
            continue
        if np.count_nonzero(calendar_or_fiscal_years(grid, np.array([BLANK, *some]), some)) < max(2, len(some) / 2):
            continue
        years = calendar_or_fiscal_years(grid, line, some)
        named = years[years > 0]
        if named.max() > _LAST_YEAR or np.mean(np.abs(np.diff(named)) == 1) < 0.8:
            continue
        if np.mean(np.abs(named - 1970 - best.dates.month[years > 0] // 12) <= 1) < 0.8 or _gap_beside(grid, column):
            dates = Dates((years > 0) * int(Unit.YEAR), 12 * (years - 1970), np.zeros_like(years))
            found.append(Layout(grid, dates, (column,), numeric=True))
    return found


def _gap_beside(grid: Grid, column: int) -> bool:
    return column > 0 and not grid.filled_columns[column - 1]


def _gap_between(one: Layout, other: Layout) -> bool:
    left, right = sorted(min(line.date_columns) for line in (one, other))
    return not one.grid.filled_columns[left:right].all()


def _heads_a_table(line: Layout, best: Layout) -> bool:
    grid, dated = line.grid, line.dates.unit != Unit.NONE
    if not line.dates.seasonal.any():  # years, unless they are a counter that goes with the best line's rows
        headed = is_date_heading(grid.text(line.heading))
        return _gap_between(line, best) or headed or _ends_apart(dated, best.dates.seasonal)
    if np.ptp(line.date_columns) > len(line.date_columns):
        return False  # a year from one place and a month from another
    if (grid.numbers[:, line.date_columns[-1]] & ~dated).sum() > dated.sum():
        return False  # a date of publication above a column of values
    if grid.turned or _gap_between(line, best):
        if line.numeric:
            return best.numeric or _gap_beside(grid, min(line.date_columns)) or is_rival(line, best)
        return line.size < _FEWEST_DATES or line.dates.coverage >= 0.2
    # Transactions have several dates to a row, such as those of the order and of the delivery.
    repeating = line.size < 0.9 * line.dates.seasonal.sum() and not line.dates.one_a_month
    annual = line.size >= _FEWEST_DATES and not np.any(np.diff(line.dates.months) % 12) and not line.numeric
    return line.size >= _FEWEST_DATES and not repeating and (annual or is_rival(line, best))


def _disjoint(best: Layout, lines: list[Layout]) -> list[Layout]:
    """From left to right. Of lines that share a column, the one whose parts lie closest together."""
    taken: set[int] = set()
    kept = []
    for line in sorted([best, *lines], key=lambda line: np.ptp(line.date_columns) / len(line.date_columns)):
        if taken.isdisjoint(line.date_columns):
            taken.update(line.date_columns)
            kept.append(line)
    return sorted(kept, key=lambda line: min(line.date_columns))


def _strips(grid: Grid, lines: list[Layout], values: np.ndarray) -> list[Strip]:
    """Cut wherever values stand between two lines of dates."""
    if values[: min(lines[0].date_columns)].any() and not values[max(lines[-1].date_columns) :].any():
        return _strips_dated_on_the_right(grid, lines, values)
    starts, heads = [0], [lines[0]]
    for left, right in pairwise(lines):
        first, last = max(left.date_columns) + 1, min(right.date_columns)
        between = first + np.flatnonzero(values[first:last])
        if len(between) and (grid.numbers[right.dates.unit != Unit.NONE, last:].any(axis=0) & values[last:]).any():
            gaps = between[0] + np.flatnonzero(~grid.filled_columns[between[0] : last])
            # A column of row numbers may stand between the gap and the dates; a row of values would not.
            starts.append(int(min(between[-1] + 1, gaps[-1] if len(gaps) and not grid.turned else last)))
            heads.append(right)
        elif right.size > heads[-1].size and not len(between):
            heads[-1] = right
    return [Strip(range(*edges), line) for edges, line in zip(pairwise([*starts, len(values)]), heads, strict=True)]


def _strips_dated_on_the_right(grid: Grid, lines: list[Layout], values: np.ndarray) -> list[Strip]:
    edges = pairwise([0, *(max(line.date_columns) + 1 for line in lines)])
    strips = [Strip(range(*ends), line) for ends, line in zip(edges, lines, strict=True)]
    return strips if all(values[strip.columns].any() for strip in strips) else []


def same_dates(one: Layout, other: Layout) -> bool:
    if one.grid.turned:  # a row of years, or a total, may be in one heading and not in the other
        both = one.dates.seasonal & other.dates.seasonal
        if both.sum() == one.dates.seasonal.sum() > 0:
            return np.array_equal(one.dates.month[both], other.dates.month[both])
    return np.array_equal(one.dates.seasonal, other.dates.seasonal) and disagreement(one, other) == 0


def _ends_apart(one: np.ndarray, other: np.ndarray) -> bool:
    ends = [np.flatnonzero(rows)[[0, -1]] for rows in (one, other)]
    return bool(np.abs(ends[0] - ends[1]).max() > _UNEVEN_ENDS * max(map(np.ptp, ends)))


def _set_apart(left: Layout, right: Layout) -> bool:
    """Whether the sheet shows that these are two tables, and not one with two columns of dates."""
    if left.grid.turned or _gap_between(left, right) or not (left.size and right.size):
        return True
    headings = [left.grid.text(line.heading) for line in (left, right)]
    unheaded = all(cell_stamp(left.grid, line.heading).unit for line in (left, right))
    # Weeks or days that lag by the same few days throughout: each column of values goes with the dates before it.
    both = left.dates.seasonal & right.dates.seasonal
    lags = (left.dates.instants - right.dates.instants)[both]
    if both.any() and not left.dates.one_a_month and np.ptp(lags) == 0 and disagreement(left, right) <= 0.5:
        return True
    return unheaded or headings[0] == headings[1] or _ends_apart(left.dates.seasonal, right.dates.seasonal)


def without_neighbours(layout: Layout, strips: list[Strip]) -> Layout:
    """Empty the columns that hold no series: the same dates again, and tables with their own label for each row."""
    grid = layout.grid
    edges = np.flatnonzero(np.diff(grid.filled_columns, prepend=False, append=False)).reshape(-1, 2)
    foreign = [
        np.arange(first, stop)
        for first, stop in edges.tolist()
        if not any(first <= column < stop for column in layout.date_columns)
        and _is_foreign(grid.part(columns=range(first, stop)), layout.dates.seasonal)
    ]
    alike = [strip.line for strip in strips if grid.text(strip.line.heading) == grid.text(layout.heading)]
    repeats = {column for line in alike for column in line.date_columns} - {*layout.date_columns}
    foreign += [np.array([column]) for column in repeats if grid.numbers[layout.dates.seasonal, column].any()]
    if not foreign:
        return layout
    codes = grid.codes.copy()
    codes[:, np.concatenate(foreign)] = BLANK
    return replace(layout, grid=replace(grid, codes=codes))


def _is_foreign(block: Grid, dated: np.ndarray) -> bool:
    rows = np.asarray(block.numbers.any(axis=1))
    if not (rows & dated).any():
        return False
    if block.turned:  # its rows are labelled by dates, so it runs the other way
        labels = block.codes[: np.argmax(dated)][:, block.numbers[dated].any(axis=0)]
        if any(_mostly_dates(block, line) for line in labels[:2]):
            return True
    first_number = int(np.argmax(block.numbers[dated].any(axis=0)))
    labelled = any(_labels_rows(block, block.codes[rows & dated, column]) for column in range(first_number))
    return labelled and (block.turned or _ends_apart(rows, dated))


def _mostly_dates(grid: Grid, line: Ints) -> bool:
    cells = sample(line)
    named = [code for code in cells if not grid.numeric[code]]
    dates = sum(bool(cell_stamp(grid, code).unit or season(grid.text(code)).unit) for code in named)
    return dates >= max(_FEWEST_DATES, 0.8 * len(cells))


def _labels_rows(grid: Grid, line: Ints) -> bool:
    labels = {code for code in line.tolist() if not is_missing(grid.cells[code]) and not cell_stamp(grid, code).unit}
    return len(labels) >= max(1 + grid.turned, 0.8 * len(line))
