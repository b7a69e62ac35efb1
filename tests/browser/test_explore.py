from contextlib import suppress

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from playwright.sync_api import Error

from driver import EXPLORE_CHARTS
from seasonlens.models import adjust, forward_search
from seasonlens.models.reading import to_csv
from support import air, balance, base, company_x, rate, troubled

AIR = to_csv(air().to_frame())
FULL = {"calendar": "full", "outliers": "none"}


def adjusted(tab):
    return np.array(tab.trace("adjusted-chart", "Adjusted")["y"])


def test_all_four_charts_follow_a_drag(tab):
    tab.open()
    assert "λ = 1.21" in tab.text("#finding")
    tab.upload(AIR).set_lambda("-0.5")
    redraws = tab.drag("#lambda-slider", -0.5, 30, during=tab.watch(EXPLORE_CHARTS), pause=80)
    assert min(redraws[:2]) >= 25, redraws
    assert min(redraws[2:]) >= 5, redraws

    assert_allclose(adjusted(tab), adjust(air()).at(1).table["sa"], rtol=1e-6)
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

    # A drag is one action, however long it rests on the way.
    tab.drag("#lambda-slider", 1, -2, pause=500)
    assert (tab.text("#undo"), tab.undo().text("#undo")) == ("Undo: λ = 0.9 (passengers)", "Undo: λ = 1 (passengers)")
    assert all("λ = 1" in tab.text(f"#{chart}") for chart in EXPLORE_CHARTS)

    link = tab.set_lambda("2").page.locator("#explore-notes a")
    assert link.inner_text().startswith("Fails") and link.bounding_box()["y"] < 750
    assert tab.click("X-11").set_lambda("0").drag("#lambda-slider", 0, 10, during=tab.watch(["adjusted-chart"]))[0] >= 5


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
    tab.open().click("Try Company X sales").set_lambda("0")
    during = tab.drag("#lambda-slider", 0, 13, lambda: lead_pixels(tab))
    exact = adjust(company_x(), **FULL).at(0.65).table["sa"]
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

    assert "from −1 to 2" in tab.set_lambda("7").text("#message")
    assert (tab.page.input_value("#lambda-box"), tab.click("Best").page.input_value("#lambda-box")) == ("0.65", "0.27")
    fan = tab.page.locator("#fan-chart .nsewdrag").bounding_box()
    curve = tab.page.locator("#fan-chart .scatterlayer path.js-line").last
    y = curve.evaluate("(path) => path.getPointAtLength(path.getTotalLength()).matrixTransform(path.getScreenCTM()).y")
    tab.page.mouse.move(fan["x"] + fan["width"] - 1, y, steps=2)
    last = forward_search(company_x(), 0.2685, **FULL).entered.iloc[-1].strftime("%B %Y")
    assert f"{last} enters" in tab.settle().text("#fan-chart .hoverlayer")
    assert tab.figure("adjusted-chart")["layout"]["annotations"][0]["text"] == last


def test_the_view_survives_a_drag_and_a_reload(tab):
    def axes():
        layout = tab.settle().figure("adjusted-chart")["layout"]
        return layout["xaxis"]["range"], layout["yaxis"]["type"], layout["yaxis"]["range"]

    tab.open().upload(AIR).set_lambda("0").field("Years in view").get_by_text("2", exact=True).click()
    dates, _, (low, high) = axes()
    assert dates == ["1958-12-01", "1960-12-01"]
    assert 300 < low < air()["1958-12":].min() and air().max() < high < 660
    chosen = tab.click("Log axis") and axes()
    assert chosen[1] == "log" and 2.4 < chosen[2][0] < chosen[2][1] < 2.9
    tab.click("Overlay").click("Pin this λ").drag("#lambda-slider", 0, 10)
    assert axes()[:2] == chosen[:2] and axes() == (tab.reload() and axes())
    assert_allclose(tab.trace("adjusted-chart", "Pinned")["y"], adjust(air()).at(0).table["sa"], rtol=1e-6)
    whole = tab.click("All") and axes()[0]
    assert whole == ["1949-01-01", "1960-12-01"]

    plot = tab.page.locator("#adjusted-chart .nsewdrag").first.bounding_box()
    tab.page.mouse.move(plot["x"] + 200, plot["y"] + 20)
    tab.page.mouse.down()
    tab.page.mouse.move(plot["x"] + 500, plot["y"] + 150, steps=4)
    tab.page.mouse.up()
    zoom = axes()[0]
    assert zoom[0] > "1950" and zoom == (tab.set_lambda("1") and axes()[0])
    tab.page.mouse.dblclick(plot["x"] + 300, plot["y"] + 10)
    assert axes()[0] == whole
    assert tab.undo() and axes()[0] == zoom


def shaded(tab, chart="adjusted-chart"):
    """Shading begins in the middle of the month before."""
    return [
        (shape["x0"][:7], shape["x1"][:7]) for shape in tab.figure(chart)["layout"]["shapes"] if "fillcolor" in shape
    ]


def click_chart(tab, date, height=None):
    """At a date of the adjusted series, or at a share of the chart's height."""
    x, y = tab.page.evaluate(
        """([date, height]) => {
            const plot = document.querySelector("#adjusted-chart .js-plotly-plot");
            const { xaxis, yaxis } = plot._fullLayout, box = plot.getBoundingClientRect(), line = plot.data[3];
            const y = height ? plot._fullLayout.yaxis3.d2p(height) : yaxis.d2p(line.y[line.x.indexOf(date)]);
            return [box.left + xaxis._offset + xaxis.d2p(date), box.top + yaxis._offset + y];
        }""",
        [date, height],
    )
    tab.page.mouse.move(x, y)
    tab.page.wait_for_timeout(400)  # or Plotly takes two clicks for a double one
    tab.page.mouse.click(x, y)
    tab.settle()


def test_a_ramp_takes_two_clicks(tab):
    tab.open().upload(AIR).unfold("Outliers").choose("Add an outlier", "Ramp")
    for date in ("1953-06-01", "1954-02-01"):
        click_chart(tab, date)
    tab.page.click("#add-outlier")
    assert "June 1953 to February 1954, ramp" in tab.settle().text("#set-listed")
    assert tab.trace("adjusted-chart", "Ramp")


def test_editing_and_changing_ones_mind(tab):
    y = troubled()
    tab.open().upload(to_csv(pd.DataFrame({"<b>north</b>": y, "south": base(2)})), "<b>file</b>.csv")
    assert ("<b>north</b>" in tab.text("#adjusted-chart .legend"), tab.text("#origin")) == (True, "<b>file</b>.csv")
    assert shaded(tab) == [("2017-03", "2017-09")]
    click_chart(tab, "2017-06-01", tab.trace("adjusted-chart", "Disrupted")["y"][0])
    click_chart(tab, "2017-11-01")
    assert [tab.page.input_value(f"#span-{end}") for end in ("first", "last")] == ["2017-04", "2017-11"]
    assert shaded(tab.click("Set the span")) == [("2017-03", "2017-11")]

    # With both panels open, a click asks which it is for.
    click_chart(tab.unfold("Outliers"), "2011-08-01")
    assert tab.click("an outlier").page.input_value("#outlier-date") == "2011-08"
    assert tab.page.input_value("#span-first") == "2017-04"
    tab.choose("Add an outlier", "Level shift").page.click("#add-outlier")
    tab.settle().click("May 2013, spike")
    edits = {"outliers": ["auto", ("LS", "2011-08"), ("not", "2013-05")], "disrupted": [("2017-04", "2017-11")]}
    assert_allclose(adjusted(tab), adjust(y, **edits).table["sa"], rtol=1e-5)
    assert "already set aside" in tab.type("Add an outlier", "2017-06").text("#message")
    assert "outlier_threshold" not in tab.type("Threshold", "3").type("Threshold", "").text("#message")
    assert tab.text("#undo") == "Undo: Outlier threshold: automatic (<b>north</b>)"

    edited = adjusted(tab.choose("Series", "south").choose("Series", "<b>north</b>"))
    assert shaded(tab.go("Diagnostics"), "trend-chart") == shaded(tab.go("Forecast"), "forecast-chart") != []
    tab.go("Explore").click("X-11").unfold("X-11 settings").click("X-13’s usual settings").click("Structural")
    tab.page.get_by_role("button", name="Clear: X-13’s usual settings").click()
    assert_allclose(adjusted(tab.settle().reload()), edited)
    assert "X-13’s usual settings" in tab.undo().text("#in-force")
    tab.page.keyboard.press("Control+Shift+Z")
    assert "X-13’s" not in tab.settle().text("#in-force")
    assert_allclose(adjusted(tab.click("Clear all")), adjust(y).table["sa"], rtol=1e-5)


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
    assert tab.download("Save as SVG: Fan plot", menu=False)[1].startswith(b"<svg")
    assert tab.download("Save as PNG: Fan plot", menu=False)[1].startswith(b"\x89PNG")


def test_a_balance_follows_a_drag_and_a_rate_is_one_click_away(tab):
    y = balance()[0]
    tab.open().upload(to_csv(y.to_frame())).set_lambda("-0.5")
    assert "1 (constant)" in tab.text("#lambda-slider") and "Size" in tab.text("#adjusted-chart")
    assert min(tab.drag("#lambda-slider", -0.5, 30, during=tab.watch(EXPLORE_CHARTS), pause=80)) >= 5
    assert_allclose(adjusted(tab), adjust(y).at(1).table["sa"], rtol=1e-6)

    tab.upload(to_csv(rate().to_frame()), "seats.csv").click("Treat as a rate, 0 to 100")
    assert "0 (logit)" in tab.reload().text("#lambda-slider") and "points on the month" in tab.text("#latest")
    assert_allclose(adjusted(tab), adjust(rate(), kind="rate").table["sa"], rtol=1e-6)
    assert "0 (log)" in tab.undo().text("#lambda-slider")


def test_an_edit_is_drawn_from_its_own_reply(tab):
    """Every other request is held back, so only that reply can have brought the chart and its sentences."""
    tab.open().upload(AIR).unfold("Outliers").page.fill("#outlier-date", "1960-12")
    before, held = tab.text("#latest"), []
    tab.page.route("**/_dash-update-component*", lambda route: held.append(route))
    tab.page.click("#add-outlier")
    tab.page.wait_for_function("(before) => document.getElementById('latest').textContent !== before", arg=before)
    edited = adjust(air(), outliers=["auto", ("AO", "1960-12")])
    assert_allclose(adjusted(tab), edited.table["sa"], rtol=1e-6)
    assert tab.text("#finding") == edited.choices.profile.favoured
    tab.page.unroute_all()
    for route in held:
        with suppress(Error):  # unrouting may have released it already
            route.continue_()
    tab.settle()


def test_a_chart_that_is_drawn_ahead_is_taken_back_if_the_user_has_gone_on(tab):
    """The edit is undone in the one frame between its chart and the rest of its reply."""
    tab.open().upload(AIR).unfold("Outliers").page.fill("#outlier-date", "1960-12")
    tab.page.evaluate(
        """() => document.querySelector("#adjusted-chart .js-plotly-plot").once("plotly_afterplot", () => {
            seasonlens.send({ do: "undo" });
            seasonlens.send({ do: "ChangeView", name: "search", value: "proportional" });
        })"""
    )
    tab.page.click("#add-outlier")
    assert_allclose(adjusted(tab.settle()), adjust(air()).table["sa"], rtol=1e-6)
