"""Several tables on a sheet, a series over several sheets, and tables of years by months."""

import calendar

import numpy as np
import pandas as pd
import pytest

from reading.files import MONTHS, QUARTERS, VALUES, asked, assert_series, beside, lines, read, transposed, xlsx
from seasonlens.models import InputError

NAMES = list(calendar.month_abbr)[1:]
OTHER = [value + 1000 for value in VALUES]
YEARS = [["year", "total"], *([1990 + k, 5000.5 + k] for k in range(9))]


def down(dates=MONTHS, values=VALUES, name="sales"):
    return [["date", name], *([str(date), value] for date, value in zip(dates, values, strict=False))]


def by_year(values=VALUES, first=1998):
    return [["Year", *NAMES], *([first + k, *values[12 * k : 12 * k + 12]] for k in range(3))]


def whole(series):
    return series.dropna()


@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize("annual_first", [True, False])
@pytest.mark.parametrize("turn", [list, transposed])
def test_annual_values_beside_quarters_are_not_quarters(gap, annual_first, turn):
    tables = [YEARS, down(QUARTERS)][:: 1 if annual_first else -1]
    reading = read(lines(turn(beside(*tables, gap=gap))))
    assert list(reading.table) == ["sales"]
    assert_series(reading.table["sales"], QUARTERS)
    assert "annual table" in reading.notes[0]


@pytest.mark.parametrize("gap", [0, 1])
@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize("form", ["%Y-%m", "%Y%m", "%b %Y"])
def test_tables_side_by_side_keep_their_own_dates(gap, turn, form):
    rows = beside(down(MONTHS.strftime(form), name="a"), down((MONTHS + 7).strftime(form), OTHER, "b"), gap=gap)
    table = read(lines(turn(rows))).table
    assert list(table) == ["a", "b"]
    assert_series(whole(table["a"]))
    assert_series(whole(table["b"]), MONTHS + 7, OTHER)


def test_tables_beyond_the_columns_searched_keep_their_own_dates():
    table = read(lines(beside(*(down(MONTHS + k, name=f"s{k}") for k in range(70)), gap=0))).table
    assert table.shape == (36 + 69, 70)
    assert_series(whole(table["s55"]), MONTHS + 55)


def test_a_table_of_another_frequency_is_named_and_can_be_chosen():
    text = lines(beside(down(QUARTERS, OTHER, "q"), down()))
    reading = read(text)
    assert list(reading.table) == ["sales"]
    assert "quarterly table at A2" in reading.notes[0]
    for options in ({"frequency": 4}, {"cells": "A:B"}, {"date_column": 1}):
        assert_series(read(text, **options).table["q"], QUARTERS, OTHER)


def test_a_summary_beside_a_table_is_no_series():
    summary = [["", "figure"], ["Mean", 5.5], ["Largest", 9.5], ["Smallest", 1.5]]
    assert list(read(lines(beside(down(), summary))).table) == ["sales"]


def across(dates=MONTHS, values=VALUES):
    return transposed(down(dates, values))


@pytest.mark.parametrize("shape", [down, across])
@pytest.mark.parametrize("arrange", [lambda a, b: [*a, [], *b], lambda a, b: [*a, *b], beside])
def test_blocks_with_the_same_dates_are_named_by_their_headings(shape, arrange):
    rows = arrange([["Unadjusted"], *shape()], [["Adjusted"], *shape(MONTHS, OTHER)])
    table = read(lines([["Table 1. Sales"], [], *rows]), labels=True).table
    assert [name.strip(")").replace(" / sales", "").replace("sales (", "") for name in table] == [
        "Unadjusted",
        "Adjusted",
    ]
    assert_series(table.iloc[:, 0])
    assert_series(table.iloc[:, 1], values=OTHER)


def test_blocks_under_one_header():
    table = read(lines([down()[0], ["North"], *down()[1:], ["South"], *down(values=OTHER)[1:]])).table
    assert list(table) == ["sales (North)", "sales (South)"]
    assert_series(table["sales (South)"], values=OTHER)


def test_a_stacked_table_may_have_its_columns_in_another_order():
    early = [["date", "a", "b"], *zip(MONTHS[:18], VALUES, OTHER, strict=False)]
    late = [["date", "b", "a"], *zip(MONTHS[18:], OTHER[18:], VALUES[18:], strict=True)]
    table = read(lines([*early, [], *late])).table
    assert_series(table["a"])
    assert_series(table["b"], values=OTHER)


def test_stacked_tables_of_other_things_are_not_run_together():
    for first, second in (
        (down(name="exports"), down(MONTHS + 36, OTHER, "imports")),
        ([["exports"], *down()], [["imports"], *down(MONTHS + 36, OTHER)]),
    ):
        table = read(lines([*first, [], *second])).table
        assert_series(whole(table.filter(like="exports").iloc[:, 0]))
        assert_series(whole(table.filter(like="imports").iloc[:, 0]), MONTHS + 36, OTHER)


def test_blank_lines_remarks_and_repeated_headers_do_not_end_a_table():
    rows = down()
    text = lines([*rows[:10], [], *rows[10:20], ["New basis"], *rows[20:30], [], rows[0], *rows[30:]])
    assert_series(read(text).table["sales"])


def test_two_downloads_that_disagree_on_a_date_are_refused():
    with pytest.raises(InputError, match=r"December 2000 .* twice"):
        read(lines([*down(), [], *down(MONTHS + 35, OTHER)]))


def test_a_table_that_runs_the_other_way():
    for rows in (
        [*down(), [], *transposed(down(values=OTHER, name="b"))],
        [*transposed(down(values=OTHER, name="b")), [], *down()],
    ):
        table = read(lines(rows)).table
        assert sorted(table) == ["b", "sales"]
        assert_series(table["sales"])
        assert_series(table["b"], values=OTHER)


def year_of(k, dated=True, order=1):
    months, span = MONTHS[12 * k : 12 * k + 12], slice(12 * k, 12 * k + 12)
    body = [["Food", *VALUES[span], 9999], ["Fuel", *OTHER[span], 9999]][::order]
    return [[f"Sales in {1998 + k}"], ["Kind", *months.strftime("%b %Y" if dated else "%b"), "Total"], *body]


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("where", ["sheets", "stacked"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_table_for_each_year_is_joined_though_its_rows_move(dated, where, turned):
    years = {str(1998 + k): year_of(k, dated, (-1) ** k) for k in (2, 1, 0)}
    years = {name: [rows[0], *transposed(rows[1:])] if turned else rows for name, rows in years.items()}
    data = xlsx(years) if where == "sheets" else lines([row for rows in years.values() for row in [*rows, []]])
    table = read(data).table
    assert list(table) == ["Food", "Fuel"]
    assert_series(table["Food"])
    assert_series(table["Fuel"], values=OTHER)


def test_a_year_may_be_laid_out_a_little_differently():
    last = [[], ["", "Kind", "Jan 2000", "Feb 2000(p)"], [1, "Toys", 1.5, 2.5], [2, "FOOD (1)", *VALUES[24:26]]]
    reading = read(xlsx({"Notes": [["See the site"]], "2000 (p)": last, "1999": year_of(1), "1998": year_of(0)}))
    assert_series(reading.table["Food"], MONTHS[:26], VALUES[:26])
    assert_series(whole(reading.table["Fuel"]), MONTHS[:24], OTHER[:24])
    assert "3 were joined, from '1998' to '2000 (p)'" in reading.notes[0]
    assert any("“Fuel” and “Toys”" in note for note in reading.notes)
    assert (reading.used.sheet, len(read(xlsx({"1999": year_of(1), "1998": year_of(0)}), sheet="1998").table)) == (
        None,
        12,
    )


def test_a_sheet_that_repeats_the_december_before():
    sheets = {"1998": down(MONTHS[:12]), "1999": down(MONTHS[11:24], [0.5, *VALUES[12:24]])}
    assert_series(read(xlsx(sheets)).table["sales"], MONTHS[:24], VALUES[:24])


@pytest.mark.parametrize(
    "sheets",
    [
        {"Exports": down(), "Imports": down(MONTHS + 36, OTHER)},
        {"Sheet1": down(), "Sheet2": down(MONTHS, OTHER)},
        {"Sheet1": down(), "Sheet2": down(MONTHS + 36, OTHER, "costs")},
        {"2000": down(), "Budget 2001": down(MONTHS + 36, OTHER)},
        {"Release 2001": down(), "Release 2002": down(MONTHS + 12, OTHER)},
    ],
)
def test_sheets_of_other_things_are_not_joined(sheets):
    reading = read(xlsx(sheets))
    assert_series(reading.table["sales"])
    assert f"{next(iter(sheets))!r} was read" in reading.notes[0]


def with_columns(rows, at, *columns):
    return [[*row[:at], *(name if k == 0 else 7.5 + k for name in columns), *row[at:]] for k, row in enumerate(rows)]


GRIDS = {
    "changes after": [["", *[""] * 12, "Annual", "Dec-", "Avg-"], *with_columns(by_year(), 13, "Avg.", "Dec", "Avg")],
    "a December before": with_columns(by_year(), 1, "Dec"),
    "quarters between": with_columns(with_columns(by_year(), 7, "Q2", "H1"), 4, "Q1"),
    "month 13": with_columns([["Year", *range(1, 13)], *by_year()[1:]], 13, 13),
    "a header on every page": [*by_year()[:3], [], by_year()[0], by_year()[3]],
    "changes in rows": [by_year()[0], *(r for row in by_year()[1:] for r in (row, ["% change", *[1.5] * 12]))],
}


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("turn", [list, transposed])
def test_years_by_months_among_other_figures(grid, turn):
    table = read(lines(turn(GRIDS[grid]))).table
    assert list(table) == ["value"]
    assert_series(table["value"])


@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize("arrange", [lambda a, b: [*a, [], *b], beside])
def test_two_grids_of_years_by_months(turn, arrange):
    rows = arrange([["Unadjusted"], *turn(by_year())], [["Adjusted"], *turn(by_year(OTHER, 1999))])
    table = read(lines(rows)).table
    assert list(table) == ["Unadjusted", "Adjusted"]
    assert_series(whole(table["Unadjusted"]))
    assert_series(whole(table["Adjusted"]), MONTHS + 12, OTHER)


def test_each_month_with_its_change():
    pairs = [
        [year, *np.ravel([own, other], "F")]
        for (year, *own), (_, *other) in zip(by_year()[1:], by_year(OTHER)[1:], strict=True)
    ]
    table = read(lines([["Year", *np.repeat(NAMES, 2)], ["", *["Index", "Change"] * 12], *pairs])).table
    assert_series(table["Index"])
    assert_series(table["Change"], values=OTHER)


@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize("own_row", [False, True])
def test_a_year_written_once_for_several_rows(turn, own_row):
    rows = [["Year", *["Item"] * (not own_row), *NAMES]]
    for (year, *sales), (_, *costs) in zip(by_year()[1:], by_year(OTHER)[1:], strict=True):
        rows += (
            [[year], ["Sales", *sales], ["Costs", *costs]]
            if own_row
            else [[year, "Sales", *sales], ["", "Costs", *costs]]
        )
    table = read(lines(turn(rows)), labels=True).table
    assert list(table) == ["Sales", "Costs"]
    assert_series(table["Sales"])
    assert_series(table["Costs"], values=OTHER)


def test_a_year_that_closes_its_months_with_their_total():
    rows = [row for year, *values in by_year()[1:] for row in [*zip(NAMES, values, strict=True), [year, 9999.5]]]
    assert_series(read(lines(rows)).table["value"])


def test_numbers_left_unread_are_reported():
    text = lines([*down(), [], ["shop", "staff", "area"], *([f"shop {k}", 3.5 * k, 7.5] for k in range(20))])
    assert "Of the 76 numbers, 40 have no date that could be read" in read(text).notes[0]
    assert "cell B40" in read(text).notes[0]
    assert read(text, cells="A1:B37").notes == []


def test_a_few_dates_among_many_numbers_raise_a_question():
    text = lines([*down(MONTHS[:3]), [], *(["", k + 0.5] for k in range(50))])
    question = asked(text)
    assert (question.argument, "cells='B5:F120'" in str(question)) == ("cells", True)
    assert_series(read(text, cells="B6:B41", start="1998-01").table["value"], values=np.arange(36) + 0.5)


def test_dates_that_do_not_line_up_with_their_values():
    with pytest.raises(InputError, match="do not line up"):
        read(lines([MONTHS, ["north", *VALUES], ["south", *OTHER]]))
    slipped = [["date", "v"], *zip([*MONTHS, ""], ["", *VALUES], strict=True)]
    assert "may not line up" in read(lines(slipped)).notes[0]


@pytest.mark.parametrize(("cells", "words"), [("A1", "not a range"), (":", "not a range"), ("K1:L9", "ends at B37")])
def test_bad_ranges(cells, words):
    with pytest.raises(InputError, match=words):
        read(lines(down()), cells=cells)


def test_the_excerpt_marks_dates_and_values():
    excerpt = read(lines(beside(YEARS, down(QUARTERS)))).excerpt
    assert (excerpt.rows[:2], excerpt.columns[:5]) == ([1, 2], list("ABCDE"))
    assert [marks.rstrip() for marks in excerpt.marks[:2]] == ["", "   dv"]
    grid = read(lines([["A title"], *GRIDS["a December before"]])).excerpt
    assert grid.marks[:3] == [" " * 8, "  dddddd", "d vvvvvv"]
    assert pd.Index(grid.texts[2][:3]).tolist() == ["1998", "8.5", str(VALUES[0])]


@pytest.mark.parametrize("turn", [list, transposed])
def test_quarters_that_span_the_months_of_a_header(turn):
    quarters = ["", *(f"Quarter {k // 3 + 1}" if k % 3 == 0 else "" for k in range(12))]
    rows = [[1998 + k, *VALUES[12 * k : 12 * k + 12]] for k in range(3)]
    assert_series(read(lines(turn([quarters, ["Year", *MONTHS[:12].strftime("%b")], *rows]))).table.iloc[:, 0])


@pytest.mark.parametrize("turn", [list, transposed])
def test_a_label_written_once_for_a_run_of_years(turn):
    rows = [["", "Year", *MONTHS[:12].strftime("%b")]]
    for name, scale in (("Imports", 1), ("Exports", 2)):
        rows += [[name * (k == 0), 1998 + k, *(scale * v for v in VALUES[12 * k : 12 * k + 12])] for k in range(3)]
    table = read(lines(turn(rows))).table
    assert_series(table["Imports"])
    assert_series(table["Exports"] / 2)


@pytest.mark.parametrize("turn", [list, transposed])
@pytest.mark.parametrize("gap", [[], [[]]])
@pytest.mark.parametrize("corner", [[], ["Month"]])
def test_a_block_for_each_year_with_the_year_in_its_corner(turn, gap, corner):
    rows = []
    for k in range(3):
        months, values = MONTHS[:12].strftime("%b"), VALUES[12 * k : 12 * k + 12]
        body = [["Sales", *values], ["Costs", *(value / 2 for value in values)]][:: (-1) ** k]
        rows += [[1998 + k, *corner, *months], *([""] * len(corner) + row for row in body), *gap]
    table = read(lines(turn(rows)), labels=True).table
    assert list(table) == ["Sales", "Costs"]
    assert_series(table["Sales"])
    assert_series(2 * table["Costs"])
