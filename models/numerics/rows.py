"""Row operations on matrices whose width is a multiple of LANES.

A row is passed as its matrix and its number, because making a view costs more than the operation.
"""

import numpy as np

from .arrays import Floats
from .compiling import inlined, kernel
from .simd import LANES, load, multiply, multiply_add, repeat, spread, store, total

Four = tuple[Floats, Floats, Floats, Floats]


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
        store(target, i, c, multiply(repeat(weight), load(source, j, c)))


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
        row = multiply(repeat(weight), load(right, j, c))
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
def four_zeros() -> Four:
    return repeat(0.0), repeat(0.0), repeat(0.0), repeat(0.0)


@inlined
def add_four(sums: Four, weights: Floats, i: int, j: int, down: int, right: int, lanes: Floats) -> Four:
    """Add `lanes` to four sums, with four weights: weights[i, j], and three more steps down and to the right.

    One sum would keep the processor waiting for each addition. Four run side by side, and share a load.
    """
    return (
        multiply_add(spread(weights, i, j), lanes, sums[0]),
        multiply_add(spread(weights, i + down, j + right), lanes, sums[1]),
        multiply_add(spread(weights, i + 2 * down, j + 2 * right), lanes, sums[2]),
        multiply_add(spread(weights, i + 3 * down, j + 3 * right), lanes, sums[3]),
    )


@inlined
def load_four(source: Floats, i: int, c: int) -> Four:
    return load(source, i, c), load(source, i + 1, c), load(source, i + 2, c), load(source, i + 3, c)


@inlined
def store_four(target: Floats, i: int, c: int, sums: Four) -> None:
    store(target, i, c, sums[0])
    store(target, i + 1, c, sums[1])
    store(target, i + 2, c, sums[2])
    store(target, i + 3, c, sums[3])


@inlined
def cross_product(target: Floats, left: Floats, right: Floats, rows: int, upper: bool) -> None:
    """target = left[:rows].T @ right[:rows], or its `upper` part. The target's rows come in fours."""
    for i in range(0, target.shape[0], 4):
        for c in range(i - i % LANES if upper else 0, target.shape[1], LANES):
            sums = four_zeros()
            for t in range(rows):
                sums = add_four(sums, left, t, i, 0, 1, load(right, t, c))
            store_four(target, i, c, sums)
