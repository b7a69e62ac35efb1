"""A statistical cube, as in PC-Axis and JSON-stat, laid out with its dates down the side and a column a series."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Floats, Ints
from ..dates.counted import count_in
from ..dates.stamps import Unit, season, stamp
from ..grid import Grid, check_lines, check_series, check_size
from ..limits import MAX_CELLS, MAX_NAME_LENGTH
from ..words import JOINT, is_date_heading
from .book import Sheet

_SAMPLE = 60
_NUMERIC_PERIOD = re.compile(r"(1[89]|20)\d\d(\d\d?|\d{4})")  # 20201, 202001 or 20200131


@dataclass(frozen=True, eq=False)
class Dimension:
    name: str
    labels: Sequence[str]
    codes: Sequence[str]
    is_time: bool = False  # the file says so


class Cube:
    """The last dimension runs fastest through the values."""

    def __init__(self, title: str, dimensions: list[Dimension]) -> None:
        self.title, self.dimensions = title, dimensions
        self.sizes = [len(dimension.labels) for dimension in dimensions]
        self.size = checked_cells(self.sizes)
        self.dates = _date_dimensions(dimensions)
        self.periods = math.prod(self.sizes[k] for k in self.dates)
        check_lines(self.periods)

    def check_if_full(self) -> None:
        """For a cube that lists every value, the limit is known to be passed before any is read."""
        check_series(self.size // self.periods)

    def sheet(self, positions: Ints, values: Floats, notes: Sequence[str]) -> Sheet:
        keys = [k for k, size in enumerate(self.sizes) if k not in self.dates and size > 1]
        series, column = np.unique(self._place(positions, keys), return_inverse=True)
        check_series(len(series))
        check_size(self.periods, len(series))
        table = np.full((self.periods + 1, len(self.dates) + len(series)), "", object)
        table[1 + self._place(positions, list(self.dates)), len(self.dates) + column] = values
        table[0] = ["date"] * len(self.dates) + [self._name(number, keys) for number in series.tolist()]
        steps = np.unravel_index(np.arange(self.periods), [self.sizes[k] for k in self.dates])
        for at, (texts, step) in enumerate(zip(self.dates.values(), steps, strict=True)):
            table[1:, at] = np.array(texts, object)[step]
        return Sheet(Grid.of(table.tolist()), tuple(notes), tuple(range(len(self.dates))))

    def _place(self, positions: Ints, among: list[int]) -> Ints:
        """Each value's position in the smaller cube of only these dimensions."""
        place = np.zeros_like(positions)
        for k in among:
            place = place * self.sizes[k] + positions // math.prod(self.sizes[k + 1 :]) % self.sizes[k]
        return place

    def _name(self, number: int, keys: list[int]) -> str:
        labels: list[str] = []
        for k in reversed(keys):
            number, step = divmod(number, self.sizes[k])
            labels.insert(0, self.dimensions[k].labels[step][:MAX_NAME_LENGTH].strip())
        return JOINT.join(labels) or self.title


def checked_cells(sizes: Sequence[int]) -> int:
    cells = 1
    for size in sizes:
        if not 0 < (cells := cells * size) <= MAX_CELLS:
            raise InputError(f"The file's table must have from 1 to {MAX_CELLS:,} cells, the limit. Select less.")
    return cells


def _unit(text: str) -> int:
    """A period such as 2020U05 is shorter than a year, whatever the rest of its line shows it to be."""
    return stamp(text).unit or (Unit.NUMBERED if count_in(text).year and count_in(text).word else Unit.NONE)


def _date_dimensions(dimensions: list[Dimension]) -> dict[int, Sequence[str]]:
    """The dimension of the dates, or those of the years and of the seasons, with the texts that give them."""
    years: dict[int, Sequence[str]] = {}
    seasons: dict[int, Sequence[str]] = {}
    for k, dimension in sorted(enumerate(dimensions), key=lambda pair: (not pair[1].is_time, -len(pair[1].labels))):
        named_so = dimension.is_time or is_date_heading(dimension.name)
        for texts in (dimension.labels, dimension.codes):
            some = [text.strip() for text in [*texts[: _SAMPLE // 2], *texts[-_SAMPLE // 2 :]]]
            units = [Unit.MONTH if named_so and _NUMERIC_PERIOD.fullmatch(t) else _unit(t) for t in some]
            dated = [unit for unit in units if unit != Unit.NONE and (named_so or unit != Unit.PAIR)]
            if len(dated) > len(some) / 2 and set(dated) != {Unit.YEAR}:
                return {k: texts}
            named = [unit for text in some if (unit := season(text).unit) and (named_so or unit != Unit.NUMBERED)]
            if len(dated) > len(some) / 2 and not years:
                years = {k: texts}
            elif len(named) > len(some) / 2 and not seasons:
                seasons = {k: texts}
    if not years:
        names = ", ".join(repr(dimension.name[:40]) for dimension in dimensions[:8])
        raise InputError(f"None of the file's variables holds dates: {names}. Select a table over time.")
    return years | seasons
