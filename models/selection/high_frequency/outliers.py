"""Find spikes, level shifts and transitory changes among weeks or days, many in a round."""

import numpy as np
from scipy.special import ndtri

from ...effects.interventions import Intervention, dates_of
from ...fitting.model import Fit, Model
from ...fitting.outlier_tests import outlier_t_ratios
from ...limits import MAX_OUTLIERS
from ...significance.statistic import NORMAL_MEDIAN_SIZE
from ..edits import FADING_KINDS, OutlierEdits, search_decays
from .refitting import refitted

# The chance that a series with no outlier gets one.
_FALSE_ALARMS = 0.02
_MOST_ROUNDS = 8
# An outlier makes its neighbours look odd too. So those of one round lie this many periods apart, and are at least
# this share of the strongest.
_APART, _OF_THE_STRONGEST = 8, 0.4
# Each must be paid for with this many observations. Those that are not spikes also slow every fit.
_OBSERVATIONS_AN_OUTLIER, _MOST_LASTING = 15, 24
# A series that repeats one value has mostly zero residuals, and every other value would be an outlier.
_SMALLEST_ROBUST_SCALE = 0.4


def threshold(model: Model) -> float:
    """Three kinds are tried at every date."""
    return model.spec.outlier_threshold or float(-ndtri(_FALSE_ALARMS / (2 * len(FADING_KINDS) * model.sample.count)))


def with_outliers(fit: Fit, edits: OutlierEdits, lam_is_open: bool = False, since: int = 0) -> Fit:
    """Those that the model has already stay, and so does one that was given and cannot be estimated."""
    kept, tried = {*fit.model.outliers, *edits.given}, set[Intervention]()
    found: set[Intervention] = set()
    for turn in range(_MOST_ROUNDS + 1):
        ratios = outlier_t_ratios(fit)
        held_up = {each for each in found if ratios.get(each, 0.0) >= threshold(fit.model)}
        new = _candidates(fit, edits, since, tried, len(found) - len(held_up)) if turn < _MOST_ROUNDS else []
        if not new and held_up == found:
            break
        tried, found = tried.union(new), held_up.union(new)
        fit = refitted(fit, fit.model.with_outliers(kept | found), lam_is_open)
    return fit


def _candidates(
    fit: Fit, edits: OutlierEdits, since: int, tried: set[Intervention], leaving: int
) -> list[Intervention]:
    model, smoother = fit.model, fit.smoother()
    typical = np.nanmedian(np.abs(smoother.residuals())) / NORMAL_MEDIAN_SIZE
    ratios = np.abs(smoother.pattern_t_ratios(search_decays(model))) / np.clip(typical, _SMALLEST_ROBUST_SCALE, 1.0)
    ratios *= edits.open_places[: len(FADING_KINDS)]
    # At the last date all the shapes are one, and a shift at the second is a spike at the first.
    dates = np.flatnonzero(model.sample.observed)
    ratios[1:, dates[-1]] = ratios[FADING_KINDS.index("LS"), dates[1]] = 0.0
    ratios[:, dates_of(model.outliers)] = ratios[:, :since] = 0.0
    for each in tried:
        ratios[FADING_KINDS.index(each.kind), each.position] = 0.0
    lasting = _MOST_LASTING - sum(each.kind != "AO" for each in model.outliers if each not in edits.given)
    most = min(MAX_OUTLIERS, model.sample.count // _OBSERVATIONS_AN_OUTLIER + len(edits.given))
    room = min(most - len(model.spec.outliers) + leaving, model.spare_observations)
    needed, new = max(threshold(model), _OF_THE_STRONGEST * ratios.max()), list[Intervention]()
    while len(new) < room:
        ratios[1:] *= sum(each.kind != "AO" for each in new) < lasting
        kind, date = map(int, np.unravel_index(ratios.argmax(), ratios.shape))
        if ratios[kind, date] < (needed if new else threshold(model)):
            break
        new.append(edits.found(FADING_KINDS[kind], date))
        ratios[:, max(date - _APART, 0) : date + _APART + 1] = 0.0
    return new
