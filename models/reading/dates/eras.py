"""Years that are not written in full, or not of the common era."""

import re
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from ...numerics.arrays import Ints
from ..grid import Grid

_LATEST = date.today().year + 5  # how far past today a year may lie, if we must guess at it
_REPUBLIC, _BUDDHIST = 1911, -543  # what to add to a year of each
LAST_SHORT_YEAR = _LATEST - _REPUBLIC
_FIRST_BUDDHIST = 2400
FIRST_COMMON = 1500  # no monthly figures are older; but Iran's years, and Islam's, are about 1400
# Where years are counted in eras, 15 may as well be 2003 or 2033 as 2015. The range is that of Thai letters.
IN_AN_ERA = re.compile("[年\u0e00-\u0e7f]")
_YEAR_HEADING = re.compile(r"(民[國国])?年[度別份]?|民[國国]")
_HEADER_ROWS, _HEADER_COLUMNS = 20, 12


def is_year(value: Any) -> Any:
    """Whether a number, or each of many, could be a year that is written in full."""
    return ((value >= FIRST_COMMON) & (value < 2200)) | _is_buddhist(value)


def _is_buddhist(year: Any) -> Any:
    return (year >= _FIRST_BUDDHIST) & (year <= _LATEST - _BUDDHIST)


def in_common_era(year: Ints, valid: np.ndarray) -> tuple[Ints, dict[str, Any]]:
    """The years, and the fields of `Dates` that say what was assumed."""
    known, short = year[valid], valid & (year <= LAST_SHORT_YEAR)
    if np.any(year[short] >= 100):
        return year + _REPUBLIC * short, {"notes": ("Years such as 100 were read as the Republic of China's: 2011.",)}
    if short.any():
        return np.where(short, _with_century(year, short), year), {"short_years": True}
    if 2 * np.count_nonzero(_is_buddhist(known)) > len(known):
        note = "Years such as 2563 were read as those of the Buddhist era: 2020."
        return year + _BUDDHIST * _is_buddhist(year), {"notes": (note,)}
    if len(known) and 1300 <= known.min() <= known.max() < FIRST_COMMON:
        doubt = (
            f"Years such as {known.min()} seem to be of another calendar, which will do unless its months are lunar."
        )
        return year, {"needs_start": doubt}
    return year, {}


def _with_century(year: Ints, short: np.ndarray) -> Ints:
    """The years as one unbroken run, which ends as late as is plausible."""
    present = np.unique(year[short])
    last = int(present[np.argmax(np.diff(present, append=present[0] + 100))])
    return _LATEST - (_LATEST - last) % 100 - (last - year) % 100


def with_years_marked(grid: Grid) -> Grid:
    """Under the heading 年, a plain 87 becomes 87年, which says for itself that it is a year."""
    for (row, column), code in np.ndenumerate(grid.codes[:_HEADER_ROWS, :_HEADER_COLUMNS]):
        if code and not grid.numeric[code] and _YEAR_HEADING.fullmatch(grid.text(code)):
            years = grid.point[grid.codes[row:, column]]
            rows = np.flatnonzero(np.isin(years, np.arange(1, LAST_SHORT_YEAR + 1)))
            if len(rows):
                texts = [f"{grid.text(code).partition('年')[0]}{year}年" for year in range(LAST_SHORT_YEAR + 1)]
                codes = grid.codes.copy()
                codes[row + rows, column] = len(grid.cells) + years[rows]
                return replace(grid.with_cells(texts), codes=codes)
    return grid
