"""Explore on a daily series that is long enough to be thinned."""

import io

import numpy as np
import pandas as pd

from driver import EXPLORE_CHARTS, check
from seasonlens.models.reading import to_csv

DATES = pd.date_range("2010-01-01", periods=3800)
SPIKE = "2013-05-15"


def long_days():
    logs = 0.02 * np.random.default_rng(0).normal(size=len(DATES)) - 0.3 * (DATES.day_of_week == 6)
    return to_csv(pd.DataFrame({"sales": 100 * np.exp(logs + 0.5 * (DATES == SPIKE))}, DATES))


def pixel(tab, date):
    """Of the adjusted series at a date."""
    return tab.page.evaluate(
        """(date) => {
            const plot = document.querySelector("#adjusted-chart .js-plotly-plot"), { xaxis, yaxis } = plot._fullLayout;
            const { x, y } = plot.data.find(({ meta }) => meta === "adjusted"), box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.d2p(date), box.y + yaxis._offset + yaxis.d2p(y[x.indexOf(date)])];
        }""",
        date,
    )


def test_long_days_are_thinned_dragged_zoomed_and_clicked(tab):
    tab.open().upload(long_days())
    check(tab, charts=len(EXPLORE_CHARTS))
    assert tab.page.evaluate("document.documentElement.scrollHeight") == 768
    drawn = tab.trace("adjusted-chart", "Adjusted")
    assert len(drawn["x"]) <= 2000
    assert SPIKE in drawn["x"]

    during = tab.drag("#lambda-slider", 0.5, 10, lambda: tab.trace("adjusted-chart", "Adjusted"))
    after = tab.trace("adjusted-chart", "Adjusted")
    assert during["x"] == after["x"] == drawn["x"]
    assert np.allclose(during["y"], after["y"], rtol=1e-5)

    x, y = pixel(tab, SPIKE)
    tab.page.mouse.move(x - 12, y + 60)
    tab.page.mouse.down()
    tab.page.mouse.move(x + 12, y + 60, steps=4)
    tab.page.mouse.up()
    near = pd.DatetimeIndex(tab.settle().trace("adjusted-chart", "Adjusted")["x"])
    assert near.equals(pd.date_range(near[0], near[-1]))
    assert near[0] < pd.Timestamp(SPIKE) < near[-1]

    tab.page.mouse.move(*pixel(tab, SPIKE))
    tab.page.wait_for_selector(".hovertext:has-text('Wed 15 May 2013')")
    tab.page.mouse.click(*pixel(tab, SPIKE))
    assert tab.settle().page.input_value("#outlier-date") == SPIKE

    assert len(tab.click("10 years").trace("adjusted-chart", "Adjusted")["x"]) > 3650
    assert not tab.unfold("Kind of series").field("It is counted").count()
    assert "does not serve daily series" in tab.go("ARIMA").text("#refusal")
    check(tab.go("Learn"))


def test_a_column_is_laid_over_days_and_their_patterns_are_a_click_away(tab):
    table = pd.read_csv(io.StringIO(long_days()), nrows=140).assign(official=lambda rows: 90.0 + rows.index % 3)
    tab.open().upload(table.to_csv(index=False)).click("Overlay").choose("Lay over", "official")
    assert tab.trace("adjusted-chart", "official")["y"] == table["official"].tolist()
    tab.click("See what was removed").page.wait_for_function(
        "document.querySelector('#patterns')?.getBoundingClientRect().top < 200"
    )
    assert tab.page.locator("#patterns .js-plotly-plot").count()
