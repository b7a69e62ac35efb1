"""Text whose columns are set apart by spaces."""

import re
from bisect import bisect_right

import numpy as np

from ..dates.stamps import season, stamp
from ..numerals import is_missing, is_number

_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WIDEST_ALIGNED = 2000
Span = tuple[int, int]


def holds_data(line: str) -> bool:
    """Whether at least half of a line's first words are numbers, dates or missing marks."""
    words = [word.strip('"') for word in line[:200].split()[:6]]
    if not words or words[0].startswith("#"):
        return False
    numbers = [is_number(word) for word in words]
    known = [n or is_missing(w) or stamp(w).unit or season(w).unit for n, w in zip(numbers, words, strict=True)]
    dated = bool(stamp(words[0]).unit) or (len(words) > 1 and bool(stamp(words[1]).unit))
    return (any(numbers) or dated) and 2 * sum(map(bool, known)) >= len(words)


def split_aligned(lines: list[str]) -> list[list[str]]:
    lines = [line.expandtabs() for line in lines]
    data = [i for i, line in enumerate(lines) if _starts_with_digit(line) or holds_data(line)]
    rows = [[line] for line in lines]
    if not data:
        return rows
    body = [lines[i] for i in data]
    above = [i for i in range(max(data[0] - 4, 0), data[0]) if re.search(r"\w", lines[i])][-2:]
    pattern = _PHRASE if _cells_hold_spaces(body, lines[above[-1]] if above else "") else _WORD
    cells = [pattern.findall(line) for line in body]
    width = max(map(len, cells))
    spans = _spans(body)
    if len(spans) < width or (len(spans) > width and pattern is _PHRASE):
        spans = []
    for i, row in zip(data, cells, strict=True):
        # A short row has empty cells, and only their place on the line tells which.
        placed = _place(lines[i], pattern, spans) if len(row) < len(spans) else None
        rows[i] = [cell.strip('"') for cell in placed or row]
    for i in above:
        rows[i] = _header(lines[i], len(spans) or width, spans, nearest=i == above[-1]) or rows[i]
    return rows


def _starts_with_digit(line: str) -> bool:
    """A quick test that spares most lines of a long file the full one."""
    return re.match(r" *\d[-\d./:]* +-?\d", line) is not None


def _cells_hold_spaces(body: list[str], header: str) -> bool:
    """Whether only two or more spaces end a cell, as in "Jan 2020   1 234"."""
    sample = body[:: len(body) // 200 + 1]
    phrases = [_PHRASE.findall(line[:_WIDEST_ALIGNED]) for line in sample]
    if len({len(row) for row in phrases}) > 1 or len(phrases[0]) < 2:
        return False
    spaced = [cell for row in phrases for cell in row if " " in cell]
    if any(is_number(cell.split()[-1]) and not (is_number(cell) or stamp(cell).unit) for cell in spaced):
        return False
    counts = {len(line.split()) for line in sample}
    return (
        len(counts) > 1
        or len(_PHRASE.findall(header)) == len(phrases[0]) != len(header.split())
        or (len(header.split()) == len(phrases[0]) and header[:1] != " ")
    )


def _spans(body: list[str]) -> list[Span]:
    """The stretches of character positions that some line uses."""
    longest = max(map(len, body))
    if longest > _WIDEST_ALIGNED or longest * len(body) > 4 * sum(map(len, body)):
        return []
    block = "".join(line.ljust(longest) for line in body).encode("ascii", errors="replace")
    used = (np.frombuffer(block, np.uint8).reshape(len(body), longest) != ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(used, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _place(line: str, pattern: re.Pattern[str], spans: list[Span]) -> list[str] | None:
    """Each cell under the column in which it ends, or None if two fall in one column."""
    row = [""] * len(spans)
    for match in pattern.finditer(line):
        column = max(bisect_right(spans, (match.end(), 0)) - 1, 0)
        if row[column]:
            return None
        row[column] = match[0]
    return row


def _header(line: str, width: int, spans: list[Span], nearest: bool) -> list[str] | None:
    line = re.sub(r"^#", " ", line)
    if nearest:
        phrases, words = _PHRASE.findall(line), [word.strip('"') for word in _WORD.findall(line)]
        for names in (phrases, words):
            if len(names) == width:
                return names
        if len(words) == width - 1 and len(phrases) in (1, len(words)):  # no heading over the row names
            return ["", *words]
    return _place(line, _PHRASE, spans) if spans and len(_PHRASE.findall(line)) > 1 else None
