"""The notes on a result's calendar: what was tested and found, and what its list of holidays lacks."""

from collections.abc import Iterable, Iterator

from .. import notes
from ..effects.almanac import almanac, country_of
from ..effects.calendar import effect_name, holiday_caveats
from ..fitting.calendar_screen import fitting_alike, screen
from ..fitting.calendar_tests import NEEDED_FOR_WORKING_DAYS, can_test, untested_effects
from ..fitting.choices import Choices
from ..fitting.model import Fit, Model
from ..notes import Change, Note
from ..spec import NO_COUNTRY, Effect
from ..wording import listed, number
from .high_frequency import on_special_days

# More names than this would be a list to search, and the side panel has that.
_MOST_NAMED = 3


def on_calendar(choices: Choices, horizon: int) -> Iterator[Note]:
    asked, model = choices.asked, choices.model
    if model.series.is_high_frequency:
        yield from on_special_days(choices, horizon)
        return
    if asked.calendar == "auto":
        yield from untested_effects(model)
    if asked.tests_holidays and model.spec.rest_days is False and can_test(model, NEEDED_FOR_WORKING_DAYS):
        if code := model.spec.country:
            yield from (_on_given_country if asked.country else _on_found_country)(choices.fit, code)
        if feasts := [feast for feast in almanac().feasts if feast in model.spec.calendar]:
            yield notes.FEASTS_FOUND(feasts=_named(feasts))
    yield from _on_lists(model, horizon)


def _named(effects: Iterable[Effect]) -> str:
    return listed([effect_name(effect) for effect in effects])


def _on_given_country(fit: Fit, code: str) -> Iterator[Note]:
    country, calendar = country_of(code), fit.model.spec.calendar
    (trial,), _ = screen(fit, country)
    kind = notes.HOLIDAYS_KEPT if "holidays" in calendar else notes.HOLIDAYS_DROPPED
    yield kind(country=country.name, ratio=number(trial.t_ratio, 1))
    if dropped := [feast for feast in country.feasts if feast not in calendar]:
        yield notes.FEASTS_DROPPED(country=country.name, feasts=_named(dropped))


def _on_found_country(fit: Fit, code: str) -> Iterator[Note]:
    if "holidays" not in fit.model.spec.calendar:
        return
    country, (trials, _) = country_of(code), screen(fit)
    ratio = number(fit.estimate.t_ratios[fit.model.design.of("holidays")].sum(), 1)
    others = [each.country for each in fitting_alike(trials) if each.country and each.country is not country]
    offers = [Change(f"Holidays of {each.name}", {"country": each.code}) for each in (country, *others[:_MOST_NAMED])]
    none = Change("No holidays", {"country": NO_COUNTRY})
    if others:
        names = listed([each.name for each in others], _MOST_NAMED)
        yield notes.HOLIDAYS_ALIKE(*offers, none, country=country.name, ratio=ratio, others=names)
    else:
        yield notes.HOLIDAYS_FOUND(none, country=country.name, ratio=ratio)


def _on_lists(model: Model, horizon: int) -> Iterator[Note]:
    spec, series = model.spec, model.series
    span = series.months.first, series.period, len(series) + horizon
    caveats = holiday_caveats(spec.calendar_effects, *span, spec.country, spec.rest_days is not False)
    if caveats is None or spec.stock:
        return
    for kind, stretches in ((notes.HOLIDAYS_UNKNOWN, caveats.unknown), (notes.HOLIDAYS_INCOMPLETE, caveats.incomplete)):
        if stretches:
            years = [" to ".join(map(str, sorted({each[0], each[-1]}))) for each in stretches]
            yield kind(country=caveats.name, years=listed(years))
    if caveats.regional:
        yield notes.HOLIDAYS_REGIONAL(country=caveats.name, holidays=listed(list(caveats.regional)))
