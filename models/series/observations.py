"""A series on a complete, regular timeline."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ..errors import InputError
from ..lazy import lazy
from ..numerics.arrays import Floats, Ints, Mask
from ..wording import listed
from .dating import timeline_of
from .months import Months
from .timeline import Days, Timeline
from .timestamps import completed, continued

# Under this key a table's `attrs` name the columns that its file wrote with percent signs.
IN_PERCENT = "in_percent"
# Fewer values than this would not show which days of the week a series has.
_FEWEST_TO_DATE = 14
# Holidays and closed days take some weeks or days away, so the shortest span needs only this share of its values.
_SHARE_OF_THE_SHORTEST = 0.75


@dataclass(frozen=True, eq=False)
class Observations:
    """Values in date order, NaN where missing. Equal series hash alike, so a series can key a cache.

    A `length` may reach beyond the data, and a position lie outside them.
    """

    values: Floats
    timeline: Timeline
    name: str = "series"
    timestamps: pd.DatetimeIndex | None = field(default=None, repr=False)  # if the caller used them
    source: "Observations | None" = field(default=None, repr=False)  # the data as they came, if they were repaired
    in_percent: bool = False  # whether its file wrote it with percent signs

    def __len__(self) -> int:
        return len(self.values)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Observations) and self._key == other._key

    @lazy
    def _key(self) -> tuple[bytes, Timeline, str, bool]:
        return self.values.tobytes(), self.timeline, self.name, self.in_percent

    @property
    def as_it_came(self) -> "Observations":
        return self if self.source is None else self.source

    @property
    def months(self) -> Months:
        """The timeline, for code that only a series of whole months can reach."""
        assert isinstance(self.timeline, Months)
        return self.timeline

    @property
    def is_high_frequency(self) -> bool:
        return self.timeline.is_high_frequency

    @property
    def period(self) -> int:
        """The dates in a year."""
        return self.timeline.period

    @property
    def unit(self) -> str:
        return self.timeline.unit

    @property
    def extent(self) -> str:
        return f"{self.label(0)} to {self.label(len(self) - 1)}"

    @property
    def end(self) -> int:
        """The time after its last period, on its timeline's clock."""
        return self.timeline.clock(len(self))

    @property
    def first_year(self) -> int:
        return 1970 + int(self.dates(1)[0].astype("datetime64[Y]").astype(int))

    @property
    def season_names(self) -> list[str]:
        return self.timeline.season_names

    @property
    def spoken_seasons(self) -> list[str]:
        return self.timeline.spoken_seasons

    @property
    def season_count(self) -> int:
        return self.timeline.season_count

    def seasons(self, length: int | None = None) -> Ints:
        return self.timeline.seasons(length or len(self))

    def dates(self, length: int | None = None) -> Days:
        return self.timeline.dates(length or len(self))

    def periods(self, length: int | None = None) -> pd.PeriodIndex:
        return self.timeline.periods(length or len(self))

    def index(self, length: int | None = None) -> pd.Index:
        """The dates in the form they were given in."""
        if self.timestamps is None:
            return self.timeline.index(length or len(self))
        horizon = (length or len(self)) - len(self)
        return continued(self.timestamps, self.timeline, horizon) if horizon else self.timestamps

    def label(self, position: int) -> str:
        return self.timeline.label(position)

    def plain_label(self, position: int) -> str:
        return self.timeline.plain_label(position)

    def spoken(self, position: int) -> str:
        return self.timeline.spoken(position)

    def spoken_list(self, positions: Iterable[int], most: int = 6) -> str:
        dates = [self.spoken(position) for position in positions]
        return listed(dates, most)

    def spoken_span(self, span: range) -> str:
        return self.spoken(span[0]) if len(span) == 1 else f"{self.spoken(span[0])} to {self.spoken(span[-1])}"

    def position(self, date: str, is_end: bool = False) -> int:
        return self.timeline.position(date, is_end)

    def aligned(self, start: str, values: Sequence[float | None], length: int | None = None) -> Floats:
        """Values that run from `start`, at this series' dates. They are NaN where there is none."""
        given = np.array([*values, None], dtype=float)
        rows = np.arange(length or len(self)) - self.timeline.unanchored.position(start)
        return given[np.where((rows >= 0) & (rows < len(given)), rows, -1)]

    def whole_years(self, usable: Mask) -> list[range]:
        """The positions of each calendar year in which every date is usable."""
        years = self.timeline.from_position(-1).middles(len(self) + 2).astype("datetime64[Y]")
        starts = np.flatnonzero(years[1:] != years[:-1]).tolist()
        return [range(first, stop) for first, stop in pairwise(starts) if usable[first:stop].all()]

    def span(self, start: int, stop: int) -> "Observations":
        stamps = None if self.timestamps is None else self.timestamps[start:stop]
        timeline = self.timeline.from_position(start)
        return replace(self, values=self.values[start:stop], timeline=timeline, timestamps=stamps, source=None)

    def to_series(self) -> pd.Series:
        return pd.Series(self.values, index=self.index(), name=self.name)


def observe(y: pd.Series | Observations) -> Observations:
    """Put a pandas series in date order, with absent dates as missing values."""
    if isinstance(y, Observations):
        return y
    if not isinstance(y, pd.Series):
        raise InputError(f"Expected one pandas Series, not a {type(y).__name__}. Pick a single column.")
    try:
        given = y.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError("The series holds values that are not numbers. Make them missing first.") from error
    if np.isnan(given).all():
        raise InputError("The series has no values.")
    timeline, positions = timeline_of(y.index)
    known = ~np.isnan(given)
    if timeline.is_high_frequency and not known.all() and known.sum() >= _FEWEST_TO_DATE:
        return observe(y[known])  # a table of days may hold a series of business days, or of weeks
    values = np.full(positions.max() + 1, np.nan)
    values[positions[known]] = given[known]
    stamps = completed(y.index, positions, timeline) if isinstance(y.index, pd.DatetimeIndex) else None
    series = Observations(values, timeline, "series" if y.name is None else str(y.name), stamps)
    series = replace(series, in_percent=True) if y.name in y.attrs.get(IN_PERCENT, ()) else series
    clashes = np.unique(positions[known & (values[positions] != given)])
    if len(clashes):
        raise InputError(
            f"{series.spoken_list(clashes)} ({series.label(clashes[0])}) appears twice with different values. "
            "Keep one value for each date."
        )
    present = np.flatnonzero(~np.isnan(values))
    return series.span(int(present[0]), int(present[-1]) + 1)


def check_adjustable(series: Observations) -> None:
    if fault := shortcoming(series):
        raise InputError(fault)


def shortcoming(series: Observations) -> str | None:
    """Why no model could adjust a series, if that is so."""
    values, unit, longest = series.values, series.unit, series.timeline.longest
    if len(series) > longest:
        return f"The series has {len(series):,} {unit}s; the limit is {longest:,}. Shorten its span."
    known = ~np.isnan(values)
    extreme = np.flatnonzero((np.abs(values) > 1e60) | ((values != 0) & (np.abs(values) < 1e-60)))
    if len(extreme):
        return (
            f"The value for {series.spoken_list(extreme)} is infinite, or too large or small to compute with. "
            "Correct it or make it missing."
        )
    needed, time = series.timeline.shortest
    may_have_gaps = series.is_high_frequency and len(series) >= needed
    if known.sum() < needed * (_SHARE_OF_THE_SHORTEST if may_have_gaps else 1):
        return (
            f"The series is too short: it has {known.sum()} observed {unit}s, and seasonal adjustment needs "
            f"at least {needed} ({time})."
        )
    absent = np.flatnonzero(np.bincount(series.seasons()[known], minlength=series.season_count) == 0)
    if len(absent) and not series.is_high_frequency:
        names = listed([series.spoken_seasons[season] for season in absent])
        return f"The series has no value for {names} in any year. Every {unit} needs at least one."
    if np.ptp(values[known]) <= 1e-12 * np.abs(values[known]).max():
        return f"Every value is {values[known][0]:g}: the series is constant, so there is nothing to adjust."
    return None
