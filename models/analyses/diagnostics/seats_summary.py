"""What the ARIMA-model-based method says about a series, beyond the adjustment itself."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...engines.arima.fitter import arima_fitter
from ...engines.arima.seats.admissible import Canonical
from ...engines.arima.seats.errors import concurrent_errors, squared_gains
from ...engines.arima.state_space import Process
from ...errors import InputError
from ...families.units import OWN_UNITS
from ...lazy import lazy
from ...presenting import Presented, Summary
from ...results.adjustment import Adjustment
from ...results.bands import Bands
from ...results.components import Components
from ...results.decomposition import Decomposition
from ...results.remarks import has_seasonality
from ...wording import number
from .diagnosis import Diagnosis

COMPONENT_NAMES = {
    "trend": "Trend-cycle",
    "seasonal": "Seasonal",
    "transitory": "Transitory",
    "irregular": "Irregular",
    "sa": "Adjusted series",
}
# In cycles a period, and never exactly on a unit root.
_FREQUENCIES = (np.arange(360) + 0.5) / 720


@dataclass(frozen=True, eq=False, repr=False)
class SeatsSummary(Presented):
    """Standard deviations are in the original units, at a typical value of the series, so they compare across λ."""

    adjustment: Adjustment

    def __post_init__(self) -> None:
        if (series := self.adjustment.series).is_high_frequency:
            raise InputError(
                f"These tables belong to the ARIMA method, which does not serve {series.timeline.adjective} series. "
                "Use diagnose, and the adjustment’s components."
            )
        arima_fitter(self.adjustment.model)
        if self.adjustment.decomposition.extraction.si_ratios is not None:
            raise InputError('These tables describe the model-based split, not moving averages. Use method="arima".')

    @lazy
    def decomposition(self) -> Canonical:
        fit = self.adjustment.fit
        return arima_fitter(fit.model).canonical(fit.estimate)

    @lazy
    def diagnosis(self) -> Diagnosis:
        return Diagnosis(self.adjustment)

    @lazy
    def processes(self) -> dict[str, Process]:
        """The model of each component, and of the adjusted series."""
        return self.decomposition.components | {"sa": self.decomposition.adjusted}

    @property
    def innovation_sd(self) -> float:
        fit = self.adjustment.fit
        return float(np.sqrt(fit.estimate.scale) * fit.scale.typical_slope)

    @property
    def innovation_sds(self) -> dict[str, float]:
        return {
            name: self.innovation_sd * process.variance**0.5 for name, process in self.decomposition.components.items()
        }

    @property
    def bic(self) -> float:
        """Per observation, in TRAMO's form: the log of the residual variance, plus a charge for each parameter."""
        fit = self.adjustment.fit
        estimate = fit.estimate
        n, parameters = (
            estimate.freedom + len(estimate.coefficients),
            int(arima_fitter(self.adjustment.model).free.sum() + (~self.adjustment.model.design.priors).sum()),
        )
        log_variance = -2 * estimate.loglik / n - np.log(2 * np.pi) - 1 + 2 * np.log(fit.scale.typical_slope)
        return float(log_variance + parameters * np.log(n) / n)

    @lazy
    def errors(self) -> pd.DataFrame:
        """Standard errors of the concurrent estimator, and the % fall in the revision's after each year."""
        return concurrent_errors(self.decomposition.components, self.adjustment.series.period, self.innovation_sd)

    @property
    def finding(self) -> str:
        model, sa = self.adjustment.model, self.errors.loc["sa"]
        subject = f"the {model.fitter.description} at λ = {number(self.adjustment.lam)}"
        if "seasonal" not in self.decomposition.components:
            if model.spec.fixed_seasons:
                return (
                    f"In {subject} the seasonal is a regression effect. The components’ models, filters and errors "
                    "below are of the series without it."
                )
            lead = (
                "The series is seasonal, but" if has_seasonality(self.adjustment.fit) else "No seasonality was found:"
            )
            return f"{lead} {subject} has no seasonal part."
        size = self._at_the_end(sa["revision"])
        return (
            f"With {subject}, new data will typically revise the latest adjusted value by {size}. The standard error "
            f"of the revision still to come falls by {sa['fall_1y']:.0f}% in a year, and by {sa['fall_5y']:.0f}% in "
            "five."
        )

    def _at_the_end(self, error: float) -> str:
        """A percent is about the same at every date. Other units are those of the last."""
        scale, unit = self.adjustment.fit.scale, self.adjustment.model.family.unit
        if unit.is_relative and not self.adjustment.model.sample.held:
            return unit.size(100 * error / scale.typical_slope)
        slope = scale.slope(self.adjustment.decomposition.smoothed("sa").mean)[-1]
        return (OWN_UNITS if unit.is_relative else unit).size(unit.factor * error * slope / scale.typical_slope)

    @lazy
    def outlook(self) -> Components:
        """The components with two years of forecasts."""
        ahead = Decomposition(self.adjustment.fit, 2 * self.adjustment.series.period)
        return Components(Bands.as_asked(ahead, self.adjustment.choices.profile))

    @property
    def forecasts(self) -> pd.DataFrame:
        return self.outlook.original.iloc[len(self.adjustment.fit.z) :]

    @property
    def significant_seasons(self) -> pd.Series:
        """Of the stochastic seasonal, which needs no regressor's future values."""
        fit = self.adjustment.fit
        own = fit.model.design.of("user")
        z = fit.z - fit.model.design.matrix[:, own] @ fit.estimate.coefficients[own]
        coefficients, covariance = fit.estimate.coefficients[~own], fit.estimate.covariance[~own][:, ~own]
        estimate = replace(fit.estimate, coefficients=coefficients, covariance=covariance)
        known = replace(fit, model=fit.model.changed(regressors=()), z=z, estimate=estimate)
        return Components(Bands(Decomposition(known, fit.model.series.period))).significant_seasons

    @property
    def preadjustment(self) -> pd.DataFrame:
        """The series split into its linearised part and the rest, in the original units."""
        fit = self.adjustment.fit
        # Where nothing is taken out, the way there and back would leave rounding error.
        linearised = np.where(fit.linearised == fit.z, fit.model.sample.values, fit.scale.original(fit.linearised))
        columns = {"linearised": linearised, "preadjustment": fit.model.sample.values - linearised}
        return pd.DataFrame(columns, index=fit.model.series.index())

    @property
    def spectra(self) -> pd.DataFrame:
        """Pseudo-spectra times 2π, in units of the innovation variance, by cycles a period."""
        columns = {name: p.spectrum(2 * np.pi * _FREQUENCIES) for name, p in self.decomposition.components.items()}
        return pd.DataFrame(columns, index=_FREQUENCIES)

    @lazy
    def gains(self) -> pd.DataFrame:
        """The squared gain of each component's filter, by cycles a period."""
        frequencies = np.linspace(0, 0.5, 481)
        return squared_gains(self.decomposition.components, 2 * np.pi * frequencies).set_axis(frequencies)

    @property
    def _in_brief(self) -> str:
        return self.adjustment._in_brief

    def _summarise(self) -> Summary:
        title = f"The model-based decomposition of {self.adjustment.series.name}"
        return Summary(title, [self.finding], {"Errors of the latest estimate": self.errors})
