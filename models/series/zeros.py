"""What a zero means: a season that is closed, the time before a launch, a shutdown, or just a small count."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..limits import MIN_YEARS
from ..numerics.arrays import Floats, Mask
from .observations import Observations

# A pandemic can shut the same month two years running, so it takes three zeros to make a season closed.
_YEARS_TO_BE_CLOSED = 3
# If a typical value is only this many times the smallest step between values, a zero can happen by chance.
_SMALL_COUNT = 20
# Shutdowns are rare. More stretches of zeros than this are a series' ordinary behaviour.
_MOST_SHUTDOWNS = 4
# With fewer open seasons there would be no pattern to estimate.
_FEWEST_OPEN_SEASONS = 2
# The open dates must be at least as many as the shortest quarterly series has.
_FEWEST_OPEN_DATES = 12
_WEEKS_A_YEAR = 52
# Holidays can close the same weekday two weeks running.
_WEEKS_TO_BE_CLOSED = 4


@dataclass(frozen=True)
class Closures:
    """Each zero of a series is in just one of these."""

    before_launch: Mask
    closed: Mask  # as every year at this season
    shutdown: Mask

    @classmethod
    def none(cls, length: int) -> "Closures":
        nowhere = np.zeros(length, dtype=bool)
        return cls(nowhere, nowhere, nowhere)

    @classmethod
    def of(cls, series: Observations) -> "Closures":
        if series.is_high_frequency:
            return cls._of_weeks_or_days(series)
        values, seasons = series.values, series.seasons()
        zero, launch = values == 0, int(np.argmax(np.nan_to_num(values) != 0))
        # The telling dates show whether their season is open. A whole year of zeros does not.
        telling = ~np.isnan(values)
        for run in runs(zero):
            telling[run] = len(run) < series.period
        telling[:launch] = False
        zeros, years = (np.bincount(seasons[flags], minlength=series.period) for flags in (zero & telling, telling))
        usually_closed = ((zeros >= _YEARS_TO_BE_CLOSED) | ((zeros == years) & (years > 0)))[seasons]
        # A series may simply begin in its closed season.
        early = np.arange(len(series)) < launch
        if usually_closed[early].all():
            telling[early], early = True, np.zeros_like(early)
        closed = zero & telling & usually_closed
        return cls(early, closed, zero & ~closed & ~early)

    @classmethod
    def _of_weeks_or_days(cls, series: Observations) -> "Closures":
        """A stretch of zeros is closed if it is briefer than a week, or comes again at that time of other years."""
        zero, n, year = series.values == 0, len(series), series.period
        closed, early = zero.copy(), np.zeros(n, dtype=bool)
        for run in runs(zero):
            if len(run) >= max(year // _WEEKS_A_YEAR, 1):
                # A closed week, or the ends of a closed season, may move by a week from year to year.
                dates = run[len(run) // 2] + year * np.arange(-n // year, n // year + 2)[:, None]
                dates = dates + np.array([-1, 0, 1]) * (year // _WEEKS_A_YEAR)
                dates = dates[(dates[:, 1] >= 0) & (dates[:, 1] < n)].clip(0, n - 1)
                closed[run] = len(run) < year and zero[dates].any(axis=1).sum() >= min(
                    _YEARS_TO_BE_CLOSED, max(n // year, 2)
                )
                early[run] = run.start == 0 and not closed[0]
        return cls(early, closed, zero & ~closed & ~early)

    @property
    def stay_zero(self) -> Mask:
        return self.before_launch | self.shutdown

    def closed_ahead(self, series: Observations, horizon: int) -> Mask:
        """`closed`, carried on: a season stays closed if it was when last seen."""
        if series.is_high_frequency:
            return np.concatenate([self.closed, self._weeks_or_days_ahead(series, horizon)])
        seasons, seen = series.seasons(len(series) + horizon), ~np.isnan(series.values) & ~self.stay_zero
        last_seen = np.zeros(series.period, dtype=bool)
        for date in np.flatnonzero(seen).tolist() if horizon and self.closed.any() else ():
            last_seen[seasons[date]] = self.closed[date]
        return np.concatenate([self.closed, last_seen[seasons[len(series) :]]])

    def _weeks_or_days_ahead(self, series: Observations, horizon: int) -> Mask:
        """A weekday that was closed in each of the last weeks, and a date that was in each of the last two years."""
        n, ahead = len(series), np.zeros(horizon, dtype=bool)
        if not (horizon and self.closed.any()):
            return ahead
        dates = pd.DatetimeIndex(series.dates(n + horizon)[n:])
        if series.unit == "day":
            last_weeks = self.closed[-_WEEKS_TO_BE_CLOSED * series.season_count :].reshape(_WEEKS_TO_BE_CLOSED, -1)
            ahead = np.resize(last_weeks.all(axis=0), horizon)
        years_back = (np.arange(horizon) // series.period + 1).tolist()
        earlier = np.array(
            [
                [series.position(str((date - pd.DateOffset(years=back + k)).date())) for k in (0, 1)]
                for date, back in zip(dates, years_back, strict=True)
            ]
        ).clip(max=n - 1)
        return ahead | ((earlier >= 0) & self.closed[earlier.clip(0)]).all(axis=1)


def runs(flags: Mask) -> list[range]:
    """The stretches of dates that are flagged."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return [range(first, stop) for first, stop in zip(edges[::2], edges[1::2], strict=True)]


def look_like_closures(series: Observations) -> bool:
    """Whether the zeros are dates of no business, rather than values like any other."""
    values = series.values[~np.isnan(series.values)]
    if values.min() != 0 or _are_small_counts(values):
        return False
    closures = Closures.of(series)
    return len(runs(closures.shutdown)) <= _MOST_SHUTDOWNS and leave_enough(series, closures)


def leave_enough(series: Observations, closures: Closures) -> bool:
    """Whether the other dates make three years of every season that is not always closed."""
    seasons, is_open = series.seasons(), np.nan_to_num(series.values) != 0
    if series.is_high_frequency:  # half of the shortest series, which leaves room for closed weekends or winters
        return bool(is_open.sum() >= series.timeline.shortest[0] / 2 and np.ptp(series.values[is_open]) > 0)
    open_seasons = set(seasons[is_open].tolist())
    every_season_seen = len(open_seasons | set(seasons[closures.closed].tolist())) == series.period
    enough = (
        is_open.sum() >= max(MIN_YEARS * len(open_seasons), _FEWEST_OPEN_DATES) and np.ptp(series.values[is_open]) > 0
    )
    return bool(every_season_seen and enough and len(open_seasons) >= _FEWEST_OPEN_SEASONS)


def _are_small_counts(values: Floats) -> bool:
    step = np.diff(np.unique(values)).min()
    return bool(np.median(values[values > 0]) <= _SMALL_COUNT * step)
