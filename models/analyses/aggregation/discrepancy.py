"""What a published total has beyond its parts. The indirect series holds it too, or the sides would differ by it."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from ...numerics.arrays import Floats
from ...selection.resolve import adjust_series
from ...series.observations import Observations, shortcoming
from ...significance.seasonality import is_seasonal
from ...spec import Spec
from .high_frequency import patterns_left
from .parts import Aggregate


@dataclass(frozen=True)
class Discrepancy:
    """All zeros if there is none."""

    sa: Floats
    seasonal: Floats
    trend: Floats

    @classmethod
    def of(cls, summed: Aggregate) -> "Discrepancy":
        """It is adjusted as a balance if it has seasons. Noise is left as it is, since a filter would only bend it."""
        dates, gaps = np.arange(len(summed.total)), summed.discrepancy
        if gaps is None:
            return cls(*np.zeros((3, len(dates))))
        series = replace(summed.total, values=gaps, in_percent=False)
        sa = filled = np.interp(dates, dates[~np.isnan(gaps)], gaps[~np.isnan(gaps)])
        if not shortcoming(series) and _has_seasons(series):
            sa = adjust_series(series, Spec.checked({"kind": "balance"})).decomposition.sa.mean
        trend = scipy.ndimage.gaussian_filter1d(sa, series.period / 2, mode="reflect")
        return cls(sa, np.where(np.isnan(gaps), 0.0, filled - sa), trend)


def _has_seasons(series: Observations) -> bool:
    if series.is_high_frequency:
        return any(pattern.matters for pattern in patterns_left(series, series.values).values())
    return is_seasonal(series.values, series.period)
