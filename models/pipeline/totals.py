"""Optional corrections that bring the adjusted series' sums into line with the observed ones."""

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ..errors import InputError
from ..numerics.arrays import Floats
from ..series.observations import Observations


def denton(adjusted: Floats, series: Observations, observed: Floats) -> tuple[Floats, Floats]:
    """The smoothest correction that makes each complete year add up to its observed total.

    Returns (factor, term), for factor * adjusted + term: proportional for a positive series, else additive.
    """
    n, period = len(series), series.period
    starts = np.arange(-series.first_season % period, n - period + 1, period)
    years = np.array([dates for dates in starts[:, None] + np.arange(period) if np.isfinite(observed[dates]).all()])
    if not len(years) or not np.isfinite(adjusted).all():
        raise InputError("Yearly totals can be matched only with one complete year and a finite adjusted series.")
    proportional = bool((adjusted > 0).all())
    size = np.abs(adjusted).mean()
    weights = adjusted[years] / size if proportional else np.ones(years.shape)
    sums = scipy.sparse.coo_array(
        (weights.ravel(), (np.repeat(np.arange(len(years)), period), years.ravel())), (len(years), n)
    )
    change = scipy.sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n))
    system = scipy.sparse.block_array([[change.T @ change, sums.T], [sums, None]], format="csc")
    gaps = (observed[years] - adjusted[years]).sum(axis=1) / size
    correction = scipy.sparse.linalg.spsolve(system, np.concatenate([np.zeros(n), gaps]))[:n]
    return (1 + correction, np.zeros(n)) if proportional else (np.ones(n), size * correction)


def mean_seasonal_factor(with_seasonal: Floats, without: Floats, period: int) -> float:
    """The official programs divide their seasonal factors by this, so that they average one."""
    whole_years = len(without) // period * period
    usable = (without > 0) & np.isfinite(without) & np.isfinite(with_seasonal)
    usable[whole_years:] = False
    return float(np.mean(with_seasonal[usable] / without[usable]))
