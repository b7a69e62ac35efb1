"""What was read from a file, and how."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..errors import InputError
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

    @property
    def preview(self) -> list[list[str]]:
        return self.excerpt.texts

    def find(self, name: str | None) -> str | None:
        """The column of a series that was chosen earlier, by either of its names."""
        return next((each for each in (name, self.aliases.get(name or "")) if each in self.table.columns), None)

    def summary(self, column: str) -> str:
        """For example, "394 months, January 1992 to October 2024, no gaps"."""
        series = self._series(column)
        gaps = int(np.isnan(series.values).sum())
        length = f"{len(series):,} {series.unit}{'s' * (len(series) > 1)}"
        missing = f"{gaps:,} missing" if gaps else "no gaps"
        return f"{length}, {series.spoken(0)} to {series.spoken(len(series) - 1)}, {missing}"

    def notes_for(self, column: str) -> list[str]:
        """Gaps, unreadable cells and repeated dates in one series, then the notes on the whole file."""
        return [*self.series_notes(column), *self.notes]

    def series_notes(self, column: str) -> list[str]:
        return [*_gap_note(self._series(column)), *self.faults.get(column, [])]

    def all_notes(self, most: int = 5) -> list[str]:
        """The notes on the file, then those on its first few series that have any."""
        known = self.table.notna().to_numpy()
        span = len(known) - known.argmax(axis=0) - known[::-1].argmax(axis=0)
        gapped = known.sum(axis=0) < span
        noted = [name for name, gap in zip(self.table, gapped, strict=True) if gap or name in self.faults]
        lead = "{}: " if self.table.shape[1] > 1 else ""
        notes = [lead.format(name) + note for name in noted[:most] for note in self.series_notes(name)]
        if len(noted) > most:
            notes.append(f"There are gaps or faulty cells in {len(noted) - most:,} more series.")
        return [*self.notes, *notes]

    def _series(self, column: str) -> Observations:
        if column not in self.table.columns:
            names = [repr(name) for name in self.table.columns[:8]] + ["others"] * (self.table.shape[1] > 8)
            raise InputError(f"There is no series {column[:60]!r}. The file has {listed(names)}.")
        return observe(self.table[column])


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
