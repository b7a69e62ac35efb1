"""What the results of weeks and days have of their own: the way to keep the level, and notes on their calendar."""

import re
from collections.abc import Iterator

import numpy as np

from .. import notes
from ..effects.almanac import country_of
from ..effects.calendar import effect_name
from ..effects.days import years_spanned
from ..effects.public_holidays import find_place
from ..fitting.choices import Choices
from ..fitting.model import Fit, Model
from ..fitting.sample import Sample
from ..notes import Change, Note
from ..numerics.arrays import Floats, Ints, Mask
from ..series.observations import Observations
from ..spec import NO_COUNTRY
from ..wording import counted, listed

# Few years of days have no gap at all. One with this share of its values says as much of the level.
_NEARLY_WHOLE = 0.9
_WEEKS_BETWEEN_FACTORS = 4
_WITH_AN_ARTICLE = r"^(?=United|Netherlands|Philippines|\w+ (Republic|Islands)$)"


def _year_of(series: Observations) -> int:
    """In periods; or all the whole weeks of a series that is shorter."""
    week = series.period // 52
    return min(series.period, len(series) // week * week)


def nearly_whole_years(series: Observations, usable: Mask) -> list[Ints]:
    """The usable dates of each year, counted back from the end."""
    year = _year_of(series)
    years = np.arange(len(series) % year, len(series)).reshape(-1, year)
    return [dates[usable[dates]] for dates in years if usable[dates].mean() >= _NEARLY_WHOLE]


def level_factors(fit: Fit, trend: Floats, removed: Floats) -> Floats:
    """Every few weeks: the trend there with the effects of the dates around it in, over that trend. Elsewhere NaN."""
    sample, n, year = fit.model.sample, len(fit.z), _year_of(fit.model.series)
    origin = sample.family.origin
    # Each day of the year has the same weight in all, and a holiday enters and leaves by degrees.
    weights = np.convolve(np.ones(year), np.ones(min(year, n - year + 1)))
    closed, resting, factors = sample.closures.closed, sample.resting(n), np.full(len(removed), np.nan)
    for date in range(n - 1, -1, -_WEEKS_BETWEEN_FACTORS * (sample.series.period // 52)):
        first = min(max(date - len(weights) // 2, 0), n - len(weights))
        around = slice(first, first + len(weights))
        with np.errstate(all="ignore"):  # at either end of the transformation's range
            values = np.where(closed[around], resting[around], fit.scale.original(trend[date] + removed[around]))
            factors[date] = np.average(values - origin, weights=weights) / (
                fit.scale.original(trend[[date]])[0] - origin
            )
    return factors


def absent_holidays(model: Model, horizon: int = 0) -> Mask:
    """The holidays, past and to come, of a daily series that has a value on few of them. Those are no gaps."""
    absent = np.concatenate([model.sample.missing, np.ones(horizon, dtype=bool)])
    n = len(model.series)
    if model.series.unit != "day" or not (model.spec.country and absent[:n].any()):
        return np.zeros_like(absent)
    holidays = model.special_days(horizon).is_holiday()
    absent &= holidays
    return absent & (absent[:n].sum() > holidays[:n].sum() / 2)


def on_closed_dates(sample: Sample) -> Note:
    series, closed = sample.series, sample.closures.closed
    always = sample.unseen_seasons & (np.bincount(series.seasons()[closed], minlength=series.season_count) > 0)
    names = listed([series.spoken_seasons[season] for season in np.flatnonzero(always)])
    others = int((closed & ~always[series.seasons()]).sum())
    preposition = "on" if series.unit == "day" else "in"
    dates = [f"every {names}"] * bool(names)
    dates += [f"{preposition} {counted(others, 'other ' * bool(names) + series.unit)}"] * bool(others)
    return notes.CLOSED_DATES(state="on a bound" if sample.is_bounded else "closed", dates=", and ".join(dates))


def on_special_days(choices: Choices, horizon: int) -> Iterator[Note]:
    asked, spec, series = choices.asked, choices.model.spec, choices.model.series
    if "holidays" in spec.calendar_effects and spec.country:
        name = re.sub(_WITH_AN_ARTICLE, "the ", country_of(spec.country).name)
        if asked.country:
            yield notes.HOLIDAYS_REMOVED(country=name)
        else:
            yield notes.HOLIDAYS_FIT_BEST(Change("No holidays", {"country": NO_COUNTRY}), country=name)
        years = years_spanned(series.timeline.edges(len(series) + horizon))
        place = find_place(spec.country)
        if unknown := [year for year in years if year not in place.listed]:
            yield notes.HOLIDAYS_UNKNOWN(country=name, years=" to ".join(map(str, sorted({unknown[0], unknown[-1]}))))
    elif asked.calendar == "auto" and not asked.country:
        yield notes.NO_COUNTRY_FOUND() if asked.tests_holidays else notes.NO_COUNTRY_GIVEN()
    tested = ("day-of-month", *("holiday-weeks", "turn-of-year") * (series.unit == "week"))
    for effect in tested if asked.calendar == "auto" else ():
        if effect in spec.calendar_effects:
            yield notes.EFFECT_FOUND(effect=effect_name(effect).lower(), name=effect_name(effect))
