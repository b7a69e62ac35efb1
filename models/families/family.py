"""A family is all that depends on the kind of a series: its transformations, their domain, and the words for them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from ..notes import Note
from ..numerics.arrays import Floats, Mask
from ..series.observations import Observations
from ..spec import Moments
from .scale import Scale
from .units import Unit


@dataclass(frozen=True)
class Words:
    scale: str  # the name of the transformed scale
    about: str  # what λ does, for a newcomer
    powers: Mapping[float, str]  # the simple ones, as they stand in a sentence. 0 and 1 are among them
    marks: Mapping[float, str]  # the same in a word, for a slider
    verdicts: Mapping[tuple[bool, bool], str]  # by whether 0 and 1 are rejected
    on: str = ""  # what λ is a power of, to follow its value, unless that is the series itself
    is_named: bool = True  # whether 0 and 1 are transformations with names. If not, a verdict says what λ means


@dataclass(frozen=True)
class Family(ABC):
    shift: float = 0.0
    bounds: tuple[float, float] = (-np.inf, np.inf)  # which no result may leave

    kind: ClassVar[str]
    words: ClassVar[Words]
    usual_lambda: ClassVar[float | None] = None  # if there is one, it stands unless the data reject it
    takes_any_value: ClassVar[bool] = False  # if so, zero is a value like any other, and no floor

    @property
    def options(self) -> dict[str, Any]:
        """Those that write it out in a specification."""
        return {"kind": self.kind}

    @property
    def origin(self) -> float:
        """The value from which a level is measured."""
        return -self.shift

    def check(self, series: Observations, method: Moments) -> None:  # noqa: B027
        """Refuse a series, or a way back to its units, that it cannot take at any λ."""

    def fitted_to(self, values: Floats, series: Observations) -> Self:
        """With whatever it takes from the data. `values` are NaN where they have no say."""
        return self

    def distances(self, series: Observations) -> Observations:
        """From the nearest end of the domain, so that a value on a bound is handled as a zero is."""
        return series

    def has_a_level(self, values: Floats) -> bool:
        """Without one the transformation is linear, so the seasonal cancels as it is, and no level need be kept."""
        return not (self.takes_any_value or (values + self.shift < 0).any())

    def sizes(self, length: int) -> Floats | None:
        """At each date, what the swings follow, unless that is the series itself."""
        return None

    def remark(self, series: Observations) -> Note | None:
        """What it means for a series to be of this kind, unless that is the usual one."""
        return None

    @property
    @abstractmethod
    def unit(self) -> Unit:
        """Of its changes. A series that is not always positive has no percent, whatever this says."""

    @abstractmethod
    def scale(self, values: Floats, counted: Mask) -> Scale:
        """At λ = 1, centred on the values that are counted. The centre is the same at every λ."""

    @abstractmethod
    def outside(self, values: Floats) -> Mask:
        """The values that cannot be transformed."""

    @abstractmethod
    def yardstick(self, values: Floats) -> Floats | float:
        """What an error at each value is measured against, so that errors at different levels can be averaged."""

    @abstractmethod
    def within_reach(self, values: Floats, seen: Floats, reach: float) -> Floats:
        """Simulated values, kept within a factor of those that were seen, and so within any λ's domain."""
