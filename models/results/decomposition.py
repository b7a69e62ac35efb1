"""The one decomposition of a fit: extracted, taken back to the original units, and corrected."""

from dataclasses import dataclass

import numpy as np

from ..boxcox.back import Summary, back_transform
from ..engines import engine_of
from ..errors import InputError
from ..fitting.extraction import LEVELS, PARTS, Component, Extraction
from ..fitting.model import Fit
from ..lazy import lazy
from ..limits import MAX_SIMULATED_VALUES
from ..numerics.arrays import Floats
from ..statespace.smoother import Smoothed
from .correction import Correction
from .totals import denton, mean_seasonal_factor

# Draws simulated at once, to bound the memory that their shocks take.
_BATCH = 64


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Whatever shows an adjusted series or a trend reads it here, so that no two places can disagree."""

    fit: Fit
    horizon: int = 0

    @lazy
    def extraction(self) -> Extraction:
        return engine_of(self.fit.model.spec).decompose(self.fit, self.horizon)

    def smoothed(self, name: Component) -> Smoothed:
        """A component on the working scale, as the engine extracted it: before any correction."""
        return (self._levels if name in LEVELS else self._others)[name]

    @lazy
    def sa(self) -> Summary:
        return self.corrections["sa"].of_summary(self._uncorrected["sa"])

    @lazy
    def trend(self) -> Summary:
        return self.corrections["trend"].of_summary(self._uncorrected["trend"])

    def in_original_units(self, name: Component, z: Floats) -> Floats:
        """Values of a level on the working scale, such as draws or limits, taken back and corrected as it is."""
        return self.corrections[name](self.fit.scale.original(z))

    def in_working_units(self, name: Component, z: Floats) -> Floats:
        """The same, transformed again. It is NaN where the corrected value lies outside the transformation's range."""
        if not self.corrections[name].changes_anything:
            return z
        with np.errstate(divide="ignore", invalid="ignore"):
            corrected = self.fit.scale.working(self.in_original_units(name, z))
        return np.where(np.isfinite(corrected), corrected, np.nan)

    @lazy
    def corrections(self) -> dict[Component, Correction]:
        """Of each of the three levels: the series, the adjusted series and the trend."""
        model, sa, trend = self.fit.model, Correction(), Correction()
        if model.spec.rescale and self.fit.lam != 1:
            sa = trend = Correction(self._mean_seasonal_factor())
        if model.spec.match_totals:
            sa = sa.then(denton(sa(self._uncorrected["sa"].mean), model.series, model.sample.values))
        return {"series": Correction(), "sa": sa, "trend": trend}

    @lazy
    def errors(self) -> dict[Component, Floats]:
        """Simulated estimation errors of the adjusted series and the trend. Each draw is used with both signs."""
        spec, n = self.fit.model.spec, len(self.fit.model.series)
        if spec.draws * n > MAX_SIMULATED_VALUES:
            raise InputError(
                f"Draws times periods is limited to {MAX_SIMULATED_VALUES:,}. Use at most {MAX_SIMULATED_VALUES // n} "
                "draws."
            )
        generator, draws = np.random.default_rng(spec.seed), spec.draws // 2
        batches = [
            self.extraction.simulate_errors(
                LEVELS, min(_BATCH, draws - first), lambda _, shape: generator.standard_normal(shape)
            )
            for first in range(0, draws, _BATCH)
        ]
        return dict(zip(LEVELS, map(np.hstack, zip(*batches, strict=True)), strict=True))

    @lazy
    def _levels(self) -> dict[Component, Smoothed]:
        return self.extraction.smoothed(LEVELS)

    @lazy
    def _others(self) -> dict[Component, Smoothed]:
        return self.extraction.smoothed(tuple(name for name in PARTS if name not in LEVELS))

    @lazy
    def _uncorrected(self) -> dict[Component, Summary]:
        spec, scale = self.fit.model.spec, self.fit.scale
        errors = self.errors if spec.moments == "simulation" else {}
        return {
            name: back_transform(level.mean, level.variance, scale, spec.moments, spec.band, errors=errors.get(name))
            for name, level in self._levels.items()
        }

    def _mean_seasonal_factor(self) -> float:
        series, original = self.fit.model.series, self.fit.scale.original
        sa = self.smoothed("sa").mean[: len(series)]
        seasonal = self.extraction.smoothed(("seasonal",))["seasonal"].mean[: len(series)]
        return mean_seasonal_factor(original(sa + seasonal), original(sa), series.period)
