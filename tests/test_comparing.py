"""`seasonlens compare`: what it adds up, and what it says of that."""

import io
import json

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from trees import nested, unrelated, with_totals

from seasonlens.cli import main
from seasonlens.models import hierarchy
from seasonlens.models.reading import to_csv
from support import PLAIN

LEAVES = unrelated(0, 4, 60).round(1)
TABLE = with_totals(LEAVES, nested(LEAVES, 2)).round(1)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def compare(table, *flags):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "t.csv").write_text(table if isinstance(table, str) else to_csv(table))
        status = main(["compare", "t.csv", "--lambda", "0", "--calendar", "none", "--outliers", "none", *flags])
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out), index_col=0) if status == 0 else status), err

    return compare


def test_it_takes_the_highest_total_and_names_the_others(run):
    table, said = run(TABLE)
    assert_allclose(table["observed"], TABLE["total"])
    assert "The total is +1 × a0 +1 × a1." in said and "So were: “a0” and “a1”." in said
    assert_allclose(run(TABLE, "--total", "a1")[0]["observed"], TABLE["a1"])


def test_with_no_total_it_says_what_it_added_up_and_warns_of_a_likely_one(run):
    said = run(LEAVES)[1]
    assert "all 4 were added up" in said and "looks like a total" not in said
    assert "“gdp” looks like a total of other parts" in run(LEAVES.assign(gdp=1.15 * LEAVES.sum(axis=1)))[1]


def test_gdp_is_not_added_to_its_sectors(run, corpus):
    table, said = run((corpus / "panels" / "br_gdp_raw.csv").read_text())
    assert "The total is +1 × agriculture +1 × industry +1 × services." in said
    assert "Probably a total, though no sum of other series matches it: “gdp”." in said
    assert table["observed"].iloc[0] == pytest.approx(148626.39)


def test_all_levels(run, tmp_path):
    table, said = run(TABLE, "--all", "--reconcile", "keep-top")
    expected = hierarchy(TABLE, reconcile="keep-top", lam=0, **PLAIN)
    assert_allclose(table[list(TABLE)], expected.adjusted, rtol=1e-9)
    assert_allclose(table["a0: upper"], expected.upper["a0"], rtol=1e-9)
    assert f"a1 = s2 + s3. {expected.verdicts['verdict']['a1']}" in said
    (tmp_path / "tree.json").write_text(json.dumps({"both": ["s0", "s3"]}))
    given = run(LEAVES, "--all", "--tree", "tree.json")[0]
    assert_allclose(given["both"], given["s0"] + given["s3"])


def test_the_labels_of_a_long_file(run):
    wide = LEAVES.set_axis(pd.MultiIndex.from_product([["N", "S"], ["x", "y"]], names=["region", "sector"]), axis=1)
    long = wide.rename_axis("date").stack(["region", "sector"]).rename("value").to_csv()
    table = run(long, "--all", "--tree", "labels")[0]
    assert_allclose(table["N"] + table["S"], table["x"] + table["y"])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--all"], "No column was found to be a sum or a difference of others. Say which are the totals with --tree."),
        (["--all", "--tree", "none.json"], "cannot be read"),
        (["--all", "--tree", "t.csv"], "is not JSON"),
        (["--all", "--weights", "s0=1,s1=1"], "--weights is for one total"),
        (["--reconcile", "bottom-up"], "--reconcile needs --all"),
        (["--total", "s0"], "“s0” is not a total of other series"),
    ],
)
def test_refusals(run, flags, message):
    status, said = run(LEAVES, *flags)
    assert status == 2 and message in said
