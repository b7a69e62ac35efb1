"""Weeks and days as they are. pandas makes the dates that are expected."""

import io

import numpy as np
import pandas as pd
import pytest

from reading.files import asked, beside, json_stat, lines, read, transposed, xlsx
from seasonlens.models import InputError
from seasonlens.models.reading import read_table, to_csv
from seasonlens.models.series.observations import observe

RHYTHMS = {
    "daily": "D",
    "business-day": "B",
    "6-day-a-week": pd.offsets.CustomBusinessDay(weekmask="1111110"),
    "3-day-a-week": pd.offsets.CustomBusinessDay(weekmask="1010100"),
    "weekly": "W-SAT",
}
WEEKS = pd.period_range("2018-12-31", "2022-01-09", freq="W-SUN", name="date")  # 2020 has a week 53


def numbers(index):
    return pd.Series(np.random.default_rng(0).integers(200, 900, len(index)) + 0.5, index, name="v")


def days(rhythm="D", periods=160):
    return numbers(pd.date_range("2019-11-04", periods=periods, freq=rhythm, name="date"))


def rows(y, form="%Y-%m-%d"):
    return [["date", "v"], *([date.strftime(form), value] for date, value in y.items())]


def assert_same(found, expected):
    pd.testing.assert_series_equal(found, expected, check_freq=False, check_names=False, check_exact=True)
    assert found.index.name == "date"


LAYOUTS = {
    "plain": lambda y: lines(rows(y)),
    "newest first": lambda y: lines(rows(y[::-1])),
    "day first": lambda y: lines(rows(y, "%d/%m/%Y"), ";"),
    "month first": lambda y: lines(rows(y, "%m/%d/%Y")),
    "with the weekday": lambda y: lines(rows(y, "%a %d %b %Y")),
    "digits": lambda y: lines(rows(y, "%Y%m%d")),
    "at midnight": lambda y: lines(rows(y, "%Y-%m-%d 00:00:00")),
    "at the close": lambda y: lines(rows(y, "%Y-%m-%d 16:00:00-05:00")),
    "across the top": lambda y: lines(transposed(rows(y))),
    "workbook": lambda y: xlsx({"data": [["A title"], [], ["date", "v"], *([d.date(), v] for d, v in y.items())]}),
    "a sheet a year": lambda y: xlsx({str(year): rows(own) for year, own in y.groupby(y.index.year)}),
    "three columns": lambda y: lines(
        [["year", "month", "day", "v"], *([d.year, d.month, d.day, v] for d, v in y.items())]
    ),
    "beside its parts": lambda y: lines(
        [["year", "week", "date", "v"], *([*d.isocalendar()[:2], d.date(), v] for d, v in y.items())]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("adjective", RHYTHMS)
def test_the_dates_are_the_files_own(adjective, layout):
    y = days(RHYTHMS[adjective])
    y = y.drop(y.index[[20, 21, 90]])
    found = read(LAYOUTS[layout](y)).table.iloc[:, 0]
    assert_same(found, y)
    assert (observe(found).timeline.adjective, np.isnan(observe(found).values).sum()) == (adjective, 3)


def test_a_long_table_of_several_spans_and_rhythms():
    series = {"all": days()[:120], "late": days()[50:], "working": days("B", 100), "weeks": days("W-WED", 20)}
    reading = read(lines([name, date.date(), value] for name, y in series.items() for date, value in y.items()))
    for name, y in series.items():
        assert_same(reading.table[name].dropna(), y)
    assert reading.summary("weeks") == "20 weeks, 6 November 2019 to 18 March 2020, no gaps"
    assert reading.notes_for("late") == [
        "No value for 4 November 2019 to 23 December 2019, so it starts on 24 December 2019."
    ]
    assert not any("more series" in note for note in reading.all_notes(most=3))


def test_a_week_that_is_dated_early_for_a_holiday_keeps_its_date():
    y = days("W-FRI").rename({pd.Timestamp("2020-04-10"): pd.Timestamp("2020-04-09")})
    reading = read(y.to_csv())
    assert_same(reading.table["v"], y)
    assert (reading.summary("v")[:9], reading.all_notes()) == ("160 weeks", [])


def test_many_days_may_be_absent_or_empty():
    y = days(periods=400)
    lacking = (np.random.default_rng(1).random(400) < 0.25) & (np.arange(400) % 399 > 0)
    assert_same(read(y[~lacking].to_csv()).table["v"], y[~lacking])
    assert_same(read(y.mask(lacking).to_csv()).table["v"], y.mask(lacking))


def test_faults_are_named_by_their_day():
    text = days("B").drop(pd.Timestamp("2019-12-25")).to_csv()
    assert read(text).all_notes() == ["No value for 25 December 2019."]
    with pytest.raises(InputError, match=r"^2 January 2020 \(2020-01-02\) appears twice"):
        read(text + "2020-01-02,1\n")


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2019-01-01", periods=2000, freq="6h"),
        pd.date_range("2019-01-01", periods=100, freq="2W"),
        pd.date_range("2019-01-01", periods=100, freq="SMS"),
        pd.date_range("2019-01-01", periods=100, freq="10D"),
        pd.date_range("2019-01-06", periods=150, freq="W").append(pd.date_range("2021-11-15", periods=10)),
    ],
    ids=["hours", "fortnights", "twice a month", "ten days", "weeks, then days"],
)
def test_other_dates_are_still_asked_about(index):
    assert asked(numbers(index).to_csv()).argument == "aggregate"


def test_a_frequency_asks_how_to_add_up():
    assert asked(days().to_csv(), frequency=12).argument == "aggregate"


@pytest.mark.parametrize(
    ("first", "last", "kept"),
    [
        ("2019-11-15", "2020-02-29", ("2019-11-15", "2020-02-29")),
        ("2019-12", "2020Q1", ("2019-12-01", "2020-03-31")),
        ("2019-W50", "2019", ("2019-12-09", "2019-12-31")),
    ],
)
def test_a_span_of_days(first, last, kept):
    assert_same(read(days().to_csv(), first=first, last=last).table["v"], days()[slice(*kept)])


def test_a_span_that_is_wrong():
    with pytest.raises(InputError, match="runs from 2019-11-04 to 2020-04-11"):
        read(days().to_csv(), first="2020-04-12")
    with pytest.raises(InputError, match="'2020-02-30', is not a date"):
        read(days().to_csv(), last="2020-02-30")


def numbered(index=WEEKS):
    return [(*period.start_time.isocalendar()[:2], value) for period, value in numbers(index).items()]


@pytest.mark.parametrize(
    "form",
    [
        "{0}-W{1:02d}", "{0}W{1:02d}", "{0}-W{1:02d}-7", "{0}-W{1:02d}-1", "{0}W{1:02d}5", "{0} week {1}", "W{1} {0}",
        "Week {1}, {0}", "{0}-wk{1}", "KW {1:02d}/{0}", "{0}-KW{1:02d}", "{0}-S{1:02d}", "{0}SM{1:02d}", "{0}U{1:02d}",
        "{0}V{1:02d}", "{0}-{1:02d}", "{1:02d}/{0}", "{0}{1:02d}", "{0}_{1}", "{0}年第{1}周", "Semana {1} de {0}",
    ],
)  # fmt: skip
@pytest.mark.parametrize("across", [False, True])
def test_numbered_weeks(form, across):
    table = [["date", "v"], *([form.format(year, week), value] for year, week, value in numbered())]
    table = transposed([table[0], *table[:0:-1]]) if across else table
    assert_same(read(lines(table)).table["v"], numbers(WEEKS))


@pytest.mark.parametrize(
    ("heading", "form"), [("week", "{}"), ("ISO_WEEK", "{}"), ("Kalenderwoche", "{}"), ("period", "W{:02d}")]
)
@pytest.mark.parametrize("year_once", [False, True])
def test_years_and_weeks_in_two_columns(heading, form, year_once):
    body = [["" if year_once and week > 1 else year, form.format(week), value] for year, week, value in numbered()]
    table = read(lines([["year", heading, "v"], *body])).table
    assert list(table) == ["v"]
    assert_same(table["v"], numbers(WEEKS))


def test_a_long_table_of_numbered_weeks():
    body = [[name, year, week, k * value] for k, name in ((1, "a"), (2, "b")) for year, week, value in numbered()]
    assert_same(read(lines([["country", "Year", "Week", "deaths"], *body])).table["b"], 2 * numbers(WEEKS))


@pytest.mark.parametrize("turned", [False, True])
def test_years_by_weeks(turned):
    grid = pd.DataFrame(numbered(), columns=["year", "week", "v"]).pivot(index="year", columns="week", values="v")
    assert_same(read((grid.T if turned else grid).to_csv()).table.iloc[:, 0], numbers(WEEKS))


def test_a_cube_of_weeks():
    weeks = [f"{year}U{week:02d}" for year, week, _ in numbered()]
    assert_same(read(json_stat({"Tid": weeks}, list(numbers(WEEKS)))).table.iloc[:, 0], numbers(WEEKS))


def test_the_weeks_of_us_health_statistics():
    """The CDC's calendar has week 53 of 2014 end on 3 January 2015."""
    body = [[year, week, week + 0.5] for year in (2013, 2014, 2015) for week in range(1, 53 + (year == 2014))]
    reading = read(lines([["YEAR", "WEEK", "v"], *body]))
    assert reading.table["v"].notna().all()
    assert (str(reading.table["v"].idxmax()), "Sunday to Saturday" in reading.notes[0]) == (
        "2014-12-28/2015-01-03",
        True,
    )


def test_weekdays_of_numbered_weeks_are_days():
    assert_same(read(lines(rows(days(), "%G-W%V-%u"))).table["v"], days())


def test_numbered_weeks_with_a_gap_and_a_span():
    text = lines([f"{year}-W{week:02d}", value] for year, week, value in numbered(WEEKS.delete(60)))
    expected = numbers(WEEKS.delete(60)).reindex(WEEKS)
    assert_same(read(text, first="2020", last="2020").table.iloc[:, 0], expected[52:105])
    assert_same(read(text, first="2020-01-05", last="2020-W53").table.iloc[:, 0], expected[52:105])


def test_values_from_a_first_week():
    assert_same(read("\n".join(map(str, numbers(WEEKS))), start="2019-W01").table.iloc[:, 0], numbers(WEEKS))


def test_weeks_that_start_on_their_date():
    y = days("W-SUN")
    reading = read(y.rename_axis("Week commencing").to_csv())
    assert_same(reading.table["v"], y)
    assert "starts on its date, but holidays are placed as if it ends on it" in reading.notes[0]
    assert_same(read(y.to_csv(), week_date="first").table["v"], y.to_period("W-SAT"))


def test_a_week_dated_in_the_year_before_its_sheet():
    y = days("W-MON")
    assert_same(read(xlsx({str(year): rows(own) for year, own in y.groupby(y.index.isocalendar().year)})).table["v"], y)


def test_months_are_still_read_where_weeks_are_counted_beside_them():
    months = numbers(pd.period_range("2019-01", periods=36, freq="M", name="date"))
    by_week, by_month = [["year", "week", "v"], *numbered()], [["date", "v"], *([str(m), v] for m, v in months.items())]
    for content in (xlsx({"weeks": by_week, "months": by_month}), lines(beside(by_week, by_month))):
        assert_same(read(content).table["v"], months)


@pytest.mark.parametrize(
    ("y", "label"),
    [
        (days(), "2019-11-04"),
        (days("B").drop(pd.Timestamp("2019-12-25")), "2019-11-04"),
        (days("W-MON"), "2019-11-04"),
        (numbers(WEEKS), "2019-W01"),
        (days("W-MON").to_period("W-MON"), "2019-10-29/2019-11-04"),
    ],
)
def test_what_is_written_reads_back(y, label):
    text = to_csv(y.to_frame())
    assert text.splitlines()[1].startswith(label + ",")
    assert_same(read(text).table["v"], y)


def test_a_short_forecast_is_written_by_day():
    y = days("W-SAT")
    assert to_csv(y[3:5].to_frame()).split()[2].startswith("2019-12-07,")
    assert to_csv(y[4:5].to_frame(), observe(y).timeline).split()[1].startswith("2019-12-07,")


def test_the_published_series_read_as_pandas_reads_them(corpus):
    paths = sorted((corpus / "weekly-daily").glob("*.csv"))
    assert paths
    for path in paths:
        expected = pd.read_csv(path, index_col="date", parse_dates=True).astype(float)
        pd.testing.assert_frame_equal(read_table(path), expected)
        written = pd.read_csv(io.StringIO(to_csv(expected)), index_col="date", parse_dates=True)
        pd.testing.assert_frame_equal(written, expected)
