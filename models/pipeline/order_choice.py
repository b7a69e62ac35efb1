"""The automatic choices that are particular to ARIMA models: log or level, the order and the constant."""

import numpy as np

from ..arima.identification import Candidate, identify, needs_constant
from ..arima.sarima import AIRLINE
from ..statespace.smoother import Signal
from .evidence import LogLevelTest
from .model import Fit, Model


def log_or_level(model: Model) -> LogLevelTest:
    """Compare the airline model's fit in logs and in levels, as TRAMO does, before any outlier is sought."""
    airline = model.changed(method="arima", order=AIRLINE, constant=True, parameters=())
    if not airline.long_enough:
        airline = airline.changed(calendar=(), outliers=(), regressors=(), constant=False)
    in_logs, in_levels = airline.fit(0.0).estimate, airline.fit(1.0).estimate
    # TRAMO takes its geometric mean over the observations that differencing leaves.
    kept = airline.counted & (np.arange(len(model.series)) > model.series.period)
    shift = np.log((model.values[kept] + model.spec.shift) / airline.centre).mean()
    n = in_logs.freedom + len(in_logs.coefficients)
    return LogLevelTest(float(np.exp(2 * (in_logs.loglik - in_levels.loglik) / n - 2 * shift)))


def choose_order(model: Model, lam: float) -> list[Candidate]:
    fit = model.fit(lam)
    return identify(_interpolated(fit), model.series.period, len(model.design.columns) + int((~model.observed).sum()))


def choose_constant(model: Model, lam: float) -> bool:
    assert model.spec.order != "auto"
    trial = model.changed(constant=True)
    if not trial.long_enough or not trial.design.of("constant").any():
        return False
    return needs_constant(model.spec.order, trial.fit(lam).estimate.t_ratios[0])


def _interpolated(fit: Fit) -> np.ndarray:
    """The linearised series with its gaps filled by the model."""
    if fit.model.observed.all():
        return fit.linearised
    design = fit.model.design
    (series,) = fit.smoother(signals=[Signal(["series"], design.matrix * design.of("constant"))]).signals()
    return np.where(fit.model.observed, fit.linearised, series.mean)
