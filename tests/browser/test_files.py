import json

import numpy as np
import pandas as pd
import pytest
from reading.files import beside, json_stat, lines, zipped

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
    tab.type("First date, if not shown", "2010-01")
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


def marked(tab, kind):
    return tab.page.locator(f".preview td.{kind}").all_text_contents()


def rows_of(series, name="sales"):
    return [["date", name], *([str(date), round(value, 2)] for date, value in series.items())]


def test_the_preview_marks_the_cells_that_were_read(tab):
    annual = [["year", "<b>total</b>"], *([1990 + k, 5000.5 + k] for k in range(9))]
    rows = rows_of(base())
    tab.open().upload(lines(beside(annual, rows))).unfold("120 months")
    assert "annual table at A2" in tab.text("#reading-remarks")
    assert list(zip(marked(tab, "date"), map(float, marked(tab, "value")), strict=True)) == [*map(tuple, rows[1:12])]
    assert "<b>total</b>" in tab.text(".preview")


def test_transactions_are_asked_about_and_can_be_split(tab):
    generator = np.random.default_rng(0)
    days = pd.date_range("2018-01-01", "2021-12-31")
    sales = pd.DataFrame({"date": days.repeat(generator.poisson(2, len(days)))})
    sales["shop"], sales["amount"] = (generator.choice(each, len(sales)) for each in (["N", "S"], [9.99, 20.5]))
    tab.open().upload(sales.to_csv(index=False))
    assert "a row for each transaction" in tab.text(".question")
    tab.choose("One series for each", "shop").click("Apply").choose("Series", "S")
    south = sales[sales["shop"] == "S"]
    assert observed(tab) == pytest.approx(south.groupby(south["date"].dt.to_period("M"))["amount"].sum().tolist())


def test_weeks_are_shared_among_their_days_unless_the_user_says_otherwise(tab):
    weeks = pd.date_range("2014-12-28", "2020-01-05", freq="W", name="date")
    tab.open().upload(pd.Series(700, weeks, name="flow").to_csv()).click("Apply")
    assert observed(tab)[:3] == pytest.approx([3100, 2800, 3100])
    assert tab.unfold("60 months").field("A week’s date is its").is_visible()


def test_a_fiscal_year_is_asked_for_and_can_be_changed(tab):
    rows = ([f"{2010 + k // 4}/{11 + k // 4} Q{k % 4 + 1}", value] for k, value in enumerate(base()[::3]))
    tab.open().upload(lines(rows)).click("July to June").click("Apply")
    assert tab.text("#reading-summary").startswith("40 quarters, Q3 2010")
    tab.unfold("40 quarters").choose("Fiscal year", "April to March").click("Apply")
    assert tab.text("#reading-summary").startswith("40 quarters, Q2 2010")


def test_a_refused_file_can_be_read_by_a_range_of_cells(tab):
    tab.open().upload(lines([*rows_of(base()), ["2019-12", 1.5]]))
    assert "twice" in tab.text("#message")
    assert tab.text("#reading-summary").startswith(f"{len(company_x())} months")
    assert "twice" in tab.click("Look into the refused file").text(".question")
    assert "not a range" in tab.type("Range of cells", "all").text("#message")
    assert observed(tab.type("Range of cells", "A1:B121")) == pytest.approx(base().round(2).tolist())
    assert not tab.page.is_visible("#choose-cells")
    assert tab.reload().text("#reading-summary").startswith("120 months")


def test_json_may_be_a_table_and_so_may_an_archive(tab):
    cube = {"region": ["North", "South"], "month": list(base().index.strftime("%YM%m"))}
    text = json_stat(cube, [*base(), *(2 * base())])
    assert observed(tab.open().upload(text, "cube.json").choose("Series", "South")) == pytest.approx(list(2 * base()))
    assert observed(tab.upload(zipped({"cube.json": text}), "cube.zip")) == pytest.approx(list(base()))


def test_the_page_names_series_by_their_labels(tab):
    body = [[str(date), value, 2 * value] for date, value in base().items()]
    tab.open().upload(lines([["Title", "Prices", "Wages"], [], ["ID", "P1", "W1"], *body])).choose("Series", "Wages")
    assert observed(tab) == pytest.approx(list(2 * base()))
    assert tab.download("Save the analysis")[0].startswith("Wages")
