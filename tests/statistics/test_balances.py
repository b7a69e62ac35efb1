from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import seasonlens as sl
from seasonlens.models.storage import export
from support import METHODS, PLAIN, balance, base, monthly, said

Y, TRUTH, SIZES = balance()
TRUE_SIZE = [(Y.index[0], SIZES[0]), (Y.index[-1], SIZES[-1])]


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def sizes(result):
    return result.model.family.sizes(len(result.series))


def test_it_is_the_automatic_kind_only_with_negative_values_and_an_automatic_lambda():
    kinds = [sl.adjust(Y), sl.adjust(-base()), sl.adjust(Y, 1), sl.adjust(Y, "log-or-level"), sl.adjust(Y, shift=1e4)]
    assert [result.spec.kind for result in kinds] == ["balance", "balance", "amount", "amount", "amount"]
    assert said(kinds[0], "taken as a balance") and not said(kinds[0], "held")
    with pytest.raises(sl.InputError, match='kind="balance"'):
        sl.adjust(Y, 0)


def test_at_one_it_is_the_untransformed_result(method):
    weighted, plain = (sl.adjust(Y, 1, kind=kind, method=method) for kind in ("balance", "amount"))
    assert_allclose(weighted.table, plain.table, rtol=1e-7, atol=1e-6)
    assert_allclose(weighted.components.original, plain.components.original, rtol=1e-7, atol=1e-6)


@pytest.mark.parametrize("lam", [-1, 0, 0.5])
def test_it_is_the_series_over_a_power_of_its_size(method, lam):
    t = np.r_[:180, 179 + 36 * (1 - np.exp(-np.arange(1, 25) / 36))]  # beyond the data the growth fades
    weights = (7 ** ((t - 89.5) / 179)) ** (1 - lam)
    options = {"method": method, **PLAIN}
    ours, plain = sl.adjust(Y, lam, size=TRUE_SIZE, **options), sl.adjust(Y / weights[:180], 1, **options)
    assert_allclose(ours.table, plain.table.mul(weights[:180], axis=0), rtol=1e-4, atol=0.05)
    assert_allclose(ours.components.transformed["series"], Y / weights[:180])
    ahead, expected = (
        sl.forecast(Y, 24, lam, size=TRUE_SIZE, **options),
        sl.forecast(Y / weights[:180], 24, 1, **options),
    )
    assert_allclose(ahead.table, expected.table.mul(weights[180:], axis=0), rtol=1e-4, atol=0.05)


@pytest.mark.parametrize("lam", [-0.5, 0, 0.5])
def test_lambda_is_recovered_for_a_known_size(method, lam):
    y = balance(3, growth=7 ** (1 - lam))[0]
    assert sl.profile(y, size=TRUE_SIZE, method=method).estimate == approx(lam, abs=0.1)


def test_the_sign_and_the_units_do_not_matter(method):
    usual, other = sl.adjust(Y, method=method), sl.adjust(-1e6 * Y, method=method)
    assert other.lam == approx(usual.lam, abs=2e-3)
    assert_allclose(other.table[["sa", "sa_upper"]] / -1e6, usual.table[["sa", "sa_lower"]], atol=3)


def test_the_band_of_a_growing_balance_holds_at_both_ends():
    inside = {"balance": [], "amount": []}
    for seed in range(12):
        y, truth, _ = balance(seed)
        for kind, rows in inside.items():
            table = sl.adjust(y, kind=kind, calendar="none").table
            rows.append((table["sa_lower"] <= truth) & (truth <= table["sa_upper"]))
    ours, before = (np.mean(rows, axis=0) for rows in inside.values())
    assert ours[:36].mean() > 0.91 and ours[-36:].mean() > 0.91 and before[-36:].mean() < 0.8


def test_a_balance_of_constant_size_keeps_one():
    results = [sl.adjust(balance(seed, growth=1)[0], **PLAIN) for seed in range(20)]
    assert sum(result.lam == 1 for result in results) >= 18
    assert results[0].choices.profile.finding.startswith("The data accept λ = 1 (")
    assert results[0].choices.profile.curve.max() <= 1e-3


@pytest.mark.parametrize("growth", [1, 7])
def test_the_size_is_the_true_one_and_ignores_spikes_and_a_wild_end(growth):
    y, _, true = balance(1, growth)
    clean = sizes(sl.adjust(y, 0, kind="balance", **PLAIN))
    assert np.std(np.log(clean / true)) < 0.08
    wild = y.copy()
    wild.iloc[[5, 90]] += 60 * true[[5, 90]]
    wild.iloc[-10:] += 30 * true[-1] * np.random.default_rng(0).standard_normal(10)
    assert_allclose(sizes(sl.adjust(wild, 0, kind="balance", **PLAIN)), clean, rtol=0.2)


def test_the_size_bends_with_the_swings():
    y, bend = balance(2, growth=1, n=480)[0], np.exp(1.5 * np.sin(np.linspace(0, np.pi, 480)))
    assert np.std(np.log(sizes(sl.adjust(y * bend, **PLAIN)) / bend)) < 0.12


def test_a_seasonal_pattern_that_drifts_is_not_taken_for_growth():
    accepted = 0
    for seed in range(10):
        drift = np.random.default_rng([seed, 1]).normal(0, 0.7, (15, 12)).cumsum(axis=0).ravel()
        accepted += not sl.profile(balance(seed)[0] + SIZES * drift, **PLAIN).rejects(0)
    assert accepted >= 9


def test_the_size_is_written_out_and_stays_while_lambda_moves(method):
    result = sl.adjust(Y, method=method)
    assert result.at(1.5).spec.size == result.spec.size != "auto"
    assert_allclose(sl.adjust(Y, **result.spec.options()).table, result.table)
    script = {}
    exec(export.python_call(result), script)
    assert_allclose(script["result"].table, result.table)


@pytest.mark.parametrize("lam", [-0.2, 0.3, 1])
def test_the_score_is_near_the_signed_root_of_the_likelihood_ratio(lam):
    y = monthly(SIZES**0.3 * np.random.default_rng(5).standard_normal(180))
    options = {"size": TRUE_SIZE, **PLAIN}
    found, score = sl.profile(y, **options), sl.forward_search(y, lam, **options).score.iloc[-1]
    assert score == approx(np.sign(found.top - lam) * found.distance(lam), rel=0.2, abs=0.2)


def test_changes_are_in_its_own_units_even_while_it_is_positive(method):
    result = sl.adjust(Y + 1e4, kind="balance", method=method)
    assert_allclose(result.components.growth["growth"], result.table["sa"].diff())
    assert result.latest.unit == "" and "%" not in result.latest.movement(with_figures=False)
    assert_allclose(result.factors["combined"][:180], result.table["observed"] - result.table["sa"])
    assert "%" not in sl.revision_study(result).finding


def test_gaps_spans_and_zeros(method):
    y = Y.round(-2)
    y["2015-01":"2015-05"] = np.nan
    result = sl.adjust(
        y,
        method=method,
        calendar="none",
        disrupted=[("2020-03", "2020-09")],
        band="highest-density",
        moments="simulation",
    )
    assert (y == 0).any() and result.spec.zeros == "keep" and abs(result.lam) < 0.25
    assert result.table["sa"].notna().all() and np.std(((result.table["sa"] - TRUTH) / SIZES)[y.notna()]) < 0.5
    assert (abs(sl.forecast(y, 1, method=method).interpolated["mean"] - Y["2015-01":"2015-05"]) < 800).all()


@pytest.mark.parametrize(
    "values",
    [np.resize([3.0, -1, 2, -4], 48), np.where(np.arange(48) == 20, -5.0, 0), np.r_[np.zeros(30), np.arange(-9, 9)]],
    ids=["no noise", "one value", "late start"],
)
def test_a_size_that_is_flat_or_hardly_there(method, values):
    y = pd.Series(values, pd.period_range("2000Q1", periods=48, freq="Q"))
    assert np.isfinite(sl.adjust(y, method=method).at(0).table.filter(like="sa")).all(axis=None)
    assert np.isfinite(sl.forward_search(y, 0).score).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": TRUE_SIZE[::-1]}, "must be in order"),
        ({"size": [("2010-01", 1), ("2020-01", 0)]}, "positive number"),
        ({"size": TRUE_SIZE, "kind": "amount"}, "Only a balance has a size"),
        ({"method": "x11", "x11_mode": "multiplicative"}, "a balance has no ratios"),
    ],
)
def test_options_that_make_no_sense(options, message):
    with pytest.raises(sl.InputError, match=message):
        sl.adjust(Y, **options)


def test_an_update_keeps_the_size_unless_all_is_chosen_again(method, tmp_path):
    sl.save_analysis(before := sl.adjust(Y[:-3], method=method), tmp_path / "a.json")
    opened = sl.open_analysis(tmp_path / "a.json")
    assert_allclose(opened.table, before.table)
    assert "Nothing moved" in sl.update(opened, Y[:-3]).finding
    for mode in ("frozen", "refit", "published"):
        after = sl.update(opened, Y[12:], mode=mode)
        assert (after.adjustment.spec.size, after.adjustment.lam, after.alerts) == (before.spec.size, before.lam, [])
    assert_allclose(sl.update(opened, Y, mode="again").adjustment.table, sl.adjust(Y, method=method).table)


def test_a_balance_that_a_release_saved_keeps_its_numbers():
    saved = sl.open_analysis(Path(__file__).parents[1] / "reference" / "balance-v2.json")
    assert list(saved.table[["sa", "sa_lower", "sa_upper"]].iloc[-1]) == approx([44.6394, 23.755, 65.5237], rel=2e-5)
    y = saved.series.to_series()
    assert_allclose(sl.update(saved, y).adjustment.table["sa"], saved.table["sa"], atol=1e-3)
    assert [sl.update(saved, y, mode=mode).adjustment.spec.kind for mode in ("refit", "again")] == ["amount", "balance"]


def flows():
    exports = monthly(
        SIZES * (30 + np.random.default_rng(7).standard_normal(180) + 2 * np.cos(np.pi * np.arange(180) / 6))
    )
    return pd.DataFrame({"exports": exports, "imports": exports - Y}), {"exports": 1, "imports": -1}


def test_a_total_that_changes_sign_is_a_balance(method):
    result = sl.compare(*flows(), method=method)
    assert_allclose(result.table["direct"], sl.adjust(Y, method=method).table["sa"], atol=0.01)
    assert abs(result.direct.lam) < 0.25 and {part.spec.kind for part in result.parts.values()} == {"amount"}
    assert "(not attributable)" not in result.contributions and not result.verdict.narrow_bands
    assert np.isfinite(result.scorecard.table["direct"]).all()
    assert sl.compare(*flows(), method=method, lam=0).direct.lam == 1


def test_parts_that_share_the_filter_of_a_balance_add_up_to_it():
    result = sl.compare(*flows(), share="filter")
    assert result.direct.lam != 1 and result.finding == "The two adjustments are identical."
    own = sl.compare(*flows(), share="lambda")
    assert {(part.lam, part.spec.size) for part in own.parts.values()} == {(own.direct.lam, own.direct.spec.size)}
    assert_allclose(own.contributions.sum(axis=1), own.table["difference"], atol=0.01)


def test_yearly_totals_near_zero_are_no_fault():
    drift = np.random.default_rng(1).normal(0, 1.5, (15, 12)).cumsum(axis=0).ravel()
    result = sl.adjust(Y + SIZES * drift)
    assert result.decomposition.missed_totals > 0.02 and not said(result, "yearly totals")
    assert "level" not in [verdict.topic for verdict in sl.diagnose(result).verdicts]


def test_held_out_forecasts_name_the_two_fixed_choices():
    assert "swings" in sl.holdout(Y, 12).verdict


def test_many_series_of_several_kinds():
    table = pd.DataFrame({"a": base(1, 180), "b": base(2, 180), "net": Y})
    batch = sl.adjust_all(table[:-1])
    assert list(batch.summary["kind"]) == ["amount", "amount", "balance"]
    assert list(batch.summary["change_unit"]) == ["%", "%", ""]
    assert "of the amounts alone" in batch.findings[1]


def test_real_balances_have_errors_of_one_size(corpus):
    table, ratios = sl.read_table(corpus / "kinds" / "ca_balances_raw.csv")[:"2019"], []
    for _, y in table.items():
        early, _, late = np.array_split(sl.diagnose(sl.adjust(y, calendar="none")).residuals.dropna().to_numpy(), 3)
        ratios.append(late.std() / early.std())
    assert 0.8 < np.median(ratios) < 1.25
