"""Outliers and other interventions. Each knows its dates, its column, and the component that it belongs to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats
from ..series.observations import Observations
from ..spec import Kind, Role, Spec
from .swing import swing_from

# The component that an effect belongs to.
Owner = Role | Literal["seasonal"]
# If the level moves by this factor, the swing may not move with it as λ would have it.
GREAT_SHIFT = 1.5
# What is left of a transitory change after a month, as in TRAMO and X-13.
_MONTHLY_FADING = 0.7
# One or two seasons may change by themselves. If more do within a year, the whole pattern is new.
_CHANGES_IN_A_NEW_PATTERN = 3


class Intervention(NamedTuple):
    kind: Kind
    position: int  # of its first date in the series

    @classmethod
    def of(cls, item: tuple[Any, ...], series: Observations) -> "Intervention":
        """From an item of the option `outliers`."""
        return cls(item[0], series.position(item[1]))

    def listed(self, series: Observations) -> tuple[Any, ...]:
        return self.kind, series.label(self.position)

    def label(self, series: Observations) -> str:
        return " ".join(self.listed(series))

    @property
    def name(self) -> str:
        return SHAPES[self.kind].name

    @property
    def role(self) -> Owner:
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
    role: Owner
    column: Callable[[Intervention, Observations, np.ndarray], Floats]  # given the periods since its first date


def decay(kind: Kind, series: Observations) -> float:
    """What is left of an outlier's effect a period later."""
    return {"AO": 0.0, "LS": 1.0, "TC": _MONTHLY_FADING**series.step}[kind]


def _fading(each: Intervention, series: Observations, since: np.ndarray) -> Floats:
    return (since >= 0) * decay(each.kind, series) ** np.maximum(since, 0)


def _one_season(_: Intervention, series: Observations, since: np.ndarray) -> Floats:
    return 1.0 * ((since >= 0) & (since % series.period == 0))


def _swing(each: Intervention, series: Observations, since: np.ndarray) -> Floats:
    return swing_from(each.position, series, len(since))


SHAPES: dict[Kind, Shape] = {
    "AO": Shape("spike", "irregular", _fading),
    "LS": Shape("level shift", "trend", _fading),
    "TC": Shape("transitory change", "irregular", _fading),
    "SO": Shape("seasonal change", "seasonal", _one_season),
    "SW": Shape("change of swing", "seasonal", _swing),
}


def level_share(position: int, period: int, length: int) -> Floats:
    """One season's rise lifts the year's average too. That share goes to the trend, over the year before it."""
    return np.clip((np.arange(length) - position) / period + 1, 0, 1) / period


def in_date_order(interventions: Iterable[Intervention]) -> list[Intervention]:
    return sorted(interventions, key=lambda each: (each.position, each.kind))


def dates_of(interventions: Iterable[Intervention], *kinds: Kind) -> list[int]:
    """The first date of each, or of each that is of one of these kinds."""
    return [each.position for each in interventions if not kinds or each.kind in kinds]


def unseasonal_dates(interventions: Iterable[Intervention]) -> list[int]:
    return [each.position for each in interventions if not each.is_seasonal]


def spikes_at(dates: Iterable[int]) -> list[Intervention]:
    return [Intervention("AO", date) for date in dates]


def locate(spec: Spec, series: Observations) -> list[Intervention]:
    """Those that are listed, in date order, so that the order they were listed in cannot matter."""
    located = in_date_order({Intervention.of(item, series) for item in spec.dated("outliers").given})
    for each in located:
        if not 0 <= each.position < len(series):
            raise InputError(
                f"The {each.name} at {series.label(each.position)} lies outside the series, which runs from "
                f"{series.extent}."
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
