"""Which adjustment is closer to the truth, checked on parts whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from known_parts import alike, growing_apart, offsetting
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize

from seasonlens.models import compare
from seasonlens.models.analyses.aggregation.joint import matched
from seasonlens.models.analyses.aggregation.reconciling import reconcile
from seasonlens.models.analyses.teaching.simulated import unlike_parts
from support import METHODS, PLAIN, base


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("design", "closer", "why"),
    [(unlike_parts, "indirect", "unlike each other"), (offsetting, "direct", "cancel"), (alike, "neither", "no more")],
)
def test_the_verdict_and_the_band_match_the_true_errors(design, closer, why, method):
    results, errors, covered = [], [], []
    for seed in range(8):
        parts, truth = design(seed)
        results.append(compare(parts, dict.fromkeys(parts, 1), lam=1, method=method, uncertainty="full", **PLAIN))
        table = results[-1].table
        errors.append(table[["direct", "indirect"]].sub(truth, axis=0).pow(2).mean())
        covered.append((table["indirect_lower"] <= truth) & (truth <= table["indirect_upper"]))
    direct, indirect = np.sqrt(np.mean(errors, axis=0))
    assert np.median([result.error_ratio for result in results]) == approx(direct / indirect, rel=0.2)
    if method != "x11":  # whose filters adapt too little to a part for either side to gain much
        assert sum(result.closer == closer and why in str(result.verdict) for result in results) >= 6
    assert np.mean(covered) > 0.9
    if method == "structural":  # which is the model that made the parts
        assert np.mean(covered) < 0.995


@pytest.mark.parametrize(("design", "grows_apart"), [(growing_apart, True), (unlike_parts, False)])
def test_growth_is_given_as_the_reason_only_where_it_is(design, grows_apart):
    parts, _ = design(0)
    verdict = compare(parts, dict.fromkeys(parts, 1), **PLAIN).verdict
    assert verdict.closer == "indirect"
    assert ("grow at different rates" in verdict.why) == grows_apart


@pytest.mark.parametrize(("design", "too_narrow"), [(growing_apart, True), (alike, False)])
def test_a_direct_band_that_would_miss_the_truth_is_widened(design, too_narrow):
    covered = []
    for seed in range(6):
        parts, truth = design(seed)
        result = compare(parts, dict.fromkeys(parts, 1), **PLAIN)
        bands = result.direct.table[["sa_lower", "sa_upper"]], result.table[["direct_lower", "direct_upper"]]
        covered.append([np.mean((band.iloc[:, 0] <= truth) & (truth <= band.iloc[:, 1])) for band in bands])
        assert any("times as wide" in note for note in result.notes) == too_narrow
        assert "too narrow" not in str(result.verdict)
    own, widened = np.mean(covered, axis=0)
    assert (own < 0.8) == too_narrow
    assert 0.91 < widened < 0.99


@pytest.mark.parametrize(("design", "too_narrow"), [(growing_apart, True), (alike, False)])
def test_a_plug_in_band_that_misses_the_truth_is_reported_with_its_coverage(design, too_narrow):
    true, reported = [], []
    for seed in range(4):
        parts, truth = design(seed)
        result = compare(parts, dict.fromkeys(parts, 1), uncertainty="plug-in", **PLAIN)
        true.append(np.mean((result.table["direct_lower"] <= truth) & (truth <= result.table["direct_upper"])))
        reported.append(result.verdict.coverage["direct"])
        assert ("The direct series’ 95% band is too narrow" in str(result.verdict)) == too_narrow
        assert "indirect series’ 95% band" not in str(result.verdict)
    assert np.mean(reported) == approx(np.mean(true), abs=0.07)


def test_the_verdict_does_not_depend_on_units_or_order():
    parts, _ = unlike_parts()
    ratio = compare(parts, {"Quiet": 1, "Noisy": 1}, lam=0, **PLAIN).error_ratio
    rescaled = {"Noisy": parts["Noisy"] * 1e6, "Quiet": parts["Quiet"] / 4}
    assert compare(rescaled, {"Noisy": 1e-6, "Quiet": 4}, lam=0, **PLAIN).error_ratio == approx(ratio, rel=0.05)


@pytest.mark.parametrize("variance_of_sum", [0.0, 2.0, 14.0, 30.0, 50.0])
def test_a_matched_covariance_has_the_variance_of_the_sum(variance_of_sum):
    covariance = matched(np.diag([1.0, 4.0, 9.0]), variance_of_sum, np.ones(3))
    assert covariance.sum() == approx(variance_of_sum, abs=0.05)
    assert np.linalg.eigvalsh(covariance).min() > -1e-9


def test_reconciling_is_the_least_weighted_move():
    parts, sds, weights, total = np.array([5.0, 0.2, 3.0]), np.array([1.0, 2.0, 0.5]), np.array([1.0, 2.0, -1.0]), 0.5
    expected = minimize(
        lambda x: np.sum(((x - parts) / sds) ** 2),
        parts,
        bounds=[(0, None)] * 3,
        constraints={"type": "eq", "fun": lambda x: weights @ x - total},
        tol=1e-12,
    ).x
    moved = reconcile(parts[:, None], sds[:, None], np.array([[0, np.inf]] * 3), weights, np.array([total]))
    assert expected[1] == approx(0, abs=1e-9)
    assert_allclose(moved[:, 0], expected, atol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_parts_with_closures_and_a_collapse(method):
    camping, hotels, shops = (base(seed, 180) for seed in (1, 2, 3))
    camping[camping.index.month <= 2] = 0
    hotels.iloc[122:128] *= [0.5, 0.05, 0.1, 0.3, 0.5, 0.7]
    result = compare(
        {"camping": camping, "hotels": hotels, "shops": shops},
        dict.fromkeys(["camping", "hotels", "shops"], 1),
        method=method,
    )
    assert result.parts["camping"].spec.zeros == "closed"
    assert [first for first, _ in result.parts["hotels"].disrupted] == [hotels.index[122]]
    assert np.isfinite(result.table.drop(columns=["direct_trend", "indirect_trend"])).all(axis=None)
    assert list(result.table["indirect_trend"].isna()) == list(result.parts["hotels"].model.sample.disrupted)
    assert 0.5 < result.error_ratio < 2
    years = result.table[:120].groupby(lambda date: date.year).sum()
    assert_allclose(years["indirect"], years["observed"], rtol=0.02)
    assert_allclose(years["direct"], years["observed"], rtol=0.02)
    pd.testing.assert_series_equal(result.reconciled.sum(axis=1), result.table["direct"], check_names=False)
    assert (result.reconciled >= 0).all(axis=None)
