"""Years of other eras, months in other words, and dates that cannot be right."""

import runpy
from pathlib import Path

import pandas as pd
import pytest
from babel.dates import format_date

from seasonlens.models import InputError, read_table
from seasonlens.models.reading import Question

from .files import MONTHS, QUARTERS, VALUES, asked, assert_series, lines, read, transposed, xlsx, zipped

MAKER = runpy.run_path(str(Path(__file__).parents[1] / "reference" / "month_names.py"))
# They cross the Republic of China's year 100.
CROSSING = pd.period_range("2009-07", periods=36, freq="M", name="date")
REIWA = pd.period_range("2017-07", periods=36, freq="M", name="date")


def dated(labels, heading="date"):
    return [[heading, "sales"], *zip(labels, VALUES, strict=True)]


def sales(rows, **options):
    return read(lines(rows), **options).table["sales"]


def by_year(index, year, seasons):
    by_date = dict(zip(index, VALUES, strict=True))
    cells = [[by_date.get(pd.Period(f"{y}-{m}"), "") for m in range(1, 13)] for y in index.year.unique()]
    return [["年", *seasons], *([year(y), *row] for y, row in zip(index.year.unique(), cells, strict=True))]


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    "form",
    ["{r}年{m}月", "{r}年 {m}月", "民國{r}年{m}月", "{r}/{m:02}", "{r}/{m:02}/01", "{r}{m:02}", "{r}{m:02}01",
     "{r}M{m:02}", "{b}-{m:02}", "{y}年{m}月", "{r:03}/{m:02}", "中華民國{r}年{m}月底", "民國{r}年({y}){m}月",
     "{b}{m:02}", "01/{m:02}/{b}", "{thai} {b}", "M{y}{m:02}", "MO{m:02}{y}", "{y}-{m:02}-01/P1M"],
)  # fmt: skip
def test_a_year_of_another_era_or_run_into_its_month(form, newest_first):
    def written(p):
        thai = format_date(p.start_time, "MMM", locale="th")
        return form.format(y=p.year, r=p.year - 1911, b=p.year + 543, m=p.month, thai=thai)

    heading, *rows = dated(map(written, CROSSING))
    assert_series(sales([heading, *rows[:: -1 if newest_first else 1]]), CROSSING)


@pytest.mark.parametrize("shift", [-1911, 543])
def test_an_eras_year_in_a_cell_of_its_own(shift):
    split = [["年", "月", "sales"], *([p.year + shift, p.month, v] for p, v in zip(CROSSING, VALUES, strict=True))]
    assert_series(sales(split), CROSSING)
    crossed = by_year(CROSSING, lambda year: year + shift, [f"{m}月" for m in range(1, 13)])
    reading = read(lines(crossed))
    assert_series(reading.table.iloc[:, 0], CROSSING)
    assert any("were read as" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("index", "written"),
    [
        (MONTHS, lambda p: f"{p.year - 1911}年{p.month}月"),
        (MONTHS, lambda p: f"{p.year - 1988}年{p.month}月"),
        (MONTHS, lambda p: f"{p.year - 1988}年{p.month}月" if p.month == 1 else f"{p.month}月"),
        (MONTHS, lambda p: f"{format_date(p.start_time, 'MMM', locale='th')} {(p.year + 543) % 100}"),
        (
            REIWA,
            lambda p: f"{p.year - (1988 if p < REIWA[22] else 2018)}年{p.month}月".replace("1年", "元年", p.month > 4),
        ),
        (MONTHS + 3, lambda p: f"{(p - 3).year - 621}/{(p - 3).month:02}"),
    ],
)
def test_an_era_that_is_not_named_is_asked_for(index, written):
    rows = dated(map(written, index))
    assert asked(lines(rows)).argument == "start"
    assert_series(sales(rows, start=str(index[0])), index)


@pytest.mark.parametrize(
    "names", ["H28 H29 H30", "平成28 平成29 平成30", "平成28年 29 30", "105 106 107", "2559 2560 2561"]
)
def test_an_eras_year_beside_the_months_or_in_a_sheets_name(names):
    years, index = names.split(), MONTHS + 12 * 18
    assert_series(
        sales([["年", "月", "sales"], *([years[k // 12], k % 12 + 1, v] for k, v in enumerate(VALUES))]), index
    )
    if "年" not in names:
        rows = [[["月", "sales"], *([f"{m + 1}月", VALUES[12 * k + m]] for m in range(12))] for k in range(3)]
        assert_series(
            read(xlsx({f"{year}年": each for year, each in zip(years, rows, strict=True)})).table["sales"], index
        )


def test_short_years_under_a_chinese_heading_are_asked_for():
    assert asked(lines(dated((f"{p.year - 1911}/{p.month:02}" for p in MONTHS), "年月"))).argument == "start"


def test_years_and_months_in_two_columns_keep_a_wide_gap():
    index = MONTHS[:18].append(MONTHS[18:] + 240)
    rows = [["year", "month", "sales"], *zip(index.year, index.month, VALUES, strict=True)]
    assert sales(rows).dropna().index.equals(index)


def test_years_that_turn_back_while_the_months_run_on_are_asked_about():
    mistyped = [str(p + 72 * 12 * (k == 20)) for k, p in enumerate(MONTHS)]
    pivoted = [str(p - 1200 * (p.year > 1998)) for p in MONTHS]  # as a spreadsheet gives two-digit years a century
    for labels in (mistyped, pivoted):
        question = asked(lines(dated(labels)))
        assert question.choices[0] == ("first", "they run from January 1998 to December 2000")
        assert_series(sales(dated(labels), gap="first"))
        assert len(sales(dated(labels), gap="real")) > 800
    assert_series(sales(dated(pivoted), gap="last"), MONTHS - 1200)


def test_a_gap_of_years_is_doubted():
    index = MONTHS[:18].append(MONTHS[18:] + 11 * 12)
    assert asked(lines(dated(index.strftime("%b-%y")))).argument == "gap"
    for written in (index, MONTHS[:18].append(MONTHS[18:] + 41)):
        reading = read(lines(dated(written)))
        assert reading.table["sales"].dropna().index.equals(written)
        assert [note for note in reading.notes if "between June 1999 and" in note and "Check the years" in note]
    assert read(lines(dated(index)), gap="real").notes == []


def test_the_table_of_month_names_is_babels():
    assert MAKER["TARGET"].read_text(encoding="utf-8") == MAKER["table"]()


@pytest.mark.parametrize("language", MAKER["LANGUAGES"].split())
def test_month_names_in_every_language(language):
    for pattern in ("LLLL y", "LLL y", "d MMMM y"):
        assert_series(sales(dated(format_date(p.start_time, pattern, locale=language) for p in MONTHS)))
    names = [format_date(p.start_time, "LLLL", locale=language).upper() for p in MONTHS[:12]]
    assert_series(read(lines(by_year(MONTHS, str, names))).table.iloc[:, 0])


def test_codes_of_countries_are_no_months():
    rows = [["year", "FRA", "HUN", "KOR", "MAC", "MAR", "SEN"], *([year, *VALUES[:6]] for year in range(1990, 2020))]
    with pytest.raises(InputError, match="annual"):
        read(lines(rows))


@pytest.mark.parametrize(
    "names",
    ["1-3 4-6 7-9 10-12", "01-03 04-06 07-09 10-12", "１－３． ４－６． ７－９． １０－１２．",
     "I–III IV–VI VII–IX X–XII", "JFM AMJ JAS OND", "jan-fev-mar abr-mai-jun jul-ago-set out-nov-dez"],
)  # fmt: skip
def test_quarters_as_ranges_of_months(names):
    seasons = names.split() * 9
    rows = [["year", "months", "sales"], *zip(QUARTERS.year, seasons, VALUES, strict=True)]
    assert_series(sales(rows), QUARTERS)
    assert_series(sales(transposed(rows)), QUARTERS)
    if names.isascii():
        assert_series(
            sales(dated(f"{name} {year}" for name, year in zip(seasons, QUARTERS.year, strict=True))), QUARTERS
        )
    crossed = [["year", *seasons[:4]], *([1998 + k, *VALUES[4 * k : 4 * k + 4]] for k in range(9))]
    assert_series(read(lines(crossed)).table.iloc[:, 0], QUARTERS)


def test_ranges_with_the_year_named_once():
    labels = [f"{p.year}/ 1- 3." if p.quarter == 1 else f"{3 * p.quarter - 2}-{3 * p.quarter:2}." for p in QUARTERS]
    assert_series(sales(dated(labels)), QUARTERS)


def initials(p):
    return "".join((p + k).strftime("%b")[0] for k in (-1, 0, 1))


@pytest.mark.parametrize(
    "rows",
    [
        dated(f"{initials(p)} {p.year}" for p in MONTHS),
        dated(f"{(p - 1).strftime('%b %Y')} to {(p + 1).strftime('%b %Y')}" for p in MONTHS),
        dated(f"{(p - 1).strftime('%b')}-{(p + 1).strftime('%b %Y')}" for p in MONTHS),
        dated(f"{(p - 1).strftime('%Y %b')}-{(p + 1).strftime('%b')}" for p in MONTHS),
        dated(f"{(p - 1).strftime('%b')}-{p.strftime('%b')}-{(p + 1).strftime('%b')} {p.year}" for p in MONTHS),
        [["SEAS", "YR", "sales"], *zip(map(initials, MONTHS), MONTHS.year, VALUES, strict=True)],
        by_year(MONTHS, str, map(initials, MONTHS[:12])),
    ],
)
def test_rolling_seasons_are_dated_by_their_middle(rows):
    reading = read(lines(rows))
    assert_series(reading.table.iloc[:, 0])
    assert [note for note in reading.notes if "middle month" in note]


def with_growth(year, style):
    names, values = MONTHS[:12].strftime("%B"), VALUES[12 * (year - 1998) :][:12]
    body = [["sales", *(cell for k, v in enumerate(values) for cell in (v, k / 4 - 1))], ["costs", *[7.5, 0.1] * 12]]
    if style == "merged":
        return [["", *(cell for name in names for cell in (name, ""))], ["item", *["value", "growth %"] * 12], *body]
    second = {"plain": "growth %", "named": "{} growth", "percent": "{} %", "against": "% {}/{}", "twice": "{}"}[style]
    return [["item", *(cell for name in names for cell in (name, second.format(name, name)))], *body]


@pytest.mark.parametrize("style", ["plain", "named", "percent", "against", "merged", "twice"])
@pytest.mark.parametrize("place", ["title", "sheet", "archive", "file"])
def test_a_year_above_months_that_alternate_with_growth_rates(place, style, tmp_path):
    years = {year: with_growth(year, style) for year in (1998, 1999, 2000)}
    if place == "file":
        (tmp_path / "arrivals_1998.csv").write_text(lines(years[1998]))
        table = read_table(tmp_path / "arrivals_1998.csv")
        assert "The years were taken from the name of the file." in table.attrs["notes"]
    else:
        contents = {
            "title": lines([row for year, rows in years.items() for row in [[f"Arrivals in {year}"], *rows, []]]),
            "sheet": xlsx({str(year): rows for year, rows in years.items()}),
            "archive": zipped({f"arrivals_{year}.csv": lines(rows) for year, rows in years.items()}),
        }
        table = read(contents[place]).table
    count = 12 if place == "file" else 36
    assert_series(table["sales"], MONTHS[:count], VALUES[:count])


@pytest.mark.parametrize("options", [{}, {"start": "2017-01"}, {"start": "2017-01", "direction": "across"}])
@pytest.mark.parametrize("count", [3, 200])
def test_products_are_never_taken_for_months(options, count):
    names = [f"product {chr(97 + k % 26)}{chr(97 + k // 26)}" for k in range(count)]
    rows = [["item", *(f"P_{k}" for k in range(36))], *([name, *VALUES] for name in names)]
    with pytest.raises(InputError, match=r"“product aa” .* are not dates") as caught:
        read(lines(rows), **options)
    assert not isinstance(caught.value, Question)


@pytest.mark.parametrize("turn", [list, transposed])
def test_a_month_that_is_repeated_for_two_series_keeps_both(turn):
    rows = [
        ["month", "flow", "value"],
        *(
            [p.strftime("%b"), flow, v]
            for p, v in zip(MONTHS[:12], VALUES, strict=False)
            for flow in ("exports", "imports")
        ),
    ]
    for content in (xlsx({"1998": turn(rows)}), lines([["Trade in 1998"], *turn(rows)])):
        assert read(content).table.T.to_numpy().tolist() == [VALUES[:12]] * 2


def test_seasons_with_no_year_take_a_start_that_fits_them():
    across, down = with_growth(1998, "plain"), transposed(with_growth(1998, "plain"))
    for rows in (across, down):
        assert asked(lines(rows)).argument == "start"
        assert_series(sales(rows, start="1998-01"), MONTHS[:12], VALUES[:12])
        with pytest.raises(InputError, match="begin in January"):
            sales(rows, start="1998-04")


def test_periods_whose_labels_cannot_be_read_still_take_a_start():
    assert_series(sales(dated(f"obs_{k}" for k in range(36)), start="1998-01"))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["date", "x"], *([f"2020-01-{day:02}", day] for day in range(3, 20, 4))], "No month is complete"),
        ([["date", "x"], *([f"01/02/{year}", "1.234"] for year in range(2000, 2020))], "annual"),
    ],
)
def test_no_question_is_asked_if_every_answer_would_be_refused(rows, words):
    with pytest.raises(InputError, match=words) as caught:
        read(lines(rows, ";"))
    assert not isinstance(caught.value, Question)


def test_long_market_holidays_leave_a_mean_but_no_sum():
    days = pd.bdate_range("2019-01-01", "2019-12-31").difference(pd.date_range("2019-02-04", "2019-02-12"))
    days = days.difference(pd.date_range("2019-06-04", "2019-06-25"))
    content = lines([["date", "close"], *([day.date(), 10.5] for day in days)])
    lost = {
        how: list(read(content, aggregate=how).table["close"].isna().pipe(lambda x: x.index[x].month))
        for how in ("mean", "sum")
    }
    assert lost == {"mean": [6], "sum": [2, 6]}


@pytest.mark.parametrize("first", ["", "..", "x"])
def test_a_first_value_that_is_missing_has_a_note(first):
    rows = dated(MONTHS)
    rows[1] = [MONTHS[0], first]
    assert [
        note for note in read(lines(rows)).notes_for("sales") if note.startswith("No value for") and "starts" in note
    ]


@pytest.mark.parametrize(
    "form", ["{}#", "{} §", "{}*#", "{} (1)", "{}⁶", "{}ᵃ", "{} p/", "{}(p)*", "p {}", "r) {}", "*{}"]
)
def test_a_flag_stuck_to_a_number(form):
    assert_series(sales([["date", "sales"], *zip(MONTHS, map(form.format, VALUES), strict=True)]))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Sprzedaż detaliczna ogółem"), ("cp1250", "Tržby v Kč, počet"),
        ("cp1250", "Vendégéjszakák, külföldről"), ("cp1250", "Noćenja domaćih turista, građevinski radovi"),
        ("iso8859_2", "Wartość sprzedaży"), ("cp852", "Wartość sprzedaży"),
        ("cp1257", "Mažmeninės prekybos apyvarta"), ("cp1254", "Satış miktarı"), ("cp874", "ยอดขายรายเดือน"),
        ("cp1252", "España"), ("cp1252", "£m"), ("cp1252", "Côte d'Ivoire, Curaçao, Åland"), ("cp1252", "Tromsø"),
    ],
)  # fmt: skip
def test_a_legacy_encoding_is_told_from_one_name(encoding, name):
    assert list(read(lines([["date", name], *dated(MONTHS)[1:]]).encode(encoding)).table) == [name]
