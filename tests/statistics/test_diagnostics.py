import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats
from statsmodels.sandbox.stats.runs import runstest_1samp
from statsmodels.stats.diagnostic import acorr_ljungbox

from seasonlens.models import InputError, adjust, diagnose
from seasonlens.models.analyses.diagnostics.stability import Revisions, sliding_spans
from seasonlens.models.effects.calendar import calendar_columns
from seasonlens.models.significance.residuals import residual_tests
from seasonlens.models.significance.seasonality import is_seasonal, kendall_ord, qs, stable_seasonality
from seasonlens.models.significance.spectrum import peak, spectrum
from support import METHODS, PLAIN, air, base, monthly, wandering


def test_residual_tests_agree_with_scipy_and_statsmodels():
    e = np.random.default_rng(0).standard_t(6, 130)
    ours = residual_tests(np.append([np.nan] * 13, e), 12, parameters=2)
    boxes = acorr_ljungbox(e, 24)["lb_stat"].diff()
    assert ours["mean"].value == approx(stats.ttest_1samp(e, 0).statistic)
    assert ours["ljung_box"].p_value == approx(acorr_ljungbox(e, [24], model_df=2)["lb_pvalue"].iloc[0])
    assert ours["mcleod_li"].p_value == approx(acorr_ljungbox(e**2, [24])["lb_pvalue"].iloc[0])
    assert ours["pierce"].value == approx(boxes[12] + boxes[24])
    assert ours["jarque_bera"].p_value == approx(stats.jarque_bera(e).pvalue)
    assert ours["skewness"].value ** 2 + ours["kurtosis"].value ** 2 == approx(stats.jarque_bera(e).statistic)
    assert ours["runs"].value == approx(runstest_1samp(e, "median")[0])


def test_seasonality_tests_agree_with_scipy():
    x = np.cumsum(np.random.default_rng(1).standard_normal(97)) + np.sin(np.arange(97) * np.pi / 6)
    by_month = np.diff(x).reshape(8, 12).T
    assert kendall_ord(x, 12).p_value == approx(stats.friedmanchisquare(*by_month).pvalue)
    assert stable_seasonality(x, 12).p_value == approx(stats.f_oneway(*by_month).pvalue)


def test_tests_seldom_fire_on_random_walks():
    walks = np.cumsum(np.random.default_rng(2).standard_normal((400, 120)), axis=1)
    assert np.mean([is_seasonal(x, 12) for x in walks]) < 0.02
    assert np.mean([qs(x, 12).p_value < 0.05 for x in walks]) < 0.05
    assert 0.02 < np.mean([peak(x, [0.348, 0.432]).p_value < 0.05 for x in walks]) < 0.09


def test_the_spectrum_peaks_at_a_cycle():
    x = np.sin(2 * np.pi * 0.348 * np.arange(200)) + np.random.default_rng(3).standard_normal(200)
    assert spectrum(x, 12).idxmax() == approx(0.348, abs=0.004)


def failed(result):
    return {verdict.topic: verdict for verdict in diagnose(result).verdicts if not verdict.passed}


@pytest.mark.parametrize("method", METHODS)
def test_verdicts_pass_a_sound_adjustment_and_name_each_fault(method):
    u = wandering(np.random.default_rng(4), 180)
    y = monthly(np.exp(u))
    assert not failed(adjust(y, method=method))
    assert "lambda" in failed(adjust(y, 2, method=method))
    weekdays = calendar_columns("working-days", 480, 12, 180)["Working days"]
    fault = failed(adjust(y * np.exp(0.01 * weekdays), 0, method=method, **PLAIN))["calendar left"]
    assert fault.is_fault and "sl.improve" in fault.advice
    assert "p < 0.001" in fault.figure
    y.iloc[-40:] *= np.exp(0.04 * np.random.default_rng(1).standard_normal(40))
    assert "normality" in failed(adjust(y, 0, method=method, **PLAIN))


def test_seasonality_that_is_left_is_reported():
    assert "seasonality left" in failed(adjust(air(), 0, method="arima", order=(0, 1, 1, 0, 0, 0), **PLAIN))


@pytest.mark.parametrize("method", METHODS)
def test_effects_in_original_units_add_up(method):
    result = adjust(air(), 0.3, calendar="full", method=method)
    parts = result.components.original
    assert_allclose(result.table["sa_median"] + parts["seasonal"] + parts["calendar"], air())
    assert_allclose(parts[["sa", "trend"]], result.table[["sa", "trend"]])


def test_a_short_february_is_seasonal_and_a_leap_day_is_calendar():
    parts = adjust(air(), 0, calendar=["length"], outliers="none").components.transformed
    february = parts["calendar"][1::12]
    assert february["1952-02"] == approx(-3 * february["1951-02"])
    assert parts["calendar"][::12].abs().max() < 1e-9


@pytest.mark.parametrize("lam", [0, 0.5])
def test_the_growth_band_agrees_with_simulation(lam):
    result = adjust(air(), lam, draws=10_000, **PLAIN)
    paths = result.fit.scale.original(
        result.decomposition.smoothed("sa").mean[:, None] + result.decomposition.errors["sa"]
    )
    simulated = np.quantile(100 * (paths[1:] / paths[:-1] - 1), [0.025, 0.975], axis=1).T
    assert_allclose(result.components.growth[["growth_lower", "growth_upper"]][1:], simulated, atol=0.35)


@pytest.mark.parametrize("method", METHODS)
def test_first_estimates_are_those_of_the_shorter_series(method):
    result = adjust(air(), 0, method=method)
    history = Revisions.of(result).levels
    assert len(history) == 36
    shorter = adjust(
        air()[:"1959-06"], **result.spec.options() | {"outliers": [o for o in result.outliers if o[1].year < 1959]}
    )
    assert history["first"]["1959-06"] == approx(shorter.table["sa"].iloc[-1])
    assert_allclose(history["latest"], result.table["sa"].iloc[-37:-1])


def test_sliding_spans_tell_a_stable_pattern_from_an_unstable_one():
    stable = sliding_spans(adjust(base(n=144), 0, **PLAIN))
    assert stable.spans.count().tolist() == [96] * 4
    assert stable.unstable_share == 0
    noisy = base(n=144) * np.exp(0.2 * np.random.default_rng(1).standard_normal(144))
    assert sliding_spans(adjust(noisy, 0, **PLAIN)).unstable_share > 0.15
    with pytest.raises(InputError, match="five years"):
        sliding_spans(adjust(base(n=48), 0))
