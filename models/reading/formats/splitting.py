"""Text to rows of cells: finding the separator, and cutting at it."""

import csv
import re
from collections.abc import Iterable
from itertools import pairwise

from ...errors import InputError
from ..dates.fiscal import fiscal_year
from ..dates.stamps import stamp
from ..grid import Grid, check_lines
from ..numerals import is_number
from .aligned import holds_data, split_aligned
from .tall import split_tall

_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 60
_SAMPLE_WIDTH = 400
_HEAD_LINES = 200
_TALL = 10_000  # lines; below this, arrays gain little
_DECIMAL_COMMA = re.compile(r"-?[\d.]+(,\d+)*")


def split(text: str, notes: list[str]) -> Grid:
    """Anything that had to be assumed is added to `notes`."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip()
    check_lines(count := text.count("\n") + 1)
    if count >= _TALL and (grid := _split_if_tall(text)):
        return grid
    lines = _unwrapped(text.split("\n"))
    if declared := re.fullmatch(r'"?sep=([^"\w])"?', lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _find_separator(lines)
    if separator == " ":
        return Grid.of(split_aligned(lines), separator)
    if not separator:
        return Grid.of([[line.strip('"')] for line in lines], separator)
    if (rows := _split_at(lines, separator)) is None:
        lines = _without_stray_quotes(lines, separator, notes)
        if count >= _TALL and not declared and (grid := _split_if_tall("\n".join(lines))):
            return grid
        rows = _split_lines(lines, separator)
    _fit_header(rows, separator)
    return Grid.of(rows, separator)


def _split_if_tall(text: str) -> Grid | None:
    head = text[: _HEAD_LINES * _SAMPLE_WIDTH].split("\n")[:_HEAD_LINES]
    starts = (text.find("\n", at) + 1 for at in range(0, len(text), len(text) // (_SAMPLE_LINES - 3)))
    separator = _find_separator([head[0], *(text[at : at + _SAMPLE_WIDTH].partition("\n")[0] for at in starts)])
    if separator in " " or "sep=" in head[0] or _unwrapped(head) is not head:
        return None
    rows = _split_lines(head, separator)
    first = _first_values(rows)
    return split_tall(text, separator, len(rows[first - 1]) if first else 0)


def _unwrapped(lines: list[str]) -> list[str]:
    """A spreadsheet that opens a CSV file as one column saves each line as a quoted cell."""
    if all(re.fullmatch(r'"(?:[^"]|"")*"', line) for line in lines[:_HEAD_LINES]):
        return [line.removeprefix('"').removesuffix('"').replace('""', '"') for line in lines]
    return lines


def _find_separator(lines: list[str]) -> str:
    """The separator that leaves the most digits in whole numbers and dates; "" for a single column."""
    filled = [line for line in lines if line and line[0] != "#"]
    sample = [line[:_SAMPLE_WIDTH] for line in filled[:: len(filled) // _SAMPLE_LINES + 1]]
    if _is_one_column(sample):
        return ""
    scores = {}
    for separator in _SEPARATORS:
        rows = _split_lines([line for line in sample if separator in line], separator)
        scores[separator] = _digits_read(cell for row in rows if len(row) > 1 for cell in row)
    # Within a margin the rarer character wins, so that a comma in a title cannot tip the balance.
    best = next(separator for separator in _SEPARATORS if scores[separator] >= 0.9 * max(scores.values()))
    digits = sum(c.isdigit() for line in sample for c in line)
    if scores[best] == digits > 0:  # nothing could explain more
        return best
    spaced = _digits_read(word.strip('"') for line in sample if holds_data(line) for word in line.split())
    cut = sum(best in line for line in sample) >= len(sample) / 2
    # Titles and labels have numbers between spaces too, so spaces must explain nearly everything.
    if scores[best] and (spaced <= scores[best] or (cut and (best != "," or spaced < 0.9 * digits))):
        return best
    return "," if cut and best == "," and not spaced else " "


def _digits_read(cells: Iterable[str]) -> int:
    trimmed = (cell.strip() for cell in cells)
    return sum(sum(map(str.isdigit, cell)) for cell in trimmed if is_number(cell) or _is_date(cell))


def _is_date(text: str) -> bool:
    return bool(stamp(text).unit or fiscal_year(text).year)


def _is_one_column(sample: list[str]) -> bool:
    """Whether lines such as 112,5 are single numbers, and not a date or counter with its value."""
    numbers = [line.strip() for line in sample if _DECIMAL_COMMA.fullmatch(line.strip())]
    if not any("," in number for number in numbers) or len(numbers) < 0.8 * len(sample):
        return False
    if not all(map(is_number, numbers)):
        return False
    if not _DECIMAL_COMMA.fullmatch(sample[0].strip()):
        return "," not in sample[0]
    leads = [number.partition(",")[0].zfill(12) for number in numbers]
    rising = sum(a < b for a, b in pairwise(leads))
    return not all("," in number for number in numbers) or 0 < rising < len(leads) - 1


def _split_at(lines: list[str], separator: str) -> list[list[str]] | None:
    """None if the quotation marks do not pair up."""
    # Quotation marks in a comment need not pair up.
    ended = (line.replace('"', "") + "\n" if line[:1] == "#" else line + "\n" for line in lines)
    try:
        return list(csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return None


def _without_stray_quotes(lines: list[str], separator: str, notes: list[str]) -> list[str]:
    """One that is never closed must swallow neither the lines that follow it, nor the rest of its own."""
    unclosed, mended = re.compile(rf'((?:^|{re.escape(separator)}) *)"(?=[^"]*$)'), list(lines)
    strays = [i for i, line in enumerate(lines) if line.count('"') % 2 and line[0] != "#" and unclosed.search(line)]
    for i in strays:
        mended[i] = unclosed.sub(r"\1", lines[i])
    notes += [f"A quotation mark in line {i + 1:,} is never closed, and was passed over." for i in strays[:1]]
    return mended


def _split_lines(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
    except csv.Error as error:
        raise InputError("The file has a cell too long to be part of a table. Save the table as CSV.") from error


def _first_values(rows: list[list[str]]) -> int:
    return next((i for i, row in enumerate(rows[:_HEAD_LINES]) if any(is_number(c) for c in row[:20])), 0)


def _fit_header(rows: list[list[str]], separator: str) -> None:
    """Deal with rows that are longer than their header: row names, or numbers cut at an unquoted comma."""
    first = _first_values(rows)
    if first == 0 or len(header := rows[first - 1]) < 2:
        return
    width, body = len(header), rows[first:]
    longer = [i for i, row in enumerate(body) if len(row) > width and row[width].strip()]
    if not longer:
        return
    named_rows = len(longer) > 0.9 * len(body) and all(len(body[i]) == width + 1 for i in longer)
    if named_rows and (separator != "," or [row[0] for row in body[:2]] == ["1", "2"]):
        header.insert(0, "")
    elif separator == "," and not header[1].startswith(" "):
        for i in longer:
            if not any(map(is_number, body[i])):  # the wider header of another table
                return
            cut = any(re.fullmatch(r"\W*\d+,\d+(\.\d+)?\W*", f"{a},{b}") for a, b in pairwise(body[i][1:]))
            if cut and all(map(is_number, body[i][width - 1 : width + 1])):
                raise InputError(
                    f"Line {first + i + 1} has {len(body[i])} cells but the header has {width}. If its "
                    "numbers hold commas, put them in quotes or separate the columns with semicolons."
                )
