"""Add to a calendar the public holidays and the moving feasts that are clearly in the data."""

from dataclasses import replace

import numpy as np

from ..effects.almanac import Country, country_of
from ..effects.interventions import Intervention
from ..fitting.calendar_screen import Trial, fitting_alike, screen
from ..fitting.model import Fit
from ..spec import Spec

# The levels of the tests. Together they give a series without holidays well under a 1% chance of any. A feast's is
# strict because it drifts slowly through the year, as a real series' seasonal pattern may.
_LIKELY_COUNTRY, _OTHER_COUNTRY, _FEAST = 3e-5, 3e-6, 1e-6
# A feast may change its month in only a few years, so less is asked of it when the worst-fitting date is left out.
_FEAST_AGAIN = 1e-3
# A country that the user gave is one test and not hundreds, and so is each of its feasts.
_GIVEN = 0.005
# With fewer spare observations the model's own parameters bend to suit an effect, and p-values are too small.
_NEEDED_FOR_USUAL_LEVEL, _SHORT_SERIES_FACTOR = 96, 0.1
# In a shorter series than this, one of 250 calendars can follow almost any few odd values.
_NEEDED_FOR_A_SEARCH = 40
# Two feasts, such as both Eids, beside a country's other holidays. More would only follow the noise.
_MOST_EFFECTS = 3


def with_holidays(fit: Fit, asked: Spec) -> Fit:
    """Effects are added one at a time, the best supported first. It is this very fit if none is."""
    given = country_of(asked.country) if asked.country else None
    for _ in range(min(_MOST_EFFECTS, fit.model.spare_observations)):
        if not (clear := _clear_twice(fit, given)):
            break
        chosen = max(clear, key=lambda trial: trial.support)
        country = chosen.country.code if chosen.country and not given else fit.model.spec.country
        fit = _refit(fit, calendar=(*fit.model.spec.calendar_effects, chosen.feast or "holidays"), country=country)
    return fit if given or "holidays" not in fit.model.spec.calendar else _with_best_country(fit)


def _clear_twice(fit: Fit, given: Country | None) -> list[Trial]:
    """Among so many calendars, one may have a single holiday just where the series has a spike."""
    effects = {trial.feast for trial in _clear(fit, given, _FEAST)}
    again = _clear(_without_wildest(fit), given, _FEAST_AGAIN) if effects else []
    return [trial for trial in again if trial.feast in effects]


def _clear(fit: Fit, given: Country | None, feast_level: float) -> list[Trial]:
    holidays, feasts = screen(fit, given)
    if "holidays" in fit.model.spec.calendar or not (given or fit.model.informative >= _NEEDED_FOR_A_SEARCH):
        holidays = []
    best = holidays if given else fitting_alike(holidays)[:1]
    return [trial for trial in (*best, *feasts) if trial.p_value < _level(trial, given, feast_level)]


def _without_wildest(fit: Fit) -> Fit:
    """With a spike at the date that fits worst. It is only screened, and so it is not estimated anew."""
    date = int(np.abs(fit.screening().pattern_t_ratios(np.zeros(1))).argmax())
    return replace(fit, model=fit.model.with_outliers({*fit.model.outliers, Intervention("AO", date)}))


def _with_best_country(fit: Fit) -> Fit:
    """Once holidays are in the model, its parameters no longer absorb them, and calendars are told apart better."""
    alike = fitting_alike(screen(fit)[0], fit.model.series.name)
    return _refit(fit, country=alike[0].country.code) if alike and alike[0].country else fit


def _refit(fit: Fit, **changes: object) -> Fit:
    model = fit.model.changed(**changes)
    return fit if model is fit.model else model.fit(fit.lam, fit.estimate)


def _level(trial: Trial, given: Country | None, feast_level: float) -> float:
    if given and (trial.country or trial.feast in given.feasts):
        return _GIVEN
    level = feast_level if trial.feast else _LIKELY_COUNTRY if trial.is_likely else _OTHER_COUNTRY
    return level if trial.freedom >= _NEEDED_FOR_USUAL_LEVEL else level * _SHORT_SERIES_FACTOR
