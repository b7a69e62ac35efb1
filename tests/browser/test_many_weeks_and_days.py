"""All series, Compare and release day, for series that are not of months or quarters."""

import io
import re

import numpy as np
import pandas as pd
import pytest

from driver import check
from high_frequency import simulated
from seasonlens.models import adjust, adjust_all
from seasonlens.models.reading import to_csv
from seasonlens.models.storage import saved


def two(frequency, years):
    return pd.DataFrame({name: simulated(k, frequency, years, country=None).y for k, name in enumerate("ab")})


def test_a_daily_run(tab):
    table = two("B", 2.0)
    earlier, one = adjust_all(table[:-5]), saved.dumps(adjust(table["a"][:-5]))
    table.iloc[-2, 0] *= 3
    tab.open("series").upload(to_csv(table))
    assert not tab.field("Model").count() and tab.unfold("Calendar").field("Calendar effects").count()
    tab.upload(earlier.saved.dumps(), "set.json", "apply-set")
    assert tab.text("#series-alerts").startswith(f"Wild valuesa ({table.index[-2].day} December 2013 is")
    assert tab.text("#series-table [row-index='0'] [col-id='picture']") == "2012-01 to 2013-12"
    assert 100 < tab.page.locator(".picture path").first.get_attribute("d").count("L") < 500
    tidy = pd.read_csv(io.BytesIO(tab.download("Tidy CSV", menu=False)[1]), parse_dates=["date"])
    expected = adjust_all(table, previous=earlier).tables["a"]["sa"]
    assert list(tidy["date"][: len(table)]) == list(table.index)
    np.testing.assert_allclose(tidy["sa"][: len(table)], expected)
    tab.click("Stop applying it").go("Explore").unfold("Apply a saved analysis").upload(one, "one.json", "apply-saved")
    assert tab.text("#update-notice summary").startswith("5 new days, with the model frozen.")
    assert tab.trace("revision-notice-chart", "New")["x"] == list(table.index[-5:].strftime("%Y-%m-%d"))


def test_weeks_are_compared_and_replayed_and_a_few_days_are_not_replayed(tab):
    tab.open("compare").upload(to_csv(two("W-SAT", 5.2)))
    check(tab, 6)
    assert "closer to the truth" in tab.text("#compare-verdict") and "Pattern left: time of year" in tab.text(
        "#criteria"
    )
    before = tab.trace("compare-chart", "Indirect")["y"]
    tab.drag("[data-part='a']", 0.5, 2)
    assert tab.trace("compare-chart", "Indirect")["y"] != before
    tab.click("Run the revision study").page.get_by_text("published every four weeks").first.wait_for()
    assert b"Revisions of changes" in tab.settle().download("Download CSV", menu=False)[1]
    tab.upload(to_csv(two("D", 0.3)), "days.csv")
    assert "Apart from any yearly pattern" in tab.text("#compare-verdict")
    assert not tab.page.locator("#run-study").is_visible()


@pytest.mark.parametrize(("months", "unit"), [(6, "half-year"), (4, "four-month period"), (2, "two-month period")])
def test_other_periods_are_not_called_months_or_quarters(tab, months, unit):
    dates, generator = pd.period_range("2000-01", periods=180 // months, freq=f"{months}M"), np.random.default_rng(0)
    seasons = np.resize(np.linspace(-0.2, 0.2, 12 // months), len(dates))
    logs = seasons[:, None] + generator.normal(0.01, 0.02, (len(dates), 2)).cumsum(axis=0)
    table = pd.DataFrame(100 * np.exp(logs), dates, ["a", "b"])
    tab.open("compare").upload(to_csv(table))
    check(tab, 6)
    assert f"{unit}s" in tab.text("#compare-finding")
    words = tab.page.inner_text(".page")
    tab.go("All series").upload(adjust_all(table[:-1]).saved.dumps(), "set.json", "apply-set")
    words += tab.page.inner_text(".page")
    assert tab.go("Explore").text("#update-notice summary").startswith(f"1 new {unit},")
    words += tab.text("#update-notice")
    assert not re.findall(r"(?<!-)month|quarter|Q[1-4]", words)
