"""Outliers and other interventions. Each knows its dates, its column, and the component that it belongs to."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..limits import MAX_OUTLIERS
from ..numerics.arrays import Floats
from ..series.observations import Observations
from ..spec import Kind, Role, Spec
from .swing import swing_from

RAMPS: tuple[Kind, ...] = ("RP", "QI", "QD")
_RUNS: dict[str, Kind] = {"AOS": "AO", "LSS": "LS"}
# If the level moves by this factor, the swing may not move with it as λ would have it.
GREAT_SHIFT = 1.5
# What is left of a transitory change after a month, as in TRAMO and X-13. For weeks and days it is after one of those.
_MONTHLY_FADING = 0.7
# One or two seasons may change by themselves. If more do within a year, the whole pattern is new.
_CHANGES_IN_A_NEW_PATTERN = 3


class Intervention(NamedTuple):
    kind: Kind
    position: int  # of its first date in the series
    last: int | None = None  # if it runs over a span
    rate: float | None = None  # of decay from one period to the next, if the user gave one

    def listed(self, series: Observations) -> tuple[Any, ...]:
        """As an item of the option `outliers`."""
        item = self.kind, series.label(self.position)
        return (*item, series.label(self.last)) if self.last is not None else (*item, self.rate) if self.rate else item

    def label(self, series: Observations) -> str:
        return written(self.listed(series))

    def spoken(self, series: Observations) -> str:
        """As "May 2014, spike"."""
        return f"{series.spoken_span(self.dates)}, {self.name}" + (f" at a rate of {self.rate:g}" if self.rate else "")

    @property
    def dates(self) -> range:
        return range(self.position, (self.position if self.last is None else self.last) + 1)

    def lies_in(self, dates: range) -> bool:
        """A temporary shift may outlast them, since its size is known from its beginning."""
        return self.position in dates and (self.kind == "TL" or self.dates[-1] in dates)

    def cut_to(self, dates: range) -> "Intervention | None":
        """What is left of it among some dates, which are then counted from the first of them."""
        first, last = max(self.dates.start, dates.start), min(self.dates.stop, dates.stop) - 1
        if last - first < (self.kind in RAMPS):
            return None
        return self._replace(position=first - dates.start, last=None if self.last is None else last - dates.start)

    @property
    def name(self) -> str:
        return "gradual shift" if self.kind == "LS" and self.rate else SHAPES[self.kind].name

    @property
    def role(self) -> Role:
        return SHAPES[self.kind].role

    @property
    def is_seasonal(self) -> bool:
        return self.role == "seasonal"

    @property
    def is_lasting(self) -> bool:
        return self.role != "irregular"

    def column(self, series: Observations, length: int) -> Floats:
        return SHAPES[self.kind].column(self, series, np.arange(length) - self.position)


@dataclass(frozen=True)
class Shape:
    name: str
    role: Role
    column: Callable[[Intervention, Observations, np.ndarray], Floats]  # given the periods since its first date


def decay(kind: Kind, series: Observations) -> float:
    """What is left of an outlier's effect a period later."""
    months = 1 if series.is_high_frequency else series.months.step
    return {"AO": 0.0, "LS": 1.0, "TC": _MONTHLY_FADING**months}[kind]


def _spike(_: Intervention, __: Observations, since: np.ndarray) -> Floats:
    return (since == 0).astype(float)


def _fading(each: Intervention, series: Observations, since: np.ndarray) -> Floats:
    column = np.zeros(len(since))
    column[each.position :] = (each.rate or decay("TC", series)) ** since[each.position :]
    return column


def _step(each: Intervention, series: Observations, since: np.ndarray) -> Floats:
    """With a rate of decay, it is the distance to the new level that fades (Box and Tiao)."""
    step = (since >= 0).astype(float)
    return step - each.rate * _fading(each, series, since) if each.rate else step


def _plateau(each: Intervention, _: Observations, since: np.ndarray) -> Floats:
    return ((since >= 0) & (since < len(each.dates))).astype(float)


def _ramp(each: Intervention, _: Observations, since: np.ndarray) -> Floats:
    """From zero at its first date to one at its last, so that its coefficient is the whole move."""
    share = np.clip(since / (len(each.dates) - 1), 0, 1)
    return {"RP": share, "QI": share**2, "QD": 1 - (1 - share) ** 2}[each.kind]


def _balanced_season(_: Intervention, series: Observations, since: np.ndarray) -> Floats:
    """X-13's seasonal outlier. The other seasons make up for the one, so that a year's effects still cancel."""
    return np.where(since % series.period == 0, -1.0, 1 / (series.period - 1)) * (since < 0)


def _one_season(_: Intervention, series: Observations, since: np.ndarray) -> Floats:
    return 1.0 * ((since >= 0) & (since % series.period == 0))


def _swing(each: Intervention, series: Observations, since: np.ndarray) -> Floats:
    return swing_from(each.position, series, len(since))


SHAPES: dict[Kind, Shape] = {
    "AO": Shape("spike", "irregular", _spike),
    "LS": Shape("level shift", "trend", _step),
    "TC": Shape("transitory change", "irregular", _fading),
    "SO": Shape("seasonal change", "seasonal", _one_season),
    "SW": Shape("change of swing", "seasonal", _swing),
    "SS": Shape("seasonal shift", "seasonal", _balanced_season),
    "TL": Shape("temporary shift", "trend", _plateau),
    "RP": Shape("ramp", "trend", _ramp),
    "QI": Shape("quickening ramp", "trend", _ramp),
    "QD": Shape("slowing ramp", "trend", _ramp),
}


def level_share(position: int, period: int, length: int) -> Floats:
    """One season's rise lifts the year's average too. That share goes to the trend, over the year before it."""
    return np.clip((np.arange(length) - position) / period + 1, 0, 1) / period


def in_date_order(interventions: Iterable[Intervention]) -> list[Intervention]:
    return sorted(interventions, key=lambda each: (each.position, each.kind, each.dates.stop, each.rate or 0))


def dates_of(interventions: Iterable[Intervention], *kinds: Kind) -> list[int]:
    """The first date of each, or of each that is of one of these kinds."""
    return [each.position for each in interventions if not kinds or each.kind in kinds]


def unseasonal_dates(interventions: Iterable[Intervention]) -> list[int]:
    return [each.position for each in interventions if not each.is_seasonal]


def spikes_at(dates: Iterable[int]) -> list[Intervention]:
    return [Intervention("AO", date) for date in dates]


def written(item: Iterable[Any]) -> str:
    """An item of the option `outliers`, as "AO 2020-04"."""
    return " ".join(map(str, item))


def interventions_in(item: Sequence[Any], series: Observations) -> list[Intervention]:
    """What an item of the option `outliers` stands for, wherever its dates lie. A run is one for each date."""
    kind, first = item[0], series.position(item[1])
    if len(item) == 2:
        return [Intervention(kind, first)]
    if kind in ("TC", "LS"):
        return [Intervention(kind, first, rate=float(item[2]))]
    last = series.position(item[2], is_end=True)
    if last - first < (kind in RAMPS):
        raise InputError(f"{written(item)} must end after it begins. Give its first date, then its last.")
    if kind not in _RUNS:
        return [Intervention(kind, first, last)]
    if last - first >= MAX_OUTLIERS:
        raise InputError(f"{written(item)} is a run of {last - first + 1} outliers, and the limit is {MAX_OUTLIERS}.")
    return [Intervention(_RUNS[kind], date) for date in range(first, last + 1)]


def given_in(spec: Spec, series: Observations) -> list[Intervention]:
    return [each for item in spec.dated("outliers").given for each in interventions_in(item, series)]


def locate(spec: Spec, series: Observations) -> list[Intervention]:
    """Those that are listed, in date order, so that the order they were listed in cannot matter."""
    located = in_date_order(set(given_in(spec, series)))
    if len(located) > MAX_OUTLIERS:
        raise InputError(f"With their runs written out there are {len(located)} outliers. The limit is {MAX_OUTLIERS}.")
    for each in located:
        for date in (date for date in (each.position, each.dates[-1]) if not 0 <= date < len(series)):
            raise InputError(
                f"The {each.name} at {series.label(date)} lies outside the series, which runs from {series.extent}."
            )
    return located


def changes_by_year(outliers: list[Intervention], period: int) -> list[list[int]]:
    """The dates of the seasonal changes, grouped into those that come within a year of the first of them."""
    groups: list[list[int]] = []
    for date in dates_of(outliers, "SO"):
        if not groups or date - groups[-1][0] >= period:
            groups.append([])
        groups[-1].append(date)
    return groups


def new_patterns(outliers: list[Intervention], period: int) -> list[list[int]]:
    return [dates for dates in changes_by_year(outliers, period) if len(dates) >= _CHANGES_IN_A_NEW_PATTERN]


def count_events(outliers: list[Intervention], period: int) -> int:
    """Outliers at one date are one event, and so are the seasonal changes of one year."""
    first_changes = {dates[0] for dates in changes_by_year(outliers, period)}
    return len(first_changes | {each.position for each in outliers if each.kind != "SO"})
