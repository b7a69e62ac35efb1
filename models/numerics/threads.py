"""The kernels release the interpreter lock, so independent fits gain from a second thread."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def side_by_side(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """In the order of the items. Two threads at most, so that one request cannot take over a server."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(work, items))
