"""Plain names stay as they were released; labels are those that a person would give."""

import calendar

import pytest

from reading.files import MONTHS, VALUES, assert_series, lines, read, transposed

BODY = [[month, value, -value] for month, value in zip(MONTHS, VALUES, strict=True)]
GRID = [["Year", *list(calendar.month_abbr)[1:]], *([1998 + k, *VALUES[12 * k : 12 * k + 12]] for k in range(3))]


def long(head, first, second):
    return [
        [*head, "date", "value"],
        *([*keys, m, v * sign] for keys, sign in ((first, 1), (second, -1)) for m, v, _ in BODY),
    ]


CASES = {
    "a title row, far above the codes": (
        [
            ["Title", "Prices", "Wages"],
            ["Units", "Index", "Per cent"],
            [],
            ["Source", "ABC", "ABC"],
            ["ID", "P1", "W1"],
            *BODY,
        ],
        ["P1", "W1"],
        ["Prices", "Wages"],
    ),
    "labels beside codes, along rows": (
        transposed([["AREA", "DE", "FR"], ["Area", "Germany", "France"], *BODY]),
        ["DE", "FR"],
        ["Germany", "France"],
    ),
    "units are no names": (
        [["", "millions of dollars", "per cent"], ["date", "GDP", "CPI"], *BODY],
        ["GDP", "CPI"],
        ["GDP", "CPI"],
    ),
    "a currency is no name": (long(["area", "currency"], ["DE", "Euro"], ["US", "Dollar"]), ["DE", "US"], ["DE", "US"]),
    "a description in a long file": (
        long(["id", "unit", "description"], ["A1", "t", "Coal"], ["B2", "t", "Gas"]),
        ["A1", "B2"],
        ["Coal", "Gas"],
    ),
    "a number for a key": (long(["shop"], [10], [20]), ["10", "20"], ["shop 10", "shop 20"]),
    "one label for two codes": (
        transposed([["code", "A1", "B2"], ["name", "Other", "Other"], *BODY]),
        ["A1", "B2"],
        ["A1", "B2"],
    ),
    "a grid under its title": ([["Hotel nights"], [], *GRID], ["value"], ["Hotel nights"]),
    "a grid under its particulars": (
        [["Id:", "X1"], ["Series title:", "All items"], ["Base:", "1982"], *GRID],
        ["value"],
        ["All items"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_names(case):
    rows, plain, labels = CASES[case]
    as_released, labelled = read(lines(rows)), read(lines(rows), labels=True)
    assert (list(as_released.table), list(labelled.table)) == (plain, labels)
    assert_series(labelled.table[labels[0]])
    assert (as_released.find(labels[-1]), labelled.find(plain[-1]), labelled.find("?")) == (plain[-1], labels[-1], None)
