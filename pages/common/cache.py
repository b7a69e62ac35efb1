"""Bounded caches. Each is keyed by the whole of its input, so it holds nothing that a request could not rebuild."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from cachetools import LRUCache, cached

Function = TypeVar("Function", bound=Callable[..., Any])


def remembered(megabytes: int, size: Callable[[Any], float], **options: Any) -> Callable[[Function], Function]:
    """`size` estimates a result's bytes. Callers with the same arguments wait for one computation."""

    def decorate(function: Function) -> Function:
        cache: LRUCache = LRUCache(megabytes * 2**20, getsizeof=size)
        return cast(Function, cached(cache, condition=threading.Condition(), **options)(function))

    return decorate
