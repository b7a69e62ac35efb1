import pytest
from reading.files import beside, lines

from seasonlens.models.reading import to_csv
from seasonlens.models.series.examples import example_bytes
from support import base, company_x
from x13_program import as_datevalue

ROWS = [["date", "sales"], *([str(date), round(value, 2)] for date, value in base().items())]
PASTE = """(text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def observed(tab):
    return tab.figure("adjusted-chart")["data"][2]["y"]


def marked(tab, kind):
    return tab.page.locator(f".preview td.{kind}").all_text_contents()


def test_files_that_are_refused_asked_about_and_read_again(tab, tmp_path):
    tab.open("?example=company_x").set_lambda("1")
    (tmp_path / "large.csv").write_bytes(b"1" * (21 * 2**20))
    tab.page.set_input_files("#upload input", tmp_path / "large.csv")
    assert "limit is 20 MB" in tab.settle().text("#message")
    assert "too short" in tab.click("Dismiss").upload(to_csv(base(n=20).to_frame())).text("#message")

    undated = "\n".join(map(str, base()))
    assert tab.upload(undated).page.is_visible(".question")
    tab.click("Close").unfold("77 months")
    assert (tab.page.is_visible(".question"), tab.text("#undo")) == (False, "Undo: λ = 1 (Company X, as analysed)")
    assert len(observed(tab.click("Close").upload(undated))) == len(company_x())
    tab.type("First date, if not shown", "2010-01")
    assert tab.text("#reading-summary").startswith("120 months, January 2010 to December 2019, no gaps")

    tab.upload("date;v\n" + "".join(f"{date};{value:.3f}\n" for date, value in base().items()))
    tab.page.locator(".question label").nth(1).click()
    assert observed(tab.click("Apply"))[0] == pytest.approx(1000 * round(base().iloc[0], 3))

    assert "twice" in tab.upload(lines([*ROWS, ["2019-12", 1.5]])).text("#message")
    assert "twice" in tab.click("Look into the refused file").text(".question")
    assert "not a range" in tab.type("Range of cells", "all").text("#message")
    assert observed(tab.type("Range of cells", "A1:B121")) == pytest.approx(base().round(2).tolist())

    annual = [["year", "<b>total</b>"], *([1990 + k, 5000.5 + k] for k in range(9))]
    assert "annual table at A2" in tab.upload(lines(beside(annual, ROWS))).unfold("120 months").text("#reading-remarks")
    assert list(zip(marked(tab, "date"), map(float, marked(tab, "value")), strict=True)) == [*map(tuple, ROWS[1:12])]
    assert "<b>total</b>" in tab.text(".preview")

    tab.click("Close").page.evaluate(PASTE, to_csv(base().drop(base().index[30]).to_frame()).replace(",", "\t"))
    assert "120 months, January 2010 to December 2019, 1 missing" in tab.settle().text("#reading-summary")
    assert "July 2012" in tab.set_lambda("0.5").unfold("120 months").text("#reading-form")
    assert "too short" in tab.type("Analyse from", "2018").text("#message")
    assert len(observed(tab.type("Analyse from", "2014"))) == 72
    assert tab.page.input_value("#lambda-box") == "0.5"

    tab.unfold("Recent files").page.locator("#recent-files").get_by_text("Company X sales").click()
    assert (len(observed(tab.settle())), tab.page.input_value("#lambda-box")) == (77, "1")


def test_weeks_are_added_up_to_months_and_taken_back(tab):
    def analyse(way):
        tab.page.locator("#reading-remarks").get_by_text(way, exact=True).click()
        return tab.click("Apply").text("#reading-summary")

    tab.open().upload("\n".join(example_bytes("us_claims").decode().splitlines()[:221])).unfold("220 weeks")
    assert analyse("Means by month").startswith("50 months")
    tab.reload().unfold("50 months")
    assert analyse("The weeks as they are").startswith("220 weeks")


def test_a_specification_for_x13_is_dropped_with_its_data_and_downloaded_again(tab):
    text = "series{file='y.dat' format='datevalue'} transform{function=log} arima{model=(0 1 1)(0 1 1)} x11{}"
    tab.open().upload(text, "y.spc")
    assert "Drop “y.dat” together" in tab.text("#message")
    tab.drop({"y.spc": text, "y.dat": as_datevalue(base())}).reload()
    assert "From y.spc" in tab.text("#in-force")
    assert len(observed(tab)) == 120
    tab.unfold("Outliers").choose("Add an outlier", "Ramp")
    for box, date in (("date", "2014-01"), ("last", "2015-03")):
        tab.page.fill(f"#outlier-{box}", date)
    tab.page.press("#outlier-last", "Enter")
    assert "January 2014 to March 2015, ramp" in tab.settle().text("#set-listed")
    tab.set_lambda("0.3").download("Specification for X-13 (.spc)")
    assert "cannot adjust at λ = 0.3" in tab.settle().text("#message")
    tab.drop({"y.spc": text, "z.spc": text, "y.dat": as_datevalue(base())})
    assert "2 series have their saved settings" in tab.text("#series-origin")
