"""Totals among the periods, fiscal years, time zones and East Asian dates."""

import calendar

import pandas as pd
import pytest

from reading.files import MONTHS, QUARTERS, VALUES, asked, assert_series, lines, read, transposed
from seasonlens.models import InputError


def dated(dates, separator=","):
    return lines([["date", "v"], *zip(dates, VALUES, strict=True)], separator)


@pytest.mark.parametrize(
    ("month", "totals"),
    [
        ("%Y%m", ["{}13"]), ("%Y%m", ["{}00"]), ("%Y-%m", ["{}-13"]), ("%YM%m", ["{}M13"]), ("%Y.%m", ["{}.13"]),
        ("%YMM%m", ["{}KW01", "{}KW02", "{}KW03", "{}KW04", "{}JJ00"]), ("%Y-M%m", ["{}-Q1", "{}-S1", "{}-A1"]),
        ("%Y,%m", ["{},13"]), ("%Y,M%m", ["{},M13"]),
    ],
)  # fmt: skip
def test_totals_among_the_months(month, totals):
    rows = [f"{total.format(year)},9999.5" for year in range(1960, 1998) for total in totals[-1:]]
    for k, (date, value) in enumerate(zip(MONTHS, VALUES, strict=True)):
        rows += [f"{date.strftime(month)},{value}", *(f"{t.format(date.year)},9999.5" for t in totals * (k % 12 == 11))]
    reading = read("\n".join(rows))
    assert_series(reading.table["value"])
    assert "The file's annual figures were left out." in reading.notes


@pytest.mark.parametrize("form", ["%d%m%Y", "%m%d%Y", "%m%Y"])
@pytest.mark.parametrize("dropped", ["", "0"])
def test_digits_with_the_year_last(form, dropped):
    assert_series(read(dated(text.lstrip(dropped) for text in MONTHS.to_timestamp().strftime(form))).table["v"])


@pytest.mark.parametrize("unit", ["s", "ms"])
def test_unix_times(unit):
    assert_series(read(dated(MONTHS.to_timestamp().as_unit(unit).asi8)).table["v"])


def fiscal(first, opening, shape, label="{0}-{2:02d}"):
    """Three fiscal years of months, and their calendar."""
    index = pd.period_range(f"{first}-{opening:02d}", periods=36, freq="M", name="date")
    years = [label.format(year, year + 1, (year + 1) % 100) for year in range(first, first + 3)]
    names = list(index.strftime("%B"))
    blocks = [(year, list(zip(names, VALUES[12 * k : 12 * k + 12], strict=False))) for k, year in enumerate(years)]
    grid = [["Year", *names[:12]], *([year, *(value for _, value in block)] for year, block in blocks)]
    shapes = {
        "grid": grid,
        "turned grid": transposed(grid),
        "headings": [row for year, block in blocks for row in [[year], *block]],
        "headings with totals": [row for year, block in blocks for row in [[year, 9999.5], *block]],
        "two columns": [[year, *row] for year, block in blocks for row in block],
        "newest first": [[year, *row] for year, block in blocks for row in block][::-1],
        "written once": [[year * (k == 0), *row] for year, block in blocks for k, row in enumerate(block)],
        "one cell": [[f"{name} {year}", value] for year, block in blocks for name, value in block],
    }
    return shapes.get(shape, shapes), index


@pytest.mark.parametrize("shape", fiscal(2016, 7, None)[0])
@pytest.mark.parametrize(("first", "opening"), [(2016, 7), (2009, 4), (1998, 10)])
@pytest.mark.parametrize("label", ["{0}-{2:02d}", "{0}/{1}", "FY{0}/{2:02d}"])
def test_fiscal_years_whose_months_show_their_start(shape, first, opening, label):
    rows, index = fiscal(first, opening, shape, label)
    reading = read(lines(rows))
    assert_series(reading.table["value"], index)
    assert f"read as {calendar.month_name[opening]} to" in reading.notes[0]


def test_a_fiscal_year_that_is_cut_short():
    rows, index = fiscal(2016, 7, "two columns")
    assert_series(read(lines(rows[8:-3])).table["value"], index[8:-3], VALUES[8:-3])


def fiscal_quarters(form):
    return [[*form.format(2010 + k // 4, 11 + k // 4, k % 4 + 1).split("|"), value] for k, value in enumerate(VALUES)]


@pytest.mark.parametrize("form", ["{}/{} Q{}", "Q{2} {0}-{1}", "{}/{}|Q{}", "FY{}-{}|{}"])
def test_fiscal_quarters_are_asked_about_unless_the_file_says(form):
    text, april = lines(fiscal_quarters(form)), QUARTERS + 49
    question = asked(text)
    assert (question.argument, question.choices[0]) == ("year_start", (4, "April to March"))
    for options in ({"year_start": 4}, {"start": "2010-04"}, {"start": "2010Q2"}):
        assert_series(read(text, **options).table["value"], april)
    assert_series(read(text, year_start=10).table["value"], april + 2)
    for title in (
        "Years ending 31 March",
        "Financial years (April to March)",
        "Q1 = April to June",
        "The year starts in April",
    ):
        assert_series(read(f"{title}\n\n{text}").table["value"], april)


def test_fiscal_quarters_that_name_their_months():
    names = ["Q1 (Jul-Sep)", "Q2 (Oct-Dec)", "Q3 (Jan-Mar)", "Q4 (Apr-Jun)"]
    rows = [[f"{2010 + k // 4}/{11 + k // 4}", names[k % 4], value] for k, value in enumerate(VALUES)]
    assert_series(read(lines(rows)).table["value"], QUARTERS + 50)


def test_fiscal_months_in_calendar_order_are_asked_about():
    rows, index = fiscal(2016, 7, "grid")
    text = lines([[row[0], *row[7:], *row[1:7]] for row in rows])
    assert asked(text).argument == "year_start"
    assert_series(read(text, year_start=7).table["value"], index)


def test_a_fiscal_year_named_by_one_year_needs_the_start():
    text = lines(fiscal_quarters("FY{0} Q{2}"))
    assert asked(text).argument == "start"
    assert_series(read(text, start="2009-10").table["value"], QUARTERS + 47)


def test_fiscal_years_alone_are_annual():
    with pytest.raises(InputError, match="annual"):
        read(lines((f"{year}/{year + 1}", year / 7) for year in range(1990, 2020)))


ZONES = ["Europe/Berlin", "Europe/London", "Asia/Tokyo", "Asia/Kolkata", "Pacific/Auckland", "America/New_York"]


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%MZ", "%Y-%m-%d %H:%M:%S+00:00", "%Y-%m-%dT%H:%M:%S.000Z"])
@pytest.mark.parametrize("index", [MONTHS, QUARTERS], ids=["months", "quarters"])
def test_local_midnight_held_in_utc(zone, form, index):
    reading = read(dated(index.to_timestamp().tz_localize(zone).tz_convert("UTC").strftime(form)))
    assert_series(reading.table["v"], index)
    assert "local midnight held in UTC" in reading.notes[0]


@pytest.mark.parametrize("zone", ZONES)
def test_local_times_and_month_ends_stay_in_their_month(zone):
    assert_series(read(dated(MONTHS.to_timestamp().tz_localize(zone))).table["v"])
    ends = MONTHS.to_timestamp(how="end")
    assert_series(read(dated(ends.normalize().tz_localize(zone).tz_convert("UTC"))).table["v"])
    assert_series(read(dated(ends.strftime("%Y-%m-%dT23:59:59Z"))).table["v"])


def test_unmarked_times_move_only_if_summer_time_gives_them_away():
    berlin, tokyo = (
        MONTHS.to_timestamp().tz_localize(zone).tz_convert(None) for zone in ("Europe/Berlin", "Asia/Tokyo")
    )
    assert_series(read(dated(berlin)).table["v"])
    assert_series(read(dated(tokyo)).table["v"], MONTHS - 1)
    assert "set the time zone" in read(dated(tokyo)).notes[0]
    assert_series(read(dated(tokyo), time_zone="Asia/Tokyo").table["v"])
    assert_series(read(dated(berlin), time_zone="UTC").table["v"], MONTHS - 1)
    with pytest.raises(InputError, match="no time zone 'Mars'"):
        read(dated(tokyo), time_zone="Mars")


def test_daily_midnights_held_in_utc():
    days = pd.date_range("2019-01-01", "2019-12-31", tz="Europe/Berlin")
    text = pd.Series(days.month, days.tz_convert("UTC"), name="v").to_csv()
    assert read(text, aggregate="mean").table["v"].tolist() == list(range(1, 13))


@pytest.mark.parametrize(
    ("encoding", "name", "form"),
    [
        ("gbk", "社会消费品零售总额", "{}年{}月"), ("gbk", "销售", "{}年{:02d}月份"), ("euc_jp", "売上高", "{}年{}月"),
        ("cp932", "売上高", "{}年{}月1日"), ("big5", "營業額", "{}年{}月"), ("euc_kr", "소매판매액", "{}년 {}월"),
        ("utf-8", "소매판매액", "{}년 {:02d}월 01일"),
    ],
)  # fmt: skip
def test_east_asian_dates(encoding, name, form):
    rows = [["", name], *((form.format(m.year, m.month), v) for m, v in zip(MONTHS, VALUES, strict=True))]
    assert_series(read(lines(rows).encode(encoding)).table[name])


@pytest.mark.parametrize(
    "write",
    [
        lambda m: f"平成{m.year - 1988}年{m.month}月",
        lambda m: f"H{m.year - 1988}.{m.month}",
        lambda m: f"民國{m.year - 1911}年{m.month}月",
        lambda m: f"{'平成' * (m == MONTHS[0])}{m.year - 1988}年 1月" if m.month == 1 else f"{m.month}月",
        lambda m: f"{m.year}年{'一 二 三 四 五 六 七 八 九 十 十一 十二'.split()[m.month - 1]}月",  # noqa: SIM905
    ],
)
def test_eras_and_numerals(write):
    assert_series(read(dated(map(write, MONTHS))).table["v"])


@pytest.mark.parametrize(
    "form", ["{0}年第{1}季度", "{0}년 {1}분기", "{0} {1}/4분기", "{0}年{2}～{3}月期", "{0}年第{1}四半期"]
)
def test_east_asian_quarters(form):
    dates = (form.format(q.year, q.quarter, 3 * q.quarter - 2, 3 * q.quarter) for q in QUARTERS)
    assert_series(read(dated(dates)).table["v"], QUARTERS)


def test_an_east_asian_grid():
    rows = [
        ["", *(f"{m}月" for m in range(1, 13))],
        *([f"{1998 + k}年", *VALUES[12 * k : 12 * k + 12]] for k in range(3)),
    ]
    assert_series(read(lines(rows).encode("gbk")).table["value"])


@pytest.mark.parametrize(
    ("index", "write"),
    [
        (MONTHS + 6, lambda month: month.strftime("%b")),
        (QUARTERS + 2, lambda quarter: f"{quarter.start_time:%b}-{quarter.end_time:%b}"),
    ],
)
def test_seasons_sorted_by_name_do_not_show_when_a_fiscal_year_starts(index, write):
    years = [period.year - (period.month < 7) for period in index]
    rows = [[f"{y}-{y + 1}", write(period), v] for y, period, v in zip(years, index, VALUES, strict=True)]
    text = lines([["year", "season", "v"], *sorted(rows)])
    assert asked(text).argument == "year_start"
    assert_series(read(text, year_start=7).table["v"], index)


def test_plain_years_that_are_headed_as_fiscal_get_a_note():
    rows = [[quarter.year, f"Q{quarter.quarter}", v] for quarter, v in zip(QUARTERS, VALUES, strict=True)]
    assert "read as calendar years" in read(lines([["Fiscal Year", "Quarter", "v"], *rows])).notes[0]
    assert not read(lines([["Year", "Quarter", "v"], *rows])).notes


def test_quarters_written_as_fourths():
    rows = [[f"{quarter.year}.{quarter.quarter}/4", v] for quarter, v in zip(QUARTERS, VALUES, strict=True)]
    assert_series(read(lines([["date", "v"], *rows])).table["v"], QUARTERS)


def test_fiscal_years_over_numbered_months():
    rows = [[f"{1998 + k}-{1999 + k}", *VALUES[12 * k : 12 * k + 12]] for k in range(3)]
    assert_series(read(lines([["year", *(MONTHS[:12] + 6).month], *rows])).table["value"], MONTHS + 6)
