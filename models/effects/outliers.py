"""The three shapes of outlier."""

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats
from ..series.observations import Observations
from ..spec import Kind, Outlier

KIND_NAMES: dict[Kind, str] = {"AO": "spike", "LS": "level shift", "TC": "transitory change"}


def decay(kind: Kind, series: Observations) -> float:
    """What is left of an outlier's effect one period later."""
    return {"AO": 0.0, "LS": 1.0, "TC": 0.7**series.step}[kind]


def pattern(kind: Kind, position: int, series: Observations, length: int) -> Floats:
    column = np.zeros(length)
    column[position:] = decay(kind, series) ** np.arange(length - position)
    return column


def locate(outliers: tuple[Outlier, ...], series: Observations) -> list[tuple[int, Kind]]:
    """Positions and kinds in date order, so that the order they were listed in cannot matter."""
    located = sorted({(series.position(date), kind) for kind, date in outliers})
    for position, kind in located:
        if not 0 <= position < len(series):
            raise InputError(
                f"The {KIND_NAMES[kind]} at {series.label(position)} lies outside the series, which runs from "
                f"{series.label(0)} to {series.label(len(series) - 1)}."
            )
    return located


def default_threshold(observations: int) -> float:
    """The t ratio that makes an outlier; a longer series offers more chances of a false one."""
    return float(np.interp(np.log(observations), np.log([50, 450]), [3.3, 4.0]))
