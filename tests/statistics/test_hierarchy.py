"""A whole tree: adjusted once, judged at each total, and reconciled."""

import numpy as np
import pandas as pd
import pytest
from known_parts import offsetting
from numpy.testing import assert_allclose
from pytest import approx
from scipy.optimize import minimize
from trees import crossed, nested, unrelated, with_totals

from seasonlens import plot
from seasonlens.models import InputError, adjust_all, compare, example, hierarchy
from seasonlens.models.analyses.aggregation.least_squares import Links, reconciled
from seasonlens.models.analyses.teaching.simulated import book_fair, unlike_parts
from seasonlens.models.batch import task
from support import METHODS, PLAIN, base

WAYS = ["least-squares", "bottom-up", "keep-top"]
LEAVES = unrelated(0, 6, 96)
TREE = nested(LEAVES, 3)
TABLE = with_totals(LEAVES, TREE).round(1)


def assert_adds_up(result):
    adjusted = result.adjusted
    for total, groupings in result.groupings.items():
        for parts in groupings:
            both = adjusted[[total, *parts]].dropna()
            assert len(both) >= 36
            assert_allclose(both[list(parts)] @ pd.Series(parts), both[total], rtol=1e-11, atol=1e-8)
    assert not ((result.lower > adjusted) | (adjusted > result.upper)).any(axis=None)


@pytest.mark.parametrize("method", METHODS)
def test_every_level_adds_up_in_each_way(method):
    result = hierarchy(TABLE.assign(other=base(1, 96).to_numpy(), flat=3.0), method=method)
    assert result.tree == {total: dict.fromkeys(parts, 1) for total, parts in TREE.items()}
    assert list(result.adjusted) == [*TABLE, "other", "flat"]
    direct = result.direct
    assert (direct["total"] - direct[list(LEAVES)].sum(axis=1)).abs().max() > 1
    for how, kept in zip(WAYS, ([], list(LEAVES), ["total"]), strict=True):
        assert_adds_up(way := result.reconciled(how))
        assert [name for name in TABLE if np.allclose(way.adjusted[name], direct[name], rtol=1e-12)] == kept
        assert (way.adjusted["flat"] == 3).all() and way.adjusted["other"].equals(result.batch.tables["other"]["sa"])
    assert "In no sum, and so not reconciled: “other”." in result.notes


@pytest.mark.parametrize("method", METHODS)
def test_each_series_is_adjusted_once_and_each_verdict_is_that_of_compare(method, monkeypatch):
    names, adjust_series = [], task.adjust_series
    monkeypatch.setattr(task, "adjust_series", lambda y, asked: names.append(y.name) or adjust_series(y, asked))
    result = hierarchy(TABLE, method=method)
    assert names == list(TABLE)
    for name, table in adjust_all(TABLE, method=method).tables.items():
        pd.testing.assert_frame_equal(result.batch.tables[name], table)
    alone = compare(TABLE, result.tree["a1"], total="a1", method=method)
    assert result.verdicts.loc["a1", "verdict"] == str(alone.verdict)
    assert result.verdicts.loc["a1", "error_ratio"] == approx(alone.error_ratio, rel=1e-6)
    assert_allclose(result.compare("a1").table, alone.table, rtol=1e-6)
    assert_allclose(result.reconciled("bottom-up").adjusted["a1"], alone.table["indirect"], rtol=1e-6)


@pytest.mark.parametrize(("design", "closer"), [(unlike_parts, "indirect"), (offsetting, "direct")])
def test_the_better_side_has_the_greater_say_and_the_band_covers(design, closer):
    errors, covered = [], []
    for seed in range(6):
        parts, truth = design(seed)
        result = hierarchy(pd.DataFrame(parts), {"total": list(parts)}, lam=1, uncertainty="full", **PLAIN)
        direct, indirect = result.direct["total"], result.direct[list(parts)].sum(axis=1)
        adjusted = result.adjusted["total"]
        towards_indirect = np.polyfit(indirect - direct, adjusted - direct, 1)[0]
        assert result.verdicts["closer"].item() == closer
        assert towards_indirect > 0.7 if closer == "indirect" else towards_indirect < 0.3
        errors.append([np.mean((x - truth) ** 2) for x in (adjusted, direct, indirect)])
        covered.append((result.lower["total"] <= truth) & (truth <= result.upper["total"]))
    own, *sides = np.sqrt(np.mean(errors, axis=0))
    assert own < 1.05 * min(sides) < 0.8 * max(sides)
    assert 0.9 < np.mean(covered) < 0.995


def test_least_squares_against_a_general_optimiser():
    generator = np.random.default_rng(0)
    sources, sa = generator.standard_normal((6, 9)), np.array([3.0, 0.1, 2.0, 9.0, 1.0, 4.5])
    # The third sum follows from the first two.
    constraints = np.array([[1.0, 1, 0, 0, -1, 0], [0, 0, 1, -1, 1, 1], [1, 1, 1, -1, 0, 1]])
    precision, free = np.linalg.inv(sources @ sources.T), np.tile([-np.inf, np.inf], (6, 1))
    best = minimize(
        lambda x: (x - sa) @ precision @ (x - sa), sa, constraints={"type": "eq", "fun": constraints[:2].dot}, tol=1e-13
    )
    values, left = reconciled(sa, sources, constraints, np.zeros(6, bool), free)
    assert_allclose(values, best.x, atol=1e-5)
    # The covariance of generalised least squares, in the form of the forecasting literature.
    basis = np.linalg.svd(constraints)[2][2:].T
    assert_allclose(left @ left.T, basis @ np.linalg.inv(basis.T @ precision @ basis) @ basis.T, atol=1e-9)
    limits = free.copy()
    limits[1, 0] = values[1] + 0.5
    limited = reconciled(sa, sources, constraints, np.zeros(6, bool), limits)[0]
    assert limited[1] == limits[1, 0] and np.allclose(constraints @ limited, 0)


def test_an_error_that_is_handed_on_opens_no_other_gap():
    # top = mid − c, and mid = a + 2 b
    constraints = np.array([[-1.0, 1, -1, 0, 0], [0, -1, 0, 1, 2]])
    links = Links(np.array([0, 1]), constraints, *np.ones((2, 2, 5)), np.ones(2))
    gaps = constraints @ links.errors(np.arange(1.0, 6), np.zeros(5, bool))[0]
    assert (np.isclose(gaps, 0).sum(axis=0) == 1).all()


@pytest.mark.parametrize("cells", [True, False])
def test_two_groupings_both_add_up(cells):
    table = with_totals(LEAVES, crossed(LEAVES, 2)[0]).round().drop(columns=[] if cells else list(LEAVES))
    result = hierarchy(table.assign(total=table["total"] * 1.004), **PLAIN)
    assert [list(parts)[-1] for parts in result.groupings["total"]] == ["total: discrepancy", "total: discrepancy 2"]
    assert list(result.verdicts.index).count("total") == 2
    for how in WAYS:
        assert_adds_up(result.reconciled(how))
    assert (result.adjusted["total"] / table["total"]).mean() == approx(1.004, abs=0.01)
    assert "“total” differs from the sum of its parts by 0.4% on average." in " ".join(result.notes)


def test_leaves_that_cannot_stay_are_named():
    table = with_totals(LEAVES, crossed(LEAVES, 2)[0]).drop(columns=list(LEAVES))
    result = hierarchy(table, reconcile="bottom-up", lam=0, **PLAIN)
    assert_adds_up(result)
    assert "could not all be met without moving “r0”, “r1”, “p0”" in result.notes[0]


@pytest.mark.parametrize("how", WAYS)
def test_small_counts_stay_at_or_above_zero(how):
    generator, season = np.random.default_rng(3), 1 + 0.9 * np.sin(np.arange(96) * np.pi / 6)
    counts = {name: generator.poisson(mean * season) for name, mean in (("a", 0.6), ("b", 1.5), ("c", 3))}
    table = with_totals(pd.DataFrame(counts, LEAVES.index), {"ab": ["a", "b"], "total": ["ab", "c"]})
    result = hierarchy(table, reconcile=how)
    assert_adds_up(result)
    assert result.adjusted.min(axis=None) == result.lower.min(axis=None) == 0
    assert hierarchy(table, reconcile=how, non_negative=False).adjusted.min(axis=None) < 0


def test_gaps_closures_a_collapse_and_a_part_that_starts_late():
    leaves = LEAVES.copy()
    leaves.loc[leaves.index.month <= 2, "s0"] = 0
    leaves.loc[leaves.index[60:66], "s1"] *= [0.5, 0.05, 0.1, 0.3, 0.5, 0.7]
    table = with_totals(leaves, TREE)
    table.loc[table.index[:30], "s3"] = table.loc[table.index[50], "s2"] = np.nan
    result = hierarchy(table)
    assert_adds_up(result)
    assert result.adjusted.isna().equals(table.isna() & (table.columns == "s3"))
    assert "“a1” is made to add up from 2002-07 to 2007-12" in " ".join(result.notes)
    # The total says what the missing value was.
    truth, date = hierarchy(with_totals(leaves, TREE)).adjusted["s2"], table.index[50]
    assert abs(result.adjusted["s2"] - truth)[date] < abs(result.direct["s2"] - truth)[date]


def test_seasonality_that_reconciling_puts_back_is_named():
    """A fair that moves between the regions is an outlier in each, and a season in their total."""
    regions = pd.DataFrame(book_fair())
    result = hierarchy(regions, {"country": list(regions)}, "bottom-up", lam=1, calendar="none")
    assert result.seasonality_put_back == ["country"]
    assert result.notes[0].startswith("Reconciling put seasonality back into “country”.")
    assert "no seasonality has come back" not in result.finding
    assert "country" not in result.reconciled("keep-top").seasonality_put_back


def test_a_balance_rates_and_a_copy():
    trade = example("japan_trade")
    result = hierarchy(trade.assign(balance=trade["exports"] - trade["imports"], same=trade["exports"]), **PLAIN)
    assert result.tree == {"balance": {"exports": 1, "imports": -1}, "same": {"exports": 1}}
    assert_adds_up(result)
    shares = 100 * LEAVES[["s0", "s1"]] / (1.001 * LEAVES[["s0", "s1"]].max())
    result = hierarchy(shares, {"mean": {"s0": 0.3, "s1": 0.7}}, kind="rate", **PLAIN)
    assert_adds_up(result)
    assert result.upper.max(axis=None) <= 100


@pytest.mark.parametrize(("frequency", "length", "cycle"), [("D", 140, 7), ("W-SAT", 170, 52.18), ("QS", 40, 4)])
def test_other_timelines(frequency, length, cycle):
    t, normal = np.arange(length)[:, None], np.random.default_rng(0).standard_normal((length, 3))
    values = [100, 200, 150] * np.exp(0.2 * np.sin(2 * np.pi * t / cycle + [0, 1, 2]) + 0.02 * normal)
    leaves = pd.DataFrame(values, pd.date_range("2010-01-01", periods=length, freq=frequency), list("abc"))
    result = hierarchy(with_totals(leaves, {"ab": ["a", "b"], "total": ["ab", "c"]}).round(1), **PLAIN)
    assert list(result.tree) == ["total", "ab"] and result.adjusted.index.equals(leaves.index)
    assert_adds_up(result)
    assert (result.adjusted.std() / result.adjusted.mean()).max() < 0.03
    assert not result.seasonality_put_back


def test_a_long_table_and_how_the_result_shows_itself():
    long = LEAVES.iloc[:, :4].set_axis(pd.MultiIndex.from_product([["N", "S"], ["x", "y"]], names=["r", "p"]), axis=1)
    result = hierarchy(long.stack(["r", "p"]).rename("sales").to_frame(), labels=["r", "p"], lam=0, **PLAIN)
    assert_adds_up(result)
    assert repr(result) == "<Hierarchy: 5 totals in 9 series, reconciled by least squares>"
    assert "· N" in str(result.summary())
    assert_allclose(plot(result).data[-1].y, result.adjusted["total"], rtol=1e-4)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (LEAVES, {}, "No column was found to be a sum or a difference of others. Which are the totals"),
        (LEAVES.assign(gdp=1.15 * LEAVES.sum(axis=1)), {}, "though “gdp” may be"),
        (TABLE.assign(s4=TABLE["s4"][-20:]), {}, "“s4” cannot be adjusted. The series is too short"),
        (TABLE, {"reconcile": "top-down"}, "reconcile must be 'least-squares' or"),
        (TABLE, {"tree": TREE, "labels": "x"}, "either tree or labels"),
        (TABLE, {"lambda_": 1}, "no option 'lambda_'"),
    ],
)
def test_refusals(table, options, message):
    with pytest.raises(InputError, match=message):
        hierarchy(table, **options)
