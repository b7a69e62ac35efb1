"""The Box-Cox transformation, its inverse and its derivative in λ."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from ..numerics.arrays import Floats

NAMED_POWERS = {
    -1.0: "the reciprocal",
    -0.5: "the reciprocal square root",
    0.0: "the log",
    0.25: "the fourth root",
    1 / 3: "the cube root",
    0.5: "the square root",
    1.0: "no transformation",
    2.0: "the square",
}


def boxcox(y: Floats, lam: float) -> Floats:
    """(y^λ − 1)/λ. At λ = 1 it is linear, and takes values of any sign."""
    if lam == 1:
        return y - 1
    x = np.log(y)
    return x * exprel(lam * x)


def inverse(u: Floats, lam: float) -> Floats:
    """(1 + λu)^(1/λ). Beyond the transformation's range it is zero for λ > 0 and infinite for λ < 0."""
    if lam == 1:
        return u + 1
    with np.errstate(divide="ignore", over="ignore"):
        return np.exp(u if lam == 0 else np.log1p(np.maximum(lam * u, -1.0)) / lam)


def derivative(y: Floats, lam: float) -> Floats:
    """The derivative of `boxcox` in λ: the constructed variable of the score test."""
    x = np.log(y)
    power = lam * x
    # The closed form cancels to nothing near zero, where the series is exact to rounding.
    small = np.abs(power) < 1e-3
    safe = np.where(small, 1.0, power)
    closed = (np.exp(safe) - exprel(safe)) / safe
    return x**2 * np.where(small, 1 / 2 + power / 3 + power**2 / 8 + power**3 / 30, closed)


@dataclass(frozen=True)
class Scale:
    """The working scale z = boxcox((y + shift) / centre).

    With the geometric mean as centre, likelihoods of z compare across λ and do not depend on the units of y.
    """

    lam: float
    centre: float
    shift: float = 0.0

    @property
    def unit(self) -> float:
        """One unit of z, on the Box-Cox scale of y itself."""
        return self.centre**self.lam

    def working(self, y: Floats) -> Floats:
        return boxcox((y + self.shift) / self.centre, self.lam)

    def original(self, z: Floats) -> Floats:
        return self.centre * inverse(z, self.lam) - self.shift

    def slope(self, z: Floats) -> Floats:
        """The derivative of `original`."""
        return self.centre * np.abs(inverse(z, self.lam)) ** (1 - self.lam)

    def transformed(self, z: Floats) -> Floats:
        """A level of z, on the Box-Cox scale of y itself."""
        return self.unit * z + boxcox(np.array(self.centre), self.lam)
