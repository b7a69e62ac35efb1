"""Bring the adjusted series' sums into line with the observed ones, as the official programs do."""

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ..errors import InputError
from ..fitting.sample import Sample
from ..numerics.arrays import Floats
from .correction import Correction


def denton(adjusted: Floats, sample: Sample, may_be_zero: bool) -> Correction:
    """The smoothest correction that makes each complete year add up to its observed total.

    It is proportional for a positive series, and else additive. Beyond the data it stays at its last value.
    """
    series, observed = sample.series, sample.data
    n, horizon = len(series), len(adjusted) - len(series)
    adjusted = adjusted[:n]
    years = series.whole_years(~sample.missing)
    if may_be_zero:  # no factor can move a year that is all zeros
        years = [year for year in years if adjusted[year].any()]
    if not len(years) or not np.isfinite(adjusted).all():
        raise InputError("Yearly totals can be matched only with one complete year and a finite adjusted series.")
    proportional = may_be_zero or bool((adjusted > 0).all())
    size = np.abs(adjusted).mean()
    rows, dates = np.repeat(np.arange(len(years)), list(map(len, years))), np.concatenate(years)
    weights = adjusted[dates] / size if proportional else np.ones(len(dates))
    sums = scipy.sparse.coo_array((weights, (rows, dates)), (len(years), n))
    change = scipy.sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(n - 1, n))
    system = scipy.sparse.block_array([[change.T @ change, sums.T], [sums, None]], format="csc")
    gaps = np.array([(observed[year] - adjusted[year]).sum() for year in years]) / size
    correction = scipy.sparse.linalg.spsolve(system, np.concatenate([np.zeros(n), gaps]))[:n]
    correction = np.pad(correction, (0, horizon), mode="edge")
    return Correction(factor=1 + correction) if proportional else Correction(term=size * correction)


def mean_seasonal_factor(with_seasonal: Floats, without: Floats, period: int) -> float:
    """The official programs divide their seasonal factors by this, so that they average one."""
    whole_years = len(without) // period * period
    usable = (without > 0) & np.isfinite(without) & np.isfinite(with_seasonal)
    usable[whole_years:] = False
    return float(np.mean(with_seasonal[usable] / without[usable]))
