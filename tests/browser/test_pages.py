import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from numpy.testing import assert_allclose

from driver import Tab
from seasonlens.models import compare, example, forecast
from seasonlens.models.reading import to_csv
from support import air, base

LESSONS = [
    "guess-lambda",
    "log-too-far",
    "one-bad-month",
    "one-bad-season",
    "mean-or-median",
    "effects-cancel",
    "adding-up",
    "honest-band",
]


def check(tab, charts=2):
    """Every chart is drawn, nothing has failed, and axe-core finds no serious fault."""
    assert tab.text(".fault") == tab.text("#message") == ""
    assert tab.page.evaluate(
        "[...document.querySelectorAll('.js-plotly-plot')].map((plot) => plot.data.length || "
        "plot.layout.annotations.length).every(Boolean)"
    )
    assert tab.page.locator(".js-plotly-plot").count() >= charts
    violations = Axe().run(tab.page, options={"resultTypes": ["violations"]}).response["violations"]
    serious = [v for v in violations if v["impact"] in ("serious", "critical")]
    assert [(v["id"], [node["html"][:200] for node in v["nodes"][:2]]) for v in serious] == []


def test_explore_with_everything_unfolded(tab):
    tab.open()
    for title in ("Outliers", "Calendar and regressors", "More settings", "Apply a saved analysis"):
        tab.unfold(title)
    check(tab)
    check(tab.unfold("77 months"))


@pytest.mark.parametrize("method", ["Structural", "ARIMA"])
def test_diagnostics(tab, method):
    tab.open().choose("Example", "Airline passengers").set_lambda("0.5").go("Diagnostics")
    tab.field("Model").get_by_text(method, exact=True).click()
    assert "The data reject λ = 0.5." in tab.settle().text("#verdicts")
    assert method.lower() in tab.text("#trust").lower()
    assert tab.text("#full-search-panel") == "Computing…"
    for title in ("Revisions", "The forward search in full", "Ways back"):
        tab.unfold(title)
    assert tab.page.locator("#full-search-panel .js-plotly-plot").count() == 8
    assert "sliding spans" in tab.text("#revisions-panel")
    assert "Guerrero" in tab.text("#ways-back-panel")
    check(tab)


def test_all_series(tab):
    check(tab.open("series"), charts=1)


def test_forecast(tab):
    tab.open("forecast").upload(to_csv(air().to_frame())).choose("p", "2").set_lambda("0")
    assert "ARIMA(2," in tab.text("#forecast-finding")
    redraws = tab.drag("#lambda-slider", 0, 10, during=tab.watch(["forecast-chart", "acf-chart"]))
    assert min(redraws) >= 2
    tab.page.fill("#horizon", "18")
    table = pd.read_csv(io.BytesIO(tab.settle().download("Download CSV", menu=False)[1]), index_col="date")
    order = [int(tab.field(term).locator(".dash-dropdown-value").inner_text()) for term in "pdqPDQ"]
    spec = forecast(
        air(), 1, order=order, constant="Yes" in tab.field("Constant").locator("button.dash-dropdown").inner_text()
    ).spec
    assert_allclose(table, forecast(air(), 18, **spec.options() | {"lam": 0.5}).table, rtol=1e-9)
    assert_allclose(tab.trace("forecast-chart", "Median")["y"], table["median"], rtol=1e-6)

    tab.click("Ansley’s example").unfold("Does λ help?")
    assert "λ helps here" in tab.text("#holdout-panel")
    check(tab)


def test_an_order_that_is_too_long_leaves_the_forecast(tab):
    tab.open("forecast").upload(to_csv(base(n=36).to_frame()))
    for term, value in zip("PDQdpq", "011233", strict=True):
        tab.choose(term, value)
    before = tab.trace("forecast-chart", "Median")["y"]
    tab.choose("P", "1")
    assert "too short" in tab.text("#message")
    assert tab.trace("forecast-chart", "Median")["y"] == before
    assert tab.field("P").locator(".dash-dropdown-value").inner_text() == "0"


def test_arima(tab):
    tab.open("arima").choose("Example", "Japan’s trade").choose("Preset", "RSA5: RSA3 and trading days")
    assert "Levels." in tab.text("#arima-reasons")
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
    assert "Company X" not in panel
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
    tab.upload(to_csv(table)).choose("Parts", "west", "south").type("Weight of west", "0.5")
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


def test_the_side_panel_applies_to_compare(tab):
    table = pd.DataFrame({"north": base(1), "south": base(2)})
    tab.open("compare").upload(to_csv(table)).unfold("Calendar and regressors").unfold("Outliers")
    tab.choose("Calendar effects", "Full").choose("Public holidays", "Albania").choose("Detection", "None")
    tab.field("Model").get_by_text("ARIMA", exact=True).click()
    tab.settle().unfold("120 months").field("Analyse from").locator("input").fill("2012-01")
    options = {"method": "arima", "calendar": "full", "country": "AL", "outliers": "none"}
    expected = compare(table["2012":], {"north": 1, "south": 1}, **options).table
    assert_allclose(tab.click("Apply").trace("compare-chart", "Indirect")["y"], expected["indirect"], rtol=1e-6)


def test_compare_recognises_a_total_and_names_a_bad_part(tab):
    tab.open("compare").upload(to_csv(example("uk_lung_deaths").assign(flat=1.0)))
    assert "“total” is already the total" in tab.text("#compare-origin")
    before = tab.trace("compare-chart", "Direct")["y"]
    tab.choose("Parts", "flat")
    assert "The part “flat” cannot be adjusted" in tab.text(".fault")
    assert tab.field("Weight of flat").is_visible()
    assert tab.trace("compare-chart", "Direct")["y"] == before


@pytest.mark.parametrize("lesson", LESSONS)
def test_lessons_answer_their_control(tab, lesson):
    check(tab.open(f"learn/{lesson}"))
    before = tab.text("#lesson-answer")
    if lesson == "one-bad-month":
        tab.page.locator(".js-plotly-plot .nsewdrag").first.click(position={"x": 60, "y": 200})
    elif tab.page.locator(".lesson-control [role=slider]").count():
        tab.page.locator(".lesson-control [role=slider]").press("Home")
    else:
        tab.page.locator(".lesson-control label").nth(1).click()
    assert tab.settle().text("#lesson-answer") not in ("", before)
    assert tab.page.evaluate("document.documentElement.scrollHeight") == 768
    if lesson == "guess-lambda":
        assert "The truth is λ = 0.5" in tab.click("Reveal").text("#lesson-answer")
        assert "The truth" not in tab.go("2. When the log goes too far").go("1. Guess λ").text("#lesson-answer")


def test_on_a_phone_nothing_sticks_out(browser, address):
    with browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True) as phone:
        tab = Tab(phone, address).open()
        for name in ("All series", "Diagnostics", "Forecast", "ARIMA", "Compare", "Learn", "Explore"):
            assert tab.go(name).page.evaluate("document.documentElement.scrollWidth") == 390, name
        assert np.all(np.diff([box.bounding_box()["y"] for box in tab.page.locator(".graph").all()]) > 200)
        assert "no such page" in tab.open("nowhere").text("main")
        assert tab.problems == []
