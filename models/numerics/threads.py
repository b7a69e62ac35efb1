"""Threads help between fits, since the kernels release the interpreter lock, and hinder inside one."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from typing import TypeVar

from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_HAS_A_NEIGHBOUR = ContextVar("has_a_neighbour", default=False)


def one_thread_each() -> threadpool_limits:
    """The matrices are small and fits run side by side, so threads inside the linear algebra only get in the way."""
    import scipy.linalg  # noqa: F401  (it has a library of its own, and only one that is loaded can be limited)

    return threadpool_limits(1)


def side_by_side(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """In the order of the items. Two threads at most, even if nested, so that one request cannot take over a server."""
    if _HAS_A_NEIGHBOUR.get():
        return [work(item) for item in items]

    def beside_another(item: Item) -> Outcome:
        _HAS_A_NEIGHBOUR.set(True)
        return work(item)

    with ThreadPoolExecutor(2) as pool:
        # In the caller's context, which knows whether anybody is still waiting.
        futures = [pool.submit(copy_context().run, beside_another, item) for item in items]
        try:
            return [future.result() for future in futures]
        finally:
            pool.shutdown(cancel_futures=True)
