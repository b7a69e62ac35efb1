"""Which adjustment is closer to the truth, by how much, and why."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...families.units import Unit
from ...numerics.arrays import Floats
from ...series.observations import Observations
from ...significance.seasonality import kendall_ord, qs
from ...wording import amount, listed
from .high_frequency import patterns_left
from .joint import JointModel

Side = Literal["direct", "indirect", "neither"]

# A smaller difference between the two errors would not change anyone's decision.
_MARGIN = 0.10
# For like parts the estimated ratio strays from one by up to this much, divided by the number of years.
_CHANCE = 1.2
# But even in a few months of days it is hardly ever out by a factor of two.
_MOST_BY_CHANCE = 1.0
# As on Diagnostics.
_LEVEL = 0.01
# Shocks cancel if the variance of their sum is under this share of what independent ones would give.
_CANCELLING = 0.7
# They go together if it is over this multiple of that.
_TOGETHER = 1.3
# The parts' trends are given as the reason if they cause this share of the change in the total's pattern. In a short
# series, chance alone gives like parts up to 0.6.
_MOSTLY_TRENDS = 0.75
# Parts are named as moving and as noisy if their shares of the two kinds of shock differ by this much in all.
_UNLIKE = 0.25
# A 95% band that holds less than this in the trial misses four times as often as it should. Chance seldom does that.
_LEAST_COVERAGE = 0.80


def has_seasonality_left(series: Observations, adjusted: Floats) -> bool:
    """Its outliers are in it: seasonality that they have absorbed is left too."""
    if series.is_high_frequency:
        return any(pattern.matters for pattern in patterns_left(series, adjusted).values())
    x = np.log(adjusted) if np.nanmin(adjusted) > 0 else adjusted
    return min(qs(x, series.period).p_value, kendall_ord(x, series.period).p_value) < _LEVEL


@dataclass(frozen=True, repr=False)
class ComparisonVerdict:
    errors: dict[Side, Floats]  # of each side in the trial, with a row a date and a column a draw
    coverage: dict[Side, float]  # the share of those errors that each side's band is wide enough for
    joint: JointModel
    change_from_trends: float  # the share of the change in the total's seasonal pattern that the parts' trends cause
    seasonality_left: tuple[Side, ...]
    years: float
    has_yearly_pattern: bool  # to remove, which days do not in under three years
    level: float | None  # the total's typical size, if its errors are in percent
    unit: Unit  # of its errors otherwise

    def typical_error(self, side: Side) -> float:
        return float(np.sqrt(np.mean(self.errors[side] ** 2)))

    @property
    def error_ratio(self) -> float:
        direct, indirect = self.typical_error("direct"), self.typical_error("indirect")
        return direct / indirect if indirect else np.inf if direct else 1.0

    @property
    def closer(self) -> Side:
        """The trial knows nothing of seasonality that a model has missed, so a side that shows some is not named."""
        return "neither" if self._smaller in self._faulted else self._smaller

    @property
    def answer(self) -> str:
        direct, indirect = self._size("direct"), self._size("indirect")
        sizes = f"The typical error is {direct} for direct and {indirect} for indirect"
        if self.closer != "neither":
            advice = "Adjust the total" if self.closer == "direct" else "Add up the adjusted parts"
            return f"{advice}: the {self.closer} series is closer to the truth. {sizes}."
        if self._excess <= _MARGIN:
            return f"Neither adjustment is closer to the truth. {sizes}."
        chance = f"in so {'few years' if self.has_yearly_pattern else 'short a series'} that may be chance"
        doubt = chance if self._smaller == "neither" else "only if both models are right"
        return f"The data cannot tell which is closer to the truth. {sizes}, but {doubt}."

    @property
    def in_brief(self) -> str:
        if self.closer == "neither":
            return "Neither" if self._excess <= _MARGIN else "Cannot tell"
        return f"{self.closer.capitalize()}, with {1 - 1 / (1 + self._excess):.0%} less error"

    @property
    def why(self) -> str:
        if self.closer == "neither":
            is_even = self._excess <= _MARGIN and not self.seasonality_left
            return "The parts tell no more about the seasonal pattern than their total does." if is_even else ""
        return self._why_direct() if self.closer == "direct" else self._why_indirect()

    @property
    def leftovers(self) -> str:
        if not self.seasonality_left:
            lead = "No" if self.has_yearly_pattern else "Apart from any yearly pattern, no"
            return f"{lead} seasonality is left in either series."
        advice = "".join(f", so prefer the {other} one" for other in self.errors if other not in self.seasonality_left)
        return f"Seasonality is left in the {listed(list(self.seasonality_left))} series{advice}."

    @property
    def narrow_bands(self) -> str:
        return " ".join(
            f"The {side} series’ 95% band is too narrow: on simulated parts like these it holds the truth only "
            f"{share:.0%} of the time."
            for side, share in self.coverage.items()
            if share < _LEAST_COVERAGE
        )

    def __repr__(self) -> str:
        return " ".join(filter(None, [self.answer, self.why, self.leftovers, self.narrow_bands]))

    @property
    def _excess(self) -> float:
        """By what share the larger error exceeds the smaller."""
        return max(self.error_ratio, 1 / self.error_ratio) - 1 if self.error_ratio else np.inf

    @property
    def _smaller(self) -> Side:
        if self._excess <= max(_MARGIN, min(_CHANCE / self.years, _MOST_BY_CHANCE)):
            return "neither"
        return "direct" if self.error_ratio < 1 else "indirect"

    @property
    def _faulted(self) -> tuple[Side, ...]:
        """A fault that both have says nothing for or against either."""
        return self.seasonality_left if len(self.seasonality_left) == 1 else ()

    def _size(self, side: Side) -> str:
        error = self.typical_error(side)
        return f"{amount(100 * error / self.level, 2)}%" if self.level else self.unit.size(self.unit.factor * error, 3)

    @property
    def _noise(self) -> Floats:
        return self.joint.noise

    def _why_direct(self) -> str:
        seasonal = self.joint.covariances["seasonal"]
        if self._noise.sum() < _CANCELLING * self._noise.trace():
            return "The parts’ ups and downs cancel in the total, so it shows the seasonal pattern more clearly."
        if seasonal.sum() > _TOGETHER * seasonal.trace():
            return "The parts’ seasonal patterns move together, which shows more clearly in the total than in any one."
        return "The total’s model follows the seasonal pattern better than the parts’ models do."

    def _why_indirect(self) -> str:
        seasonal = self.joint.covariances["seasonal"]
        if self.change_from_trends > _MOSTLY_TRENDS:
            return (
                "The parts are unlike each other: they have different seasons and grow at different rates, so the "
                "total’s pattern keeps changing."
            )
        with np.errstate(invalid="ignore"):  # if no part has shocks of a kind
            lean = np.diag(seasonal) / seasonal.trace() - np.diag(self._noise) / self._noise.trace()
        if not np.abs(lean).sum() / 2 > _UNLIKE:
            return "The parts are unlike each other, and each is best served by its own model."
        moving, noisy = (self.joint.parts[k].fit.model.series.name for k in (lean.argmax(), lean.argmin()))
        return (
            f"The parts are unlike each other: the seasonal pattern moves in “{moving}”, while “{noisy}” is mainly "
            "noisy, and one filter cannot suit both."
        )
