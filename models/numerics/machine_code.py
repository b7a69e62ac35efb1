"""The cache of compiled kernels. It takes the place of numba's, which stops the program at any fault of its files.

A file is used only if its checksum holds, since damaged machine code can crash the process. One that fails is compiled
and written anew. A folder that is read-only is still read.
"""

import hashlib
import logging
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.misc.appdirs import user_cache_dir

from ..errors import InputError
from ..system.disk import check_writable, write_files

_CHECKSUM_BYTES = 32
_UNKEPT = (
    "Seasonlens cannot keep its compiled routines, and will compile them again at the next start. %s "
    "Set NUMBA_CACHE_DIR to a writable folder with room."
)
_has_warned = False


class KernelCache(NullCache):
    """One file for each set of argument types, under a name that holds all else that the code depends on."""

    def __init__(self, function: Callable[..., object], source_digest: str) -> None:
        self._name, self._source_digest = f"{function.__module__}.{function.__name__}", source_digest
        self._source_folder = Path(function.__code__.co_filename).parent

    def load_overload(self, types: Any, context: Any) -> Any:
        # Numba would load its whole compiler here, which takes a third of a second. Machine code needs only this.
        rtsys.initialize(context)
        payload = next(filter(None, map(_whole, self._paths(types))), None)
        return CompileResult._rebuild(context, *pickle.loads(payload)) if payload else None

    def save_overload(self, types: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # it holds addresses that are good in this process only
            return
        payload = dumps(compiled._reduce())
        try:
            write_files([(self._paths(types)[0], hashlib.sha256(payload).digest() + payload)])
        except InputError as error:
            _warn_once(str(error))

    def checked(self) -> dict[str, bool]:
        """Whether each of its files, by name, is whole in some folder. A damaged one is removed."""
        paths = [path for folder in _folders(self._source_folder) for path in folder.glob(f"{self._stem}-*.nbc")]
        whole = [path for path in paths if _whole(path)]
        # One that only other kernels call may never be asked for, and so never be written anew.
        for path in {*paths}.difference(whole):
            with suppress(OSError):  # in a read-only folder it stays, and is reported each time
                path.unlink()
        return {path.name: False for path in paths} | {path.name: True for path in whole}

    @property
    def _stem(self) -> str:
        processor = cpu_target.target_context.codegen().magic_tuple()
        tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        return f"{self._name.rpartition('.')[2]}-{_short(self._name, self._source_digest, processor, tools)}"

    def _paths(self, types: Any) -> list[Path]:
        name = f"{self._stem}-{_short(*map(str, types))}.nbc"
        return [folder / name for folder in _folders(self._source_folder)]


def _short(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def _whole(path: Path) -> bytes | None:
    try:
        data = path.read_bytes()
    except OSError:  # like a damaged one, it is compiled and written anew
        return None
    checksum, payload = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
    return payload if hashlib.sha256(payload).digest() == checksum else None


@cache
def _folders(source_folder: Path) -> list[Path]:
    """The first of numba's usual places that is writable, and then the read-only ones before it."""
    usual = [numba.config.CACHE_DIR, source_folder / "__pycache__", Path(user_cache_dir("numba", False), "seasonlens")]
    read_only: list[Path] = []
    for folder in map(Path, filter(None, usual)):
        with suppress(OSError, InputError):  # saving says so, if none will do
            folder.mkdir(parents=True, exist_ok=True)
            check_writable(folder / "probe")
            return [folder, *read_only]
        read_only.append(folder)
    return read_only


def _warn_once(cause: str) -> None:
    global _has_warned
    if not _has_warned:
        _has_warned = True
        logging.getLogger("seasonlens").warning(_UNKEPT, cause)
