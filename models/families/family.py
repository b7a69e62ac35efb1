"""A family is all that depends on the kind of a series: its transformations, their domain, and the words for them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from ..numerics.arrays import Floats, Mask
from .scale import Scale
from .units import Unit


@dataclass(frozen=True)
class Words:
    scale: str  # the name of the transformed scale
    about: str  # what λ does, for a newcomer
    powers: Mapping[float, str]  # the simple ones, as they stand in a sentence. 0 and 1 are among them
    marks: Mapping[float, str]  # the same in a word, for a slider
    verdicts: Mapping[tuple[bool, bool], str]  # by whether 0 and 1 are rejected


@dataclass(frozen=True)
class Family(ABC):
    shift: float = 0.0

    words: ClassVar[Words]

    @property
    @abstractmethod
    def unit(self) -> Unit:
        """Of its changes. A series that is not always positive has no percent, whatever this says."""

    @abstractmethod
    def scale(self, lam: float, values: Floats, counted: Mask) -> Scale:
        """Centred on the values that are counted. The centre is the same at every λ."""

    @abstractmethod
    def outside(self, values: Floats) -> Mask:
        """The values that cannot be transformed."""

    @abstractmethod
    def yardstick(self, values: Floats) -> Floats | float:
        """What an error at each value is measured against, so that errors at different levels can be averaged."""

    @abstractmethod
    def within_reach(self, values: Floats, seen: Floats, reach: float) -> Floats:
        """Simulated values, kept within a factor of those that were seen, and so within any λ's domain."""
