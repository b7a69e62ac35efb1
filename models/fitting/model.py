"""A model is all that stays fixed while λ moves. A fit is that model estimated at one λ."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..effects.design import Design, build_design
from ..effects.interventions import Intervention, count_events, in_date_order, locate
from ..effects.public_holidays import find_place
from ..effects.special_days import SpecialDays
from ..errors import InputError
from ..families.amounts import untransformed
from ..families.family import Family
from ..families.scale import Scale
from ..lazy import lazy
from ..limits import MAX_OUTLIERS
from ..numerics.arrays import Floats, Mask
from ..series.observations import Observations
from ..spec import Spec
from ..statespace.model import StateSpace
from ..statespace.smoother import Known, Screening, Signal, Smoother, Smoothing
from ..system.stopping import stop_if_abandoned
from .fitter import Estimate, Fitter, Peak
from .sample import PREPARING_OPTIONS, Sample, prepare, span_labels

# With more than one observation in twenty an outlier, the model is more likely at fault than the data.
_MANY_OUTLIERS_SHARE = 1 / 20
# However short the series, this many outliers are not yet many.
_FEW_OUTLIERS = 2


@dataclass(frozen=True, eq=False)
class Model:
    sample: Sample
    spec: Spec  # resolved but for its `lam`, which a model never reads
    fitter_type: type[Fitter]

    @property
    def series(self) -> Observations:
        return self.sample.series

    @property
    def family(self) -> Family:
        return self.sample.family

    @property
    def modelled(self) -> Sample:
        return self.sample.modelled

    def changed(self, **changes: Any) -> "Model":
        """With other options for the same engine. It is this very model if nothing differs."""
        if all(getattr(self.spec, name) == value for name, value in changes.items()):
            return self
        spec = self.spec.replace(**changes)
        sample = prepare(self.series, spec) if changes.keys() & PREPARING_OPTIONS else self.sample
        return self if spec == self.spec else replace(self, sample=sample, spec=spec)

    def with_outliers(self, outliers: Iterable[Intervention]) -> "Model":
        located, series = in_date_order(outliers), self.series
        listed = tuple([each.listed(series) for each in located])
        if listed == self.spec.outliers:
            return self
        # The outlier search comes here for every trial, and its lists need no checking.
        model = Model(self.sample, self.spec.model_copy(update={"outliers": listed}), self.fitter_type)
        if len(located) <= MAX_OUTLIERS and all(0 <= each.position < len(series) and not each.last for each in located):
            vars(model)["_listed"] = list(dict.fromkeys(located))
        return model

    def with_spans(self, spans: Iterable[range]) -> "Model":
        return self.changed(disrupted=span_labels(sorted(spans, key=lambda span: span.start), self.series))

    @lazy
    def fitter(self) -> Fitter:
        return self.fitter_type(self.series, self.spec)

    @lazy
    def design(self) -> Design:
        """The regression effects that this series can estimate."""
        return self._whole_design(len(self.series)).estimable(
            self.modelled.observed, self._deterministic, self.sample.model_span
        )

    def design_ahead(self, horizon: int) -> Design:
        return self._whole_design(len(self.series) + horizon).like(self.design) if horizon else self.design

    def _whole_design(self, length: int) -> Design:
        own = self.fitter.own_columns(np.arange(length))
        return build_design(self.series, self.spec, length, own, self._listed).bridging(self.sample.spans)

    @lazy
    def _listed(self) -> list[Intervention]:
        return locate(self.spec, self.series)

    def special_days(self, horizon: int = 0) -> SpecialDays:
        n, country = len(self.series), self.spec.country
        return SpecialDays(self.series.timeline, n, n + horizon, find_place(country) if country else None)

    def closed_ahead(self, horizon: int) -> Mask:
        """The closed dates, and those to be expected. A daily series may close on holidays, wherever they fall."""
        sample, series = self.sample, self.series
        closed = sample.closures.closed_ahead(series, horizon)
        if horizon and series.unit == "day" and closed.any():
            telling = (sample.observed | sample.closures.closed) & ~sample.unseen_seasons[series.seasons()]
            closed[len(series) :] |= self.special_days(horizon).holidays_as_before(sample.closures.closed, telling)
        return closed

    @lazy
    def _deterministic(self) -> Floats:
        return self.fitter.deterministic(len(self.series))

    @property
    def outliers(self) -> list[Intervention]:
        """Those of the listed ones that can be estimated, in date order."""
        return self.design.outliers

    @property
    def has_many_outliers(self) -> bool:
        count = count_events(self.outliers, self.series.period) if self.spec.refined is True else len(self.outliers)
        return count > max(_MANY_OUTLIERS_SHARE * self.modelled.count, _FEW_OUTLIERS)

    @lazy
    def spare_observations(self) -> int:
        """Those beyond the fewest that the model needs. Each could bear one more regression effect."""
        return self.informative - len(self.design.columns) - self.fitter.fewest_spare_observations

    @lazy
    def informative(self) -> int:
        """The observations that are left once the model's fixed paths, such as one for each season, have theirs."""
        fixed = self._deterministic.shape[1]
        # A season that is never seen has no effect to estimate.
        unseen = int(self.modelled.unseen_seasons.sum()) if fixed >= self.series.period else 0
        return self.modelled.count - fixed + unseen

    @property
    def long_enough(self) -> bool:
        return self.spare_observations >= 0

    def check_length(self) -> None:
        if not self.long_enough:
            n, effects = self.modelled.count, len(self.design.columns)
            if not effects:
                raise InputError(
                    f"The series is too short for the {self.fitter.description}: it has {n} {self.series.unit}s and "
                    f"needs {n - self.spare_observations}. Use a longer series, or a simpler model."
                )
            raise InputError(
                f"The series is too short for the {self.fitter.description} with {effects} regression effects: "
                f"it has {n} observations and needs {n - self.spare_observations}. Use a simpler model, or fewer "
                "calendar effects, outliers or regressors."
            )

    @lazy
    def counted(self) -> Mask:
        """The observations that say something about λ: present, and not absorbed whole by an outlier."""
        counted = self.design.not_absorbed(self.modelled.observed)
        counted[: self.sample.model_span.start + self.fitter.uncounted] = False
        return counted

    @lazy
    def _centred(self) -> Scale:
        sample = self.sample
        if sample.held:
            return untransformed(sample.values, sample.family.shift)
        return sample.family.scale(sample.values, self.counted)

    def scale(self, lam: float) -> Scale:
        if held := self.sample.held:
            held.check(lam)
        return replace(self._centred, lam=lam)

    def working(self, lam: float) -> Floats:
        """The series on the working scale."""
        return self.scale(lam).working(self.sample.values)

    def fit(self, lam: float, start: Estimate | None = None) -> "Fit":
        """Estimate at one λ. A `start` makes it quicker, but then it may stop at a lower peak."""
        return self._fit_by(partial(self.fitter.estimate, start=start), lam)

    def fit_from(self, lam: float, start: Estimate) -> "Fit":
        return self._fit_by(partial(self.fitter.estimate_from, start=start), lam)

    def fit_beside(self, peak: Peak, lam: float) -> "Fit":
        return self._fit_by(partial(self.fitter.estimate_beside, peak=peak), lam)

    def rough_fit(self, lam: float) -> "Fit":
        return self._fit_by(self.fitter.rough_estimate, lam)

    def _fit_by(self, estimate: Callable[[Floats, Floats], Estimate], lam: float) -> "Fit":
        stop_if_abandoned()
        self.check_length()
        scale = self.scale(lam)
        z = scale.working(self.sample.values)
        return Fit(self, scale, z, self.with_priors(estimate(*self.regression(z))))

    def peak(self, lam: float, start: Estimate | None = None) -> Peak | None:
        """By a climb from this λ, if the fitter can make one."""
        self.check_length()
        regressors = self.regression(self.working(lam))[1]
        return self.fitter.peak(lambda lam: self.regression(self.working(lam))[0], regressors, lam, start)

    def loglik_near(self, other: "Fit") -> float:
        return self.fitter.loglik_near(*self.regression(self.working(other.lam)), other.estimate)

    def regression(self, z: Floats) -> tuple[Floats, Floats]:
        """What a fitter is given: z in the model span and without its priors, and the columns to be estimated."""
        z, matrix, priors = self.sample.within_model_span(z), self.design.matrix, self.design.priors
        return (z - matrix @ priors, matrix[:, ~priors]) if priors.any() else (z, matrix)

    def with_priors(self, estimate: Estimate) -> Estimate:
        """What a fitter returns, with a coefficient for every column."""
        if not self.design.priors.any():
            return estimate
        places = np.eye(len(self.design.columns))[:, ~self.design.priors]
        coefficients = places @ estimate.coefficients + self.design.priors
        return replace(estimate, coefficients=coefficients, covariance=places @ estimate.covariance @ places.T)


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    scale: Scale
    z: Floats  # the series on the working scale
    estimate: Estimate

    @property
    def lam(self) -> float:
        return self.scale.lam

    @property
    def parameters(self) -> dict[str, float]:
        return self.model.fitter.parameters(self.estimate, self.scale.unit)

    @property
    def linearised(self) -> Floats:
        """z without its calendar effects, outliers and regressors."""
        design = self.model.design
        return self.z - design.matrix @ (self.estimate.coefficients * ~design.of_model)

    def extended(self, horizon: int) -> Floats:
        return np.concatenate([self.z, np.full(horizon, np.nan)])

    def smoother(self) -> Smoothing:
        """Of the series in the model span, for its residuals."""
        design, z = self.model.design, self.model.sample.within_model_span(self.z)
        return self.model.fitter.smoother(self.estimate, z, design.matrix, known=_priors(design.priors))

    def screening(self, without: Mask | None = None) -> Screening:
        """For tests of the effects that the model lacks, or would lack `without` some of the design's columns."""
        z, regressors = self.model.regression(self.z)
        kept = regressors if without is None else regressors[:, ~without[~self.model.design.priors]]
        return self.model.fitter.screening(self.estimate, z, kept)

    def extractor(self, form: StateSpace, z: Floats, regressors: Floats, signals: Sequence[Signal]) -> Smoother:
        """A smoother for all dates, and beyond."""
        known = self.known(np.ones(regressors.shape[1], bool))
        return Smoother(form, self.estimate.scale, z, regressors, signals, known)

    def known(self, columns: Mask, every: bool = False) -> Known | None:
        """Of these columns' coefficients, those that a smoother must take from here: any priors, or a model span's."""
        if not (every or self.model.sample.has_model_span):
            return _priors(self.model.design.priors[columns])
        coefficients, covariance = self.estimate.coefficients, self.estimate.covariance
        return Known(columns[columns], coefficients[columns], covariance[columns][:, columns])

    def predictor(self, horizon: int, signals: Sequence[Signal]) -> Smoothing:
        """For the series' own gaps and forecasts."""
        regressors = self.model.design_ahead(horizon).matrix
        known = self.known(np.ones(regressors.shape[1], bool))
        return self.model.fitter.smoother(self.estimate, self.extended(horizon), regressors, signals, known)

    @property
    def shocks(self) -> Floats:
        """The model's estimate of each of its shocks, in units of their standard deviation."""
        net = self.z - self.model.design.matrix @ self.estimate.coefficients
        shocks = self.model.fitter.shocks(self.model.sample.within_model_span(net), self.estimate)
        return self.residuals[np.isfinite(self.residuals)] if shocks is None else shocks

    @lazy
    def residuals(self) -> Floats:
        return self.smoother().residuals()


def _priors(columns: Mask) -> Known | None:
    count = int(columns.sum())
    return Known(columns, np.ones(count), np.zeros((count, count))) if count else None
