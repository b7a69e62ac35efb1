from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from seasonlens.models import InputError
from seasonlens.models.series.dating import stored_timeline
from seasonlens.models.series.observations import observe, shortcoming

INDEXES = {
    "half-yearly": pd.date_range("2001-01-01", periods=30, freq="6MS"),
    "four-monthly": pd.date_range("2001-04-30", periods=30, freq="4ME"),
    "two-monthly": pd.period_range("2001-01", periods=30, freq="2M"),
    "weekly": pd.date_range("2019-01-05", periods=200, freq="W-SAT"),
    "daily": pd.date_range("2019-12-01", periods=200, tz="Europe/Berlin"),
    "business-day": pd.bdate_range("2019-12-02", periods=200),
    "6-day-a-week": pd.bdate_range("2019-12-02", periods=200, freq="C", weekmask="1111110"),
}


def dated(index):
    return observe(pd.Series(np.arange(len(index)) + 1.0, index))


@pytest.mark.parametrize("adjective", INDEXES)
def test_absent_and_later_dates_are_those_that_pandas_gives(adjective):
    index = INDEXES[adjective]
    series = dated(index[:-9].delete([4, 11, 12])[::-1])
    assert series.timeline.adjective == adjective
    assert np.flatnonzero(np.isnan(series.values)).tolist() == [4, 11, 12]
    assert series.index(len(index)).tolist() == index.tolist()


@pytest.mark.parametrize("adjective", INDEXES)
def test_a_label_leads_back_to_its_position_and_a_timeline_can_be_stored(adjective):
    series = dated(INDEXES[adjective])
    assert [series.position(series.label(t)) for t in range(-40, 300)] == list(range(-40, 300))
    later = stored_timeline(series.label(7), series.timeline.frequency)
    assert series.timeline.place_of(later) == 7
    others = (dated(index).timeline for name, index in INDEXES.items() if name != adjective)
    assert {series.timeline.place_of(other) for other in others} == {None}


def test_periods_of_several_months_are_not_called_quarters():
    spoken = {name: dated(INDEXES[name]).spoken(1) for name in ("half-yearly", "four-monthly", "two-monthly")}
    assert spoken == {"half-yearly": "Jul–Dec 2001", "four-monthly": "May–Aug 2001", "two-monthly": "Mar–Apr 2001"}
    assert dated(INDEXES["half-yearly"]).label(1) == "2001-07"


@pytest.mark.parametrize(("day", "first_day"), [("MON", 0), ("WED", -6), ("SAT", -6), ("SUN", -6)])
def test_a_week_ends_on_its_date_unless_that_is_a_monday(day, first_day):
    index = pd.date_range("2019-01-01", periods=200, freq=f"W-{day}")
    series, start = dated(index), index[50].date() + timedelta(first_day)
    assert series.label(50) == str(index[50].date())
    assert [series.position(str(start + timedelta(k))) for k in (-1, 0, 6, 7)] == [49, 50, 50, 51]


def test_iso_weeks_and_week_53():
    series = dated(pd.period_range("2019-01-01", periods=200, freq="W-SUN"))
    assert series.label(series.position("2020-W53")) == str(date.fromisocalendar(2020, 53, 7))
    assert series.position("2021-W01") == series.position("2020-W53") + 1
    assert [len(year) for year in series.whole_years(np.ones(200, bool))] == [52, 53, 52]
    with pytest.raises(InputError, match="not a date"):
        series.position("2021-W53")


def test_a_month_holds_its_own_business_days():
    series = dated(INDEXES["business-day"])
    assert [series.label(series.position("2020-02", is_end)) for is_end in (False, True)] == [
        "2020-02-03",
        "2020-02-28",
    ]


def test_a_weekly_figure_may_come_a_day_early():
    index = pd.date_range("2019-01-04", periods=200, freq="W-FRI").to_numpy(copy=True)
    index[::13] -= np.timedelta64(1, "D")
    series = dated(pd.DatetimeIndex(index))
    assert (series.unit, len(series), series.label(0)) == ("week", 200, "2019-01-04")


def test_days_that_never_have_a_value_are_no_part_of_the_series():
    y = pd.Series(1.0, pd.date_range("2020-01-01", periods=140))
    assert observe(y.where(y.index.day_of_week < 5)).timeline.adjective == "business-day"


@pytest.mark.parametrize(
    ("frequency", "words"), [("h", "several times a day"), ("14D", "14 days apart"), ("SMS", "days apart")]
)
def test_other_spacings_are_refused_by_name(frequency, words):
    with pytest.raises(InputError, match=words):
        dated(pd.date_range("2020-01-01", periods=300, freq=frequency))


def test_the_shortest_and_the_longest_daily_series():
    faults = [shortcoming(dated(pd.date_range("1950-01-01", periods=n))) for n in (55, 56, 25_000, 25_001)]
    assert "eight weeks" in faults[0]
    assert faults[1:3] == [None, None]
    assert "25,000" in faults[3]
