from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from statsmodels.tsa.statespace.sarimax import SARIMAX

from random_arima import held, random_model, simulate
from seasonlens.models import InputError, adjust, example, forecast, preset
from seasonlens.models.differenced.table import difference
from seasonlens.models.engines.arima.presets import PRESETS
from seasonlens.models.engines.arima.sarima import Sarima
from support import AIRLINE, PLAIN, air, base, monthly, troubled


def peer_parameters(model, sigma2):
    return np.concatenate([-model.ar, model.ma, -model.sar, model.sma, [sigma2]])


def test_the_airline_model_on_log_air_passengers():
    result = adjust(air(), 0, **AIRLINE, **PLAIN)
    assert result.parameters == approx({"ma1": -0.40182, "sma1": -0.55694, "sigma2": 0.0013481}, rel=1e-4)
    assert result.fit.estimate.loglik == approx(244.6965, abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_the_likelihood_agrees_with_sarimax(seed):
    model = random_model(seed)
    y = simulate(model, 110, seed)
    result = forecast(y, 1, 1, constant=True, calendar=["working-days"], outliers="none", **held(model))
    fit, (p, d, q, big_p, big_d, big_q) = result.fit, model.order
    w, x = (difference(values, d, big_d, model.period) for values in (fit.z, fit.model.design.matrix))
    assert_allclose(x[:, 0], 1)
    peer = SARIMAX(w, x, (p, 0, q), (big_p, 0, big_q, model.period), tolerance=0)
    theirs = peer.loglike(np.concatenate([fit.estimate.coefficients, peer_parameters(model, fit.estimate.scale)]))
    assert fit.estimate.loglik == approx(theirs, abs=1e-6)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(8))
def test_our_maximum_is_no_lower_than_sarimaxs(seed):
    model = random_model(seed)
    p, d, q, big_p, big_d, big_q = model.order
    fit = forecast(simulate(model, 160, seed), 1, 1, order=model.order, constant=False, **PLAIN).fit
    w = difference(fit.z, d, big_d, model.period)
    peer = SARIMAX(w / w.std(), None, (p, 0, q), (big_p, 0, big_q, model.period)).fit(disp=False)
    assert fit.estimate.loglik + len(w) * np.log(w.std()) >= peer.llf - 1e-3


@pytest.mark.parametrize("seed", range(6))
def test_gaps_and_forecasts_agree_with_sarimax(seed):
    model = random_model(seed)
    y, gaps = simulate(model, 90, seed), [30, 55, 56]
    y.iloc[gaps] = np.nan
    if not model.d + model.seasonal_d:  # the peer would need to be told our estimate of the mean
        model = replace(model, d=1)
    result = forecast(y, 10, 1, constant=False, **PLAIN, **held(model))
    p, d, q, big_p, big_d, big_q = model.order
    peer = SARIMAX(y.to_numpy(), None, (p, d, q), (big_p, big_d, big_q, model.period), use_exact_diffuse=True)
    theirs = peer.smooth(peer_parameters(model, result.parameters["sigma2"]))
    ahead = theirs.get_forecast(10)
    assert_allclose(result.table["mean"], ahead.predicted_mean, rtol=1e-6, atol=1e-6)
    assert_allclose(result.table["sd"], ahead.se_mean, rtol=1e-5)
    assert_allclose(result.interpolated["mean"], theirs.smoother_results.smoothed_forecasts[0, gaps], atol=1e-5)
    # With the scale at its maximum, the standardised errors' mean square is one.
    assert np.nanmean(result.fit.residuals**2) == approx(1, abs=1e-6)


def test_the_likelihood_with_gaps_agrees_with_sarimax():
    y = np.log(air())
    y.iloc[[20, 70, 71]] = np.nan
    peer = SARIMAX(y.to_numpy(), None, (0, 1, 1), (0, 1, 1, 12), use_exact_diffuse=True)
    ours, theirs = [], []
    for ma1, sma1 in ((-0.4, -0.6), (0.1, -0.2)):
        result = adjust(np.exp(y), 0, parameters={"ma1": ma1, "sma1": sma1}, **AIRLINE, **PLAIN)
        ours.append(result.fit.estimate.loglik)
        theirs.append(peer.loglike(list(result.parameters.values())))
    assert np.diff(ours) == approx(np.diff(theirs), abs=1e-6)


@pytest.mark.parametrize(
    ("order", "theta"),
    [
        ((0, 1, 1, 0, 1, 1), [-0.5, -0.6]),
        ((2, 1, 0, 0, 1, 1), [-0.6, 0.5, -0.6]),
        ((1, 0, 0, 0, 1, 1), [-0.6, -0.6]),
        ((1, 1, 0, 0, 0, 0), [-0.6]),
        ((0, 2, 1, 0, 0, 0), [-0.5]),
    ],
)
def test_the_automatic_procedure_usually_finds_the_true_order(order, theta):
    model = Sarima.of(order, 12, np.array(theta))
    found = [adjust(simulate(model, 300, seed), 1, method="arima", **PLAIN).order for seed in range(10)]
    assert found.count(order) >= 7


def test_log_or_level():
    additive = monthly(
        300 + simulate(Sarima.of((0, 1, 1, 0, 1, 1), 12, np.array([-0.5, -0.6])), 144, 1) + 5 * np.arange(144)
    )
    assert adjust(additive, "log-or-level", method="arima").lam == 1
    assert adjust(air(), "log-or-level", method="arima").lam == 0
    assert adjust(air(), "log-or-level").lam == 0


def test_japanese_trade_as_in_maravall():
    trade = example("japan_trade")
    results = [
        adjust(y, "log-or-level", method="arima")
        for y in (trade["exports"], trade["imports"], trade.diff(axis=1)["imports"] * -1)
    ]
    assert [result.lam for result in results] == [1, 0, 1]
    assert all({"trading-days", "working-days"} & set(result.spec.calendar) for result in results)
    assert [result.order for result in results] == [(1, 1, 0, 0, 1, 1)] * 2 + [(0, 1, 1, 0, 1, 1)]


def test_presets():
    imports = example("japan_trade")["imports"]
    specs = {name: adjust(imports, **options).spec for name, options in PRESETS.items()}
    assert (specs["RSA0"].lam, specs["RSA0"].calendar, specs["RSA0"].outliers) == (1, (), ())
    assert specs["RSA2"].order == (0, 1, 1, 0, 1, 1)
    assert specs["RSA3"].calendar == ()
    assert "working-days" in specs["RSA4"].calendar
    # JDemetra+ too finds six trading days in the exports alone.
    assert "trading-days" not in specs["RSA5"].calendar
    assert adjust(example("japan_trade")["exports"], **preset("RSA5")).spec.calendar == ("trading-days",)


def test_a_model_without_differences_always_has_a_mean():
    y = monthly(np.random.default_rng(0).normal(-3, 1, 100))
    result = forecast(y, 1, order=(0, 0, 0, 0, 0, 0), constant=False, **PLAIN)
    assert result.table["mean"].iloc[0] == approx(y.mean())
    assert any("needs a mean" in note for note in result.notes)


def test_a_drift_gets_a_constant():
    walk = monthly(100 + np.cumsum(1 + np.random.default_rng(0).standard_normal(100)))
    result = forecast(walk, 20, 1, order=(0, 1, 0, 0, 0, 0), **PLAIN)
    assert_allclose(np.diff(result.table["mean"]), walk.diff().mean())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": (3, 2, 3, 1, 1, 1)}, "too short for the ARIMA.*simpler model"),
        ({"order": (37, 0, 0, 0, 0, 0)}, "p and q up to 36"),
        ({"parameters": {"ma1": 0.1}}, "only with a given order"),
        ({"order": (1, 0, 0, 0, 0, 0), "parameters": {"ar1": -1.2}}, "stationary"),
        ({"order": (1, 0, 0, 0, 0, 0), "parameters": {"ma1": 0.2}}, "give these parameters: ar1"),
        ({"method": "structural", "order": (0, 1, 1, 0, 1, 1)}, "belong to ARIMA"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        forecast(base(n=36), 6, **options)


def test_a_fit_that_does_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr(
        "seasonlens.models.engines.arima.fitter.maximise", lambda *_: (np.array([-0.3, -0.3]), 0.0, False)
    )
    with pytest.raises(InputError, match=r"did not converge.*try lower orders"):
        forecast(air(), 6, 0, **AIRLINE, **PLAIN)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_leaves_nothing_of_ours_or_of_earlier_choices_in_force(name):
    earlier = {
        "estimator": "classical",
        "keep_level": True,
        "outlier_threshold": 9,
        "fixed": {"ma1": 0},
        "rules": "x13",
    }
    result = adjust(troubled(), **earlier | preset(name))
    spec = result.spec
    assert (spec.estimator, spec.keep_level, spec.disrupted, spec.fixed, spec.rescale) == ("exact", False, (), (), True)
    assert result.table["sa"].equals(result.table["sa_median"])
    assert {kind for kind, _ in result.outliers} <= {"AO", "LS", "TC"}


def test_rsa2_finds_the_model_that_jdemetra_does():
    """JDemetra+ 3.6 gives these for the airline passengers."""
    result = adjust(air(), **preset("RSA2"))
    assert (result.lam, result.spec.constant) == (0, True)
    assert result.spec.calendar == ("easter[6]", "leap-year", "working-days")
    assert result.table["sa"].iloc[[0, 70, -1]].tolist() == pytest.approx([122.66, 256.35, 487.22], rel=3e-3)
