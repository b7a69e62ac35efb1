"""The components that X-11 gives a fitted ARIMA model, with an uncertainty that is borrowed from the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...boxcox.transform import boxcox, inverse
from ...fitting.extraction import PARTS, Component, Extraction
from ...lazy import lazy
from ...notes import BORROWED_BAND, Note
from ...numerics.arrays import Floats
from ...statespace.smoother import ShockSource, Signal, Smoothed, Smoother
from .filters import yearly_level
from .options import X11Options
from .passes import Method, Tables
from .quality import Quality


@dataclass(frozen=True, eq=False)
class X11Extraction(Extraction):
    """Its `form` is the model-based split, which X-11's estimates are measured against."""

    def smoothed(self, names: tuple[Component, ...]) -> dict[Component, Smoothed]:
        """The mean squared error is the model's variance, plus the squared distance from the model's estimate."""
        results = {}
        for name, model in super().smoothed(names).items():
            mean = self._mean(name)
            gap = mean - self._level_gap(name) - model.mean
            results[name] = Smoothed(mean, model.variance + gap**2, model.neighbour_covariance + gap[1:] * gap[:-1])
        return results

    def simulate_errors(self, names: tuple[Component, ...], draws: int, normal: ShockSource) -> list[Floats]:
        """The model's, and the distance from its estimate with a random sign."""
        models, errors = super().smoothed(names), super().simulate_errors(names, draws, normal)
        signs = np.sign(normal("distance", (draws,)))
        gaps = (self._mean(name) - self._level_gap(name) - models[name].mean for name in names)
        return [error + np.outer(gap, signs) for error, gap in zip(errors, gaps, strict=True)]

    def adjusted(self, series: Floats) -> Floats:
        """Each is forecast by this fit's model. They have no calendar effects or outliers to take out."""
        known = np.pad(series, ((0, self._ahead), (0, 0)))
        (extended,) = self._forecaster.estimates(known)
        # From the series with its gaps filled, since a closed season's zeros are no values to adjust.
        return np.column_stack([(x - self._split(x)[1])[: len(series)] for x in extended.T])

    @property
    def band_note(self) -> Note:
        return BORROWED_BAND()

    @property
    def si_ratios(self) -> pd.DataFrame:
        n, tables = len(self.fit.z), self.tables
        replaced = np.where(tables.weights < 1, tables.moderated_si, np.nan)
        columns = {"si": tables.si, "replacement": replaced, "seasonal": tables.seasonal}
        unit = 1.0 if self._method.form.multiplies else self.fit.scale.unit
        return unit * pd.DataFrame({name: x[:n] for name, x in columns.items()}, self.fit.model.series.index())

    @property
    def quality(self) -> pd.DataFrame:
        calendar = (self.effects("calendar") @ self.fit.estimate.coefficients)[: len(self.fit.z)]
        return Quality(self._method, self.tables, np.exp(calendar) if self._method.form.multiplies else calendar).table

    @property
    def tables(self) -> Tables:
        return self._own_split[0]

    @lazy
    def _method(self) -> Method:
        series = self.fit.model.series
        return Method(self.fit.model.spec.of(X11Options), series.period, series.first_season, len(series))

    @property
    def _ahead(self) -> int:
        return max(self.horizon, self._method.period)

    @lazy
    def _forecaster(self) -> Smoother:
        """Of the series without calendar effects, outliers and regressors, whose future values are not needed."""
        fit, model = self.fit, self.fit.model
        design = model.changed(regressors=()).design_ahead(self._ahead)
        constant, z = design.matrix[:, design.of("constant")], np.append(fit.linearised, np.full(self._ahead, np.nan))
        # The estimated model forecasts, unless a season is never seen, since only the split gives that a value.
        form = self._identified_form if model.sample.unseen_seasons.any() else model.fitter.series_form(fit.estimate)
        return fit.extractor(form, z, constant, [Signal(PARTS["series"][0], constant)], model.design.of("constant"))

    @lazy
    def _linearised(self) -> Floats:
        """With its gaps filled, and with forecasts."""
        return self._forecaster.signals()[0].mean

    @property
    def _coefficients(self) -> Floats:
        return self.fit.estimate.coefficients * ~self.fit.model.design.of("constant")

    @lazy
    def _own_split(self) -> tuple[Tables, Floats, Floats]:
        return self._split(self._linearised)

    def _split(self, z: Floats) -> tuple[Tables, Floats, Floats]:
        """The tables, and the seasonal and the trend on the working scale. X-11 sees one year of forecasts."""
        method, lam = self._method, self.fit.lam
        seen = z[: method.length + method.period]
        if method.form.multiplies:
            tables = method.run(inverse(seen, lam))
            seasonal, trend = seen - boxcox(tables.series / tables.seasonal, lam), boxcox(tables.trend, lam)
        else:
            tables = method.run(seen)
            seasonal, trend = tables.seasonal, tables.trend
        later = np.resize(seasonal[-method.period :], len(z) - len(seen))
        return tables, np.concatenate([seasonal, later]), np.concatenate([trend, z[len(seen) :] - later])

    def _mean(self, name: Component) -> Floats:
        _, seasonal, trend = self._own_split
        parts = {"trend": trend, "seasonal": seasonal, "irregular": self._linearised - trend - seasonal}
        effects = self.effects(name) @ self._coefficients
        return effects + sum(x[: len(effects)] for part, x in parts.items() if part in PARTS[name][0])

    def _level_gap(self, name: Component) -> Floats:
        """Ratios cancel in the original units and the model's effects on its own scale. That difference is no error."""
        length, period, seasonal = len(self.fit.z) + self.horizon, self._method.period, self._own_split[1]
        sign = ("seasonal" in PARTS[name][0]) - ("trend" in PARTS[name][0])
        if not self._method.form.multiplies:
            return np.zeros(length)
        return sign * yearly_level(seasonal, period)[:length]
