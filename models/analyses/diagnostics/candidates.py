"""The few changes that could help an adjustment, the likeliest first. None is advised until it has been tried."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...effects.calendar import effect_name
from ...effects.interventions import unseasonal_dates
from ...engines import engine_of, serving
from ...engines.structural.options import StructuralOptions
from ...fitting.calendar_screen import fitting_alike, screen
from ...fitting.calendar_tests import NEEDED_FOR_TRADING_DAYS, can_test
from ...notes import Change
from ...results.adjustment import Adjustment
from ...selection.outliers import strongest_seasonal_change
from ...spec import FULL_CALENDAR, NO_COUNTRY, Effect
from ...wording import number
from .diagnosis import Diagnosis
from .high_frequency.remedies import remedies

# Each trial costs a little more than an adjustment, and all of them may take as long as ten.
_MOST_TRIALS = 6
# Of weeks and days each takes seconds, so only a failed check is given a trial.
_MOST_TRIALS_OF_DAYS = 4
# An effect with a smaller t ratio than this is not worth a trial.
_PROMISING = 3.0
# The best of hundreds of calendars reaches that by chance.
_PROMISING_CALENDAR = 4.0
# A later start leaves at least this many years. Without a break to start from, it leaves the second number.
_FEWEST_YEARS, _USUAL_YEARS = 5, 10
# Half a year of errors this many times the usual size, counting its outliers, is worth trying as a span.
_TROUBLED = 2.5
_OUTLIER_SIZE = 4.0


def candidates(diagnosis: Diagnosis) -> list[Change]:
    """Faulty data would mislead every model, so then only their repair is tried."""
    if repairs := [offer for verdict in diagnosis.faults for offer in verdict.offers if "repairs" in offer.options]:
        return repairs[:_MOST_TRIALS]
    failed = {verdict.topic for verdict in diagnosis.verdicts if not verdict.passed}
    if diagnosis.adjustment.series.is_high_frequency:
        found = (*_best_lambda(diagnosis, failed), *_level(diagnosis, failed), *remedies(diagnosis.adjustment, failed))
        return list(found[:_MOST_TRIALS_OF_DAYS])
    ranked = sorted(_REMEDIES, key=lambda remedy: not failed.intersection(remedy[1]))
    return list(islice((change for find, _ in ranked for change in find(diagnosis, failed)), _MOST_TRIALS))


def _best_lambda(diagnosis: Diagnosis, failed: set[str]) -> Iterator[Change]:
    adjustment = diagnosis.adjustment
    if "lambda" in failed and adjustment.held:
        yield Change("The additive form, at the best λ", {"lam": "auto", "x11_mode": "additive"})
    elif "lambda" in failed and (adjustment.moved or adjustment.choices.asked.lam != "auto"):
        yield Change(f"The best λ, near {number(adjustment.choices.profile.estimate, 1)}", {"lam": "auto"})


def _level(diagnosis: Diagnosis, failed: set[str]) -> Iterator[Change]:
    if "level" in failed:
        if diagnosis.adjustment.spec.keep_level is not True:
            yield Change("The level kept", {"keep_level": True})
        yield Change("Each year’s total matched", {"match_totals": True})


def _searches(diagnosis: Diagnosis, _: set[str]) -> Iterator[Change]:
    """Whatever the user switched off."""
    asked = diagnosis.adjustment.choices.asked
    if asked.calendar != "auto":
        yield Change("An automatic calendar", {"calendar": "auto"})
    if not asked.left_open(["outliers"]):
        yield Change("A search for outliers", {"outliers": ["auto"]})


def _calendar(diagnosis: Diagnosis, failed: set[str]) -> Iterator[Change]:
    adjustment = diagnosis.adjustment
    model, own = adjustment.model, set(adjustment.spec.calendar_effects)
    if not can_test(model, NEEDED_FOR_TRADING_DAYS):
        return

    def having(words: str, *effects: Effect, country: str | None = model.spec.country) -> Change:
        calendar = own.union(effects) - ({"working-days"} if "trading-days" in effects else set())
        rest_days = {"rest_days": model.spec.rest_days} if country else {}
        untested = {"tested": ()} if adjustment.choices.asked.tested else {}
        return Change(words, {"calendar": sorted(calendar), "country": country or NO_COUNTRY, **rest_days, **untested})

    if failed & {"calendar left", "independence"} and not own.issuperset(FULL_CALENDAR):
        yield having("A full calendar", *FULL_CALENDAR)
    if adjustment.choices.asked.tests_holidays and "calendar left" not in failed:
        return
    holidays, feasts = screen(adjustment.fit)
    if not model.spec.country and adjustment.choices.asked.country != NO_COUNTRY:
        for best in fitting_alike(holidays, model.series.name)[:1]:
            if best.country and best.is_likely and best.t_ratio < -_PROMISING_CALENDAR:
                change = having(f"The holidays of {best.country.name}", "holidays", country=best.country.code)
                yield Change(change.words, {**change.options, "rest_days": False})
    for best in sorted(feasts, key=lambda trial: trial.p_value)[:1]:
        if best.feast and abs(best.t_ratio) > _PROMISING_CALENDAR:
            yield having(f"An effect of {effect_name(best.feast)}", best.feast)


def _seasonal_change(diagnosis: Diagnosis, _: set[str]) -> Iterator[Change]:
    series, (date, ratio) = diagnosis.adjustment.series, strongest_seasonal_change(diagnosis.adjustment.fit)[:2]
    if ratio > _PROMISING:
        yield Change(f"A seasonal change from {series.spoken(date)}", {"outliers": [("SO", series.label(date))]})


def _other_methods(diagnosis: Diagnosis, _: set[str]) -> Iterator[Change]:
    for engine in serving(diagnosis.adjustment.series.timeline):
        if engine is not engine_of(diagnosis.adjustment.spec):
            yield Change(f"The {engine.label} method", {"method": engine.name})


def _own_variance(diagnosis: Diagnosis, _: set[str]) -> Iterator[Change]:
    spec, season = diagnosis.adjustment.spec, diagnosis.noisiest_season
    own = spec.volatile_seasons if spec.seasonal == "heteroscedastic" else ()
    if StructuralOptions in engine_of(spec).options and season not in own:
        options = {"seasonal": "heteroscedastic", "volatile_seasons": [*own, season]}
        yield Change(f"{diagnosis.adjustment.series.spoken_seasons[season - 1]} with its own variance", options)


def _span(diagnosis: Diagnosis, _: set[str]) -> Iterator[Change]:
    adjustment = diagnosis.adjustment
    series, sizes = adjustment.series, np.abs(np.nan_to_num(adjustment.fit.residuals))
    sizes[unseasonal_dates(adjustment.model.outliers)] = _OUTLIER_SIZE
    width = max(series.period // 2, 2)  # one date alone is a spike
    troubles = np.sqrt(np.convolve(sizes**2, np.ones(width) / width, "valid"))
    start = int(troubles.argmax())
    dates = start + np.flatnonzero(sizes[start : start + width] > _TROUBLED)
    if troubles[start] > _TROUBLED and len(dates) > 1:
        words = f"{series.spoken_span(range(dates[0], dates[-1] + 1))} as a disrupted span"
        yield Change(words, {"disrupted": [(series.label(dates[0]), series.label(dates[-1]))]})


def _later_start(diagnosis: Diagnosis, failed: set[str]) -> Iterator[Change]:
    series = diagnosis.adjustment.series
    n, period = len(series), series.period
    breaks = _breaks(diagnosis.adjustment, failed)
    start = max((t for t in breaks if n - t >= _FEWEST_YEARS * period), default=n - _USUAL_YEARS * period)
    if failed and start >= 2 * period:
        yield Change(f"A start in {series.spoken(start)}", {"repairs": [("start", series.label(start))]})


def _breaks(adjustment: Adjustment, failed: set[str]) -> list[int]:
    missed = [strongest_seasonal_change(adjustment.fit)[0]] if "pattern break" in failed else []
    return missed or [each.position for each in adjustment.model.outliers if each.is_seasonal]


_SEASONS_LEFT = ("pattern break", "absorbed seasonality", "seasonality left", "recent seasonality")
# Each with the failed checks that bring it forward.
_REMEDIES = (
    (_best_lambda, ("lambda",)),
    (_level, ("level",)),
    (_searches, ("calendar left", "independence", "normality", *_SEASONS_LEFT)),
    (_calendar, ("calendar left", "independence")),
    (_seasonal_change, _SEASONS_LEFT),
    (_own_variance, ("normality", *_SEASONS_LEFT)),
    (_other_methods, ("own quality", "independence", "length", *_SEASONS_LEFT)),
    (_later_start, ("calendar left", "normality", "outliers", *_SEASONS_LEFT)),
    (_span, ("newest values", "outliers")),
)
