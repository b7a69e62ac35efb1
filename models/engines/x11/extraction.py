"""The components that X-11 gives a fitted ARIMA model, with an uncertainty that is borrowed from the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...boxcox.transform import boxcox, inverse
from ...errors import InputError
from ...fitting.extraction import PARTS, Component, Extraction
from ...lazy import lazy
from ...notes import BORROWED_BAND, Note
from ...numerics.arrays import Floats
from ...statespace.model import StateSpace
from ...statespace.smoother import ShockSource, Signal, Smoothed, Smoother
from ..arima.fitter import arima_fitter
from ..arima.sarima import product
from ..arima.state_space import Process, state_space
from .filters import yearly_level
from .options import X11Options
from .passes import Method, Tables
from .quality import Quality
from .ratios import Arithmetic

# With less, ratios are differences but for their rounding error.
_LEAST_BEND = 1e-5
# In logs. Beyond this range of sizes, a moving average loses the small values in its rounding error.
_RUN_OFF = np.log(1e16)


@dataclass(frozen=True, eq=False)
class X11Extraction(Extraction):
    """Its `form` is the model-based split, which X-11's estimates are measured against."""

    def smoothed(self, names: tuple[Component, ...]) -> dict[Component, Smoothed]:
        """The mean squared error is the model's variance, plus the squared distance from the model's estimate.

        A model with fixed seasons allows no drift, so the band is then wide wherever X-11 sees some.
        """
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
        back = self._options.backcasts
        (extended,) = Smoother(*self._forecasting).estimates(np.pad(series, ((back, self._ahead), (0, 0))))
        # From the series with its gaps filled, since a closed season's zeros are no values to adjust.
        return np.column_stack([(x[back:] - self._split(x)[1])[: len(series)] for x in extended.T])

    @property
    def band_note(self) -> Note:
        return BORROWED_BAND()

    @property
    def si_ratios(self) -> pd.DataFrame:
        n, tables = len(self.fit.z), self.tables
        replaced = np.where(tables.weights < 1, tables.moderated_si, np.nan)
        columns = {"si": tables.si, "replacement": replaced, "seasonal": tables.seasonal}
        table = pd.DataFrame({name: x[:n] for name, x in columns.items()}, self.fit.model.series.index())
        return table if self._bend == 1 and self.fit.lam == 0 else self.fit.scale.unit * self._working(table)

    @property
    def quality(self) -> pd.DataFrame:
        calendar = (self.effects("calendar") @ self.fit.estimate.coefficients)[: len(self.fit.z)]
        return Quality(self._method, self.tables, self._seen(calendar)).table

    @property
    def tables(self) -> Tables:
        return self._own_split[0]

    @property
    def _options(self) -> X11Options:
        return self.fit.model.spec.of(X11Options)

    @lazy
    def _bend(self) -> float:
        """X-11 takes ratios of exp(bend × z), which is multiplicative at 1, and tends to be additive at 0.

        At a bend of 1 − λ, seasonal effects cancel in the original units, to the second order.
        """
        if self._options.x11_mode != "blended" or self.fit.model.family.takes_any_value:
            return float(self._options.multiplies)
        return min(1 - self.fit.lam, 1.0) * (self.fit.lam < 1 - _LEAST_BEND)

    def _seen(self, z: Floats) -> Floats:
        """The multiplicative form meets another λ than 0 only in the full band, and takes the series' own ratios."""
        if self._options.multiplies:
            return inverse(z, self.fit.lam)
        return np.exp(self._bend * z) if self._bend else z

    def _working(self, x: Floats) -> Floats:
        if self._options.multiplies:
            return boxcox(x, self.fit.lam)
        return np.log(x) / self._bend if self._bend else x

    @lazy
    def _method(self) -> Method:
        series = self.fit.model.series
        return Method(self._options, series.period, series.months.first_season, len(series), Arithmetic(self._bend > 0))

    @property
    def _forecasts(self) -> int:
        """As many as X-11 sees."""
        return self._method.period if self._options.forecasts is None else self._options.forecasts

    @property
    def _ahead(self) -> int:
        return max(self.horizon, self._forecasts)

    @lazy
    def _forecasting(self) -> tuple[StateSpace, float, Floats, Floats, list[Signal]]:
        """For a smoother of the series without calendar effects, outliers and regressors, whose future is unknown."""
        fit, model, back = self.fit, self.fit.model, self._options.backcasts
        z = np.pad(fit.linearised, (back, self._ahead), constant_values=np.nan)
        columns = model.fitter.own_columns(np.arange(len(z)) - back)
        own = np.column_stack([np.empty((len(z), 0)), *(x for column, x in columns if column in model.design.columns)])
        return self._forecast_form, fit.estimate.scale, z, own, [Signal(PARTS["series"][0], own)]

    @property
    def _forecast_form(self) -> StateSpace:
        """The estimated model forecasts, unless a season is never seen, since only the split gives that a value."""
        model, estimate = self.fit.model, self.fit.estimate
        if model.sample.unseen_seasons.any():
            return self._identified_form
        if model.spec.rules != "x13" or self._options.backcasts:
            return model.fitter.series_form(estimate)
        # X-13 spends the first values on starting the AR part, as it does for a difference.
        sarima = arima_fitter(model).sarima(estimate)
        whole = product(sarima.stationary, sarima.differences)
        return state_space({"series": Process(np.ones(1), whole, sarima.moving_average, 1.0)})

    @lazy
    def _extended(self) -> Floats:
        """With its gaps filled, and extended. As in X-13, the forecasts ignore dates before a model span."""
        (form, scale, z, own, signals), model = self._forecasting, self.fit.model
        known = self.fit.known(model.design.of_model, every=model.spec.rules == "x13")

        def filled(x: Floats) -> Floats:
            return Smoother(form, scale, x, own, signals, known).mean(0)

        if not model.sample.model_span.start:
            return filled(z)
        dates = np.arange(len(z)) - self._options.backcasts
        recent = np.where(dates < model.sample.model_span.start, np.nan, z)
        return np.where(dates < len(model.series), filled(z), filled(recent))

    @property
    def _linearised(self) -> Floats:
        return self._extended[self._options.backcasts :]

    @property
    def _coefficients(self) -> Floats:
        return self.fit.estimate.coefficients * ~self.fit.model.design.of_model

    @lazy
    def _own_split(self) -> tuple[Tables, Floats, Floats]:
        return self._split(self._extended)

    def _split(self, extended: Floats) -> tuple[Tables, Floats, Floats]:
        """The tables, and the seasonal and the trend on the working scale, all without the backcasts."""
        method, back = self._method, self._options.backcasts
        seen = extended[: back + method.length + self._forecasts]
        if self._bend * (np.ptp(seen) - np.ptp(seen[back:][: method.length])) > _RUN_OFF:
            raise InputError(
                "The model’s forecasts run off too far for X-11 to take ratios of them. Use fewer forecasts, or a "
                "model with fewer differences."
            )
        tables = method.run(self._seen(seen))
        seasonal = seen[back:] - self._working(tables.series / tables.seasonal) if self._bend else tables.seasonal
        trend = self._working(tables.trend)
        unseen = extended[back + len(seasonal) :]
        later = np.resize(seasonal[-method.period :], len(unseen))
        return tables, np.concatenate([seasonal, later]), np.concatenate([trend, unseen - later])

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
