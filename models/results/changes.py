"""The changes in an adjusted series, their errors, and how far later data may move the latest."""

from dataclasses import dataclass

import numpy as np

from ..families.back import Z95
from ..families.units import OWN_UNITS, Unit
from ..lazy import lazy
from ..numerics.arrays import Floats
from ..statespace.smoother import Smoothed
from .bands import Bands

# Most of a revision has come by then, and offices seldom revise for much longer.
_YEARS_TO_SETTLE = 3


@dataclass(frozen=True, eq=False)
class Changes:
    """Of the median. Errors are symmetric in the *steps*: changes of the log, or else of the level itself."""

    bands: Bands

    @lazy
    def unit(self) -> Unit:
        unit = self.bands.decomposition.fit.model.family.unit
        return OWN_UNITS if unit.is_relative and not self._has_percents else unit

    @property
    def are_relative(self) -> bool:
        return self.unit.is_relative

    @property
    def _has_percents(self) -> bool:
        """Where λ can move, the data alone decide, so that a series has one unit at every λ.

        The zeros of a shutdown, or before a launch, leave a few changes undefined but the rest in percent.
        """
        parts = self.bands.decomposition
        sample = parts.fit.model.sample
        if not sample.held:
            return bool(np.nanmin(sample.values) > 0)
        trading = self._median[np.broadcast_to(parts.corrections["sa"].factor != 0, len(self._median))]
        return bool(((trading > 0) & np.isfinite(trading)).all())

    def over(self, periods: int, values: Floats | None = None) -> Floats:
        """Each date's change on so many periods before, in the adjusted series or in other `values` beside it."""
        return self.in_units(self._steps(self._median if values is None else values, periods))

    def between(self, first: Floats, second: Floats) -> Floats:
        with np.errstate(all="ignore"):  # at the ends of the transformation's range
            return 100 * (second / first - 1) if self.are_relative else self.unit.factor * (second - first)

    @property
    def over_3_months(self) -> Floats:
        """NaN if three months are no whole number of periods."""
        periods, left_over = divmod(self.bands.decomposition.fit.model.series.period, 4)
        return np.full(len(self._median), np.nan) if left_over else self.over(periods)

    @lazy
    def steps(self) -> Floats:
        return self._steps(self._median, 1)

    @lazy
    def sd(self) -> Floats:
        """Of each step."""
        return np.maximum(self._sd(self.bands.decomposition.smoothed("sa")), self._sd(self.bands.smoothed("sa")))

    @property
    def with_band(self) -> list[Floats]:
        """The changes on the period before, and their lower and upper 95% limits."""
        with np.errstate(invalid="ignore"):  # at the ends of the transformation's range there is no slope
            return [self.in_units(self.steps + sign * Z95 * self.sd) for sign in (0, -1, 1)]

    @lazy
    def revision_sd(self) -> float:
        """Of the latest step. A revision's variance is the first estimate's less the final one's.

        With a plug-in band, it leaves out the revision of λ and the parameters.
        """
        parts = self.bands.decomposition
        final = self._sd(parts.settled(_YEARS_TO_SETTLE * parts.fit.model.series.period))[-1]
        with np.errstate(invalid="ignore"):
            return float(np.sqrt(np.maximum(self.sd[-1] ** 2 - final**2, 0.0)))

    def in_units(self, steps: Floats) -> Floats:
        low, high = self.bands.decomposition.fit.model.family.bounds  # no step is longer than from one to the other
        with np.errstate(over="ignore"):
            return 100 * np.expm1(steps) if self.are_relative else self.unit.factor * steps.clip(low - high, high - low)

    def _steps(self, values: Floats, periods: int) -> Floats:
        with np.errstate(invalid="ignore"):
            level = np.log(np.where(values > 0, values, np.nan)) if self.are_relative else values
            return np.append(np.full(min(periods, len(level)), np.nan), level[periods:] - level[:-periods])

    @lazy
    def _median(self) -> Floats:
        parts = self.bands.decomposition
        return parts.in_original_units("sa", parts.smoothed("sa").mean)

    def _sd(self, errors: Smoothed) -> Floats:
        parts, level, n = self.bands.decomposition, self._median, len(self._median)
        with np.errstate(all="ignore"):
            slope = parts.corrections["sa"].factor * parts.fit.scale.slope(parts.smoothed("sa").mean)
            slope = slope / np.where(level > 0, level, np.nan) if self.are_relative else slope
            each, shared = slope**2 * errors.variance[:n], slope[1:] * slope[:-1] * errors.neighbour_covariance[: n - 1]
            return np.append(np.nan, np.sqrt(np.maximum(each[1:] + each[:-1] - 2 * shared, 0)))
