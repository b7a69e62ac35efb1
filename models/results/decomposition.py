"""The one decomposition of a fit: extracted, taken back to the original units, and corrected."""

from dataclasses import dataclass, replace

import numpy as np

from ..boxcox.moments import REACH
from ..effects.design import carried_forward
from ..engines import engine_of
from ..errors import InputError
from ..families.back import BandedEstimate, back_transform
from ..fitting.extraction import LEVELS, PARTS, Component, Extraction
from ..fitting.model import Fit
from ..lazy import lazy
from ..limits import MAX_SIMULATED_VALUES
from ..numerics.arrays import Floats, Mask
from ..statespace.smoother import Smoothed
from .correction import Correction, limits_of, moving_to, resting_at
from .disturbance import FAR_BEYOND, disturbance, tamed
from .level import LARGEST_MISS, LARGEST_MISS_WHEN_KEPT, keeping_level, missed_totals
from .totals import denton, mean_seasonal_factor

# Draws simulated at once, to bound the memory that their shocks take.
_BATCH = 64
# An effect lies between two levels: the one beneath it, and the one that it helps to make.
BETWEEN: dict[Component, tuple[Component, Component]] = {
    "seasonal": ("sa", "series"),
    "calendar": ("series", "series"),
    "transitory": ("trend", "trend"),
    "irregular": ("trend", "sa"),
    "detrended": ("trend", "series"),
}


@dataclass(frozen=True, eq=False)
class Decomposition:
    """Whatever shows an adjusted series or a trend reads it here, so that no two places can disagree."""

    fit: Fit
    horizon: int = 0

    @lazy
    def extraction(self) -> Extraction:
        return engine_of(self.fit.model.spec).decompose(self.fit, self.horizon)

    def ahead(self, horizon: int) -> "Decomposition":
        """The same fit, carried beyond the data. A regressor that has no value there keeps its last one."""
        model = self.fit.model
        regressors = tuple(carried_forward(x, model.series, len(model.series) + horizon) for x in model.spec.regressors)
        return Decomposition(replace(self.fit, model=model.changed(regressors=regressors)), horizon)

    def settled(self, horizon: int) -> Smoothed:
        """The errors of the latest adjusted values, as they will be after so many more periods."""
        return self.ahead(horizon).extraction.settled("removed" if self._known[-2:].any() else "sa")

    def smoothed(self, name: Component) -> Smoothed:
        """A component on the working scale, as the engine extracted it: before any correction."""
        return (self._levels if name in LEVELS else self._others)[name]

    def beneath(self, effect: Component) -> Floats:
        """What an effect is added to. The calendar effect comes on top of the adjusted series and the seasonal."""
        if effect == "calendar":
            return self.smoothed("sa").mean + self.smoothed("seasonal").mean
        return self.smoothed(BETWEEN[effect][0]).mean

    @lazy
    def sa(self) -> BandedEstimate:
        estimate, kept = self.corrections["sa"].of_estimate(self._uncorrected["sa"]), self.published
        # A published figure stays to its last digit.
        return estimate if kept is None else replace(estimate, mean=np.where(np.isnan(kept), estimate.mean, kept))

    @lazy
    def published(self) -> Floats | None:
        """The figures that stay as they were published, with NaN at the other dates."""
        series, published = self.fit.model.series, self.fit.model.spec.published
        return published.at(series, len(series) + self.horizon) if published else None

    @lazy
    def sa_afresh(self) -> Floats:
        """The adjusted series as it would be if nothing had been published."""
        return self.corrections_afresh["sa"](self._uncorrected["sa"].mean)

    @lazy
    def trend(self) -> BandedEstimate:
        return self.corrections["trend"].of_estimate(self._uncorrected["trend"])

    @lazy
    def missed_totals(self) -> float:
        """The average share by which the adjusted series misses the data's yearly totals."""
        return missed_totals(self.fit.model.sample, self.sa.mean)

    @property
    def misses_the_level(self) -> bool:
        """A balance's transformation is linear and cannot move its level. Near zero any miss is a large share."""
        model = self.fit.model
        largest = LARGEST_MISS_WHEN_KEPT if model.spec.keep_level is True else LARGEST_MISS
        return not model.family.takes_any_value and self.missed_totals > largest

    @property
    def cut_off(self) -> Floats:
        """How far below zero, or beyond a bound, the adjusted series would have been; zero where it was not."""
        unlimited = replace(self.corrections_afresh["sa"], floor=-np.inf, ceiling=np.inf)
        return np.abs(self.sa_afresh - unlimited(self._uncorrected["sa"].mean))

    def in_original_units(self, name: Component, z: Floats) -> Floats:
        """Values of a level on the working scale, such as draws or limits, taken back and corrected as it is."""
        return self.corrections[name](self.fit.scale.original(z))

    def in_working_units(self, name: Component, z: Floats) -> Floats:
        """The same, transformed again. It is NaN where the corrected value lies outside the transformation's range."""
        scale = self.fit.scale
        corrected = self.in_original_units(name, z)
        with np.errstate(divide="ignore", invalid="ignore"):
            again = scale.working(corrected)
        return np.where(corrected == scale.original(z), z, np.where(np.isfinite(again), again, np.nan))

    @lazy
    def corrections(self) -> dict[Component, Correction]:
        """Of each of the three levels: the series, the adjusted series and the trend."""
        afresh = self.corrections_afresh
        if self.published is None:
            return afresh
        return afresh | {"sa": afresh["sa"].then(moving_to(self.published, self.sa_afresh))}

    @lazy
    def corrections_afresh(self) -> dict[Component, Correction]:
        """Those that follow from the fit, whatever was published."""
        model, sample = self.fit.model, self.fit.model.sample
        level, disturbed, limits = self._level_correction, self._disturbance(), limits_of(model)
        sa = level.then(disturbed).then(self.taming).then(limits)
        if model.spec.match_totals:
            sa = sa.then(denton(sa(self._uncorrected["sa"].mean), sample, may_be_zero=limits.floor == 0))
        closed = resting_at(model.closed_ahead(self.horizon), sample)
        return {
            "series": disturbed.then(closed).then(Correction(1.0, 0.0, *model.family.bounds)),
            "sa": sa,
            "trend": level.then(resting_at(self._extended(sample.closures.before_launch), sample)).then(limits),
        }

    @lazy
    def taming(self) -> Correction:
        fit, level = self.fit, self._level_correction
        sample, sa = fit.model.sample, self.smoothed("sa")
        if not (fit.model.spec.refined is True and fit.lam < 1 and sample.family.unit.is_relative):
            return Correction()
        # No mean is above this, and it takes a fraction of the time.
        highest = level(fit.scale.original(sa.mean + REACH * np.sqrt(sa.variance)))
        if highest.max() <= FAR_BEYOND * np.nanmax(sample.data):
            return Correction()
        expected = fit.scale.original(self.smoothed("trend").mean + self._removed.mean)
        return tamed(sample, level(self._uncorrected["sa"].mean), level(self._uncorrected["trend"].mean), expected)

    @lazy
    def has_no_trend(self) -> Mask:
        """In a span or a shutdown the model's trend only joins the two sides, and says nothing of what happened."""
        model = self.fit.model
        return self._extended((model.sample.disrupted | model.sample.closures.shutdown) & (model.spec.refined is True))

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
        names: tuple[Component, ...] = (*LEVELS, "removed") if self._known.any() else LEVELS
        batches = [
            self.extraction.simulate_errors(
                names, min(_BATCH, draws - first), lambda _, shape: generator.standard_normal(shape)
            )
            for first in range(0, draws, _BATCH)
        ]
        errors = dict(zip(names, map(np.hstack, zip(*batches, strict=True)), strict=True))
        if self._known.any():
            errors["sa"][self._known] = -errors.pop("removed")[self._known]
        return errors

    @lazy
    def _known(self) -> Mask:
        """In a span the value itself is known, and all that is uncertain is what was taken out of it."""
        sample = self.fit.model.sample
        return self._extended(sample.disrupted & ~sample.missing & ~sample.closures.closed)

    @lazy
    def _levels(self) -> dict[Component, Smoothed]:
        levels = self.extraction.smoothed(LEVELS)
        if not self.fit.model.sample.spans:
            return levels
        known, sa, removed = self._known, levels["sa"], self._removed
        variance = np.where(known, removed.variance, sa.variance)
        covariance = np.where(known[1:] | known[:-1], removed.neighbour_covariance, sa.neighbour_covariance)
        return levels | {"sa": Smoothed(sa.mean, variance, covariance)}

    @lazy
    def _removed(self) -> Smoothed:
        return self.extraction.smoothed(("removed",))["removed"]

    @lazy
    def _others(self) -> dict[Component, Smoothed]:
        return self.extraction.smoothed(tuple(name for name in PARTS if name not in (*LEVELS, "removed")))

    @lazy
    def _uncorrected(self) -> dict[Component, BandedEstimate]:
        spec, scale = self.fit.model.spec, self.fit.scale
        errors = self.errors if spec.moments == "simulation" else {}
        return {
            name: back_transform(level.mean, level.variance, scale, spec.moments, spec.band, errors=errors.get(name))
            for name, level in self._levels.items()
        }

    def _extended(self, flags: Mask) -> Mask:
        return np.concatenate([flags, np.zeros(self.horizon, dtype=bool)])

    @lazy
    def _level_correction(self) -> Correction:
        fit, series = self.fit, self.fit.model.series
        if fit.model.spec.keep_level is True:
            return keeping_level(
                self.extraction, self.smoothed("sa").mean, self.smoothed("trend").mean, self._removed.mean
            )
        if not fit.model.spec.rescale or fit.scale.is_linear:
            return Correction()
        sa, seasonal = self.smoothed("sa").mean[: len(series)], self.smoothed("seasonal").mean[: len(series)]
        low = fit.model.family.bounds[0] if fit.model.sample.is_bounded else 0.0
        with_seasonal, without = (fit.scale.original(z) - low for z in (sa + seasonal, sa))
        factor = mean_seasonal_factor(with_seasonal, without, series.period)
        return Correction(factor, (1 - factor) * low)

    def _disturbance(self) -> Correction:
        """From what the model expects in a span or a shutdown to what happened there."""
        sample, scale = self.fit.model.sample, self.fit.scale
        if not sample.spans:
            return resting_at(self._extended(sample.closures.stay_zero), sample)
        expected = scale.original(self.smoothed("sa").mean + self._removed.mean)
        return disturbance(sample, expected)
