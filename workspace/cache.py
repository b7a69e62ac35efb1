"""Bounded caches. Each is keyed by the whole of its input, so it holds nothing that a request could not rebuild."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from cachetools import LRUCache, cached

Function = TypeVar("Function", bound=Callable[..., Any])


def remembered(
    megabytes: int, size: Callable[[Any], float], fewest: int = 3, **options: Any
) -> Callable[[Function], Function]:
    """`size` estimates a result's bytes. Callers with the same arguments wait for one computation.

    It holds the `fewest` results that one screen needs however large they are, or every request would make them again.
    """
    room = megabytes * 2**20

    def decorate(function: Function) -> Function:
        cache: LRUCache = LRUCache(room, getsizeof=lambda result: min(size(result), room // fewest))
        return cast(Function, cached(cache, condition=threading.Condition(), **options)(function))

    return decorate


def computed_once(function: Function) -> Function:
    """For slow results of which there are only a few. A whole class may ask at once, and waits for one computation."""
    return cast(Function, cached({}, condition=threading.Condition())(function))


def remember(function: Any, arguments: tuple[Any, ...], result: Any) -> None:
    """Give a remembered function a result that was come by in another way, unless it has one."""
    with function.cache_lock:
        function.cache.setdefault(function.cache_key(*arguments), result)


def recall(function: Any, arguments: tuple[Any, ...]) -> Any:
    """The result that a remembered function has for these arguments; or None, without computing one."""
    with function.cache_lock:
        return function.cache.get(function.cache_key(*arguments))
