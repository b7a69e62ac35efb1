"""Finding which columns add up to which, and the trees that a user gives."""

import numpy as np
import pandas as pd
import pytest
from trees import crossed, expected, groupings, nested, shuffled, unrelated, with_totals

from seasonlens.models import InputError, example, read_table
from seasonlens.models.analyses.sums.declaring import completed, tree_of_labels, tree_of_mapping
from seasonlens.models.analyses.sums.search import find_tree, likely_totals
from seasonlens.models.inputs import as_labelled_table

SEEDS = range(100, 104)


def found(table, seed=0):
    return groupings(find_tree(shuffled(table, seed)))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("months", "alike"), [(120, False), (120, True), (36, False)])
def test_a_rounded_tree_is_found_from_shuffled_columns(seed, months, alike):
    leaves = unrelated(seed, 18, months, alike=alike)
    tree = nested(leaves, 3, 2)
    assert found(with_totals(leaves, tree).round(), seed) == expected(tree)


@pytest.mark.parametrize(("count", "widths"), [(100, (5, 4)), (100, ()), (100, (25,))])
def test_more_columns_than_dates(count, widths):
    leaves = unrelated(1, count, 72)
    tree = nested(leaves, *widths)
    assert found(with_totals(leaves, tree).round(1)) == expected(tree)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["total", "a1"])
@pytest.mark.parametrize(("steady", "noise"), [(0.005, 0), (0, 0.005)])
def test_a_small_discrepancy_is_allowed(seed, name, steady, noise):
    leaves = unrelated(seed, 9)
    table = with_totals(leaves, tree := nested(leaves, 3))
    gap = table[name] * (steady + noise * np.random.default_rng(seed).standard_normal(120))
    for total in {name, "total"}:
        table[total] += gap
    assert found(table, seed) == expected(tree)


@pytest.mark.parametrize("seed", SEEDS)
def test_two_groupings_with_their_cells_and_without(seed):
    leaves = unrelated(seed, 12)
    tree, purposes = crossed(leaves, 3)
    table = with_totals(leaves, tree).round()
    assert found(table, seed) == expected(tree, total=purposes)
    assert found(table.drop(columns=list(leaves)), seed) == expected({"total": tree["total"]}, total=purposes)


@pytest.mark.parametrize("seed", SEEDS)
def test_differences_and_sums_of_balances(seed):
    leaves = unrelated(seed, 6)
    trade = {"out": ["s0", "s1", "s2"], "in": ["s3", "s4", "s5"], "balance": {"out": 1, "in": -1}}
    assert found(with_totals(leaves, trade).round(), seed) == expected(trade)
    spending = {"gdp": {"s0": 1, "s1": 1, "s2": 1, "s3": -1}}
    assert found(with_totals(leaves * [40, 1, 1, 1, 1, 1] / leaves.mean(), spending), seed) == expected(spending)
    tree = nested(leaves, 3)
    assert found(with_totals(leaves - leaves.mean(), tree).round(), seed) == expected(tree)


def test_a_balance_that_changes_sign_needs_no_name():
    trade = example("japan_trade") * [0.8, 1]
    assert found(trade.assign(x=trade["exports"] - trade["imports"])) == expected({"x": {"exports": 1, "imports": -1}})


def test_gaps_short_columns_constants_and_copies():
    leaves = unrelated(2, 9)
    table = with_totals(leaves, tree := nested(leaves, 3))
    table = table.assign(zero=0.0, one=1.0, empty=np.nan, same=table["a0"], text="x")
    table.loc[table.index[:100], "s0"] = table.loc[table.index[110:], "s4"] = table.loc[table.index[::7], "s8"] = np.nan
    assert groupings(find_tree(table)) == expected(tree, same=["a0"])
    assert not find_tree(leaves.assign(same=leaves["s0"]))
    assert not find_tree(table[["zero", "one", "empty"]])


@pytest.mark.parametrize(
    "kind",
    [{}, {"alike": True}, {"noise": 0.002}, {"alike": True, "noise": 0.002}, {"alike": True, "common": 0.02}],
    ids=str,
)
@pytest.mark.parametrize(("count", "months"), [(5, 36), (40, 120), (80, 48)])
def test_no_tree_is_found_in_unrelated_series(kind, count, months):
    for seed in SEEDS:
        table = unrelated(seed, count, months, **kind).round(1)
        assert not find_tree(table)
        assert not likely_totals(table, find_tree(table)) or "common" in kind


def test_sizes_that_happen_to_add_up_and_rare_counts_are_no_sum():
    alike = unrelated(0, 3, noise=0.004, alike=True)
    assert not find_tree(alike / alike.mean() * [1, 1, 2])
    assert not find_tree(pd.DataFrame(np.random.default_rng(0).poisson(0.15, (120, 12)), alike.index))
    assert not find_tree(example("uk_seatbelts"))


def test_the_tree_of_us_jobs(corpus):
    table = read_table(corpus / "kinds" / "us_employment_tree.csv")
    tree = {
        "total_nonfarm": ["private", "government"],
        "private": ["goods", "private_services"],
        "government": ["federal", "state", "local"],
        "goods": ["mining", "construction", "manufacturing"],
        "manufacturing": ["durable", "nondurable"],
        "private_services": list(table)[10:17],
    }
    for seed in range(3):
        assert found(table, seed) == expected(tree)
    # This noise is several times that of the series themselves.
    table["total_nonfarm"] *= 1 + 0.005 * np.random.default_rng(0).standard_normal(len(table))
    assert found(table) == expected(tree)


def test_near_copies_of_one_cycle_make_no_sum_though_several_foretell_another_better_than_one_does():
    tables = (unrelated(seed, 8, 120, noise=0.003, alike=True, common=0.02) for seed in range(20))
    assert not any(map(find_tree, tables))


def test_the_overlapping_totals_of_us_retail(corpus):
    table = read_table(corpus / "panels" / "us_retail_raw.csv")
    tree = find_tree(shuffled(table))
    assert tree.sums[0].total == "retail_and_food_services_sales_total"
    assert len(tree.of(tree.sums[0].total)) == 3
    exact = [each for each in tree if not (table[each.members] @ pd.Series(each.terms)).abs().max()]
    complete = table.dropna(axis=1)
    # They account for every exact relation that the table has.
    nullity = complete.shape[1] - np.linalg.matrix_rank(complete)
    assert np.linalg.matrix_rank(pd.DataFrame([each.terms for each in exact]).fillna(0)) == nullity == 9
    # Where the table lacks a part, no other series stands in for it.
    assert [set(each.parts) for each in tree if each not in exact] == [
        {"clothing_stores", "shoe_stores", "jewelry_stores"}
    ]


def test_brazils_chained_volumes_add_up_nearly_and_gdp_lacks_its_taxes(corpus):
    table = read_table(corpus / "panels" / "br_gdp_raw.csv")
    names = list(table)
    tree = {"industry": names[1:5], "services": names[6:13], "value_added": ["agriculture", "industry", "services"]}
    assert found(table) == expected(tree)
    assert list(likely_totals(table, find_tree(table))) == ["gdp"]


@pytest.mark.parametrize(
    "name",
    ["panels/eu_production_raw", "panels/eu_tourism_raw", "kinds/us_unemployment_raw", "kinds/au_hotel_occupancy"],
)
def test_real_tables_without_totals(corpus, name):
    table = read_table(corpus / f"{name}.csv")
    assert not find_tree(table) and not likely_totals(table, find_tree(table))


def test_a_given_tree_gets_the_totals_that_the_table_lacks():
    leaves = unrelated(0, 4).assign(none=0.0)
    given = {"top": [["x", "y"], {"s0": 2, "s1": -1}], "x": ["s0", "s1", "none"], "y": leaves.columns[2:4]}
    table, tree = completed(leaves, tree_of_mapping(given))
    assert np.allclose(table["top"], leaves.sum(axis=1))
    assert [str(each) for each in tree] == ["top = x + y", "x = s0 + s1", "y = s2 + s3", "top = 2 × s0 − s1"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"t": ["s0", "s9"]}, "a part “s9”, which is neither"),
        ({"t": ["u", "s0"], "u": ["t", "s1"]}, "cannot be a part of itself"),
        ({"t": ["s0", "s0"]}, "“s0” is twice"),
        ({"t": {"s0": "one"}}, "a number for each part"),
        *((form, "must map each total") for form in (["s0"], {}, {"t": "s0"}, {"t": []}, {"t": [None]})),
    ],
)
def test_trees_that_cannot_be_used(given, message):
    with pytest.raises(InputError, match=message):
        completed(unrelated(0, 2), tree_of_mapping(given))


def labelled(keys, labels=None, wide=None):
    wide = unrelated(0, len(keys), 40) if wide is None else wide
    rows = [
        pd.DataFrame({"date": wide.index.astype(str), **key, "value": wide[name].to_numpy()})
        for name, key in zip(wide, keys, strict=True)
    ]
    table, keys = as_labelled_table(pd.concat(rows, ignore_index=True), None, labels)
    return [str(each) for each in completed(table, tree_of_labels(table, keys))[1]]


def test_nested_labels():
    keys = [{"region": r, "town": t} for r, t in ("Na", "Nb", "Sc", "Sd", "We")]
    tree = ["total = N + S + W / e", "N = N / a + N / b", "S = S / c + S / d"]
    assert labelled(keys) == labelled(keys, ["region", "town"]) == tree
    assert labelled([{"town": t} for t in "abc"], "town") == ["total = a + b + c"]


def test_crossed_labels():
    keys = [{"region": r, "purpose": p} for r in "NS" for p in "xy"]
    assert set(labelled(keys)) == {
        *("total = N + S", "N = N / x + N / y", "S = S / x + S / y"),
        *("total = x + y", "x = N / x + S / x", "y = N / y + S / y"),
    }


def test_totals_among_labelled_rows_are_not_counted_twice():
    wide = with_totals(unrelated(0, 2, 40), {"t": ["s0", "s1"]})
    for label, name in (("Total", "Total"), (None, "total")):
        assert labelled([{"town": t} for t in ("a", "b", label)], "town", wide) == [f"{name} = a + b"]
    with pytest.raises(InputError, match=r"“Land” would be counted twice, since Land = a \+ b"):
        labelled([{"town": t} for t in ("a", "b", "Land")], "town", wide)
    with pytest.raises(InputError, match="labels must be columns of the table"):
        labelled([{"town": t} for t in "ab"], "city")
