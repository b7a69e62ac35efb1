"""A series goes from a teacher's browser to a student's in a link."""

import os

import pandas as pd

from driver import EXPLORE_CHARTS, LAPTOP_NAME, Tab, check, serving
from seasonlens.models.reading import to_csv
from support import base

TWO = to_csv(pd.DataFrame({"rainfall": base(1), "salaries": base(2)}))


def pasted(tab):
    tab.page.evaluate("document.body.append(Object.assign(document.createElement('textarea'), { id: 'pad' }))")
    tab.page.press("#pad", "Control+V")
    return tab.page.input_value("#pad")


def test_a_class_opens_a_series_from_a_laptop_without_https_and_under_a_prefix(browser, context):
    sent = []
    with (
        serving(prefix="/lab/", env=os.environ | {"SEASONLENS_PREFIX": "lab"}) as (local, _),
        browser.new_context() as other,
    ):
        address = local.replace("127.0.0.1", LAPTOP_NAME)
        teacher, student = Tab(context, address), Tab(other, address)
        for tab in (teacher, student):
            tab.page.on("request", lambda request: sent.append(f"{request.url} {request.headers.get('referer')}"))
        teacher.open().upload(TWO, "secret.csv").set_lambda("0.4").click("Log axis").go("Forecast")
        assert teacher.page.evaluate("[isSecureContext, 'clipboard' in navigator]") == [False, False]
        link = teacher.unfold("Download").click("Link with this series’ data in it").text("#link")
        assert link.startswith(f"{address}forecast#data=1.")
        assert teacher.text("#link-remark").startswith("Copied. The data are in this link")
        assert "own computer" not in teacher.text("#link-remark")
        check(teacher, 1)
        assert pasted(teacher) == link

        student.open(link.removeprefix(address))
        assert "The data of “rainfall” came in the link" in student.text("#message")
        assert student.page.url == teacher.page.url == f"{address}forecast"
        assert student.trace("forecast-chart", "Median") == teacher.trace("forecast-chart", "Median")
        for tab in (teacher, student):
            tab.go("Explore")
        for chart in EXPLORE_CHARTS:
            assert student.figure(chart)["data"] == teacher.figure(chart)["data"]
        assert student.figure("adjusted-chart")["layout"]["yaxis"]["type"] == "log"
        assert student.set_lambda("1").reload().page.input_value("#lambda-box") == "1"
        assert student.download("Adjusted series")[0] == "rainfall-adjusted.csv"
        for name in ("All series", "Diagnostics", "ARIMA", "Compare"):
            assert student.go(name).text(".fault") == student.text("#message") == ""
        hrefs = teacher.page.evaluate("[...document.links].map((link) => link.href)")
    assert teacher.problems == student.problems == []
    secrets = ("data=", link[-40:], "rainfall", "secret", "lam=")
    assert len(sent) > 50 and [each for each in sent + hrefs if any(word in each for word in secrets)] == []


def test_a_link_opens_in_a_tab_that_has_the_page_already(tab, address):
    link = (
        tab.open()
        .upload(TWO)
        .set_lambda("0.4")
        .unfold("Download")
        .click("Link with this series’ data in it")
        .text("#link")
    )
    assert "“127.0.0.1” leads everyone to their own computer" in tab.text("#link-remark")
    tab.forget().open().set_lambda("1").page.evaluate("window.isSamePage = true")

    def follow(to):
        tab.page.goto(to)
        tab.page.wait_for_url(address)
        return tab.settle().text("#message"), tab.page.input_value("#lambda-box")

    assert follow(link[:-200]) == (
        "The link cannot be opened. It is damaged; part of it may have been cut off. Copy the whole link, or ask for "
        "it again.",
        "1",
    )
    assert follow(link) == ("The data of “rainfall” came in the link, with its settings.", "0.4")
    assert tab.page.evaluate("isSamePage")
    assert tab.undo().page.input_value("#lambda-box") == "1"
    tab.page.go_back()
    tab.page.go_forward()
    tab.page.press(".skip", "Enter")
    assert tab.settle().page.evaluate("document.activeElement.id") == "main"
    assert (tab.text("#message"), tab.page.input_value("#lambda-box")) == ("", "1")
