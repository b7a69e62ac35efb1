"""The five shapes of outlier."""

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats
from ..series.observations import Observations
from ..spec import Kind, Spec
from .swing import swing_from

# An outlier's kind, and its date as a position in the series.
Located = tuple[Kind, int]

KIND_NAMES: dict[Kind, str] = {
    "AO": "spike",
    "LS": "level shift",
    "TC": "transitory change",
    "SO": "seasonal change",
    "SW": "change of swing",
}
SEASONAL: tuple[Kind, ...] = ("SO", "SW")
LASTING: tuple[Kind, ...] = ("LS", *SEASONAL)
# If the level moves by this factor, the swing may not move with it as λ would have it.
GREAT_SHIFT = 1.5
# What is left of a transitory change after a month, as in TRAMO and X-13.
_MONTHLY_FADING = 0.7
# One or two seasons may change by themselves. If more do within a year, the whole pattern is new.
_CHANGES_IN_A_NEW_PATTERN = 3


def decay(kind: Kind, series: Observations) -> float:
    """What is left of an outlier's effect the next time: a period later, or for a seasonal change a year later."""
    return {"AO": 0.0, "LS": 1.0, "TC": _MONTHLY_FADING**series.step, "SO": 1.0}[kind]


def pattern(kind: Kind, position: int, series: Observations, length: int) -> Floats:
    if kind == "SW":
        return swing_from(position, series, length)
    column = np.zeros(length)
    dates = column[position :: series.period if kind == "SO" else 1]
    dates[:] = decay(kind, series) ** np.arange(len(dates))
    return column


def level_share(position: int, period: int, length: int) -> Floats:
    """One season's rise lifts the year's average too. That share goes to the trend, over the year before it."""
    return np.clip((np.arange(length) - position) / period + 1, 0, 1) / period


def locate(spec: Spec, series: Observations) -> list[Located]:
    """The listed outliers in date order, so that the order they were listed in cannot matter."""
    located = sorted({(series.position(date), kind) for kind, date in spec.dated("outliers").given})
    for position, kind in located:
        if not 0 <= position < len(series):
            raise InputError(
                f"The {KIND_NAMES[kind]} at {series.label(position)} lies outside the series, which runs from "
                f"{series.label(0)} to {series.label(len(series) - 1)}."
            )
    return [(kind, position) for position, kind in located]


def changes_by_year(outliers: list[Located], period: int) -> list[list[int]]:
    """The dates of the seasonal changes, grouped into those that come within a year of the first of them."""
    groups: list[list[int]] = []
    for date in (position for kind, position in outliers if kind == "SO"):
        if not groups or date - groups[-1][0] >= period:
            groups.append([])
        groups[-1].append(date)
    return groups


def new_patterns(outliers: list[Located], period: int) -> list[list[int]]:
    return [dates for dates in changes_by_year(outliers, period) if len(dates) >= _CHANGES_IN_A_NEW_PATTERN]


def count_events(outliers: list[Located], period: int) -> int:
    """Outliers at one date are one event, and so are the seasonal changes of one year."""
    first_changes = {dates[0] for dates in changes_by_year(outliers, period)}
    return len(first_changes | {position for kind, position in outliers if kind != "SO"})
