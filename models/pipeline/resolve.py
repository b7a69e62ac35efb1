"""Make every automatic choice once, so that the specification can stay fixed while λ moves."""

from dataclasses import replace

from ..series.observations import Observations, check_adjustable
from ..spec import Spec
from .calendar_choice import choose_calendar
from .model import Model
from .outlier_search import find_outliers, most_outliers, with_outliers
from .profile import Profile

_MOST_ROUNDS = 4


def resolve(series: Observations, spec: Spec) -> Model:
    """The model that a specification comes to on a series; `model.spec` has no "auto" left in it."""
    check_adjustable(series)
    model = Model(series, spec)
    if spec.zeros == "missing":
        check_adjustable(replace(series, values=model.values))
    notes = []
    if isinstance(spec.lam, float):
        lam = spec.lam
    elif model.obstacle:
        lam = 1.0
        notes.append(f"λ is held at 1: {model.obstacle}")
    else:
        lam = None
    model = _settle(model, spec, lam)
    return replace(model, notes=tuple(notes))


def _settle(model: Model, asked: Spec, held: float | None) -> Model:
    """Alternate between λ and the other choices until neither changes."""
    lam = _robust_start(model, asked) if held is None else held
    seen = []
    for _ in range(_MOST_ROUNDS):
        if asked.calendar == "auto":
            model = model.changed(calendar=choose_calendar(model, lam)[0])
        if asked.outliers == "auto":
            model = find_outliers(model, lam)
        if model.spec in seen:
            break
        seen.append(model.spec)
        if held is None:
            lam = Profile(model).estimate
    if held is None:
        lam = Profile(model).estimate
    return model.changed(lam=lam)


def _robust_start(model: Model, asked: Spec) -> float:
    """A λ that outliers cannot drag: the estimate without whatever is wild in logs or in levels."""
    if asked.outliers != "auto":
        return Profile(model).estimate
    suspects = {outlier for lam in (0.0, 1.0) for outlier in find_outliers(model, lam).outliers}
    return Profile(with_outliers(model, sorted(suspects)[: 2 * most_outliers(model)])).estimate
