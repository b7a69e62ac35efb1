import io

import numpy as np
import openpyxl
import pandas as pd
from python_calamine import CalamineWorkbook

from seasonlens.models.storage.xlsx import workbook


def test_two_other_programs_read_what_is_written():
    names = ["=1+1", "<b>&amp;", " λ ", *(f"s{k}" for k in range(750))]
    table = pd.DataFrame(
        np.random.default_rng(0).normal(size=(3, len(names))), pd.period_range("2020", periods=3, freq="Q"), names
    )
    words = pd.DataFrame({"value": ["a\x07b", np.nan, np.inf, True, 3, None, "_x0041_"]}, list("abcdefg"))
    data = workbook({"Numbers & more": table, "Words": words})
    book, other = openpyxl.load_workbook(io.BytesIO(data)), CalamineWorkbook.from_filelike(io.BytesIO(data))
    expected = [["date", *names], *([str(date), *row] for date, *row in table.itertuples())]
    assert [list(row) for row in book["Numbers & more"].values] == expected
    assert other.get_sheet_by_index(0).to_python() == expected
    assert (book.active["B1"].data_type, book.active["B1"].font.b, book.active.freeze_panes) == ("s", True, "B2")
    assert [row[1] for row in other.get_sheet_by_index(1).to_python()[1:]] == [
        "a\x07b",
        "",
        "inf",
        "True",
        3,
        "",
        "_x0041_",
    ]
