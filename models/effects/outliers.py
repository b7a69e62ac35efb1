"""The three shapes of outlier."""

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats
from ..series.observations import Observations
from ..spec import Kind, Spec

# An outlier's kind, and its date as a position in the series.
Located = tuple[Kind, int]

KIND_NAMES: dict[Kind, str] = {"AO": "spike", "LS": "level shift", "TC": "transitory change"}
# What is left of a transitory change after a month, as in TRAMO and X-13.
_MONTHLY_FADING = 0.7


def decay(kind: Kind, series: Observations) -> float:
    """What is left of an outlier's effect one period later."""
    return {"AO": 0.0, "LS": 1.0, "TC": _MONTHLY_FADING**series.step}[kind]


def pattern(kind: Kind, position: int, series: Observations, length: int) -> Floats:
    column = np.zeros(length)
    column[position:] = decay(kind, series) ** np.arange(length - position)
    return column


def locate(spec: Spec, series: Observations) -> list[Located]:
    """The listed outliers in date order, so that the order they were listed in cannot matter."""
    listed = () if spec.outliers == "auto" else spec.outliers
    located = sorted({(series.position(date), kind) for kind, date in listed})
    for position, kind in located:
        if not 0 <= position < len(series):
            raise InputError(
                f"The {KIND_NAMES[kind]} at {series.label(position)} lies outside the series, which runs from "
                f"{series.label(0)} to {series.label(len(series) - 1)}."
            )
    return [(kind, position) for position, kind in located]
