"""The covariance matrix Σ of a stationary ARMA process: its factor, and what that does to columns of data.

Once the AR part is filtered out, the Cholesky factor is a narrow band. Schur's algorithm finds each column of that
band from the one before, so the cost of a date is in proportion to the longest lag and not to its square.

Dates are taken four at a time, so the tables here end with a few rows of zeros.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from ..numerics.compiling import kernel
from ..numerics.regression import in_basis
from ..numerics.rows import add_four, load_four, zeros
from ..numerics.simd import LANES, load, multiply, multiply_add, repeat, spread, store


class Factor(NamedTuple):
    ar: Floats  # the polynomial, lowest power first
    n: int
    reach: int  # the longest lag
    # A row a date: one over the standard deviation of its prediction error, and then minus the weight of that error,
    # once standardised, at each later date.
    band: Floats
    log_determinant: float


@kernel
def factorise(autocovariances: Floats, ar: Floats, n: int) -> Factor:
    """Of n dates. The autocovariances run from lag zero to the longest lag of the AR and MA parts."""
    reach = len(autocovariances) - 1
    band, pair = zeros(n + 3, reach + 4), zeros(2, reach + 1 + LANES)
    # The first row of the pair is the next column of the band, and the second is how it will change.
    for i in range(reach + 1):
        for j in range(min(i + 1, len(ar))):
            pair[0, i] += ar[j] * autocovariances[i - j]
            pair[1, i] += ar[j] * autocovariances[i - j] * (j < i)
    log_determinant, determinant = 0.0, 1.0
    for t in range(n):
        variance = pair[0, 0]
        ratio, weight = repeat(-pair[1, 1] / variance), 1 / np.sqrt(variance)
        for c in range(0, reach + 1, LANES):
            column, change = load(pair, 0, c), load(pair, 1, c + 1)
            store(band, t, c, multiply(repeat(-weight), column))
            store(pair, 0, c, multiply_add(ratio, change, column))
            store(pair, 1, c, multiply_add(ratio, column, change))
        band[t, 0] = weight
        determinant *= variance
        if not 1e-100 < determinant < 1e100:
            log_determinant, determinant = log_determinant + np.log(determinant), 1.0
    return Factor(ar, n, reach, band, log_determinant + np.log(determinant))


@kernel
def whiten(factor: Factor, data: Floats) -> Floats:
    """The standardised prediction errors of every column."""
    ar, n, reach, band, _ = factor
    errors = zeros(n + 3, data.shape[1])
    for lag in range(len(ar)):
        for c in range(0, data.shape[1] if ar[lag] else 0, LANES):
            for t in range(lag, n):
                store(errors, t, c, multiply_add(repeat(ar[lag]), load(data, t - lag, c), load(errors, t, c)))
    for first in range(0, n, 4):
        for c in range(0, data.shape[1], LANES):
            sums = load_four(errors, first, c)
            for past in range(max(first - reach, 0), first):
                sums = add_four(sums, band, past, first - past, 0, 1, load(errors, past, c))
            for k in range(4):
                error = sums[k]
                for j in range(k):
                    error = multiply_add(spread(band, first + j, k - j), load(errors, first + j, c), error)
                store(errors, first + k, c, multiply(spread(band, first + k, 0), error))
    return errors


@kernel
def _weigh(factor: Factor, whitened: Floats) -> None:
    """Turn the whitened form of each column x into Σ⁻¹x, in place. It is `whiten` run backwards."""
    ar, n, reach, band, _ = factor
    for first in range(n - 1 - (n - 1) % 4, -1, -4):
        for c in range(0, whitened.shape[1], LANES):
            sums = load_four(whitened, first, c)
            for later in range(min(first + 3 + reach, n - 1), first + 3, -1):
                sums = add_four(sums, band, first, later - first, 1, -1, load(whitened, later, c))
            for k in range(3, -1, -1):
                value = sums[k]
                for j in range(3, k, -1):
                    value = multiply_add(spread(band, first + k, j - k), load(whitened, first + j, c), value)
                store(whitened, first + k, c, multiply(spread(band, first + k, 0), value))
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
    n, response = factor.n, len(squares) - 1
    columns = in_basis(whitened, n, weights, squares, scale, 1)
    columns[n - 1, response + 1] = 1.0
    _weigh(factor, columns)
    last = zeros(1, n + factor.reach + LANES)
    for t in range(n):
        last[0, t], columns[t, response + 1] = columns[t, response + 1], 0.0
    return columns, last
