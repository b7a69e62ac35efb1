"""Move the adjusted parts as little as possible, so that they add up to the directly adjusted total."""

import numpy as np

from ...numerics.arrays import Floats

# A part that is known exactly gets this share of its size for a standard error, so that it can move if no other can.
_LEAST_UNCERTAINTY = 1e-9


def reconcile(parts: Floats, sds: Floats, limits: Floats, weights: Floats, total: Floats) -> Floats:
    """Least squares in each part's own standard errors, so the least certain move most. A row is a part.

    No part leaves its two `limits`, unless the total cannot be reached otherwise.
    """
    weights, start = weights[:, None], parts
    variances = sds**2 + (_LEAST_UNCERTAINTY * parts) ** 2
    free = np.where(variances.any(axis=0), variances, 1.0)
    while True:
        moved = start + weights * free * (total - (weights * start).sum(axis=0)) / (weights**2 * free).sum(axis=0)
        inside = moved.clip(limits[:, :1], limits[:, 1:])
        beyond = (moved < limits[:, :1]) | (moved > limits[:, 1:])
        beyond &= (~beyond & (free > 0)).any(axis=0) & (free > 0)
        if not beyond.any():
            return moved
        start, free = np.where(beyond, inside, start), np.where(beyond, 0.0, free)
