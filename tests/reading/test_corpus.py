"""Files as publishers made them, through the library and the command line."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from seasonlens.cli import main
from seasonlens.models.reading import read_table

# Every other file's expected series is its first.
COLUMNS = {"eurostat_ei_isen_m.tsv": "NSA,IS-CEL-GWH,IT", "eurostat_databrowser_retail.xlsx": "Italy"}
FACTS = ("first", "last", "n", "missing", "first_value", "last_value")


def facts(table, name):
    series = table[COLUMNS.get(name, table.columns[0])]
    series = series.loc[series.first_valid_index() : series.last_valid_index()]
    return (str(series.index[0]), str(series.index[-1]), len(series), series.isna().sum(), *series.iloc[[0, -1]])


@pytest.mark.parametrize("way", ["library", "command"])
def test_every_file_reads_as_expected(corpus, capsys, way):
    expected, found = json.loads((corpus / "files" / "expected.json").read_text()), {}
    for name, entry in expected.items():
        path, start = corpus / "files" / name, entry.get("start")
        if way == "library":
            table = read_table(path, start)
        else:
            assert main(["read", str(path), *(["--start", start] if start else [])]) == 0
            table = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="date")
        found[name] = facts(table, name)
    assert found == {name: tuple(entry[fact] for fact in FACTS) for name, entry in expected.items()}


# The series that expected.json describes: its plain name, and its label.
MORE = {
    "bea_gdplev.xlsx": ["GDP in billions of current dollars"] * 2,
    "census_mrts_sheet_per_year.xlsx": [
        "Retail and food services sales, total",
        "Retail and food services sales, total (NOT ADJUSTED)",
    ],
    "eia_mer_yyyy13.csv": ["Total Fossil Fuels Production"] * 2,
    "cbs_opendata.csv": ["2005 / Indexcijfers2000100_3", "GoederenEnDiensten 2005 / Indexcijfers2000100_3"],
    "ine_1001.px": ["Total / Ambos sexos"] * 2,
    "icane_jsonstat.json": ["Ambos sexos / Total / Población"] * 2,
    "french_factors.zip": ["Mkt-RF"] * 2,
    "stata_manufac.dta": ["hours", "Average weekly hours: manufacturing"],
    "bis_property.csv": ["4T / N / 628", "Emerging market economies (aggregate) / Nominal / Index, 2010 = 100"],
    "rba_g01.xls": ["ABS / RBA / GCPIAG", "Consumer price index"],
    "bls_cpiai.txt": ["value"] * 2,
}


@pytest.mark.parametrize("labels", [False, True])
def test_every_further_file_reads_as_expected(corpus, labels):
    expected, found = json.loads((corpus / "more-files" / "expected.json").read_text()), {}
    for name in expected:
        found[name] = facts(read_table(corpus / "more-files" / name, labels=labels)[[MORE[name][labels]]], name)
    assert found == {name: tuple(entry[fact] for fact in FACTS) for name, entry in expected.items()}


def test_thirty_sheets_join_into_the_published_panel(corpus):
    table = read_table(corpus / "more-files" / "census_mrts_sheet_per_year.xlsx", labels=True)
    for panel, heading in (("raw", "(NOT ADJUSTED)"), ("official", "(ADJUSTED)")):
        block = table.filter(like=f" {heading}")
        for name, series in pd.read_csv(corpus / "panels" / f"us_retail_{panel}.csv", index_col="date").items():
            assert any(np.array_equal(series, own, equal_nan=True) for _, own in block.items()), name


def test_clean_series_read_as_pandas_reads_them(corpus):
    paths = sorted((corpus / "series").glob("*.csv"))
    assert paths
    for path in paths:
        table, expected = read_table(path), pd.read_csv(path, index_col="date")
        table.index = table.index.asfreq("M", "start").astype(str)
        pd.testing.assert_frame_equal(table, expected.astype(float), check_exact=True)


def test_every_hard_file_reads_as_expected(corpus):
    expected, found = json.loads((corpus / "hard-files" / "expected.json").read_text(encoding="utf-8")), {}
    for name, entry in expected.items():
        table = read_table(corpus / "hard-files" / name, labels=True, **entry.get("options", {}))
        found[name] = pytest.approx(facts(table[[" ".join(entry["series"].split())]], name))
    assert found == {name: tuple(entry[fact] for fact in FACTS) for name, entry in expected.items()}
