"""Amounts, such as sales or jobs, take the Box-Cox transformation as it is."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from ..boxcox import moments
from ..boxcox.transform import boxcox, derivative, inverse
from ..numerics.arrays import Floats, Mask
from ..spec import Moments
from .family import Family, Words
from .scale import Scale
from .units import PERCENT, Unit


@dataclass(frozen=True)
class PowerScale(Scale):
    """z = boxcox((y + shift) / centre), with the geometric mean as centre."""

    def positive(self, y: Floats) -> Floats:
        """What the power is taken of."""
        return y + self.shift

    def working(self, y: Floats) -> Floats:
        return boxcox(self.positive(y) / self.centre, self.lam)

    def original(self, z: Floats) -> Floats:
        return self.centre * inverse(z, self.lam) - self.shift

    def slope(self, z: Floats) -> Floats:
        return self.centre * np.abs(inverse(z, self.lam)) ** (1 - self.lam)

    def constructed(self, y: Floats) -> Floats:
        return derivative(self.positive(y) / self.centre, self.lam)

    def logs(self, y: Floats) -> Floats:
        return np.log(self.positive(y) / self.centre)

    def transformed(self, z: Floats) -> Floats:
        return self.unit * z + boxcox(np.array(self.centre), self.lam)

    @property
    def unit(self) -> float:
        return self.centre**self.lam

    def moments(self, m: Floats, v: Floats, method: Moments, errors: Floats | None) -> moments.Pair:
        if errors is not None:
            return moments.simulation(m, errors, self.original)
        mean, variance = moments.FORMULAS[method](m, v, self.lam)
        return self.centre * mean - self.shift, self.centre**2 * variance

    @property
    def methods(self) -> tuple[Moments, ...]:
        return tuple(name for name in get_args(Moments) if name != "exact" or moments.has_closed_form(self.lam))

    @property
    def limits(self) -> tuple[float, float]:
        return -np.inf if self.is_linear else -self.shift, np.inf

    @property
    def has_pole(self) -> bool:
        return self.lam < 0

    @property
    def is_linear(self) -> bool:
        return self.lam == 1

    def steadied(self, level: Floats, sd: Floats) -> Floats:
        """Near zero the transformation is so steep that one fit's tiny, vague estimate would blow up the whole band.

        So a positive level counts as at least (1 − λ) standard errors.
        """
        return np.where(level > -self.shift, np.maximum(level, (1 - self.lam) * sd - self.shift), level)


def untransformed(values: Floats, shift: float) -> PowerScale:
    """The scale that takes any value. Such a series has no geometric mean, so its centre is its mean size."""
    return PowerScale(1.0, float(np.nanmean(np.abs(values + shift))), shift)


@dataclass(frozen=True)
class Amounts(Family):
    kind = "amount"
    words = Words(
        scale="Box-Cox scale",
        about="λ (lambda) is the power of the Box-Cox transformation, which is applied before adjusting and undone "
        "after. 1 leaves the series as it is, 0.5 is the square root and 0 the log. The right λ makes the seasonal "
        "swings the same size whatever the level.",
        powers={
            -1.0: "the reciprocal",
            -0.5: "the reciprocal square root",
            0.0: "the log",
            0.25: "the fourth root",
            1 / 3: "the cube root",
            0.5: "the square root",
            1.0: "no transformation",
            2.0: "the square",
        },
        marks={-1: "1/y", 0: "log", 0.5: "√", 1: "none", 2: "y²"},
        verdicts={
            (True, True): "Both the log and no transformation are rejected.",
            (True, False): "The log is rejected; no transformation is needed.",
            (False, True): "The log is acceptable; leaving the series untransformed is rejected.",
            (False, False): "Neither the log nor no transformation is rejected.",
        },
    )

    @property
    def unit(self) -> Unit:
        return PERCENT

    def scale(self, values: Floats, counted: Mask) -> Scale:
        return PowerScale(1.0, float(np.exp(np.log(values[counted] + self.shift).mean())), self.shift)

    def outside(self, values: Floats) -> Mask:
        return values + self.shift <= 0

    def yardstick(self, values: Floats) -> Floats:
        return values + self.shift

    def within_reach(self, values: Floats, seen: Floats, reach: float) -> Floats:
        seen = seen + self.shift
        return np.clip(values + self.shift, np.nanmin(seen) / reach, np.nanmax(seen) * reach) - self.shift
