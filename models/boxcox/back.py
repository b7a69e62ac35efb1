"""A normal distribution on the working scale, described in the original units."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..numerics.arrays import Floats, Mask
from ..spec import Band, Moments
from . import moments
from .transform import Scale, inverse

Z95 = float(ndtri(0.975))


@dataclass(frozen=True)
class Summary:
    mean: Floats
    median: Floats
    sd: Floats
    lower: Floats
    upper: Floats
    no_mean: Mask  # where the pole of a negative λ leaves no usable mean, and the median stands in


def back_transform(
    m: Floats,
    v: Floats,
    scale: Scale,
    method: Moments = "integration",
    band: Band = "equal-tailed",
    level: float = 0.95,
    errors: Floats | None = None,
) -> Summary:
    """`errors`, draws of the estimation error with a column a draw, are what the simulation method uses."""
    lam = scale.lam
    no_mean = moments.near_edge(m, v, lam) & (lam < 0)
    usable = ~no_mean
    mean, variance = moments.delta_method(m, v, lam)
    if errors is None:
        mean[usable], variance[usable] = moments.FORMULAS[method](m[usable], v[usable], lam)
    else:
        mean[usable], variance[usable] = moments.simulation(m[usable], errors[usable], lam)
    sd = np.sqrt(v)
    tail = (1 - level) / 2 if band == "equal-tailed" else _shortest_tail(m, sd, lam, level)
    return Summary(
        mean=scale.centre * mean - scale.shift,
        median=scale.original(m),
        sd=scale.centre * np.sqrt(variance),
        lower=scale.original(m + sd * ndtri(tail)),
        upper=scale.original(m + sd * ndtri(tail + level)),
        no_mean=no_mean,
    )


def _shortest_tail(m: Floats, sd: Floats, lam: float, level: float) -> Floats:
    """The probability below the shortest interval, by bisection on the density being equal at its two ends."""
    low, high = np.zeros_like(m), np.full_like(m, 1 - level)
    for _ in range(36):
        tail = (low + high) / 2
        below, above = ndtri(tail), ndtri(tail + level)
        with np.errstate(divide="ignore", invalid="ignore"):
            stretch = (1 - lam) * np.log(inverse(m + sd * above, lam) / inverse(m + sd * below, lam))
        denser_above = (below**2 - above**2) / 2 > (0.0 if lam == 1 else stretch)
        low, high = np.where(denser_above, tail, low), np.where(denser_above, high, tail)
    return (low + high) / 2
