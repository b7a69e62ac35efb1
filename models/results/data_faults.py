"""Signs that the data are not what they seem. No model is needed to see them, and none would survive them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from ..numerics.arrays import Floats
from ..series.observations import Observations
from ..series.repairs import Repair
from ..series.zeros import look_like_closures, runs
from ..significance.statistic import NORMAL_MEDIAN_SIZE

# A sum is still a sum if a correction has lowered it at this share of its dates.
_SHARE_OF_EXCEPTIONS = 0.03
# The first period of a year's running sum holds less than this share of the whole. With two or three periods
# a year, a sum cannot be told from a season.
_FIRST_SHARE = {12: 0.35, 6: 0.38, 4: 0.42}
# Numbers that are written for "missing": rows of nines with either sign; negative rows of another digit, or with
# another last one; and the fill values of data formats.
_NINES = [round(10**digits - 10**-decimals, 2) for digits in range(2, 10) for decimals in range(3)]
_ROWS = [int(row * count + last) for count in range(1, 9) for row, last in ("99", "98", "97", "88", "77", "66")]
_CODES = (*_NINES, *(-each for each in (*_NINES, *_ROWS)), -1, -9, -32767, -32768, 1e20, -1e20, 1e30, -1e30)
# An index that stands at 100 may well be 99, so a code must also miss its neighbours by this share of itself.
_CODE_APART = 0.2
# Two years of quarters have this many months that repeat the one before, which is too many for chance.
_FEWEST_REPEATS = 16
# A slip is a jump of at least this many standard deviations, and within that many of a power of ten.
_CLEAR_JUMP, _NEAR_A_POWER = 8.0, 4.0
# However noisy the series, a slip misses its power of ten by less than this share of the jump, in logs.
_MOST_MISSED = 0.15
# No single day is so many powers of ten from the next for a real reason.
_GROSS_POWER = 2.5
# In a series that changes sign, a slip is this many times the largest value of the two years around it.
_FAR_ABOVE = 30.0
# Late reports leave at most a quarter's values short. The last one is short by this share and this t ratio at least.
_SMALLEST_SHORTFALL, _CLEAR_SHORTFALL = 0.2, 5.0
# Those before it count as short from this t ratio.
_LIKELY_SHORTFALL = 2.5

ZERO_AS_MISSING: Repair = ("code", 0.0)


@dataclass(frozen=True)
class Fault:
    repair: Repair
    dates: tuple[int, ...] = ()  # none if it is a fault of the whole series


@lru_cache(maxsize=64)
def faults_in(series: Observations) -> tuple[Fault, ...]:
    """Only those of the gravest kind, since each kind would give false signs of the next."""
    slips = _slips_in_a_balance if np.nanmin(series.values) < 0 < np.nanmax(series.values) else _slips
    # A holiday can take a day to a tenth of the one before, or to zero, and the last day may be one.
    signs = (slips, _closing_zeros, _incomplete_end) if series.unit != "day" else (_gross_slips,)
    for find in (_codes, _repeated_quarters, _running_sums, *signs):
        if found := tuple(find(series)):
            return found
    return ()


def _around(date: int, values: Floats, period: int) -> Floats:
    """The other known values within a year of a date; if there is none, those of the whole series."""
    others = np.isfinite(values) & (np.arange(len(values)) != date)
    near = others & (np.abs(np.arange(len(values)) - date) <= period)
    return values[near if near.any() else others]


def _codes(series: Observations) -> Iterator[Fault]:
    """Wherever it stands, a code lies well apart from the two years around it."""
    values = series.values
    is_code = np.isin(values, _CODES)
    rest = np.where(is_code, np.nan, values)

    def is_apart(t: int) -> bool:
        near = _around(t, rest, series.period)
        if len(near) and values[t] <= -_NINES[0] and np.nanmin(rest) >= 0:
            return True
        return bool(len(near)) and np.abs(near - values[t]).min() > max(np.ptp(near), _CODE_APART * abs(values[t]))

    for code in np.unique(values[is_code]).tolist():
        dates = np.flatnonzero(values == code).tolist()
        if np.mean([is_apart(t) for t in dates]) > 1 / 2:
            yield Fault(("code", code), tuple(dates))


def _repeated_quarters(series: Observations) -> Iterator[Fault]:
    """Throughout; or for some years, as when a quarterly survey became monthly."""
    if series.period != 12:
        return
    changes = np.diff(series.values, prepend=np.nan)
    months, moves = (series.months.first + np.arange(len(series))) % 3, np.abs(changes) > 0
    first = int(np.bincount(months[changes == 0], minlength=3).argmin())
    opens = months == first

    def moves_often(dates: range) -> bool:
        """A price that is set once a year also moves in one month of the three, but in few of the quarters."""
        return bool((moves & opens)[dates].sum() > opens[dates].sum() / 2)

    if (moves & ~opens).sum() <= _SHARE_OF_EXCEPTIONS * (moves & opens).sum():
        yield from [Fault(("quarterly", first + 1))] if moves_often(range(len(series))) else []
        return
    run = max(runs(opens | ~moves), key=len)
    repeats = [t for t in run if changes[t] == 0 and not opens[t]]
    if len(repeats) >= _FEWEST_REPEATS and moves_often(run):
        yield Fault(("quarterly", first + 1), tuple(range(repeats[0] - 1, repeats[-1] + 1)))


def _running_sums(series: Observations) -> Iterator[Fault]:
    values, period = series.values, series.period
    falls, known = np.diff(values) < 0, np.isfinite(np.diff(values))
    if (values < 0).any() or not falls.any() or period not in _FIRST_SHARE:
        return
    first = int(np.bincount((np.flatnonzero(falls) + 1) % period).argmax())
    opens = np.arange(1, len(values)) % period == first
    starts = np.flatnonzero(opens & known & (values[:-1] > 0)) + 1
    if len(starts) < 2 or not falls[starts - 1].all() or falls[~opens].sum() > _SHARE_OF_EXCEPTIONS * known.sum():
        return
    if np.median(values[starts] / values[starts - 1]) < _FIRST_SHARE[period]:
        yield Fault(("cumulated", (series.months.first + series.months.step * first) % 12 + 1))


def _logs(series: Observations) -> Floats:
    return np.log(np.where(series.values != 0, np.abs(series.values), np.nan))


def _spread(x: Floats) -> float:
    """A robust standard deviation. It is unbounded if there is nothing to take it from."""
    known = np.abs(x[np.isfinite(x)])
    return max(float(np.median(known)) / NORMAL_MEDIAN_SIZE, 1e-3) if len(known) else np.inf


def _slips(series: Observations) -> Iterator[Fault]:
    """Runs that begin with a clean jump by a power of ten, and end with the jump back or with the series."""
    logs, seasons = _logs(series), series.seasons()
    usual = pd.Series(np.diff(logs, prepend=np.nan)).groupby(seasons).transform("median").fillna(0.0).to_numpy()
    dates = np.flatnonzero(np.isfinite(logs))
    jumps = np.diff((logs - np.cumsum(usual))[dates]) / np.log(10)
    # The medians have taken some of the spread, and most of it where there are few years.
    spread = _spread(jumps) * (1 + 4 * series.period / len(series))
    large = np.flatnonzero(np.abs(jumps) > max(_CLEAR_JUMP * spread, 1 / 2))
    powers = np.round(jumps[large]).astype(int)
    misses = np.abs(jumps[large] - powers)
    powers *= misses < np.minimum(_NEAR_A_POWER * spread, _MOST_MISSED * np.abs(powers))
    edges, k = [0, *(large + 1).tolist(), len(dates)], 0
    while k < len(large):
        power, is_undone = int(powers[k]), k + 1 < len(large) and powers[k + 1] == -powers[k]
        run = dates[edges[k + 1] : edges[k + 2]]
        if power and is_undone:
            # A collapse to a tenth can last for months, and end as suddenly as it began.
            yield from [_slip(series, run, power)] if power != -1 or len(run) == 1 else []
        # Across a gap, anything may have happened.
        elif power and len(large) == 1 and np.diff(dates)[large[0]] == 1:
            yield from _change_of_units(series, dates[: edges[1]], run, power)
        k += 1 + bool(power and is_undone)


def _gross_slips(series: Observations) -> Iterator[Fault]:
    is_positive = np.nanmin(series.values) >= 0
    found = _slips(series) if is_positive else ()
    return (fault for fault in found if abs(np.log10(fault.repair[1])) >= _GROSS_POWER)


def _slips_in_a_balance(series: Observations) -> Iterator[Fault]:
    """Near zero any value is a hundred times the last by chance, so jumps say nothing. Only a huge value does."""
    sizes = np.where(series.values != 0, np.abs(series.values), np.nan)
    for date in np.flatnonzero(sizes > _FAR_ABOVE * np.nanmedian(sizes)).tolist():
        near = _around(date, sizes, series.period)
        if sizes[date] > _FAR_ABOVE * near.max():
            yield _slip(series, np.array([date]), round(np.log10(sizes[date] / np.median(near))))


def _change_of_units(series: Observations, before: np.ndarray, after: np.ndarray, power: int) -> Iterator[Fault]:
    """The later units stand, once they have lasted a year. Until then, a lesser fall may as well be a collapse."""
    if len(after) >= series.period and (abs(power) > 1 or len(before) == 1):
        yield _slip(series, before, -power)
    elif abs(power) > 2 or power == 2 or (power, len(after)) == (1, 1) or (power == -2 and len(after) > 1):
        yield _slip(series, after, power)


def _slip(series: Observations, run: np.ndarray, power: int) -> Fault:
    return Fault(("times", 10.0**-power, series.label(run[0]), series.label(run[-1])), tuple(run.tolist()))


def _closing_zeros(series: Observations) -> Iterator[Fault]:
    """A spreadsheet shows zero for the periods still to come. So these are its only zeros, and under a year of them."""
    zeros = runs(series.values == 0)
    if len(zeros) == 1 and not series.values[-1] and len(zeros[0]) < series.period and look_like_closures(series):
        yield Fault(ZERO_AS_MISSING, tuple(zeros[0]))


def _incomplete_end(series: Observations) -> Iterator[Fault]:
    """The last values fall ever further short of what the years before, and the growth since, would make them."""
    n, period = len(series), series.period
    if (series.values < 0).any() or n < 3 * period:
        return
    logs = pd.Series(_logs(series))
    # Each of the last three years gives a forecast, and the middle one is not misled by one odd year. Of two, the
    # lower one is not.
    growths = [logs.diff(years * period) for years in (1, 2, 3)]
    most = max(period // 4, 2)
    errors = [growth - growth.rolling(most + 1, min_periods=1).median().shift(most) for growth in growths]
    ranked = np.sort(errors, axis=0)  # NaN goes last
    shortfalls = -ranked[np.count_nonzero(~np.isnan(ranked), axis=0) // 2, np.arange(n)]
    spread = _spread(shortfalls[:-most][-8 * period :])
    if not shortfalls[-1] > max(-np.log(1 - _SMALLEST_SHORTFALL), _CLEAR_SHORTFALL * spread):
        return
    first, likely = n - 1, _LIKELY_SHORTFALL * spread
    while n - first < most and likely < shortfalls[first - 1] < shortfalls[first] - likely:
        first -= 1
    # If the value before those is as clearly short, the fall has lasted.
    if not shortfalls[first - 1] > _CLEAR_SHORTFALL * spread:
        yield Fault(("incomplete", series.label(first), series.label(n - 1)), tuple(range(first, n)))
