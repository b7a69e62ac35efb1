"""Whose error the gap between the direct and the indirect series is."""

import numpy as np

from ...numerics.arrays import Floats
from .comparison import Comparison

# Neither side is ever trusted wholly, since the trial assumes that the models are right.
_LEAST_SHARE = 0.02
# A side that alone has seasonality left takes at least this share of the gap.
_OF_A_FAULTED_SIDE = 0.9
# This share of the parts' excess is spread by the sizes of their errors, so that chance leaves no part unable to move.
_SPREAD = 0.2


def excess_variances(comparison: Comparison) -> Floats:
    """For the total and then each part: the covariance of its error with the gap, in its own units.

    Least squares moves each in proportion to that. The first row is what the trial finds. The second also allows for
    a gap that is wider in the data, and for seasonality that is left.
    """
    verdict, estimates = comparison.verdict_without_bands, comparison.estimates[comparison.setup.trial.ordinary]
    gaps = verdict.errors["direct"] - verdict.errors["indirect"]
    in_trial = np.mean(gaps**2)
    of_total = np.clip(np.mean(verdict.errors["direct"] * gaps), 0, in_trial)
    size = max(in_trial, np.mean((estimates["direct"] - estimates["indirect"]) ** 2), 1e-300)
    # The trial does not see calendar effects and outliers. The side that errs more in it is blamed more for those too.
    of_the_rest = 1 - 1 / (1 + min(verdict.error_ratio, 1e3) ** 4)
    share = np.clip((of_total + of_the_rest * (size - in_trial)) / size, _LEAST_SHARE, 1 - _LEAST_SHARE)
    if verdict.seasonality_left == ("direct",):
        share = max(share, _OF_A_FAULTED_SIDE)
    elif verdict.seasonality_left == ("indirect",):
        share = min(share, 1 - _OF_A_FAULTED_SIDE)
    parts = _among_parts(comparison, gaps)
    return np.array([[of_total, *((in_trial - of_total) * parts)], [share * size, *((1 - share) * size * parts)]])


def _among_parts(comparison: Comparison, gaps: Floats) -> Floats:
    weights = np.array(comparison.setup.aggregate.weights)
    blame = np.maximum(-weights * [np.mean(errors * gaps) for errors in comparison.part_errors], 0)
    sizes = weights**2 * [np.mean(errors**2) for errors in comparison.part_errors]
    return ((1 - _SPREAD) * _shares(blame) + _SPREAD * _shares(sizes)) / weights**2


def _shares(sizes: Floats) -> Floats:
    return sizes / sizes.sum() if sizes.any() else np.full(len(sizes), 1 / len(sizes))
