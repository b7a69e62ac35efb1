"""How large a fitted outlier is, and how large chance could have made it."""

import numpy as np
from scipy.special import ndtr, stdtrit

from ..effects.interventions import Intervention
from .model import Fit, Model

# The t ratio that makes an outlier, at two lengths, as in TRAMO. A longer series has more chances of a false one.
_LENGTHS, _THRESHOLDS = (50, 450), (3.3, 4.0)
# Those thresholds suit series with about this many informative observations, or more.
_FEW_OBSERVATIONS = 100
# Two accounts of one event often fit exactly alike. With their t ratios rounded to so many digits, a rule picks
# between them, and not the rounding error of this machine or of these units.
RATIO_DIGITS = 7
# An outlier is beyond doubt if under this share of false ones would be as large.
_UNLIKELY = 0.05


def threshold_by_length(model: Model) -> float:
    by_length = np.interp(np.log(model.modelled.count), np.log(_LENGTHS), _THRESHOLDS)
    # With few observations the variance is itself a guess, so the same chance of a false outlier lies further out.
    freedom = max(model.informative, 1)
    if freedom < _FEW_OBSERVATIONS:
        by_length *= stdtrit(freedom, ndtr(by_length)) / stdtrit(_FEW_OBSERVATIONS, ndtr(by_length))
    return float(by_length)


def outlier_t_ratios(fit: Fit) -> dict[Intervention, float]:
    ratios = np.abs(fit.estimate.t_ratios[fit.model.design.of_outliers]).round(RATIO_DIGITS)
    return dict(zip(fit.model.outliers, ratios, strict=True))


def doubtful_outliers(fit: Fit) -> list[Intervention]:
    """The outliers whose t ratio chance could well have given, in a search with the default threshold.

    A normal value that passes c by chance does so by an amount that is nearly exponential, with mean 1/c.
    """
    critical = threshold_by_length(fit.model) + fit.model.fitter.outlier_margin
    within_chance = critical - np.log(_UNLIKELY) / critical
    return [outlier for outlier, ratio in outlier_t_ratios(fit).items() if ratio < within_chance]
