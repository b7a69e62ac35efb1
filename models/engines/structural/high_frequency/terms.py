"""The model's terms. Each is one state, which a known loading multiplies at each date.

    z(t) = level + passing movements + yearly harmonics + weekday + calendar effects + noise

A state either fades or is a random walk. Its first value and its steps have variances that are sums of the model's
parameters, with known weights. So every parameter is a variance, and one rule estimates them all.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product

import numpy as np

from ....effects.public_holidays import find_place
from ....effects.special_days import ANY_HOLIDAY, Columns, SpecialDays
from ....numerics.arrays import Floats, Mask
from ....series.timeline import Timeline
from ....spec import HIGH_FREQUENCY_EFFECTS, Effect

# The dates of weeks move against the year, and so show finer detail than there are weeks. With days, the sharp
# features are holidays, which have terms of their own.
_HARMONICS = {"week": 30, "day": 12}
_WEEKEND_HARMONICS = 4
# A mixture of movements with these half-lives, in periods, follows almost any memory that fades. The slowest is
# counted to the trend.
_HALF_LIVES = {"brief": 1, "lingering": 5, "cycle": 30}
# The variance of harmonic k falls as k to such a power. A mixture of the two stands for any power between.
_FALLING = {"smooth": -3, "sharp": -1}
# What all holidays have in common may be this many times as variable as what tells them apart.
_COMMON = 10.0
# A variance of its own takes this many values, or it could be of any size.
_CASES_TO_SHOW_NOISE = 5

Weights = Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Term:
    name: str
    part: str  # of the series: trend, transitory, irregular, yearly, weekday, weekend, or a calendar effect
    loading: Floats | float = 1.0
    start: Weights = field(default_factory=dict)  # in the variance of its first value, by parameter
    step: Weights = field(default_factory=dict)
    decay: float = 1.0  # what is left of it a period later


@dataclass(frozen=True)
class Layout:
    """All that the terms depend on."""

    timeline: Timeline
    own_length: int
    calendar: tuple[Effect, ...]
    country: str | None
    has_yearly_pattern: bool
    usual_seasons: tuple[bool, ...]  # those that the series has values in, and not just a stray few


def _fading(name: str, part: str, decay: float, loading: Floats | float = 1.0) -> Term:
    """Stationary, with the parameter of its name for a variance."""
    return Term(name, part, loading, {name: 1.0}, {name: 1 - decay**2}, decay)


def spectrum(angles: Floats, step: float, decay: float) -> Floats:
    """Of a state whose steps have this variance."""
    return step / (1 + decay**2 - 2 * decay * np.cos(angles))


@lru_cache(maxsize=4)
def terms_of(layout: Layout, length: int) -> list[Term]:
    """Those that fade come first. The level has no start, since that is unknown."""
    timeline = layout.timeline
    place = find_place(layout.country) if layout.country and "holidays" in layout.calendar else None
    days = SpecialDays(timeline, layout.own_length, length, place)
    is_daily, seen = timeline.unit == "day", np.array(layout.usual_seasons)
    terms = [_fading("irregular", "irregular", 0.0), *(_extra_noise(days) if is_daily else ())]
    terms += _passing(has_swell=is_daily)
    terms.append(Term("level", "trend", step={"level": 1.0}))
    # A steady growth about as large, in a year, as the level's wandering. Only a long series can show more.
    terms.append(Term("growth", "trend", np.arange(length) / timeline.period, {"level": timeline.period}))
    terms += _yearly(timeline, length) if layout.has_yearly_pattern else []
    if is_daily:
        terms += [*_weekdays(timeline, length, seen), *_weekends(timeline, length, seen, days.is_weekend())]
    if place:
        terms += _drifting(days.holidays(), "holidays", "holidays", "holiday_drift")
    if place and (is_daily or "holiday-weeks" in layout.calendar):
        part = "holidays" if is_daily else "holiday-weeks"
        terms += _drifting(days.near_holidays(), part, "near_holidays", "near_holiday_drift")
    if "turn-of-year" in layout.calendar:
        terms += _drifting(days.turn_of_year(), "turn-of-year", "turn_of_year", "turn_of_year_drift")
    if "day-of-month" in layout.calendar:
        terms += _drifting(days.day_of_month(), "day-of-month", "day_of_month", "day_of_month_drift")
    return terms


def shown_by(observed: Mask, terms: Iterable[Term]) -> Iterator[Term]:
    """Without the calendar effects and the extra noise of which a series' values say nothing.

    A closed holiday has no extra noise either, since its adjusted value stands for an ordinary day.
    """
    for term in terms:
        if isinstance(term.loading, float) or term.part not in ("irregular", *HIGH_FREQUENCY_EFFECTS):
            yield term
            continue
        cases = np.count_nonzero(term.loading[: len(observed)] * observed)
        if term.part != "irregular" and cases:
            yield term
        elif cases >= _CASES_TO_SHOW_NOISE:
            yield replace(term, loading=term.loading * np.append(observed, np.ones(len(term.loading) - len(observed))))


def _passing(has_swell: bool) -> Iterator[Term]:
    """The AR(1) movements, and a swell: an AR(2) that builds up before it fades, as weather does.

    With two of their decays for its roots, it has the autocovariances of the slower less those of the quicker. So it
    needs no state, but adds to one variance and takes from the other. Only the sum of those two states has a meaning.
    Over weeks it would be slow enough to pass for a drift in the yearly pattern.
    """
    decays = {name: 0.5 ** (1 / life) for name, life in _HALF_LIVES.items()}
    swell = {name: sign * decays[name] / (1 - decays[name] ** 2) for name, sign in (("lingering", 1), ("brief", -1))}
    for name, decay in decays.items():
        start = {name: 1.0} | ({"swell": swell[name] / sum(swell.values())} if has_swell and name in swell else {})
        step = {parameter: weight * (1 - decay**2) for parameter, weight in start.items()}
        yield Term(name, "trend" if name == "cycle" else "transitory", 1.0, start, step, decay)


def _extra_noise(days: SpecialDays) -> Iterator[Term]:
    """Holidays and weekends are less steady than working days. Without this, λ would be bent to even them out."""
    # Until holidays come round again, their noise cannot be told from their effects, and would keep those in.
    holidays = days.is_holiday() & (days.repeats >= _CASES_TO_SHOW_NOISE)
    for name, flags in {"holiday_irregular": holidays, "weekend_irregular": days.is_weekend()}.items():
        if 0 < flags[: days.own_length].mean() < 1:
            yield _fading(name, "irregular", 0.0, flags.astype(float))


def share_of_year(timeline: Timeline, length: int) -> Floats:
    """How far into its year each period lies. So week 53 and leap days need no rule of their own."""
    days = timeline.middles(length)
    first, next_first = ((days.astype("datetime64[Y]") + k).astype("datetime64[D]") for k in (0, 1))
    return (days - first) / (next_first - first)


def _yearly(timeline: Timeline, length: int) -> Iterator[Term]:
    angles = 2 * np.pi * share_of_year(timeline, length)
    for k in range(1, _HARMONICS[timeline.unit] + 1):
        start = {f"yearly_{shape}": float(k) ** power for shape, power in _FALLING.items()}
        step = {f"{name}_drift": weight / timeline.period for name, weight in start.items()}
        for wave in (np.sin, np.cos):
            yield Term(f"{wave.__name__} {k}", "yearly", wave(k * angles), start, step)


def _weekdays(timeline: Timeline, length: int, seen: Mask) -> Iterator[Term]:
    """The effects of the weekdays that are usually seen add up to zero. A stray Saturday has an effect apart."""
    seasons = timeline.seasons(length)
    for season in np.flatnonzero(~seen):
        yield Term(timeline.season_names[season], "weekend", (seasons == season).astype(float), {"weekday": 1.0})
    for season in np.flatnonzero(seen):
        loading = ((seasons == season) - 1 / seen.sum()) * seen[seasons]
        step = {"weekday_drift": 1 / timeline.period}
        yield Term(timeline.season_names[season], "weekday", loading, {"weekday": 1.0}, step)


def _weekends(timeline: Timeline, length: int, seen: Mask, is_weekend: Mask) -> Iterator[Term]:
    """A weekend has a year of its own: summer brings trippers, and bans on lorries.

    It is measured against the other days of its week, so even a short series can tell it from the trend.
    """
    seasons, angles = timeline.seasons(length), 2 * np.pi * share_of_year(timeline, length)
    for season in np.intersect1d(seasons[is_weekend], np.flatnonzero(seen)):
        own = ((seasons == season) - 1 / seen.sum()) * seen[seasons]
        for k, wave in product(range(1, _WEEKEND_HARMONICS + 1), (np.sin, np.cos)):
            name = f"{timeline.season_names[season]} {wave.__name__} {k}"
            yield Term(name, "weekend", own * wave(k * angles), {"weekend_yearly": 1 / k})


def _drifting(columns: Columns, part: str, size: str, drift: str) -> Iterator[Term]:
    """Many of these have few cases, so they share a variance, which shrinks them together."""
    for name, loading in columns.items():
        weight = _COMMON if name == ANY_HOLIDAY else 1.0
        yield Term(name, part, loading, {size: weight}, {drift: weight / 365})


def parameter_names(terms: Iterable[Term]) -> list[str]:
    return list(dict.fromkeys(name for term in terms for name in (*term.start, *term.step)))
