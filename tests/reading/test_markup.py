"""Web pages and XML, and the corners of SDMX, PC-Axis and workbooks."""

import gzip
import io
import socket

import numpy as np
import openpyxl
import pandas as pd
import pytest

from seasonlens.models import InputError

from .files import MONTHS, QUARTERS, VALUES, assert_series, lines, pc_axis, read

PAIRS = list(zip(MONTHS, VALUES, strict=True))
NUMBERS = " ".join(map(str, VALUES))


def table(rows, caption=""):
    return f"<table>{caption}" + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows) + "</table>"


PLAIN = table([["date", "sales"], *PAIRS])
SPANNED = "<table><tr><th>Year<th>Month<th>sales" + "".join(
    f"<tr>{f'<th rowspan=12>{p.year}' * (p.month == 1)}<td>{p.strftime('%b')}<td>{v}<sup>1</sup>" for p, v in PAIRS
)
ACROSS = (
    "<table><tr><td rowspan=2>" + "".join(f"<th colspan=12>{year}" for year in (1998, 1999, 2000))
    + "<tr>" + "".join(f"<th>{p.strftime('%b')}" for p in MONTHS)
    + "<tr><th>sales" + "".join(f"<td><span style='display: none'>9</span>{v}&nbsp;" for v in VALUES)
)  # fmt: skip
BY_YEAR = "".join(
    f"<h2>Sales in {year}</h2>"
    + table([["month", "sales"], *([p.strftime("%B"), v] for p, v in PAIRS if p.year == year)])
    for year in (2000, 1999, 1998)
)
EXCEL_XML = (
    '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" '
    'xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="A"><Table>'
    '<Row><Cell ss:Index="3"><Data ss:Type="String">sales</Data></Cell></Row>'
    + "".join(
        f'<Row><Cell ss:MergeAcross="1"><Data ss:Type="DateTime">{p}-01T00:00:00.000</Data></Cell>'
        f'<Cell><Data ss:Type="Number">{v}</Data></Cell></Row>'
        for p, v in PAIRS
    )
    + "</Table></Worksheet></Workbook>"
)


def gretl(frequency=12, start="1998:01", head='<!DOCTYPE gretldata SYSTEM "gretldata.dtd">'):
    return (
        f'<?xml version="1.0"?>\n{head}\n<gretldata frequency="{frequency}" startobs="{start}" type="time-series">'
        '<variables><variable name="sales" label="Retail sales"/><variable name="x"/></variables><observations>'
        + "".join(f"<obs>{v} {'NA' if k % 2 else 1.234} </obs>" for k, v in enumerate(VALUES))
        + "</observations></gretldata>"
    )


def demetra(*series):
    each = "".join(f'<ts name="{name}">{data}</ts>' for name, data in series)
    return f'<tsworkspace xmlns="ec"><tscollection name="c"><data>{each}</data></tscollection></tsworkspace>'


MONTHLY = f'<tsdata freq="12" ystart="1998" pstart="1"><data>{NUMBERS}</data></tsdata>'
QUARTERLY = (
    f"<tsdata><freq>4</freq><firstYear>1998</firstYear><firstPeriod>1</firstPeriod><data>{NUMBERS}</data></tsdata>"
)


def sdmx(series):
    return f'<m:Data xmlns:m="m" xmlns="d"><m:Header><m:ID>1</m:ID></m:Header><m:DataSet>{series}</m:DataSet></m:Data>'


def generic(key, time):
    return "".join(
        f'<Series><SeriesKey><Value {key}="FREQ" value="M"/><Value {key}="ITEM" value="{name}"/></SeriesKey>'
        + "".join(
            f'<Obs>{time.format(p)}<ObsValue value="{v * k}"/><Attributes><Value {key}="OBS_STATUS" value="A"/>'
            "</Attributes></Obs>"
            for p, v in PAIRS
        )
        + "</Series>"
        for k, name in enumerate(["sales", "costs"], 1)
    )


FILES = {
    "a fragment": f"<p>Weekly report</p>{PLAIN}",
    "a layout of tables": f"<!DOCTYPE html><script>1 < 2</script>{table([['Home', 'About']])}{table([[PLAIN]])}",
    "as Excel saves it": f'<html xmlns:x="urn:schemas-microsoft-com:office:excel"><body>{PLAIN}</body></html>',
    "years that span rows": SPANNED,
    "years that span columns": ACROSS,
    "a table for each year": BY_YEAR,
    "Excel 2003": EXCEL_XML,
    "gretl": gretl(),
    "gretl, compressed": gzip.compress(gretl().encode()),
    "JDemetra+": demetra(("sales", MONTHLY), ("later", MONTHLY.replace("1998", "1999")), ("gdp", QUARTERLY)),
    "SDMX 2.0, generic": sdmx(generic("concept", "<Time>{}</Time>")),
    "SDMX 2.1, generic": sdmx(generic("id", '<ObsDimension value="{}"/>')),
    "SDMX, structure-specific": sdmx(
        "".join(
            f'<Series ITEM="{name}" UNIT_MULT="3">'
            + "".join(f'<Obs TIME_PERIOD="{p.year}-M{p.month:02}" OBS_VALUE="{v * k}"/>' for p, v in PAIRS)
            + "</Series>"
            for k, name in enumerate(["sales", "costs"], 1)
        )
    ),
    "SDMX, flat": sdmx(
        "".join(f'<Obs ITEM="{n}" TIME_PERIOD="{p}" OBS_VALUE="{v}"/>' for n in ("sales", "costs") for p, v in PAIRS)
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_series_is_found(kind):
    assert_series(read(FILES[kind]).table["sales"].dropna())


def test_what_the_formats_say_of_their_series():
    assert list(read(gretl(), labels=True).table) == ["Retail sales", "x"]
    assert read(gretl()).table["x"].iloc[0] == 1.234
    assert_series(read(gretl(4, "1998:1")).table["sales"], QUARTERS)
    assert_series(read(FILES["JDemetra+"], sheet="c (4 a year)").table["gdp"], QUARTERS)
    assert read(gretl(5, "2021-02-01"), aggregate="sum").table["sales"].tolist() == [sum(VALUES[:20])]
    declared = '<meta charset="windows-1250">' + PLAIN.replace("sales", "ż") + "<p>"
    assert (list((reading := read(declared.encode("cp1250"))).table), reading.notes) == (["ż"], [])


def test_headings_in_angle_brackets_are_no_tags():
    assert_series(read(lines([["<DATE>", "<CLOSE>"], *PAIRS])).table["<CLOSE>"])
    assert_series(read(lines([["See <table> 3"], ["date", "sales"], *PAIRS])).table["sales"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gretl(head='<!DOCTYPE gretldata [<!ENTITY name "sales">]>'), "entities"),
        (gretl()[:-300], "damaged, cut short"),
        ("<!DOCTYPE html><p>Not found", "no table"),
        ('<?xml version="1.0"?><feed><entry>1</entry></feed>', "holds no series"),
        ("<table>" + "<tr>" + "<td colspan=1000 rowspan=9999>1" * 100 + "<tr>" * 200, "limit of 10,000,000 cells"),
    ],
    ids=range(5),
)
def test_a_refusal_names_its_cause(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_nothing_is_fetched(tmp_path):
    (tmp_path / "own.dtd").write_text('<!ATTLIST variable label CDATA "fetched">')
    with socket.create_server(("127.0.0.1", 0)) as listener:
        for address in (f"http://127.0.0.1:{listener.getsockname()[1]}/own.dtd", (tmp_path / "own.dtd").as_uri()):
            content = gretl(head=f'<!DOCTYPE gretldata SYSTEM "{address}">')
            assert list(read(content, labels=True).table) == ["Retail sales", "x"]
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_sdmx_rows_that_are_deleted_or_in_another_unit():
    rows = [["ACTION", "ITEM", "TIME_PERIOD", "OBS_VALUE", "UNIT_MULT"]]
    rows += [["I", "sales", p, v * 1000, 3] if p.year < 2000 else ["I", "sales", p, v, 6] for p, v in PAIRS]
    rows += [["I", "costs", p, v, 0] for p, v in PAIRS] + [["D", "costs", MONTHS[5], VALUES[5], 0]]
    reading = read(lines(rows))
    assert list(reading.table) == ["sales", "costs"]
    np.testing.assert_allclose(reading.table["sales"], VALUES)
    assert reading.table["costs"].isna().tolist() == list(MONTHS[5] == MONTHS)
    assert ["deleted" in reading.notes[0], "UNIT_MULT" in reading.notes[1]] == [True, True]


@pytest.mark.parametrize("items", [("sales", "costs"), ("sales", "sales")])
def test_sdmx_series_in_different_units_keep_their_own(items):
    rows = [["TIME_PERIOD", "ITEM", "UNIT_MULT", "OBS_VALUE"]]
    rows += [[p, item, power, v] for item, power in zip(items, (3, 6), strict=True) for p, v in PAIRS]
    reading = read(lines(rows))
    assert reading.table.T.to_numpy().tolist() == [VALUES, VALUES] and reading.notes == []


def test_sdmx_periods_with_a_duration():
    rows = [["TIME_PERIOD", "OBS_VALUE"], *zip(QUARTERS.start_time.strftime("%Y-%m-%d/P3M"), VALUES, strict=True)]
    assert_series(read(lines(rows)).table.iloc[:, 0], QUARTERS)


@pytest.mark.parametrize("opening", ['LANGUAGES="en","sv";\n', 'TITLE="Sales by "\n"month";\n'])
def test_pc_axis_may_open_with_any_keyword(opening):
    content = pc_axis({"item": ["sales"], "month": list(MONTHS.strftime("%YM%m"))}, VALUES)
    assert_series(read(opening + content).table.iloc[:, 0])


def test_a_workbook_of_formulas_that_were_never_worked_out():
    book = openpyxl.Workbook()
    for row in [["date", "sales"], *([str(p), f"={v}*1"] for p, v in PAIRS)]:
        book.active.append(row)
    book.save(file := io.BytesIO())
    with pytest.raises(InputError, match="formulas have no stored values"):
        read(file.getvalue())
    for row, value in enumerate(VALUES, 2):
        book.active.cell(row, 3, value)
    book.save(file := io.BytesIO())
    assert "formulas have no stored values" in read(file.getvalue()).notes[0]


def test_an_unclosed_quote_in_a_long_file_loses_nothing(monkeypatch):
    days = pd.date_range("2000-01-01", "2002-12-31").repeat(12).strftime("%Y-%m-%d")
    rows = [f'{day},"Smith, {k % 7}",{k % 9}.5' for k, day in enumerate(days)]
    expected = read("\n".join(["date,customer,amount", *rows]), aggregate="sum").table
    rows[50] = rows[50].replace('"Smith, 1"', '"Smith')
    monkeypatch.setattr("seasonlens.models.reading.formats.splitting._fit_header", None)  # the way that takes minutes
    reading = read("\n".join(["date,customer,amount", *rows]), aggregate="sum")
    assert reading.table.equals(expected) and "line 52 is never closed" in reading.notes[0]
