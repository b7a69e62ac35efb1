"""Spans, zeros, the level and regions, as a user meets them on the page."""

import json
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

from seasonlens.models import adjust
from seasonlens.models.reading import to_csv
from support import base


def hotel():
    y = base(n=168) * np.exp(0.8 * np.sin(2 * np.pi * np.arange(168) / 12))
    y["2020-04":"2021-01"] *= [0, 0.05, 0.2, 0.5, 0.6, 0.5, 0.3, 0.15, 0.2, 0.4]
    return y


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


def test_a_span_is_shaded_and_edited_on_the_chart(tab):
    y = hotel()
    tab.open().upload(to_csv(y.to_frame()))
    assert_allclose(tab.trace("adjusted-chart", "Adjusted")["y"], adjust(y).table["sa"], rtol=1e-5)
    assert shaded(tab) == [("2020-03", "2021-01")]
    assert all(words in tab.text("#explore-notes") for words in ("Disrupted: April 2020", "shutdown", "level is kept"))

    click_chart(tab, "2020-08-01", tab.trace("adjusted-chart", "Disrupted")["y"][0])
    click_chart(tab, "2021-05-01")
    assert [tab.page.input_value(f"#span-{end}") for end in ("first", "last")] == ["2020-04", "2021-05"]
    tab.click("Set the span")
    expected = adjust(y, disrupted=[("2020-04", "2021-05")]).table["sa"]
    assert_allclose(tab.reload().trace("adjusted-chart", "Adjusted")["y"], expected, rtol=1e-5)
    assert shaded(tab.go("Diagnostics"), "trend-chart") == shaded(tab.go("Forecast"), "forecast-chart") != []

    tab.go("Explore").unfold("Disrupted spans").type("From", "2022-01").type("To", "2021-01")
    assert "ends before it begins" in tab.text("#message")
    assert shaded(tab) == [("2020-03", "2021-05")]
    assert shaded(tab.click("April 2020 to May 2021")) == []


def test_the_level_and_the_zeros_can_be_set(tab):
    tab.open().upload(to_csv(hotel().to_frame())).unfold("Level and zeros").choose("Keep the level", "No")
    assert "misses the data’s yearly totals" in tab.text("#explore-notes")
    assert "not at the level of the data" in tab.go("Diagnostics").text("#trust")
    tab.go("Explore").unfold("Disrupted spans").choose("Finding spans", "None").choose("Zeros are", "Ordinary values")
    assert "held at 1" in tab.text("#finding")


def test_a_region_can_be_chosen(tab):
    tab.open().unfold("Calendar and regressors").choose("Public holidays", "Andorra")
    tab.choose("Region", "Canillo")
    assert json.loads(tab.download("Save the analysis")[1])["specification"]["country"] == "AD-02"
    tab.choose("Public holidays", "Albania")
    assert json.loads(tab.download("Save the analysis")[1])["specification"]["country"] == "AL"


def test_a_corrected_calendar_is_named_on_opening(tab):
    content = json.loads((Path(__file__).parents[1] / "reference" / "analysis-v1.json").read_text())
    content["specification"]["calendar"] = ["chinese-new-year"]
    assert "has been corrected" in tab.open().upload(json.dumps(content), "a.json").text("#update-notice")


def test_the_plug_in_band_is_shown_inside_the_full_one_or_in_its_place(tab):
    y = base(n=72)
    full, plug_in = (adjust(y, uncertainty=kind).table["sa_upper"] for kind in ("full", "plug-in"))
    tab.open().upload(to_csv(y.to_frame())).click("Plug-in band")
    drawn = {trace.get("meta"): trace["y"] for trace in tab.figure("adjusted-chart")["data"]}
    assert_allclose([drawn["upper"], drawn["plug-in upper"]], [full, plug_in], rtol=1e-5)
    assert "allows for the error in λ" in tab.text("#band-meaning")

    tab.unfold("More settings").choose("Uncertainty", "Plug-in")
    assert_allclose(tab.trace("adjusted-chart", "95% band")["y"], plug_in, rtol=1e-5)
    assert "takes λ and the model’s parameters as known" in tab.text("#band-meaning")
