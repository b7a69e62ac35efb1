"""Maravall's criteria for describing the direct and the indirect series."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...fitting.sample import prepare
from ...limits import MIN_YEARS
from ...notes import NO_SEASONALITY
from ...numerics.arrays import Floats
from ...presenting import Presented, Summary
from ...results.adjustment import Adjustment
from ...selection.resolve import adjust_series
from ...series.observations import Observations
from ...significance.seasonality import changes, kendall_ord
from ...significance.spectrum import peak, seasonal_frequencies, spectrum, trading_day_frequencies
from ...significance.statistic import autocorrelations
from ...spec import Spec
from ...wording import amount
from ..diagnostics.high_frequency.patterns import LARGEST_LEFT
from ..forecasting.correlograms import cycle_of
from .high_frequency import patterns_left
from .verdict import Side

SIDES: tuple[Side, ...] = ("direct", "indirect")

# Sizes within this share of each other are a draw.
_MATERIAL = 0.05
_LEVEL = 0.01
_ROUNDING = 1e-13


@dataclass(frozen=True, repr=False)
class Criterion(Presented):
    name: str
    meaning: str
    direct: float
    indirect: float
    favours: Side

    @property
    def _in_brief(self) -> str:
        return f"{self.name}, direct {amount(self.direct)}, indirect {amount(self.indirect)}, favours {self.favours}"

    def _summarise(self) -> Summary:
        values = pd.DataFrame({"direct": self.direct, "indirect": self.indirect, "favours": self.favours}, [self.name])
        return Summary(self.name, [self.meaning], {"Values": values})


def smaller_is_better(name: str, meaning: str, direct: float, indirect: float) -> Criterion:
    close = abs(direct - indirect) <= _MATERIAL * max(direct, indirect)
    return Criterion(
        name, meaning, direct, indirect, "neither" if close else "direct" if direct < indirect else "indirect"
    )


def _must_pass(name: str, meaning: str, values: list[float], passes: Callable[[float], bool]) -> Criterion:
    return Criterion(name, meaning, values[0], values[1], _favoured(*map(passes, values)))


def _favoured(direct_passes: bool, indirect_passes: bool) -> Side:
    return "neither" if direct_passes == indirect_passes else "direct" if direct_passes else "indirect"


@dataclass(frozen=True, repr=False)
class Scorecard(Presented):
    criteria: tuple[Criterion, ...]
    differences: pd.DataFrame  # mean and sd of direct less indirect, for the adjusted series and the trend
    spectra: pd.DataFrame
    turning_points: dict[Side, dict[int, bool]]  # for each side: position to whether it is a peak
    shared_turns: int

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.criteria).set_index("name")[["meaning", *SIDES, "favours"]]

    def including(self, criterion: Criterion) -> "Scorecard":
        return replace(self, criteria=(*self.criteria, criterion))

    @property
    def leaning(self) -> str:
        direct, indirect = (sum(criterion.favours == side for criterion in self.criteria) for side in SIDES)
        return (
            f"The direct series looks better by {direct} of these {len(self.criteria)} criteria, and the indirect one "
            f"by {indirect}. Several of them reward smoothness, which is no evidence of being closer to the truth."
        )

    @property
    def _in_brief(self) -> str:
        return f"{len(self.criteria)} criteria"

    def _summarise(self) -> Summary:
        return Summary("Maravall’s criteria", [self.leaning], {"Criteria": self.table})


def root_mean_square(x: Floats) -> float:
    return float(np.sqrt(np.nanmean(np.square(x))))


def seasonal_effect(adjustment: Adjustment) -> Floats:
    """In the original units; NaN where the pole of a negative λ leaves it unbounded."""
    parts = adjustment.decomposition  # and not its components, whose bands would take many fits
    beneath, back = parts.beneath("seasonal"), parts.in_original_units
    with np.errstate(invalid="ignore"):
        effect = back("series", beneath + parts.smoothed("seasonal").mean) - back("sa", beneath)
    return np.where(np.isfinite(effect), effect, np.nan)


def scorecard(table: pd.DataFrame, direct: Adjustment, indirect_trend: Floats, indirect_seasonal: Floats) -> Scorecard:
    series, period = direct.series, direct.series.period
    cycle, lag = ("year", period) if len(series) >= MIN_YEARS * period else ("week", cycle_of(series))
    adjusted = [table[side].to_numpy() for side in SIDES]
    trends = [direct.decomposition.trend.mean, indirect_trend]
    seasonals = [seasonal_effect(direct), indirect_seasonal]
    criteria = (
        smaller_is_better(
            "Roughness of the series",
            "Typical change from one period to the next.",
            *(root_mean_square(np.diff(x)) for x in adjusted),
        ),
        smaller_is_better(
            "Roughness of the trend",
            "Typical change in the trend’s slope.",
            *map(_bending, trends),
        ),
        smaller_is_better(
            "Movement of the seasonal",
            f"Typical change in a season’s effect from one {cycle} to the next.",
            *(root_mean_square(x[lag:] - x[:-lag]) for x in seasonals),
        ),
        *(_patterns(series, adjusted) if series.is_high_frequency else _leftovers(adjusted, direct)),
    )
    gaps = pd.DataFrame({"sa": adjusted[0] - adjusted[1], "trend": trends[0] - trends[1]})
    turns = {side: turning_points(trend, period) for side, trend in zip(SIDES, trends, strict=True)}
    shared = sum(
        any(abs(t - other) <= period // 4 and kind == other_kind for other, other_kind in turns["indirect"].items())
        for t, kind in turns["direct"].items()
    )
    spectra = pd.DataFrame({side: spectrum(x, cycle_of(series)) for side, x in zip(SIDES, adjusted, strict=True)})
    return Scorecard(criteria, gaps.agg(["mean", "std"]).T, spectra, turns, shared)


def _bending(trend: Floats) -> float:
    """Zero for a straight line, whatever rounding has left."""
    size = root_mean_square(np.diff(trend, 2))
    return size * (size > _ROUNDING * root_mean_square(trend))


def _leftovers(adjusted: list[Floats], direct: Adjustment) -> Iterator[Criterion]:
    period, limit = direct.series.period, 2.33 / np.sqrt(len(adjusted[0]))
    for years, name in ((1, "one year"), (2, "two years")):
        yield _must_pass(
            f"Autocorrelation at {name}",
            f"Of the changes; above {limit:.2f} means that seasonality is left.",
            [float(autocorrelations(changes(x), years * period)[-1]) for x in adjusted],
            lambda value: value < limit,
        )
    tests = {
        "Kendall-Ord test": ("the seasons still keep their ranks", lambda x: kendall_ord(x, period)),
        "Seasonal peaks": ("the spectrum has seasonal peaks", lambda x: peak(x, seasonal_frequencies(period))),
    }
    if weekly := trading_day_frequencies(period):
        tests["Trading-day peaks"] = ("a weekday effect is left", lambda x: peak(x, weekly))
    for name, (fault, test) in tests.items():
        p_values = [test(x).p_value for x in adjusted]
        yield _must_pass(f"{name} (p)", f"Below {_LEVEL} means that {fault}.", p_values, lambda p: p >= _LEVEL)
    yield smaller_is_better(
        "Idempotency",
        "Typical change on adjusting the adjusted series again; zero if no seasonality is found in it.",
        *(_change_on_readjusting(x, direct) for x in adjusted),
    )


def _patterns(series: Observations, adjusted: list[Floats]) -> Iterator[Criterion]:
    direct, indirect = (patterns_left(series, x) for x in adjusted)
    meaning = f"Its size, over that of a usual change. It matters above {LARGEST_LEFT}, if chance cannot explain it."
    for name in direct:
        favours = _favoured(not direct[name].matters, not indirect[name].matters)
        yield Criterion(f"Pattern left: {name.lower()}", meaning, direct[name].size, indirect[name].size, favours)


def _change_on_readjusting(adjusted: Floats, like: Adjustment) -> float:
    model = like.model
    series = replace(model.series, values=adjusted.clip(*model.family.bounds))
    spec = Spec(method=model.spec.method, calendar=(), lam=like.lam, **model.family.options)
    again = adjust_series(series, spec.replace(lam=prepare(series, spec).permitted(like.lam)))
    return 0.0 if NO_SEASONALITY() in again.remarks else root_mean_square(again.sa.median - adjusted)


def turning_points(trend: Floats, period: int) -> dict[int, bool]:
    """Peaks and troughs in turn, each the extreme of the year on either side: cycles of two years or more."""
    turns: dict[int, bool] = {}
    around = pd.Series(trend).rolling(2 * period + 1, min_periods=1, center=True)
    is_lowest, is_highest = (trend == around.min().to_numpy()), (trend == around.max().to_numpy())
    for t in range(period // 2, len(trend) - period // 2):
        if is_lowest[t] == is_highest[t]:
            continue
        is_peak, last = bool(is_highest[t]), next(reversed(turns), None)
        if last is not None and turns[last] == is_peak:
            if (trend[t] > trend[last]) != is_peak:
                continue
            del turns[last]
        turns[t] = is_peak
    return turns
