"""One cell as a date, as far as the cell alone can tell."""

import re
from datetime import date, timedelta
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..months import MONTHS
from ..words import FILLERS, MONTH_WORDS, ORDINALS, QUARTER_WORDS, ROMAN, WORD, fold
from .east_asian import respelt, year_of_era
from .eras import LAST_SHORT_YEAR


class Unit(IntEnum):
    NONE = 0
    DAY = 1
    MONTH = 2
    NUMBERED = 3  # the n-th period of a year: a month, unless n never passes 4
    QUARTER = 4
    YEAR = 5  # half-years too, unless they fill a line
    WEEK = 6  # dated by its fourth day
    WEEKDAY = 7  # 2020-W53-7, which stands for its week if all are on one weekday
    TWO_MONTHS = 8
    FOUR_MONTHS = 9
    HALF_YEAR = 10
    TRIPLE = 11  # 01/02/03, in the order written
    PAIR = 12  # 01-02, in the order written


# By their months. Each is dated by the first.
UNIT_OF = {2: Unit.TWO_MONTHS, 3: Unit.QUARTER, 4: Unit.FOUR_MONTHS, 6: Unit.HALF_YEAR}


class Clock(IntEnum):
    UNMARKED = 0
    UTC = 1
    OFFSET = 2  # local time, with its distance from UTC


class Stamp(NamedTuple):
    unit: int = Unit.NONE
    year: int = 0  # as written, even if that is without its century or in another era
    month: int = 1  # for a quarter, its first month
    day: int = 1
    second: int = 0
    clock: int = Clock.UNMARKED


class Span(NamedTuple):
    year: int  # of its first month, or zero
    first: int
    length: int  # in months


NO_STAMP = Stamp()
LONGEST_DATE = 48
_ISO = re.compile(r"([12]\d{3})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d))?)?", re.ASCII)
_ISO_MONTH = re.compile(r"([12]\d{3})-(0[1-9]|1[0-2])", re.ASCII)
TIME_OF_DAY = re.compile(
    r"(?<=\d)(?:t|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$", re.ASCII
)
_FOOTNOTE = re.compile(r"[¹²³⁴⁵]+\)?|(?<=\S) ?[(\[](?:\d|[A-Za-z]{1,2})[)\]]$")
# "Sales 2020M01" from table builders, and "X2020.01" as R mends a column's name.
_IN_LABEL = re.compile(r"(?:^|(?<=\w ))(\d{4}[MQK]\d\d?)(?: \[.*\])?$|^X(\d{4}\..*)")
_DURATION = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:T[\d:]+Z?)?/P(\d+[YMWD])")  # SDMX's 2018-01-01/P1M
_TWO_DAYS = re.compile(r"(\d{4}-\d\d-\d\d)(?:/| ?[-–] ?| to )(\d{4}-\d\d-\d\d)")  # as pandas writes a week
_WEEKDAY = re.compile(r"([12]\d{3})-?W(\d\d)-?([1-7])")
_DURATIONS = {"1M": Unit.MONTH, "3M": Unit.QUARTER} | dict.fromkeys(["1Y", "12M", "6M"], Unit.YEAR)
# A year with its period and no joint, where a letter shows that it is no mere number: M201701, MO012017, Q20171.
_RUN_TOGETHER = re.compile(r"(?<=[a-z])((?:19|20)\d\d(?=(?:0\d|1[0-2]|[1-4])$)|[01]\d(?=(?:19|20)\d\d$))")
_TOTAL_CODE = r"(?:MM?|-)13|MM?00|(?:Q|KW?)0?[05]|JJ00|A0?1"  # a year's total among its months or quarters
_ANNUAL_CODE = re.compile(rf"([12]\d{{3}})[- ]?(?:{_TOTAL_CODE})", re.IGNORECASE)
_TWO_CELLS = re.compile(r"[\t;|=]|\d,[^ ]")
_DIGITS_ONLY = re.compile(r"'?\d+(?:([-–/.:_ ]|\. | [-–/] )\d+(?:\1\d+|/\d{4}-\d\d)?)?\.? ?\**")
_TOKEN = re.compile(rf"[0-9]+|{WORD.pattern}|[%$€£<>+]|[^\W_]")
_MONTHS_TYPED = {Unit.QUARTER: 3, Unit.YEAR: 12}
_MONTHS_TYPED |= dict.fromkeys([Unit.DAY, Unit.WEEKDAY, Unit.WEEK, Unit.MONTH, Unit.NUMBERED], 1)
_INITIALS = "jfmamjjasondjf"
_SYMBOLS: dict[str, tuple[str, list[int]]] = (
    dict.fromkeys(QUARTER_WORDS, ("Q", []))
    | dict.fromkeys(MONTH_WORDS, ("m", []))
    | dict.fromkeys(["w", "week"], ("W", []))
    | dict.fromkeys(["h", "s", "half"], ("H", []))
    | {word: ("n", [number]) for word, number in ORDINALS.items()}
    | {numeral: ("R", [number]) for numeral, number in ROMAN.items()}
    | {_INITIALS[k : k + 3]: ("MM", [k + 1, (k + 2) % 12 + 1]) for k in range(12)}  # DJF is December to February
    | {name: ("M", [month]) for name, month in MONTHS.items()}
)


def _tokens(text: str) -> tuple[str, list[int]]:
    """A letter for each word or number, and the numbers they stand for: "Q1 2020" gives "QnY", [1, 2020].

    Y is a year, n a small number, R a Roman one, M a month's name; Q, m, W and H say what is counted.
    """
    shape, numbers = "", []
    for token in _TOKEN.findall(_RUN_TOGETHER.sub(r"\1 ", text)):
        if token.isascii() and token.isdigit():
            number = int(token)
            is_small = len(token) <= 2 or (len(token) == 3 and 10 <= number <= LAST_SHORT_YEAR)
            shape += "n" if is_small else "Y" if len(token) == 4 and 1000 <= number < 3000 else "?"
            numbers.append(number)
        elif token not in FILLERS:
            symbols, meant = _SYMBOLS.get(token, ("?", []))
            shape, numbers = shape + symbols, numbers + meant
    if shape in ("MMM", "MMMY", "YMMM"):  # three months, each by its name
        middle = shape.index("M") + 1
        return shape.replace("M", "", 1), numbers[:middle] + numbers[middle + 1 :]
    return shape, numbers


def stamp(text: str) -> Stamp:
    # The two commonest forms skip the general rules, which take ten times as long.
    if iso := _ISO_MONTH.fullmatch(text):
        return Stamp(Unit.NUMBERED, int(iso[1]), int(iso[2]))
    if iso := _ISO.fullmatch(text):
        year, month, day, hour, minute, second = map(int, iso.groups("0"))
        return Stamp(Unit.DAY, year, month, day, 3600 * hour + 60 * minute + second)
    if len(text) > LONGEST_DATE:
        return NO_STAMP
    if ":" in text and (time := TIME_OF_DAY.search(text.lower())):
        hour = int(time[1]) % 12 + 12 * (time[4] == "pm") if time[4] else int(time[1])
        second = 3600 * hour + 60 * int(time[2]) + int(time[3] or 0)
        return Stamp(*_date(text[: time.start()])[:4], second, _clock(time[5]))
    return _date(text)


def _clock(zone: str | None) -> Clock:
    if zone is None:
        return Clock.UNMARKED
    return Clock.OFFSET if re.search("[1-9]", zone) else Clock.UTC


@lru_cache(maxsize=256)  # the hours of a day share it
def _date(text: str) -> Stamp:
    if labelled := _IN_LABEL.search(text):
        text = labelled[1] or labelled[2]
    if span := _DURATION.fullmatch(text):
        return Stamp(_DURATIONS.get(span[4], Unit.DAY), *map(int, span.groups()[:3]))
    if week := _week(text):
        return week
    if year := year_of_era(text):
        return Stamp(Unit.YEAR, year)
    if annual := _ANNUAL_CODE.fullmatch(text):
        return Stamp(Unit.YEAR, int(annual[1]))
    text = fold(respelt(_FOOTNOTE.sub("", text)))
    if _TWO_CELLS.search(text) or not (re.search(r"[^\W\d]", text) or _DIGITS_ONLY.fullmatch(text)):
        return NO_STAMP
    shape, numbers = _tokens(text.replace(" to ", " "))
    if shape in ("RRY", "YRR"):  # I-III 2020
        shape = shape.replace("R", "M")
    if "Y" in shape or "Q" in shape:
        shape = shape.replace("R", "n")
    match shape, numbers:
        case ("Ynn" | "YMn", [year, month, day]) | ("nMY" | "nMn", [day, month, year]):
            return Stamp(Unit.DAY, year, month, day)
        case "MnY" | "Mnn", [month, day, year]:
            return Stamp(Unit.DAY, year, month, day)
        case "nnY" | "nnn", [a, b, c]:
            return Stamp(Unit.TRIPLE, a, b, c)
        case "nn", [a, b]:
            return Stamp(Unit.PAIR, a, b)
        case "nQn", [a, b]:  # 1Q86 or 86Q1
            return _quarter(a, b) if text[:2].isdigit() else _quarter(b, a)
    return _period(shape, numbers)


def _week(text: str) -> Stamp | None:
    """One that is written with its first and last day, or with a weekday."""
    try:
        if days := _TWO_DAYS.fullmatch(text):
            first, last = map(date.fromisoformat, days.groups())
            return _on(Unit.WEEK, first + timedelta(3)) if (last - first).days == 6 else None
        if day := _WEEKDAY.fullmatch(text):
            return _on(Unit.WEEKDAY, date.fromisocalendar(*map(int, day.groups())))
    except ValueError:  # the calendar has no such day
        return NO_STAMP
    return None


def _on(unit: Unit, day: date) -> Stamp:
    return Stamp(unit, day.year, day.month, day.day)


def month_span(text: str) -> Span | None:
    """Some months in a row: Jan–Jun, Jan–Jun 2020, 2020-01/2020-06 or 2020-01-01/P6M."""
    if (duration := _DURATION.fullmatch(text)) and duration[4].endswith("M"):
        return Span(int(duration[1]), int(duration[2]), int(duration[4][:-1]))
    match _tokens(fold(text).replace(" to ", " ")):
        case (
            ("YMM", [year, first, last]) | ("YnYn" | "YMYM", [year, first, _, last]) | ("MYMY", [first, year, last, _])
        ):
            pass
        case "MMY", [first, last, year]:
            year -= last < first
        case "MM", [first, last]:
            year = 0
        case _:
            return None
    return Span(year, first, (last - first) % 12 + 1) if 1 <= first <= 12 else None


def _period(shape: str, numbers: list[int]) -> Stamp:
    match shape, numbers:
        case ("YM" | "Ymn" | "mYn" | "nM" | "nmn", [year, month]) | ("MY" | "mnY" | "Mn", [month, year]):
            return Stamp(Unit.YEAR, year) if month == 13 else Stamp(Unit.MONTH, year, month)
        case ("Yn", [year, number]) | ("nY", [number, year]):
            return Stamp(Unit.NUMBERED, year, number)
        case ("YQn" | "YnQ" | "QYn", [year, quarter]) | ("QnY" | "nQY" | "Qnn", [quarter, year]):
            return _quarter(year, quarter)
        case ("YMM", [year, first, last]) | ("YnYn", [year, first, _, last]) if (last - first) % 12 == 2:
            return Stamp(Unit.QUARTER, year, first)
        case ("MYMY", [first, year, last, _]) | ("YMYM", [year, first, _, last]) if (last - first) % 12 == 2:
            return Stamp(Unit.QUARTER, year, first)
        case "MMY" | "MMn", [first, last, year] if (last - first) % 12 == 2:
            return Stamp(Unit.QUARTER, year - (last < first), first)
        case ("MQY", [last, year]) | ("YMQ", [year, last]) if last % 3 == 0:  # June quarter 2020
            return Stamp(Unit.QUARTER, year, last - 2)
        case "YWn", [year, week] if 1 <= week <= date(year, 12, 28).isocalendar().week:
            return _on(Unit.WEEK, date.fromisocalendar(year, week, 4))
        case ("Y" | "YHn", [year, *_]) | ("HnY", [_, year]):
            return Stamp(Unit.YEAR, year)
    return NO_STAMP


def _quarter(year: int, quarter: int) -> Stamp:
    return Stamp(Unit.QUARTER, year, 3 * quarter - 2) if 1 <= quarter <= 4 else NO_STAMP


@lru_cache(maxsize=1024)
def season(text: str) -> Stamp:
    """A month or quarter written without its year: March, M03, Q1, Jan–Mar, III or 3."""
    if len(text) > 32 or re.fullmatch(r"-\d+|\d*[.,]\d*[1-9]\d*", text):
        return NO_STAMP
    match _tokens(text := re.sub(r"[.,]0+$", "", fold(respelt(_FOOTNOTE.sub("", text))))):
        case "M" | "mn", [month] if 1 <= month <= 12:
            return Stamp(Unit.MONTH, 0, month)
        case "nM", [number, month] if number == month:
            return Stamp(Unit.MONTH, 0, month)
        case "n" | "R", [number] if 1 <= number <= 12:
            return Stamp(Unit.NUMBERED, 0, number)
        case "Qn" | "nQ" | "QR" | "RQ", [quarter]:
            return _quarter(0, quarter)
        case ("MM", [first, last]) | ("QnMM", [_, first, last]) if (last - first) % 12 == 2:
            return Stamp(Unit.QUARTER, 0, first)
        case "nn" | "RR", [first, last] if last - first == 2 and last in (3, 6, 9, 12) and re.search("[-–~〜]", text):
            return Stamp(Unit.QUARTER, 0, first)
        case "MQ", [last] if last % 3 == 0:
            return Stamp(Unit.QUARTER, 0, last - 2)
    return NO_STAMP


def is_total_code(text: str) -> bool:
    """Whether a cell among months or quarters stands for the whole year: 13, M13, Q5."""
    return re.fullmatch(rf"13|00?|{_TOTAL_CODE}", text, re.IGNORECASE) is not None


def typed_period(text: str, what: str) -> tuple[int, int]:
    """A period that the user typed: its first month, counted from January 1970, and its length in months."""
    found = stamp(text.strip())
    length = _MONTHS_TYPED.get(Unit(found.unit))
    if length is None or found.year < 1000 or not 1 <= found.month <= 12:
        raise _not_a_date(text, what)
    match _tokens(fold(text)):
        case ("YHn", [_, 1 | 2 as half]) | ("HnY", [1 | 2 as half, _]):
            return 12 * (found.year - 1970) + 6 * (half - 1), 6
    return 12 * (found.year - 1970) + found.month - 1, length


def typed_days(text: str, what: str) -> tuple[int, int]:
    """The first and the last day of such a period, counted from 1970."""
    (month, length), found = typed_period(text, what), stamp(text.strip())
    first, stop = np.array([month, month + length]).astype("datetime64[M]").astype("datetime64[D]").astype(int).tolist()
    if found.unit not in (Unit.DAY, Unit.WEEKDAY, Unit.WEEK):
        return first, stop - 1
    day, reach = first + found.day - 1, 3 * (found.unit == Unit.WEEK)
    if not first <= day < stop:
        raise _not_a_date(text, what)
    return day - reach, day + reach


def _not_a_date(text: str, what: str) -> InputError:
    return InputError(f"The {what}, {text!r}, is not a date. Write it like 1965-01, 1965Q1, 1965-W02 or 1965-01-15.")
