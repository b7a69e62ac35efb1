"""Keeping a worker's memory near what it really uses."""

import ctypes
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore

from ...models.series.observations import Observations
from ...models.system.stopping import stop_if_abandoned

# Settings of glibc: the variable by which a user can give each, its number in malloc.h, and our value.
_MALLOC = {
    "MALLOC_ARENA_MAX": (-8, 2),  # heaps, for all the threads
    "MALLOC_MMAP_THRESHOLD_": (-3, 2 * 2**20),  # a larger array is handed back as soon as it is freed
    "MALLOC_TRIM_THRESHOLD_": (-1, 8 * 2**20),  # kept in hand, so that small fits need not ask for it again
}
_HAS_GLIBC = platform.libc_ver()[0] == "glibc"
_TURNS = BoundedSemaphore(2)


def keep_heaps_small() -> None:
    """glibc gives each thread a heap that keeps the most it ever held: tens of megabytes after a fit of long days."""
    if _HAS_GLIBC:
        for variable in _MALLOC.keys() - os.environ.keys():
            ctypes.CDLL(None).mallopt(*_MALLOC[variable])


@contextmanager
def in_turn(series: Observations) -> Iterator[None]:
    """For the searches and the fits along λ of weeks and days.

    More at once would only take memory, and take the processor from the chart of the series, which never waits.
    """
    if not series.is_high_frequency:
        yield
        return
    with _TURNS:
        stop_if_abandoned()
        yield
    if _HAS_GLIBC:
        ctypes.CDLL(None).malloc_trim(0)  # hands back the free pages between what is still in use
