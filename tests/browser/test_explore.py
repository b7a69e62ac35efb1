import io

import numpy as np
import openpyxl
import pandas as pd
from numpy.testing import assert_allclose

from driver import EXPLORE_CHARTS
from seasonlens.models import adjust, forward_search
from seasonlens.models.reading import to_csv
from support import air, base, company_x

AIR = to_csv(air().to_frame())
FULL = {"calendar": "full", "outliers": "none"}
# What the page chose for Company X at the best λ, and holds as λ moves.
CHOSEN = FULL | {"keep_level": True}


def adjusted(tab):
    return np.array(tab.trace("adjusted-chart", "Adjusted")["y"])


def test_all_four_charts_follow_a_drag(tab):
    tab.open()
    assert "λ = 0.27" in tab.text("#finding")
    tab.upload(AIR).set_lambda("-0.5")
    redraws = tab.drag("#lambda-slider", -0.5, 30, during=tab.watch(EXPLORE_CHARTS))
    assert min(redraws[:2]) >= 20, redraws
    assert min(redraws[2:]) >= 5, redraws

    spec = adjust(air()).spec.options()
    assert_allclose(adjusted(tab), adjust(air(), **spec | {"lam": 1}).table["sa"], rtol=1e-6)
    assert tab.trace("profile-chart", "Current")["x"] == [1]
    search = forward_search(air(), 1)
    assert_allclose(tab.figure("fan-chart")["data"][-1]["y"], search.score, rtol=1e-5)
    assert tab.trace("season-chart", "May")["y"] == list(search.season_counts["May"])
    for chart in EXPLORE_CHARTS:
        assert "λ = 1" in tab.text(f"#{chart}")
        box = tab.page.locator(f"#{chart}").bounding_box()
        assert box["y"] + box["height"] <= 768 and box["x"] + box["width"] <= 1366 and box["height"] > 180
    assert tab.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [
        1366,
        768,
    ]


def test_exact_values_pinning_scales_zoom_and_hover(tab):
    tab.open().set_lambda("1/3")
    assert_allclose(adjusted(tab), adjust(company_x(), 1 / 3, **CHOSEN).table["sa"], rtol=1e-6)
    tab.set_lambda("7")
    assert "from −1 to 2" in tab.text("#message")

    plot = tab.page.locator("#adjusted-chart .nsewdrag").first.bounding_box()
    tab.page.mouse.move(plot["x"] + 200, plot["y"] + 20)
    tab.page.mouse.down()
    tab.page.mouse.move(plot["x"] + 500, plot["y"] + 150, steps=4)
    tab.page.mouse.up()
    zoom = tab.settle().figure("adjusted-chart")["layout"]["xaxis"]["range"]
    assert zoom[0] > "1966"
    assert tab.set_lambda("0").figure("adjusted-chart")["layout"]["xaxis"]["range"] == zoom

    tab.click("Pin this λ").set_lambda("1")
    level, log = (adjust(company_x(), lam, **CHOSEN).table["sa"] for lam in (1, 0))
    assert_allclose(tab.trace("adjusted-chart", "Difference")["y"], 100 * (level / log - 1), atol=1e-3)
    tab.click("Unpin").click("Transformed scale").set_lambda("0")
    assert_allclose(tab.trace("adjusted-chart", "sales")["y"], np.log(company_x()), rtol=1e-6)
    tab.click("Best")
    assert tab.page.input_value("#lambda-box") == "0.2685"

    fan = tab.page.locator("#fan-chart .nsewdrag").bounding_box()
    curve = tab.page.locator("#fan-chart .scatterlayer path.js-line").last
    y = curve.evaluate("(path) => path.getPointAtLength(path.getTotalLength()).matrixTransform(path.getScreenCTM()).y")
    tab.page.mouse.move(fan["x"] + fan["width"] - 1, y, steps=2)
    last = forward_search(company_x(), 0.2685, **FULL).entered.iloc[-1].strftime("%B %Y")
    assert f"{last} enters" in tab.settle().text("#fan-chart .hoverlayer")
    assert tab.figure("adjusted-chart")["layout"]["annotations"][0]["text"] == last


def test_settings(tab):
    tab.open().click("Proportional")
    assert_allclose(
        tab.figure("fan-chart")["data"][-1]["y"], forward_search(company_x(), 0.2685, True, **FULL).score, rtol=1e-5
    )
    tab.unfold("More settings").choose("Curves in the fan plot", "2", "−1")
    assert [trace["name"] for trace in tab.figure("fan-chart")["data"]][:5] == [
        "λ = −0.5",
        "λ = 0",
        "λ = 0.5",
        "λ = 1",
        "λ = 2",
    ]
    tab.choose("Seasonal form", "Heteroscedastic")
    assert tab.field("Seasons with their own variance").is_visible()
    tab.choose("Seasonal form", "Trigonometric").field("Model").get_by_text("ARIMA", exact=True).click()
    arima = adjust(company_x(), method="arima", **FULL)
    assert_allclose(adjusted(tab.settle()), arima.table["sa"], rtol=1e-6)
    assert "Fan plot (structural)" in tab.page.inner_text("main")
    tab.click("Other model")
    assert_allclose(
        tab.trace("adjusted-chart", "Structural")["y"], adjust(company_x(), arima.lam, **CHOSEN).table["sa"], rtol=1e-6
    )


def test_outliers_and_regressors(tab):
    table = base().to_frame().assign(price=np.random.default_rng(1).standard_normal(120))
    table.loc["2014-05", "y"] *= 1.5
    tab.open().upload(to_csv(table)).unfold("Outliers")
    assert tab.trace("adjusted-chart", "Outlier")["x"] == ["2014-05-01"]
    tab.click("May 2014, spike")
    assert tab.trace("adjusted-chart", "Outlier")["x"] == []
    tab.type("Add an outlier", "2031-01")
    assert "outside the series" in tab.text("#message")
    tab.type("Add an outlier", "2016-02").choose("Add an outlier", "Level shift").type("Add an outlier", "2012-07")
    outliers = [("AO", "2016-02"), ("LS", "2012-07")]
    assert_allclose(adjusted(tab), adjust(table["y"], outliers=outliers).table["sa"], rtol=1e-6)
    tab.unfold("Outliers").unfold("Calendar and regressors").choose("Your own regressor", "price")
    tab.page.click("#add-regressor")
    expected = adjust(table["y"], outliers=outliers, regressors=[(table["price"], "calendar")])
    assert_allclose(adjusted(tab.settle()), expected.table["sa"], rtol=1e-6)


def test_bad_input_is_explained_and_the_last_result_stays(tab, tmp_path):
    before = adjusted(tab.open())
    for contents, cause in [
        (b"\x89PNG\r\n\x1a\n" + bytes(200), "picture"),
        (to_csv(base(n=23).to_frame()), "too short"),
    ]:
        assert cause in tab.upload(contents).text("#message")
        assert_allclose(adjusted(tab), before)
        tab.click("Dismiss")

    (tmp_path / "large.csv").write_bytes(b"1" * (21 * 2**20))
    tab.page.set_input_files("#upload input", tmp_path / "large.csv")
    assert "limit is 20 MB" in tab.settle().text("#message")

    zeros = base().mask(base().index == "2013-04", 0)
    tab.upload(to_csv(zeros.to_frame())).unfold("Level and zeros").choose("Zeros are", "Ordinary values")
    assert "held at 1" in tab.text("#finding") and "April 2013" in tab.text("#finding")
    assert tab.page.is_disabled("#lambda-box")
    tab.type("Add a constant", "many")
    assert "shift" in tab.text("#message")
    assert "The data favour" in tab.choose("Zeros are", "Missing").text("#finding")
    assert tab.page.is_enabled("#lambda-box")


def test_downloads_and_names_that_stay_text(tab):
    tab.open()
    for name in ("=1+1", "<b>x</b>"):
        tab.upload(to_csv(base().to_frame(name)), name="<b>file</b>.csv").set_lambda("-0.5")
        assert name in tab.text("#adjusted-chart .legend")
        assert tab.text("#origin") == "<b>file</b>.csv"
        file, contents = tab.download("All components and settings (Excel)")
        assert file in ("1-1-adjusted.xlsx", "b-x-b-adjusted.xlsx")
        cell = openpyxl.load_workbook(io.BytesIO(contents))["Settings"]["B2"]
        assert (cell.value, cell.data_type) == (name, "s")

    table = pd.read_csv(
        io.BytesIO(tab.download("Adjusted series (CSV)")[1]), index_col="date", float_precision="round_trip"
    )
    assert list(table["observed"]) == list(base())
    script = {}
    exec(tab.download("Python call")[1], script)
    assert (script["y"].name, script["result"].lam) == ("<b>x</b>", -0.5)
    assert_allclose(script["result"].table, table, rtol=1e-12)
    assert tab.download("Save as SVG: Fan plot", menu=False)[1].startswith(b"<svg")
    assert tab.download("Save as PNG: Fan plot", menu=False)[1].startswith(b"\x89PNG")


def test_the_main_job_by_keyboard_alone(tab):
    page = tab.open().page

    def reach(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
        raise AssertionError(f"{selector} cannot be reached")

    reach("#upload *, #upload")
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Enter")
    chooser.value.set_files({"name": "air.csv", "mimeType": "text/csv", "buffer": AIR.encode()})
    assert "144 months" in tab.settle().text("#reading-summary")
    reach("#lambda-slider [role=slider]")
    for key in ("Home", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    assert "λ = −0.9" in tab.settle().text("#season-chart")
    reach("#downloads > summary")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert_allclose(pd.read_csv(started.value.path())["sa"], adjusted(tab), rtol=1e-6)
