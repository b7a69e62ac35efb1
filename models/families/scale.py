"""One transformation of a family: the way to the working scale, and back."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

from ..boxcox.moments import Pair
from ..numerics.arrays import Floats, Ints
from ..spec import Moments


@dataclass(frozen=True)
class Scale(ABC):
    """The working scale z at one λ. Its arrays have a row a date, from the first date on, and may have more axes.

    Its Jacobian does not depend on λ, so likelihoods of z compare across λ. Nor does z depend on the units of y.
    """

    lam: float
    centre: float
    shift: float = 0.0

    @abstractmethod
    def working(self, y: Floats) -> Floats: ...

    @abstractmethod
    def original(self, z: Floats) -> Floats: ...

    @abstractmethod
    def slope(self, z: Floats) -> Floats:
        """The derivative of `original`."""

    @abstractmethod
    def constructed(self, y: Floats) -> Floats:
        """The derivative of `working` in λ: the constructed variable of the score test."""

    @abstractmethod
    def logs(self, y: Floats) -> Floats:
        """What each value adds to the log of the Jacobian, for a unit of λ. The centre makes them average zero."""

    @abstractmethod
    def transformed(self, z: Floats) -> Floats:
        """A level of z, as the family's own formula would give it, without the centre."""

    @property
    @abstractmethod
    def unit(self) -> float:
        """One unit of z, on that same scale."""

    @abstractmethod
    def moments(self, m: Floats, v: Floats, method: Moments, errors: Floats | None) -> Pair:
        """The mean and variance of `original`, for a normal z. Draws of its `errors` are what a simulation uses."""

    @property
    @abstractmethod
    def methods(self) -> tuple[Moments, ...]:
        """Those by which `moments` can work."""

    @property
    def typical_slope(self) -> float:
        """One unit of z in the original units, at a typical value."""
        return self.centre

    @property
    @abstractmethod
    def limits(self) -> tuple[float, float]:
        """The least and the most that `original` can give."""

    @property
    def has_pole(self) -> bool:
        """Whether `original` is infinite from z = −1/λ on."""
        return False

    @property
    def is_linear(self) -> bool:
        return False

    def at(self, dates: Ints) -> Self:
        """For arrays that hold only these dates."""
        return self

    def steadied(self, level: Floats, sd: Floats) -> Floats:
        """An estimate, kept so far from the limits that the delta method holds for its standard error."""
        return level
