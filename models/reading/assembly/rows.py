"""The rows of the table that is being assembled, and the records that go into each."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...errors import InputError
from ...numerics.arrays import Ints
from ...series.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Rows:
    places: Ints  # for each record, its row
    kept: np.ndarray  # for each record, whether it lies in the span asked for
    index: pd.Index
    timeline: Timeline  # for putting dates into words
    positions: Ints  # of each row on that timeline
    notes: list[str] = field(default_factory=list)
    finer: str = ""  # "days" or "months" if several records make up a period
    has_gap: bool = False  # of years
    rhythm: str | None = None  # "week" or "day", if the file is a regular series of those


def outside_the_span(first: str, last: str) -> InputError:
    return InputError(f"No date lies in the span asked for. The file runs from {first} to {last}.")
