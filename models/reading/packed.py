"""Cells left as the bytes of their file, so that a column of 200,000 is worked on as arrays and not one by one.

The *shape* of a cell is its text with every digit made a 1. A long column has few shapes, and cells of one shape
have their digits in the same places.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..numerics.arrays import Ints

WORD = 8  # bytes in the integers that cells are compared by
_KEEP = np.array([2 ** (8 * count) - 1 for count in range(WORD + 1)], np.uint64)  # masks for a word's first bytes
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # any large odd number would do
_PROBE = 1024
_ZERO = ord("0")


@dataclass(frozen=True, eq=False)
class Packed:
    data: bytes  # UTF-8, with room after the last cell for the longest
    starts: Ints
    lengths: Ints

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, code: int) -> str:
        start = self.starts[code]
        return self.data[start : start + self.lengths[code]].decode().replace('""', '"')

    def __array__(self, dtype: object = None, copy: object = None) -> np.ndarray:
        return np.array([self[code] for code in range(len(self))], object)

    def take(self, codes: Ints) -> "Packed":
        return Packed(self.data, self.starts[codes], self.lengths[codes])

    def words(self) -> np.ndarray:
        """A row for every eight bytes, and a column for each cell; zero beyond a cell's end."""
        anywhere = np.ndarray(len(self.data) - WORD + 1, "<u8", self.data, strides=1)
        shortest, longest = self.lengths.min(), self.lengths.max()
        words = np.empty((max(-(-longest // WORD), 1), len(self)), "<u8")
        for row, at in zip(words, range(0, WORD * len(words), WORD), strict=True):
            row[:] = anywhere[at:][self.starts]
            if shortest < at + WORD:
                row &= _KEEP.take((self.lengths if shortest < longest else longest) - at, mode="clip")
        return words


def factorize(words: np.ndarray) -> tuple[Ints, Ints]:
    """For each cell the number of its text, in order of first appearance, and where each text first appears."""
    if _rising(words[:, 1:_PROBE]) and _rising(words[:, 1:]):  # as order numbers and times do, under their heading
        return np.arange(words.shape[1]), np.arange(words.shape[1])
    mixed = words[0]
    for row in words[1:]:
        mixed = (mixed ^ (mixed >> np.uint64(29))) * _MIXER + row
    codes, firsts = _numbered(mixed)
    if len(words) > 1 and len(firsts) < len(codes) and not all(np.array_equal(r[firsts][codes], r) for r in words[1:]):
        codes = _numbered(words[0])[0]  # two texts were mixed alike, so go word by word
        for row in words[1:]:
            codes, firsts = _numbered(codes * len(codes) + _numbered(row)[0])
    return codes, firsts


def _rising(words: np.ndarray) -> bool:
    """Whether each cell sorts after the one before, so that no two are alike."""
    later = np.zeros(max(words.shape[1] - 1, 0), bool)
    for row in words[::-1].byteswap():
        later = (row[1:] > row[:-1]) | (later & (row[1:] == row[:-1]))
    return len(later) > 0 and bool(later.all())


def _numbered(values: np.ndarray) -> tuple[Ints, Ints]:
    # A small table of values is quicker to search, but slow to grow.
    few = len(pd.unique(values[:_PROBE])) < _PROBE / 2
    codes, distinct = pd.factorize(values.view(np.int64), size_hint=4 * _PROBE if few else None)
    if len(distinct) == len(codes):
        return codes, codes
    firsts = np.empty(len(distinct), np.int64)
    firsts[codes[::-1]] = np.arange(len(codes))[::-1]
    return codes, firsts


def by_shape(words: np.ndarray) -> Iterator[tuple[bytes, Ints]]:
    """Each shape, and the cells that have it."""
    characters = words.view(np.uint8)
    is_digit = (characters - _ZERO) < 10
    shapes = (characters - is_digit * (characters - (_ZERO + 1))).view("<u8")
    if all(np.all(row[1:] == row[-1]) for row in shapes):  # as a rule, all but the heading are alike
        groups = [np.arange(1), np.arange(1, shapes.shape[1])][: shapes.shape[1]]
    else:
        codes, firsts = factorize(shapes)
        order = np.argsort(codes.astype(np.min_scalar_type(len(firsts))), kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    for cells in groups:
        yield shapes[:, cells[0]].tobytes().rstrip(b"\0"), cells


def number_at(words: np.ndarray, places: Iterable[int]) -> Ints:
    """The whole number that each cell's digits at these places spell."""
    characters = words.view(np.uint8)
    number, zeros = np.zeros(words.shape[1], np.int64), 0
    for place in places:
        number *= 10
        number += characters[place // WORD, place % WORD :: WORD]
        zeros = 10 * zeros + _ZERO
    return number - zeros
