"""A rate lies between two bounds. Its odds are positive, so they take the Box-Cox transformation."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import notes
from ..boxcox.moments import Pair, integration, simulation
from ..boxcox.transform import inverse
from ..errors import InputError
from ..notes import Note
from ..numerics.arrays import Floats, Mask
from ..series.observations import Observations
from ..spec import Moments
from ..wording import in_full
from .amounts import PowerScale
from .family import Family, Words
from .scale import Scale
from .units import OWN_UNITS, POINTS, Unit

PERCENTAGE = (0.0, 100.0)
# The formulas for a mean are all for powers of the series itself.
_METHODS: tuple[Moments, ...] = ("integration", "simulation")
# Odds beyond this are as good as infinite. Stopping there gives a value on a bound a finite slope.
_LONGEST_ODDS = 1e30


@dataclass(frozen=True, kw_only=True)
class OddsScale(PowerScale):
    """z = boxcox(odds / centre), where the odds are (y − low) / (high − y). At λ = 0 that is the logit.

    For any other λ one bound is reached at a finite z, and the values beyond it are on that bound.
    """

    low: float
    high: float

    def positive(self, y: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.where(y > self.high, np.nan, y - self.low) / (self.high - y)

    def original(self, z: Floats) -> Floats:
        share = _share(self.centre * inverse(z, self.lam))
        return ((1 - share) * self.low + share * self.high).clip(self.low, self.high)

    def slope(self, z: Floats) -> Floats:
        ratio = inverse(z, self.lam).clip(1 / _LONGEST_ODDS, _LONGEST_ODDS)
        return self._width * self.centre * ratio ** (1 - self.lam) / (1 + self.centre * ratio) ** 2

    def moments(self, m: Floats, v: Floats, method: Moments, errors: Floats | None) -> Pair:
        if errors is not None:
            return simulation(m, errors, self.original)
        # A negative power of the odds for is a positive power of the odds against.
        sign, start = (-1, self.high) if self.lam < 0 else (1, self.low)
        mean, variance = integration(sign * m, v, abs(self.lam), lambda ratio: _share(self.centre**sign * ratio))
        return start + sign * self._width * mean, self._width**2 * variance

    @property
    def methods(self) -> tuple[Moments, ...]:
        return _METHODS

    @property
    def typical_slope(self) -> float:
        return float(self.slope(np.zeros(1))[0])

    @property
    def limits(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def has_pole(self) -> bool:
        return False

    @property
    def is_linear(self) -> bool:
        return False

    def steadied(self, level: Floats, sd: Floats) -> Floats:
        """As an amount is kept from zero, at both ends."""
        room = np.minimum(np.multiply.outer([1 - self.lam, 1 + self.lam], sd), self._width / 2)
        return np.where(
            (self.low < level) & (level < self.high), level.clip(self.low + room[0], self.high - room[1]), np.nan
        )

    @property
    def _width(self) -> float:
        return self.high - self.low


def _share(odds: Floats) -> Floats:
    odds = odds.clip(0.0, _LONGEST_ODDS)
    return odds / (1 + odds)


@dataclass(frozen=True)
class Rates(Family):
    """A shift is added to the distances from both bounds."""

    bounds: tuple[float, float] = PERCENTAGE

    kind = "rate"
    words = Words(
        scale="Box-Cox scale of the odds",
        about="A rate lies between two bounds, so λ (lambda) is the power of its odds: the distance from the lower "
        "bound over the distance from the upper one. 0 is the logit, under which swings shrink near either bound. No "
        "result can leave the bounds.",
        powers={
            -1.0: "the odds against",
            0.0: "the logit",
            0.5: "the square root of the odds",
            1.0: "the plain odds",
        },
        marks={0: "logit", 1: "odds"},
        verdicts={
            (True, True): "Both the logit and the plain odds are rejected.",
            (True, False): "The logit is rejected, and the plain odds are not.",
            (False, True): "The logit is acceptable, and the plain odds are rejected.",
            (False, False): "Neither the logit nor the plain odds are rejected.",
        },
        on=" on the odds",
    )

    @property
    def unit(self) -> Unit:
        """Points are hundredths of the whole. Under any other ceiling, such as a number of beds, they are beds."""
        return {100.0: POINTS, 1.0: replace(POINTS, factor=100.0)}.get(self.bounds[1], OWN_UNITS)

    @property
    def options(self) -> dict[str, Any]:
        return super().options | {"bounds": self.bounds}

    @property
    def origin(self) -> float:
        return self.bounds[0] - self.shift

    def check(self, series: Observations, method: Moments) -> None:
        low, high = self.bounds
        if len(beyond := np.flatnonzero((series.values < low) | (series.values > high))):
            others = f", and outside them also in {series.spoken_list(beyond[1:])}" * (len(beyond) > 1)
            raise InputError(
                f"The rate must lie within its bounds, {in_full(low)} and {in_full(high)}, but it is "
                f"{in_full(series.values[beyond[0]])} in {series.spoken(beyond[0])}{others}. Correct the data, or give "
                "other bounds."
            )
        if method not in (*_METHODS, "median"):
            raise InputError(f'No formula gives the mean of a rate. Use moments="integration", not "{method}".')

    def distances(self, series: Observations) -> Observations:
        low, high = self.bounds
        # Rounded, so that equal steps from the two bounds are equal.
        shares = np.minimum(series.values - low, high - series.values) / (high - low)
        return replace(series, values=np.where(shares > 0, np.maximum(shares.round(12), 1e-12), shares))

    def has_a_level(self, values: Floats) -> bool:
        return True

    def remark(self, series: Observations) -> Note | None:
        low, high = map(in_full, self.bounds)
        return notes.A_RATE(low=low, high=high, unit=self.unit.name or "its own units")

    def scale(self, values: Floats, counted: Mask) -> Scale:
        scale = self._uncentred(1.0)
        return replace(scale, centre=float(np.exp(scale.logs(values[counted]).mean())))

    def outside(self, values: Floats) -> Mask:
        return (values <= self.bounds[0] - self.shift) | (values >= self.bounds[1] + self.shift)

    def yardstick(self, values: Floats) -> Floats:
        logit = self._uncentred(0.0)
        return logit.slope(logit.working(values))

    def within_reach(self, values: Floats, seen: Floats, reach: float) -> Floats:
        logit = self._uncentred(0.0)
        ends = logit.working(np.array([np.nanmin(seen), np.nanmax(seen)])) + np.log([1 / reach, reach])
        return values.clip(*logit.original(ends))

    def _uncentred(self, lam: float) -> OddsScale:
        return OddsScale(lam, 1.0, low=self.bounds[0] - self.shift, high=self.bounds[1] + self.shift)
