"""Long work looks up now and then, and stops if whoever asked for it has gone."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_has_gone: ContextVar[Callable[[], bool] | None] = ContextVar("has_gone", default=None)


class Abandoned(BaseException):
    """Nobody waits for the result. Like an interruption, it is no fault, so `except Exception` must let it pass."""


@contextmanager
def until(has_gone: Callable[[], bool]) -> Iterator[None]:
    token = _has_gone.set(has_gone)
    try:
        yield
    finally:
        _has_gone.reset(token)


def stop_if_abandoned() -> None:
    if (has_gone := _has_gone.get()) and has_gone():
        raise Abandoned
