"""Every component of a decomposition with its 95% band, on the Box-Cox scale and in the original units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..families.back import Z95
from ..fitting.extraction import PARTS, Component
from ..lazy import lazy
from ..numerics.arrays import Floats
from ..statespace.smoother import Smoothed
from .bands import Bands
from .changes import Changes
from .decomposition import BETWEEN, Decomposition

_SHOWN: tuple[Component, ...] = tuple(name for name in PARTS if name != "removed")


@dataclass(frozen=True, eq=False)
class Components:
    """Each table has a column for a component, and `_lower` and `_upper` columns for its band.

    What a correction adds to the adjusted series comes out of the seasonal, so the parts still make the whole.
    """

    bands: Bands

    @property
    def decomposition(self) -> Decomposition:
        return self.bands.decomposition

    @lazy
    def transformed(self) -> pd.DataFrame:
        """On this scale, and only here, trend + seasonal + calendar + irregular is the series."""
        parts, scale = self.decomposition, self.decomposition.fit.scale
        moved = {name: parts.in_working_units(name, self._mean(name)) - self._mean(name) for name in parts.corrections}
        columns = {}
        for name in _SHOWN:
            if name in BETWEEN:
                beneath, above = BETWEEN[name]
                columns[name] = [scale.unit * (z + moved[above] - moved[beneath]) for z in self._limits(name)]
            else:
                columns[name] = [scale.transformed(parts.in_working_units(name, z)) for z in self._limits(name)]
        # Where no trend is claimed, the line that joins the two sides stays for the sake of the sum, but has no band.
        columns["trend"][1:] = [np.where(parts.has_no_trend, np.nan, z) for z in columns["trend"][1:]]
        return self._table(columns)

    @lazy
    def original(self) -> pd.DataFrame:
        """Levels are conditional means. An effect is what it adds to the median of the components beneath it.

        The detrended series is the series as it would be with its trend held at the geometric mean.
        """
        levels = {"sa": self.bands.sa, "trend": self.bands.trend}
        levels |= {name: self.bands.whole(name) for name in ("series", "detrended")}
        bands = {name: [level.mean, level.lower, level.upper] for name, level in levels.items()}
        return self._table({name: bands.get(name) or self._effect(name) for name in _SHOWN})

    @property
    def growth_is_relative(self) -> bool:
        return self.changes.are_relative

    @lazy
    def growth(self) -> pd.DataFrame:
        """The change in the adjusted series' median: in percent, a rate's in points, or else in its own units."""
        return self._table({"growth": self.changes.with_band})

    @lazy
    def changes(self) -> Changes:
        return Changes(self.bands)

    @lazy
    def patterns(self) -> pd.DataFrame:
        """For weeks and days: the `yearly`, `weekday`, `holidays` and `day_of_month` effects that the model has.

        Each is what it would add to the trend by itself, in the units of `growth`, with its plug-in band. The column
        `holiday` names any that a period holds.
        """
        parts = self.decomposition
        trend, scale = parts.smoothed("trend").mean, parts.fit.scale

        def added(z: Floats) -> Floats:
            return self.changes.between(scale.original(trend), scale.original(trend + z))

        table = self._table({name: list(map(added, _limits(x))) for name, x in parts.extraction.patterns().items()})
        if "holidays" in table and parts.fit.model.spec.country:
            table["holiday"] = parts.fit.model.special_days(len(table) - len(parts.fit.z)).names()
        return table

    @property
    def significant_seasons(self) -> pd.Series:
        """How many seasons have an effect beyond 1.96 standard errors: mid-sample, last year and next year."""
        seasonal, series = self.bands.smoothed("seasonal"), self.decomposition.fit.model.series
        n, period = len(series), series.period
        significant = np.abs(seasonal.mean) > Z95 * np.sqrt(seasonal.variance)
        starts = {"central year": (n - period) // 2, "last year": n - period, "year ahead": n}
        return pd.Series(
            {name: significant[t : t + period].sum() for name, t in starts.items() if t + period <= len(significant)}
        )

    def _effect(self, name: Component) -> list[Floats]:
        (beneath, above), back = BETWEEN[name], self.decomposition.in_original_units
        base = self.decomposition.beneath(name)
        with np.errstate(invalid="ignore"):  # beyond the pole of a negative λ, which the notes report
            return [back(above, base + z) - back(beneath, base) for z in self._limits(name)]

    def _mean(self, name: Component) -> Floats:
        return self.decomposition.smoothed(name).mean

    def _limits(self, name: Component) -> list[Floats]:
        return _limits(self.bands.smoothed(name))

    def _table(self, columns: Mapping[Any, list[Floats]]) -> pd.DataFrame:
        flat = {
            name + suffix: values
            for name, three in columns.items()
            for suffix, values in zip(("", "_lower", "_upper"), three, strict=True)
        }
        return pd.DataFrame(flat, index=self.decomposition.fit.model.series.index(len(self._mean("sa"))))


def _limits(smoothed: Smoothed) -> list[Floats]:
    return [smoothed.mean + sign * Z95 * np.sqrt(smoothed.variance) for sign in (0, -1, 1)]
