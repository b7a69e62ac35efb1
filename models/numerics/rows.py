"""Row operations on matrices whose width is a multiple of LANES.

A row is passed as its matrix and its number, because making a view costs more than the operation.
"""

import numpy as np

from .arrays import Floats
from .compiling import inlined, kernel
from .simd import LANES, load, multiply_add, repeat, spread, store, total


@kernel
def zeros(rows: int, columns: int) -> Floats:
    """A zero matrix, widened to a multiple of LANES, whose rows start on cache lines."""
    width = -(-columns // LANES) * LANES
    memory = np.zeros(rows * width + LANES)
    skip = (-np.int64(memory.ctypes.data) % (8 * LANES)) // 8
    return memory[skip : skip + rows * width].reshape(rows, width)


def padded(matrix: Floats) -> Floats:
    """A copy of the matrix that the row operations accept."""
    result = zeros(*matrix.shape)
    result[:, : matrix.shape[1]] = matrix
    return result


@inlined
def set_row(target: Floats, i: int, weight: float, source: Floats, j: int) -> None:
    """target[i] = weight * source[j]"""
    for c in range(0, target.shape[1], LANES):
        store(target, i, c, multiply_add(repeat(weight), load(source, j, c), repeat(0.0)))


@inlined
def add_row(target: Floats, i: int, weight: float, source: Floats, j: int) -> None:
    """target[i] += weight * source[j]"""
    for c in range(0, target.shape[1], LANES):
        store(target, i, c, multiply_add(repeat(weight), load(source, j, c), load(target, i, c)))


@inlined
def dot(left: Floats, i: int, right: Floats, j: int) -> float:
    """left[i] @ right[j]"""
    partial = repeat(0.0)
    for c in range(0, left.shape[1], LANES):
        partial = multiply_add(load(left, i, c), load(right, j, c), partial)
    return total(partial)


@inlined
def add_outer(target: Floats, weight: float, left: Floats, i: int, right: Floats, j: int) -> None:
    """target += weight * outer(left[i], right[j])"""
    for c in range(0, target.shape[1], LANES):
        row = multiply_add(repeat(weight), load(right, j, c), repeat(0.0))
        for k in range(target.shape[0]):
            store(target, k, c, multiply_add(spread(left, i, k), row, load(target, k, c)))


@inlined
def set_product(target: Floats, i: int, left: Floats, j: int, right: Floats) -> None:
    """target[i] = left[j] @ right"""
    for c in range(0, target.shape[1], LANES):
        partial = repeat(0.0)
        for k in range(right.shape[0]):
            partial = multiply_add(spread(left, j, k), load(right, k, c), partial)
        store(target, i, c, partial)


@inlined
def cross_product(target: Floats, left: Floats, right: Floats, rows: int, upper: bool) -> None:
    """target = left[:rows].T @ right[:rows], or its `upper` part. Four sums at a time keep the processor busy."""
    for i in range(0, target.shape[0], 4):
        for c in range(i - i % LANES if upper else 0, target.shape[1], LANES):
            first = second = third = fourth = repeat(0.0)
            for t in range(rows):
                row = load(right, t, c)
                first = multiply_add(spread(left, t, i), row, first)
                second = multiply_add(spread(left, t, i + 1), row, second)
                third = multiply_add(spread(left, t, i + 2), row, third)
                fourth = multiply_add(spread(left, t, i + 3), row, fourth)
            store(target, i, c, first)
            store(target, i + 1, c, second)
            store(target, i + 2, c, third)
            store(target, i + 3, c, fourth)
