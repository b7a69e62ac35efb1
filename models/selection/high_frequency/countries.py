"""Whose holidays a weekly or daily series keeps."""

import numpy as np
import pandas as pd

from ...effects.almanac import almanac
from ...effects.calendar import FIRST_GREGORIAN_YEAR
from ...effects.days import SATURDAY, years_spanned
from ...effects.holiday_dates import holiday_dates
from ...effects.interventions import spikes_at
from ...effects.public_holidays import find_place
from ...fitting.calendar_screen import log_prior_odds
from ...fitting.model import Fit, Model
from ...numerics.arrays import Ints
from ...series.days import weekday
from ...series.observations import Observations
from .refitting import WILDEST, refitted

# Such a value inflates the noise and so hides the holidays. There are too many holidays for any to stand out so far.
_GROSS, _MOST_GROSS = 8.0, 5
# Each year takes a twentieth of a second for all countries, and this many tell them apart.
_YEARS_SCREENED = 12
# In log odds. It takes about three clear holidays to pass the screen, whose best then go into the model itself.
_TO_PASS_THE_SCREEN, _MOST_TRIED = 8.0, 8
# For each unit of log-likelihood that holidays gain, the odds against a small country count this much more.
_HAIR = 0.02
# The share of holidays on which a closed business still has a value, and the least share of other days with none.
_STRAY = 0.02
# A calendar has five variances and is the best of 250. Series without holidays gain well under this log-likelihood.
_TO_BE_KEPT = 15.0


def with_country_of_absences(fit: Fit) -> Fit:
    """A series that has no value on one country's holidays, and has one on other days, keeps those holidays."""
    series, absent = fit.model.series, ~fit.model.sample.observed & ~fit.model.sample.disrupted
    if not absent.any() or series.first_year < FIRST_GREGORIAN_YEAR:
        return fit
    by_chance = pd.Series(absent).groupby(series.seasons()).transform("mean").to_numpy().clip(_STRAY, 1 - _STRAY)
    evidence = np.log(np.where(absent, (1 - _STRAY) / by_chance, _STRAY / (1 - by_chance)))
    odds = {code: evidence[_holidays_in(series, code, True)[0]].sum() + log_prior_odds(code) for code in _countries()}
    best = max(odds, key=odds.__getitem__)
    return refitted(fit, _keeping(best, fit.model)) if odds[best] > _TO_BE_KEPT else fit


def with_country(fit: Fit) -> Fit:
    """It is this very fit unless some country's holidays are clearly in the data, with any gross values left out."""
    if fit.model.series.first_year < FIRST_GREGORIAN_YEAR:
        return fit
    ratios = np.abs(fit.smoother().pattern_t_ratios(np.zeros(1))[0])
    gross = [date for date in np.argsort(-ratios)[:_MOST_GROSS].tolist() if ratios[date] > _GROSS]
    calm = refitted(fit, fit.model.with_outliers({*fit.model.outliers, *spikes_at(gross)})) if gross else fit
    if (best := _with_best_country(calm)) is calm:
        return fit
    return (
        refitted(best, fit.model.changed(calendar=best.model.spec.calendar, country=best.model.spec.country))
        if gross
        else best
    )


def _with_best_country(fit: Fit) -> Fit:
    odds = _screened(fit)
    ranked = sorted(odds, key=lambda code: -_weighed(odds[code], code))[:_MOST_TRIED]
    if odds[ranked[0]] < _TO_PASS_THE_SCREEN:
        return fit
    first = refitted(fit, _keeping(ranked[0], fit.model))
    gains = {code: _keeping(code, fit.model).loglik_near(first) - fit.estimate.loglik for code in ranked}
    code = max(gains, key=lambda code: _weighed(gains[code], code))
    best = first if code == ranked[0] else refitted(first, _keeping(code, fit.model))
    return best if _weighed(best.estimate.loglik - fit.estimate.loglik, code) > _TO_BE_KEPT else fit


def _countries() -> list[str]:
    return list(almanac().countries)


def _keeping(code: str, model: Model) -> Model:
    return model.changed(calendar=(*model.spec.calendar_effects, "holidays"), country=code)


def _weighed(gain: float, code: str) -> float:
    """A small country with nearly the same holidays may win by a hair, and a longer series has longer hairs."""
    return gain + log_prior_odds(code) * (1 + _HAIR * max(gain, 0.0))


def _holidays_in(series: Observations, code: str, only_national: bool = False) -> tuple[Ints, np.ndarray]:
    """The positions and names of those of the last years that fall on working days. A week counts once."""
    edges = series.timeline.edges(len(series))
    listed = holiday_dates(find_place(code), years_spanned(edges)[-_YEARS_SCREENED:])
    places = np.searchsorted(edges, listed.days, side="right") - 1
    inside = (places >= 0) & (places < len(series)) & (weekday(listed.days) < SATURDAY)
    inside &= listed.is_national | (not only_national)
    places, first = np.unique(places[inside], return_index=True)
    return places, listed.names[inside][first]


def _screened(fit: Fit) -> dict[str, float]:
    """For each country, the log odds that each holiday has an effect of about one standard deviation, or else none."""
    series, smoother = fit.model.series, fit.smoother()
    surprises = smoother.pattern_t_ratios(np.zeros(1))[0].clip(-WILDEST, WILDEST)
    dates = {}
    for code in _countries():
        places, names = _holidays_in(series, code)
        dates[code] = [tuple(places[names == name].tolist()) for name in np.unique(names)]
    distinct = list({each for own in dates.values() for each in own})
    counts = np.array([np.count_nonzero(surprises[list(each)]) for each in distinct])
    if series.unit == "week":  # the harmonics have taken much of a holiday, so its column must be filtered to judge it
        columns = np.zeros((len(series), len(distinct)))
        for k, each in enumerate(distinct):
            columns[each, k] = 1.0
        squares = np.minimum(smoother.added_t_ratios(columns) ** 2, WILDEST**2 * counts)
    else:
        squares = np.array([surprises[list(each)].sum() ** 2 for each in distinct]) / np.maximum(counts, 1)
    odds = dict(zip(distinct, (squares * counts / (1 + counts) - np.log1p(counts)) / 2, strict=True))
    return {code: sum(odds[each] for each in own) for code, own in dates.items()}
