"""Make every automatic choice once, so that the specification can stay fixed while λ moves."""

from ..effects.almanac import country_of
from ..effects.calendar import PRIORS
from ..effects.interventions import locate
from ..engines import check_served, engine_of
from ..errors import InputError
from ..families import family_of
from ..fitting.along_lambda import rough_estimate
from ..fitting.choices import Choices, Step
from ..fitting.model import Model
from ..fitting.profile import Profile
from ..results.adjustment import Adjustment
from ..series.observations import Observations, check_adjustable
from ..series.repairs import repaired
from ..series.zeros import look_like_closures
from ..spec import AS_IN_THE_PAPERS, DATED, NO_COUNTRY, Spec
from . import by_tramo, by_x13, weeks_and_days
from .calendar import CALENDAR
from .disruptions import find_disruptions
from .edits import OutlierEdits
from .level import with_level_if_missed
from .outliers import OUTLIERS, without_suspects
from .power import POWER, LogLevelTest, log_or_level, with_bounded_band
from .rivals import with_best_account
from .size import with_best_size


def adjust_series(series: Observations, asked: Spec, lam: float | None = None) -> Adjustment:
    """Resolve and adjust, making the two automatic choices that can be made only from a result."""
    adjustment = Adjustment.of(resolve(series, asked, lam))
    return with_level_if_missed(with_bounded_band(adjustment) if asked.lam == "auto" and lam is None else adjustment)


def resolve(series: Observations, asked: Spec, lam: float | None = None) -> Choices:
    """What a specification comes to on a series. With `lam`, an automatic λ is that, and all else is as automatic."""
    choices = _chosen(series, asked, lam)
    has_rivals = asked.rules == "own" and not series.is_high_frequency
    if choices.model.spec.refined and asked.left_open(["outliers"]) and has_rivals:
        return with_best_account(choices, lambda rival: _chosen(series, rival, lam))
    return choices


def _chosen(series: Observations, asked: Spec, lam: float | None) -> Choices:
    stand_ins = engine_of(asked).while_choosing
    model, wanted = provisional(series, asked).changed(**stand_ins), asked.lam if lam is None else lam
    if series.is_high_frequency:
        held_at = model.sample.held.lam if model.sample.held else None
        given = held_at if isinstance(wanted, str) else wanted
        return _finished(weeks_and_days.chosen(model, asked, given), lam_is_open=given is None)
    if asked.is_automatic and asked.dated("disrupted").searched:
        model = find_disruptions(model, asked)
    model = with_best_size(model, asked)
    steps = _open_steps(asked)
    if wanted == "auto" and (held := engine_of(asked).held(asked)):
        wanted = held.lam
    lam_is_open = wanted == "auto" and not model.sample.held
    choices = _first_choices(model, asked, wanted, robust=lam_is_open and bool(steps))
    if steps:
        choices = _settle(choices, [*steps, POWER] if lam_is_open else steps)
    choices = choices.changed(**{name: getattr(asked, name) for name in stand_ins})
    return engine_of(asked).finish(_finished(choices, lam_is_open))


def restore(series: Observations, resolved: Spec, asked: Spec) -> Choices:
    """The choices that were made earlier, and written out as `resolved`."""
    model = provisional(series, resolved)
    if isinstance(resolved.lam, str) or resolved.left_open(["calendar", "outliers"]):
        raise InputError("The specification still has an automatic choice in it.")
    return Choices(Profile(model), resolved.lam, asked)


def provisional(series: Observations, asked: Spec) -> Model:
    """The checked series with the simplest choice wherever one is left open."""
    check_served(series.timeline, asked)
    series = repaired(series, asked.repairs)
    check_adjustable(series)
    for objection in asked.objections.values():
        raise InputError(objection)
    engine = engine_of(asked)
    model = engine.model(series, asked.replace(**_first_values(series, asked)))
    model.sample.check()
    if model.sample.held and asked.lam == "log-or-level":
        model = model.changed(calendar=by_x13.in_levels(model.spec.calendar_effects))
    if set(PRIORS) & set(model.spec.calendar_effects) and (model.sample.held or not model.family.unit.is_relative):
        raise InputError('A prior is a proportion, so it needs a positive amount. Use "leap-year" or "length" instead.')
    if model.spec.country and asked.tests_holidays:
        country_of(model.spec.country)  # refuses a code that is not known
    OutlierEdits.of(asked, series)  # refuses a date that is not in the series
    model = engine.start(model.with_outliers(locate(asked, series)).with_spans(model.sample.spans))
    model.check_length()
    return model


def _first_values(series: Observations, asked: Spec) -> dict[str, object]:
    """For the shared options that were left open. Those that need no fit get their final value here."""
    values = {"calendar": (), **AS_IN_THE_PAPERS} | {name: asked.dated(name).given for name in DATED}
    family = family_of(asked, series)
    if asked.is_automatic:
        are_closures = not family.takes_any_value and look_like_closures(family.distances(series))
        values["zeros"] = "closed" if are_closures else "keep"
        values |= {"uncertainty": "full", "refined": True}
        values["non_negative"] = family.unit.is_relative and not (series.values < 0).any()
    values["rest_days"] = not (asked.tests_holidays or "holidays" in asked.calendar_effects or series.is_high_frequency)
    no_country = {"country": None} if asked.country == NO_COUNTRY else {}
    return {name: values[name] for name in asked.left_open(values)} | no_country | family.options | {"tested": ()}


def _open_steps(asked: Spec) -> list[Step]:
    """The choices that were left to us, but for λ, in the order in which they are made."""
    calendar = by_tramo.CALENDAR if asked.rules == "tramo" else CALENDAR
    outliers = by_x13.OUTLIERS if asked.rules == "x13" else OUTLIERS
    shared = [step for name, step in (("calendar", calendar), ("outliers", outliers)) if asked.left_open([name])]
    return [*[by_x13.TESTED] * bool(asked.tested and asked.calendar != "auto"), *shared, *engine_of(asked).steps(asked)]


def _first_choices(model: Model, asked: Spec, wanted: float | str, robust: bool) -> Choices:
    """The model at the λ to start from. If it must be `robust`, that is a λ which outliers cannot drag."""
    choices = Choices(Profile(model), 1.0 if isinstance(wanted, str) else wanted, asked)
    if wanted == "log-or-level" and not model.sample.held:
        if asked.rules == "x13":
            return by_x13.with_logs_or_levels(choices)
        test = log_or_level(model)
        return choices.chosen_at(test.lam).resting_on(LogLevelTest, [test])
    if robust:
        return choices.chosen_at(
            rough_estimate(without_suspects(model, asked) if asked.left_open(["outliers"]) else model)
        )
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


def _finished(choices: Choices, lam_is_open: bool) -> Choices:
    """At the precise best λ, and without whatever the engine takes back on seeing that fit."""
    if lam_is_open:
        choices = choices.chosen_at(choices.profile.estimate)
    simpler = engine_of(choices.asked).simplify(choices)
    if simpler is not choices:
        return _finished(simpler, lam_is_open)
    return choices.noting(*choices.profile.remarks) if lam_is_open else choices
