import io

import numpy as np
import openpyxl
import pandas as pd
from numpy.testing import assert_allclose

from driver import Tab, check
from seasonlens.models import compare, forecast
from seasonlens.models.reading import to_csv
from support import air, base


def test_explore_and_diagnostics_with_everything_unfolded(tab):
    tab.open().choose("Example", "UK gas, quarterly").choose("Example", "Company X sales").set_lambda("1")
    for title in ("Recent files", "Outliers", "Calendar and regressors", "More settings", "Apply a saved analysis"):
        tab.unfold(title)
    assert "Canillo" in tab.choose("Public holidays", "Andorra").choose("Region", "Canillo").text("#set-region")
    check(tab.choose("Curves in the fan plot", "2").unfold("77 months"))
    assert tab.trace("fan-chart", "λ = 2")
    tab.click("Close").page.click("#explore-notes a")
    assert "The data reject λ = 1." in tab.settle().click("X-11").text("#verdicts")
    assert tab.text("#full-search-panel") == "Computing…"
    for title in ("Revisions", "The forward search in full", "Ways back"):
        tab.unfold(title)
    assert tab.page.locator("#full-search-panel .js-plotly-plot").count() == 8
    check(tab)


def test_forecast_and_arima(tab):
    tab.open("forecast").upload(to_csv(air().to_frame())).choose("p", "2").set_lambda("0")
    assert "ARIMA(2," in tab.text("#forecast-finding")
    redraws = tab.drag("#lambda-slider", 0, 10, during=tab.watch(["forecast-chart", "acf-chart"]))
    assert min(redraws) >= 2
    tab.page.fill("#horizon", "18")
    tab.page.press("#horizon", "Enter")
    table = pd.read_csv(io.BytesIO(tab.settle().download("Download CSV", menu=False)[1]), index_col="date")
    order = [int(tab.field(term).locator(".dash-dropdown-value").inner_text()) for term in "pdqPDQ"]
    constant = "Yes" in tab.field("Constant").locator("button.dash-dropdown").inner_text()
    assert_allclose(table, forecast(air(), 18, order=order, constant=constant).at(0.5).table, rtol=1e-9)
    assert_allclose(tab.trace("forecast-chart", "Median")["y"], table["median"], rtol=1e-6)
    assert "λ helps here" in tab.click("Ansley’s example").unfold("Does λ help?").text("#holdout-panel")
    check(tab)

    tab.go("ARIMA").choose("Example", "Japan’s trade").choose("Preset", "RSA5: RSA3 and trading days")
    assert tab.page.input_value("#lambda-box") == "1"
    tab.click("Pin this model").choose("q", "1")
    assert tab.text("#table-fit").startswith("CurrentPinnedModel(1,1,1)(0,1,1)(1,1,0)(0,1,1)")
    check(tab)
    assert "(1,1,0)(0,1,1)" in tab.click("Automatic").text("#arima-finding")


def test_compare(tab):
    check(tab.open("compare"))
    assert "Japan" in tab.text("#compare-origin")
    assert "closer to the truth" in tab.text("#compare-verdict")
    panel = tab.page.inner_text("#sidebar")
    assert "Japan’s trade" in panel
    assert "“US construction jobs” is one series" in panel
    held = []
    tab.page.route(
        "**/_dash-update-component*", lambda route: held.append(route), times=1
    )  # so that the study cannot finish first
    tab.page.click("#run-study")
    tab.page.click("#cancel-study")
    held[0].continue_()
    assert "cancelled" in tab.settle().text("#study-status")
    assert "Revisions" not in tab.text("#criteria")
    assert "Revisions" in tab.click("Run the revision study").text("#criteria")

    table = pd.DataFrame({name: base(seed) for seed, name in enumerate(["north", "south", "west"])})
    tab.upload(to_csv(table)).choose("Parts", "north", "west").unfold("All 1").type("Weight of west", "0.5")
    check(tab)
    assert tab.click("0.5 for west").field("Weight of west").count() == 0
    assert "Revisions" not in tab.text("#criteria")
    slider = "[aria-label='λ of west'] .dash-slider-container"
    assert tab.drag(slider, 0.5, 10, during=tab.watch(["compare-chart"]))[0] >= 2
    comparison = compare(table, {"north": 1, "west": 0.5}, lambdas={"west": 1})
    expected = comparison.table
    assert tab.text("#compare-verdict").split() == str(comparison.verdict).split()
    assert_allclose(tab.trace("compare-chart", "Indirect")["y"], expected["indirect"], rtol=1e-6)
    book = openpyxl.load_workbook(io.BytesIO(tab.download("Download Excel", menu=False)[1]))
    assert book.sheetnames == ["Series", "Scorecard", "Contributions", "Models", "Reconciled", "Verdict"]
    written = pd.read_csv(io.BytesIO(tab.download("Download CSV", menu=False)[1]), skiprows=14, index_col="date")
    assert_allclose(written[expected.columns], expected, rtol=1e-9)
    assert_allclose(written["north: reconciled"] + written["west: reconciled"] / 2, expected["direct"], rtol=1e-9)
    assert_allclose(tab.reload().trace("compare-chart", "Indirect")["y"], expected["indirect"], rtol=1e-6)
    tab.page.get_by_title("Stop setting the λ of west").click()
    assert_allclose(
        tab.settle().trace("compare-chart", "Indirect")["y"],
        compare(table, {"north": 1, "west": 0.5}).table["indirect"],
        rtol=1e-6,
    )
    assert_allclose(tab.undo().trace("compare-chart", "Indirect")["y"], expected["indirect"], rtol=1e-6)

    # Results never stand under other names.
    assert "too short" in tab.upload(to_csv(table[:20].add_prefix("new "))).text("#message")
    assert tab.unfold("0.5 for west").field("Weight of west").is_visible() and tab.page.is_visible("#compare-verdict")
    tab.upload(to_csv(table.assign(flat=1.0))).choose("Parts", "flat", "west")
    assert "The part “flat” cannot be adjusted" in tab.text(".fault")
    assert tab.unfold("All 1").field("Weight of flat").is_visible()
    assert tab.page.is_hidden("#compare-verdict") and tab.page.get_by_text("Download Excel").is_hidden()
    assert tab.choose("Parts", "flat", "south").page.is_visible("#compare-verdict")


def test_on_a_phone_nothing_sticks_out(browser, address):
    with browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True, reduced_motion="reduce") as phone:
        tab = Tab(phone, address).open("nowhere")
        assert "no such page" in tab.text("main")
        for name in ("All series", "Diagnostics", "Forecast", "ARIMA", "Compare", "Learn", "Explore"):
            assert tab.go(name).page.evaluate("document.documentElement.scrollWidth") == 390, name
        assert np.all(np.diff([box.bounding_box()["y"] for box in tab.page.locator(".graph").all()]) > 200)
        assert tab.problems == []


def test_names_stay_text_on_every_page(tab):
    names = ["__proto__", "a __proto__ b", "constructor", ";=2+2", "बिक्री मासिक", "x" * 501]
    tab.open().upload(to_csv(pd.DataFrame({name: base(k)[:60] for k, name in enumerate(names)})))
    tab.go("Compare").choose("Parts", *names[:2]).unfold("All 1").type("Weight of __proto__", "−0,5")
    assert "weight −0.5" in tab.text("#undo")
    tab.go("All series")
    assert tab.text("#series-finding").count("6 series") == 1
    tab.go("Explore").choose("Series", "बिक्री मासिक")
    assert tab.download("Adjusted series (CSV)")[0] == "बिक्री-मासिक-adjusted.csv"
    assert tab.problems == []


IS_COVERED = """() => {
    const { x, y, width, height } = document.activeElement.getBoundingClientRect();
    const onTop = document.elementFromPoint(x + width / 2, y + Math.min(height / 2, 10));
    return Boolean(onTop?.closest("header, #lambda-bar")) && !document.activeElement.closest("header, #lambda-bar");
}"""


def test_the_focus_is_never_hidden_or_lost(tab):
    page = tab.open("forecast").page
    page.locator("main summary").last.focus()
    for _ in range(40):
        page.keyboard.press("Shift+Tab")
        assert not page.evaluate(IS_COVERED)
    page.focus("#downloads > summary")
    with page.expect_download():
        for key in ("Enter", "Tab", "Enter"):
            page.keyboard.press(key)
    assert page.evaluate("document.activeElement.matches('#downloads > summary')")
    tab.go("All series")
    opener = page.locator("main summary", has_text="Download")
    opener.focus()
    with page.expect_download():
        for key in ("Enter", "Tab", "Enter"):
            page.keyboard.press(key)
    assert opener.evaluate("(summary) => summary === document.activeElement")


def test_a_long_list_reopens_whole_and_above_the_charts(tab):
    page = tab.open().unfold("Calendar").page
    page.click("#set-country")
    page.fill(".dash-dropdown-search", "Germany")
    page.locator(".dash-dropdown-content").get_by_text("Germany", exact=True).click()
    tab.settle().page.click("#set-country")
    box = page.locator(".dash-options-list-virtualized").bounding_box()
    assert box["height"] > 200
    corner = [box["x"] + box["width"] - 20, box["y"] + box["height"] - 10]
    assert page.evaluate("([x, y]) => document.elementFromPoint(x, y).closest('.dash-dropdown-content')", corner)


def test_faulty_data_are_repaired_and_cures_are_tried_from_explore(tab):
    tab.open().upload(to_csv(air().groupby(air().index.year).cumsum().to_frame()))
    assert "probably running sums" in tab.text("#explore-notes > a.failed")
    assert "Passes" in tab.click("Undo the sums").text("#explore-notes > a")
    tab.set_lambda("1.5").click("Try cures")
    tab.page.wait_for_selector("#cures-tried table")
    assert tab.settle().page.url.endswith("/diagnostics") and "The best cure is “The best λ" in tab.text("#cures-tried")
    assert not tab.page.locator("#verdicts .passed").first.is_visible()
    check(tab)
    tab.page.get_by_role("button", name="Apply: The best λ").click()
    assert "passes all" in tab.settle().text("#trust") and tab.text("#cures-tried") == "Try cures"
    assert "λ = 1.5, fails" in tab.undo().reload().text("#trust")
