import pandas as pd
import pytest

from driver import EXPLORE_CHARTS, Tab, check
from seasonlens.models import adjust, adjust_all
from seasonlens.models.reading import to_csv
from seasonlens.models.storage import saved
from support import base

PLOT = "document.querySelector('#adjusted-chart .js-plotly-plot')._fullLayout.yaxis._length"


@pytest.mark.parametrize(("width", "height", "least"), [(1366, 768, 260), (1280, 720, 200)])
def test_the_series_comes_first_and_everything_is_in_view(context, address, width, height, least):
    tab = Tab(context, address)
    tab.page.set_viewport_size({"width": width, "height": height})
    boxes = [tab.open().page.locator(f"#{id_}").bounding_box() for id_ in ("adjusted-chart", "lambda-slider")]
    boxes += [tab.page.locator(f"#{id_}").bounding_box() for id_ in EXPLORE_CHARTS[1:]]
    assert tab.page.evaluate(PLOT) >= least
    assert boxes[0]["y"] < boxes[1]["y"] and all(box["y"] + box["height"] <= height for box in boxes)
    assert tab.page.evaluate("document.documentElement.scrollHeight") == height
    check(tab.click("Overlay"), 4)


def test_the_strip_takes_room_only_for_a_difference(tab):
    def height():
        return tab.page.evaluate(PLOT)

    whole = tab.open() and height()
    assert tab.drag("#lambda-slider", 1.2, -8, height) == height() < 0.8 * whole
    assert tab.click("Best") and height() == whole
    tab.set_lambda("1").click("Overlay").click("Pin this λ")
    # Held without moving, and then out and back again.
    assert height() == whole > tab.drag("#lambda-slider", 1, 0, height)
    assert height() == whole
    box = tab.page.locator("#lambda-slider [role=slider]").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    for to in (x - 100, x):
        tab.page.mouse.move(to, y, steps=5)
    tab.page.mouse.up()
    assert tab.settle() and height() == whole


def test_a_saved_chart_is_ready_for_a_slide(tab):
    name, picture = tab.open().click("Trend").download("Save as SVG: Seasonally adjusted", menu=False)
    assert name == "us-construction-jobs-seasonally-adjusted.svg"
    for words in ("US construction jobs: seasonally adjusted", "Thousands", "Source: US Bureau of Labor", "Trend"):
        assert words in picture.decode()
    assert b"Difference" not in picture


def test_a_monthly_run(tab):
    table = pd.DataFrame({"fine": base(1), "wild": base(2)})
    earlier, one = adjust_all(table[:-1]).saved.dumps(), saved.dumps(adjust(table["wild"][:-1]))
    table.iloc[-1, 1] *= 10
    tab.open("series").upload(to_csv(table)).upload(earlier, "set.json", "apply-set")
    assert tab.text("#series-alerts").startswith("Wild valueswild (December 2019 is")
    assert tab.text("#series-table [row-index='0'] [col-id='name']") == "wild"
    tab.click("Stop applying it").go("Explore").unfold("Apply a saved analysis").upload(one, "one.json", "apply-saved")
    tab.choose("The saved model is", "Published kept").type("Open to revision", "2").reload()
    assert "far from its forecast" in tab.text("#update-notice .fault")
    assert "kept up to September 2019" in tab.text("#update-notice summary")
    alert, headline = (tab.page.locator(each).bounding_box()["y"] for each in ("#update-notice .fault", "#latest"))
    assert alert < headline
