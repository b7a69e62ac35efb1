"""Diagnostics and Forecast on timelines other than months and quarters."""

import io
import re

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import seasonlens as sl
from driver import check
from seasonlens.models.reading import to_csv

LORRIES = sl.example("de_truck_toll")["2018":].iloc[:, :1]
CLAIMS = sl.example("us_claims")["2012":"2019"].iloc[:, :1]


def shown(tab):
    return tab.page.inner_text("main")


def test_diagnostics_of_days_then_weeks_then_months(tab):
    tab.open("diagnostics").upload(to_csv(LORRIES))
    assert "Over the week" in shown(tab)
    assert "Over the year" not in shown(tab)
    assert "Seasonal pattern over the years" not in shown(tab)
    assert "Ascension Day" in tab.figure("holidays-effect-chart")["layout"]["yaxis"]["ticktext"]
    assert tab.figure("spectrum-chart")["layout"]["xaxis"]["title"]["text"] == "Cycles a day"
    for title in ("Revisions", "The forward search in full", "Ways back"):
        tab.unfold(title)
    assert len(set(tab.trace("history-chart", "Latest")["x"])) == 13
    assert "Trigonometric" not in shown(tab)
    assert "added on weekends" in shown(tab) and "_irregular" not in shown(tab)
    check(tab)
    report = tab.download("Report")[1].decode()
    assert "<h2>Over the week</h2>" in report
    assert "No weekday pattern that matters is left" in report

    tab.upload(to_csv(CLAIMS))
    assert "Over the year" in shown(tab)
    assert "Over the week" not in shown(tab)
    check(tab)
    tab.choose("Example", "Company X sales")
    assert not tab.page.is_visible("#patterns")
    assert tab.page.locator("#pattern-chart .main-svg").first.bounding_box()["width"] > 400


def test_a_fault_of_days_is_cured_on_the_page(tab):
    tab.open("diagnostics").upload(to_csv(LORRIES)).set_lambda("-0.5")
    assert "The data reject λ = −0.5" in tab.text("#verdicts .failed")
    tab.click("Try cures").page.get_by_label(re.compile("Apply: The best λ")).click()
    assert "reject" not in tab.settle().text("#verdicts .failed")


def test_forecasts_of_days_then_weeks_then_months(tab):
    tab.open("forecast").upload(to_csv(LORRIES))
    assert "Days ahead" in shown(tab)
    assert "Identification" not in shown(tab)
    assert tab.page.input_value("#horizon") == "28"
    table = pd.read_csv(io.BytesIO(tab.download("Download CSV", menu=False)[1]), index_col="date")
    assert_allclose(table, sl.forecast(LORRIES.iloc[:, 0], 28).table, rtol=1e-6)
    tab.unfold("The figures").unfold("Does λ help?")
    assert "85 to 91" in tab.text("#holdout-panel")
    check(tab)
    assert "Weeks ahead" in shown(tab.upload(to_csv(CLAIMS)))
    assert tab.page.input_value("#horizon") == "26"

    tab.page.fill("#horizon", "150")
    tab.page.press("#horizon", "Enter")
    assert len(tab.settle().trace("forecast-chart", "Median")["x"]) == 150
    assert "Identification" in shown(tab.choose("Example", "Company X sales"))
    assert tab.page.input_value("#horizon") == "120"
    assert tab.undo().page.input_value("#horizon") == "150"


def test_half_years_are_never_called_months_or_quarters(tab):
    values = np.exp(np.random.default_rng(0).normal(0.02, 0.03, 40).cumsum() + np.tile([0.2, -0.2], 20))
    text = to_csv(pd.DataFrame({"sales": 100 * values}, pd.date_range("2000-01", periods=40, freq="6MS")))
    tab.open("diagnostics").upload(text)
    for title in ("Revisions", "The forward search in full", "Ways back"):
        tab.unfold(title)
    check(tab)
    said = shown(tab)
    check(tab.go("Forecast").unfold("The figures").unfold("Does λ help?"))
    assert "Cycles a half-year" in said
    assert "Half-years ahead" in shown(tab)
    assert not re.search(r"(?i)month|quarter|\bQ[1-4]\b", said + shown(tab))
