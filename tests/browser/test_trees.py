import io

import pandas as pd
from numpy.testing import assert_allclose
from trees import nested, unrelated, with_totals

from driver import check
from seasonlens.models.reading import to_csv

LEAVES = unrelated(3, 4, 72)
TABLE = with_totals(LEAVES, nested(LEAVES, 2)).round(1)


def lines(tab):
    return [row.locator("th, td").all_inner_texts() for row in tab.page.locator("#tree-rows tr").all()]


def levels(tab):
    return pd.read_excel(
        io.BytesIO(tab.download("Download all levels", menu=False)[1]), None, index_col=0, engine="openpyxl"
    )


def test_a_tree_fills_in_follows_edits_and_shares_its_rows_with_all_series(tab):
    asked = []
    tab.page.on("request", lambda sent: "/_series/" in sent.url and asked.append(sent.url.rpartition("/")[2]))
    tab.open("compare").upload(to_csv(TABLE))
    assert [(total, parts) for total, _, parts in lines(tab)] == [
        ("total", "a0 + a1"),
        ("a0", "s0 + s1"),
        ("a1", "s2 + s3"),
    ]
    assert "…" not in tab.text("#tree-rows") and "every level adds up" in tab.text("#tree-finding")
    check(tab)
    before = levels(tab)["Adjusted"]
    assert_allclose(before["total"], before[list(LEAVES)].sum(axis=1))

    asked.clear()
    tab.page.locator("#tree").get_by_role("button", name="a1").press("Enter")
    assert tab.settle().text("#compare-verdict").startswith("a1: ")
    assert tab.page.evaluate("document.activeElement.textContent") == "a1"
    shown = lines(tab)
    assert lines(tab.go("All series").go("Compare").reload()) == shown
    assert tab.text("#tree tr[aria-current=true] button") == "a1"
    assert set(asked) == {"overview"}

    tab.drag(".part [data-part]", float(tab.text(".power").split()[2].replace("−", "-")), 6)
    book = levels(tab.choose("Reconcile by", "Bottom-up"))
    assert "from the bottom up" in tab.text("#tree-finding")
    assert_allclose(book["Adjusted"][list(LEAVES)], book["Direct"][list(LEAVES)])
    assert_allclose(book["Adjusted"]["a1"], tab.trace("compare-chart", "Indirect")["y"], rtol=1e-4)

    assert "Which are the parts" in tab.upload(to_csv(LEAVES), "other.csv").text("#parts-fault")
    assert tab.page.locator("#tree").is_hidden() and tab.page.locator("#compare-chart").is_hidden()
    assert len(lines(tab.undo())) == 3 and tab.page.locator("#tree").is_visible()
