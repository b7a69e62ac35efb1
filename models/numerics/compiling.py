"""The decorators that compile the recursions, and a cache of machine code that cannot go stale.

numba checks only a kernel's own file, though the code of every kernel that it calls, and every constant that it
reads, is compiled into it. So a kernel is cached under a name that holds a digest of all of those.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import numpy as np
from numba import config, njit, types
from numba.core.compiler_lock import global_compiler_lock

from .machine_code import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])

# With NUMBA_DISABLE_JIT=1 every kernel runs as plain Python, and can be stepped through.
INTERPRETED = bool(config.DISABLE_JIT)
_caches: dict[object, KernelCache] = {}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and let other threads run meanwhile."""
    if INTERPRETED:
        return function
    compiled = _compiled(function, nogil=True)
    compiled._cache = _caches[compiled] = KernelCache(function, _digest(function.__module__))
    return compiled


def inlined(function: Function) -> Function:
    """For a small step of a hot loop. It may not create arrays, which spares it the cost of counting references."""
    return _compiled(function, forceinline=True, _nrt=False, no_cpython_wrapper=True)


def _compiled(function: Callable[..., object], **options: bool) -> Any:
    """Numba would compile it anew for every constant that it is called with, such as the 1 in `zeros(1, n)`."""
    if INTERPRETED:
        return function
    compiled = njit(function, error_model="numpy", no_cfunc_wrapper=True, **options)
    for_exact_types = compiled.get_call_template
    compiled.get_call_template = lambda given, named: for_exact_types(tuple(map(types.unliteral, given)), named)
    compiled.compile = _with_plain_loops(compiled.compile)
    return compiled


def _with_plain_loops(compile_for: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Our loops are vectorised by hand, so the compiler's hardest work on them would only make the first start slow."""

    def compile_plainly(signature: Any) -> Any:
        with global_compiler_lock:  # so that nobody else's code is compiled meanwhile
            usual = config.OPT, config.LOOP_VECTORIZE
            config.OPT, config.LOOP_VECTORIZE = type(config.OPT)(min(config.OPT, 2)), 0
            try:
                return compile_for(signature)
            finally:
                config.OPT, config.LOOP_VECTORIZE = usual

    return compile_plainly


def are_ready(*kernels: object) -> bool:
    """Whether these kernels are in the cache, and no other that is there is damaged."""
    files = {compiled: own.checked() for compiled, own in _caches.items()}
    return INTERPRETED or (all(map(files.get, kernels)) and all(all(own.values()) for own in files.values()))


@cache
def _digest(name: str) -> str:
    """A hash of a module's source and constants, and of every module of its package that it imports from."""
    module, package = sys.modules[name], name.partition(".")[0]
    digest = hashlib.sha256(Path(module.__file__ or "").read_bytes())
    for value in list(vars(module).values()):
        home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        if isinstance(home, str) and home != name and home.partition(".")[0] == package:
            digest.update(_digest(home).encode())
        elif isinstance(value, np.ndarray):
            digest.update(value.tobytes())
        elif isinstance(value, int | float | tuple):
            digest.update(repr(value).encode())
    return digest.hexdigest()[:12]
