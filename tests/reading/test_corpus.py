"""Files as publishers made them, through the library and the command line."""

import io
import json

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


def test_clean_series_read_as_pandas_reads_them(corpus):
    paths = sorted((corpus / "series").glob("*.csv"))
    assert paths
    for path in paths:
        table, expected = read_table(path), pd.read_csv(path, index_col="date")
        table.index = table.index.asfreq("M", "start").astype(str)
        pd.testing.assert_frame_equal(table, expected.astype(float), check_exact=True)
