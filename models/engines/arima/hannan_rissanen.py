"""Quick ARMA estimates by regression on lagged values and estimated innovations (Hannan and Rissanen)."""

import numpy as np

from ...numerics.arrays import Floats
from ...numerics.compiling import kernel
from ...numerics.regression import orthogonalise
from ...numerics.rows import zeros


@kernel
def innovations(w: Floats, period: int) -> Floats:
    """The residuals of a long autoregression, fitted by the Durbin-Levinson recursion."""
    n = len(w)
    lags = min(max(int(np.log(n) ** 2), 2 * period), n // 2)
    gamma, ar = np.zeros(lags + 1), np.zeros(lags + 1)
    for lag in range(lags + 1):
        for t in range(lag, n):
            gamma[lag] += w[t] * w[t - lag]
    ar[0], variance = 1.0, gamma[0] + 1e-100
    for k in range(1, lags + 1):
        partial = 0.0
        for j in range(k):
            partial -= ar[j] * gamma[k - j] / variance
        before = ar.copy()
        for j in range(1, k + 1):
            ar[j] += partial * before[k - j]
        variance *= 1 - partial**2
    residuals = np.zeros(n)
    for t in range(n):
        for j in range(min(lags, t) + 1):
            residuals[t] += ar[j] * w[t - j]
    return residuals


@kernel
def regress(w: Floats, shocks: Floats, counts: tuple[int, int, int, int], period: int) -> Floats:
    """The coefficients, in the usual order; products of regular and seasonal terms get columns of their own."""
    p, q, seasonal_p, seasonal_q = counts
    terms = [(0, 1)][:0]
    for is_ma, lag, count in ((0, 1, p), (1, 1, q), (0, period, seasonal_p), (1, period, seasonal_q)):
        for k in range(count):
            terms.append((is_ma, lag * (k + 1)))
    wanted = len(terms)
    for is_ma, count in ((0, p * seasonal_p), (1, q * seasonal_q)):
        for k in range(count):
            terms.append((is_ma, period + k + 1))
    table = zeros(len(w), len(terms) + 1)
    for t in range(len(w)):
        table[t, len(terms)] = w[t]
        for j, (is_ma, lag) in enumerate(terms):
            if t >= lag:
                table[t, j] = -shocks[t - lag] if is_ma else w[t - lag]
    weights, _ = orthogonalise(table, len(w), len(terms), len(terms) + 1)
    return weights[len(terms), :wanted].copy()
