"""Move the adjusted parts as little as possible, so that they add up to the directly adjusted total."""

import numpy as np

from ...numerics.arrays import Floats

# A part that is known exactly gets this share of its size for a standard error, so that it can move if no other can.
_LEAST_UNCERTAINTY = 1e-9


def reconcile(parts: Floats, sds: Floats, floors: Floats, weights: Floats, total: Floats) -> Floats:
    """Least squares in each part's own standard errors, so the least certain move most. A row is a part.

    No part goes below its floor, unless the total cannot be reached otherwise.
    """
    weights, floors = weights[:, None], floors[:, None]
    variances = sds**2 + (_LEAST_UNCERTAINTY * parts) ** 2
    variances = np.where(variances.any(axis=0), variances, 1.0)
    at_floor = np.zeros(parts.shape, dtype=bool)
    while True:
        start, free = np.where(at_floor, floors, parts), np.where(at_floor, 0.0, variances)
        moved = start + weights * free * (total - (weights * start).sum(axis=0)) / (weights**2 * free).sum(axis=0)
        too_low = moved < floors
        too_low &= (~too_low & (free > 0)).any(axis=0)
        if not too_low.any():
            return moved
        at_floor |= too_low
