import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize_scalar

from seasonlens.models import adjust, example, profile
from seasonlens.models.analyses.diagnostics.finding import what_it_rests_on
from seasonlens.models.analyses.forward_search.search import search
from seasonlens.models.analyses.teaching.simulated import rising_series
from support import AIRLINE, PLAIN, air, base, company_x, monthly, real_series

ENGINES = [PLAIN, PLAIN | AIRLINE]


@pytest.mark.parametrize("options", ENGINES)
@pytest.mark.parametrize("seed", range(4))
def test_results_follow_the_units(seed, options):
    generator = np.random.default_rng(seed)
    y, factor, lam = base(seed), 10 ** generator.uniform(-8, 8), generator.uniform(-1, 2)
    y.iloc[generator.integers(1, 119, 5)] = np.nan
    assert profile(factor * y, **options).interval == approx(profile(y, **options).interval, abs=2e-4)
    assert_allclose(adjust(factor * y, lam, **options).table, factor * adjust(y, lam, **options).table, rtol=1e-4)


@pytest.mark.parametrize("options", ENGINES)
def test_lambda_does_not_depend_on_the_direction_of_time(options):
    y = rising_series(0.5, seed=3).to_series()
    backwards = monthly(y.to_numpy()[::-1])
    assert profile(backwards, **options).estimate == approx(profile(y, **options).estimate, abs=1e-3)


@pytest.mark.parametrize("options", ENGINES)
@pytest.mark.parametrize("seed", range(3))
def test_an_absent_row_is_a_missing_value(seed, options):
    y = base(seed)
    gaps = y.index[np.random.default_rng(seed).choice(np.arange(1, 119), 8, replace=False)]
    dropped, emptied = adjust(y.drop(gaps), 0, **options).table, adjust(y.mask(y.index.isin(gaps)), 0, **options).table
    assert dropped.equals(emptied)
    assert dropped.loc[gaps, "sa_sd"].min() > dropped["sa_sd"].median()
    assert_allclose(dropped["sa"], adjust(y, 0, **options).table["sa"], rtol=0.07)


def test_a_spike_counts_as_a_missing_value():
    y = air()
    y["1955-03"] *= 5
    spiked = profile(y, calendar="none", outliers=[("AO", "1955-03")])
    assert spiked.interval == approx(profile(y.drop(y.index[74]), **PLAIN).interval, abs=1e-4)


def test_one_wild_value_decides_lambda_unless_it_is_detected():
    y = air()
    y.iloc[-1] *= 3
    assert profile(y, **PLAIN).estimate == approx(-0.82, abs=0.01)
    robust = adjust(y, calendar="none")
    assert ("AO", y.index[-1]) in robust.outliers
    assert abs(robust.lam) < 0.15


def test_the_interval_ends_where_the_profile_has_dropped_by_1_92():
    found = profile(air(), **PLAIN)
    assert [found.loglik(found.estimate) - found.loglik(end) for end in found.interval] == approx(
        [1.9207] * 2, abs=1e-3
    )
    assert len(found.curve) == 61
    assert found.curve.max() <= 0


def test_edges_and_a_flat_likelihood_are_reported():
    narrow = adjust(1e4 + base(), **PLAIN)
    assert any("flat" in note or "edge" in note for note in narrow.notes)
    steep = adjust(np.sqrt(rising_series(-1.0, seed=0).to_series()), **PLAIN)
    assert steep.lam == -1
    assert any("best λ is at the edge" in note for note in steep.notes)


def test_an_automatic_lambda_leaves_the_band_bounded():
    t, noise = np.arange(60), np.random.default_rng(0).standard_normal(60)
    y = monthly(1 / (1 + 0.6 * np.sin(t * np.pi / 6) + 0.1 * noise))
    y.iloc[27] = 1 / 0.63  # in the low season, so that its adjusted reciprocal is close to zero
    options = {"calendar": "none", "outliers": [("AO", y.index[27])]}
    best, result = profile(y, **options).estimate, adjust(y, **options)
    assert np.isinf(adjust(y, best, **options).table["sa_upper"]).any()
    assert result.lam > best
    assert np.isfinite(result.table).all(axis=None)
    assert any("nearest that bounds it" in note for note in result.notes)


def test_the_finding_in_words():
    assert profile(company_x(), calendar="full", outliers="none").finding == (
        "The data favour λ = 0.27 (95%: 0.12 to 0.43), close to the fourth root. "
        "Both the log and no transformation are rejected."
    )


def test_the_finding_names_a_date_that_it_rests_on():
    y = air()
    clean = profile(y, **PLAIN)
    y.iloc[-1] *= 3
    spoiled = profile(y, **PLAIN)
    assert "does not rest" in what_it_rests_on(clean, [search(clean.model, 0.0), search(clean.model, 1.0)]).sentence
    assert (
        what_it_rests_on(spoiled, [search(spoiled.model, 0.0)]).sentence == "Rejecting the log rests on December 1960."
    )


def basis(y, **options):
    found = profile(y, **options)
    return what_it_rests_on(found, [search(found.model, lam, outliers_enter=False) for lam in (0.0, 1.0)])


@pytest.mark.parametrize("options", [{}, {"outliers": "none"}, {"method": "arima"}])
def test_italy_s_lambda_rests_on_august(corpus, options):
    found = basis(real_series(corpus, "ipi_manufacturing", "italy")[:"2019"], **options)
    assert (found.sentence.partition(":")[0], found.season) == ("Rejecting the log rests on August", 8)


def test_no_season_is_blamed_where_all_agree():
    named = [
        basis(rising_series(lam, seed, years=15).to_series(), **PLAIN).season for lam in (0, 0.5) for seed in range(10)
    ]
    assert named == [None] * 20


def test_the_outline_runs_through_the_top_of_a_narrow_profile():
    found = profile(base(n=1200, start="1900-01"), **PLAIN)
    (low, high), outline = found.interval, found.outline
    assert high - low < 0.05
    assert (outline.idxmax(), outline.max()) == (approx(found.estimate, abs=0.001), approx(0, abs=0.01))
    inside = outline[low:high]
    assert len(inside) >= 8
    assert list(inside) == approx([found.loglik(lam) - found.loglik(found.estimate) for lam in inside.index], abs=0.2)


@pytest.mark.parametrize("y", [example("us_unemployment").iloc[12:72, 0], example("us_construction").iloc[36:132, 0]])
def test_a_ridge_that_leads_over_a_lower_peak_is_given_up(y):
    """Fits that start from their neighbours find another peak: at the top of a flat profile, and at one end."""
    found = profile(y, **PLAIN)
    near = max(np.arange(-1, 2.1, 0.5), key=found.loglik)
    bounds = max(near - 0.5, -1), min(near + 0.5, 2)
    top = minimize_scalar(lambda lam: -found.loglik(lam), bounds=bounds, options={"xatol": 2e-4}).x
    assert found.estimate == approx(top, abs=3e-4)
    for end in (end for end in found.interval if -1 < end < 2):
        assert found.loglik(end) == approx(found.cutoff, abs=1e-4)
