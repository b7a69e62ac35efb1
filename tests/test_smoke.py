"""One use of each thing that we ask of a dependency. `make lowest` runs it with the oldest versions allowed."""

import gzip
import json
import re
from urllib.request import urlopen

import pandas as pd
import pytest

import seasonlens as sl
from callbacks import Server, frames_request, search_request
from driver import serving
from seasonlens.cli import main
from seasonlens.models.effects.calendar import countries
from seasonlens.models.effects.feasts import FEASTS
from seasonlens.models.reading import to_csv
from seasonlens.models.storage.xlsx import workbook

AIR = sl.example("air_passengers")


@pytest.mark.parametrize("method", ["structural", "arima", "x11"])
def test_each_method(method, tmp_path):
    result = sl.adjust(AIR[:-2], method=method, country="US")
    sl.save_analysis(result, tmp_path / "saved.json")
    later = sl.update(sl.open_analysis(tmp_path / "saved.json"), AIR).adjustment
    assert later.table["sa"].iloc[-1] == pytest.approx(485, rel=0.03)
    assert sl.diagnose(later).verdicts[0].finding == "The series is seasonal."
    assert sl.forecast(AIR, 1, method=method).table["median"].iloc[0] == pytest.approx(448, rel=0.03)
    assert json.loads(sl.plot(result).to_json())["data"] and "λ" in result._repr_html_()
    assert sl.compare(sl.example("uk_lung_deaths"), {"male": 1, "female": 1}, method=method).error_ratio > 0


def test_the_forward_search():
    for years in range(3, 13):
        assert sl.forward_search(AIR[: 12 * years], 1, calendar="none", outliers="none").score.iloc[-1] < 0


def test_each_feast_and_calendar():
    dates = {name: [day.isoformat() for day in feast.dates(2019)] for name, feast in FEASTS.items()}
    assert dates == {
        "easter": ["2019-04-21"],
        "orthodox-easter": ["2019-04-28"],
        "chinese-new-year": ["2019-02-05"],
        "diwali": ["2019-10-27"],
        "ramadan": ["2019-06-05"],
        "eid-al-adha": ["2019-08-11"],
    }
    assert all(feast.dates(year) for feast in FEASTS.values() for year in range(1924, 2101))
    assert len(sl.adjust(AIR, 0, calendar=list(FEASTS), outliers="none").effects) == len(FEASTS)
    assert len(countries()) > 200


def test_each_format(tmp_path):
    table = AIR.set_axis(["Sprzedaż biletów ogółem"], axis=1)
    files = {
        "csv": gzip.compress(to_csv(table).encode("cp1250")),
        "html": table.to_html().encode(),
        "xlsx": workbook({"Data": table}),
        "parquet": table.to_parquet(),
    }
    for kind, contents in files.items():
        (tmp_path / kind).write_bytes(contents)
        pd.testing.assert_frame_equal(sl.read_table(tmp_path / kind), table)


def test_the_command_line(tmp_path, capsys):
    (tmp_path / "trade.csv").write_text(to_csv(sl.example("japan_trade")))
    outputs = ["--output", str(tmp_path / "out"), "--workbook", str(tmp_path / "all.xlsx")]
    assert main(["adjust", str(tmp_path / "trade.csv"), "--all", *outputs]) == 0
    assert "Adjusted 2 of 2 series" in capsys.readouterr().err


def test_the_server():
    with serving() as (address, _):
        for script in re.findall(r'<script src="/([^"]+)"', urlopen(address).read().decode()):
            assert urlopen(address + script).status == 200
        server = Server(address)
        analysis = server.upload(to_csv(AIR))["analysis"]["data"]
        assert "frames" in server.call("frames-request", frames_request(analysis))
        assert "fan-chart" in server.call("search-request", search_request(analysis, 0.5))
