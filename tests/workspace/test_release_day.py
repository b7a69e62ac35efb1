"""Release day on the pages: the headline, an update's notice, and statements that once misled."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.models import adjust, diagnose, example, update
from seasonlens.models.storage import saved
from support import METHODS, air, base, company_x, troubled
from visitor import Visitor, words

from seasonlens.pages import arima, explore  # isort: skip  (a page needs the app, which Visitor brings)
from seasonlens.pages import forecast as forecast_page  # isort: skip

Y = base().round(2)
REVISED = Y.mask(Y.index == "2019-10", 130.0)


def test_the_opening_example_passes_its_checks_and_shows_lambda_at_work():
    visitor = Visitor()
    assert visitor.text("series-title") == "US construction jobs, thousands"
    assert all(verdict.passed for verdict in diagnose(adjust(example("us_construction"))).verdicts)
    assert "beyond its band" in visitor.lead["matters"]
    assert visitor.press("Try Company X sales").text("series-title") == "Company X, as analysed"


@pytest.mark.parametrize("method", METHODS)
def test_the_headline_is_the_librarys(method):
    visitor, result = Visitor().upload(Y).set("set-method", method).set("trend", ["trend"]), adjust(Y, method=method)
    lead, latest = visitor.lead, result.latest
    assert lead["latest"].startswith(f"December 2019: {latest.worded(latest.change)} on the month")
    assert lead["latest"].endswith("The trend is rising.")
    assert lead["latest-more"][1]["props"]["value"].startswith(latest.finding)
    assert_allclose(visitor.trace("Trend")["y"], result.table["trend"], rtol=1e-6)


def test_the_headline_warns_when_checks_fail():
    visitor = Visitor().upload(air())
    assert visitor.drawn(explore.draw_verdict)["latest-warning"] == ""
    assert visitor.set("lambda-box", "2").drawn(explore.draw_verdict)["latest-warning"] == "Checks fail."
    assert "so these figures may be wrong" in visitor.download("report").decode()


def test_the_change_view_holds_the_latest_band_and_not_a_collapse():
    visitor = Visitor().upload(troubled()).set("view", "change").set("lambda-box", "2")
    extents = {name: np.array(curves, dtype=float) for name, curves in visitor.lead["lead"]["extents"].items()}
    lower, upper = visitor.result.latest.change_interval
    assert np.nanmin(extents["yaxis"][:, -1]) <= lower + 1e-4 and np.nanmax(extents["yaxis"][:, -1]) >= upper - 1e-4
    assert np.nanmax(extents["yaxis"]) < 70 < np.nanmax(extents["in a collapse"])


def test_the_report_opens_with_the_latest_movement():
    body = Visitor().upload(Y).download("report").decode().partition("<body>")[2]
    places = [body.index(each) for each in (*adjust(Y).latest.sentences, "latest-chart", "How far it can be trusted")]
    assert places == sorted(places)


def test_the_factors_are_downloaded_for_one_series_and_for_all():
    visitor = Visitor().upload(pd.DataFrame({"a": Y, "b": base(2)}))
    one, every = (
        pd.read_csv(io.BytesIO(each)) for each in (visitor.download("factors"), visitor.table_file("factors"))
    )
    assert_allclose(one["combined_factor"], adjust(Y).factors["combined"])
    assert_allclose(every.query("series == 'a'").iloc[:, 2:], one.iloc[:, 1:])


def test_an_update_shows_its_alerts_and_the_new_figures_against_the_old():
    earlier = adjust(Y[:-1])
    notice = Visitor().upload(REVISED).apply(saved.dumps(earlier)).text("update-notice")
    later = update(earlier, REVISED)
    assert notice.startswith(f"The data were revised: October 2019 from {Y['2019-10']} to 130. 1 new month")
    was, now, _ = later.revisions.loc["2019-10"]
    row = notice.rpartition("October 2019")[2].replace("−", "-").split()
    assert [float(row[k]) for k in (0, 2, 4, 5)] == pytest.approx([was, now, *later.causes.loc["2019-10"]], abs=0.006)


def test_published_figures_outlast_edits_saving_and_opening():
    earlier = adjust(Y[:-1])
    visitor = Visitor().upload(REVISED).apply(saved.dumps(earlier)).set("update-mode", "published")
    assert "whole number" in visitor.set("update-revisable", "1.5").message
    assert "but for the last 1" in visitor.set("update-revisable", "1").reload().text("in-force")

    def kept(visitor):
        return int((visitor.result.table["sa"][:119] == earlier.table["sa"]).sum())

    assert kept(visitor) == kept(visitor.set("set-calendar", "full")) == 118
    file = visitor.download("analysis")
    opened = Visitor().upload(file, "december.json")
    assert kept(opened) == kept(opened.set("set-method", "arima")) == 118
    assert kept(opened.press("Clear: Published figures: kept up to October 2019")) == 0
    # Any other way of updating revises them all, and the panel no longer says that they are kept.
    thawed = Visitor().upload(REVISED).apply(file)
    assert kept(thawed) == 0 and "Published" not in thawed.text("in-force")


def test_alerts_head_the_table_of_all_series():
    table = pd.DataFrame({"fine": Y, "wild": base(2), "late": base(3)})
    visitor = Visitor().upload(table[:-1])
    earlier = visitor.table_file("set")
    table.iloc[-1, 1:] *= [10, np.nan]
    rows = visitor.upload(table, "december.csv").apply(earlier).rows()
    assert visitor.props["grid-view"]["data"]["sort"] == ["attention", "desc"]
    assert [row["cells"]["attention"] > 4 for row in rows.values()] == [False, True, True]
    assert rows["late"]["cells"]["words"]["attention"][0] == "Missing: December 2019."
    assert rows["late"]["cells"]["words"]["revision"][:2] == ["No new value", "nothing moved"]
    done = [{"name": name, "facts": row["facts"]} for name, row in rows.items()]
    overview = visitor.client.post("/_series/overview", json={"rows": done}).json
    assert set(overview["alerts"]) == {"Wild values", "Missing values"}


def on_arima(visitor):
    return visitor.drawn(arima.draw, pinned=visitor.props["pinned-model"]["data"])


def test_no_preadjustment_is_drawn_as_none():
    drawn = on_arima(Visitor().upload(air()).go("arima").set("preset", "RSA0"))
    assert drawn["preadjustment-chart"]["data"] == []


def test_a_pinned_model_has_its_column_of_outliers():
    visitor = Visitor().upload(troubled()).go("arima").send("TogglePin", which="pinned_model")
    table = words(on_arima(visitor.set("set-outliers", "none"))["table-outliers"])
    assert table.startswith("Current Pinned AO 2013-05 – ") and "LS 2015-03" in table


def test_a_seasonal_series_is_not_called_unseasonal_for_its_model():
    visitor = Visitor().upload(saved.dumps(adjust(air(), method="arima", order=(0, 1, 1, 0, 0, 0))), "a.json")
    assert on_arima(visitor.go("arima"))["arima-finding"].startswith("The series is seasonal, but")


def test_each_order_that_lost_has_its_reason():
    reasons = words(Visitor().upload(company_x("sales")).go("arima").drawn(arima.draw_model)["arima-reasons"])
    tried = reasons.partition("Against (0,1,1)(0,1,1): ")[2].split("; ")
    assert tried == ["(1,1,0)(0,1,1) is lower by 2.8, which is too little", "(0,1,3)(0,1,1) is the same."]


def test_forecast_and_diagnostics_give_one_verdict_on_the_errors():
    visitor = Visitor().upload(air()).go("forecast")
    said = visitor.drawn(forecast_page.draw, horizon=12)["portmanteau"]
    (check,) = (each for each in diagnose(adjust(air(), method="arima")).verdicts if each.topic == "independence")
    assert said.endswith(f"({check.figure}): {check.finding}")


def test_a_chart_is_saved_with_its_name_units_and_source():
    assert json.loads(Visitor().props["origin"]["data-caption"]) == {
        "name": "US construction jobs",
        "units": "thousands",
        "source": "US Bureau of Labor Statistics.",
    }
