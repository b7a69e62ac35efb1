"""The quick way by differences, against dense matrices and against the state-space way that it stands in for."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_triangular, toeplitz
from statsmodels.tsa.arima_process import arma_acovf

from seasonlens.models import adjust
from seasonlens.models.differenced.screening import DifferencedScreening
from seasonlens.models.differenced.table import suits_differencing
from seasonlens.models.differenced.whitening import factorise, whiten
from seasonlens.models.engines.structural import differenced, likelihood
from seasonlens.models.numerics.rows import padded
from support import air

FREQUENCIES = {2: "6M", 3: "4M", 4: "Q", 12: "M"}
YEARLY = [1.0, *[0.0] * 11]


def seasonal_walk(n, period=12, gaps=()):
    generator = np.random.default_rng(n)
    logs = np.cumsum(0.02 * generator.standard_normal(n)) + np.resize(0.1 * generator.standard_normal(period), n)
    values = 100 * np.exp(logs + 0.02 * generator.standard_normal(n))
    values[list(gaps)] = np.nan
    return pd.Series(values, pd.period_range("1900-01", periods=n, freq=FREQUENCIES[period]))


@pytest.mark.parametrize("n", [1, 6, 41, 42, 43, 44])
@pytest.mark.parametrize(
    ("ar", "ma"),
    [([1], [1]), ([1, -0.9], [1]), ([1], [1, -1]), ([1, 0.5, 0.3], [*YEARLY, -0.6]), ([*YEARLY, -0.7], [1, 0.4])],
)
def test_whitening_is_by_the_cholesky_factor(ar, ma, n):
    gamma, data = arma_acovf(ar, ma, 60), np.random.default_rng(0).standard_normal((n, 11))
    root = np.linalg.cholesky(toeplitz(gamma[:n]))
    factor = factorise(gamma[: max(len(ar), len(ma))].copy(), np.array(ar, float), n)
    assert factor.log_determinant == pytest.approx(2 * np.log(np.diag(root)).sum(), abs=1e-9)
    assert_allclose(whiten(factor, padded(data))[:n, :11], solve_triangular(root, data, lower=True), atol=1e-9)


@pytest.mark.parametrize("variances", [(0.5, 0.01, 0.02, 0.47), (0, 0, 0, 1), (0, 1, 0, 0), (0.2, 0, 0.8, 0)])
@pytest.mark.parametrize("seasonal", ["trigonometric", "harrison-stevens"])
@pytest.mark.parametrize(
    ("n", "period", "gaps"), [(90, 12, ()), (101, 12, (0, 3, 40, 41, 100)), (38, 4, (9,)), (31, 3, ()), (24, 2, (5,))]
)
def test_the_structural_likelihood_and_its_derivatives(n, period, gaps, seasonal, variances):
    y = seasonal_walk(n, period)
    fit = adjust(y, 0, calendar="none", outliers=[("LS", y.index[20])], seasonal=seasonal).fit
    z, regressors, theta = fit.z.copy(), fit.model.design.matrix, np.array([*variances, 0.0])
    z[list(gaps)] = np.nan
    by_states = fit.model.fitter.problem(regressors, z)
    by_differences = differenced.differenced_problem(z, regressors, period, seasonal == "trigonometric")
    slow, quick = likelihood.run_filter(by_states, theta), differenced.evaluate(by_differences, theta)
    assert (quick.loglik, quick.scale, quick.freedom) == pytest.approx((slow.loglik, slow.scale, slow.freedom), 1e-7)
    for ours, theirs in zip(
        differenced.derivatives(by_differences, quick), likelihood.derivatives(by_states, slow), strict=True
    ):
        assert_allclose(ours, theirs, rtol=1e-5, atol=1e-5)


MODELS = [
    {"method": "structural"},
    {"method": "arima", "order": (0, 1, 1, 0, 1, 1)},
    {"method": "arima", "order": (2, 0, 1, 1, 0, 0)},
    {"method": "x11", "order": (1, 2, 1, 0, 1, 1), "calendar": ["easter", "length-prior"]},
]


@pytest.mark.parametrize("options", MODELS)
@pytest.mark.parametrize(("gaps", "span"), [((), None), ((2, 50, 51, 52, 130), ("1950-01", "1960-06"))])
def test_the_screening_is_the_smoothers(options, gaps, span):
    y = air().mask(np.isin(np.arange(144), gaps))
    given = {"calendar": ["easter"], "outliers": [("LS", "1955-03"), ("AO", "1957-02")], "model_span": span}
    fit = adjust(y, 0, **given | options).fit
    quick, slow = fit.screening(), fit.smoother()
    assert isinstance(quick, DifferencedScreening)
    decays, columns = np.array([0.0, 1.0, 0.7]), np.random.default_rng(1).standard_normal((144, 9))
    columns[:, 0] = fit.model.design.matrix[:, -1]  # which the model has already
    assert_allclose(quick.pattern_t_ratios(decays, 12), slow.pattern_t_ratios(decays, 12), atol=1e-5)
    assert_allclose(quick.added_t_ratios(columns), slow.added_t_ratios(columns), atol=1e-6)
    assert_allclose(quick.residuals(), slow.residuals(), atol=1e-6)


def test_rounding_error_is_small_at_the_worst_that_is_differenced():
    """The longest series, with a trend and seasons that do not move at all."""
    n = max(length for length in range(100, 3001, 100) if suits_differencing(np.ones(length), 12))
    fixed = {"level": 0, "slope": 0, "seasonal": 0, "irregular": 1}
    fit = adjust(seasonal_walk(n), 0, calendar="none", outliers="none", parameters=fixed).fit
    slow = likelihood.run_filter(fit.model.fitter.problem(fit.model.design.matrix, fit.z), fit.estimate.theta)
    assert fit.estimate.loglik == pytest.approx(slow.loglik, abs=1e-4)
    decays = np.array([0.0, 1.0])
    assert_allclose(
        fit.screening().pattern_t_ratios(decays, 12), fit.smoother().pattern_t_ratios(decays, 12), atol=1e-3
    )


def test_a_season_that_is_never_seen_and_many_gaps_are_left_to_the_states():
    def suits(gaps):
        return suits_differencing(np.where(np.isin(np.arange(120), gaps), np.nan, 1.0), 12)

    assert suits(range(5, 108, 12))
    assert not suits(range(5, 120, 12))
    assert not suits(range(30, 90))
