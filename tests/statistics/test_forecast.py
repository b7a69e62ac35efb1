from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.stattools import ccf

from seasonlens.models import InputError, adjust, example, forecast, holdout, profile
from seasonlens.models.analyses.forecasting import correlograms
from seasonlens.models.analyses.forecasting.holdout import origin_errors
from seasonlens.models.engines.arima.joint import contours
from support import AIRLINE, PLAIN, air, base, boxcox

ANSLEY = AIRLINE | PLAIN | {"constant": True}
SALES = example("office_equipment")["sales"]
TO_1974 = SALES[:"1974"]
TABLE_10 = [534, 581, 569, 553, 541, 503, 478, 469, 497, 496, 490, 471]


@pytest.mark.parametrize(
    ("estimator", "expected"),
    [("exact", (-0.207, -0.415, -0.446, 0.239)), ("classical", (-0.220, -0.434, -0.900, 0.221))],
)
def test_both_estimators(estimator, expected):
    result = forecast(TO_1974, 12, estimator=estimator, **ANSLEY)
    found = result.lam, result.parameters["ma1"], result.parameters["sma1"], result.joint.table["se"]["lam"]
    assert found == approx(expected, abs=2e-3)


def test_the_classical_estimator_against_ansleys_tables_5_and_6():
    joint = forecast(TO_1974, 12, estimator="classical", **ANSLEY).joint
    assert joint.correlation.loc["lam", "Constant"] == approx(0.98, abs=0.005)
    assert joint.table["se"]["Constant"] > 4 * joint.table["se_held"]["Constant"]
    assert np.isnan(joint.table["se_held"]["lam"])


def test_the_default_forecasts():
    table = forecast(TO_1974, 12, **ANSLEY).table
    assert_allclose(table["median"], [547, 575, 561, 549, 532, 503, 482, 468, 494, 503, 495, 471], atol=0.6)
    assert_allclose(table["median"], TABLE_10, rtol=0.025)
    assert profile(TO_1974, **ANSLEY).interval == approx((-0.70, 0.24), abs=0.005)
    assert list(table.index) == list(SALES["1975"].index)
    assert (table[["lower", "lower_80", "median", "mean", "upper_80", "upper"]].diff(axis=1).iloc[:, 1:] > 0).all(
        axis=None
    )


def test_table_three():
    table = correlograms.correlogram(correlograms.differenced(forecast(TO_1974, 1, 0, **ANSLEY).fit), 12)
    acf = [
        -0.43,
        0.06,
        0.03,
        0.05,
        0.01,
        0.12,
        -0.04,
        -0.11,
        0.25,
        -0.18,
        0.23,
        -0.36,
        0.22,
        -0.06,
        0.13,
        -0.04,
        -0.05,
        0,
    ]
    pacf = [-0.43, -0.15, -0.01, 0.08, 0.08, 0.20, 0.12, -0.11, 0.15, -0.05, 0.18, -0.32]
    assert_allclose(table["acf"][:18], acf, atol=0.0051)
    assert_allclose(table["pacf"][:12], pacf, atol=0.0051)
    assert_allclose(table["acf_se"][[1, 7, 13, 19, 25, 31]], [0.13, 0.15, 0.18, 0.19, 0.20, 0.21], atol=0.012)


def test_table_eleven_by_default():
    result = holdout(SALES, 12, **ANSLEY)
    assert len(result.errors) == 78
    assert list(result.overall["mae"][["estimated", "log"]]) == approx([9.4, 12.9], abs=0.05)
    assert result.verdict.startswith("λ helps here")


@pytest.mark.parametrize(
    ("lam", "ma1", "sma1", "constant", "mae"),
    [(-0.212, -0.423, -0.891, 0.000663, 14.6), (0, -0.389, -0.904, 0.00349, 17.5)],
)
def test_table_eleven_at_the_papers_parameters(lam, ma1, sma1, constant, mae):
    fit = forecast(TO_1974, 1, lam, parameters={"ma1": ma1, "sma1": sma1}, **ANSLEY).fit
    theirs = replace(fit, estimate=replace(fit.estimate, coefficients=np.array([constant / fit.scale.unit])))
    assert origin_errors(theirs, SALES.to_numpy()).abs().mean() == approx(mae, abs=0.06)


def test_nothing_held_out_reaches_the_estimates():
    y, other = base(), base()
    other.iloc[-12:] *= np.linspace(1, 3, 12)
    first, second = holdout(y, 12), holdout(other, 12)
    assert first.lam == second.lam
    forecasts = [
        series.iloc[-12:].to_numpy()[:, None] - result.errors.loc[108].to_numpy()
        for series, result in ((y, first), (other, second))
    ]
    assert_allclose(*forecasts)
    assert_allclose(forecasts[0][:, 0], forecast(y.iloc[:-12], 12).table["median"])


def test_the_verdict_admits_when_lambda_does_not_help():
    y = air()
    y["1958-12"] *= 3  # which misleads the estimate
    result = holdout(y, 12, **AIRLINE, **PLAIN)
    assert result.overall["mae"]["estimated"] > 1.03 * result.overall["mae"][["log", "none"]].min()
    assert result.verdict.startswith("λ does not help")


def test_checks_agree_with_statsmodels():
    fit = forecast(TO_1974, 1, **ANSLEY).fit
    residuals, w = fit.residuals[13:], correlograms.differenced(fit)[13:]
    test, peer = correlograms.portmanteau(fit), acorr_ljungbox(residuals, [36], boxpierce=True, model_df=4).iloc[0]
    assert test.freedom == 32
    assert (test.ljung_box.value, test.ljung_box.p_value, test.box_pierce.value) == approx(tuple(peer.iloc[:3]))
    assert_allclose(correlograms.cross_correlations(fit).loc[0:], ccf(residuals, w, adjusted=False)[:37], atol=1e-12)


def test_contours_peak_at_the_estimate_and_their_ridge_is_the_profile():
    found = profile(TO_1974, **ANSLEY)
    surfaces = contours(found)
    assert list(surfaces) == ["ma1", "sma1"]
    for surface in surfaces.values():
        ridge = [found.loglik(lam) - found.loglik(found.estimate) for lam in surface.columns]
        assert_allclose(surface.max(), ridge, atol=0.04)


def test_the_structural_model_forecasts_its_trend_and_pattern():
    table = forecast(base(), 24, 0, method="structural").table
    t = np.arange(120, 144)
    assert_allclose(table["median"], 100 * np.exp(0.004 * t + 0.2 * np.sin(2 * np.pi * t / 12)), rtol=0.03)
    width = boxcox(table["upper"], 0) - boxcox(table["lower"], 0)
    assert_allclose(width, 2 * 1.96 * 0.02, rtol=0.2)
    assert adjust(base(), 0).order is None


@pytest.mark.parametrize("horizon", [0, 121, 2.5, "12", True])
def test_the_horizon_is_checked(horizon):
    with pytest.raises(InputError, match="from 1 to 120"):
        forecast(base(), horizon)


def test_against_ansleys_table_2():
    table = forecast(TO_1974, 1, 0, **ANSLEY).autocorrelations
    # The entries of the first year that can be read in our copy of the paper.
    printed = {
        "d = 0, D = 0": [np.nan, 0.85, 0.78, 0.72, 0.65, 0.60, 0.57, 0.54, 0.51, np.nan, 0.47, 0.45],
        "d = 1, D = 0": [0.12, -0.16, -0.13, 0.00, -0.03, -0.22, -0.05, 0.05, -0.07, -0.25, 0.18, 0.62],
        "d = 0, D = 1": [0.84, 0.77, 0.71, 0.61, 0.53, 0.49, 0.42, 0.38, 0.34, 0.28, 0.24, 0.19],
        "d = 1, D = 1": [-0.43, 0.06, 0.03, 0.05, 0.01, 0.12, -0.04, -0.11, 0.25, -0.18, 0.23, -0.36],
    }
    assert len(table) == 36
    for name, values in printed.items():
        assert (table[name][:12] - values).abs().max() < 0.011, name


def test_against_ansleys_table_9():
    result = forecast(TO_1974, 12, -0.212, estimator="classical", **ANSLEY)
    table = result.transformed
    printed = [3.4712, 3.4933, 3.4879, 3.4804, 3.4747, 3.4554, 3.4416, 3.4365, 3.4521, 3.4516, 3.4483, 3.4376]
    limits = np.array([118, 137, 153, 168, 181, 193, 205, 216, 227, 237, 247, 256]) / 1e4
    # docs/methods.md lists the gap in the forecasts. It is well inside his own limits.
    assert_allclose(table["forecast"], printed, atol=0.009)
    assert_allclose(table["forecast"], boxcox(result.table["median"], -0.212))
    # His limits are Box and Jenkins's, for an endless past and a known constant. Ours allow for neither being so.
    theta, variance = result.parameters["ma1"], result.parameters["sigma2"]
    assert_allclose(1.96 * np.sqrt(variance * (1 + np.arange(12) * (1 + theta) ** 2)), limits, rtol=0.05)
    ratios = (table["upper"] - table["forecast"]) / limits
    assert ratios.is_monotonic_increasing
    assert 1 < ratios.iloc[0] < 1.1


@pytest.mark.parametrize("method", ["structural", "arima", "x11"])
def test_a_mean_outside_its_own_band_always_has_its_note(method):
    seen = set()
    for seed, lam in product((5, 14, 26, 35), (-0.05, -0.01, 0, 1)):
        values = np.exp(5 + 2 * np.random.default_rng(seed).standard_normal(13))
        y = pd.Series(values, pd.period_range("2010Q1", periods=13, freq="Q"))
        for result, names in (
            (forecast(y, 8, lam, method=method), ["mean"]),
            (adjust(y, lam, method=method), ["sa", "trend"]),
        ):
            table = result.table.rename(columns={"upper": "mean_upper"})
            outside = any((table[name] > 1.000001 * table[f"{name}_upper"].abs()).any() for name in names)
            assert outside == any("outside its own 95% limits" in note for note in result.notes)
            seen.add(outside)
    assert seen == {True, False}
