"""Maravall's criteria for describing the direct and the indirect series."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...fitting.sample import prepare
from ...notes import NO_SEASONALITY
from ...numerics.arrays import Floats
from ...presenting import Presented, Summary
from ...results.adjustment import Adjustment
from ...selection.resolve import adjust_series
from ...significance.seasonality import changes, kendall_ord
from ...significance.spectrum import peak, seasonal_frequencies, spectrum, trading_day_frequencies
from ...significance.statistic import autocorrelations
from ...spec import Spec
from ...wording import amount
from .verdict import Side

SIDES: tuple[Side, ...] = ("direct", "indirect")

# Sizes within this share of each other are a draw.
_MATERIAL = 0.05
_LEVEL = 0.01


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
    direct, indirect = (passes(value) for value in values)
    return Criterion(
        name, meaning, values[0], values[1], "neither" if direct == indirect else "direct" if direct else "indirect"
    )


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
            f"by {indirect}. Most of them reward smoothness, which is no evidence of being closer to the truth."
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
    effect = adjustment.components.original["seasonal"].to_numpy()
    return np.where(np.isfinite(effect), effect, np.nan)


def scorecard(table: pd.DataFrame, direct: Adjustment, indirect_trend: Floats, indirect_seasonal: Floats) -> Scorecard:
    period = direct.series.period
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
            *(root_mean_square(np.diff(x, 2)) for x in trends),
        ),
        smaller_is_better(
            "Movement of the seasonal",
            "Typical change in a season’s effect from one year to the next.",
            *(root_mean_square(x[period:] - x[:-period]) for x in seasonals),
        ),
        *_leftovers(adjusted, period),
        smaller_is_better(
            "Idempotency",
            "Typical change on adjusting the adjusted series again; zero if no seasonality is found in it.",
            *(_change_on_readjusting(x, direct) for x in adjusted),
        ),
    )
    gaps = pd.DataFrame({"sa": adjusted[0] - adjusted[1], "trend": trends[0] - trends[1]})
    turns = {side: turning_points(trend, period) for side, trend in zip(SIDES, trends, strict=True)}
    shared = sum(
        any(abs(t - other) <= period // 4 and kind == other_kind for other, other_kind in turns["indirect"].items())
        for t, kind in turns["direct"].items()
    )
    spectra = pd.DataFrame({side: spectrum(x, period) for side, x in zip(SIDES, adjusted, strict=True)})
    return Scorecard(criteria, gaps.agg(["mean", "std"]).T, spectra, turns, shared)


def _leftovers(adjusted: list[Floats], period: int) -> Iterator[Criterion]:
    limit = 2.33 / np.sqrt(len(adjusted[0]))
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


def _change_on_readjusting(adjusted: Floats, like: Adjustment) -> float:
    model = like.model
    series = replace(model.series, values=adjusted.clip(*model.family.bounds))
    spec = Spec(method=model.spec.method, calendar=(), lam=like.lam, **model.family.options)
    again = adjust_series(series, spec.replace(lam=prepare(series, spec).permitted(like.lam)))
    return 0.0 if NO_SEASONALITY() in again.remarks else root_mean_square(again.sa.median - adjusted)


def turning_points(trend: Floats, period: int) -> dict[int, bool]:
    """Peaks and troughs in turn, each the extreme of the year on either side: cycles of two years or more."""
    turns: dict[int, bool] = {}
    for t in range(period // 2, len(trend) - period // 2):
        window = trend[max(t - period, 0) : t + period + 1]
        if np.ptp(window) == 0 or window.min() < trend[t] < window.max():
            continue
        is_peak, last = bool(trend[t] == window.max()), next(reversed(turns), None)
        if last is not None and turns[last] == is_peak:
            if (trend[t] > trend[last]) != is_peak:
                continue
            del turns[last]
        turns[t] = is_peak
    return turns
