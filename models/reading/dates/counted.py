"""Periods that are counted within a year: weeks, half-years, and periods of two or four months.

One cell seldom shows which they are. 2020-S2 is a half-year or a French week, 2020KW03 a Dutch quarter or a German
week, and 2020-11 a month or a week. How far the count goes in the whole line settles it.
"""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Ints
from ...series.days import weekday
from ...series.months import STEPS
from ..grid import BLANK, Grid
from ..options import ReadOptions
from ..words import COUNTED_WORDS, FILLERS, ORDINALS, ROMAN, WEEK_WORDS, fold, word_counted_under
from .line import DAY, Dates, first_days
from .stamps import LONGEST_DATE, UNIT_OF, Unit, month_span
from .written import carry, distinct_cells, line_stamps, seasons_of

MOST_WEEKS = 53
_MOST_MONTHS = 13  # with the year's total
_FEWEST_YEARS = 3  # that lack a T4, for T to mean a third of the year
_MOST_STRAYS = 3  # other dates in the line, such as that of the download
_IN_TURN = 0.8  # of the weeks follow the one before, where no word says that they are weeks
_MONDAY, _SUNDAY = 0, 6
_RUN_TOGETHER = re.compile(r"((?:19|20)\d\d)(\d\d)")
_PIECE = re.compile(r"[0-9]+|[^\W\d_年第]+")


class Count(NamedTuple):
    year: int = 0  # if the cell names it
    number: int = 0
    word: str = ""  # for what is counted
    months: int = 0  # in a span such as Jan–Jun, whose number is its first month


@lru_cache(maxsize=4096)
def count_in(text: str) -> Count:
    """Its number is zero unless the cell is like 2020-H1, KW 3 2020, 202053, Week 3, Jan–Jun 2020 or 3."""
    if len(text) > LONGEST_DATE:
        return Count()
    if span := month_span(text):
        return Count(span.year, span.first, months=span.length) if span.length in COUNTED_WORDS else Count()
    joined = _RUN_TOGETHER.fullmatch(text)
    pieces = joined.groups() if joined else _PIECE.findall(fold(text))
    digits = [piece for piece in pieces if piece.isascii() and piece.isdigit()]
    years, numbers = [int(each) for each in digits if len(each) == 4], [int(each) for each in digits if len(each) != 4]
    words = [piece for piece in pieces if piece not in digits and piece not in FILLERS]
    if not numbers:
        numbers = [number for word in words if (number := ROMAN.get(word) or ORDINALS.get(word))]
        words = [word for word in words if word not in ROMAN and word not in ORDINALS]
    if len(years) > 1 or len(numbers) != 1 or len(words) > 1 or numbers[0] > MOST_WEEKS:
        return Count()
    is_known = not words or words[0] in WEEK_WORDS or any(words[0] in each for each in COUNTED_WORDS.values())
    return (
        Count(sum(years), numbers[0], "".join(words)) if is_known and 1800 <= (sum(years) or 1800) < 2200 else Count()
    )


class Counts(NamedTuple):
    """For each cell of a line."""

    unit: Unit
    years: Ints
    numbers: Ints  # of the week, or of the period's first month; zero for any other cell
    is_named: bool  # a word says what is counted
    note: str = ""


def might_be_counted(grid: Grid, some: list[int], with_years: bool) -> bool:
    """A quick look at `some` of a line's cells."""
    values = grid.point[some]
    is_whole = (values % 1 == 0) & (values >= 180_000 if with_years else values <= MOST_WEEKS)
    cells = np.array(some, int)[is_whole | ~grid.numeric[some]].tolist()
    if len(cells) < (enough := max(2, len(some) / 2)):
        return False
    counts = [each for code in cells if (each := count_in(grid.text(code))).number and bool(each.year) == with_years]
    are_months = with_years and all(not (each.word or each.months) and each.number <= _MOST_MONTHS for each in counts)
    return len(counts) >= enough and not are_months


def counts_of(grid: Grid, line: Ints, options: ReadOptions, unheaded_weeks: bool = False) -> Counts | None:
    """Numbers with no year, word or heading could be anything, and count only if `unheaded_weeks` is set."""
    codes, where = distinct_cells(line)
    found = [count_in(grid.text(code)) for code in codes.tolist()]
    kinds = [(each.word, each.months, bool(each.year)) for each in found]
    tally = Counter(kind for kind, each in zip(kinds, found, strict=True) if each.number)
    if not tally:
        return None
    word, months, has_years = usual = tally.most_common(1)[0][0]
    years, numbers = (np.array([each[:2] for each in found]) * [[kind == usual] for kind in kinds])[where].T
    if not (word or months) and (first := int(np.argmax(numbers > 0))):
        word = word_counted_under(grid.text(line[first - 1]))
    step = months or _months_counted(word, int(numbers.max()), options)
    if step is None or not (word or months or has_years or (unheaded_weeks and _end_there(grid, line))):
        return None
    others = np.unique(line[numbers == 0])
    units = (line_stamps if has_years else seasons_of)(grid, others)[:, 0]
    if np.count_nonzero((units != Unit.NONE) & (units != Unit.YEAR)) > _MOST_STRAYS * has_years:
        return None  # half-years among months are their totals
    if not step:
        return Counts(Unit.WEEK, years, numbers, bool(word))
    note = f"The periods of each year are numbered 1 to {12 // step}, and were read as {STEPS[step][0]}s."
    first_months = numbers if months else np.maximum(step * (numbers - 1) + 1, 0)
    return Counts(UNIT_OF[step], years, first_months, True, note * (word == "t"))


def _end_there(grid: Grid, line: Ints) -> bool:
    """Whether a line has no 0 and nothing beyond 53, as ages or row numbers would."""
    numbers = grid.point[line[grid.numeric[line]]]
    return bool(np.all((numbers >= 1) & (numbers <= MOST_WEEKS)))


def _months_counted(word: str, highest: int, options: ReadOptions) -> int | None:
    """The months in each period, or zero for weeks. None if they are months or quarters, or nothing at all."""
    for step, words in COUNTED_WORDS.items():
        if word in words and highest == 12 // step:
            return None if word == "t" and options.frequency == 4 else step
    return 0 if (word in WEEK_WORDS and highest > _MOST_MONTHS) or (not word and highest >= MOST_WEEKS - 1) else None


def counted_dates(grid: Grid, line: Ints, options: ReadOptions, year_line: Ints | None = None) -> Dates | None:
    """With the years in the same cells, or else in another line."""
    if (counts := counts_of(grid, line, options)) is None:
        return None
    stamps = line_stamps(grid, np.where(counts.numbers > 0, BLANK, line) if year_line is None else year_line)
    years = stamps[:, 1] * (stamps[:, 0] == Unit.YEAR)
    if year_line is None:
        dates = dated(counts)
        annual = years > 0
        dates = replace(
            dates, unit=np.where(annual, Unit.YEAR, dates.unit), month=dates.month + 12 * (years - 1970) * annual
        )
    else:
        dates = dated(counts._replace(years=np.where(year_line == BLANK, carry(years), years)))
    if len(dates.distinct) < 3 or (counts.note and len(np.unique(dates.months // 12)) < _FEWEST_YEARS):
        return None
    if counts.unit != Unit.WEEK:  # running totals and rolling spans overlap
        return None if np.any(np.diff(dates.months) % int(dates.step or 1)) else dates
    return dates if counts.is_named or np.mean(np.diff(dates.days) == 7) >= _IN_TURN else None


def dated(counts: Counts) -> Dates:
    years, numbers = counts.years, counts.numbers
    valid = (years > 0) & (numbers > 0)
    if counts.unit != Unit.WEEK:
        month = (12 * (years - 1970) + numbers - 1) * valid
        return Dates(valid * int(counts.unit), month, 0 * month, notes=(counts.note,) * bool(counts.note))
    # Only a week 53 shows which numbering it is, since the two have it in different years.
    iso, american = (_fourth_days(years, numbers, first) for first in (_MONDAY, _SUNDAY))
    next_year = first_days(12 * (years - 1969))
    is_american = np.any(valid & (iso >= next_year)) and not np.any(valid & (american >= next_year))
    days = american if is_american else iso
    notes = ["The weeks were read as those of US health statistics, Sunday to Saturday."] * bool(is_american)
    notes = notes or ["The numbers of the weeks were read as ISO’s, Monday to Sunday."]
    valid &= days < next_year
    return Dates(valid * int(Unit.WEEK), 0 * days, 0 * days, notes=tuple(notes)).at(days * valid * DAY)


def _fourth_days(years: Ints, weeks: Ints, first_weekday: int) -> Ints:
    """Week 1 is the one that holds the 4th of January."""
    january_4 = first_days(12 * (years - 1970)) + 3
    return january_4 - (weekday(january_4) - first_weekday) % 7 + 7 * (weeks - 1) + 3
