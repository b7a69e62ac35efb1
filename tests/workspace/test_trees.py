"""A tree of totals on Compare, which must agree with the library and with All series."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from trees import crossed, nested, unrelated, with_totals

from seasonlens.models import example, hierarchy
from seasonlens.models.batch import task
from visitor import Visitor

LEAVES = unrelated(7, 6, 72)
TABLE = with_totals(LEAVES, nested(LEAVES, 3)).round(1)


@pytest.mark.parametrize("how", ["least-squares", "keep-top"])
def test_the_tree_and_its_download_are_the_librarys(how):
    table = TABLE.assign(total=(1.005 * TABLE["total"]).round(1))
    sums, finding, book = Visitor("compare").upload(table).set("reconcile", how).reload().tree()
    result = hierarchy(table, reconcile=how)
    assert [(each["depth"], each["total"]) for each in sums] == [(0, "total"), (1, "a0"), (1, "a1")]
    assert [each["verdict"] for each in sums] == list(result.verdicts["verdict"])
    assert [each.get("further") for each in sums] == [" + a discrepancy of 0.5%", None, None]
    assert finding.startswith(result.finding)
    for sheet in ("Adjusted", "Lower", "Upper", "Direct"):
        assert list(book[sheet]) == list(result.adjusted)
        assert_allclose(book[sheet], getattr(result, sheet.lower()), rtol=1e-9)


def test_a_series_is_adjusted_once_for_all_series_the_tree_and_each_comparison(monkeypatch):
    names, adjust_series = [], task.adjust_series
    monkeypatch.setattr(task, "adjust_series", lambda y, asked: names.append(y.name) or adjust_series(y, asked))
    visitor = Visitor("compare").upload(2 * TABLE)
    visitor.rows(), visitor.tree()
    for total in ("a0", "a1", "total"):
        assert visitor.send("ChooseTotal", total=total).comparison.direct.series.name == total
    assert sorted(names) == sorted(TABLE)


def test_each_line_is_the_comparison_of_its_total_with_every_edit():
    visitor = Visitor().upload(TABLE).pick("s1").set("lambda-box", "1.5").pick("a0").set("set-method", "arima")
    rows, (sums, _, book) = visitor.adjusted(), visitor.tree()
    for k, each in enumerate(sums):
        comparison = visitor.send("ChooseTotal", total=each["total"]).comparison
        assert visitor.props["tree-plan"]["data"]["chosen"] == k
        assert str(comparison.verdict_without_bands) == each["verdict"]
        for own in (comparison.direct, *comparison.parts.values()):
            assert_allclose(book["Direct"][own.series.name], own.table["sa"], rtol=1e-9)
            # All that parts it from its row is the smooth factor that keeps its level.
            assert (own.table["sa"] / rows[own.series.name]).diff().abs().max() < 1e-3
    assert visitor.send("ChooseTotal", total="a0").comparison.parts["s1"].lam == 1.5


def test_an_edit_renews_only_the_sums_that_it_touches():
    visitor = Visitor("compare").upload(TABLE)
    before = visitor.props["tree-plan"]["data"]
    after = visitor.send("MoveLambda", series="s4", lam=1).props["tree-plan"]["data"]
    assert [a["key"] == b["key"] for a, b in zip(before["sums"], after["sums"], strict=True)] == [True, True, False]
    assert before["key"] != after["key"] == visitor.send("ChooseTotal", total="a0").props["tree-plan"]["data"]["key"]


def test_the_chosen_total_outlasts_a_reload_and_can_be_undone():
    visitor = Visitor("compare").upload(with_totals(LEAVES, crossed(LEAVES, 2)[0]))
    first = visitor.value("parts")
    second = visitor.send("ChooseTotal", total="total", grouping=1).reload().value("parts")
    assert sorted([first, second]) == [["p0", "p1", "p2"], ["r0", "r1"]]
    assert "“s0” is not a total" in visitor.send("ChooseTotal", total="s0").message
    assert visitor.send("undo").value("parts") == first
    assert visitor.set("parts", ["s0", "s4"]).props["tree-plan"]["data"]["chosen"] is None


def test_a_short_part_is_named_and_the_other_totals_keep_their_verdicts():
    visitor = Visitor("compare").upload(TABLE.assign(s4=TABLE["s4"][-20:]))
    sums, *_ = visitor.tree()
    assert [each["words"] == "No verdict" for each in sums] == [False, False, True]
    assert sums[2]["fault"].startswith("“s4” cannot be adjusted. The series is too short")
    assert "since “s4” runs from 2004-05" in visitor.send("ChooseTotal", total="a1").text("parts-fault")


def test_with_one_total_there_is_no_tree_and_with_none_it_asks():
    visitor = Visitor("compare").upload(example("uk_lung_deaths"))
    assert visitor.props["tree"]["hidden"] and visitor.props["tree-plan"]["data"] is None
    assert "Which are the parts" in visitor.upload(LEAVES).text("parts-fault")
    assert list(visitor.press("Add up all 6").comparison.parts) == list(LEAVES)
    assert "though “gdp” may be" in visitor.upload(LEAVES.assign(gdp=1.15 * LEAVES.sum(axis=1))).text("parts-fault")
    assert "Add up" not in visitor.text("parts-fault")
    assert "two series and no total, so they are added up" in visitor.upload(LEAVES.iloc[:, :2]).text("compare-origin")


def test_more_than_fifty_parts_keep_a_lambda_that_was_moved():
    leaves = unrelated(0, 52, 40)
    visitor = Visitor("compare").upload(pd.concat([leaves, leaves.sum(axis=1).rename("total")], axis=1))
    visitor.set("set-calendar", "none").set("set-outliers", "none").send("MoveLambda", series="s51", lam=1.25)
    assert visitor.props["weights"]["children"] == []
    assert len(parts := visitor.comparison.parts) == 52 and parts["s51"].lam == 1.25
    visitor.set("parts", list(leaves)[1:])
    assert "at most 50 parts" in visitor.props["compare-origin"]["children"]


def test_results_for_another_tree_are_refused():
    visitor = Visitor("compare").upload(TABLE)
    job = {"work": visitor.props["tree-plan"]["data"]["work"], "rows": []}
    for route, more in (("total", {"place": 0}), ("total", {"place": 9}), ("tree", {"branches": []})):
        reply = visitor.client.post(f"/_series/{route}", json=job | more)
        assert (reply.status_code, "damaged" in reply.text) == (422, True)
