import io
import os
import sys
from contextlib import suppress
from pathlib import Path

import pandas as pd
from numpy.testing import assert_allclose
from playwright.sync_api import Error

from driver import Tab, free_port, serving
from seasonlens.models import adjust, open_analysis, update
from seasonlens.models.reading import to_csv
from support import air, base

TWO = to_csv(pd.DataFrame({"first": base(1), "second": base(2)}))


def adjusted(tab):
    return tab.trace("adjusted-chart", "Adjusted")["y"]


def test_a_reload_a_restart_and_a_second_tab_lose_nothing(context):
    port = free_port()
    with serving(port=port) as (address, _):
        tab = (
            Tab(context, address).open().upload(TWO).unfold("Calendar and regressors").click("Easter").set_lambda("0.6")
        )
        before = adjusted(tab.click("Pin this λ"))
        other = Tab(context, address).open().choose("Example", "UK gas, quarterly").set_lambda("-1")
        assert adjusted(tab.reload()) == before
        assert tab.trace("adjusted-chart", "Pinned")["y"] == before
        assert "λ = −1" in other.reload().text("#season-chart")
        assert len(adjusted(other)) == 108
        assert tab.problems == other.problems == []
    # Asked while the server is down, and answered by its successor.
    tab.page.fill("#lambda-box", "0.77")
    tab.page.press("#lambda-box", "Enter")
    with serving(port=port):
        assert "λ = 0.77" in tab.settle().text("#season-chart")
        tab.choose("Series", "second")
        assert_allclose(adjusted(tab), adjust(base(2), calendar=["easter"]).table["sa"], rtol=1e-6)


def test_a_saved_analysis_opens_to_identical_numbers(tab, context, address, tmp_path):
    tab.open().upload(to_csv(air()[:"1959"].to_frame())).field("Model").get_by_text("ARIMA", exact=True).click()
    table = tab.settle().set_lambda("0.35").download("Adjusted series (CSV)")[1]
    saved = tab.download("Save the analysis")[1]
    (tmp_path / "saved.json").write_bytes(saved)
    assert to_csv(open_analysis(tmp_path / "saved.json").table).encode() == table

    other = Tab(context, address).open().upload(saved, "saved.json")
    assert other.download("Adjusted series (CSV)")[1] == table
    assert "damaged" in other.upload(saved[:300], "saved.json").text("#message")

    other.upload(to_csv(air().to_frame())).unfold("Apply a saved analysis").upload(saved, into="apply-saved")
    assert "12 new months, with the model frozen" in other.text("#update-notice")
    expected = update(open_analysis(tmp_path / "saved.json"), air()).adjustment.table
    assert_allclose(pd.read_csv(io.BytesIO(other.download("Adjusted series (CSV)")[1]), index_col=0), expected)
    assert other.problems == []


def test_a_link_reproduces_an_example_but_never_an_upload(tab, context, address):
    tab.open().choose("Example", "UK road casualties").choose("Series", "rear").unfold("More settings")
    tab.click("Match each year’s total").set_lambda("0.4").page.click("#downloads > summary")
    link = tab.click("Link to this example").text("#link")
    student = Tab(context, address).open(link.removeprefix(address))
    assert adjusted(student) == adjusted(tab)
    assert "λ = 1" in student.set_lambda("1").reload().text("#season-chart")
    assert "cannot be opened" in student.open("?example=nothing").text("#message")

    tab.page.keyboard.press("Escape")
    tab.upload(TWO).page.click("#downloads > summary")
    assert "never go into one" in tab.click("Link to this example").text("#message")
    assert tab.text("#link") == ""


def test_a_link_replaces_what_the_tab_had_and_comes_to_rest(tab):
    tab.open("?example=uk_gas").open("forecast?example=office_equipment")
    assert "at λ = −0.35" in tab.text("#forecast-finding")
    assert tab.page.input_value("#lambda-box") == "-0.35"


def test_leaving_a_page_before_its_replies_arrive(tab):
    held = []
    tab.open().page.route(
        "**/_dash-update-component*",
        lambda route: held.append(route) if "-request" in route.request.post_data else route.continue_(),
    )
    for name in ("Forecast", "ARIMA", "Compare", "Learn", "3a. One bad month", "Diagnostics", "Explore"):
        tab.page.get_by_role("link", name=name, exact=True).click()
        tab.page.wait_for_timeout(500)
    assert len(held) > 8
    tab.page.unroute_all()
    for route in held:
        with suppress(Error):  # unrouting may have released it already
            route.continue_()
    assert len(adjusted(tab.settle())) == 77
    assert "λ = 1" in tab.set_lambda("1").text("#season-chart")


def test_the_report_opens_offline(tab, context, tmp_path):
    name = "</script><b>x</b>"
    (tmp_path / "report.html").write_bytes(tab.open().upload(to_csv(base().to_frame(name))).download("Report")[1])
    context.set_offline(True)
    tab.page.goto((tmp_path / "report.html").as_uri())
    assert tab.text("h1") == f"Seasonal adjustment of {name}"
    assert tab.page.locator(".chart .main-svg .scatterlayer path").count() > 20
    assert "The data favour" in tab.text("main") and "The series is seasonal." in tab.text("main")
    assert tab.page.pdf().startswith(b"%PDF")


def test_the_pages_work_under_a_prefix(context):
    command = [sys.executable, Path(__file__).parents[2] / "app.py", "--no-browser", "--port", "{port}"]
    with serving(command, prefix="/class/", env=os.environ | {"SEASONLENS_PREFIX": "class"}) as (address, _):
        tab = Tab(context, address).open()
        assert len(adjusted(tab)) == 77
        assert "Company X" in tab.go("Learn").go("2. When the log goes too far").text("#lesson-answer")
        assert tab.page.is_hidden("aside")
        assert tab.problems == []
