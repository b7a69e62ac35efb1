"""A correction, in the original units, of what comes back from the Box-Cox scale."""

from dataclasses import dataclass, replace

import numpy as np

from ..boxcox.back import Summary
from ..numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class Correction:
    """x becomes factor * x + term. Each is one number, or one for every date."""

    factor: Floats | float = 1.0
    term: Floats | float = 0.0

    def __call__(self, x: Floats) -> Floats:
        """`x` has a row a date, and may have a column a draw."""
        return (self.factor * x.T + self.term).T

    def then(self, other: "Correction") -> "Correction":
        return Correction(other.factor * self.factor, other.factor * self.term + other.term)

    @property
    def changes_anything(self) -> bool:
        return bool(np.any(self.factor != 1) or np.any(self.term != 0))

    def of_summary(self, summary: Summary) -> Summary:
        """The band moves and scales with the estimate."""
        mean, median, lower, upper = map(self, (summary.mean, summary.median, summary.lower, summary.upper))
        return replace(summary, mean=mean, median=median, sd=self.factor * summary.sd, lower=lower, upper=upper)
