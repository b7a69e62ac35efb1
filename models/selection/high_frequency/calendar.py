"""Whose holidays a weekly or daily series keeps, and whether the day of the month matters."""

import numpy as np
from scipy.special import chdtrc

from ...effects.almanac import almanac
from ...effects.calendar import FIRST_GREGORIAN_YEAR, effect_name
from ...effects.days import SATURDAY, years_spanned
from ...effects.holiday_dates import holiday_dates
from ...effects.public_holidays import find_place
from ...effects.special_days import Columns, SpecialDays
from ...fitting.calendar_screen import log_prior_odds
from ...fitting.model import Fit
from ...numerics.arrays import Floats
from ...series.days import weekday
from ...series.observations import Observations
from ...spec import NO_COUNTRY, Effect, Spec
from ..calendar import CalendarTest
from .refitting import refitted

# A wild value counts as this many standard deviations, so that one outage cannot pass for a country's holiday.
_WILDEST = 4.0
# Each year takes a twentieth of a second for all countries, and this many tell them apart.
_YEARS_SCREENED = 12
# In log odds. It takes about three clear holidays to pass the screen, whose best then go into the model itself.
_TO_PASS_THE_SCREEN, _MOST_TRIED = 8.0, 8
# A calendar has five variances and is the best of 250. Series without holidays gain well under this log-likelihood.
_TO_BE_KEPT = 15.0
# Thirty false effects would add noise to every value.
_LEVEL, _MONTHS_NEEDED = 1e-4, 6
# A week's harmonics and holidays already take most of what the weeks beside a holiday, and the turn of the year, do.
# Offices go no further. So those effects are kept only where they are a large part of the noise, as in retail.
_LARGE_SHARE = 0.15


def first_calendar(asked: Spec, series: Observations) -> list[Effect]:
    """These need no test, since they shrink to nothing where a series lacks them."""
    return [*["turn-of-year"] * (series.unit == "day"), *["holidays"] * (asked.country not in (None, NO_COUNTRY))]


def with_country(fit: Fit) -> Fit:
    """It is this very fit unless some country's holidays are clearly in the data."""
    model, series = fit.model, fit.model.series
    if series.first_year < FIRST_GREGORIAN_YEAR:
        return fit
    surprises = fit.smoother().pattern_t_ratios(np.zeros(1))[0].clip(-_WILDEST, _WILDEST)
    odds = {code: _log_odds(code, series, surprises) + log_prior_odds(code) for code in almanac().countries}
    ranked = sorted(odds, key=odds.__getitem__, reverse=True)[:_MOST_TRIED]
    if odds[ranked[0]] < _TO_PASS_THE_SCREEN:
        return fit
    calendar = (*model.spec.calendar_effects, "holidays")
    models = {code: model.changed(calendar=calendar, country=code) for code in ranked}
    first = refitted(fit, models[ranked[0]])
    logliks = {code: each.loglik_near(first) + log_prior_odds(code) for code, each in models.items()}
    code = max(logliks, key=logliks.__getitem__)
    best = first if code == ranked[0] else refitted(first, models[code])
    return best if best.estimate.loglik + log_prior_odds(code) > fit.estimate.loglik + _TO_BE_KEPT else fit


def _log_odds(code: str, series: Observations, surprises: Floats) -> float:
    """That each holiday has an effect of about one standard deviation, against having none."""
    edges = series.timeline.edges(len(series))
    years = years_spanned(edges)[-_YEARS_SCREENED:]
    listed = holiday_dates(find_place(code), years)
    places = np.searchsorted(edges, listed.days, side="right") - 1
    inside = (places >= 0) & (places < len(series)) & (weekday(listed.days) < SATURDAY)
    places, first = np.unique(places[inside], return_index=True)  # a week counts once
    holiday = np.unique(listed.names[inside][first], return_inverse=True)[1]
    sums, counts = np.bincount(holiday, surprises[places]), np.bincount(holiday, surprises[places] != 0)
    return float(np.sum(sums**2 / (1 + counts) - np.log1p(counts)) / 2)


def with_tested_effects(fit: Fit) -> tuple[Fit, list[CalendarTest]]:
    """Each by a score test of all its columns together."""
    series, country, tests = fit.model.series, fit.model.spec.country, []
    days = SpecialDays(series.timeline, len(series), len(series), find_place(country) if country else None)
    trials: list[tuple[Effect, Columns, float]] = []
    if series.unit == "week":
        trials += [("holiday-weeks", days.near_holidays(), _LARGE_SHARE)] * bool(country)
        trials.append(("turn-of-year", days.turn_of_year(), _LARGE_SHARE))
    if len(series) >= series.timeline.periods_in(_MONTHS_NEEDED):
        trials.append(("day-of-month", days.day_of_month(), 0.0))
    for effect, columns, least_share in trials:
        p_value, share = _explained(fit, columns)
        tests.append(CalendarTest(effect_name(effect), p_value, p_value < _LEVEL and share > least_share))
        if tests[-1].kept:
            fit = refitted(fit, fit.model.changed(calendar=(*fit.model.spec.calendar_effects, effect)))
    return fit, tests


def _explained(fit: Fit, columns: Columns) -> tuple[float, float]:
    """The p-value of some columns, and the share of the prediction errors' variance that they explain beyond chance."""
    whitened = fit.smoother().whitened(np.column_stack([fit.z, *columns.values()]))
    errors, freedom = (whitened[:, 0] / np.sqrt(fit.estimate.scale)).clip(-_WILDEST, _WILDEST), fit.estimate.freedom
    coefficients, _, rank, _ = np.linalg.lstsq(whitened[:, 1:], errors, rcond=1e-4)
    statistic = errors @ whitened[:, 1:] @ coefficients * freedom / max(errors @ errors, 1e-300)
    return float(chdtrc(max(rank, 1), statistic)), float((statistic - rank) / freedom)
