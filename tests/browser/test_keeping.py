import json
import os
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import pandas as pd
from numpy.testing import assert_allclose
from playwright.sync_api import Error

from driver import Tab, free_port, serving
from release.programs import shop
from seasonlens.models import adjust
from seasonlens.models.reading import to_csv
from support import base

TWO = to_csv(pd.DataFrame({"first": base(1), "second": base(2)}))


def adjusted(tab):
    return tab.trace("adjusted-chart", "Adjusted")["y"]


def test_a_reload_a_stopped_server_and_a_second_tab_lose_nothing(context):
    """All of it under a prefix, as behind a proxy."""
    command = [sys.executable, Path(__file__).parents[2] / "app.py", "--no-browser", "--port", "{port}"]
    server = partial(serving, command, free_port(), "/class/", env=os.environ | {"SEASONLENS_PREFIX": "class"})
    with server() as (address, _):
        tab = (
            Tab(context, address).open().upload(TWO).unfold("Calendar and regressors").click("Easter").set_lambda("0.6")
        )
        other = Tab(context, address).open().choose("Example", "UK gas, quarterly").set_lambda("-1")
        assert "data.csv" in other.text("#recent-files")
        assert "Company X" in other.go("Learn").go("4. When the log goes too far").text("#lesson-claim")
        assert other.page.is_hidden("aside")
        assert "λ = −1" in other.go("Explore").text("#season-chart")

        # An action outlasts a reload that comes before its reply.
        tab.page.route("**/_workspace", lambda _: None, times=1)
        tab.page.fill("#lambda-box", "0.7")
        with tab.page.expect_request("**/_workspace"):
            tab.page.press("#lambda-box", "Enter")
        assert "λ = 0.7" in tab.reload().text("#season-chart")
        assert tab.problems == other.problems == []
    # Asked while the server is down, and answered by its successor.
    tab.page.fill("#lambda-box", "0.77")
    tab.page.press("#lambda-box", "Enter")
    tab.page.wait_for_selector("#offline:has-text('cannot be reached')")
    with server():
        assert "λ = 0.77" in tab.settle().text("#season-chart")
        assert tab.text("#offline") == ""
        assert_allclose(adjusted(tab), adjust(base(1), calendar=["easter"]).at(0.77).table["sa"], rtol=1e-6)
        assert_allclose(adjusted(tab.choose("Series", "second")), adjust(base(2)).table["sa"], rtol=1e-6)


LEAVE = """async ({ session, file }) => {
    await seasonlens.shelf("seasonlens").put(file.token, file);
    sessionStorage.clear();
    for (const [key, value] of Object.entries(session)) sessionStorage.setItem(key, value);
}"""


def test_what_the_release_left_is_carried_over_and_updated(tab):
    left = json.loads((Path(__file__).parents[1] / "release" / "0.2" / "browser.json").read_text())["edited"]
    tab.page.goto(f"{tab.address}health")
    tab.page.add_script_tag(url="assets/shelf.js")
    tab.page.evaluate(LEAVE, left)
    assert_allclose(adjusted(tab.open()), left["adjusted"]["west"], rtol=2e-5)
    assert tab.page.evaluate("Object.keys(sessionStorage)") == ["seasonlens-record"]
    assert_allclose(adjusted(tab.reload().choose("Series", "south")), left["adjusted"]["south"], rtol=2e-5)

    saved = tab.download("Save the analysis")[1]
    tab.upload(to_csv(shop(84, 1).to_frame("renamed"))).unfold("Apply a saved analysis").upload(
        saved, into="apply-saved"
    )
    assert "12 new months, with the model frozen" in tab.click("Apply it to “renamed”").text("#update-notice")
    assert tab.page.input_value("#lambda-box") == "0.5"
    assert tab.page.is_visible("#revision-notice-chart .main-svg >> nth=0")


def test_a_link_reproduces_an_example_and_an_upload_waits_to_be_asked_for(tab, address):
    tab.open("forecast?example=office_equipment")
    assert "at λ = −0.35" in tab.text("#forecast-finding")
    tab.page.fill("#horizon", "5")
    tab.set_lambda("0.4").page.click("#downloads > summary")
    link = tab.click("Link to this example").text("#link")
    shown = tab.trace("forecast-chart", "Median")
    assert tab.forget().open(link.removeprefix(address)).trace("forecast-chart", "Median") == shown
    assert len(shown["y"]) == 5
    assert tab.page.url == f"{address}forecast"  # so that a reload does not open the link again

    tab.upload(TWO).page.click("#downloads > summary")
    assert tab.text("#make-link") == "Link with this series’ data in it"
    assert tab.text("#link") == ""


def test_leaving_a_page_before_its_replies_arrive(tab):
    held = []
    tab.open().page.route(
        "**/_dash-update-component*",
        lambda route: held.append(route) if "-request" in route.request.post_data else route.continue_(),
    )
    for name in ("Forecast", "ARIMA", "Compare", "Learn", "5. One bad month", "Diagnostics", "Explore"):
        with tab.page.expect_request(lambda request: "-request" in (request.post_data or "")):
            tab.page.get_by_role("link", name=name, exact=True).click()
    for _ in range(200):  # a request is announced a moment before its route is handled
        if len(held) < 7:
            tab.page.wait_for_timeout(50)
    assert len(held) >= 7
    tab.page.unroute_all()
    for route in held:
        with suppress(Error):  # unrouting may have released it already
            route.continue_()
    assert len(adjusted(tab.settle())) == 357
    assert "λ = 1" in tab.set_lambda("1").text("#season-chart")


def test_the_report_opens_offline(tab, tmp_path):
    name = "</script><b>x</b>"
    (tmp_path / "report.html").write_bytes(tab.open().upload(to_csv(base().to_frame(name))).download("Report")[1])
    tab.page.context.set_offline(True)
    tab.page.goto((tmp_path / "report.html").as_uri())
    assert tab.text("h1") == f"{name}, seasonally adjusted"
    assert tab.page.locator(".chart .main-svg .scatterlayer path").count() > 20
    assert "The data favour" in tab.text("main") and "The series is seasonal." in tab.text("main")
    assert tab.page.pdf().startswith(b"%PDF")
