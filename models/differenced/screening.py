"""The tests of `Screening` for a differenced series. They equal a smoother's, at a tenth of the cost."""

import numpy as np

from ..numerics.arrays import Floats, Ints
from ..numerics.compiling import kernel
from ..numerics.regression import NEW_SHARE, added_t_ratios, covariance_root, orthogonalise, recursive_residuals
from ..numerics.rows import add_row, dot, padded, set_row, zeros
from .table import Differences, difference, extent, table_of
from .whitening import factorise, weighed_basis, whiten


class DifferencedScreening:
    """After its `differences`, the series is an ARMA process whose autocovariances are `scale` times these."""

    def __init__(
        self, differences: Differences, autocovariances: Floats, ar: Floats, scale: float, z: Floats, regressors: Floats
    ) -> None:
        self._differences, self._scale = differences, scale
        self._observed, self._dates = ~np.isnan(z), slice(*extent(z)[:2])
        data, self._gaps, self._count = table_of(z, regressors, differences)
        self._factor = factorise(autocovariances, ar, len(data))
        self._whitened = whiten(self._factor, data)
        self._weights, self._squares = orthogonalise(self._whitened, len(data), self._count, self._count + 1)
        self._errors = self._whitened[: len(data)] @ self._weights[self._count]

    def residuals(self) -> Floats:
        residuals, errors = np.full(len(self._observed), np.nan), self._errors
        if self._gaps:
            errors = recursive_residuals(self._whitened[: len(errors), : self._gaps].copy(), errors)[0]
        residuals[self._dates.stop - len(errors) : self._dates.stop] = errors / np.sqrt(self._scale)
        return residuals

    def pattern_t_ratios(self, decays: Floats, period: int = 0) -> Floats:
        columns, last = weighed_basis(self._factor, self._whitened, self._weights, self._squares, self._scale)
        regular, seasonal, year = self._differences
        lags = np.array([1] * regular + [year] * seasonal, dtype=np.int64)
        ratios = np.zeros((len(decays) + bool(period), len(self._observed)))
        ratios[:, self._dates] = _pattern_t_ratios(columns, last, self._factor.n, self._count, lags, decays, period)
        return ratios * self._observed

    def added_t_ratios(self, columns: Floats) -> Floats:
        known = columns if self._observed.all() else np.where(self._observed[:, None], columns, 0.0)
        differenced = padded(difference(known[self._dates], *self._differences))
        n, root = self._factor.n, covariance_root(self._weights, self._squares, self._count)
        whitened = whiten(self._factor, differenced)[:n, : columns.shape[1]]
        return added_t_ratios(whitened, self._whitened[:n, : self._count] @ root.T, self._errors, n - len(root))


@kernel
def _pattern_t_ratios(
    columns: Floats, last: Floats, rows: int, response: int, lags: Ints, decays: Floats, period: int
) -> Floats:
    """The first two arguments are those of `weighed_basis`, and `lags` are those of the differences.

    A pattern's sum of squares under Σ⁻¹ changes from one date to the next by the difference of two squares: those
    of its sums with the first and with the last column of Σ⁻¹.
    """
    n = rows
    for lag in lags:
        n += lag
    table, ends = zeros(n + 1, columns.shape[1]), zeros(n + 1, 2)
    for t in range(rows):
        set_row(table, t, 1.0, columns, t)
        ends[t, 0], ends[t + 1, 1] = last[0, rows - 1 - t], last[0, t]
    for lag in lags:  # the transpose of a difference, but for its sign
        for t in range(n, lag - 1, -1):
            add_row(table, t, -1.0, table, t - lag)
            add_row(ends, t, -1.0, ends, t - lag)
    sign = -1.0 if len(lags) % 2 else 1.0

    ratios = np.zeros((len(decays) + (period > 0), n))
    sums, end_sums = zeros(n + 1, columns.shape[1]), zeros(n + 1, 2)
    for k in range(len(ratios)):
        decay, lag = (decays[k], 1) if k < len(decays) else (1.0, period)
        gross = 0.0
        for t in range(n, -1, -1):
            set_row(sums, t, 1.0, table, t)
            set_row(end_sums, t, 1.0, ends, t)
            if t + lag <= n:
                add_row(sums, t, decay, sums, t + lag)
                add_row(end_sums, t, decay, end_sums, t + lag)
            effect = sums[t, response]
            net = gross - dot(sums, t, sums, t) + effect**2
            if t < n and net > NEW_SHARE * max(gross, 1.0):
                ratios[k, t] = sign * effect / np.sqrt(net)
            gross += end_sums[t, 1] ** 2 - end_sums[t, 0] ** 2
    return ratios
