"""Make every automatic choice once, so that the specification can stay fixed while λ moves."""

from dataclasses import replace

from ..effects.outliers import locate
from ..engines import engine_of
from ..engines.arima.choices import LogLevelTest, log_or_level
from ..errors import InputError
from ..fitting.choices import Choices, Step
from ..fitting.model import Model
from ..fitting.profile import Profile, rough_estimate
from ..series.observations import Observations, check_adjustable
from ..spec import Spec
from .calendar import CALENDAR
from .outliers import OUTLIERS, without_suspects

# A smaller change in λ than this alters no other choice.
_SETTLED = 0.03


def resolve(series: Observations, asked: Spec) -> Choices:
    """What a specification comes to on a series."""
    stand_ins = engine_of(asked).while_choosing
    model = provisional(series, asked).changed(**stand_ins)
    lam_is_open = asked.lam == "auto" and not model.sample.obstacle
    steps = _open_steps(asked)
    choices = _first_choices(model, asked, robust=lam_is_open and bool(steps))
    if steps:
        choices = _settle(choices, [*steps, _POWER] if lam_is_open else steps)
    choices = choices.changed(**{name: getattr(asked, name) for name in stand_ins})
    return choices.at(choices.profile.estimate).noting(*choices.profile.remarks) if lam_is_open else choices


def restore(series: Observations, resolved: Spec, asked: Spec) -> Choices:
    """The choices that were made earlier, and written out as `resolved`."""
    model = provisional(series, resolved)
    if isinstance(resolved.lam, str) or "auto" in (resolved.calendar, resolved.outliers):
        raise InputError("The specification still has an automatic choice in it.")
    return Choices(Profile(model), resolved.lam, asked)


def provisional(series: Observations, asked: Spec) -> Model:
    """The checked series with the simplest choice wherever one is left open."""
    check_adjustable(series)
    for objection in asked.objections.values():
        raise InputError(objection)
    engine = engine_of(asked)
    none_yet = {name: () for name in ("calendar", "outliers") if getattr(asked, name) == "auto"}
    model = engine.model(series, asked).changed(**none_yet)
    if asked.zeros == "missing":
        check_adjustable(replace(series, values=model.sample.values))
    model = engine.start(model.with_outliers(locate(asked, series)))
    model.check_length()
    return model


def _open_steps(asked: Spec) -> list[Step]:
    """The choices that were left to us, but for λ, in the order in which they are made."""
    shared = [step for step, option in ((CALENDAR, asked.calendar), (OUTLIERS, asked.outliers)) if option == "auto"]
    return [*shared, *engine_of(asked).steps(asked)]


def _first_choices(model: Model, asked: Spec, robust: bool) -> Choices:
    """The model at the λ to start from. If it must be `robust`, that is a λ which outliers cannot drag."""
    choices = Choices(Profile(model), asked.lam if isinstance(asked.lam, float) else 1.0, asked)
    if asked.lam == "log-or-level" and not model.sample.obstacle:
        test = log_or_level(model)
        return choices.at(test.lam).resting_on(LogLevelTest, [test])
    if robust:
        return choices.at(rough_estimate(without_suspects(model) if asked.outliers == "auto" else model))
    return choices


def _settle(choices: Choices, steps: list[Step]) -> Choices:
    """Go round the steps, taking one again only if the model or λ has changed since it was last taken."""
    left_by: dict[Step, tuple[Spec, float]] = {}
    for turn in range(max(step.most_turns for step in steps)):
        for step in steps:
            if turn < step.most_turns and left_by.get(step) != (choices.model.spec, choices.lam):
                choices = step.make(choices)
                left_by[step] = choices.model.spec, choices.lam
    return choices


def _choose_power(choices: Choices) -> Choices:
    lam = rough_estimate(choices.model)
    return choices if abs(lam - choices.lam) < _SETTLED else choices.at(lam)


# λ and the outliers can chase each other for ever, and seldom gain anything after the third move.
_POWER = Step(_choose_power, most_turns=3)
