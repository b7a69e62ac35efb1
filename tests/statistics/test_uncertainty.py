import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import truncnorm

from seasonlens.models import adjust, forecast, open_analysis, save_analysis, seats, update
from seasonlens.models.analyses.teaching.simulated import with_known_truth
from seasonlens.models.engines.arima.optimiser import from_partials, partials
from seasonlens.models.fitting.fitter import Posterior
from seasonlens.models.fitting.posterior import moments
from seasonlens.models.storage.export import all_components
from support import METHODS, PLAIN, DenseStructuralModel, air, base, boxcox, monthly, said, seasonal_covariance


def width(table, name="sa"):
    return table[f"{name}_upper"] - table[f"{name}_lower"]


def test_the_moments_are_those_of_a_distribution_that_is_known():
    """A half-normal, as for a variance estimated at zero, beside two correlated normals."""
    precision = np.linalg.inv(0.05**2 * np.array([[1, 0.7], [0.7, 1]]))

    def log_density(x):
        return -((x[0] / 0.01) ** 2 + (x[1:] - 0.5) @ precision @ (x[1:] - 0.5)) / 2

    mean, covariance = moments(Posterior(np.array([0, 0.5, 0.5]), 0.0, 1.0, log_density, np.asarray))
    half = truncnorm(0, np.inf, scale=0.01)
    sds = np.sqrt(np.diag(covariance))
    assert (mean - [half.mean(), 0.5, 0.5]) / sds == approx(0, abs=0.25)
    assert sds == approx([half.std(), 0.05, 0.05], rel=0.2)
    assert covariance[1, 2] / sds[1] / sds[2] == approx(0.7, abs=0.15)


def test_partial_autocorrelations_keep_every_factor_inside_the_unit_circle():
    counts, point = (2, 3, 1, 1), np.array([0.9, -0.9, 0.9, 0.9, -0.9, -0.5, 0.5])
    theta = from_partials(point, counts)
    assert all(np.abs(np.roots([1, *factor])).max() < 1 for factor in np.split(theta, [2, 5, 6]))
    assert partials(theta, counts) == approx(point)


def dense_errors(y, estimate, steps=6000):
    """The root mean squared error of an adjusted series in logs, by a Metropolis chain on n × n matrices."""
    generator, seasons, centre = np.random.default_rng(0), np.arange(len(y)) % 12, np.exp(np.log(y).mean())

    def at(x):
        variances = dict(zip(("level", "slope", "seasonal", "irregular"), x[1:] ** 2, strict=True))
        omega = seasonal_covariance("trigonometric", 12, variances["seasonal"])
        model = DenseStructuralModel(boxcox(y / centre, x[0]), seasons, np.empty((len(y), 0)), variances, omega)
        return model, model.loglik - 2 * np.log(x[1:] @ x[1:])

    x, squares = np.array([0.01, 0.012, 0.0005, 0.001, 0.015]), []
    model, height = at(x)
    for step in range(steps):
        tried = x + np.array([0.2, 0.002, 0.0005, 0.0004, 0.002]) * generator.standard_normal(5)
        if -1 < tried[0] < 2 and (other := at(tried))[1] - height > np.log(generator.random()):
            x, (model, height) = tried, other
        if step > 300 and step % 10 == 0:
            mean, error = model.smooth(model.adjusted)
            level = 1 + x[0] * mean
            squares.append(np.diag(error) / level**2 + (np.log(level) / x[0] - np.log(estimate / centre)) ** 2)
    return np.sqrt(np.mean(squares, axis=0))


@pytest.mark.parametrize("seed", [2, 4, 8])
def test_eight_fits_give_the_band_of_a_long_chain_on_dense_matrices(seed):
    y = with_known_truth(seed, 5)[0].to_series()
    tables = [adjust(y, 0, uncertainty=kind, **PLAIN).table for kind in ("full", "plug-in")]
    ours, least = (np.log(table["sa_upper"] / table["sa_lower"]).to_numpy() / (2 * 1.96) for table in tables)
    theirs = np.maximum(dense_errors(y.to_numpy(), tables[0]["sa_median"].to_numpy()), least)
    assert ours.mean() == approx(theirs.mean(), rel=0.06)
    assert ours == approx(theirs, rel=0.2)


@pytest.mark.parametrize("method", METHODS)
def test_the_full_band_covers_what_the_plug_in_one_does_not(method):
    covered = []
    for seed in range(1000, 1080):
        y, truth = with_known_truth(seed, 5)
        bands = adjust(y.to_series(), method=method, **PLAIN).bands
        covered.append([np.mean((sa.lower <= truth) & (truth <= sa.upper)) for sa in (bands.plug_in.sa, bands.sa)])
    plug_in, full = np.mean(covered, axis=0)
    assert 0.925 < full < 0.97
    # X-11's plug-in band already holds its distance from the model's estimate.
    assert plug_in < (0.92 if method == "x11" else 0.91)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "options", [{}, {"keep_level": True, "disrupted": [("1955-03", "1955-09")]}, {"match_totals": True}]
)
def test_every_band_is_wider_and_no_estimate_moves(method, options):
    full, plug_in = (adjust(air(), method=method, uncertainty=kind, **options) for kind in ("auto", "plug-in"))
    assert full.spec.uncertainty == "full"
    assert said(full, "allows for the error in λ")
    for tables in (all_components, lambda x: x.components.transformed, lambda x: x.components.growth.iloc[1:]):
        wide, narrow = tables(full), tables(plug_in)
        estimates = [name for name in wide if not name.endswith(("_lower", "_upper", "_sd"))]
        assert wide[estimates].equals(narrow[estimates])
        for name in {"sa", "trend", "seasonal", "irregular", "detrended", "growth"} & set(wide):
            known = ~full.model.sample.disrupted[-len(wide) :] | (name != "trend")
            assert (width(wide, name) >= width(narrow, name) - 1e-9)[known].all()
            # An irregular whose variance was estimated at zero has next to no plug-in band.
            assert 1.01 < width(wide, name).mean() / width(narrow, name).mean() < (100 if name == "irregular" else 2)


def test_the_seasonal_is_as_uncertain_as_the_adjusted_series():
    """Without a calendar they add up to the data."""
    table = adjust(air(), **PLAIN).components.transformed
    assert width(table, "seasonal").to_numpy() == approx(width(table).to_numpy(), rel=1e-6)


def test_a_number_for_lambda_gives_the_papers_band_unless_asked():
    plain, full = adjust(air(), 0, **PLAIN), adjust(air(), 0, uncertainty="full", **PLAIN)
    assert plain.spec.uncertainty == "plug-in"
    assert plain.table[["sa_lower", "sa_upper"]].iloc[-1].tolist() == approx([470.59, 503.75], abs=0.01)
    assert (width(full.table) >= width(plain.table)).all()
    assert width(full.table).mean() > 1.02 * width(plain.table).mean()


@pytest.mark.parametrize("method", METHODS)
def test_it_repeats_in_any_units_and_from_a_saved_file(method, tmp_path):
    result = adjust(air(), method=method)
    save_analysis(result, tmp_path / "air.json")
    assert open_analysis(tmp_path / "air.json").table.equals(result.table)
    assert adjust(air(), **result.spec.options()).table.equals(result.table)
    assert width(adjust(1000 * air(), method=method).table).to_numpy() == approx(1000 * width(result.table), rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_the_band_widens_smoothly_to_hold_the_best_estimate_at_a_rejected_lambda(method):
    best = adjust(air(), method=method, **PLAIN)
    tables = [best.at(lam).table for lam in np.linspace(0, 1, 21)]
    widths = np.array([width(table).mean() for table in tables])
    assert widths[-1] > 1.3 * widths[0]
    assert np.abs(np.diff(widths) / widths[1:]).max() < 0.08
    assert all(best.table["sa"].between(table["sa_lower"], table["sa_upper"]).all() for table in tables)


def test_freezing_the_parameters_does_not_make_them_known():
    result = adjust(air(), **PLAIN)
    assert width(update(result, air()).adjustment.table).to_numpy() == approx(width(result.table), rel=1e-3)


def test_a_series_that_changes_sign_allows_for_its_parameters_alone():
    full, plug_in = (adjust(base() - 120, uncertainty=kind, **PLAIN).table for kind in ("full", "plug-in"))
    assert 1.01 < width(full).mean() / width(plug_in).mean() < 1.5


def test_the_components_forecasts_follow_too():
    full, plug_in = (seats(adjust(air(), method="arima", uncertainty=kind)).forecasts for kind in ("full", "plug-in"))
    assert (width(full, "trend") > width(plug_in, "trend")).all()


def forecast_widths(y, **options):
    full, plug_in = (forecast(y, 12, uncertainty=kind, **options).table for kind in ("full", "plug-in"))
    assert full[["mean", "median"]].equals(plug_in[["mean", "median"]])
    return [(table["upper"] - table["lower"]).mean() for table in (full, plug_in)]


def test_forecasts_allow_for_outliers_like_the_past_ones_but_not_for_a_disaster():
    clean = base(n=240)
    spiky, collapsed = clean.copy(), clean.copy()
    spiky.iloc[15::25] *= 1.1
    collapsed.iloc[150] *= 0.1
    spikes = [("AO", date) for date in clean.index[15::25]]
    usual, _ = forecast_widths(clean, lam=0, **PLAIN)
    full, plug_in = forecast_widths(spiky, lam=0, calendar="none", outliers=spikes)
    # A spike of a tenth every 25 months, on noise of 2%, adds this to the variance.
    assert full / plug_in == approx(np.sqrt(1 + np.log(1.1) ** 2 / 25 / 0.02**2), rel=0.12)
    assert forecast_widths(collapsed, lam=0, calendar="none")[0] < 1.1 * usual


def test_growth_that_has_stopped_is_not_forecast_to_go_on():
    """Without a regular difference, the forecast would return to the mean growth of twenty years."""
    t, errors = np.arange(240), []
    for seed in range(12):
        noise = 0.05 * np.random.default_rng(seed).standard_normal(240)
        y = monthly(100 * np.exp(0.006 * np.minimum(t, 204) + np.sin(t * np.pi / 6) + noise))
        ahead = forecast(y, 12, 0, **PLAIN)
        assert ahead.order[1] > 0
        errors.append(ahead.table["median"].sum() / y.iloc[-12:].sum() - 1)
    assert np.mean(errors) < 0.09


def test_croatias_summer_is_forecast_like_the_last_three(corpus):
    nights = pd.read_csv(corpus / "panels" / "eu_tourism_raw.csv", index_col=0)["hr"].dropna()
    ahead = forecast(nights.set_axis(pd.PeriodIndex(nights.index, freq="M")), 12)
    assert ahead.order[1] == 1
    assert ahead.table["median"].max() == approx(nights.iloc[-36:].max(), rel=0.06)


@pytest.mark.parametrize(("factor", "doubted"), [(1.0, True), (1.5, False)])
def test_the_band_allows_for_an_outlier_that_may_be_false(factor, doubted):
    y = base()
    y.iloc[60] *= factor
    result = adjust(y, outliers=[("AO", y.index[60])], calendar="none")
    kept = [bool(fit.model.outliers) for fit in result.bands.plausible.fits]
    assert np.mean(kept) == (0.5 if doubted else 1)


@pytest.mark.parametrize("seed", range(3))
def test_a_plausible_fit_that_comes_near_zero_does_not_blow_up_the_band_in_logs(seed):
    """One July is about as low as the other Julys are high, so fits with a large λ adjust it to about zero."""
    noise = np.random.default_rng(seed).standard_normal(52).clip(-2.5, 2.5)
    y = monthly(7000 + 2000 * noise + 3000 * (np.arange(52) % 12 == 6))
    for low in np.linspace(500, 3500, 13):
        y.iloc[30] = low
        assert adjust(y, 0, uncertainty="full", **PLAIN).table["sa_upper"].iloc[30] < 5 * y.max()


def test_a_band_is_found_where_one_seasons_variance_could_be_the_only_one():
    y = base(1, 144).groupby(base(n=144).index.asfreq("Q")).sum()
    y["2013Q2"] *= 1.4
    options = {"seasonal": "heteroscedastic", "volatile_seasons": [2], "outliers": [("AO", "2020Q4")], "shift": 500}
    assert np.isfinite(adjust(y, **options).table).all(axis=None)
