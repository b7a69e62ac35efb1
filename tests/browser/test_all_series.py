import io

import openpyxl
import pandas as pd
from numpy.testing import assert_allclose

from driver import check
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


def opened(tab, name):
    row(tab, name).locator("[col-id=lam]").click()
    tab.page.wait_for_selector("#adjusted-chart", state="attached")
    return tab.settle()


def rows_asked_for(tab):
    asked = []
    tab.page.on("request", lambda request: request.url.endswith("/row") and asked.append(request))
    return asked


def test_rows_are_listed_sorted_edited_and_downloaded(tab):
    scripts = []
    tab.page.on("request", lambda request: scripts.append(request.url))
    tab.open().upload(to_csv(PANEL.assign(flat=3.0)))
    assert not [url for url in scripts if "ag_grid" in url]
    assert names(tab.click("See all 4 series at once")) == [*PANEL, "flat"]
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
    asked = rows_asked_for(tab)
    assert names(tab.reload())[0] == "flat"
    assert asked == []
    check(tab, charts=1)

    assert "“flat” cannot be adjusted" in opened(tab, "flat").text("#refusal")
    assert tab.page.is_hidden("#adjusted-chart") and tab.page.is_hidden("#lambda-bar")
    assert (
        tab.choose("Series", "<b>south</b>").page.locator("#adjusted-chart .main-svg").first.bounding_box()["height"]
        > 180
    )
    by_hand = tab.set_lambda("0.5").trace("adjusted-chart", "Adjusted")["y"]
    assert names(tab.go("All series"))[0] == "flat"
    assert "λ = 0.5" in row(tab, "by hand").inner_text()
    assert_allclose(adjusted(tab)["<b>south</b>"], by_hand, rtol=1e-6)
    tab.field("Model").get_by_text("ARIMA").click()
    everywhere = adjusted(tab.settle())
    assert_allclose(everywhere["<b>south</b>"], adjust(PANEL.iloc[:, 1], method="arima").at(0.5).table["sa"])
    row(tab, "south").locator("input[type=checkbox]").check()
    assert "by hand" not in tab.settle().click("Clear their choices").text("#series-table")
    tab.page.fill("#series-filter", "wes")
    tab.page.wait_for_function("document.getElementById('undo').textContent.includes('filter')")
    assert names(tab.settle()) == ["=west"]


def test_by_keyboard_to_compare_and_explore(tab):
    def press(*keys):
        tab.page.locator("#series-table .ag-header-cell[col-id=name]").focus()
        for key in keys:
            tab.page.keyboard.press(key)
            tab.settle()

    assert "UK road casualties" in tab.open("series").text("#example")
    tab.upload(to_csv(PANEL))
    press("ArrowDown", "Space", "ArrowDown", "ArrowDown", "Space")
    expected = compare(PANEL, {"north": 1, "=west": 1}).table["indirect"]
    assert_allclose(tab.click("Compare the ticked").trace("compare-chart", "Indirect")["y"], expected, rtol=1e-6)
    tab.go("All series")
    press("ArrowDown", "ArrowDown", "ArrowDown", "Enter")
    assert tab.trace("adjusted-chart", "=west")


def test_the_work_is_stopped_taken_up_again_saved_and_applied(tab):
    tab.open("series")
    held = []
    tab.page.route("**/_series/row", lambda route: held.append(route))
    tab.upload(to_csv(PANEL[:-3].assign(gone=base(5))), wait=False).page.wait_for_selector(
        "#series-table :text('=west')"
    )
    tab.page.click("#series-stop")
    for route in held:
        route.continue_()
    tab.page.unroute("**/_series/row")
    assert tab.settle().text("#series-finding").startswith("Stopped after")
    assert "Waiting" in row(tab, "=west").inner_text()
    assert "of 4 series need" in tab.click("Go on").text("#series-finding")

    saved = tab.download("Save the set", menu=False)[1]
    tab.upload(to_csv(PANEL.assign(fresh=base(6)))).upload(saved, "set.json", into="apply-set")
    results = adjusted(tab.unfold("Saved set").choose("A saved set is", "Refitted"))
    assert tab.text("#series-origin").startswith("From set.json, refitted: 3 series have their saved settings.")
    for name, y in PANEL.items():
        assert_allclose(results[name], update(adjust(y[:-3]), y, mode="refit").adjustment.table["sa"], rtol=1e-10)
    news = tab.reload().text("#series-news")
    assert "for 3 series, up to 2019-12" in news
    assert "AppearedfreshVanishedgone" in news
    assert "3 new months" in opened(tab, "north").text("#update-notice")
    assert "gone" not in names(tab.go("All series").click("Stop applying it"))
    assert "gone" in names(tab.go("Explore").upload(saved, "set.json"))
