"""A correction, in the original units, of what comes back from the Box-Cox scale."""

from dataclasses import dataclass

import numpy as np

from ..families.back import BandedEstimate
from ..fitting.model import Model
from ..fitting.sample import Sample
from ..numerics.arrays import Floats, Ints, Mask


@dataclass(frozen=True, eq=False)
class Correction:
    """x becomes factor * x + term, within floor and ceiling. Factor and term are one number, or one for every date."""

    factor: Floats | float = 1.0
    term: Floats | float = 0.0
    floor: float = -np.inf
    ceiling: float = np.inf

    def __call__(self, x: Floats) -> Floats:
        """`x` has a row a date, and may have a column a draw."""
        return np.clip(self._scaled(x.T) + self.term, self.floor, self.ceiling).T

    def undone(self, x: Floats) -> Floats:
        """What would have been corrected to x; NaN where the correction replaces a value outright."""
        return (x - self.term) / np.where(self.factor == 0, np.nan, self.factor)

    def then(self, other: "Correction") -> "Correction":
        factor, term = other.factor * self.factor, other.factor * self.term + other.term
        return Correction(factor, term, max(self.floor, other.floor), min(self.ceiling, other.ceiling))

    def of_estimate(self, estimate: BandedEstimate) -> BandedEstimate:
        """The band moves and scales with the estimate."""
        if self._changes_nothing:
            return estimate
        mean, median, lower, upper = map(self, (estimate.mean, estimate.median, estimate.lower, estimate.upper))
        estimated = self.factor != 0
        flags = estimate.no_mean & estimated, estimate.truncated & estimated
        return BandedEstimate(mean, median, self._scaled(estimate.sd), lower, upper, *flags)

    @property
    def _changes_nothing(self) -> bool:
        numbers = self.factor, self.term, self.floor, self.ceiling
        return all(isinstance(number, float) for number in numbers) and numbers == (1.0, 0.0, -np.inf, np.inf)

    def _scaled(self, x: Floats) -> Floats:
        """A factor of zero replaces a value outright, even an unbounded one."""
        return self.factor * np.where(self.factor == 0, 0.0, x)


def resting_at(dates: Mask, sample: Sample, among: Ints | slice = slice(None)) -> Correction:
    """On zero, or on its bound, at some closures. It is for values that hold only the dates `among` them."""
    if not dates[among].any():
        return Correction()
    return Correction(np.where(dates, 0.0, 1.0)[among], np.where(dates, sample.resting(len(dates)), 0.0)[among])


def moving_to(wanted: Floats, values: Floats) -> Correction:
    """From some values to the wanted ones, where there are any: in proportion if both are positive."""
    with np.errstate(all="ignore"):
        is_given, in_proportion = np.isfinite(wanted - values), (wanted > 0) & (values > 0)
        factor = np.where(is_given & in_proportion, wanted / values, 1.0)
        return Correction(factor, np.where(is_given & ~in_proportion, wanted - values, 0.0))


def limits_of(model: Model) -> Correction:
    """A rate's bounds; or a floor at zero, if that was asked for and the data keep to it."""
    if model.spec.non_negative is True and model.sample.is_never_negative:
        return Correction(floor=0.0)
    return Correction(1.0, 0.0, *model.family.bounds)
