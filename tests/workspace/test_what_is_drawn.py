"""The numbers and sentences that each page draws, against the library's."""

import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.components.figures.components import component_figure
from seasonlens.models import adjust, diagnose, forecast, forward_search, preset
from support import METHODS, air, base, company_x, real_series, troubled
from visitor import Visitor, events, words

from seasonlens.pages import arima, diagnostics, explore  # isort: skip  (a page needs the app, which Visitor brings)
from seasonlens.pages import forecast as forecast_page  # isort: skip

FULL = {"calendar": "full", "outliers": "none"}


def on_the_band(visitor):
    return visitor.lead["latest-more"][1]["props"]["value"]


def current_score(visitor):
    return visitor.search["fan-chart"]["data"][-1]["y"]


def test_the_views_of_the_lead_chart():
    visitor, expected = Visitor().upload(air()).set("lambda-box", "1/3"), adjust(air()).at(1 / 3)
    assert_allclose(visitor.trace("Adjusted")["y"], expected.table["sa"], rtol=1e-6)
    assert visitor.lead["latest"].startswith("December 1960: ")
    assert "λ = 0.3333 fits worse" in visitor.lead["matters"]
    changes = visitor.set("view", "change").trace("Adjusted")["y"][1:]
    assert_allclose(changes, expected.components.growth["growth"][1:], atol=1e-4)
    assert_allclose(
        visitor.set("view", "transformed").set("lambda-box", "0").trace("passengers")["y"], np.log(air()), rtol=1e-6
    )
    level, log = (expected.at(lam).table["sa"] for lam in (1, 0))
    visitor.set("view", "level").send("TogglePin").set("lambda-box", "1")
    assert_allclose(visitor.lead["lead"]["strip"]["data"][-1]["y"], 100 * (level / log - 1), atol=1e-3)


def test_the_plug_in_band_is_shown_inside_the_full_one_or_in_its_place():
    y = base(n=72)
    full, plug_in = (adjust(y, uncertainty=kind).table["sa_upper"] for kind in ("full", "plug-in"))
    visitor = Visitor().upload(y).set("overlay", ["plug-in"])
    drawn = {trace.get("meta"): trace["y"] for trace in visitor.lead["lead"]["figure"]["data"]}
    assert_allclose([drawn["upper"], drawn["plug-in upper"]], [full, plug_in], rtol=1e-5)
    assert "allows for the error in λ" in on_the_band(visitor)
    assert_allclose(visitor.set("set-uncertainty", "plug-in").trace("95% band")["y"], plug_in, rtol=1e-5)
    assert "takes λ and the model’s parameters as known" in on_the_band(visitor)


def test_another_method_or_the_official_figures_are_laid_over_ours():
    ours = adjust(air())
    official = 1.005 * ours.table["sa"][12:]
    visitor = Visitor().upload(air().to_frame().assign(official=official)).set("beside-choice", "column official")
    assert "“official” differs by 0.5% on average and 0.5% at most, no more than" in visitor.lead["matters"]
    assert_allclose(visitor.reload().trace("official")["y"][12:], official, rtol=1e-6)
    assert "“X-11” differs by" in visitor.set("beside-choice", "engine x11").lead["matters"]
    assert_allclose(visitor.trace("X-11")["y"], adjust(air(), method="x11").at(ours.lam).table["sa"], rtol=1e-6)
    assert "The log fits" in visitor.set("set-method", "x11").lead["matters"]
    assert "X-11 has no band of its own" in on_the_band(visitor)


def test_the_settings_of_the_search():
    visitor = Visitor().set("example", "company_x").set("search-kind", "proportional").set("fan-lambdas", [-0.5, 0, 2])
    assert_allclose(current_score(visitor), forward_search(company_x(), 0.2685, True, **FULL).score, rtol=1e-5)
    assert [trace["name"] for trace in visitor.search["fan-chart"]["data"]][:3] == ["λ = −0.5", "λ = 0", "λ = 2"]
    assert visitor.set("set-method", "arima").search["fan-model"] == " (structural)"
    assert (
        not visitor.set("set-method", "structural")
        .set("set-seasonal", "heteroscedastic")
        .props["volatile-field"]["hidden"]
    )
    assert len(visitor.value("set-volatile_seasons")) == 1


def test_the_outliers_can_be_let_into_the_search():
    y = air()
    y.iloc[-3] *= 2
    visitor = Visitor().upload(y)
    assert visitor.trace("Spike") and abs(current_score(visitor)[-1]) < 1
    entering = current_score(visitor.set("outliers-enter", ["enter"]))
    assert_allclose(entering, forward_search(y, adjust(y).lam).score, rtol=1e-5)
    assert abs(entering[-1]) > 2.58


def test_august_is_named_and_can_be_cured(corpus):
    visitor = Visitor().upload(real_series(corpus, "ipi_manufacturing", "italy")[:"2019"])
    assert "rests on August" in visitor.search["rests-on"]
    cures = events(visitor.set("lambda-box", "0").search["cures"])
    assert "August lags" in json.dumps(visitor.search["season-chart"])
    asked = json.loads(visitor.do(cures["Give August its own variance"]).download("analysis"))["asked"]
    assert (asked["seasonal"], asked["volatile_seasons"]) == ("heteroscedastic", [8])
    assert visitor.do(cures["Search proportionally"]).value("search-kind") == "proportional"


def test_the_notes_follow_the_settings():
    y = troubled() * np.exp(0.8 * np.sin(2 * np.pi * np.arange(120) / 12))
    y["2017-05"] = 0
    visitor = Visitor().upload(y)

    def said(name):
        return words(visitor.drawn(explore.draw_verdict)[name])

    assert all(each in said("explore-notes") for each in ("Disrupted: April 2017", "shutdown", "level is kept"))
    visitor.set("set-keep_level", "no")
    assert "misses the data’s yearly totals" in said("explore-notes")
    assert "not at the level of the data" in visitor.drawn(diagnostics.draw, scale="original")["trust"]
    in_view, folded = visitor.drawn(diagnostics.draw, scale="original")["diagnosis-notes"]
    assert (in_view["type"], folded["type"]) == ("Ul", "Details")
    assert "yearly totals" in words(in_view) and "Disrupted" not in words(in_view)
    assert "Disrupted: April 2017" in words(folded["props"]["children"][0])
    visitor.set("set-disrupted", "none").set("set-zeros", "keep")
    assert "held at 1" in visitor.lead["finding"] and "May 2017" in visitor.lead["finding"]


def test_x13s_settings_hold_lambda_and_have_their_own_diagnostics():
    visitor, usual = Visitor().upload(air()).send("UsePreset", name="x13"), adjust(air(), **preset("x13"))
    assert visitor.props["lambda-box"]["disabled"]
    assert "Ratios hold λ at 0" in words(visitor.drawn(explore.draw_verdict)["explore-notes"])
    drawn = visitor.drawn(diagnostics.draw, scale="original")["moving-averages"]
    assert f"Q {diagnose(usual).m_statistics['Q']:.2f} passes" in words(drawn)
    assert "Replacement" in json.dumps(drawn)
    assert visitor.go("forecast").result.spec.method == "arima"
    assert visitor.comparison.direct.spec.method == "structural"


@pytest.mark.parametrize("method", METHODS)
def test_diagnostics(method):
    visitor = Visitor("diagnostics").upload(air()[:"1956"]).set("set-method", method).set("lambda-box", "1")
    drawn = visitor.drawn(diagnostics.draw, scale="transformed")
    assert "The data reject λ = 1." in words(drawn["verdicts"])
    assert visitor.result.description in drawn["trust"]
    assert "sliding spans" in words(visitor.drawn(diagnostics.draw_revisions)["revisions-panel"])
    assert "Guerrero" in words(visitor.drawn(diagnostics.draw_ways_back)["ways-back-panel"])
    assert json.dumps(visitor.drawn(diagnostics.draw_search)).count('"Graph"') >= 7


def test_the_trends_band_has_no_width_in_a_span_and_no_gap_for_plotly_to_fill_across():
    result = adjust(troubled())
    lower, upper, trend = component_figure(result.model.sample, result.table, "trend")["data"]
    inside = result.model.sample.disrupted
    assert inside.any() and np.isnan(trend["y"][inside]).all()
    assert list(upper["y"] == lower["y"]) == list(inside) and np.isfinite(lower["y"]).all()


def test_forecast_has_the_librarys_numbers():
    visitor = Visitor("forecast").upload(air())
    for lam, expected in (("", forecast(air(), 18)), ("0.5", forecast(air(), 18).at(0.5))):
        traces = visitor.set("lambda-box", lam).drawn(forecast_page.draw, horizon=18)["forecast-chart"]["data"]
        median = next(trace for trace in traces if trace.get("name", "").startswith("Median"))
        assert_allclose(median["y"], expected.table["median"], rtol=1e-6)
    assert "whole number of periods" in visitor.set("horizon", 2.5).message
    assert visitor.set("horizon", 30).set("horizon", None).value("horizon") == 12


def test_the_arima_page_names_what_was_asked_and_keeps_a_pinned_model():
    visitor = (
        Visitor("arima")
        .set("example", "japan_trade")
        .set("preset", "RSA5")
        .send("AddOutlier", kind="AO", date="1995-02")
    )
    reasons = words(visitor.drawn(arima.draw_model)["arima-reasons"])
    assert "Levels." in reasons and "1 as asked" in reasons
    pinned = visitor.send("TogglePin", which="pinned_model").result
    assert visitor.value("preset") == "RSA5"
    assert visitor.set("order-q", 2).value("preset") is None
    fit = words(visitor.drawn(arima.draw, pinned=visitor.props["pinned-model"]["data"])["table-fit"])
    assert all("({},{},{})({},{},{})".format(*each.order) in fit for each in (pinned, visitor.result))
    assert visitor.pick("imports").props["pinned-model"]["data"] == {"spec": None}


@pytest.mark.parametrize(("name", "stem"), [("=1+1", "1-1"), ("<b>x</b>", "b-x-b"), ("__proto__", "proto")])
def test_downloads_and_names_that_stay_text(name, stem):
    visitor = Visitor().upload(base().to_frame(name)).set("lambda-box", "-0.5")
    cell = openpyxl.load_workbook(io.BytesIO(visitor.download("workbook")))["Settings"]["B2"]
    assert (cell.value, cell.data_type, visitor.reply["download"]["filename"]) == (name, "s", f"{stem}-adjusted.xlsx")
    table, script = pd.read_csv(io.BytesIO(visitor.download("table")), index_col="date"), {}
    exec(visitor.download("python"), script)
    assert (script["y"].name, script["result"].lam) == (name, -0.5)
    assert_allclose(script["result"].table, table, rtol=1e-12)
    assert_allclose(table, adjust(base()).at(-0.5).table, rtol=1e-9)
    assert b"# lambda: -0.5" in visitor.download("components")
