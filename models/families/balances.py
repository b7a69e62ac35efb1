"""A balance has no level to take a power of, but its swings grow with the flows behind it. So it is weighted."""

from dataclasses import dataclass, field, replace
from typing import Any, Self, get_args

import numpy as np

from .. import notes
from ..boxcox.moments import Pair
from ..notes import Note
from ..numerics.arrays import Floats, Ints, Mask
from ..series.observations import Observations
from ..spec import Moments
from ..wording import amount
from .amounts import untransformed
from .family import Family, Words
from .scale import Scale
from .size import Size
from .units import OWN_UNITS, Unit


@dataclass(frozen=True, eq=False, kw_only=True)
class WeightedScale(Scale):
    """z = (y + shift) / (centre · s^(1 − λ)) − 1, where the size s has a geometric mean of one.

    So the Jacobian is one, and at λ = 1 this is the scale of a series that is not transformed.
    """

    size: Size
    mean_log: float
    dates: Ints | None = field(default=None, repr=False)

    def working(self, y: Floats) -> Floats:
        return (y + self.shift) / self.slope(y) - 1

    def original(self, z: Floats) -> Floats:
        return self.slope(z) * (z + 1) - self.shift

    def slope(self, z: Floats) -> Floats:
        return np.broadcast_to(self.centre * np.exp((1 - self.lam) * self._log_sizes(len(z))), z.T.shape).T

    def constructed(self, y: Floats) -> Floats:
        return (self.working(y) + 1) * self.logs(y)

    def logs(self, y: Floats) -> Floats:
        return np.where(np.isnan(y), np.nan, self._log_sizes(len(y)))

    def transformed(self, z: Floats) -> Floats:
        return self.centre * (z + 1)

    @property
    def unit(self) -> float:
        return self.centre

    def moments(self, m: Floats, v: Floats, method: Moments, errors: Floats | None) -> Pair:
        """The way back is linear, so every method is exact."""
        return self.original(m), self.slope(m) ** 2 * (v if errors is None else np.mean(errors**2, axis=1))

    @property
    def methods(self) -> tuple[Moments, ...]:
        return get_args(Moments)

    @property
    def limits(self) -> tuple[float, float]:
        return -np.inf, np.inf

    @property
    def is_linear(self) -> bool:
        return True

    def at(self, dates: Ints) -> Self:
        return replace(self, dates=dates if self.dates is None else self.dates[dates])

    def _log_sizes(self, length: int) -> Floats:
        return self.size.logs(np.arange(length) if self.dates is None else self.dates) - self.mean_log


@dataclass(frozen=True)
class Balances(Family):
    size: Size | None = None  # until it has been estimated

    kind = "balance"
    usual_lambda = 1.0  # where the size hardly moves, the top of the likelihood is anywhere
    takes_any_value = True
    words = Words(
        scale="weighted scale",
        about="A balance has no level to take a power of. So λ (lambda) says how far its swings follow its own slowly "
        "moving size: at 1 they are the same at every date, and at 0 in proportion to it. The series is divided by "
        "that power of the size before adjusting, and multiplied after.",
        powers={0.0: "proportional swings", 1.0: "constant swings"},
        marks={0: "with size", 1: "constant"},
        verdicts={
            (True, True): "The swings are neither constant nor in proportion to the size.",
            (True, False): "The swings do not follow the size.",
            (False, True): "The swings follow the size.",
            (False, False): "The swings may be constant.",
        },
        is_named=False,
    )

    @property
    def unit(self) -> Unit:
        return OWN_UNITS

    @property
    def options(self) -> dict[str, Any]:
        return super().options | ({"size": self.size.knots} if self.size else {})

    def fitted_to(self, values: Floats, series: Observations) -> Self:
        return self if self.size else replace(self, size=Size.estimated(values, series))

    def sizes(self, length: int) -> Floats | None:
        return np.exp(self.size.logs(np.arange(length))) if self.size else None

    def remark(self, series: Observations) -> Note | None:
        assert self.size
        first, last = (amount(size, 2) for size in np.exp(self.size.logs(np.array([0, len(series) - 1]))))
        return notes.A_BALANCE(unit=series.unit, first=first, last=last)

    def scale(self, values: Floats, counted: Mask) -> Scale:
        assert self.size
        centre, mean_log = untransformed(values, self.shift).centre, self.size.logs(np.flatnonzero(counted)).mean()
        return WeightedScale(1.0, centre, self.shift, size=self.size, mean_log=float(mean_log))

    def outside(self, values: Floats) -> Mask:
        return np.zeros(len(values), dtype=bool)

    def yardstick(self, values: Floats) -> float:
        return 1.0

    def within_reach(self, values: Floats, seen: Floats, reach: float) -> Floats:
        return values
