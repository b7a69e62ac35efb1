"""The dates of a line of cells, and what is still uncertain about them."""

from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...lazy import lazy
from ...numerics.arrays import Ints
from ..options import DateOrder
from .eras import in_common_era
from .stamps import UNIT_OF, Unit

DAY = 86_400
_SHORTEST_MONTH, _LONGEST_QUARTER = 28, 92  # days
_LONGER_PERIODS = ((120, 123), (181, 184))  # the days in four months, and in six


@dataclass(frozen=True, eq=False)
class Dates:
    """One entry for each cell of a line."""

    unit: Ints
    month: Ints  # since January 1970
    second: Ints  # since the month began
    order: DateOrder | None = None
    short_years: bool = False  # the century is a guess
    year_start: int | None = None  # the month, from 1, if the years are fiscal ones
    needs_start: str = ""  # why the user must say when the series starts
    doubt: InputError | None = None  # raised only if these dates are the ones used
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, fields: Ints) -> "Dates":
        """From rows with the fields of a `Stamp`. Dates that the calendar does not have are dropped."""
        unit, year, month, day, second = fields.T[:5]
        valid = (unit != Unit.NONE) & (month >= 1) & (month <= 12) & (day >= 1) & (second < DAY)
        year, assumed = in_common_era(year, valid)
        months = 12 * (year - 1970) + month - 1
        late = np.flatnonzero(day > _SHORTEST_MONTH)
        valid[late] &= day[late] <= days_in(months[late])
        return cls(unit * valid, months * valid, ((day - 1) * DAY + second) * valid, **assumed)

    def noting(self, note: str) -> "Dates":
        return replace(self, notes=(*self.notes, note))

    def take(self, rows: np.ndarray | slice) -> "Dates":
        taken = replace(self, unit=self.unit[rows], month=self.month[rows], second=self.second[rows])
        if isinstance(rows, slice) and np.count_nonzero(taken.seasonal) == np.count_nonzero(self.seasonal):
            taken.__dict__.update(instants=self.instants[rows], distinct=self.distinct)  # not to be worked out again
        return taken

    def at(self, instants: Ints) -> "Dates":
        month = (instants // DAY).astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
        return replace(self, month=month, second=instants - first_days(month) * DAY)

    @lazy
    def seasonal(self) -> np.ndarray:
        """Where the date is of something shorter than a year."""
        return (self.unit != Unit.NONE) & (self.unit != Unit.YEAR)

    @lazy
    def instants(self) -> Ints:
        """Seconds since 1970."""
        return first_days(self.month) * DAY + self.second

    @lazy
    def distinct(self) -> Ints:
        instants = _without_repeats(self.instants[self.seasonal])
        return instants if np.all(instants[1:] > instants[:-1]) else _without_repeats(np.sort(instants))

    @lazy
    def days(self) -> Ints:
        """The distinct days, counted from 1970."""
        return _without_repeats(self.distinct // DAY)

    @lazy
    def months(self) -> Ints:
        """The distinct months."""
        return _without_repeats(self.days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64))

    @lazy
    def coverage(self) -> float:
        """The share of the days that their usual spacing and their span would lead one to expect."""
        if len(self.days) < 2:
            return 0.0
        gaps = np.diff(self.days)
        is_longer = any(np.mean((gaps >= least) & (gaps <= most)) > 0.5 for least, most in _LONGER_PERIODS)
        usual = np.median(gaps) if is_longer else min(np.median(gaps), _LONGEST_QUARTER)
        return min(1.0, float(len(gaps) * usual / gaps.sum()))

    @property
    def step(self) -> int | None:
        """The months in a period, if every date is written as a quarter, a half-year or the like."""
        units = self.unit[self.seasonal]
        return next((step for step, unit in UNIT_OF.items() if len(units) and np.all(units == unit)), None)

    @property
    def one_a_month(self) -> bool:
        return len(self.distinct) <= 1.5 * len(self.months)


def _without_repeats(ordered: Ints) -> Ints:
    return ordered[np.append(True, ordered[1:] != ordered[:-1])] if len(ordered) else ordered


def first_days(months: Ints) -> Ints:
    """Counted from 1970. The calendar is slow, so a long line looks its months up."""
    if len(months) and 2 * (span := np.ptp(months) + 1) < len(months):
        return first_days(months.min() + np.arange(span)).take(months - months.min())
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def days_in(months: Ints) -> Ints:
    return first_days(months + 1) - first_days(months)
