"""Whose public holidays, and which moving feasts, does a series keep? All are tried in one pass of the filter."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import stdtr

from ..effects.almanac import Country, almanac, unusual_days
from ..lazy import lazy
from ..numerics.arrays import Floats
from ..spec import Effect
from .model import Fit
from .outlier_tests import RATIO_DIGITS

# Most series come from these larger economies. Without that prior, Mayotte would often beat France by a hair.
_LARGER = frozenset(
    "AE AR AT AU BD BE BG BR CA CH CL CN CO CY CZ DE DK DZ EE EG ES FI FR GB GR HK HR HU ID IE IL IN IR IS IT JP KE "  # noqa: SIM905
    "KR KZ LT LU LV MA MT MX MY NG NL NO NZ PE PH PK PL PT RO RS RU SA SE SG SI SK TH TN TR TW UA US VN ZA".split()
)
_LOG_ODDS_OF_OTHERS = -3.0
# No calendar is exactly right for a real series, so the likelihood ratio counts for half.
_TEMPERING = 0.5
# A calendar fits as well as the best if the odds against it are less than ten to one.
_ALIKE = np.log(10)
# Eurostat's codes, where they are not the standard ones.
_OTHER_CODES = {"UK": "GB", "EL": "GR"}


def log_prior_odds(code: str) -> float:
    return 0.0 if code.partition("-")[0] in _LARGER else _LOG_ODDS_OF_OTHERS


@dataclass(frozen=True)
class Trial:
    """One calendar's holidays, or one feast, added to a model that lacks it."""

    t_ratio: float
    freedom: int
    feast: Effect | None = None
    country: Country | None = None

    @property
    def p_value(self) -> float:
        return float(2 * stdtr(self.freedom, -abs(self.t_ratio)))

    @property
    def is_likely(self) -> bool:
        """Before the data are seen."""
        return self.country is None or not log_prior_odds(self.country.code)

    @lazy
    def support(self) -> float:
        """Its log odds, against having no effect."""
        ratio = self.freedom / 2 * math.log1p(self.t_ratio**2 / self.freedom)
        return float(_TEMPERING * ratio + (0.0 if self.is_likely else _LOG_ODDS_OF_OTHERS))


def screen(fit: Fit, country: Country | None = None) -> tuple[list[Trial], list[Trial]]:
    """The holidays of one country, or of all, in place of any that the model has; and each feast that it lacks."""
    series, design = fit.model.series, fit.model.design
    span = series.months.first, series.period, len(series)
    countries = [country] if country else list(almanac().countries.values())
    holidays = unusual_days(country.counts[None], *span) if country else _all_holidays(*span)
    feasts = _all_feasts(*span)
    freedom, whole, own = max(fit.estimate.freedom - 1, 1), fit.screening(), design.of("holidays")
    without = fit.screening(own) if own.any() else whole
    by_country = zip(countries, without.added_t_ratios(holidays).round(RATIO_DIGITS).tolist(), strict=True)
    by_feast = zip(almanac().feasts, whole.added_t_ratios(feasts).tolist(), strict=True)
    return (
        [Trial(ratio, freedom, country=each) for each, ratio in by_country],
        [Trial(ratio, freedom, feast) for feast, ratio in by_feast if feast not in fit.model.spec.calendar],
    )


@lru_cache(maxsize=4)
def _all_holidays(first_month: int, period: int, length: int) -> Floats:
    counts = np.array([country.counts for country in almanac().countries.values()])
    return unusual_days(counts, first_month, period, length)


@lru_cache(maxsize=4)
def _all_feasts(first_month: int, period: int, length: int) -> Floats:
    return unusual_days(np.array(list(almanac().feasts.values())), first_month, period, length)


def fitting_alike(trials: list[Trial], name: str = "") -> list[Trial]:
    """The best calendars under which holidays lower the series, best first. One that its `name` points to leads."""
    ranked = sorted((trial for trial in trials if trial.t_ratio < 0), key=lambda trial: -trial.support)
    alike = [trial for trial in ranked if trial.support > ranked[0].support - _ALIKE]
    return sorted(alike, key=lambda trial: not (name and trial.country and _points_to(name, trial.country)))


def _points_to(name: str, country: Country) -> bool:
    """A code among words counts only in capitals, since "at" and "it" are words too."""
    codes = re.split(r"[\W_]+", name if " " in name.strip() else name.upper())
    is_named = re.search(rf"(?<![a-z]){re.escape(country.name.lower())}(?![a-z])", name.lower().replace("_", " "))
    return bool(is_named) or country.code in {_OTHER_CODES.get(code, code) for code in codes}
