"""Find spikes, level shifts and transitory changes at one λ."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..effects.outliers import KIND_NAMES, decay, default_threshold
from ..limits import MAX_OUTLIERS
from ..spec import Kind
from .model import Fit, Model

_KINDS = tuple(KIND_NAMES)
_NORMAL_MEDIAN_SIZE = 0.6745
_MOST_FOUND = 50
# A transitory change counts as a collapse for as long as it is this many times the threshold.
_COLLAPSE = 2.5
# Enough for the wildest values, which are the ones that can drag λ.
_MOST_SUSPECTS = 12
# Outliers inflate the variances that they are judged against, and so mask each other and themselves.
# A near miss is therefore tried in the model, and judged there.
_WORTH_A_TRIAL = 0.9


def with_outliers(model: Model, outliers: Iterable[tuple[Kind, int]]) -> Model:
    ordered = sorted(outliers, key=lambda outlier: outlier[::-1])
    return model.changed(outliers=tuple((kind, model.series.label(position)) for kind, position in ordered))


def threshold(model: Model) -> float:
    return model.spec.outlier_threshold or _usual_threshold(model) + model.engine.outlier_margin


def _usual_threshold(model: Model) -> float:
    return model.spec.outlier_threshold or default_threshold(int(model.observed.sum()))


def most_outliers(model: Model) -> int:
    """Beyond this many, the model is wrong rather than the observations."""
    return min(_MOST_FOUND, max(int(model.observed.sum()) // 10, 4), max(model.room + len(model.outliers), 0) // 4)


def find_outliers(model: Model, lam: float) -> Model:
    """Add outliers one at a time, drop those that no longer hold up, and simplify any cluster of them."""
    fit = _prune(_extend(with_outliers(model, []).fit(lam)))
    for cluster, depth in _clusters(fit):
        fit = _as_spikes(fit, cluster, depth)
    return fit.model


def find_new_outliers(fit: Fit, since: int) -> Fit:
    """Keep the outliers that the model has, and look for more from a date on."""
    return _prune(_extend(fit, since), since)


def without_suspects(model: Model) -> Model:
    """The model with whatever is wild in logs or in levels as an outlier."""
    bare = with_outliers(model, [])
    found = [_extend(bare.fit(lam), most=_MOST_SUSPECTS).model.outliers for lam in (0.0, 1.0)]
    return with_outliers(model, {*found[0], *found[1]})


def _refit(fit: Fit, outliers: Iterable[tuple[Kind, int]]) -> Fit:
    return with_outliers(fit.model, outliers).fit(fit.scale.lam, fit.estimate)


def _t_ratios(fit: Fit) -> dict[tuple[Kind, int], float]:
    ratios = np.abs(fit.estimate.t_ratios[fit.model.design.of(*_KINDS)])
    return dict(zip(fit.model.outliers, ratios, strict=True))


def _extend(fit: Fit, since: int = 0, most: int = _MOST_FOUND) -> Fit:
    critical = _usual_threshold(fit.model)
    for _ in range(min(most, most_outliers(fit.model)) - len(fit.model.outliers)):
        candidate, ratio = _strongest(fit, since)
        if ratio < _WORTH_A_TRIAL * critical:
            break
        fit = _refit(fit, [*fit.model.outliers, candidate])
    return fit


def _strongest(fit: Fit, since: int) -> tuple[tuple[Kind, int], float]:
    """The best candidate, and its t ratio against a scale that other outliers cannot inflate."""
    smoother, series = fit.smoother(), fit.model.series
    residuals = smoother.residuals()
    # The floor is for series that repeat one value so often that most residuals are zero.
    robust_scale = np.clip(np.median(np.abs(residuals[np.isfinite(residuals)])) / _NORMAL_MEDIAN_SIZE, 0.4, 1.0)
    ratios = np.abs(smoother.pattern_t_ratios(np.array([decay(kind, series) for kind in _KINDS])))
    # At the last date the three shapes are one, and a shift at the second is a spike at the first.
    dates = np.flatnonzero(fit.model.observed)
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
        if len(run) >= (2 if depth else 3) and run[-1] - run[0] < series.period:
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
