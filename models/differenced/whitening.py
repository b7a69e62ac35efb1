"""The covariance matrix Σ of a stationary ARMA process: its factor, and what that does to columns of data.

Once the AR part is filtered out, the Cholesky factor is a narrow band. Schur's algorithm finds each column of that
band from the one before, so the cost of a date is in proportion to the longest lag and not to its square.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.compiling import kernel
from ..numerics.rows import zeros
from ..numerics.simd import LANES, load, multiply_add, repeat, spread, store


class Factor(NamedTuple):
    ar: Floats  # the polynomial, lowest power first
    reach: int  # the longest lag
    # A row a date: one over the standard deviation of its prediction error, and then minus the weight of that error,
    # once standardised, at each later date.
    band: Floats
    log_determinant: float


@kernel
def factorise(autocovariances: Floats, ar: Floats, n: int) -> Factor:
    """Of n dates. The autocovariances run from lag zero to the longest lag of the AR and MA parts."""
    reach = len(autocovariances) - 1
    band, pair = zeros(n, reach + 1), zeros(2, reach + 1 + LANES)
    # The first row of the pair is the next column of the band, and the second is how it will change.
    for i in range(reach + 1):
        for j in range(min(i + 1, len(ar))):
            pair[0, i] += ar[j] * autocovariances[i - j]
            pair[1, i] += ar[j] * autocovariances[i - j] * (j < i)
    log_determinant, determinant = 0.0, 1.0
    for t in range(n):
        variance = pair[0, 0]
        ratio, weight = repeat(-pair[1, 1] / variance), 1 / np.sqrt(variance)
        for c in range(0, band.shape[1], LANES):
            column, change = load(pair, 0, c), load(pair, 1, c + 1)
            store(band, t, c, multiply_add(repeat(-weight), column, repeat(0.0)))
            store(pair, 0, c, multiply_add(ratio, change, column))
            store(pair, 1, c, multiply_add(ratio, column, change))
        band[t, 0] = weight
        determinant *= variance
        if not 1e-100 < determinant < 1e100:
            log_determinant, determinant = log_determinant + np.log(determinant), 1.0
    return Factor(ar, reach, band, log_determinant + np.log(determinant))


@kernel
def whiten(factor: Factor, data: Floats) -> Floats:
    """The standardised prediction errors of every column."""
    ar, band, errors = factor.ar, factor.band, zeros(len(data), data.shape[1])
    for t in range(len(data)):
        for c in range(0, data.shape[1], LANES):
            error = load(data, t, c)
            for lag in range(1, min(t + 1, len(ar))):
                error = multiply_add(repeat(ar[lag]), load(data, t - lag, c), error)
            # The oldest come first, so that the processor can begin before the last date is done.
            for past in range(max(t - factor.reach, 0), t):
                error = multiply_add(spread(band, past, t - past), load(errors, past, c), error)
            store(errors, t, c, multiply_add(spread(band, t, 0), error, repeat(0.0)))
    return errors


@kernel
def weigh(factor: Factor, whitened: Floats) -> None:
    """Turn the whitened form of each column x into Σ⁻¹x, in place. It is `whiten` run backwards."""
    ar, band, n = factor.ar, factor.band, len(whitened)
    for t in range(n - 1, -1, -1):
        for c in range(0, whitened.shape[1], LANES):
            value = load(whitened, t, c)
            for later in range(min(t + factor.reach, n - 1), t, -1):
                value = multiply_add(spread(band, t, later - t), load(whitened, later, c), value)
            store(whitened, t, c, multiply_add(spread(band, t, 0), value, repeat(0.0)))
    for t in range(n if len(ar) > 1 else 0):
        for c in range(0, whitened.shape[1], LANES):
            value = load(whitened, t, c)
            for lag in range(1, min(n - t, len(ar))):
                value = multiply_add(repeat(ar[lag]), load(whitened, t + lag, c), value)
            store(whitened, t, c, value)


@kernel
def weighed_basis(
    factor: Factor, whitened: Floats, weights: Floats, squares: Floats, scale: float
) -> tuple[Floats, Floats]:
    """Σ⁻¹ times the regressors, made orthonormal, and then times the residual over its standard deviation.

    Also the last column of Σ⁻¹, over the root of its last element, as one row with zeros after it. All of Σ⁻¹
    follows from that (Gohberg and Semencul). `weights` and `squares` are those of `orthogonalise`.
    """
    n, response = len(whitened), len(squares) - 1
    basis, columns = zeros(response + 1, response + 2), zeros(n, response + 2)
    for j in range(response + 1):
        square = scale if j == response else squares[j]
        for i in range(j + 1 if square > 0 else 0):
            basis[i, j] = weights[j, i] / np.sqrt(square)
    for t in range(n):
        for c in range(0, columns.shape[1], LANES):
            value = repeat(0.0)
            for i in range(min(c + LANES, response + 1)):
                value = multiply_add(spread(whitened, t, i), load(basis, i, c), value)
            store(columns, t, c, value)
    columns[n - 1, response + 1] = 1.0
    weigh(factor, columns)
    last = zeros(1, n + factor.reach + LANES)
    for t in range(n):
        last[0, t], columns[t, response + 1] = columns[t, response + 1], 0.0
    return columns, last
