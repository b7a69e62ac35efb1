"""Guess which columns add up to a target. Each guess is quick and may be wrong; evidence.py judges it.

Arrays have a row for each change from one date to the next, and a last row for the columns' levels.
"""

import numpy as np
import scipy

from ...numerics.arrays import Floats

# A coefficient this near to one is surely a part's. If all are below the second, no part is left.
_NEAR, _HARDLY = 0.1, 0.4
# Parts must explain all but this share of the target's changes, in root mean square, to be worth picking.
_LARGEST_MISFIT = 0.8
# To give true parts a weight of exactly one hardly worsens the fit: by this factor, and this share of the changes.
_WORSENING, _SLACK = 1.15, 0.03
# A difference with more members is not looked for, unless it has every column.
_MOST_SIGNED = 30
# A column is taken only if its squared t ratio is above this.
_CHANCE = 4.0


def changes_and_levels(values: Floats) -> Floats:
    """Dates of great change are scaled down, so that no collapse decides alone."""
    steps = np.diff(values, axis=0)
    sizes = np.sqrt(np.mean((steps / (np.abs(steps).mean(axis=0) + 1e-300)) ** 2, axis=1, keepdims=True))
    return np.vstack([steps / np.maximum(sizes, np.median(sizes) + 1e-300), values.mean(axis=0)])


def added(target: Floats, pool: Floats) -> Floats:
    """Ones and zeros, by non-negative least squares. It copes with more columns than dates.

    Two groupings of the target may each get a half, so the surest parts are taken out in turn, and the rest refitted.
    """
    rows = np.ones(len(target)) / (np.linalg.norm(target[:-1]) + 1e-300)
    rows[-1] = 1 / (target[-1] + 1e-300)  # the level counts as much as all the changes
    wanted, columns = rows * target, rows[:, None] * pool
    picked, lengths, limit = np.zeros(pool.shape[1]), np.linalg.norm(columns, axis=0) + 1e-300, _LARGEST_MISFIT
    while len(left := np.flatnonzero(picked == 0)):
        rest = wanted - columns @ picked
        sizes, misfit = scipy.optimize.nnls(columns[:, left] / lengths[left], rest, maxiter=50 * len(left))
        shares = sizes / lengths[left]
        if misfit > limit or shares.max() < _HARDLY:
            break
        limit, is_sure = min(limit, _WORSENING * misfit + _SLACK), np.abs(shares - 1) < _NEAR
        largest = np.argmax(np.minimum(shares, 1) * lengths[left] * (shares >= _HARDLY))
        picked[left[is_sure if is_sure.any() else largest]] = 1
    return _polished(target[:-1], pool[:-1], picked, lowest=0)


def signed(target: Floats, pool: Floats) -> Floats:
    """Ones, minus ones and zeros, by forward selection."""
    target, pool = target[:-1], pool[:-1]
    squares, rest, directions, chosen = (pool**2).sum(axis=0), target, np.empty((0, len(target))), []
    new, overlaps = squares, target @ pool  # of each column, apart from those that are chosen
    for _ in range(min(_MOST_SIGNED, pool.shape[1], len(target) // 2)):
        gains = np.divide(overlaps**2, new, out=np.zeros_like(new), where=new > 1e-10 * squares)
        if gains.max() <= _CHANCE * (rest @ rest) / len(rest) + 1e-20 * (target @ target):
            break
        chosen.append(best := int(gains.argmax()))
        direction = (pool[:, best] - directions @ pool[:, best] @ directions) / np.sqrt(new[best])
        along, step = direction @ pool, direction @ rest
        rest, new, overlaps = rest - step * direction, new - along**2, overlaps - step * along
        directions = np.vstack([directions, direction])
    picked = np.zeros(pool.shape[1])
    if chosen:
        picked[chosen] = np.linalg.lstsq(pool[:, chosen], target)[0].round()
    return _polished(target, pool, picked * (np.abs(picked) == 1), lowest=-1)


def _polished(target: Floats, pool: Floats, picked: Floats, lowest: int) -> Floats:
    """Raise or lower one weight at a time, for as long as that brings the sum nearer."""
    squares = (pool**2).sum(axis=0)
    while picked.any():
        overlaps = (target - pool @ picked) @ pool
        after = np.clip(picked + np.sign(overlaps), lowest, 1)
        gains = (2 * np.abs(overlaps) - squares) * (after != picked)
        if gains.max() <= 1e-12 * (target @ target):
            break
        picked[gains.argmax()] = after[gains.argmax()]
    return picked
