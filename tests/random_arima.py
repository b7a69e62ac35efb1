"""Seeded ARIMA models, and series that follow them."""

import numpy as np
from scipy.signal import lfilter
from statsmodels.tsa.statespace.tools import constrain_stationary_univariate

from seasonlens.models.engines.arima.sarima import Sarima, parameter_names
from support import monthly


def random_model(seed):
    generator = np.random.default_rng(seed)
    order = tuple(int(generator.integers(0, most + 1)) for most in (3, 2, 3, 1, 1, 1))
    sizes = [order[k] for k in (0, 2, 3, 5)]
    factors = [-constrain_stationary_univariate(0.7 * generator.standard_normal(n)) if n else [] for n in sizes]
    return Sarima.of(order, int(generator.choice([4, 12])), np.concatenate(factors))


def simulate(model, n, seed):
    shocks = np.random.default_rng(seed).standard_normal(n + 200)
    w = lfilter(model.moving_average, model.stationary, shocks)[200:]
    y = monthly(lfilter([1], model.differences, w))
    return y if model.period == 12 else y.set_axis(y.index.to_timestamp().to_period("Q")[0] + np.arange(n))


def held(model):
    return {
        "method": "arima",
        "order": model.order,
        "parameters": dict(zip(parameter_names(model.order), model.theta, strict=True)),
    }
