"""Explore, the side panel and the record, for timelines other than months and quarters."""

import numpy as np
import pandas as pd
import pytest

import seasonlens as sl
from seasonlens.components.figures import theme
from seasonlens.components.figures.search import fan_figure, season_figure
from seasonlens.models.analyses.forward_search.search import search
from seasonlens.models.series.observations import observe
from seasonlens.pages.common import lead
from seasonlens.workspace import history
from seasonlens.workspace.actions import links
from seasonlens.workspace.cache import remembered
from visitor import Visitor

from seasonlens.pages import explore  # isort: skip  (a page needs the app, which the visitor starts)


def made(count, frequency, start="2019-01-07"):
    dates, noise = pd.date_range(start, periods=count, freq=frequency), np.random.default_rng(3).normal(size=count)
    logs = 0.2 * np.sin(dates.day_of_year / 58.1) - 0.4 * (dates.day_of_week == 6) + 0.02 * noise
    return pd.Series(100 * np.exp(logs), dates, name="sales")


DAYS, WEEKS, HALVES = made(140, "D"), made(165, "W-SAT"), made(40, "6MS", "2000-01-01")


def offered(visitor, control):
    return [option["value"] for option in visitor.props[control]["options"]]


def test_thinning_keeps_every_spike_the_ends_and_a_long_gap():
    values = np.random.default_rng(0).normal(size=20_000)
    spikes = np.arange(137, 20_000, 997)
    values[spikes] = np.where(spikes % 2, 9, -9)
    values[5_200:5_900] = np.nan
    kept = theme.thinned(values, keep=[4_321])
    assert theme.MOST_DRAWN / 3 < len(kept) <= theme.MOST_DRAWN + 1
    assert {0, 19_999, 4_321, *spikes} <= set(kept)
    assert np.isnan(values[kept]).any()
    assert theme.thinned(values[:500]).tolist() == list(range(500))


@pytest.mark.parametrize(
    ("series", "hover"),
    [
        (DAYS, "%a %-d %b %Y"),
        (WEEKS, "Week to %-d %b %Y"),
        (made(165, "W-MON"), "Week from %-d %b %Y"),
        (HALVES, "Half-year from %b %Y"),
    ],
)
def test_a_date_is_named_as_what_it_is(series, hover):
    assert theme.date_axis(observe(series))["hoverformat"] == hover


def test_a_long_chart_is_thinned_alike_at_every_lambda_and_keeps_its_outliers(monkeypatch):
    monkeypatch.setattr(lead, "_MOST_DRAWN_WHOLE", 100)
    visitor = Visitor().upload(DAYS.rename("long")).send("AddOutlier", kind="LS", date="2019-02-13")
    at_best = visitor.lead["lead"]["thinning"]["prominence"]
    assert visitor.set("lambda-box", "2").lead["lead"]["thinning"]["prominence"] == at_best
    assert at_best[DAYS.index.get_loc("2019-02-13")] == max(at_best)


@pytest.mark.parametrize(
    ("series", "effects"),
    [
        (DAYS, ["holidays", "turn-of-year", "day-of-month"]),
        (WEEKS, ["holidays", "holiday-weeks", "turn-of-year", "day-of-month"]),
    ],
)
def test_weeks_and_days_are_offered_only_what_applies(series, effects):
    visitor = Visitor().upload(series)
    assert offered(visitor, "set-effects") == effects
    assert offered(visitor, "set-method") == ["structural"]
    assert offered(visitor, "outlier-kind") == ["AO", "LS", "TC", "RP", "TL"]
    assert offered(visitor, "set-flags") == ["match_totals"]
    assert offered(visitor, "beside-choice") == []
    assert "full" not in offered(visitor, "set-calendar")
    assert visitor.props["download-x13"]["hidden"]
    visitor.send("undo")
    assert offered(visitor, "set-method") == ["structural", "arima", "x11"]
    assert "SO" in offered(visitor, "outlier-kind")
    assert not visitor.props["download-x13"]["hidden"]


def test_half_years_have_arima_but_no_x11():
    visitor = Visitor().upload(HALVES)
    assert offered(visitor, "set-method") == ["structural", "arima"]
    assert visitor.props["download-x13"]["hidden"]
    assert (
        visitor.set("view", "change").lead["lead"]["figure"]["layout"]["yaxis"]["title"]["text"].endswith("half-year")
    )
    assert visitor.go("arima").result.spec.method == "arima"


@pytest.mark.parametrize(
    ("do", "event"),
    [
        ("SetOptions", {"options": {"method": "x11"}}),
        ("SetOptions", {"options": {"seasonal": "heteroscedastic"}}),
        ("SetOptions", {"options": {"stock": 31}, "series": None}),
        ("UsePreset", {"name": "RSA3"}),
        ("AddOutlier", {"kind": "SO", "date": "2019-02-13"}),
    ],
)
def test_a_new_choice_that_does_not_apply_is_refused(do, event):
    visitor = Visitor().upload(DAYS)
    before = visitor.record
    assert visitor.send(do, **event).message.endswith("does not apply to daily series.")
    assert visitor.record == before


def test_choices_made_by_month_wait_while_the_file_is_read_by_week():
    visitor = Visitor().upload(made(220, "W-SAT")).read(aggregate="mean")
    visitor.send("SetOptions", options={"method": "x11"}, series=None).set("set-stock", 31)
    visitor.send("AddOutlier", kind="AO", date="2020-04").send("SetSpan", first="2021-03", last="2021-04")
    by_month = visitor.result.spec

    spec = visitor.read(aggregate="").result.spec
    assert (visitor.result.series.unit, spec.method, spec.stock, spec.outliers) == ("week", "structural", 0, ())
    assert spec.disrupted == (("2021-03-06", "2021-05-01"),)
    for words in ("Model: X-11", "Stock: yes", "Outliers: 1 added"):
        assert f"{words} (not used for weekly series)" in visitor.text("in-force")

    assert visitor.read(aggregate="mean").result.spec == by_month
    assert "X-11" not in visitor.read(aggregate="").press("Clear: Model: X-11").text("in-force")


def test_a_typed_week_or_month_covers_its_days():
    visitor = Visitor().upload(DAYS).send("SetSpan", first="2019-W07", last="2019-W08")
    assert visitor.result.spec.disrupted == (("2019-02-11", "2019-02-24"),)
    visitor.send("AddOutlier", kind="TL", date="2019-04", last="2019-04")
    assert ("TL", "2019-04-01", "2019-04-30") in visitor.result.spec.outliers
    assert "2020-04-18" in visitor.send("AddOutlier", kind="AO", date="").message


def test_a_link_keeps_dates_by_day_and_is_refused_if_it_could_not_be_opened(monkeypatch):
    visitor = Visitor().set("example", "de_truck_toll").read(first="2019-06-03")
    visitor.send("AddOutlier", kind="AO", date="2019-08-14").send("TogglePin")
    query = visitor.send("link").reply["link"]
    opened = Visitor(query=query)
    assert opened.result.spec == visitor.result.spec
    assert opened.trace("Pinned")
    monkeypatch.setattr(links, "LONGEST_LINK", len(query) - 1)
    assert "too many for a link" in visitor.send("link").message


def test_the_arima_page_says_that_it_does_not_serve_days():
    visitor = Visitor().upload(DAYS).go("arima")
    assert visitor.text("refusal").startswith("The ARIMA method does not serve daily series")
    assert "analysis" not in visitor.props
    assert visitor.download("table").count(b"\n") == len(DAYS) + 1


def test_the_series_and_its_verdict_do_not_wait_for_the_fits_along_lambda():
    visitor = Visitor().upload(DAYS.rename("prompt"))
    assert visitor.lead["finding"] and visitor.drawn(explore.draw_verdict)["explore-notes"]
    assert "outline" not in vars(visitor.result.choices.profile)
    assert visitor.drawn(explore.draw_profile)["profile-chart"]["data"]


def test_the_search_charts_speak_of_blocks_and_weekdays():
    noisy = DAYS * np.exp(0.3 * (DAYS.index.day_of_week == 2) * np.random.default_rng(1).normal(size=len(DAYS)))
    found = search(sl.adjust(noisy, 0, outliers="none").model, 0.0)
    (curve,) = fan_figure([], found)["data"]
    counts = np.diff(found.sizes)
    assert curve["text"][1] == f"{counts[0]} days enter"
    assert curve["text"][-1] == f"{found.series.spoken(found.order[-1])} enters"
    assert ((curve["customdata"][1:] >= 0) == (counts == 1)).all()
    assert float(curve["hovertext"][-1].replace("−", "-")) == pytest.approx(found.steps.scores[-1], abs=0.006)
    seasons = season_figure(found)
    assert len(seasons["data"]) == 7
    assert [each["text"] for each in seasons["layout"]["annotations"][1:]] == ["<b>Wednesday lags</b>"]


def test_a_cache_holds_a_few_results_however_large():
    calls = []
    make = remembered(1, lambda _: 10**9)(lambda k: calls.append(k))
    for k in (1, 2, 3, 1, 2, 3, 4, 1):
        make(k)
    assert calls == [1, 2, 3, 4, 1]


def test_regressors_cannot_grow_the_history_beyond_what_a_request_may_hold(monkeypatch):
    monkeypatch.setattr(history, "_MOST_VALUES", 500)
    noise = np.random.default_rng(2).normal(size=(len(DAYS), 4))
    visitor = Visitor().upload(pd.DataFrame(noise, DAYS.index, list("abcd")).assign(sales=DAYS)).pick("sales")
    for name in "abcd":
        visitor.send("AddRegressor", column=name, role="irregular")
    assert len(visitor.record["past"]) == 1
    assert [each.name for each in visitor.send("undo").result.spec.regressors] == list("abc")
