"""Names for array types, and the decorators that compile the recursions."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and let other threads run meanwhile."""
    return njit(function, cache=True, nogil=True, error_model="numpy")


def inlined(function: Function) -> Function:
    """For a small step of a hot loop. It may not allocate, and in return counts no references."""
    return njit(function, forceinline=True, error_model="numpy", _nrt=False, no_cpython_wrapper=True)
