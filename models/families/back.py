"""A normal distribution on the working scale, described in the original units."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtri, ndtri_exp

from ..boxcox.moments import near_edge
from ..numerics.arrays import Floats, Mask
from ..spec import Band, Moments
from .scale import Scale

Z95 = float(ndtri(0.975))
# In standard deviations. Any nearer to the pole of a negative λ, the median itself would be absurdly large.
_NEAREST_TO_POLE = 0.5


@dataclass(frozen=True)
class BandedEstimate:
    mean: Floats
    median: Floats
    sd: Floats
    lower: Floats
    upper: Floats
    no_mean: Mask  # where the pole of a negative λ leaves no usable mean, and the median stands in
    truncated: Mask  # where the median and the lower limit leave out the impossible values beyond the pole

    def with_band_of(self, wider: "BandedEstimate") -> "BandedEstimate":
        """The same estimate. Its own band stays inside the new one, even where the pole cuts that short."""
        lower, upper = np.minimum(self.lower, wider.lower), np.maximum(self.upper, wider.upper)
        return replace(self, sd=np.maximum(self.sd, wider.sd), lower=lower, upper=upper)

    def unknown_at(self, dates: Mask) -> "BandedEstimate":
        numbers = (np.where(dates, np.nan, x) for x in (self.mean, self.median, self.sd, self.lower, self.upper))
        mean, median, sd, lower, upper = numbers
        return BandedEstimate(mean, median, sd, lower, upper, self.no_mean & ~dates, self.truncated & ~dates)


def back_transform(
    m: Floats,
    v: Floats,
    scale: Scale,
    method: Moments = "integration",
    band: Band = "equal-tailed",
    level: float = 0.95,
    errors: Floats | None = None,
) -> BandedEstimate:
    """`errors`, draws of the estimation error with a column a draw, are what the simulation method uses."""
    lam = scale.lam
    no_mean = near_edge(m, v, lam) & scale.has_pole
    usable = np.flatnonzero(~no_mean)
    sd = np.sqrt(v)
    truncated = scale.has_pole & (1 + lam * m < _NEAREST_TO_POLE * abs(lam) * sd) & (sd > 0)

    def quantile(share: Floats | float) -> Floats:
        normal = ndtri(share)
        if truncated.any():
            normal = np.broadcast_to(normal, m.shape).copy()
            possible = log_ndtr((-1 / lam - m[truncated]) / sd[truncated])
            normal[truncated] = ndtri_exp(np.log(np.broadcast_to(share, m.shape)[truncated]) + possible)
        return m + sd * normal

    middle = quantile(0.5)
    with np.errstate(all="ignore"):  # the delta method, which stands where there is no mean, or none is wanted
        mean, variance = scale.original(middle), np.where(v > 0, v * scale.slope(middle) ** 2, 0.0)
    drawn = None if errors is None else errors[usable]
    if method != "median":
        mean[usable], variance[usable] = scale.at(usable).moments(m[usable], v[usable], method, drawn)
    tail = (1 - level) / 2 if band == "equal-tailed" else _shortest_tail(m, sd, scale, level)
    return BandedEstimate(
        mean=mean,
        median=scale.original(middle),
        sd=np.sqrt(variance),
        lower=scale.original(quantile(tail)),
        upper=scale.original(m + sd * ndtri(tail + level)),
        no_mean=no_mean,
        truncated=truncated,
    )


def _shortest_tail(m: Floats, sd: Floats, scale: Scale, level: float) -> Floats:
    """The probability below the shortest interval, by bisection on the density being equal at its two ends."""
    low, high = np.zeros_like(m), np.full_like(m, 1 - level)
    for _ in range(36):
        tail = (low + high) / 2
        below, above = ndtri(tail), ndtri(tail + level)
        with np.errstate(all="ignore"):
            stretch = np.log(scale.slope(m + sd * above) / scale.slope(m + sd * below))
        denser_above = (below**2 - above**2) / 2 > stretch
        low, high = np.where(denser_above, tail, low), np.where(denser_above, high, tail)
    return (low + high) / 2
