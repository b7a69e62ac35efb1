import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import integrate, special, stats

from seasonlens.models import InputError, adjust
from seasonlens.models.analyses.diagnostics.back_transforms import compare_back_transforms
from seasonlens.models.boxcox import moments
from seasonlens.models.boxcox.transform import boxcox, derivative, inverse
from seasonlens.models.families.amounts import PowerScale
from seasonlens.models.families.back import back_transform
from support import company_x

# Proietti and Riani's Table I: the factors for the median and for the delta method's variance.
TABLE_I = {
    0: lambda r: (np.exp(r / 2), np.exp(r) * np.expm1(r) / r),
    1 / 4: lambda r: (1 + 3 * r / 8 + 3 * r**2 / 256, 1 + 21 * r / 32 + 3 * r**2 / 32 + 3 * r**3 / 2048),
    1 / 3: lambda r: (1 + r / 3, 1 + 4 * r / 9 + 5 * r**2 / 243),
    1 / 2: lambda r: (1 + r / 4, 1 + r / 8),
    1: lambda r: (1, 1),
}


@pytest.mark.parametrize("method", [moments.exact, moments.series, moments.integration])
@pytest.mark.parametrize("lam", TABLE_I)
def test_table_one(lam, method):
    median, v = np.array([9.0, 30.0]), np.array([0.05, 0.1])
    for_mean, for_variance = TABLE_I[lam](v / median ** (2 * lam))
    mean, variance = method(boxcox(median, lam), v, lam)
    assert_allclose(mean, median * for_mean, rtol=1e-7)
    assert_allclose(variance, v * median ** (2 - 2 * lam) * for_variance, rtol=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_the_inverse_undoes_the_transformation(seed):
    generator = np.random.default_rng(seed)
    y, lam = np.exp(generator.normal(0, 2, 50)), generator.choice([generator.uniform(-1, 2), 0, 1e-12, 1])
    assert_allclose(boxcox(y, lam), special.boxcox(y, lam), rtol=1e-10)
    assert_allclose(inverse(boxcox(y, lam), lam), y, rtol=1e-9)
    slope = (special.boxcox(y, lam + 1e-5) - special.boxcox(y, lam - 1e-5)) / 2e-5
    assert_allclose(derivative(y, lam), slope, rtol=1e-5, atol=1e-9)


@pytest.mark.parametrize(
    ("lam", "m", "sd"),
    [(-1, 0.2, 0.05), (-0.3, 1, 0.2), (0.7, 0, 0.1), (2, -0.3, 0.3), (0.5, -2.2, 0.5), (1.5, -0.6, 0.2)],
)
def test_integration_agrees_with_adaptive_quadrature(lam, m, sd):
    def moment(power):
        def integrand(u):
            return max(1 + lam * u, 0) ** (power / lam) * stats.norm.pdf(u, m, sd)

        return integrate.quad(integrand, m - 8 * sd, m + 8 * sd, points=[m, np.clip(-1 / lam, m - 8 * sd, m + 8 * sd)])[
            0
        ]

    mean, variance = moments.integration(np.array([m], float), np.array([sd**2]), lam)
    assert (mean[0], variance[0]) == approx((moment(1), moment(2) - moment(1) ** 2), rel=1e-5)


def test_the_highest_density_band_is_the_shortest():
    sd = 0.5
    shortest = back_transform(np.zeros(1), np.full(1, sd**2), PowerScale(0.0, 1.0), band="highest-density")
    distribution, ends = stats.lognorm(sd), [shortest.lower[0], shortest.upper[0]]
    assert np.diff(distribution.cdf(ends)) == approx(0.95)
    assert distribution.pdf(ends[0]) == approx(distribution.pdf(ends[1]), rel=1e-6)
    assert np.diff(ends) < np.diff(distribution.interval(0.95))


def test_edges_of_the_range():
    pole = back_transform(np.array([0.0, 0.0, 0.0]), np.array([0.1, 0.2, 0.6]) ** 2, PowerScale(-1.0, 1.0))
    assert list(pole.no_mean) == [False, True, True]
    assert list(pole.mean[1:]) == list(pole.median[1:]) == [1, 1]
    assert list(np.isinf(pole.upper)) == [False, False, True]
    assert back_transform(np.array([-1.5]), np.ones(1), PowerScale(0.5, 1.0)).lower == 0
    assert back_transform(np.array([-1.5]), np.ones(1), PowerScale(1.0, 1.0)).mean == approx(-0.5)


def test_the_methods_on_company_x_as_in_table_two():
    result = adjust(company_x(), 0.25, calendar="full", outliers="none")
    reference, errors = compare_back_transforms(result)
    bias = errors["mean_error"]
    assert reference == "Exact formula"
    assert bias["Median (no correction)"] == approx(-0.405, abs=1e-3)
    assert abs(bias["Taylor’s approximation"] / bias["Guerrero’s approximation"]) == approx(2, abs=0.05)
    assert errors["mae"]["Numerical integration"] < 1e-9
    assert errors["mae"]["Simulation smoother"] < 0.03


def test_simulation_is_seeded_and_exact_moments_need_a_simple_power():
    def simulated(seed):
        return adjust(company_x(), 0.25, moments="simulation", seed=seed, outliers="none").table

    assert simulated(1).equals(simulated(1))
    assert not simulated(1).equals(simulated(2))
    with pytest.raises(InputError, match="whole number"):
        adjust(company_x(), 0.3, moments="exact")
