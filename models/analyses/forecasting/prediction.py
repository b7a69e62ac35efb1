"""Forecasts on the original scale, from either engine."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ... import presenting
from ...engines import engine_of
from ...engines.arima.joint import JointEstimate, joint_estimate
from ...errors import InputError
from ...families.back import Z95, BandedEstimate, back_transform
from ...fitting.extraction import PARTS
from ...fitting.model import Fit
from ...lazy import lazy
from ...limits import MAX_HORIZON, MAX_YEARS_AHEAD_OF_DAYS
from ...notes import FORECAST_CUT_OFF, FORECAST_NEGATIVE, FORECAST_OF_HOLIDAYS, FULL_LIMITS, MEAN_OUTSIDE, Note
from ...numerics.arrays import Floats, Ints, Mask
from ...results.correction import Correction, limits_of, resting_at
from ...results.high_frequency import absent_holidays
from ...results.plausible import Estimates, plausible_for
from ...results.remarks import on_fit, on_range
from ...results.result import Result
from ...series.observations import Observations
from ...statespace.smoother import Signal, Smoothed
from ...wording import amount, number
from .correlograms import under_each_differencing

_WHOLE = PARTS["series"][0]
_NARROW = 0.8
# In standard errors. A larger outlier is taken for a disaster, which no 95% limit is meant to hold.
_LARGEST_TO_RECUR = 5.0


def longest_horizon(series: Observations) -> int:
    return MAX_YEARS_AHEAD_OF_DAYS * series.period if series.is_high_frequency else MAX_HORIZON


def check_horizon(horizon: object, series: Observations) -> int:
    longest = longest_horizon(series)
    if isinstance(horizon, bool) or not isinstance(horizon, int | np.integer) or not 1 <= horizon <= longest:
        raise InputError(f"The horizon must be a whole number of periods from 1 to {longest:,}.")
    return int(horizon)


def expected_path(fit: Fit, z: Floats, regressors: Floats) -> Floats:
    """z with every missing value predicted, all parameters and coefficients held at the fit's."""
    effects, nothing = regressors @ fit.estimate.coefficients, np.empty((len(z), 0))
    smoother = fit.model.fitter.smoother(fit.estimate, z - effects, nothing, [Signal(_WHOLE, nothing)])
    return effects + smoother.signals()[0].mean


def _smoothed_series(fit: Fit, horizon: int) -> Smoothed:
    return fit.predictor(horizon, [Signal(_WHOLE, fit.model.design_ahead(horizon).matrix)]).signals()[0]


def _for_outliers_to_come(fit: Fit) -> float:
    """Taking outliers out shrinks the variance, as if none would come again. This factor puts their squares back."""
    estimate = fit.estimate
    ratios = estimate.t_ratios[fit.model.design.of_outliers].clip(-_LARGEST_TO_RECUR, _LARGEST_TO_RECUR)
    return float(1 + ratios @ ratios / estimate.freedom)


def _inflated(whole: Smoothed, factor: float) -> Smoothed:
    return Smoothed(whole.mean, factor * whole.variance, factor * whole.neighbour_covariance)


@dataclass(frozen=True, eq=False, repr=False)
class Forecast(Result):
    """Forecasts and their limits, as `forecast` returns them."""

    horizon: int

    def __post_init__(self) -> None:
        check_horizon(self.horizon, self.series)
        engine_of(self.model.spec).check_forecast(self.fit, self.choices.asked)
        self.table  # noqa: B018  (so that any fault is raised by the call that asked for the forecast)

    @lazy
    def table(self) -> pd.DataFrame:
        n = len(self.fit.z)
        wide, narrow = self._ahead, self.limits(_NARROW)
        columns = {
            "mean": wide.mean,
            "median": wide.median,
            "lower": wide.lower,
            "upper": wide.upper,
            "lower_80": narrow.lower,
            "upper_80": narrow.upper,
            "sd": wide.sd,
        }
        return pd.DataFrame(columns, index=self.series.index(n + self.horizon)[n:])

    def limits(self, level: float) -> BandedEstimate:
        """The forecasts, with limits that hold this share of outcomes."""
        return self._estimate(len(self.fit.z) + np.arange(self.horizon), level)

    @property
    def interpolated(self) -> pd.DataFrame:
        """Estimates of the missing values, with their standard errors and 95% limits."""
        gaps = np.flatnonzero(self.model.sample.missing)
        estimate = self._estimate(gaps, 0.95)
        columns = {name: getattr(estimate, name) for name in ("mean", "median", "lower", "upper", "sd")}
        return pd.DataFrame(columns, index=self.series.index()[gaps])

    @property
    def remarks(self) -> list[Note]:
        n, ahead = len(self.series), self._ahead
        remarks = [
            *on_fit(self.choices, self.fit, self.horizon),
            *on_range(ahead, self.fit, n + np.arange(self.horizon)),
        ]
        if len(gaps := np.flatnonzero(self.model.sample.missing)):
            remarks += [
                note for note in on_range(self._estimate(gaps, 0.95), self.fit, gaps) if note.kind is MEAN_OUTSIDE
            ]
        if len(holidays := np.flatnonzero(absent_holidays(self.model, self.horizon)[n:])):
            remarks.append(FORECAST_OF_HOLIDAYS(dates=self.series.spoken_list(n + holidays, most=4)))
        remarks += self._on_limits()
        which = "the 95% ones " if self.model.spec.refined is True else ""
        return [*remarks, FULL_LIMITS(which=which)] if self.model.spec.uncertainty == "full" else remarks

    def _on_limits(self) -> list[Note]:
        n, median, limits = len(self.series), self._ahead.median, limits_of(self.model)
        lowest, highest = self.fit.scale.limits
        ends = {
            "below the lowest": median <= max(limits.floor, lowest),
            "above the highest": np.isfinite(median) & (median >= min(limits.ceiling, highest)),
        }
        cut_off = [
            FORECAST_CUT_OFF(dates=self.series.spoken_list(n + dates, most=4), beyond=beyond)
            for beyond, flags in ends.items()
            if len(dates := np.flatnonzero(flags & ~self._closed[n:]))
        ]
        if cut_off or not (self.model.sample.is_never_negative and len(negative := np.flatnonzero(median < 0))):
            return cut_off
        return [FORECAST_NEGATIVE(dates=self.series.spoken_list(n + negative, most=4))]

    @property
    def finding(self) -> str:
        model, last = self.model, self.table.iloc[-1]
        profile = self.choices.profile
        favoured = f"{'favour' if profile.is_estimated else 'accept'} λ = {number(profile.estimate)}"
        best = "" if model.sample.held else f" The data {favoured}{model.family.words.on} for this model."
        return (
            f"The {model.fitter.description} at λ = {number(self.lam)} forecasts {amount(last['median'])} for "
            f"{model.series.spoken(len(model.series) + self.horizon - 1)} (95%: {amount(last['lower'])} to "
            f"{amount(last['upper'])}).{best}"
        )

    @property
    def summary(self) -> presenting.SummarySentence:
        return presenting.SummarySentence.of(self.finding, self)

    def _summarise(self) -> presenting.Summary:
        tables = {"Forecasts": self.table} | self._estimates
        return presenting.Summary(f"Forecast of {self.series.name}", [self.finding, *self.notes], tables)

    @property
    def transformed(self) -> pd.DataFrame:
        """The forecasts and their 95% limits on the Box-Cox scale, where the limits are symmetric."""
        n, scale = len(self.series), self.fit.scale
        variance = (self._full if self.model.spec.uncertainty == "full" else self._plug_in).variance[n:]
        middle, reach = scale.transformed(self._plug_in.mean[n:]), Z95 * scale.unit * np.sqrt(variance)
        return pd.DataFrame({"forecast": middle, "lower": middle - reach, "upper": middle + reach}, self.table.index)

    @property
    def autocorrelations(self) -> pd.DataFrame:
        """By lag, under each of the four differencings from which d and D are chosen."""
        if self.series.is_high_frequency:
            raise InputError(f"The model of a {self.series.timeline.adjective} series has no differencing to choose.")
        return under_each_differencing(self.fit)

    @lazy
    def joint(self) -> JointEstimate:
        """λ estimated together with the ARIMA parameters, with both kinds of standard error."""
        return joint_estimate(self.choices.profile)

    @lazy
    def _plug_in(self) -> Smoothed:
        whole = _smoothed_series(self.fit, self.horizon)
        if self.model.fitter.is_exact:
            return whole
        regressors = self.model.design_ahead(self.horizon).matrix
        return replace(whole, mean=expected_path(self.fit, self.fit.extended(self.horizon), regressors))

    @lazy
    def _of_each_fit(self) -> list[tuple[Fit, Smoothed]]:
        return [(fit, _smoothed_series(fit, self.horizon)) for fit in plausible_for(self.choices.profile).fits]

    @lazy
    def _full(self) -> Smoothed:
        return self._error_over_fits(_for_outliers_to_come)

    def _error_over_fits(self, inflation: Callable[[Fit], float]) -> Smoothed:
        as_it_is = Correction()
        each = [Estimates.of(_inflated(whole, inflation(fit)), fit.scale, as_it_is) for fit, whole in self._of_each_fit]
        return Estimates.stacked(each).error_of(self._plug_in, self.fit.scale, as_it_is, as_it_is)

    @lazy
    def _ahead(self) -> BandedEstimate:
        return self.limits(0.95)

    @lazy
    def _closed(self) -> Mask:
        return self.model.closed_ahead(self.horizon)

    def _estimate(self, dates: Ints, level: float) -> BandedEstimate:
        spec, scale = self.model.spec, self.fit.scale.at(dates)
        mean, variance = self._plug_in.mean[dates], self._plug_in.variance[dates]
        errors = None
        if spec.moments == "simulation":
            errors = np.sqrt(variance)[:, None] * np.random.default_rng(spec.seed).standard_normal(spec.draws // 2)
        method = "integration" if spec.moments == "median" else spec.moments  # the median has a column of its own
        estimate = back_transform(mean, variance, scale, method, spec.band, level, errors)
        if spec.uncertainty == "full":
            # Outliers are too rare to move limits that one value in five may leave.
            full = self._error_over_fits(lambda _: 1.0) if level <= _NARROW and spec.refined is True else self._full
            wider = back_transform(mean, full.variance[dates], scale, band=spec.band, level=level)
            estimate = estimate.with_band_of(wider)
        return resting_at(self._closed, self.model.sample, dates).then(limits_of(self.model)).of_estimate(estimate)
