"""The analyses of many series as one JSON file, with a format version."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Self, cast

import pandas as pd

from ..errors import InputError
from ..results.adjustment import Adjustment
from ..series.dating import end_of, timeline_of
from ..series.observations import IN_PERCENT
from ..series.timeline import Timeline
from ..spec import Lambda, Spec
from ..storage.saved import SET_FORMAT, StoredSeries, parsed, reopened
from ..strict import Strict

VERSION = 3
# Room for some fifty thousand series of thirty years.
LARGEST_SET = 250_000_000
_MARK = re.compile(rb'\s*\{\s*"format"\s*:\s*"' + SET_FORMAT.encode())


class Member(Strict):
    """One series of a set. One that could not be adjusted has no specification, and perhaps no usable values."""

    name: str  # of any length, so that a series which is refused for its name can still be listed
    series: StoredSeries | None = None
    specification: Spec | None = None
    asked: Spec = Spec()
    moved: bool = False  # whether λ was set by hand
    by_hand: bool = False

    @classmethod
    def of(cls, name: str, adjustment: Adjustment, by_hand: bool) -> Self:
        return cls(
            name=name,
            series=StoredSeries.of(adjustment.series),
            specification=adjustment.spec,
            asked=adjustment.choices.asked,
            moved=adjustment.moved,
            by_hand=by_hand,
        )

    @property
    def lam(self) -> float | None:
        """If it was set by hand."""
        return cast(float, self.specification.lam) if self.moved and self.specification else None

    def adjustment(self) -> Adjustment | None:
        if self.series is None or self.specification is None:
            return None
        return reopened(self.series.observations(), self.specification, self.asked, self.moved)


class SavedSet(Strict):
    format: str = SET_FORMAT
    version: int = VERSION
    asked: Spec  # for a series that appears later
    lam: Lambda | None = None  # to which such a series is moved
    members: tuple[Member, ...]

    @classmethod
    def loads(cls, data: bytes) -> "SavedSet":
        content = parsed(data, SET_FORMAT, VERSION)
        try:
            saved = cls.checked(content)
            if len({member.name for member in saved.members}) < len(saved.members):
                raise InputError("Two of its series have the same name.")
        except InputError as error:
            raise InputError(f"The saved set is damaged. {error}") from error
        return saved

    @classmethod
    def read(cls, path: Path) -> "SavedSet":
        try:
            with path.open("rb") as file:
                data = file.read(LARGEST_SET + 1)
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from error
        if len(data) > LARGEST_SET:
            raise InputError(f"A saved set is limited to {LARGEST_SET // 10**6} MB.")
        return cls.loads(data)

    def dumps(self) -> str:
        """Every option is written out, so that a later change of defaults cannot change what the file means."""
        return self.model_dump_json() + "\n"

    def matched(self, find: Callable[[str], str | None]) -> "SavedSet":
        """Under the names that a file gives its series, since one may go by a label or by a code."""
        members = [member.model_copy(update={"name": find(member.name) or member.name}) for member in self.members]
        return self.model_copy(update={"members": tuple(members)})

    def due(self, table: pd.DataFrame) -> dict[str, int]:
        """For each series, the time that a newer table should take it up to: it may lag the others only as it did.

        One that was a year behind them has ended, and no new value is expected of it.
        """
        by_day, now = timeline_of(table.index)[0].is_high_frequency, end_of(table.index)
        stored = {member.name: member.series for member in self.members if member.series}
        # Each timeline is numbered from its series' last period. Months and days are on different clocks.
        lasts = {name: series.timeline.from_position(len(series.values) - 1) for name, series in stored.items()}
        lasts = {name: last for name, last in lasts.items() if last.is_high_frequency == by_day}
        then = max((last.first + 1 for last in lasts.values()), default=0)
        lags = {name: _periods_before(then, last) - 1 for name, last in lasts.items()}
        return {
            name: last.clock(_periods_before(now, last) - lags[name])
            for name, last in lasts.items()
            if lags[name] < last.period
        }

    def table(self) -> pd.DataFrame:
        stored = {member.name: member.series for member in self.members if member.series}
        table = as_columns((name, series.observations().to_series()) for name, series in stored.items())
        if in_percent := tuple(name for name, series in stored.items() if series.in_percent):
            table.attrs[IN_PERCENT] = in_percent
        return table


def _periods_before(time: int, timeline: Timeline) -> int:
    """How many are dated before a time."""
    position = timeline.position_at(time - 1)
    return position + (timeline.clock(position) < time)


def is_a_set(data: bytes) -> bool:
    return bool(_MARK.match(data[:200].removeprefix(b"\xef\xbb\xbf")))


def as_columns(columns: Iterable[tuple[str, pd.Series]]) -> pd.DataFrame:
    """Series as the columns of one table, over all the dates that any of them has."""
    named = dict(columns)
    if len({series.index.dtype for series in named.values()}) > 1:
        raise InputError("The series have different frequencies, so they cannot stand in one table.")
    return pd.DataFrame(named).sort_index()
