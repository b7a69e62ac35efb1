"""Put a disruption, or a wild spike, back into the adjusted series."""

import numpy as np

from ..fitting.sample import Sample
from ..numerics.arrays import Floats
from .correction import Correction

# The last values of a growing series can be adjusted to more than any of its data, but not by this factor.
FAR_BEYOND = 1.25


def disturbance(sample: Sample, expected: Floats) -> Correction:
    """It turns the values that the model `expected`, had nothing happened, into those of the data.

    It is a proportion wherever it can be: a seasonal effect of the usual size could be larger than all that is left.
    """
    factor, term = np.ones(len(expected)), np.zeros(len(expected))
    known, (low, high) = ~sample.missing & ~sample.closures.closed, sample.family.bounds
    for span in sample.spans:
        dates = np.array(span)
        seen = dates[known[span]]
        if not len(seen):
            continue
        # Dates that are closed or missing are taken to be as disrupted as their neighbours.
        if sample.is_bounded and ((low < expected[seen]) & (expected[seen] < high)).all():
            # Of the distance to the bound that the series went towards.
            bound = np.where(sample.data[seen] < expected[seen], low, high)
            shares = (sample.data[seen] - bound) / (expected[seen] - bound)
            factor[span], term[span] = (np.interp(dates, seen, x) for x in (shares, (1 - shares) * bound))
        elif sample.is_never_negative and (expected[seen] > 0).all():
            factor[span] = np.interp(dates, seen, sample.data[seen] / expected[seen])
        else:
            term[span] = np.interp(dates, seen, sample.data[seen] - expected[seen])
    zeros = np.flatnonzero(sample.closures.stay_zero)
    factor[zeros], term[zeros] = 0.0, sample.series.values[zeros]
    return Correction(factor, term)


def tamed(sample: Sample, adjusted: Floats, trend: Floats, expected: Floats) -> Correction:
    """A low season's factor can blow a spike up far beyond all the data. Such a spike is added as it is."""
    n = len(sample.data)
    added = trend[:n] + sample.data - expected[:n]
    is_blown_up = (
        sample.observed & (adjusted[:n] > FAR_BEYOND * np.maximum(np.nanmax(sample.data), added)) & (added > 0)
    )
    factor = np.ones(len(adjusted))
    factor[:n][is_blown_up] = added[is_blown_up] / adjusted[:n][is_blown_up]
    return Correction(factor) if is_blown_up.any() else Correction()
