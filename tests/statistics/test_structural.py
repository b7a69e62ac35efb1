import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize
from statsmodels.tsa.statespace.structural import UnobservedComponents

from seasonlens.models import InputError, adjust, example, profile
from support import PLAIN, DenseStructuralModel, air, base, boxcox, company_x, seasonal_covariance


def air_with_gaps():
    return air().drop(pd.PeriodIndex(["1949-05", "1953-02", "1953-03"], freq="M"))


# Computed by dense generalised least squares: λ with its interval, and at a given λ the variances and the
# last adjusted value's mean, median, standard deviation and band.
REFERENCE = [
    (company_x, "full", (0.269, 0.117, 0.435), 0.25, (0.1105, 0, 0, 0.1722), (511.88, 511.42, 25.12, 463.97, 562.42)),
    (lambda: company_x(
"sales"
), "none", (0.230, 0.092, 0.371), 0.25, (0.0895, 0, 0, 0.1474), (513.26, 512.97, 19.79, 475.28, 552.86)),
    (air, (
"none"
), (-0.017, -0.186, 0.187), 0, (2.983e-4, 0, 3.558e-6, 2.344e-4), (486.96, 486.89, 8.46, 470.59, 503.75)),
    (air_with_gaps, (
"none"
), (-0.008, -0.182, 0.206), 0, (2.914e-4, 0, 3.633e-6, 2.478e-4), (487.02, 486.94, 8.52, 470.53, 503.93)),
    (lambda: example(
"uk_gas"
)["gas"], "none", (0.162, -0.091, 0.396), 0, (0, 7.48e-6, 8.409e-4, 1.617e-3), (674.65, 674.11, 27.01, 623.25, 729.12)),
]  # fmt: skip


@pytest.mark.parametrize(("series", "calendar", "power", "lam", "variances", "last"), REFERENCE)
def test_reference_values(series, calendar, power, lam, variances, last):
    found = profile(series(), calendar=calendar, outliers="none")
    assert (found.estimate, *found.interval) == approx(power, abs=1e-3)
    result = adjust(series(), lam, calendar=calendar, outliers="none")
    assert list(result.parameters) == ["level", "slope", "seasonal", "irregular"]
    assert list(result.parameters.values()) == approx(variances, rel=6e-4, abs=1e-12)
    assert list(result.table.iloc[-1][["sa", "sa_median", "sa_sd", "sa_lower", "sa_upper"]]) == approx(last, abs=0.006)


def test_company_x_as_in_proietti_and_riani():
    options = {"calendar": "full", "outliers": "none"}
    assert round(adjust(company_x(), **options).lam, 2) == 0.27
    assert list(adjust(company_x(), 0.25, **options).parameters.values()) == approx([0.1108, 0, 0, 0.1728], abs=7e-4)


@pytest.mark.parametrize("series", [air, air_with_gaps, lambda: example("uk_gas")["gas"]])
def test_filter_and_smoother_agree_with_statsmodels(series):
    first = {"level": 3e-4, "slope": 2e-6, "seasonal": 4e-6, "irregular": 2e-4}
    result = adjust(series(), 0, parameters=first, **PLAIN)
    other = adjust(series(), 0, parameters=first | {"level": 1e-3, "slope": 0.0}, **PLAIN)
    period, u = result.series.period, np.log(result.table["observed"].to_numpy())
    peer = UnobservedComponents(u, "lltrend", freq_seasonal=[{"period": period}], use_exact_diffuse=True)

    def smoothed(ours):
        return peer.smooth([ours.parameters[name] for name in ("irregular", "level", "slope", "seasonal")])

    theirs, parts = smoothed(result), result.components.transformed
    assert_allclose(parts["trend"], theirs.level.smoothed, atol=1e-8)
    assert_allclose(parts["seasonal"], theirs.freq_seasonal[0].smoothed, atol=1e-8)
    assert_allclose(result.decomposition.smoothed("trend").variance, theirs.level.smoothed_cov, rtol=1e-5)
    later = slice(2 * period + 2, None)
    innovations = np.where(np.isnan(u), np.nan, theirs.standardized_forecasts_error[0])
    assert_allclose(result.fit.residuals[later], innovations[later], atol=1e-6)
    # The two likelihoods differ by a constant, so differences must agree.
    gain = result.fit.estimate.loglik - other.fit.estimate.loglik
    assert gain == approx(theirs.llf - smoothed(other).llf, abs=1e-6)


def random_case(seed):
    generator = np.random.default_rng(seed)
    form = ("trigonometric", "harrison-stevens", "heteroscedastic")[seed % 3]
    y = base(seed, 70, f"2011-{generator.integers(1, 13):02d}")
    t = np.arange(len(y))
    y *= np.exp(np.cumsum(0.01 * generator.standard_normal(len(y))) + 0.001 * t * np.cos(2 * np.pi * t / 12))
    if seed % 2:
        y = y.groupby(y.index.asfreq("Q")).mean()
    y.iloc[generator.choice(np.arange(1, len(y) - 1), 3, replace=False)] = np.nan
    options = {"seasonal": form, "calendar": ["working-days", "easter"], "outliers": "none"}
    return y, options | ({"volatile_seasons": [2, 3]} if form == "heteroscedastic" else {})


def dense(result, parameters):
    series, spec = result.series, result.spec
    omega = seasonal_covariance(
        spec.seasonal, series.period, parameters["seasonal"], parameters.get("volatile"), spec.volatile_seasons
    )
    u = boxcox(series.values, result.lam)
    return DenseStructuralModel(u, series.seasons(), result.model.design.matrix, parameters, omega)


@pytest.mark.parametrize("seed", range(6))
def test_smoother_agrees_with_dense_algebra(seed):
    y, options = random_case(seed)
    held = {"level": 1.0, "slope": 0.02, "seasonal": 0.1, "irregular": 0.7}
    result = adjust(y, 0.5, parameters=held | ({"volatile": 0.9} if "volatile_seasons" in options else {}), **options)
    oracle, scale = dense(result, result.parameters), result.fit.scale
    for name, covariance in (("sa", oracle.adjusted), ("trend", oracle.trend)):
        mean, error = oracle.smooth(covariance)
        ours = result.decomposition.smoothed(name)
        assert_allclose(scale.transformed(ours.mean), mean, atol=1e-7)
        assert_allclose(scale.unit**2 * ours.variance, np.diag(error), rtol=1e-6)
        assert_allclose(scale.unit**2 * ours.neighbour_covariance, np.diag(error, 1), atol=1e-8)
    assert_allclose(result.effects["estimate"], oracle.coefficients[-2:], atol=1e-8)
    assert_allclose(result.effects["se"], np.sqrt(np.diag(np.linalg.inv(oracle.information)))[-2:], rtol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_no_general_optimiser_finds_a_higher_likelihood(seed):
    y, options = random_case(seed)
    result = adjust(y, 0, **options)
    names, size = list(result.parameters), sum(result.parameters.values())

    def loss(roots):
        return -dense(result, dict(zip(names, size * (roots**2 + 1e-12), strict=True))).loglik

    ours = loss(np.sqrt(np.array(list(result.parameters.values())) / size))
    assert ours <= minimize(loss, np.full(len(names), 0.3)).fun + 1e-4


def test_simulated_errors_have_the_smoothers_covariances():
    result = adjust(air_with_gaps(), 0, calendar="full", outliers="none", draws=10_000)
    errors, sa = result.decomposition.errors["sa"], result.decomposition.smoothed("sa")
    assert_allclose(errors.var(axis=1), sa.variance, rtol=0.09)
    assert_allclose((errors[1:] * errors[:-1]).mean(axis=1), sa.neighbour_covariance, atol=0.07 * sa.variance.max())


@pytest.mark.parametrize("seasons", [[], [13], list(range(1, 13))])
def test_heteroscedastic_seasons_must_be_some_of_the_year(seasons):
    with pytest.raises(InputError, match="volatile_seasons"):
        adjust(air(), 0, seasonal="heteroscedastic", volatile_seasons=seasons, **PLAIN)
