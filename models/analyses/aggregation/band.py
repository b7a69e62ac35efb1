"""The bands of a total: the indirect one from those of its parts, and the direct one as wide as its errors need."""

from collections.abc import Sequence

import numpy as np

from ...families.back import BandedEstimate
from ...numerics.arrays import Floats

# Chance alone makes the trial ask for a band that is up to this many times as wide.
_BY_CHANCE = 1.1


def error_correlations(errors: Sequence[Floats]) -> Floats:
    """From each part's simulated errors, with a row a date. Every date counts alike, however large its errors are."""
    standardised = np.array([(each / _nonzero(each.std(axis=1, keepdims=True))).ravel() for each in errors])
    products = standardised @ standardised.T
    sizes = _nonzero(np.sqrt(np.diag(products)))
    correlations = products / np.outer(sizes, sizes)
    np.fill_diagonal(correlations, 1.0)
    return correlations


def band_of_sum(parts: Sequence[BandedEstimate], weights: Floats, correlations: Floats) -> tuple[Floats, Floats]:
    """The distances from each part to its own limits are added up as standard errors would be.

    This is Zou and Donner's method. It keeps the skewness that a transformation gives to each band.
    """
    total = weights @ np.array([part.mean for part in parts])
    down = np.array([part.mean - part.lower for part in parts])
    up = np.array([part.upper - part.mean for part in parts])
    # A part that is subtracted lowers the total when it is high.
    below, above = np.where(weights[:, None] > 0, [down, up], [up, down])

    def reach(distances: Floats) -> Floats:
        unbounded = np.isinf(distances)
        weighted = weights[:, None] * np.where(unbounded, 0.0, distances)
        variance = np.einsum("it,ij,jt->t", weighted, correlations, weighted)
        return np.where(unbounded.any(axis=0), np.inf, np.sqrt(np.maximum(variance, 0.0)))

    return total - reach(below), total + reach(above)


def coverage(estimate: Floats, lower: Floats, upper: Floats, errors: Floats) -> float:
    """The share of simulated errors, with a row a date, that the band around an estimate is wide enough for."""
    truths = estimate[:, None] - errors
    return float(np.mean((lower[:, None] <= truths) & (truths <= upper[:, None])))


def widening(down: Floats, up: Floats, errors: Floats) -> float:
    """How many times as far a band must reach to hold 95% of the simulated errors; one if it nearly does as it is."""
    reach = np.where(errors > 0, down[:, None], up[:, None])
    # A band has no width where a value is known, as in a closed season.
    ratios = np.abs(errors[reach > 0]) / reach[reach > 0]
    factor = float(np.quantile(ratios, 0.95)) if len(ratios) else 1.0
    return factor if factor > _BY_CHANCE else 1.0


def _nonzero(sizes: Floats) -> Floats:
    return np.where(sizes > 0, sizes, 1.0)
