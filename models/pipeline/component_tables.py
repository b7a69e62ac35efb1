"""Every component with its 95% band, on the Box-Cox scale and in the original units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..boxcox.back import Z95, back_transform
from ..lazy import lazy
from ..numerics.arrays import Floats
from ..statespace.smoother import Smoothed
from .components import PARTS, Component, component_smoother
from .model import Fit

_LEVELS = ("series", "sa", "trend")


@dataclass(frozen=True, eq=False)
class Components:
    """Each table has a column for a component, and `_lower` and `_upper` columns for its band."""

    fit: Fit
    horizon: int = 0

    @lazy
    def smoothed(self) -> dict[Component, Smoothed]:
        return dict(zip(PARTS, component_smoother(self.fit, list(PARTS), self.horizon)[0].signals(), strict=True))

    @lazy
    def transformed(self) -> pd.DataFrame:
        """On this scale, and only here, trend + seasonal + calendar + irregular is the series."""
        scale = self.fit.scale
        return self._table(
            {
                name: [scale.transformed(z) if name in _LEVELS else scale.unit * z for z in self._limits(name)]
                for name in self.smoothed
            }
        )

    @lazy
    def original(self) -> pd.DataFrame:
        """Levels are conditional means. An effect is what it adds to the median of the components beneath it.

        The detrended series is the series as it would be with its trend held at the geometric mean.
        """
        scale, mean = self.fit.scale, {name: smoothed.mean for name, smoothed in self.smoothed.items()}
        beneath = {
            "transitory": mean["trend"],
            "irregular": mean["trend"],
            "seasonal": mean["sa"],
            "calendar": mean["sa"] + mean["seasonal"],
        }
        columns = {}
        for name, smoothed in self.smoothed.items():
            if name in beneath:
                with np.errstate(invalid="ignore"):  # beyond the pole of a negative λ, which the notes report
                    base = scale.original(beneath[name])
                    columns[name] = [scale.original(beneath[name] + z) - base for z in self._limits(name)]
            else:
                summary = back_transform(smoothed.mean, smoothed.variance, scale, band=self.fit.model.spec.band)
                columns[name] = [summary.mean, summary.lower, summary.upper]
        return self._table(columns)

    @property
    def growth_is_relative(self) -> bool:
        median = self.fit.scale.original(self.smoothed["sa"].mean)
        return bool(((median > 0) & np.isfinite(median)).all())

    @lazy
    def growth(self) -> pd.DataFrame:
        """The adjusted series' change on the period before: in percent, or in its own units if not positive."""
        sa, scale = self.smoothed["sa"], self.fit.scale
        level, relative = scale.original(sa.mean), self.growth_is_relative
        with np.errstate(all="ignore"):  # at the ends of the transformation's range there is no slope
            slope = scale.centre * (np.abs(level + scale.shift) / scale.centre) ** (1 - scale.lam)
            change, slope = (np.diff(np.log(level)), slope / level) if relative else (np.diff(level), slope)
            each = slope**2 * sa.variance
            sd = np.sqrt(np.maximum(each[1:] + each[:-1] - 2 * slope[1:] * slope[:-1] * sa.neighbour_covariance, 0))
            limits = [change + sign * Z95 * sd for sign in (0, -1, 1)]
            return self._table({"growth": [np.append(np.nan, 100 * np.expm1(x) if relative else x) for x in limits]})

    @property
    def significant_seasons(self) -> pd.Series:
        """How many seasons have an effect beyond 1.96 standard errors: mid-sample, last year and next year."""
        seasonal, n, period = self.smoothed["seasonal"], len(self.fit.z), self.fit.model.series.period
        significant = np.abs(seasonal.mean) > Z95 * np.sqrt(seasonal.variance)
        starts = {"central year": (n - period) // 2, "last year": n - period, "year ahead": n}
        return pd.Series(
            {name: significant[t : t + period].sum() for name, t in starts.items() if t + period <= n + self.horizon}
        )

    def _limits(self, name: Component) -> list[Floats]:
        smoothed = self.smoothed[name]
        return [smoothed.mean + sign * Z95 * np.sqrt(smoothed.variance) for sign in (0, -1, 1)]

    def _table(self, columns: Mapping[Any, list[Floats]]) -> pd.DataFrame:
        flat = {
            name + suffix: values
            for name, three in columns.items()
            for suffix, values in zip(("", "_lower", "_upper"), three, strict=True)
        }
        return pd.DataFrame(flat, index=self.fit.model.series.index(len(self.fit.z) + self.horizon))
