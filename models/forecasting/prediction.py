"""Forecasts on the original scale, from either engine."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..boxcox.back import Summary, back_transform
from ..errors import InputError
from ..lazy import lazy
from ..limits import MAX_HORIZON
from ..numerics.arrays import Floats
from ..pipeline.components import PARTS
from ..pipeline.model import Fit
from ..pipeline.notes import fit_notes, range_notes
from ..pipeline.profile import Profile
from ..pipeline.result import Result
from ..statespace.smoother import Signal, Smoother
from ..wording import amount, number
from .joint import JointEstimate, joint_estimate

_WHOLE = PARTS["series"][0]


def check_horizon(horizon: object) -> int:
    if isinstance(horizon, bool) or not isinstance(horizon, int | np.integer) or not 1 <= horizon <= MAX_HORIZON:
        raise InputError(f"The horizon must be a whole number of periods from 1 to {MAX_HORIZON}.")
    return int(horizon)


def expected_path(fit: Fit, z: Floats, regressors: Floats) -> Floats:
    """z with every missing value predicted, all parameters and coefficients held at the fit's."""
    effects, nothing = regressors @ fit.estimate.coefficients, np.empty((len(z), 0))
    form = fit.model.engine.series_form(fit.estimate)
    return effects + Smoother(form, 1.0, z - effects, nothing, [Signal(_WHOLE, nothing)]).signals()[0].mean


@dataclass(frozen=True, eq=False)
class Forecast(Result):
    horizon: int

    def __post_init__(self) -> None:
        check_horizon(self.horizon)
        self.fit.check_converged()
        self.table  # noqa: B018  (so that any fault is raised by the call that asked for the forecast)

    @lazy
    def table(self) -> pd.DataFrame:
        n = len(self.fit.z)
        wide, narrow = self._ahead, self._summary(slice(n, None), 0.8)
        columns = {
            "mean": wide.mean,
            "median": wide.median,
            "lower": wide.lower,
            "upper": wide.upper,
            "lower_80": narrow.lower,
            "upper_80": narrow.upper,
            "sd": wide.sd,
        }
        return pd.DataFrame(columns, index=self.fit.model.series.index(n + self.horizon)[n:])

    @property
    def interpolated(self) -> pd.DataFrame:
        """Estimates of the missing values, with their standard errors and 95% limits."""
        gaps = np.flatnonzero(~self.fit.model.observed)
        summary = self._summary(gaps, 0.95)
        columns = {name: getattr(summary, name) for name in ("mean", "median", "lower", "upper", "sd")}
        return pd.DataFrame(columns, index=self.fit.model.series.index()[gaps])

    @property
    def notes(self) -> list[str]:
        return [*fit_notes(self.fit), *range_notes(self._ahead, self.fit.model.series, self.lam, len(self.fit.z))]

    @property
    def summary(self) -> str:
        model, last = self.fit.model, self.table.iloc[-1]
        best = "" if model.obstacle else f" The data favour λ = {number(Profile(model).estimate)} for this model."
        return (
            f"The {model.engine.description} at λ = {number(self.lam)} forecasts {amount(last['median'])} for "
            f"{model.series.spoken(len(model.series) + self.horizon - 1)} (95%: {amount(last['lower'])} to "
            f"{amount(last['upper'])}).{best}"
        )

    @lazy
    def joint(self) -> JointEstimate:
        """λ estimated together with the ARIMA parameters, with both kinds of standard error."""
        return joint_estimate(self.fit.model)

    @lazy
    def _distribution(self) -> tuple[Floats, Floats]:
        regressors = self.fit.model.design_ahead(self.horizon).matrix
        (whole,) = self.fit.smoother(self.horizon, [Signal(_WHOLE, regressors)]).signals()
        if self.spec.estimator == "exact":
            return whole.mean, whole.variance
        return expected_path(self.fit, self.fit.extended(self.horizon), regressors), whole.variance

    @lazy
    def _ahead(self) -> Summary:
        return self._summary(slice(len(self.fit.z), None), 0.95)

    def _summary(self, dates: slice | np.ndarray, level: float) -> Summary:
        spec = self.fit.model.spec
        mean, variance = (values[dates] for values in self._distribution)
        errors = None
        if spec.moments == "simulation":
            errors = np.sqrt(variance)[:, None] * np.random.default_rng(spec.seed).standard_normal(spec.draws // 2)
        return back_transform(mean, variance, self.fit.scale, spec.moments, spec.band, level, errors)
