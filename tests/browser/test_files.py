import json

import pytest

from seasonlens.models.reading import to_csv
from support import base, company_x


def observed(tab):
    return tab.figure("adjusted-chart")["data"][2]["y"]


def test_three_hard_files(tab, corpus):
    expected = json.loads((corpus / "files" / "expected.json").read_text())
    tab.open()
    for name, series in [
        ("destatis_cpi_de.csv", None),
        ("eurostat_databrowser_retail.xlsx", "Italy"),
        ("abs_vehicle_sales.xls", None),
    ]:
        tab.upload((corpus / "files" / name).read_bytes(), name)
        if series:
            tab.choose("Series", series)
        values, right = observed(tab), expected[name]
        assert (len(values), values[0], values[-1]) == pytest.approx(
            (right["n"], right["first_value"], right["last_value"])
        )
        assert tab.text("#reading-summary").startswith(f"{right['n']} months")


def test_a_file_without_dates_is_asked_for_its_start(tab):
    tab.open().upload("\n".join(map(str, base())))
    assert tab.page.is_visible(".question")
    assert len(observed(tab)) == len(company_x())
    tab.type("First date, if the file has none", "2010-01")
    assert tab.text("#reading-summary").startswith("120 months, January 2010 to December 2019, no gaps")
    assert len(observed(tab)) == 120


def test_an_ambiguous_decimal_mark_is_asked_for(tab):
    tab.open().upload("date;v\n" + "".join(f"{date};{value:.3f}\n" for date, value in base().items()))
    tab.page.locator(".question label").nth(1).click()
    tab.click("Apply")
    assert observed(tab)[0] == pytest.approx(1000 * round(base().iloc[0], 3))


def test_pasting_a_table_and_changing_its_span(tab):
    table = to_csv(base().drop(base().index[30]).to_frame()).replace(",", "\t")
    tab.open().page.evaluate(
        """(text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        table,
    )
    assert "120 months, January 2010 to December 2019, 1 missing" in tab.settle().text("#reading-summary")
    assert "July 2012" in tab.unfold("120 months").text("#reading-form")
    tab.type("Analyse from", "2014")
    assert len(observed(tab)) == 72
