"""Make every automatic choice once, so that the specification can stay fixed while λ moves."""

from dataclasses import replace

from ..arima.sarima import AIRLINE
from ..errors import InputError
from ..series.observations import Observations, check_adjustable
from ..spec import Spec
from .calendar_choice import choose_calendar
from .model import Model
from .order_choice import choose_constant, choose_order, log_or_level
from .outlier_search import find_outliers, most_outliers, with_outliers
from .profile import Profile

_MOST_ROUNDS = 4
_IDENTIFYING_ROUNDS = 2


def resolve(series: Observations, asked: Spec) -> Model:
    """The model that a specification comes to on a series, with every automatic choice written out."""
    model = provisional(series, asked)
    if isinstance(asked.lam, float):
        return _settle(model, asked, asked.lam)
    if model.obstacle:
        return _settle(replace(model, notes=(f"λ is held at 1: {model.obstacle}",)), asked, 1.0)
    if asked.lam == "log-or-level":
        test = log_or_level(model)
        return _settle(model.given(log_level=test), asked, test.lam)
    model = _settle(model, asked, None)
    return replace(model, notes=tuple(Profile(model).notes))


def provisional(series: Observations, asked: Spec) -> Model:
    """The checked series with the simplest choice wherever one is left open."""
    check_adjustable(series)
    simplest: dict[str, object] = {"calendar": (), "outliers": ()}
    if asked.method == "arima":
        simplest |= {"order": AIRLINE, "constant": False}
        if asked.parameters and asked.order == "auto":
            raise InputError("Parameters can be held only with a given order, such as order=(0, 1, 1, 0, 1, 1).")
    elif asked.order != "auto" or asked.constant is True:
        raise InputError('An order and a constant belong to ARIMA models. Add method="arima", or leave them out.')
    changes = {name: value for name, value in simplest.items() if getattr(asked, name) == "auto"}
    model = Model(series, asked.replace(**changes))
    if asked.zeros == "missing":
        check_adjustable(replace(series, values=model.values))
    model.check_length()
    return with_outliers(model, model.listed_outliers)


def _settle(model: Model, asked: Spec, held: float | None) -> Model:
    """Alternate between λ and the other choices until none of them changes."""
    lam = _robust_start(model, asked) if held is None else held
    seen = [] if held is None else [model.spec]
    for round_ in range(_MOST_ROUNDS):
        model = _choose(model, asked, lam, identifying=round_ < _IDENTIFYING_ROUNDS)
        settled = model.spec in seen
        if held is None and model.spec not in seen[-1:]:
            lam = Profile(model).estimate
        if settled:
            break
        seen.append(model.spec)
    return model.changed(lam=lam)


def _choose(model: Model, asked: Spec, lam: float, identifying: bool) -> Model:
    if asked.calendar == "auto":
        effects, tests = choose_calendar(model, lam)
        model = model.changed(calendar=effects).given(calendar=tests)
    if asked.outliers == "auto":
        model = find_outliers(model, lam)
    if asked.method != "arima" or not identifying:
        return model
    if asked.order == "auto":
        candidates = choose_order(model, lam)
        constant = candidates[0].constant if asked.constant == "auto" else asked.constant
        chosen = model.changed(order=candidates[0].order, constant=constant).given(orders=candidates)
        return chosen if chosen.long_enough else model
    return model.changed(constant=choose_constant(model, lam)) if asked.constant == "auto" else model


def _robust_start(model: Model, asked: Spec) -> float:
    """A λ that outliers cannot drag: the estimate without whatever is wild in logs or in levels."""
    if asked.outliers != "auto":
        return Profile(model).estimate
    suspects = [outlier for lam in (0.0, 1.0) for outlier in find_outliers(model, lam).outliers]
    return Profile(with_outliers(model, list(dict.fromkeys(suspects))[: 2 * most_outliers(model)])).estimate
