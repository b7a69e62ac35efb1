"""What the other plausible fits of a model make of each component, and the error that this implies for one fit."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ..engines import engine_of
from ..families.scale import Scale
from ..fitting.extraction import LEVELS, Component
from ..fitting.model import Fit
from ..fitting.outlier_tests import doubtful_outliers
from ..fitting.posterior import plausible_fits
from ..fitting.profile import Profile
from ..lazy import lazy
from ..numerics.arrays import Floats
from ..numerics.threads import side_by_side
from ..statespace.smoother import Smoothed
from .correction import Correction
from .decomposition import BETWEEN, Decomposition


@dataclass(frozen=True)
class Estimates:
    """Estimates of one component, a row for each fit, in the original units so that any two λ can be compared."""

    level: Floats  # its median; for an effect, the level that it helps to make
    beneath: Floats | None  # for an effect, the level that it is added to
    sd: Floats  # by the delta method; for an effect, at the level beneath
    neighbour_correlation: Floats

    @classmethod
    def stacked(cls, each: list["Estimates"]) -> "Estimates":
        fields = zip(*((one.level, one.beneath, one.sd, one.neighbour_correlation) for one in each), strict=True)
        level, beneath, sd, correlation = fields
        return cls(
            np.array(level),
            None if each[0].beneath is None else np.array(beneath),
            np.array(sd),
            np.array(correlation),
        )

    @classmethod
    def of(cls, smoothed: Smoothed, scale: Scale, correction: Correction) -> "Estimates":
        """One fit's estimate of a level, such as the trend or the adjusted series."""
        sd = np.sqrt(smoothed.variance)
        with np.errstate(all="ignore"):  # beyond the transformation's range a fit has no estimate
            correlation = np.nan_to_num(smoothed.neighbour_covariance / (sd[1:] * sd[:-1]), posinf=0.0, neginf=0.0)
            level = correction.factor * scale.original(smoothed.mean) + correction.term
            return cls(level, None, correction.factor * scale.slope(smoothed.mean) * sd, correlation)

    def error_of(self, own: Smoothed, scale: Scale, above: Correction, beneath: Correction) -> Smoothed:
        """The mean squared error of one estimate: the fits' own variances plus their squared distances from it.

        It is never less than the estimate's own variance, so the plug-in band lies inside the full one.
        """
        with np.errstate(all="ignore"):
            sd = self.sd / beneath.factor
            levels = _on_scale(above.undone(self.level), sd, scale)
            bases = levels if self.beneath is None else _on_scale(beneath.undone(self.beneath), sd, scale)
            gaps = levels - own.mean - (0.0 if self.beneath is None else bases)
            sds = sd / scale.slope(bases.T).T
        # A value that this λ cannot express has no say. Where none can be, the estimate's own variance stands.
        usable = np.isfinite(gaps) & np.isfinite(sds)
        share = usable / np.sqrt(np.maximum(usable.sum(axis=0), 1))
        gaps, sds = (share * np.where(usable, x, 0.0) for x in (gaps, sds))
        variance = (sds**2 + gaps**2).sum(axis=0)
        together = self.neighbour_correlation * sds[:, 1:] * sds[:, :-1] + gaps[:, 1:] * gaps[:, :-1]
        # Where the variance is raised to the estimate's own, the added part is correlated as its own errors are.
        lacking = np.sqrt(1 - variance / np.maximum(np.maximum(own.variance, variance), 1e-300))
        covariance = together.sum(axis=0) + lacking[1:] * lacking[:-1] * own.neighbour_covariance
        return Smoothed(own.mean, np.maximum(variance, own.variance), covariance)


@dataclass(frozen=True, eq=False)
class PlausibleFits:
    """The plausible fits of a model. They do not depend on the λ shown, so they are found once."""

    fits: list[Fit]
    horizon: int = 0
    # If the model has no seasonal part, a fit that has one. Tests can miss a season, so it counts as much as the rest.
    with_seasons: Fit | None = None

    def error_of(self, decomposition: Decomposition, name: Component) -> Smoothed:
        estimates = (self._levels if name in LEVELS else self._others)[name]
        beneath, above = (decomposition.corrections_afresh[level] for level in _corrected_as(name))
        return estimates.error_of(decomposition.smoothed(name), decomposition.fit.scale, above, beneath)

    def lighten(self) -> None:
        """Let go of the fits' estimates. They are made again if another band needs them."""
        self.__dict__.pop("_levels", None)

    @lazy
    def _levels(self) -> dict[Component, Estimates]:
        return self._gathered(LEVELS)

    @lazy
    def _others(self) -> dict[Component, Estimates]:
        return self._gathered(("series", *BETWEEN))

    def _gathered(self, names: tuple[Component, ...]) -> dict[Component, Estimates]:
        def estimates(fit: Fit) -> list[Estimates]:
            decomposition = Decomposition(fit, self.horizon)
            return [_estimates_of(decomposition, name) for name in names]

        is_costly = self.fits[0].model.series.is_high_frequency
        each = side_by_side(estimates, self.fits) if is_costly else [estimates(fit) for fit in self.fits]
        each += [estimates(self.with_seasons)] * len(each) if self.with_seasons else []
        return {name: Estimates.stacked([row[k] for row in each]) for k, name in enumerate(names)}


_KNOWN: WeakKeyDictionary[Profile, PlausibleFits] = WeakKeyDictionary()


def plausible_for(profile: Profile) -> PlausibleFits:
    """They are kept in memory for as long as the profile is."""
    if profile not in _KNOWN:
        best = profile.fit(profile.estimate)
        _KNOWN[profile] = PlausibleFits(plausible_fits(profile, doubtful_outliers(best)), 0, _with_seasons(best))
    return _KNOWN[profile]


def _with_seasons(fit: Fit) -> Fit | None:
    model = engine_of(fit.model.spec).with_seasons(fit.model) if fit.model.spec.refined is True else fit.model
    return model.fit(fit.lam) if model is not fit.model and model.long_enough else None


def _on_scale(level: Floats, sd: Floats, scale: Scale) -> Floats:
    """The levels have a row a fit."""
    return scale.working(scale.steadied(level.T, sd.T)).T


def _corrected_as(name: Component) -> tuple[Component, Component]:
    return BETWEEN.get(name, (name, name))


def _estimates_of(decomposition: Decomposition, name: Component) -> Estimates:
    smoothed, scale = decomposition.smoothed(name), decomposition.fit.scale
    beneath, above = (decomposition.corrections_afresh[level] for level in _corrected_as(name))
    if name not in BETWEEN:
        return Estimates.of(smoothed, scale, above)
    base = decomposition.beneath(name)
    low, high = (
        Estimates.of(Smoothed(mean, smoothed.variance, smoothed.neighbour_covariance), scale, correction)
        for mean, correction in ((base, beneath), (base + smoothed.mean, above))
    )
    return Estimates(high.level, low.level, low.sd, low.neighbour_correlation)
