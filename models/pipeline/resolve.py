"""Make every automatic choice once, so that the specification can stay fixed while λ moves."""

from collections.abc import Callable
from dataclasses import replace

from ..arima.sarima import AIRLINE
from ..errors import InputError
from ..series.observations import Observations, check_adjustable
from ..spec import Spec
from .calendar_choice import choose_calendar
from .model import Model
from .order_choice import choose_constant, choose_order, log_or_level, starting_order
from .outlier_search import find_outliers, with_outliers, without_suspects
from .profile import Profile, rough_estimate

Step = Callable[[Model, Spec], Model]

# A smaller change in λ than this alters no other choice.
_SETTLED = 0.03


def resolve(series: Observations, asked: Spec) -> Model:
    """The model that a specification comes to on a series, with every automatic choice written out."""
    model = provisional(series, asked).changed(estimator="exact")
    held = asked.lam if isinstance(asked.lam, float) else None
    if held is None and model.obstacle:
        model, held = model.noting(f"λ is held at 1: {model.obstacle}"), 1.0
    elif asked.lam == "log-or-level":
        test = log_or_level(model)
        model, held = model.given(log_level=test), test.lam
    model = _settle(model, asked, held).changed(estimator=asked.estimator)
    if held is not None:
        return model
    profile = Profile(model)
    return model.at(profile.estimate).noting(*profile.notes)


def restore(series: Observations, resolved: Spec, asked: Spec) -> Model:
    """The model of a specification that was resolved earlier."""
    model = provisional(series, resolved)
    if isinstance(resolved.lam, str) or "auto" in (resolved.calendar, resolved.outliers):
        raise InputError("The specification still has an automatic choice in it.")
    if model.obstacle and isinstance(asked.lam, str):
        model = model.noting(f"λ is held at 1: {model.obstacle}")
    return replace(model, asked=asked)


def provisional(series: Observations, asked: Spec) -> Model:
    """The checked series with the simplest choice wherever one is left open."""
    check_adjustable(series)
    simplest: dict[str, object] = {"calendar": (), "outliers": ()}
    if asked.method == "arima":
        simplest |= {"order": AIRLINE, "constant": False}
        if asked.parameters and asked.order == "auto":
            raise InputError("Parameters can be held only with a given order, such as order=(0, 1, 1, 0, 1, 1).")
    elif asked.order != "auto" or asked.constant is True or asked.estimator != "exact":
        raise InputError(
            'An order, a constant and an estimator belong to ARIMA models. Add method="arima", or leave them out.'
        )
    changes = {name: value for name, value in simplest.items() if getattr(asked, name) == "auto"}
    model = Model(series, asked.replace(**changes), asked=asked)
    if asked.zeros == "missing":
        check_adjustable(replace(series, values=model.values))
    if asked.method == "arima" and asked.order == "auto":
        model = model.changed(order=starting_order(model))
    model.check_length()
    return with_outliers(model, model.listed_outliers)


def _settle(model: Model, asked: Spec, held: float | None) -> Model:
    """Go round the open choices, making one again only if something that it rests on has changed."""
    steps = _open_choices(asked, held)
    if not any(steps.values()):
        return model if held is None else model.at(held)
    model = model.at(_robust_start(model, asked) if held is None else held)
    made_for: dict[Step, Spec] = {}
    for round_ in range(max(steps.values())):
        for step, most_rounds in steps.items():
            if round_ < most_rounds and made_for.get(step) != model.spec:
                model = step(model, asked)
                made_for[step] = model.spec
    return model


def _open_choices(asked: Spec, held: float | None) -> dict[Step, int]:
    """Each step, and the most times that it is taken."""
    arima = asked.method == "arima"
    steps = {
        _calendar: 2 * (asked.calendar == "auto"),
        _outliers: (4 if held is None else 3) * (asked.outliers == "auto"),
        _order: 2 * (arima and asked.order == "auto"),
        _constant: 2 * (arima and asked.order != "auto" and asked.constant == "auto"),
    }
    return steps | {_power: 3 * (held is None and any(steps.values()))}


def _calendar(model: Model, _: Spec) -> Model:
    effects, tests = choose_calendar(model, model.lam)
    return model.changed(calendar=effects).given(calendar=tests)


def _outliers(model: Model, _: Spec) -> Model:
    return find_outliers(model, model.lam)


def _order(model: Model, asked: Spec) -> Model:
    candidates = choose_order(model, model.lam)
    constant = candidates[0].constant if asked.constant == "auto" else asked.constant
    chosen = model.changed(order=candidates[0].order, constant=constant).given(orders=candidates)
    return chosen if chosen.long_enough else model


def _constant(model: Model, _: Spec) -> Model:
    return model.changed(constant=choose_constant(model, model.lam))


def _power(model: Model, _: Spec) -> Model:
    lam = rough_estimate(model)
    return model if abs(lam - model.lam) < _SETTLED else model.at(lam)


def _robust_start(model: Model, asked: Spec) -> float:
    """A λ that outliers cannot drag."""
    return rough_estimate(without_suspects(model) if asked.outliers == "auto" else model)
