"""Files that can be read two ways are asked about, and faults are named by date."""

import calendar
import pickle

import numpy as np
import pandas as pd
import pytest

from reading.files import MONTHS, QUARTERS, VALUES, asked, assert_series, lines, read
from seasonlens.models import InputError
from seasonlens.models.reading import read_table

ROWS = [["date", "v"], *zip(MONTHS, VALUES, strict=True)]


def test_a_question_names_its_argument_and_pickles():
    question = asked("date;v\n2020-01;1.234\n2020-02;2.345")
    assert "decimal='.'" in str(question)
    assert "=" not in question.prompt
    copy = pickle.loads(pickle.dumps(question))
    assert (str(copy), vars(copy)) == (str(question), vars(question))


@pytest.mark.parametrize("separator", ";\t")
@pytest.mark.parametrize(("mark", "other"), [".,", ",."])
def test_three_digits_after_a_mark(separator, mark, other):
    text = lines([["date", "v"], ["2020-01", f"1{mark}234"], ["2020-02", f"2{mark}345"]], separator)
    assert asked(text).argument == "decimal"
    assert read(text, decimal=mark).table["v"].tolist() == [1.234, 2.345]
    assert read(text, decimal=other).table["v"].tolist() == [1234, 2345]


def test_a_comma_separated_file_has_decimal_points():
    plain, grouped = (read("date,v\n2020-01,1.234\n2020-02,2.345"), read('date,v\n2020-01,"1,234"\n2020-02,987'))
    assert (plain.table["v"].tolist(), plain.notes) == ([1.234, 2.345], [])
    assert grouped.table["v"].tolist() == [1234, 987]
    assert "was read as 1234" in grouped.notes[0]


def test_one_mistyped_cell_does_not_decide_the_decimal_mark():
    rows = [(month, "12,5" if month == MONTHS[5] else "12.345") for month in MONTHS]
    assert asked(lines(rows, ";")).argument == "decimal"


def test_numbers_cut_at_an_unquoted_comma_are_refused():
    with pytest.raises(InputError, match="Line 3 has 3 cells but the header has 2"):
        read("date,v\n2020-01,987\n2020-02,1,234\n2020-03,990")


def test_day_or_month_first():
    text = lines((f"01/{month:02d}/2020", month * 1.5) for month in range(1, 13))
    question = asked(text)
    assert (question.argument, [value for value, _ in question.choices]) == ("date_order", ["dmy", "mdy"])
    assert len(read(text, date_order="dmy").table) == 12


@pytest.mark.parametrize("options", [{}, {"date_order": "dmy"}])
def test_mixed_orders_are_refused(options):
    with pytest.raises(InputError, match="03/31/2020"):
        read("31/01/2020,1\n29/02/2020,2\n03/31/2020,3\n30/04/2020,4", **options)


def test_two_columns_of_dates():
    text = lines([["released", "period", "v"], *((m + 1, m, v) for m, v in ROWS[1:])])
    assert asked(text).choices == [(1, "column 1, “released”"), (2, "column 2, “period”")]
    assert_series(read(text, date_column=2).table["v"])


@pytest.mark.parametrize(
    "text",
    [
        lines([["v"], *zip(VALUES)]),
        "\n".join(str(value).replace(".", ",") for value in VALUES),
        lines([VALUES]),
        "Sales from 1998\n" + lines([VALUES[i : i + 10] for i in range(0, 36, 10)], " "),
        lines([["t", "v"], *enumerate(VALUES, 1)]),
        lines((f"{m.year - 1997}-{m.month:02d}", v) for m, v in ROWS[1:]),
        lines((m.strftime("%b"), v) for m, v in ROWS[1:]),
    ],
)
def test_no_dates(text):
    question = asked(text)
    assert (question.argument, question.choices) == ("start", [])
    assert_series(read(text, start="1998-01").table.iloc[:, 0])


def test_the_start_and_frequency_date_bare_values():
    text = lines(zip(VALUES))
    assert_series(read(text, start="1998Q1").table["value"], QUARTERS)
    assert_series(read(text, start="1998-01", frequency=4).table["value"], QUARTERS)
    assert asked(text, start="1998").argument == "frequency"


def test_an_empty_line_among_bare_values_is_a_gap():
    np.testing.assert_array_equal(read("5\n7\n\n6\n9", start="2020-01").table["value"], [5, 7, np.nan, 6, 9])


def test_a_block_of_bare_values():
    text = lines(np.reshape(VALUES, (9, 4)).tolist(), " ")
    assert asked(text, start="1998-01").argument == "direction"
    assert_series(read(text, start="1998-01", direction="across").table["value"])
    assert read(text, start="1998-01", direction="down").table.iloc[:, 1].tolist() == VALUES[1::4]


@pytest.mark.parametrize("shape", ["grid", "columns"])
def test_fiscal_years_need_their_start(shape):
    months = MONTHS + 3
    if shape == "grid":
        rows = [["", *months[:12].strftime("%b")], *([1999 + i, *VALUES[12 * i : 12 * i + 12]] for i in range(3))]
    else:
        rows = [(1999 + i // 12, calendar.month_abbr[m.month], VALUES[i]) for i, m in enumerate(months)]
    assert asked(lines(rows)).argument == "start"
    assert_series(read(lines(rows), start="1998-04").table["value"], months)


@pytest.mark.parametrize("rhythm", ["D", "B", "W-FRI", "6h"])
@pytest.mark.parametrize("how", ["sum", "mean"])
def test_daily_and_weekly_data(rhythm, how):
    days = pd.date_range("2019-01-20", "2020-06-10", freq=rhythm)
    daily = pd.Series(np.random.default_rng(0).integers(1, 99, len(days)), days, name="v")
    assert asked(daily.to_csv(), frequency=12).argument == "aggregate"
    reading = read(daily.to_csv(), aggregate=how)
    expected = daily.groupby(days.to_period("M").rename("date")).agg(how).iloc[1:-1]
    assert_series(reading.table["v"], expected.index, expected)
    assert "Incomplete months were dropped: January 2019 and June 2020." in reading.notes


def test_a_missing_day_drops_its_month_but_a_holiday_does_not():
    for rhythm, kept in (("D", False), ("B", True)):
        daily = pd.Series(2, pd.date_range("2019-01-01", "2019-06-30", freq=rhythm), name="v")
        table = read(daily.drop(pd.Timestamp("2019-05-01")).to_csv(), aggregate="sum").table
        assert table["v"].notna().tolist() == [True] * 4 + [kept, True]


def test_days_in_three_columns():
    days = pd.date_range("2019-01-01", "2019-03-31")
    text = lines([["year", "month", "day", "v"], *((d.year, d.month, d.day, 2) for d in days)])
    assert read(text, aggregate="sum").table["v"].tolist() == [62, 56, 62]


def test_months_make_quarters():
    assert asked(lines(ROWS), frequency=4).argument == "aggregate"
    table = read(lines(ROWS), frequency=4, aggregate="sum").table
    assert_series(table["v"], QUARTERS[:12], np.reshape(VALUES, (12, 3)).sum(axis=1))


@pytest.mark.parametrize("form", ["{}", "{}-01-01", "31/12/{}"])
@pytest.mark.parametrize("across", [False, True])
def test_annual_data_have_no_seasons(form, across):
    rows = [("year", "v"), *((form.format(1980 + i), value) for i, value in enumerate(VALUES))]
    with pytest.raises(InputError, match="annual, so they have no seasons"):
        read(lines(zip(*rows, strict=True) if across else rows))


def test_a_deleted_row_and_a_bad_cell_shift_nothing():
    reading = read(lines([*ROWS[:3], *ROWS[4:8], (MONTHS[7], "x"), *ROWS[9:]]))
    assert_series(reading.table["v"], values=[np.nan if i in (2, 7) else v for i, v in enumerate(VALUES)])
    assert reading.notes_for("v")[0] == "No value for March 1998 and August 1998."
    assert reading.summary("v").endswith("2 missing")


def test_a_row_with_a_bad_date_is_reported():
    assert "row 37, “Decmber”" in read(lines([*ROWS[:-1], ("Decmber", 5)])).notes[0]


def test_a_stray_quotation_mark_loses_no_rows():
    assert_series(read(lines(ROWS).replace("1998-05,", '1998-05,"')).table["v"])


def test_a_date_twice():
    assert "counted once: May 1998" in read(lines([*ROWS, ROWS[5]])).notes_for("v")[0]
    flagged = [*([*row, "A"] for row in ROWS), (MONTHS[4], 1, "P")]
    with pytest.raises(InputError, match=r"May 1998 \(1998-05\) appears twice"):
        read(lines(flagged))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sheet": "a"}, "no sheet"),
        ({"date_column": 2}, "holds no dates"),
        ({"encoding": "rot13"}, "no encoding"),
        ({"first": "2030-01"}, "runs from 1998-01 to 2000-12"),
        ({"last": "soon"}, "is not a date"),
        ({"decimal": ";"}, "decimal must be"),
        ({"colour": 1}, "no option 'colour'"),
    ],
)
def test_bad_options(tmp_path, options, words):
    (path := tmp_path / "f").write_text(lines(ROWS))
    with pytest.raises(InputError, match=words):
        read_table(path, **options)


def test_paths_and_notes(tmp_path):
    (path := tmp_path / "text.xlsx").write_text(lines(ROWS[:3] + ROWS[4:]))
    assert read_table(str(path)).attrs["notes"] == ("No value for March 1998.",)
    for bad, words in ((tmp_path, "is a folder"), (tmp_path / "absent", "Cannot open"), (3, "Expected the path")):
        with pytest.raises(InputError, match=words):
            read_table(bad)


def test_a_period_written_as_a_number_rivals_a_date_of_release():
    text = lines([["released", "period", "v"], *((m + 1, m.strftime("%Y%m"), v) for m, v in ROWS[1:])])
    assert asked(text).argument == "date_column"


def test_dates_that_may_head_a_second_table_are_asked_about():
    text = lines([["period", "a", "revised", "b"], *((m - 7, -v, m, v) for m, v in ROWS[1:])])
    assert asked(text).argument == "date_column"
    left, right = (read(text, date_column=column).table for column in (1, 3))
    assert (list(left), list(right)) == (["a"], ["b"])
    assert_series(right["b"])


def test_a_stray_byte_leaves_the_rest_as_utf8():
    data = lines([["date", "Veränderung über"], *ROWS[1:]]).encode() + b"\n\xa9 A shop"
    assert_series(read(data).table["Veränderung über"])
