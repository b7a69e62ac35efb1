"""The automatic choices that are particular to ARIMA models: log or level, the order and the constant."""

import numpy as np

from ..arima.identification import Candidate, default_order, identify, needs_constant
from ..spec import Order
from ..statespace.smoother import Signal
from .evidence import LogLevelTest
from .model import Fit, Model


def starting_order(model: Model) -> Order:
    """The model under which the first calendar effects and outliers are chosen."""
    return default_order(model.scale(1.0 if model.obstacle else 0.0).working(model.values), model.series.period)


def log_or_level(model: Model) -> LogLevelTest:
    """Compare the starting model's fit in logs and in levels, as TRAMO does, before any outlier is sought."""
    order = starting_order(model)
    simple = model.changed(method="arima", order=order, constant=True, parameters=())
    if not simple.long_enough:
        simple = simple.changed(calendar=(), outliers=(), regressors=(), constant=False)
    in_logs = simple.fit(0.0).estimate
    in_levels = simple.fit(1.0, in_logs).estimate
    # TRAMO takes its geometric mean over the observations that differencing leaves.
    kept = simple.counted & (np.arange(len(model.series)) > model.series.period * order[4])
    shift = np.log((model.values[kept] + model.spec.shift) / simple.centre).mean()
    n = in_logs.freedom + len(in_logs.coefficients)
    return LogLevelTest(float(np.exp(2 * (in_logs.loglik - in_levels.loglik) / n - 2 * shift)))


def choose_order(model: Model, lam: float) -> list[Candidate]:
    assert model.spec.order != "auto"
    spent = len(model.design.columns) + int((~model.observed).sum())
    x = _interpolated(model.fit(lam)) if spent else model.scale(lam).working(model.values)
    return identify(x, model.series.period, spent, model.spec.order)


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
