import io

import numpy as np
import pandas as pd
import pytest

from reading.files import MONTHS, VALUES, read
from seasonlens.models.reading import to_csv


@pytest.mark.parametrize(
    ("frequency", "start", "label"),
    [
        ("M", "2020-04", "2020-04"),
        ("Q", "2020-04", "2020Q2"),
        ("Q-JAN", "2010-02", "2010-02"),
        ("Q-FEB", "2010-03", "2010-03/2010-05"),
    ],
)
def test_tables_read_back_identically(frequency, start, label):
    generator = np.random.default_rng(0)
    index = pd.period_range(pd.Period(start, "M").asfreq(frequency), periods=40, name="date")
    columns = {
        "any size": generator.standard_normal(40) * 10.0 ** generator.integers(-300, 300, 40),
        "like thousands": generator.integers(1000, 9999, 40) / 1000,
        "like dates": 1990 + np.arange(40) / 12,
        "like codes": [-999.0, -99.99, np.nan, *range(37)],
    }
    table = pd.DataFrame(columns, index)
    text = to_csv(table)
    assert text.splitlines()[1].startswith(label + ",")
    pd.testing.assert_frame_equal(read(text).table, table, check_exact=True)
    np.testing.assert_array_equal(pd.read_csv(io.StringIO(text), index_col=0), table)


@pytest.mark.parametrize(
    "name",
    ["=1+1", "+a", "-1", "@a", "'=a", '="a"', 'a, "b"; c', "2020", "2020-01", "date", "value", "Jan", "a  b", "λ"],
)
def test_names_stay_text_and_read_back(name):
    table = pd.DataFrame({"first": VALUES, name: VALUES[::-1]}, MONTHS)
    assert pd.read_csv(io.StringIO(to_csv(table))).columns[2][0] not in "=+-@"
    pd.testing.assert_frame_equal(read(to_csv(table)).table, table)


def test_infinite_values_come_back_missing_with_a_note():
    text = to_csv(pd.DataFrame({"upper": [1.5, np.inf, np.inf, np.inf]}, MONTHS[:4]).assign(sa=VALUES[:4]))
    assert "1998-02,inf," in text
    reading = read(text)
    assert reading.table["upper"].isna().tolist() == [False, True, True, True]
    assert "February 1998, March 1998 and April 1998 (such as “inf”)" in reading.notes_for("upper")[0]


def test_timestamps_in_any_order_are_written_as_periods():
    table = pd.DataFrame({"v": [3, 1, np.nan]}, pd.to_datetime(["2020-12-31", "2020-03-31", "2020-06-30"]))
    assert to_csv(table) == "date,v\n2020Q4,3.0\n2020Q1,1.0\n2020Q2,\n"
