"""How much of a series' movement goes with the weekday, the time of year or the day of the month."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from ....effects.special_days import SpecialDays
from ....limits import MIN_YEARS
from ....numerics.arrays import Floats, Ints
from ....results.adjustment import Adjustment
from ....series.observations import Observations
from ....significance.statistic import NORMAL_MEDIAN_SIZE, Statistic

WEEKS_A_YEAR = 52
# A pattern of this size makes up a quarter of the variance of the changes, and begins to show in a chart.
LARGEST_LEFT = 0.5
# Some days are noisier than others, which makes a p-value too small. And each pattern is tested more than once.
_LEVEL = 0.001
# A wild change counts as this many standard deviations, so that one spike cannot pass for a pattern.
_WILDEST = 3.0
# The day of the month is judged from half a year on, as it is when the model is chosen.
_FEWEST_MONTHS = 6


@dataclass(frozen=True)
class Pattern(Statistic):
    """An F test, with the size of what it found."""

    share: float  # of the changes' variance that it explains beyond chance
    size: float  # of the changes that it so explains, over a usual change

    @property
    def matters(self) -> bool:
        return self.p_value < _LEVEL and self.size > LARGEST_LEFT


NO_PATTERN = Pattern(0.0, 1.0, 0.0, 0.0)
# From a series and its values, with NaN at the dates to pass over.
Measure = Callable[[Observations, Floats], Pattern]


def gravity(pattern: Pattern) -> tuple[float, float]:
    """Of two patterns the graver is the larger, unless chance could explain it."""
    return pattern.size * (pattern.p_value < _LEVEL), -pattern.p_value


def with_outliers(adjustment: Adjustment) -> Floats:
    """The adjusted series on the working scale, at the dates that the model saw. Its spikes may hide a pattern."""
    parts = adjustment.decomposition
    return np.where(adjustment.model.sample.observed, parts.in_working_units("sa", parts.smoothed("sa").mean), np.nan)


def week_of(series: Observations) -> int:
    """In periods."""
    return series.period // WEEKS_A_YEAR


def spread(x: Floats) -> float:
    """A robust standard deviation about zero. A series that mostly repeats itself has its mean size instead."""
    sizes = np.abs(x[np.isfinite(x)])
    return float(max(np.median(sizes) / NORMAL_MEDIAN_SIZE, sizes.mean() / 2, 1e-9)) if len(sizes) else 1.0


def _changes(x: Floats) -> Floats:
    """On the last known value, so that a day that is always closed does not cost the next one too."""
    change = x - pd.Series(x).ffill().shift().to_numpy()
    limit = _WILDEST * spread(change)
    return np.where(np.abs(change) < 1e-9, 0.0, change).clip(-limit, limit)


def _explained(changes: Floats, columns: Floats, usual: float) -> Pattern:
    known = np.isfinite(changes)
    if known.sum() < 3:
        return NO_PATTERN
    y, x = changes[known] - changes[known].mean(), columns[known] - columns[known].mean(axis=0)
    coefficients, _, used, _ = np.linalg.lstsq(x.T @ x, x.T @ y, rcond=1e-8)
    explained, left = y @ x @ coefficients, len(y) - used - 1
    if min(used, left) < 1 or not explained > 0:
        return NO_PATTERN
    noise = max(y @ y - explained, 1e-15 * explained) / left
    value, real = explained / used / noise, max(explained - used * noise, 0.0)
    return Pattern(*map(float, (value, fdtrc(used, left, value), real / (y @ y), np.sqrt(real / len(y)) / usual)))


def _by_group(changes: Floats, groups: Ints, usual: float) -> Pattern:
    return _explained(changes, np.eye(groups.max() + 1)[groups], usual)


def usual_change(x: Floats) -> float:
    return spread(_changes(x))


def by_weekday(series: Observations, x: Floats) -> Pattern:
    return _by_group(_changes(x), series.seasons(), usual_change(x))


def by_time_of_year(series: Observations, x: Floats) -> Pattern:
    """The changes from week to week show a sharp pattern, and those over four weeks a smooth one."""
    days = series.timeline.middles(len(series))
    years = days.astype("datetime64[Y]")
    weeks = np.minimum((days - years).astype(np.int64) // 7, WEEKS_A_YEAR - 1) + WEEKS_A_YEAR * years.astype(np.int64)

    def in_blocks(length: int) -> Pattern:
        blocks = pd.Series(x).groupby(weeks // length).median()
        usual = max(usual_change(x), usual_change(blocks.to_numpy()))
        return _by_group(_changes(blocks.to_numpy()), blocks.index.to_numpy() % (WEEKS_A_YEAR // length), usual)

    return max(in_blocks(1), in_blocks(4), key=gravity)


def by_day_of_month(series: Observations, x: Floats) -> Pattern:
    return by_columns(x, SpecialDays(series.timeline, len(series), len(series), None).day_of_month())


def by_columns(x: Floats, columns: dict[str, Floats]) -> Pattern:
    if not columns:
        return NO_PATTERN
    seen = pd.DataFrame(columns).where(pd.Series(np.isfinite(x)), axis=0)
    return _explained(_changes(x), (seen - seen.ffill().shift()).to_numpy(), usual_change(x))


def measures(series: Observations) -> dict[str, Measure]:
    """Those that the series is long enough for, by name."""
    possible: dict[str, tuple[Measure, bool]] = {
        "Weekday": (by_weekday, series.unit == "day"),
        "Time of year": (by_time_of_year, len(series) >= MIN_YEARS * series.period),
        "Day of the month": (by_day_of_month, len(series) >= series.timeline.periods_in(_FEWEST_MONTHS)),
    }
    return {name: measure for name, (measure, applies) in possible.items() if applies}
