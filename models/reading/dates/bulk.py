"""The stamps of many cells at once, by their shapes. Each comes out as `stamp` gives it."""

import re
from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Ints
from ..packed import WORD, Packed, by_shape, factorize, number_at
from .stamps import NO_STAMP, TIME_OF_DAY, Stamp

_ISO_DAY = re.compile(r"1111-11-11($|[T ]11:)")
_SECOND = Stamp._fields.index("second")


def bulk_stamps(cells: Packed, stamp_of: Callable[[int], Stamp]) -> Ints:
    """`stamp_of` reads one cell, and is asked for as few as can be."""
    words = cells.words()
    fields = np.empty((len(NO_STAMP), len(cells)), np.int64)
    for shape, alike in by_shape(words):
        text = shape.decode("ascii", errors="replace")
        time = TIME_OF_DAY.search(text.lower())
        in_a_run = alike[-1] - alike[0] == len(alike) - 1
        part = slice(alike[0], alike[-1] + 1) if in_a_run else alike
        own = np.ascontiguousarray(words[:, part])
        seconds = _seconds(own, time) if time else np.zeros(len(alike), np.int64)
        if (
            _ISO_DAY.match(text)
            and (time or len(text) == len("1111-11-11"))
            and _real_years(year := number_at(own, range(4)))
        ):
            fields[:, part] = np.array(stamp_of(alike[0]))[:, None]
            fields[1, part], fields[2, part], fields[3, part] = year, number_at(own, [5, 6]), number_at(own, [8, 9])
            fields[_SECOND, part] += seconds - seconds[0]
        else:  # one cell speaks for all of the same day
            same_day, firsts = factorize(_without_time(own, time) if time else own)
            stamps = np.array([stamp_of(cell) for cell in alike[firsts].tolist()]).T
            stamps[_SECOND] -= seconds[firsts]
            fields[:, part] = stamps.take(same_day, axis=1)
            fields[_SECOND, part] += seconds
    return fields.T


def _real_years(year: Ints) -> bool:
    return bool(year.min() >= 1000 and year.max() < 3000)


def _seconds(words: np.ndarray, time: re.Match[str]) -> Ints:
    hour, minute, second = (number_at(words, range(*time.span(part))) for part in (1, 2, 3))
    return 3600 * (hour % 12 if time[4] else hour) + 60 * minute + second


def _without_time(words: np.ndarray, time: re.Match[str]) -> np.ndarray:
    words = words.copy()
    for place in range(time.start(1), time.start(4) if time[4] else time.start(5) if time[5] else time.end()):
        words.view(np.uint8)[place // WORD, place % WORD :: WORD] = 0
    return words
