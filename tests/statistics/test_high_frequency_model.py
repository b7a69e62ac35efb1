"""The recursions for weeks and days, against dense computations with the covariance matrix of the whole series."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter
from statsmodels.tsa.arima_process import arma_acf

from high_frequency import simulated
from seasonlens.models import adjust, forecast, forward_search
from seasonlens.models.engines.structural.high_frequency.estimation import Point
from seasonlens.models.engines.structural.high_frequency.terms import share_of_year
from seasonlens.models.series.observations import observe

CASES = {
    "days": ("D", 0.7, [("AO", "2012-03-14"), ("LS", "2012-06-05"), ("TC", "2012-08-01")]),
    "weather": ("D", 0.7, [("AO", "2012-03-14")]),
    "weeks": ("W-SAT", 4, [("AO", "2013-03-16"), ("LS", "2014-06-07"), ("TC", "2015-08-01")]),
}


@cache
def fitted(name):
    frequency, years, outliers = CASES[name]
    y = simulated(3, frequency, years, 0.5).y
    if name == "weather":
        y *= np.exp(lfilter([1], np.poly([0.85, 0.5]), np.random.default_rng(0).normal(0, 0.04, len(y))))
    y.iloc[[40, 41, 100]] = np.nan
    return adjust(y, 0.5, country="DE", calendar=["holidays", "turn-of-year"], outliers=outliers)


class Dense:
    """Each term's covariance is written out from its definition. The level and the outliers are fixed effects."""

    def __init__(self, result, theta=None, horizon=0):
        fit, model = result.fit, result.model
        self.z, design = fit.extended(horizon), model.design_ahead(horizon)
        self.seen, n = ~np.isnan(self.z), len(self.z)
        self.states = model.fitter.states(self.z, design.matrix)
        variances = dict(zip(self.states.names, fit.estimate.theta if theta is None else theta, strict=True))
        t = np.arange(n)
        self.parts = {}
        for term in self.states.terms:
            start, step = (sum(variances[name] * own[name] for name in own) for own in (term.start, term.step))
            over_time = (
                start + step * np.minimum.outer(t, t) if term.decay == 1 else start * term.decay ** abs(t - t[:, None])
            )
            loading = np.broadcast_to(term.loading, n)
            self.parts[term.part] = self.parts.get(term.part, 0) + np.outer(loading, loading) * over_time
        self.fixed, self.roles = (
            np.column_stack([np.ones(n), design.matrix]),
            ["trend", *(c.role for c in design.columns)],
        )
        covariance, x = sum(self.parts.values())[self.seen][:, self.seen], self.fixed[self.seen]
        self.inverse = np.linalg.inv(covariance)
        self.of_coefficients = np.linalg.inv(x.T @ self.inverse @ x)
        self.projection = self.inverse - self.inverse @ x @ self.of_coefficients @ x.T @ self.inverse
        y, freedom = self.z[self.seen], self.seen.sum() - x.shape[1]
        self.coefficients = self.of_coefficients @ x.T @ self.inverse @ y
        self.scale = y @ self.projection @ y / freedom
        determinant = np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(self.of_coefficients)[1]
        self.loglik = -(freedom * (np.log(2 * np.pi * self.scale) + 1) + determinant) / 2

    def smooth(self, parts, roles):
        own = sum(self.parts[part] for part in parts if part in self.parts)
        across, fixed = own[:, self.seen], self.fixed * np.isin(self.roles, roles)
        left = fixed - across @ self.inverse @ self.fixed[self.seen]
        mean = fixed @ self.coefficients + across @ self.projection @ self.z[self.seen]
        return mean, self.scale * (own - across @ self.inverse @ across.T + left @ self.of_coefficients @ left.T)


@pytest.mark.parametrize("name", CASES)
def test_the_likelihood_and_the_outliers_sizes(name):
    result = fitted(name)
    dense, estimate = Dense(result), result.fit.estimate
    assert estimate.loglik == approx(dense.loglik, abs=0.01)
    assert estimate.scale == approx(dense.scale, rel=1e-4)
    assert_allclose(estimate.coefficients, dense.coefficients[1:], atol=1e-5)
    assert_allclose(estimate.standard_errors, np.sqrt(dense.scale * np.diag(dense.of_coefficients))[1:], rtol=1e-3)


@pytest.mark.parametrize("name", CASES)
def test_the_gradient_is_exact_and_the_estimate_is_the_top(name):
    result = fitted(name)
    theta = result.fit.estimate.theta
    somewhere = theta + 0.3
    gradient = Point(Dense(result).states, somewhere, result.fit.z[:, None]).slopes.gradient
    for k, nudge in enumerate(np.diag(1e-4 * somewhere)):
        rise = Dense(result, somewhere + nudge).loglik - Dense(result, somewhere - nudge).loglik
        assert gradient[k] == approx(rise / (2 * nudge[k]), rel=5e-3, abs=1e-5)
    top = Dense(result).loglik
    for move in np.diag(0.3 * theta + 0.01):
        assert max(Dense(result, np.maximum(theta + sign * move, 0)).loglik for sign in (-1, 1)) < top + 0.01


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    ("component", "parts", "roles"),
    [
        ("sa", ["trend", "transitory", "irregular"], ["trend", "irregular"]),
        ("trend", ["trend"], ["trend"]),
        ("seasonal", ["yearly", "weekday", "weekend"], []),
        ("calendar", ["holidays", "turn-of-year"], []),
    ],
)
def test_each_component_and_its_errors(name, component, parts, roles):
    result = fitted(name)
    (mean, error), ours = Dense(result).smooth(parts, roles), result.decomposition.smoothed(component)
    assert_allclose(ours.mean, mean, atol=1e-5)
    assert_allclose(ours.variance, np.diag(error), atol=2e-3 * np.diag(error).mean())
    assert_allclose(ours.neighbour_covariance, np.diag(error, 1), atol=2e-3 * np.diag(error).mean())


@pytest.mark.parametrize("name", CASES)
def test_the_trends_move_and_the_forecasts(name):
    result = fitted(name)
    trend, error = Dense(result).smooth(["trend"], [])
    move, ends = result.decomposition.extraction.trend_move(13), np.zeros(len(trend))
    ends[[-14, -1]] = -1, 1
    assert move.means[-1] == approx(ends @ trend, abs=1e-6)
    assert move.variance == approx(ends @ error @ ends, rel=1e-3)

    dense = Dense(result, horizon=20)
    mean, error = dense.smooth(dense.parts, ["trend", "irregular"])
    ahead, scale = forecast(result.series, 20, **result.spec.options()).table, result.fit.scale
    assert_allclose(ahead["median"], scale.original(mean[-20:]), rtol=1e-5)
    assert_allclose(ahead["upper"], scale.original(mean + 1.959964 * np.sqrt(np.diag(error).clip(0)))[-20:], rtol=1e-4)


@pytest.mark.parametrize("name", CASES)
def test_the_t_ratio_that_an_outlier_would_have(name):
    result = fitted(name)
    dense, decays, since = Dense(result), np.array([0, 1, 0.7]), np.arange(len(result.series)) - 150
    ratios = result.fit.smoother().pattern_t_ratios(decays)[:, 150]
    for decay, ratio in zip(decays, ratios, strict=True):
        column = np.where(since >= 0, decay ** since.clip(0), 0)[dense.seen]
        effect = column @ dense.projection @ dense.z[dense.seen]
        assert ratio == approx(effect / np.sqrt(dense.scale * column @ dense.projection @ column), abs=1e-3)


def test_a_swell_is_an_ar2_and_is_found_in_weather():
    result = fitted("weather")
    theta = np.isin(result.fit.estimate.names, ["swell", "irregular"]).astype(float)
    assert_allclose(Dense(result, theta).parts["transitory"][0, :30], arma_acf(np.poly([0.5**0.2, 0.5]), [1], 30))
    assert max(("brief", "lingering", "swell", "cycle"), key=result.parameters.get) == "swell"


def test_simulated_series_have_the_models_covariances():
    result = fitted("weather")
    dense, generator = Dense(result), np.random.default_rng(0)
    drawn = result.fit.smoother().simulated(4000, lambda _, shape: generator.standard_normal(shape))[0]
    for lag in (1, 3, 14):
        changes = np.eye(len(drawn))[lag:] - np.eye(len(drawn))[:-lag]
        expected = dense.scale * np.diag(changes @ sum(dense.parts.values()) @ changes.T)
        assert np.median((changes @ drawn).var(axis=1) / expected) == approx(1, abs=0.04)


@pytest.mark.parametrize("name", ["days", "weather"])
def test_simulated_errors_have_the_smoothers_variance(name):
    result = fitted(name)
    drawn = adjust(result.series, **result.spec.options() | {"moments": "simulation", "draws": 600})
    assert (drawn.table["sa_sd"] / result.table["sa_sd"]).mean() == approx(1, abs=0.06)


def test_the_climb_in_lambda_finds_the_top_and_the_interval_of_the_profile():
    profile = adjust(simulated(5, "D", 1.5, 0.5, yearly=0).y, country="DE").choices.profile

    def loglik(lam):  # from a cold start
        return profile.model.fit(lam).estimate.loglik

    best = minimize_scalar(lambda lam: -loglik(lam), bounds=(0, 1), options={"xatol": 1e-3})
    assert profile.sharp_peak
    assert profile.estimate == approx(best.x, abs=0.01)
    assert [-best.fun - loglik(end) for end in profile.interval] == approx([1.92, 1.92], abs=0.15)


@pytest.mark.parametrize("lam", [0.0, 1.0])
def test_the_last_score_of_the_search_is_a_t_ratio_in_a_dense_regression(lam):
    y, options = simulated(4, "D", 0.7, 0.5).y, {"calendar": ["holidays"], "country": "DE", "outliers": "none"}
    result, search = adjust(y, lam, **options), forward_search(y, lam, **options)
    theta = search.variances.iloc[-1].to_numpy()
    dense, w = Dense(result, theta / theta.sum()), result.fit.scale.constructed(y.to_numpy())
    effect, information = w @ dense.projection @ dense.z, w @ dense.projection @ w
    left = (dense.scale * (len(y) - 1) - effect**2 / information) / (len(y) - 2)
    assert search.score.iloc[-1] == approx(-effect / np.sqrt(information * left), rel=1e-3)
    assert np.sign(search.score.iloc[-1]) == np.sign(0.5 - lam)


def test_leap_days_and_week_53_lie_within_their_year():
    days = observe(pd.Series(1.0, pd.date_range("2019-12-31", "2021-01-01"))).timeline
    assert share_of_year(days, 368)[[0, 1, 60, 366, 367]] == approx([364 / 365, 0, 59 / 366, 365 / 366, 0])
    weeks = observe(pd.Series(1.0, pd.period_range("2020-12-28", periods=3, freq="W-SUN"))).timeline
    assert share_of_year(weeks, 2) == approx([365 / 366, 6 / 365])  # by their Thursdays
    assert replace(weeks, anchor=None).position("2020-W53") == 0
