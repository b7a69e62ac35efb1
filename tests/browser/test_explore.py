import io
import json

import numpy as np
import openpyxl
import pandas as pd
from numpy.testing import assert_allclose

from driver import EXPLORE_CHARTS
from seasonlens.models import adjust, forward_search
from seasonlens.models.reading import to_csv
from support import air, base, company_x, real_series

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
    redraws = tab.drag("#lambda-slider", -0.5, 30, during=tab.watch(EXPLORE_CHARTS), pause=80)
    assert min(redraws[:2]) >= 25, redraws
    assert min(redraws[2:]) >= 5, redraws

    spec = adjust(air()).spec.options()
    assert_allclose(adjusted(tab), adjust(air(), **spec | {"lam": 1}).table["sa"], rtol=1e-6)
    assert tab.trace("profile-chart", "Current")["x"] == [1]
    search = forward_search(air(), 1, outliers_enter=False)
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
    assert tab.page.input_value("#lambda-box") == "0.27"

    fan = tab.page.locator("#fan-chart .nsewdrag").bounding_box()
    curve = tab.page.locator("#fan-chart .scatterlayer path.js-line").last
    y = curve.evaluate("(path) => path.getPointAtLength(path.getTotalLength()).matrixTransform(path.getScreenCTM()).y")
    tab.page.mouse.move(fan["x"] + fan["width"] - 1, y, steps=2)
    last = forward_search(company_x(), 0.2685, **FULL).entered.iloc[-1].strftime("%B %Y")
    assert f"{last} enters" in tab.settle().text("#fan-chart .hoverlayer")
    assert tab.figure("adjusted-chart")["layout"]["annotations"][0]["text"] == last


def lead_pixels(tab):
    """Where the adjusted series is drawn, in its own units."""
    return tab.page.evaluate(
        """() => {
            const plot = document.querySelector("#adjusted-chart .js-plotly-plot");
            const path = plot.querySelector(`.trace${plot._fullData[3].uid} path.js-line`).getAttribute("d");
            return path.slice(1).split("L").map((point) => plot._fullLayout.yaxis.p2d(Number(point.split(",")[1])));
        }"""
    )


def test_what_is_drawn_in_a_drag_is_close_to_the_real_fit(tab):
    tab.open().set_lambda("0")
    during = tab.drag("#lambda-slider", 0, 13, lambda: lead_pixels(tab))
    exact = adjust(company_x(), 0.65, **CHOSEN).table["sa"]
    assert_allclose(during, exact, atol=0.01 * company_x().max())
    assert_allclose(adjusted(tab), exact, rtol=1e-6)
    # Out and back again, so that Dash has nothing new to draw.
    slider = tab.page.locator("#lambda-slider [role=slider]").bounding_box()
    x, y = slider["x"] + slider["width"] / 2, slider["y"] + slider["height"] / 2
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.mouse.move(x - 200, y, steps=10)
    tab.page.mouse.move(x, y, steps=10)
    tab.page.mouse.up()
    assert_allclose(adjusted(tab.settle()), exact, rtol=1e-6)
    assert all("λ = 0.65" in tab.text(f"#{chart}") for chart in EXPLORE_CHARTS)
    assert tab.page.input_value("#lambda-box") == "0.65"


def test_the_view_survives_a_drag_and_a_reload(tab):
    def axes():
        layout = tab.figure("adjusted-chart")["layout"]
        return layout["xaxis"]["range"], layout["yaxis"]["type"], layout["yaxis"]["range"]

    tab.open().upload(AIR).set_lambda("0").field("Years in view").get_by_text("2", exact=True).click()
    dates, _, (low, high) = tab.settle() and axes()
    assert dates == ["1958-12-01", "1960-12-01"]
    assert 300 < low < air()["1958-12":].min() and air().max() < high < 660
    chosen = tab.click("Log axis") and axes()
    assert chosen[1] == "log" and 2.4 < chosen[2][0] < chosen[2][1] < 2.9
    tab.drag("#lambda-slider", 0, 10)
    assert axes() == chosen == (tab.reload() and axes())
    assert "this λ differs from the best λ" in tab.text("#matters")
    assert tab.text("#latest").startswith("December 1960: ")

    expected = adjust(air(), **adjust(air()).spec.options() | {"lam": 0.5}).components.growth["growth"]
    assert_allclose(adjusted(tab.click("Change"))[1:].astype(float), expected[1:], atol=1e-4)
    assert tab.click("All") and axes()[0] == ["1949-01-01", "1960-12-01"]


def test_a_failed_check_is_in_view_and_leads_to_diagnostics(tab):
    link = tab.open().upload(AIR).set_lambda("2").page.locator("#explore-notes a")
    assert link.inner_text().startswith("Fails") and link.bounding_box()["y"] < 750
    link.click()
    assert "fails" in tab.settle().text("#trust")


def test_the_outliers_can_be_let_into_the_search(tab):
    y = air()
    y.iloc[-3] *= 2
    lam = adjust(y).lam
    tab.open().upload(to_csv(y.to_frame()))
    assert "Spike" in tab.text("#adjusted-chart .legend")
    assert abs(tab.figure("fan-chart")["data"][-1]["y"][-1]) < 1
    entering = tab.click("Let the outliers enter it").figure("fan-chart")["data"][-1]["y"]
    assert_allclose(entering, forward_search(y, lam).score, rtol=1e-5)
    assert abs(entering[-1]) > 2.58


def test_august_is_named_and_can_be_cured(tab, corpus):
    tab.open().upload(to_csv(real_series(corpus, "ipi_manufacturing", "italy")[:"2019"].to_frame()))
    assert "rests on August" in tab.text("#rests-on")
    assert "August lags" in tab.set_lambda("0").text("#season-chart")
    tab.click("Give August its own variance")
    asked = json.loads(tab.download("Save the analysis")[1])["asked"]
    assert (asked["seasonal"], asked["volatile_seasons"]) == ("heteroscedastic", [8])
    tab.unfold("More settings").choose("Seasonal form", "Trigonometric").click("Search proportionally")
    assert tab.field("Forward search").get_by_label("Proportional").is_checked()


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
    tab.choose("Lay over", "Structural method")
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

    table = pd.read_csv(io.BytesIO(tab.download("Adjusted series (CSV)")[1]), index_col="date")
    assert list(table["observed"]) == list(base())
    script = {}
    exec(tab.download("Python call")[1], script)
    assert (script["y"].name, script["result"].lam) == ("<b>x</b>", -0.5)
    assert_allclose(script["result"].table, table, rtol=1e-12)
    assert tab.download("Save as SVG: Fan plot", menu=False)[1].startswith(b"<svg")
    assert tab.download("Save as PNG: Fan plot", menu=False)[1].startswith(b"\x89PNG")


def test_the_main_job_by_keyboard_alone(tab):
    # Playwright takes a moment to start catching the file dialog, and a key press can come first.
    tab.page.on("filechooser", lambda _: None)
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
