"""The automatic choices that rest on an ARIMA model: the order and the constant."""

import numpy as np

from ...effects.interventions import dates_of, locate
from ...fitting.choices import Choices, Step
from ...fitting.model import Fit, Model
from ...numerics.arrays import Floats
from ...statespace.smoother import Signal
from .fitter import arima_fitter
from .identification import Candidate, default_order, has_run_away, identify, needs_constant
from .options import ArimaOptions, Order
from .sarima import AIRLINE


def starting_order(model: Model) -> Order:
    """The model under which the first calendar effects and outliers are chosen."""
    if model.sample.closures.closed.any():
        return AIRLINE
    z, period = model.working(model.sample.permitted(0.0)), model.series.period
    if model.spec.refined is True:  # one wild value can hide the seasons of a short series
        for date in dates_of(locate(model.spec, model.series), "AO"):
            z[date] = np.mean([z[t] for t in (date - period, date + period) if 0 <= t < len(z)])
    return default_order(z[model.sample.model_span], period)


def _choose_order(choices: Choices) -> Choices:
    """The constant goes with the order, unless it was given."""
    model = choices.model
    # The order is chosen on a series with its gaps filled. Closed seasons would be filled wholly by the last model.
    if model.sample.closures.closed.any():
        return choices
    first, last = np.flatnonzero(model.modelled.observed)[[0, -1]]
    spent = len(model.design.columns) + last + 1 - first - model.modelled.count
    x = (_interpolated(choices.fit) if spent else model.working(choices.lam))[first : last + 1]
    candidates = identify(x, model.series.period, spent, arima_fitter(model).order)
    given = choices.asked.of(ArimaOptions).constant
    chosen = choices.changed(order=candidates[0].order, constant=candidates[0].constant if given == "auto" else given)
    return chosen.resting_on(Candidate, candidates) if chosen.model.long_enough else choices


def _choose_constant(choices: Choices) -> Choices:
    trial = choices.changed(constant=True)
    possible = trial.model.long_enough and trial.model.design.of("constant").any()
    if possible and needs_constant(arima_fitter(trial.model).order, trial.fit.estimate.t_ratios[0]):
        return trial
    return choices.changed(constant=False)


def without_runaway_term(choices: Choices) -> Choices:
    """One moving-average term fewer, if a factor has run to (1 + B) or (1 + B^s)."""
    fitter = arima_fitter(choices.model)
    model, (p, d, q, seasonal_p, seasonal_d, seasonal_q) = fitter.sarima(choices.fit.estimate), fitter.order
    if has_run_away(model.sma):
        return choices.changed(order=(p, d, q, seasonal_p, seasonal_d, seasonal_q - 1))
    return choices.changed(order=(p, d, q - has_run_away(model.ma), seasonal_p, seasonal_d, seasonal_q))


def _interpolated(fit: Fit) -> Floats:
    """The linearised series with its gaps filled by the model."""
    design, observed = fit.model.design, fit.model.sample.observed
    if observed.all():
        return fit.linearised
    (series,) = fit.predictor(0, [Signal(["series"], design.matrix * design.of_model)]).signals()
    return np.where(observed, fit.linearised, series.mean)


# As in TRAMO, each is chosen once more after the outliers have been sought under the first choice.
ORDER = Step(_choose_order, most_turns=2)
CONSTANT = Step(_choose_constant, most_turns=2)
