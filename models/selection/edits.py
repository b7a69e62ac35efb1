"""What the user asks of a search for outliers: which are given, and where it may put which kinds."""

from dataclasses import dataclass

import numpy as np

from ..effects.interventions import Intervention, decay, locate
from ..errors import InputError
from ..fitting.model import Model
from ..fitting.sample import searched_dates
from ..lazy import lazy
from ..numerics.arrays import Floats, Mask
from ..series.observations import Observations
from ..spec import SOUGHT_KINDS, Kind, Spec

FADING_KINDS = SOUGHT_KINDS[:-1]


@dataclass(frozen=True)
class OutlierEdits:
    """The user's differences from what the search would find."""

    given: frozenset[Intervention]  # these stay, however small they are
    refused: tuple[int, ...]  # at these dates the search puts none
    kinds: tuple[Kind, ...]
    dates: range
    rate: float | None  # of the transitory changes that it finds
    length: int  # of the series

    @classmethod
    def of(cls, asked: Spec, series: Observations) -> "OutlierEdits":
        dates = [date for (date,) in asked.dated("outliers").refused]
        for date in (date for date in dates if not 0 <= series.position(date) < len(series)):
            raise InputError(f"The refused date {date} lies outside the series, which runs from {series.extent}.")
        given, refused = frozenset(locate(asked, series)), tuple(map(series.position, dates))
        return cls(given, refused, asked.outlier_kinds, searched_dates(asked, series), asked.outlier_decay, len(series))

    def allows(self, each: Intervention) -> bool:
        """A change of swing counts as a seasonal change."""
        kind = "SO" if each.kind == "SW" else each.kind
        return kind in self.kinds and each.position in self.dates and each.position not in self.refused

    @lazy
    def open_places(self) -> Mask:
        """A row for each kind that can be sought, and a column for each date."""
        dates = np.zeros(self.length, dtype=bool)
        dates[self.dates], dates[list(self.refused)] = True, False
        return np.outer([kind in self.kinds for kind in SOUGHT_KINDS], dates)

    def found(self, kind: Kind, position: int) -> Intervention:
        return Intervention(kind, position, rate=self.rate if kind == "TC" else None)


def search_decays(model: Model) -> Floats:
    """Those of `FADING_KINDS`."""
    own = {"TC": model.spec.outlier_decay}
    return np.array([own.get(kind) or decay(kind, model.series) for kind in FADING_KINDS])
