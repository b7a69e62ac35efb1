"""Find spikes, level shifts and transitory changes at one λ."""

from collections.abc import Iterable

import numpy as np

from ..effects.outliers import KIND_NAMES, decay, default_threshold
from ..limits import MAX_OUTLIERS
from ..spec import Kind
from .model import Fit, Model

_KINDS = tuple(KIND_NAMES)
_NORMAL_MEDIAN_SIZE = 0.6745


def with_outliers(model: Model, outliers: Iterable[tuple[Kind, int]]) -> Model:
    ordered = sorted(outliers, key=lambda outlier: outlier[::-1])
    return model.changed(outliers=[(kind, model.series.label(position)) for kind, position in ordered])


def threshold(model: Model) -> float:
    return model.spec.outlier_threshold or default_threshold(int(model.observed.sum()))


def most_outliers(model: Model) -> int:
    """Beyond this many, the model is wrong rather than the observations."""
    return min(MAX_OUTLIERS, max(int(model.observed.sum()) // 10, 4), max(model.room + len(model.outliers), 0) // 4)


def find_outliers(model: Model, lam: float) -> Model:
    """Add outliers one at a time, judged against a robust scale; then drop those that no longer hold up."""
    fit = with_outliers(model, []).fit(lam)
    critical, most = threshold(model), most_outliers(fit.model)
    for _ in range(most):
        found = _strongest(fit, critical)
        if found is None:
            break
        fit = with_outliers(model, [*fit.model.outliers, found]).fit(lam, fit.estimate)
    return _prune(fit, critical).model


def _strongest(fit: Fit, critical: float) -> tuple[Kind, int] | None:
    smoother, series = fit.smoother(), fit.model.series
    # The floor is for series that repeat one value so often that most residuals are zero.
    robust_scale = max(float(np.nanmedian(np.abs(smoother.residuals()))) / _NORMAL_MEDIAN_SIZE, 0.4)
    ratios = np.abs(smoother.pattern_t_ratios(np.array([decay(kind, series) for kind in _KINDS])))
    # At the last date the three shapes are one, and a shift at the second is a spike at the first.
    dates = np.flatnonzero(fit.model.observed)
    ratios[1:, dates[-1]] = ratios[_KINDS.index("LS"), dates[1]] = 0.0
    kind, position = np.unravel_index(ratios.argmax(), ratios.shape)
    return (_KINDS[kind], int(position)) if ratios.max() > critical * robust_scale else None


def _prune(fit: Fit, critical: float) -> Fit:
    while outliers := fit.model.outliers:
        ratios = np.abs(fit.estimate.t_ratios[fit.model.design.of(*_KINDS)])
        if ratios.min() >= critical:
            break
        del outliers[ratios.argmin()]
        fit = with_outliers(fit.model, outliers).fit(fit.scale.lam, fit.estimate)
    return fit
