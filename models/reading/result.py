"""What was read from a file, and how."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..errors import InputError
from ..series.days import weekday
from ..series.observations import Observations, observe
from ..wording import listed
from .excerpt import Excerpt
from .options import ReadOptions

_MOST_GAPS_NAMED = 6


@dataclass(frozen=True, eq=False)
class Reading:
    table: pd.DataFrame
    sheets: list[str]
    used: ReadOptions  # the options given, and what was detected for the others
    excerpt: Excerpt
    notes: list[str]  # on the file as a whole
    splits: list[str]  # the columns that transactions can be split by
    faults: dict[str, list[str]] = field(repr=False)  # on the cells of single series
    aliases: dict[str, str] = field(repr=False)  # each series' name here, by its plain name or label, whichever is not
    rhythm: str | None = None  # "week" or "day" if the file is a regular series of those, added up or not

    @property
    def preview(self) -> list[list[str]]:
        return self.excerpt.texts

    def find(self, name: str | None) -> str | None:
        """The column of a series that was chosen earlier, by either of its names."""
        return next((each for each in (name, self.aliases.get(name or "")) if each in self.table.columns), None)

    def summary(self, column: str) -> str:
        """For example, "394 months, January 1992 to October 2024, no gaps"."""
        self._check(column)
        series = observe(self.table[column])
        gaps = int(np.isnan(series.values).sum())
        length = f"{len(series):,} {series.unit}{'s' * (len(series) > 1)}"
        missing = f"{gaps:,} missing" if gaps else "no gaps"
        return f"{length}, {series.spoken(0)} to {series.spoken(len(series) - 1)}, {missing}"

    def notes_for(self, column: str) -> list[str]:
        """Gaps, unreadable cells and repeated dates in one series, then the notes on the whole file."""
        return [*self.series_notes(column), *self.notes]

    def series_notes(self, column: str) -> list[str]:
        self._check(column)
        try:
            gaps = _gap_note(observe(self.table[column]))
        except InputError as error:  # a table of days may hold a column of fortnights
            gaps = [str(error)]
        return [*gaps, *self.faults.get(column, [])]

    def all_notes(self, most: int = 5) -> list[str]:
        """The notes on the file, then those on its first few series that have any."""
        noted = [
            name for name, gap in zip(self.table, _have_gaps(self.table), strict=True) if gap or name in self.faults
        ]
        lead = "{}: " if self.table.shape[1] > 1 else ""
        notes = [lead.format(name) + note for name in noted[:most] for note in self.series_notes(name)]
        if len(noted) > most:
            notes.append(f"There are gaps or faulty cells in {len(noted) - most:,} more series.")
        return [*self.notes, *notes]

    def _check(self, column: str) -> None:
        if column not in self.table.columns:
            names = [repr(name) for name in self.table.columns[:8]] + ["others"] * (self.table.shape[1] > 8)
            raise InputError(f"There is no series {column[:60]!r}. The file has {listed(names)}.")


def _have_gaps(table: pd.DataFrame) -> np.ndarray:
    """For each series. Where the rows are the file's own dates, a gap may have no row."""
    known = table.notna().to_numpy()
    first, last = known.argmax(axis=0), len(known) - 1 - known[::-1].argmax(axis=0)
    if isinstance(table.index, pd.PeriodIndex):
        return np.asarray(known.sum(axis=0) <= last - first)
    days = table.index.to_numpy().astype("datetime64[D]")
    counts = np.array([known[weekday(days) == day].sum(axis=0) for day in range(7)])
    # A week may be dated a day early for a holiday.
    is_weekly = 2 * counts.max(axis=0) > 1.5 * counts.sum(axis=0)
    weeks = np.round((days[last] - days[first]).astype(int) / 7) + 1
    due = [np.busday_count(days[a], days[b] + 1, own > 0) for a, b, own in zip(first, last, counts.T, strict=True)]
    return np.asarray(known.sum(axis=0) < np.where(is_weekly, weeks, due))


def _gap_note(series: Observations) -> list[str]:
    edges = np.flatnonzero(np.diff(np.isnan(series.values), prepend=False)).reshape(-1, 2)
    if not len(edges):
        return []
    runs = []
    for start, stop in edges[:_MOST_GAPS_NAMED]:
        if stop - start > 2:
            runs.append(f"{series.spoken(start)} to {series.spoken(stop - 1)}")
        else:
            runs += map(series.spoken, range(start, stop))
    if rest := int(np.diff(edges[_MOST_GAPS_NAMED:]).sum()):
        runs.append(f"{rest:,} more")
    return [f"No value for {listed(runs)}."]
