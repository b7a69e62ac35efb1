"""A quick way to split a long file of few columns. It gives way to the general one at anything unusual."""

import re

import numpy as np

from ...numerics.arrays import Floats, Ints
from ..grid import Grid, check_size, trim
from ..numerals import readings
from ..packed import WORD, Packed, by_shape, factorize, number_at

_WIDEST = 60
_LONGEST_CELL = 400
_MOST_PADDING = 40
_EXACT_DIGITS = 15  # a float holds a whole number of this many exactly
_PLAIN = re.compile(rb"(-?)(1+)(?:([.,])(1+))?")
_NEWLINE, _QUOTE, _SPACE = b'\n" '


class _Unusual(Exception):
    pass


def split_tall(text: str, separator: str, header_width: int) -> Grid | None:
    """Unlike any other grid, this one gives the same text another code in each column."""
    try:
        return _split(text, separator, header_width)
    except _Unusual:
        return None


def _split(text: str, separator: str, header_width: int) -> Grid:
    data = b"".join([text.encode(), b"\n", bytes(_LONGEST_CELL + WORD)])
    starts, lengths = _cells(data, ord(separator))
    width, height = starts.shape
    if 1 < header_width < width:  # row names, or numbers cut at a comma
        raise _Unusual
    codes = np.empty((width, height), np.int32)
    nothing = np.full(1, np.nan)
    parts: list[tuple[np.ndarray, ...]] = [(np.zeros(1, np.int64), np.zeros(1, np.int64), nothing, nothing)]
    count, dressed = 1, b'"' in data or b" " in data
    for column in range(width):
        cells = Packed(data, starts[column], lengths[column])
        cells = _undressed(cells) if dressed else cells
        if cells.lengths.max() > _LONGEST_CELL:
            raise _Unusual
        words = cells.words()
        own, firsts = factorize(words)
        codes[column] = (own + count) * (cells.lengths > 0)
        if len(firsts) < height:
            cells, words = cells.take(firsts), words.take(firsts, axis=1)
        parts.append((cells.starts, cells.lengths, *_values(cells, words)))
        count += len(firsts)
    all_starts, all_lengths, point, comma = map(np.concatenate, zip(*parts, strict=True))
    numeric = ~(np.isnan(point) & np.isnan(comma))
    return Grid(codes.T, Packed(data, all_starts, all_lengths), point, comma, numeric, separator)


def _cells(data: bytes, separator: int) -> tuple[Ints, Ints]:
    """Where each cell starts and how long it is, a row for each of the file's columns."""
    characters = np.frombuffer(data, np.uint8)
    ends = np.flatnonzero((characters == separator) | (characters == _NEWLINE))
    if b'"' in data:
        quotes = np.flatnonzero(characters == _QUOTE)
        if len(quotes) % 2 or data.startswith(b"#") or b"\n#" in data:
            raise _Unusual
        opened, closed = np.searchsorted(ends, quotes[::2]), np.searchsorted(ends, quotes[1::2])
        depth = np.bincount(opened, minlength=len(ends) + 1) - np.bincount(closed, minlength=len(ends) + 1)
        ends = ends[np.cumsum(depth)[:-1] == 0]
    last_cells = np.flatnonzero(characters[ends] == _NEWLINE)
    widths = np.diff(last_cells, prepend=-1)
    height, width = len(widths), int(widths.max())
    check_size(height, width)
    if width > _WIDEST:
        raise _Unusual
    starts = np.append(0, ends[:-1] + 1)
    flat = starts, ends - starts
    if len(ends) == height * width:
        return flat[0].reshape(height, width).T.copy(), flat[1].reshape(height, width).T.copy()
    filled = np.zeros((2, width, height), np.int64)
    for whole, part in zip(filled, flat, strict=True):
        whole.T[np.arange(width) < widths[:, None]] = part
    return filled[0], filled[1]


def _undressed(cells: Packed) -> Packed:
    """Without the spaces and the quotation marks around them."""
    characters = np.frombuffer(cells.data, np.uint8)
    starts, lengths, quoted = cells.starts, cells.lengths, np.zeros(len(cells), bool)
    for _ in range(_MOST_PADDING):
        filled, first, last = lengths > 0, characters[starts], characters[starts + lengths - 1]
        left, right = filled & (first == _SPACE), (lengths > 1) & (last == _SPACE)
        if not (left.any() or right.any()):
            left = right = (lengths > 1) & (first == _QUOTE) & (last == _QUOTE) & ~quoted
            quoted |= left
        if not left.any() and not right.any():
            return Packed(cells.data, starts, lengths)
        starts, lengths = starts + left, lengths - left - right
    raise _Unusual


def _values(cells: Packed, words: np.ndarray) -> tuple[Floats, Floats]:
    """As `readings` gives them for each cell."""
    point, comma = np.full((2, len(cells)), np.nan)
    for shape, alike in by_shape(words):
        text = shape.decode()
        if '"' in text.replace('""', "") or trim(text) != text:
            raise _Unusual
        plain = _PLAIN.fullmatch(shape)
        if plain and shape.count(b"1") <= _EXACT_DIGITS:
            point[alike], comma[alike] = _plain_values(words.take(alike, axis=1), plain)
        elif "1" in text and not np.isnan(readings(text)).all():
            point[alike], comma[alike] = np.array([readings(cells[cell]) for cell in alike.tolist()]).T
    point[np.isinf(point)], comma[np.isinf(comma)] = np.nan, np.nan
    return point, comma


def _plain_values(words: np.ndarray, shape: re.Match[bytes]) -> tuple[Floats, Floats]:
    sign, whole, mark, fraction = shape.groups(b"")
    digits = number_at(words, [*range(*shape.span(2)), *range(*shape.span(4))]).astype(np.float64)
    digits = -digits if sign else digits
    if not mark:
        return digits, digits
    value: Floats = digits / 10 ** len(fraction)
    grouped = np.full(len(digits), np.nan)
    if len(fraction) == 3 and len(whole) <= 3:
        grouped = np.where(number_at(words, [shape.start(2)]) > 0, digits, np.nan)
    return (value, grouped) if mark == b"." else (grouped, value)
