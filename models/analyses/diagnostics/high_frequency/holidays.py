"""The public holidays that still stand out in an adjusted series."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ....effects.almanac import almanac
from ....effects.calendar import FIRST_GREGORIAN_YEAR
from ....effects.days import SATURDAY, years_spanned
from ....effects.holiday_dates import holiday_dates
from ....effects.public_holidays import find_place
from ....fitting.calendar_screen import log_prior_odds
from ....numerics.arrays import Floats, Ints
from ....results.adjustment import Adjustment
from ....selection.high_frequency.countries import with_country
from ....series.days import weekday
from ....series.observations import Observations
from ....series.timeline import Timeline
from ....spec import NO_COUNTRY
from ..checks import RECENT_YEARS
from .patterns import by_day_of_month, spread

# In standard deviations of the noise: a wild value counts as the first, and a holiday stands out from the second.
_WILDEST, STANDS_OUT = 5.0, 2.0
# Its mean must be as many standard errors from zero, too.
_CLEAR = 3.5
# One such day may be an accident, or one firm's custom, and would not be mended by another calendar.
_FEWEST_LEFT = 2
# In log odds. Of 250 calendars, one fits a few spikes by chance.
_CONVINCING = 25.0
# A small country's calendar may fit better by a day or two that are no holidays here. Its odds count for this share.
_FOR_A_SMALL_COUNTRY = 0.6
# In weeks, holidays matter if they would take this share from the variance of the model's errors.
LARGEST_SHARE = 0.1
# A date is set against the median of so many on each side.
_NEIGHBOURS = {"day": 5, "week": 2}


@dataclass(frozen=True)
class Holidays:
    country: str
    standing_out: list[str]  # the clearest first
    size: float  # of the clearest, in standard deviations of the noise
    odds: float  # in logs, that each of the country's holidays has an effect, against none

    @property
    def are_left(self) -> bool:
        return len(self.standing_out) >= _FEWEST_LEFT and self.odds > _CONVINCING


def missed_in_weeks(adjustment: Adjustment) -> tuple[str, float] | None:
    """The country whose holidays a weekly model lacks, and their share of its errors' variance, if that matters.

    The yearly pattern takes a holiday's average effect, so only a fit with the holidays shows what is left.
    """
    series, fit = adjustment.series, adjustment.fit
    if series.unit != "week" or "holidays" in fit.model.spec.calendar_effects or _was_searched(adjustment):
        return None
    better = with_country(fit)
    share = -float(np.expm1(-2 * (better.estimate.loglik - fit.estimate.loglik) / fit.estimate.freedom))
    return (better.model.spec.country, share) if better.model.spec.country and share > LARGEST_SHARE else None


def _was_searched(adjustment: Adjustment) -> bool:
    return adjustment.choices.asked.tests_holidays and not adjustment.choices.asked.country


def holidays_left(adjustment: Adjustment, adjusted: Floats) -> Holidays | None:
    """Of the model's own country, over all and lately; and of every other, unless the data were searched already."""
    series, own = adjustment.series, adjustment.model.spec.country
    if series.first_year < FIRST_GREGORIAN_YEAR:
        return None
    years, own = years_spanned(series.timeline.edges(len(series))), None if own == NO_COUNTRY else own
    surprises, recent = _surprises(adjusted, _NEIGHBOURS[series.unit]), years[-RECENT_YEARS - 1 :]

    def judge(code: str, span: range = recent, values: Floats = surprises) -> Holidays:
        return _judged(code, values, _dates(series.timeline, len(series), code, span))

    found = [judge(own, years), judge(own)] if own else []
    if not _was_searched(adjustment) and _could_be_holidays(series, adjusted, surprises):
        others = [each for each in map(judge, almanac().countries) if each.are_left]
        if own and others and "holidays" in adjustment.model.spec.calendar_effects:
            # A few days may be another country's holidays. Its calendar is the better one only if it suits the data.
            removed = adjustment.decomposition.extraction.patterns()["holidays"].mean
            whole = _surprises(adjusted + removed, _NEIGHBOURS[series.unit])
            to_beat = judge(own, values=whole).odds
            others = [each for each in others if judge(each.country, values=whole).odds > to_beat]
        found += others
    return max(found, key=lambda each: (each.are_left, each.odds), default=Holidays("", [], 0.0, 0.0))


def _could_be_holidays(series: Observations, adjusted: Floats, surprises: Floats) -> bool:
    """It takes a second to list every country's holidays, which is spared where too few dates stand out.

    And if the first of every month stands out, some country has holidays on several of them.
    """
    recent = np.abs(surprises[-RECENT_YEARS * series.period :])
    are_many = np.count_nonzero(recent > _CLEAR) >= max(len(recent) / series.period, _FEWEST_LEFT)
    return bool(are_many) and not by_day_of_month(series, adjusted).matters


def _surprises(adjusted: Floats, reach: int) -> Floats:
    """Each value less the median of its neighbours, in standard deviations."""
    window = np.lib.stride_tricks.sliding_window_view(np.pad(adjusted, reach, constant_values=np.nan), 2 * reach + 1)
    gaps = adjusted - pd.DataFrame(np.delete(window, reach, axis=1)).median(axis=1).to_numpy()
    return (gaps / spread(gaps)).clip(-_WILDEST, _WILDEST)


@lru_cache(maxsize=1024)
def _dates(timeline: Timeline, length: int, code: str, years: range) -> tuple[Ints, Ints, list[str]]:
    """The positions of the holidays that fall on working days, and for each its number among the names."""
    listed = holiday_dates(find_place(code), years)
    places = np.searchsorted(timeline.edges(length), listed.days, side="right") - 1
    inside = (places >= 0) & (places < length) & (weekday(listed.days) < SATURDAY)
    places, first = np.unique(places[inside], return_index=True)
    names, numbers = np.unique(listed.names[inside][first], return_inverse=True)
    return places, numbers, names.tolist()


def _judged(code: str, surprises: Floats, dates: tuple[Ints, Ints, list[str]]) -> Holidays:
    places, numbers, names = dates
    known = np.isfinite(surprises[places])
    counts, sums = (np.bincount(numbers, x, len(names)) for x in (known, np.nan_to_num(surprises[places])))
    # A holiday on which the series seldom has a value says nothing of the calendar.
    sizes = np.abs(sums) / np.maximum(counts, 1) * (2 * counts > np.bincount(numbers, minlength=len(names)))
    ratios = sizes * np.sqrt(counts)
    clearest = [k for k in np.argsort(-ratios, kind="stable") if sizes[k] > STANDS_OUT and ratios[k] > _CLEAR]
    # Each effect is taken to be of about the size that stands out.
    prior = STANDS_OUT**2 * counts
    odds = float((ratios**2 * prior / (1 + prior) - np.log1p(prior)).sum() / 2)
    odds = _FOR_A_SMALL_COUNTRY * odds + log_prior_odds(code) if log_prior_odds(code) else odds
    return Holidays(code, [names[k] for k in clearest], float(sizes[clearest[0]]) if clearest else 0.0, odds)
