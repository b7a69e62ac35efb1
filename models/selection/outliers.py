"""Find spikes, level shifts and transitory changes at one λ."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..effects.outliers import KIND_NAMES, Located, decay
from ..fitting.choices import Choices, Step
from ..fitting.model import Fit, Model
from ..limits import MAX_OUTLIERS

_KINDS = tuple(KIND_NAMES)
# The t ratio that makes an outlier, at two lengths, as in TRAMO. A longer series has more chances of a false one.
_LENGTHS, _THRESHOLDS = (50, 450), (3.3, 4.0)
# The median of the absolute value of a standard normal variable.
_NORMAL_MEDIAN_SIZE = 0.6745
# A series that repeats one value has mostly zero residuals, and every other value would be an outlier.
_SMALLEST_ROBUST_SCALE = 0.4
# Beyond this many, or one observation in ten, the model is wrong rather than the observations.
_MOST_FOUND, _OBSERVATIONS_AN_OUTLIER = 50, 10
# Even a short series may hold this many.
_ALWAYS_ALLOWED = 4
# Each outlier must leave three spare observations, or the variances would have nothing to go on.
_ROOM_AN_OUTLIER = 4
# Outliers crowd if there are this many, each within a quarter of the last. Beside a collapse one fewer will do.
_CROWD = 3
# A transitory change counts as a collapse for as long as it is this many times the threshold.
_COLLAPSE = 2.5
# Enough for the wildest values, which are the ones that can drag λ.
_MOST_SUSPECTS = 12
# Outliers inflate the variances that they are judged against, and so mask each other and themselves.
# A near miss is therefore tried in the model, and judged there.
_WORTH_A_TRIAL = 0.9


def threshold(model: Model) -> float:
    return model.spec.outlier_threshold or _usual_threshold(model) + model.fitter.outlier_margin


def _usual_threshold(model: Model) -> float:
    by_length = np.interp(np.log(model.sample.count), np.log(_LENGTHS), _THRESHOLDS)
    return model.spec.outlier_threshold or float(by_length)


def _most_outliers(model: Model) -> int:
    by_length = max(model.sample.count // _OBSERVATIONS_AN_OUTLIER, _ALWAYS_ALLOWED)
    by_room = max(model.room + len(model.outliers), 0) // _ROOM_AN_OUTLIER
    return min(_MOST_FOUND, by_length, by_room)


def _choose_outliers(choices: Choices) -> Choices:
    """Add outliers one at a time, drop those that no longer hold up, and simplify any cluster of them."""
    fit = _prune(_extend(choices.with_model(choices.model.with_outliers([])).fit))
    for cluster, depth in _clusters(fit):
        fit = _as_spikes(fit, cluster, depth)
    return choices.with_model(fit.model)


def find_new_outliers(fit: Fit, since: int) -> Fit:
    """Keep the outliers that the model has, and look for more from a date on."""
    return _prune(_extend(fit, since), since)


def without_suspects(model: Model) -> Model:
    """The model with whatever is wild in logs or in levels as an outlier."""
    bare = model.with_outliers([])
    found = [_extend(bare.fit(lam), most=_MOST_SUSPECTS).model.outliers for lam in (0.0, 1.0)]
    return model.with_outliers({*found[0], *found[1]})


def _refit(fit: Fit, outliers: Iterable[Located]) -> Fit:
    return fit.model.with_outliers(outliers).fit(fit.lam, fit.estimate)


def _t_ratios(fit: Fit) -> dict[Located, float]:
    ratios = np.abs(fit.estimate.t_ratios[fit.model.design.of(*_KINDS)])
    return dict(zip(fit.model.outliers, ratios, strict=True))


def _extend(fit: Fit, since: int = 0, most: int = _MOST_FOUND) -> Fit:
    critical = _usual_threshold(fit.model)
    for _ in range(min(most, _most_outliers(fit.model)) - len(fit.model.outliers)):
        candidate, ratio = _strongest(fit, since)
        if ratio < _WORTH_A_TRIAL * critical:
            break
        fit = _refit(fit, [*fit.model.outliers, candidate])
    return fit


def _strongest(fit: Fit, since: int) -> tuple[Located, float]:
    """The best candidate, and its t ratio against a scale that other outliers cannot inflate."""
    smoother, series = fit.smoother(), fit.model.series
    residuals = smoother.residuals()
    typical = np.median(np.abs(residuals[np.isfinite(residuals)]))
    robust_scale = np.clip(typical / _NORMAL_MEDIAN_SIZE, _SMALLEST_ROBUST_SCALE, 1.0)
    ratios = np.abs(smoother.pattern_t_ratios(np.array([decay(kind, series) for kind in _KINDS])))
    # At the last date the three shapes are one, and a shift at the second is a spike at the first.
    dates = np.flatnonzero(fit.model.sample.observed)
    ratios[:, :since] = ratios[1:, dates[-1]] = ratios[_KINDS.index("LS"), dates[1]] = 0.0
    ratios[:, [position for _, position in fit.model.outliers]] = 0.0
    kind, position = np.unravel_index(ratios.argmax(), ratios.shape)
    return (_KINDS[kind], int(position)), float(ratios.max() / robust_scale)


def _prune(fit: Fit, since: int = 0) -> Fit:
    critical = threshold(fit.model)
    while weak := {key: ratio for key, ratio in _t_ratios(fit).items() if ratio < critical and key[1] >= since}:
        fit = _refit(fit, set(fit.model.outliers) - {min(weak, key=weak.__getitem__)})
    return fit


def _clusters(fit: Fit) -> Iterator[tuple[range, int]]:
    """Stretches of under a year in which outliers crowd, and for how many periods each is a collapse."""
    series, ratios = fit.model.series, _t_ratios(fit)
    deep, fading = _COLLAPSE * threshold(fit.model), -np.log(decay("TC", series))
    depths = {
        t: int(np.log(ratio / deep) / fading) + 1
        for (kind, t), ratio in ratios.items()
        if kind == "TC" and ratio > deep
    }
    dates = np.array([position for _, position in ratios], dtype=int)
    for run in np.split(dates, np.flatnonzero(np.diff(dates) > series.period // 4) + 1):
        depth = max((depths.get(t, 0) for t in run), default=0)
        if len(run) >= _CROWD - bool(depth) and run[-1] - run[0] < series.period:
            yield range(run[0], min(max(t + depths.get(t, 1) for t in run), len(series))), depth


def _as_spikes(fit: Fit, cluster: range, depth: int) -> Fit:
    """One at a time, a collapse gets described by steps and decays, and λ is then bent to fit their shapes.

    Spikes have no shape, so they are preferred if they take no more outliers, but for the deepest periods.
    """
    before = fit.model.outliers
    spikes = [outlier for outlier in before if outlier[1] not in cluster]
    spikes += [("AO", position) for position in cluster]
    if set(spikes) == set(before) or len(spikes) > min(len(before) + fit.model.room, MAX_OUTLIERS):
        return fit
    trial = _prune(_extend(_prune(_refit(fit, spikes))))
    return trial if len(trial.model.outliers) <= len(before) + depth else fit


# At the first λ and after each of the three times that it may move.
OUTLIERS = Step(_choose_outliers, most_turns=4)
