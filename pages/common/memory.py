"""Keeping a worker's memory near what it really uses."""

import ctypes
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from threading import BoundedSemaphore

from ...models.series.observations import Observations
from ...models.system.stopping import stop_if_abandoned

# The number of this setting in glibc's malloc.h.
_M_ARENA_MAX = -8
_HEAPS = 2
_TURNS = BoundedSemaphore(2)


def share_heaps() -> None:
    """glibc gives each thread a heap that keeps the most it ever held: tens of megabytes after a fit of long days."""
    if platform.libc_ver()[0] == "glibc" and "MALLOC_ARENA_MAX" not in os.environ:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, _HEAPS)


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
