"""Rates and balances on the page: one control, which reaches every page, file and update."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.models import adjust, example
from seasonlens.models.storage import saved
from support import balance, base, rate
from visitor import Visitor, events

from seasonlens.pages import diagnostics, explore, forecast  # isort: skip  (a page needs the app)

BALANCE = balance()[0]


def marks(visitor):
    return " ".join(visitor.props["lambda-slider"]["marks"].values())


def test_a_rate_is_offered_taken_in_one_click_and_left_in_one():
    y = (rate() / 100).rename("seats")
    visitor = Visitor().upload(y)
    offered = events(visitor.drawn(explore.draw_verdict)["explore-notes"][:-1])
    visitor.do(offered["Treat as a rate, 0 to 1"]).reload()
    assert_allclose(visitor.result.table, adjust(y, bounds=(0, 1)).table)
    assert (visitor.value("set-kind"), visitor.value("set-bounds")) == ("rate", "0 to 1")
    assert "logit" in marks(visitor) and "odds" in visitor.value("lambda-hint")
    lead = visitor.set("lambda-slider", 1).lead
    assert "points on the month" in lead["latest"] and "on the odds" in lead["finding"] and "points" in lead["matters"]
    assert visitor.go("forecast").result.spec.bounds == (0, 1)
    visitor.go("explore").press("Clear: Kind of series: rate, 0 to 1")
    assert visitor.result.spec.kind == "amount" and "(log)" in marks(visitor)


@pytest.mark.parametrize("text", ["0 to 450", "0, 450", "0,450", "0-450", "(0; 450)", "0,0 450,0", "0 – 450"])
def test_typing_bounds_makes_a_rate(text):
    visitor = Visitor().upload(4 * rate()).set("set-bounds", text)
    assert (visitor.result.spec.bounds, visitor.value("set-kind")) == ((0, 450), "rate")
    assert visitor.set("set-kind", "auto").result.spec.kind == "amount" and "Kind" not in visitor.text("in-force")


@pytest.mark.parametrize(
    ("control", "value", "message"),
    [("set-bounds", "450", "two rising"), ("set-bounds", "9 to 1", "two rising"), ("set-kind", "rate", "January 2010")],
)
def test_bounds_that_cannot_be_used_change_nothing(control, value, message):
    visitor = Visitor().upload(4 * rate()).set("lambda-slider", 0.5)
    record = visitor.record
    assert message in visitor.set(control, value).message and visitor.record == record


def test_a_rate_starts_with_bounds_that_hold_it():
    assert Visitor().upload(2 * rate(odds=0.5) - 100).set("set-kind", "rate").result.spec.bounds == (-100, 100)


def test_bounds_for_all_hold_every_series():
    table = pd.DataFrame({"tiny": rate(odds=0.001), "usual": rate()})
    visitor = Visitor("series").upload(table).set("set-kind", "rate")
    assert {row["facts"]["status"] for row in visitor.rows().values()} == {"ok"}


def test_a_balance_has_a_live_slider_and_shows_its_size():
    visitor = Visitor().upload(BALANCE)
    assert not visitor.props["lambda-slider"]["disabled"] and "1 (constant)" in marks(visitor)
    assert visitor.text("kind-in-use") == " (balance)" and "The swings follow the size." in visitor.lead["finding"]
    assert visitor.lead["matters"].startswith("λ = 1 fits worse") and "%" not in visitor.lead["latest"]
    size = visitor.trace("Size")["y"]
    assert 5 < size[-1] / size[0] < 9
    assert visitor.set("lambda-slider", 1).trace("Size")["y"] == size
    assert len(visitor.search["fan-chart"]["data"]) >= 5
    assert visitor.set("set-kind", "amount").props["lambda-slider"]["disabled"] and not visitor.trace("Size")


def test_a_balance_is_not_put_on_a_log_axis():
    axis = Visitor().set("view", "log").upload(BALANCE).lead["lead"]["figure"]["layout"]["yaxis"]
    assert axis["type"] == "linear" and "no log" in str(axis["title"])


def test_japans_balance_is_that_of_its_trade():
    visitor, trade = Visitor().send("Open", file="example:japan_balance"), example("japan_trade")
    assert_allclose(visitor.result.series.values, (trade["exports"] - trade["imports"]) / 1e6, atol=1e-6)
    assert visitor.lead["finding"].endswith("The swings may be constant.")
    assert visitor.set("lambda-slider", 0).result.lam == 0


@pytest.mark.parametrize(("y", "kind"), [(rate(), "rate"), (BALANCE, "balance")])
def test_every_panel_can_be_drawn(y, kind):
    visitor = Visitor("diagnostics").upload(y).set("set-kind", kind)
    assert visitor.drawn(diagnostics.draw, scale="transformed")["growth-title"].startswith("Change")
    for draw in (diagnostics.draw_revisions, diagnostics.draw_search, diagnostics.draw_ways_back):
        assert all(visitor.drawn(draw).values())
    assert "No transformation" not in str(visitor.go("forecast").drawn(forecast.draw_holdout, years=1))
    assert visitor.drawn(forecast.draw_estimates)["contours"]


def test_rates_for_all_reach_the_table_the_comparison_and_next_month():
    table = pd.DataFrame({"a": rate(1), "b": rate(2), "sales": base()})
    visitor = Visitor("series").upload(table[:-1]).set("set-kind", "rate")
    assert "0 (logit)" in visitor.labels("all-lam")
    rows = visitor.rows()
    assert (
        rows["a"]["cells"]["words"]["change"][0].endswith(" points") and "0 and 100" in rows["sales"]["facts"]["error"]
    )
    kept = visitor.table_file("set")
    later = Visitor("series").upload(table).upload(kept, "set.json", "ApplySaved").rows()
    assert later["b"]["facts"]["kind"] == "rate" and later["b"]["cells"]["words"]["revision"][1].endswith(" points")
    assert visitor.go("compare").set("parts", ["a", "b"]).comparison.direct.spec.bounds == (0, 200)


def test_a_total_is_a_rate_if_its_parts_were_made_rates_one_by_one():
    visitor = Visitor().upload(pd.DataFrame({"a": rate(1), "b": rate(2)})).set("set-kind", "rate")
    assert visitor.comparison.direct.spec.kind == "amount"
    visitor.go("explore").pick("b").set("set-kind", "rate").go("compare").set("weight", "-1", of="b")
    assert visitor.comparison.direct.spec.bounds == (-100, 100)


def test_another_kind_under_a_frozen_model_gets_its_own_lambda():
    y = rate()
    visitor = Visitor().upload(y).apply(saved.dumps(adjust(y[:-1])).encode())
    assert (visitor.result.lam, visitor.value("update-mode")) == (2, "frozen")
    assert abs(visitor.set("set-kind", "rate").result.lam) < 0.3
    assert visitor.send("undo").result.lam == 2


def test_a_pin_keeps_its_kind():
    visitor = Visitor().upload(rate()).send("TogglePin").set("set-kind", "rate")
    assert_allclose(visitor.trace("Pinned model")["y"], adjust(rate()).table["sa"], rtol=1e-5)
    assert "differs from the pinned model" in visitor.lead["matters"]
