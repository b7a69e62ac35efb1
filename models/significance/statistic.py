"""A test's outcome, and the autocorrelations that most tests are made of."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats

# The median of the absolute value of a standard normal variable.
NORMAL_MEDIAN_SIZE = 0.6745


@dataclass(frozen=True)
class Statistic:
    value: float
    p_value: float


def autocorrelations(x: Floats, lags: int) -> Floats:
    """At lags 1 to `lags`. A missing value keeps its place, so that later lags do not slip."""
    known = ~np.isnan(x)
    centred = np.where(known, x - x[known].mean(), 0.0)
    total = centred @ centred
    products = np.correlate(np.concatenate([centred, np.zeros(lags)]), centred)[1:]
    return products / total if total > 0 else np.zeros(lags)


def ljung_box_terms(x: Floats, lags: int) -> Floats:
    """Each lag's part of the Ljung-Box statistic."""
    n = np.isfinite(x).sum()
    return n * (n + 2) * autocorrelations(x, lags) ** 2 / np.maximum(n - np.arange(1, lags + 1), 1)
