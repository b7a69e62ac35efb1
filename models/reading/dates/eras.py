"""Years that are not written in full, or not of the common era."""

import re
from datetime import date
from typing import Any

import numpy as np

from ...numerics.arrays import Ints
from ..grid import Grid
from .east_asian import ERA_NAME, without_eras

_LATEST = date.today().year + 5  # how far past today a year may lie, if we must guess at it
_REPUBLIC, _BUDDHIST = 1911, -543  # what to add to a year of each
LAST_SHORT_YEAR = _LATEST - _REPUBLIC
_FIRST_BUDDHIST = 2400
FIRST_COMMON = 1500  # no monthly figures are older; but Iran's years, and Islam's, are about 1400
# Where years are counted in eras, 15 may as well be 2003 or 2033 as 2015. These are Chinese and Thai letters.
IN_AN_ERA = re.compile("[\u4e00-\u9fff\u0e00-\u0e7f]")
_YEAR_HEADING = re.compile(r"(民[國国])?年[度別份]?|民[國国]")
_BARE = re.compile(rf"(?:{ERA_NAME})? ?(?:1?\d\d?|元)")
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
        note = "The years were read as the Republic of China’s, whose 100 is 2011."
        return year + _REPUBLIC * short, {"notes": (note,)}
    if short.any():
        return np.where(short, _with_century(year, short), year), {"short_years": True}
    if 2 * np.count_nonzero(_is_buddhist(known)) > len(known):
        note = "The years were read as those of the Buddhist era, whose 2563 is 2020."
        return year + _BUDDHIST * _is_buddhist(year), {"notes": (note,)}
    if len(known) and 1300 <= known.min() <= known.max() < FIRST_COMMON:
        doubt = f"The year {known.min()} seems to be of another calendar, which will do unless its months are lunar."
        return year, {"needs_start": doubt}
    return year, {}


def with_common_years(title: str) -> str:
    """As far as the title alone shows their era."""
    title = re.sub(r"(?<!\d)1[01]\d(?= ?年)", lambda year: str(int(year[0]) + _REPUBLIC), without_eras(title))
    return re.sub(r"(?<!\d)25[0-7]\d(?!\d)", lambda year: str(int(year[0]) + _BUDDHIST), title)


def _with_century(year: Ints, short: np.ndarray) -> Ints:
    """The years as one unbroken run, which ends as late as is plausible."""
    present = np.unique(year[short])
    last = int(present[np.argmax(np.diff(present, append=present[0] + 100))])
    return _LATEST - (_LATEST - last) % 100 - (last - year) % 100


def with_years_marked(grid: Grid) -> Grid:
    """Under the heading 年, a plain 87 or H28 becomes 87年 or H28年, which says for itself that it is a year."""
    for (row, column), code in np.ndenumerate(grid.codes[:_HEADER_ROWS, :_HEADER_COLUMNS]):
        if code and not grid.numeric[code] and _YEAR_HEADING.fullmatch(grid.text(code)):
            era, line = grid.text(code).partition("年")[0], grid.codes[:, column]
            bare = [code for code in np.unique(line[row:]).tolist() if _BARE.fullmatch(grid.text(code))]
            if len(rows := np.flatnonzero(np.isin(line, bare))):
                return grid.with_column(column, rows, [f"{era}{grid.text(code)}年" for code in line[rows].tolist()])
    return grid
