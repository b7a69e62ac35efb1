"""A series prepared for modelling: which values the model sees, and whether they can be transformed."""

from dataclasses import dataclass

import numpy as np

from .. import notes
from ..lazy import lazy
from ..notes import Note
from ..numerics.arrays import Floats, Mask
from ..series.observations import Observations
from ..spec import Spec

# The options that `prepare` reads.
PREPARING_OPTIONS = frozenset({"zeros", "shift"})


@dataclass(frozen=True, eq=False)
class Sample:
    series: Observations
    values: Floats  # NaN where the model sees nothing
    shift: float

    @lazy
    def observed(self) -> Mask:
        return ~np.isnan(self.values)

    @lazy
    def count(self) -> int:
        return int(self.observed.sum())

    @lazy
    def obstacle(self) -> Note | None:
        """Why no λ but 1 can be used, if that is so."""
        faults = np.flatnonzero(self.values + self.shift <= 0)
        if not len(faults):
            return None
        zeros_only = not self.shift and (self.values[faults] == 0).all()
        return (notes.HAS_ZEROS if zeros_only else notes.NOT_POSITIVE)(dates=self.series.spoken_list(faults))

    @property
    def held(self) -> Note | None:
        """The note that λ is held at 1, if it is."""
        return self.obstacle and notes.HELD(reason=self.obstacle)

    def permitted(self, lam: float) -> float:
        """The λ that can be used when this one is wanted."""
        return 1.0 if self.obstacle else lam


def prepare(series: Observations, spec: Spec) -> Sample:
    values = series.values
    return Sample(series, np.where(values == 0, np.nan, values) if spec.zeros == "missing" else values, spec.shift)
