"""Years that do not start in January: 2016-17 with July to June, 2019/20 Q1, FY2020."""

import re
from calendar import month_name
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...numerics.arrays import Ints
from ..grid import Grid
from ..months import MONTHS
from ..options import Question, ReadOptions
from ..words import fold
from .east_asian import respelt
from .line import Dates
from .stamps import NO_STAMP, Stamp, Unit, season, typed_period
from .written import as_fields, cell_stamp

_SPAN = re.compile(
    r"(?<![\d/.-])(?:FY ?)?([12]\d{3}|(?<=FY)\d\d|(?<=FY )\d\d) ?[-/–] ?(?:[12]\d)?(\d\d)(?![\d/.])", re.I
)
_SINGLE = re.compile(r"FY ?'?([12]\d{3}|\d\d)(?!\d)", re.I)
_LONGEST = 40
_CENTURY_TURNS = 60  # FY59 is 2059, and FY60 is 1960
_YEAR_ENDS = re.compile(r"years? (?:\w+ )?(?:end(?:ing|ed|s)?|to) (?:on |in )?(?:\d\d?\w* )?([a-z]+)")
_YEAR_STARTS = re.compile(r"years? (?:\w+ )?(?:begin(?:ning|s)?|start(?:ing|s)?) (?:on |in )?(?:\d\d?\w* )?([a-z]+)")
_FIRST_QUARTER = re.compile(r"\b(?:q|quarter )1 ?(?:[=:(]|is|covers) ?([a-z]+)")
_MONTH_TO_MONTH = re.compile(r"(?=\b([a-z]+)(?: \d\d?)? ?(?:[-–]|to|through) ?(?:\d\d?\w* )?([a-z]+)\b(?! \d{4}))")
_TITLES_SEARCHED = 300
_USUAL_FIRST = (4, 7, 10, 2, 3, 5, 6, 8, 9, 11, 12)
_WHICH_YEAR = "A year such as FY2020 may be named by its start or by its end, so the dates are not certain."


class Fiscal(NamedTuple):
    year: int = 0  # the first, if it spans two
    spans_two: bool = False
    season: Stamp = NO_STAMP  # where the same cell names one


def fiscal_year(text: str) -> Fiscal:
    if len(text) > _LONGEST:
        return Fiscal()
    text = respelt(text)
    span = _SPAN.search(text)
    if span and (int(span[1]) + 1) % 100 != int(span[2]):
        return Fiscal()
    if not (match := span or _SINGLE.search(text)):
        return Fiscal()
    year = int(match[1])
    year += 0 if year > 100 else 2000 if year < _CENTURY_TURNS else 1900
    rest = f"{text[: match.start()]} {text[match.end() :]}".strip(" -–/_,:*年")
    within = season(rest) if re.search(r"[^\W\d]", rest) else NO_STAMP
    footnote = re.fullmatch(r"|[(\[]\w{1,2}[)\]]|[pr]", rest, re.I)
    return Fiscal(year, bool(span), within) if within.unit or footnote else Fiscal()


@dataclass(frozen=True, eq=False)
class FiscalYears:
    years: Ints  # for each cell, or zero
    seasons: Ints  # the fields of a `Stamp`, for each cell that names its season too
    spans_two: bool


def are_fiscal(grid: Grid, codes: list[int]) -> bool:
    """Whether most of the dates among these cells are fiscal: on its own, 2011-12 is a December."""
    fiscal = {code for code in codes if not grid.numeric[code] and fiscal_year(grid.cells[code]).year}
    return bool(fiscal) and len(fiscal) > sum(bool(cell_stamp(grid, code).unit) for code in set(codes) - fiscal)


def fiscal_years(grid: Grid, line: Ints) -> FiscalYears:
    codes, where = np.unique(line, return_inverse=True)
    found = [fiscal_year(grid.text(code)) for code in codes.tolist()]
    years, seasons = np.array([each.year for each in found]), as_fields([each.season for each in found])
    return FiscalYears(years[where], seasons[where], all(each.spans_two for each in found if each.year))


def fiscal_dates(grid: Grid, fields: Ints, spans_two: bool, options: ReadOptions) -> Dates:
    """Dates from the fields of stamps, in the file's order, whose years are fiscal ones."""
    dates = Dates.of(fields)
    rows = dates.seasonal
    if not rows.any():
        return dates
    year, month = np.divmod(dates.month, 12)
    opening: int | None = _opening_by_order(year[rows], month[rows])
    # Q1 and period 1 count from the start of the year, whenever that is. A month's name stays what it is.
    counted = opening == 0 and not np.any(dates.unit == Unit.MONTH) and not _quarters_name_months(grid)
    if opening == 0:
        opening = _opening_given(options, dates, counted)
        opening = _opening_in_titles(grid) if opening is None else opening
    if opening is None:
        return replace(dates, doubt=_which_month()) if spans_two else replace(dates, needs_start=_WHICH_YEAR)
    month = dates.month + (opening if counted else 12 * (month < opening))
    note = f"The fiscal years were read as {year_in_words(opening + 1)}."
    dates = replace(dates, month=month * rows, year_start=opening + 1).noting(note)
    return dates if spans_two else replace(dates, needs_start=_WHICH_YEAR)


def _opening_by_order(year: Ints, month: Ints) -> int:
    """The month, counted from zero, that comes first under a year; zero if the months are in no order."""
    same = np.diff(year) == 0
    steps = np.diff(month)[same] % 12
    if np.sum(steps > 6) > np.sum((steps > 0) & (steps < 6)):  # newest first
        year, month = year[::-1], month[::-1]
    # A year at either end of the table may be cut short, so the fullest one decides.
    pairs = np.unique(12 * year + month)
    years, counts = np.unique(pairs // 12, return_counts=True)
    fullest = years[counts == counts.max()][-1]
    in_turn = pd.unique(month[year == fullest])
    return int(in_turn[0]) if np.sum(np.diff(in_turn) % 12) < 12 else 0


def _quarters_name_months(grid: Grid) -> bool:
    """Whether the quarters are all like Apr-Jun, and none like Q1."""
    texts = [grid.text(code) for code in np.flatnonzero(~grid.numeric)[:_TITLES_SEARCHED].tolist()]
    quarters = [text for text in texts if Unit.QUARTER in (season(text).unit, fiscal_year(text).season.unit)]
    return bool(quarters) and all(MONTHS.keys() & re.findall("[a-z]+", fold(respelt(text))) for text in quarters)


def _opening_given(options: ReadOptions, dates: Dates, counted: bool) -> int | None:
    if options.year_start is not None:
        return options.year_start - 1
    if options.start is None:
        return None
    start, length = typed_period(options.start, "start")
    return None if length == 12 else (start - counted * int(dates.month[dates.seasonal].min())) % 12


def _opening_in_titles(grid: Grid) -> int | None:
    """From words such as "year ending March" or "April to March", if all that speak of it agree."""
    codes = np.flatnonzero(~grid.numeric).tolist()
    words = "\n".join(fold(grid.text(code)[:500]) for code in {*codes[:_TITLES_SEARCHED], *codes[-_TITLES_SEARCHED:]})
    months = {MONTHS[name] % 12 for name in _YEAR_ENDS.findall(words) if name in MONTHS}
    months |= {
        MONTHS[name] - 1 for name in _YEAR_STARTS.findall(words) + _FIRST_QUARTER.findall(words) if name in MONTHS
    }
    spans = [(MONTHS[a], MONTHS[b]) for a, b in _MONTH_TO_MONTH.findall(words) if a in MONTHS and b in MONTHS]
    months |= {first - 1 for first, last in spans if first == last + 1}
    return months.pop() if len(months) == 1 and 0 not in months else None


def year_in_words(first: int) -> str:
    return f"{month_name[first]} to {month_name[(first - 2) % 12 + 1]}"


def _which_month() -> Question:
    prompt = "The file has fiscal years, and does not show when they start. Which months does a year cover?"
    return Question("year_start", prompt, [(month, year_in_words(month)) for month in _USUAL_FIRST])
