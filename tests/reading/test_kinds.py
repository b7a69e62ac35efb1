"""One small file for each kind of container, shape, date and number."""

import calendar
from datetime import date

import numpy as np
import pandas as pd
import pytest

from reading.files import MONTHS, QUARTERS, VALUES, assert_series, lines, ods, read, transposed, xlsx

NAMES = {
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "fr": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "it": "gen feb mar apr mag giu lug ago set ott nov dic",
    "pt": "jan fev mar abr mai jun jul ago set out nov dez",
    "nl": "jan feb mrt apr mei jun jul aug sep okt nov dec",
    "pl": "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad grudzień",
    "ru": "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
}
ABBREVIATIONS = list(calendar.month_abbr)[1:]
ROWS = [["date", "sales"], *([str(month), value] for month, value in zip(MONTHS, VALUES, strict=True))]
BY_YEAR = [[1998 + i, *VALUES[12 * i : 12 * i + 12]] for i in range(3)]


def dated(dates, separator=";"):
    return lines([["date", "sales"], *zip(dates, VALUES, strict=True)], separator)


def serial(day):
    return (day.date() - date(1899, 12, 30)).days


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", "    ", ", "])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_separators_and_line_endings(separator, ending):
    reading = read(lines(ROWS, separator).replace("\n", ending))
    assert_series(reading.table["sales"])
    assert reading.notes_for("sales") == []
    assert reading.summary("sales") == "36 months, January 1998 to December 2000, no gaps"


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (form, "Umsätze €")
            for form in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
        ),
        ("cp932", "輸出総額（単位：千円）の月別の推移"),
        ("cp1251", "Оборот розничной торговли в текущих ценах"),
    ],
)
def test_encodings(encoding, name):
    assert_series(read(lines([["date", name], *ROWS[1:]]).encode(encoding)).table[name])


def test_a_named_encoding_is_obeyed():
    data = lines([["date", "Sprzedaż"], *ROWS[1:]]).encode("cp1250")
    assert list(read(data, encoding="cp1250").table) == ["Sprzedaż"]


@pytest.mark.parametrize("book", [xlsx, ods])
def test_the_sheet_with_the_data_is_found(book):
    rows = [["date", "sales"], *([m.start_time.date(), v] for m, v in zip(MONTHS, VALUES, strict=True))]
    data = book({"About": [["Updated", date(2024, 5, 6), 3]], "Data": rows, "Short": rows[:14]})
    reading = read(data)
    assert_series(reading.table["sales"])
    assert (reading.sheets, reading.used.sheet) == (["About", "Data", "Short"], "Data")
    assert len(read(data, sheet="Short").table) == 13


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d", "%Y/%m", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%YM%m", "%b-%y", "%y-%b", "%Y%m",
        "%Y%m%d", "%Y.%m", "%m.%Y", "%m/%Y", "%m/%y", "%y-%m", "%B %Y", "%Y %b", "%b %d, %Y", "%d-%b-%y", "%d%b%Y",
        "%Y-%m-%dT00:00:00Z", "%m/%d/%Y 12:00:00 AM", "%Y年%m月", "%b %Y (p)",
    ],
)  # fmt: skip
@pytest.mark.parametrize("end", ["start", "end"])
def test_monthly_dates(form, end):
    assert_series(read(dated(MONTHS.to_timestamp(how=end).strftime(form))).table["sales"])


@pytest.mark.parametrize(
    "write",
    [
        lambda m: f"{m.year + (m.month - 1) / 12:.3f}",
        lambda m: f"{m.year + (m.month - 0.5) / 12:.2f}",
        lambda m: m.year + m.month / 100,
        lambda m: f"{m.year}.{m.month}",
        lambda m: m.strftime("Sales %YM%m"),
        lambda m: m.strftime("X%Y.%m"),
        lambda m: serial(m.start_time),
        lambda m: serial(m.end_time),
        lambda m: m.strftime("%Y %b" if m.month == 1 else "%b"),
        lambda m: m.strftime("%Y-%m-%d" if m.month % 2 else "%b %Y"),
    ],
)
def test_dates_that_need_their_neighbours(write):
    assert_series(read(dated(map(write, MONTHS))).table["sales"])


@pytest.mark.parametrize("language", NAMES)
def test_month_names(language):
    names = NAMES[language].split()
    assert_series(read(dated(f"{names[m.month - 1]} {m.year}" for m in MONTHS)).table["sales"])


@pytest.mark.parametrize(
    "write",
    [
        *(lambda q, f=f: q.strftime(f) for f in ["%YQ%q", "%Y-Q%q", "Q%q %Y", "Q%q_%y", "%qQ%y", "%Y-T%q", "%Y.%q"]),
        *(lambda q, f=f: q.strftime(f) for f in ["%q. Quartal %Y", "%Y:%q", "%Y%q", "%Y0%q"]),
        lambda q: f"{q.year} {['I', 'II', 'III', 'IV'][q.quarter - 1]}",
        lambda q: q.year + (q.quarter - 1) / 4,
        lambda q: q.start_time.date(),
        lambda q: q.end_time.date(),
        lambda q: q.start_time.strftime("%d/%m/%Y"),
        lambda q: f"{q.start_time:%b}-{q.end_time:%b %Y}",
    ],
)
def test_quarterly_dates(write):
    assert_series(read(lines(zip(map(write, QUARTERS), VALUES, strict=True), ";")).table["value"], QUARTERS)


def test_quarters_dated_by_their_last_month_are_calendar_quarters():
    reading = read(dated(q.end_time.strftime("%Y-%m-01") for q in QUARTERS))
    assert_series(reading.table["sales"], QUARTERS)
    assert "calendar quarters" in reading.notes[0]


def test_two_digit_years_are_noted_and_the_start_sets_their_century():
    text = dated(MONTHS.strftime("%b-%y"))
    assert "1998 to 2000" in read(text).notes[0]
    assert_series(read(text, start="1898-01").table["sales"], MONTHS - 1200)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,5", 1.5), ("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1 234,5", 1234.5), ("1\u202f234", 1234),
        ("1'234.5", 1234.5), ("1.234.567", 1234567), ("12,34,567", 1234567), ("$1,234.50", 1234.5),
        ("12,5 €", 12.5), ("4.5%", 4.5), ("(12.5)", -12.5), ("($12.5)", -12.5), ("−3.5", -3.5), ("3.5-", -3.5),
        ("－３．５", -3.5),
        ("12.5 p", 12.5), ("12.5(r)", 12.5), ("12.5*", 12.5), ("12²", 12), ("1.5E+03", 1500), ("154.", 154),
    ],
)  # fmt: skip
def test_numbers(cell, value):
    assert read(f"date\tv\n2020-01\t7\n2020-02\t{cell}\n2020-03\t9").table["v"].tolist() == [7, value, 9]


@pytest.mark.parametrize("mark", ["", ".", "..", "...", ":", ": c", "-", "NA", "n/a", "#N/A", "NaN", "null"])
def test_marks_for_missing_are_gaps_and_no_fault(mark):
    reading = read(f"date\tv\n2020-01\t7\n2020-02\t{mark}\n2020-03\t9")
    assert reading.notes_for("v") == ["No value for February 2020."]


@pytest.mark.parametrize("cell", ["x", "1.2k", "3 M", "<5", "1,2,3", "(5", "inf", "1e999", "1_000", "#DIV/0!", "-999"])
def test_a_cell_that_is_no_value_is_reported_by_date(cell):
    reading = read(f"date\tv\n2020-01\t7\n2020-02\t{cell}\n2020-03\t9")
    np.testing.assert_array_equal(reading.table["v"], [7, np.nan, 9])
    assert f"February 2020 (“{cell}”)" in reading.notes_for("v")[1]


def parts(write):
    return [[*write(month), value] for month, value in zip(MONTHS, VALUES, strict=True)]


SHAPES = {
    "along a row": transposed(ROWS),
    "newest first": [ROWS[0], *ROWS[:0:-1]],
    "shuffled": [ROWS[0], *ROWS[1::2], *ROWS[2::2]],
    "dates last": [row[::-1] for row in ROWS],
    "no header": ROWS[1:],
    "years as decimals": parts(lambda m: (f"{m.year},0", f"{m.month},0")),
    "titles and footer": [["Sales, 1998 to 2000"], ["Updated", "2024-05-06"], [], *ROWS, [], ["Source: a shop"]],
    "annual rows": [*ROWS[:13], [1998, 9999], *ROWS[13:25], [1999, 9999], *ROWS[25:]],
    "years by months": [["Year", *ABBREVIATIONS, "Total"], *([*row, 9999] for row in BY_YEAR)],
    "years by numbered months": [["Year", *range(1, 13)], *BY_YEAR[::-1]],
    "years by initials": [["", *"JFMAMJJASOND"], *BY_YEAR],
    "years with no header": BY_YEAR,
    "months by years": transposed([["", *ABBREVIATIONS], *BY_YEAR]),
    "year and month": [["year", "month", "v"], *parts(lambda m: (m.year, m.month))],
    "month and year": parts(lambda m: (m.strftime("%B"), m.year)),
    "year, month and day": [["year", "month", "day", "v"], *parts(lambda m: (m.year, m.month, 1))],
    "year named once": parts(lambda m: (m.year if m.month == 1 else "", m.strftime("%b"))),
    "year named once, upside down": parts(lambda m: (m.year if m.month == 1 else "", m.strftime("%b")))[::-1],
    "year and month rows": transposed(parts(lambda m: (m.year if m.month == 1 else "", m.strftime("%b")))),
    "year as a heading": [row for y, *vs in BY_YEAR for row in [[y], *zip(ABBREVIATIONS, vs, strict=True)]],
    "counter first": [["", "date", "year", "v"], *parts(lambda m: (m.ordinal - 336, m, m.year))],
    "row names": [ROWS[0], *([i, *row] for i, row in enumerate(ROWS[1:], 1))],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("separator", [",", "\t"])
def test_shapes(shape, separator):
    assert_series(read(lines(SHAPES[shape], separator)).table.iloc[:, 0])


@pytest.mark.parametrize("form", ["%q", "Q%q"])
def test_year_and_quarter_columns(form):
    rows = zip(QUARTERS.year, QUARTERS.strftime(form), VALUES, strict=True)
    assert_series(read(lines(rows)).table["value"], QUARTERS)


def test_years_by_quarters():
    rows = [["", "Qtr1", "Qtr2", "Qtr3", "Qtr4"], *([1998 + i, *VALUES[4 * i : 4 * i + 4]] for i in range(9))]
    assert_series(read(lines(rows, " ")).table["value"], QUARTERS)


def test_aligned_rows_that_start_late_keep_their_months():
    rows = [["", *ABBREVIATIONS], [1998, "", "", *VALUES[2:12]], *BY_YEAR[1:]]
    text = "\n".join("".join(f"{cell:>7}" for cell in row) for row in rows)
    assert_series(read(text).table["value"], MONTHS[2:], VALUES[2:])


def test_aligned_cells_may_hold_single_spaces():
    rows = (f"{m.strftime('%b %Y')}   {v + 1000:>9,.1f}".replace(",", " ") for m, v in zip(MONTHS, VALUES, strict=True))
    assert_series(read("\n".join(["Month      Net sales", *rows])).table["Net sales"], values=np.add(VALUES, 1000))


@pytest.mark.parametrize("keys", [("north", "south"), (10, 20)])
def test_long_files_are_split_by_their_keys(keys):
    rows = [["status", "shop", "date", "unit", "sales"]]
    for i, (month, value) in enumerate(ROWS[1:]):
        rows += [["AP"[i % 2], keys[0], month, 3, value], ["A", keys[1], month, 3, -value]]
    table = read(lines(rows)).table
    assert list(table) == [str(key) for key in keys]
    assert_series(table.iloc[:, 0])
    assert_series(-table.iloc[:, 1])


def test_merged_headings_name_each_of_their_columns():
    head = [["", "Exports", "", "Imports", ""], ["", "value", "volume", "value", "volume"]]
    table = read(lines([*head, *([m, v, v + 1, v + 2, v + 3] for m, v in ROWS[1:])])).table
    assert list(table) == ["Exports / value", "Exports / volume", "Imports / value", "Imports / volume"]


def test_names_are_unique_and_bounded():
    names = ["a", "a", "a (2)", "", "b" * 400, "b" * 401]
    table = read(lines([["date", *names], *([m, *[v] * 6] for m, v in ROWS[1:])])).table
    assert list(table)[:4] == ["a", "a (3)", "a (2)", "column 5"]
    assert table.columns.is_unique
    assert max(map(len, table)) == 300


def test_the_frequency_picks_among_stacked_blocks():
    text = lines([*zip(QUARTERS[:12], VALUES[:12], strict=True), *ROWS[1:]])
    assert_series(read(text).table["value"])
    assert_series(read(text, frequency=4).table["value"], QUARTERS[:12], VALUES[:12])


def test_span_preview_and_detected_options():
    text = (
        lines([["A title"]] * 9) + "\n" + dated(MONTHS.to_timestamp(how="end").strftime("%d/%m/%Y")).replace(".", ",")
    )
    reading = read(text, first="1998Q2", last="1999")
    assert_series(reading.table["sales"], MONTHS[3:24], VALUES[3:24])
    used = reading.used
    assert (used.date_column, used.date_order, used.decimal, used.frequency) == (1, "dmy", ",", 12)
    assert reading.preview[2:4] == [["date", "sales"], ["31/01/1998", str(VALUES[0]).replace(".", ",")]]
    pd.testing.assert_frame_equal(read(text, **dict(used)).table, reading.table)


def test_lines_saved_as_single_quoted_cells():
    assert_series(read("\n".join(f'"{line}"' for line in lines(ROWS).splitlines())).table["sales"])


def test_a_comma_in_a_footer_does_not_make_it_the_separator():
    rows = [(month.strftime("%Y.%m"), f"{i % 9 + 1},25") for i, month in enumerate(MONTHS)]
    table = read(lines([*rows, [], ["Source: a shop, 2024"]], "\t")).table
    assert_series(table["value"], values=np.arange(36) % 9 + 1.25)
