import io

import numpy as np
import openpyxl
import pandas as pd
from numpy.testing import assert_allclose

from driver import Tab
from seasonlens.models import adjust, adjust_all, compare, update
from seasonlens.models.reading import to_csv
from support import base

PANEL = pd.DataFrame({name: base(seed) for seed, name in enumerate(["north", "<b>south</b>", "=west"])})


def row(tab, name):
    return tab.page.locator("#series-table .ag-center-cols-container .ag-row", has_text=name)


def names(tab):
    cells = tab.page.locator("#series-table .ag-cell[col-id=name] .two-lines > :first-child").all()
    return [cell.text_content() for cell in sorted(cells, key=lambda cell: cell.bounding_box()["y"])]


def adjusted(tab):
    table = pd.read_csv(io.BytesIO(tab.download("Tidy CSV", menu=False)[1]))
    return {name.lstrip("'"): rows["sa"] for name, rows in table.groupby("series")}


def rows_asked_for(tab):
    asked = []
    tab.page.on("request", lambda request: request.url.endswith("/row") and asked.append(request))
    return asked


def test_the_grid_is_loaded_only_where_it_is_used(tab):
    scripts = []
    tab.page.on("request", lambda request: scripts.append(request.url))
    tab.open().upload(to_csv(PANEL))
    assert not [url for url in scripts if "ag_grid" in url]
    assert names(tab.click("See all 3 series at once")) == list(PANEL)


def test_rows_are_listed_sorted_filtered_and_downloaded(tab):
    assert "UK road casualties" in tab.open("series").text("#series-origin")
    tab.upload(to_csv(PANEL.assign(flat=3.0)))
    expected = adjust_all(PANEL.assign(flat=3.0))
    assert [tab.text("#series-finding"), tab.text("#common-lambda")] == expected.findings
    assert "2010-01 to 2019-12" in row(tab, "north").inner_text()
    assert row(tab, "north").locator("svg path").count() == 2
    assert "constant" in row(tab, "flat").inner_text()
    assert names(tab.click("Attention first"))[0] == "flat"
    for name, values in adjusted(tab).items():
        assert_allclose(values, expected.tables[name]["sa"], rtol=1e-12)
    book = openpyxl.load_workbook(io.BytesIO(tab.download("Excel", menu=False)[1]))
    assert [cell.value for cell in book["Adjusted"][1]] == ["date", *PANEL]
    tab.page.fill("#series-filter", "wes")
    assert names(tab.settle()) == ["=west"]
    asked = rows_asked_for(tab)
    assert len(names(tab.reload())) == 4
    assert asked == []


def test_choices_stay_with_their_series(tab):
    tab.open("series").upload(to_csv(PANEL))
    row(tab, "south").locator("[col-id=lam]").click()
    tab.page.wait_for_selector("#adjusted-chart")
    assert_allclose(tab.settle().trace("adjusted-chart", "Adjusted")["y"], adjust(PANEL.iloc[:, 1]).table["sa"], 1e-6)
    tab.unfold("Calendar and regressors").choose("Calendar effects", "Full").set_lambda("0.5")
    by_hand = tab.trace("adjusted-chart", "Adjusted")["y"]
    tab.choose("Series", "north").choose("Series", "<b>south</b>")
    assert_allclose(tab.trace("adjusted-chart", "Adjusted")["y"], by_hand)
    tab.go("All series").reload()
    assert ["by hand" in name for name in names(tab)] == [False, True, False]
    assert_allclose(adjusted(tab)["<b>south</b>"], by_hand, rtol=1e-6)

    everywhere = adjusted(tab.choose("Model", "ARIMA"))
    assert_allclose(everywhere["north"], adjust(PANEL["north"], method="arima").table["sa"])
    chosen = adjust(PANEL.iloc[:, 1], method="arima", calendar="full").spec.options()
    assert_allclose(everywhere["<b>south</b>"], adjust(PANEL.iloc[:, 1], **chosen | {"lam": 0.5}).table["sa"])

    row(tab, "south").locator("input[type=checkbox]").check()
    assert names(tab.settle().click("Undo their choices")) == list(PANEL)


def test_by_keyboard_to_compare_and_explore(tab):
    tab.open("series").upload(to_csv(PANEL))
    tab.page.locator("#series-table .ag-header-cell[col-id=name]").focus()
    for key in ("ArrowDown", "Space", "ArrowDown", "ArrowDown", "Space"):
        tab.page.keyboard.press(key)
        tab.page.wait_for_timeout(100)
    tab.settle().click("Compare the ticked").page.wait_for_selector("#compare-chart")
    expected = compare(PANEL, {"north": 1, "=west": 1}).table["indirect"]
    assert_allclose(tab.settle().trace("compare-chart", "Indirect")["y"], expected, rtol=1e-6)
    tab.go("All series").page.locator("#series-table .ag-header-cell[col-id=name]").focus()
    for key in ("ArrowDown", "ArrowDown", "ArrowDown", "Enter"):
        tab.page.keyboard.press(key)
        tab.page.wait_for_timeout(100)
    tab.page.wait_for_selector("#adjusted-chart")
    assert tab.settle().trace("adjusted-chart", "=west")


def test_a_saved_set_is_applied_to_next_months_file(tab, context, address):
    tab.open("series").upload(to_csv(PANEL[:-3].assign(gone=base(5))))
    before, saved = adjusted(tab), tab.download("Save the set", menu=False)[1]
    other = Tab(context, address).open().upload(saved, "set.json")
    other.page.wait_for_selector("#series-table")
    assert {name: list(sa) for name, sa in adjusted(other.settle()).items()} == {
        n: list(sa) for n, sa in before.items()
    }
    assert other.problems == []

    tab.upload(to_csv(PANEL.assign(fresh=base(6)))).upload(saved, "set.json", into="apply-set")
    for label, mode in (("Frozen", "frozen"), ("Refitted", "refit"), ("Chosen again", "again")):
        results = adjusted(tab.choose("A saved set is", label))
        for name, y in PANEL.items():
            assert_allclose(results[name], update(adjust(y[:-3]), y, mode=mode).adjustment.table["sa"], rtol=1e-10)
    news = tab.reload().text("#series-news")
    assert "for 3 series, up to 2019-12" in news
    assert "AppearedfreshVanishedgone" in news
    assert "gone" not in names(tab.click("Stop applying it"))


def test_the_work_can_be_stopped_and_taken_up_again(tab):
    tab.open("series")
    held = []
    tab.page.route("**/_series/row", lambda route: held.append(route))
    tab.upload(to_csv(PANEL), wait=False).page.wait_for_selector("#series-table :text('=west')")
    tab.page.click("#series-stop")
    for route in held:
        route.continue_()
    tab.page.unroute("**/_series/row")
    assert tab.settle().text("#series-finding").startswith("Stopped after")
    assert "Waiting" in row(tab, "=west").inner_text()
    assert "of 3 series need" in tab.click("Go on").text("#series-finding")


def test_too_many_series_are_sent_to_the_command_line(tab):
    table = pd.DataFrame(np.outer(base(n=40), np.arange(1, 502)), base(n=40).index).add_prefix("s")
    assert "seasonlens adjust FILE --all" in tab.open("series").upload(to_csv(table)).text("#series-fault")
    assert names(tab) == []
