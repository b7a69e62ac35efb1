"""Eight floats at a time. Kernels get vector instructions; when they run as plain Python, NumPy does the same."""

from typing import Any

import numpy as np

from . import simd_compiled
from .arrays import Floats
from .compiling import INTERPRETED
from .simd_compiled import LANES

__all__ = ["LANES", "add", "load", "multiply", "multiply_add", "repeat", "spread", "store", "total"]


def _either(plain: Any) -> Any:
    return plain if INTERPRETED else getattr(simd_compiled, plain.__name__)


@_either
def load(matrix: Floats, row: int, column: int) -> Floats:
    return matrix[row, column : column + LANES].copy()


@_either
def store(matrix: Floats, row: int, column: int, value: Floats) -> None:
    matrix[row, column : column + LANES] = value


@_either
def repeat(value: float) -> Floats:
    return np.full(LANES, value)


@_either
def spread(matrix: Floats, row: int, column: int) -> Floats:
    return np.full(LANES, matrix[row, column])


@_either
def add(left: Floats, right: Floats) -> Floats:
    return left + right


@_either
def multiply(left: Floats, right: Floats) -> Floats:
    return left * right


@_either
def multiply_add(left: Floats, right: Floats, addend: Floats) -> Floats:
    return left * right + addend


@_either
def total(value: Floats) -> float:
    return value.sum()
