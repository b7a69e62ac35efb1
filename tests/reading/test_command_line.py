"""The reader's newer options and formats as the command line takes them."""

import json

import pytest

from reading.files import MONTHS, VALUES, json_stat, lines
from reading.test_dates import fiscal_quarters
from reading.test_transactions import sales, weekly
from seasonlens.cli import main
from seasonlens.models import adjust, read_table, save_analysis
from seasonlens.models.reading import to_csv

BODY = [[month, value, 2 * value] for month, value in zip(MONTHS, VALUES, strict=True)]
CODED = lines([["Title", "Prices", "Wages"], [], ["ID", "P1", "W1"], *BODY])
IN_TOKYO = MONTHS.to_timestamp().tz_localize("Asia/Tokyo").tz_convert(None)


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, text, *flags):
        (tmp_path / "file").write_text(text)
        assert main([command, str(tmp_path / "file"), *flags]) == 0
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("text", "flags", "opening"),
    [
        (CODED, "", "date,P1,W1\n"),
        (CODED, "--labels", "date,Prices,Wages\n"),
        (CODED, "--cells A3:B20", "date,P1\n1998-01,"),
        (sales().drop(columns="items").to_csv(index=False), "--aggregate sum --split-by shop", "date,"),
        ((weekly() * 0 + 700).to_csv(), "--aggregate share --week-date first", "date,v\n2019-01,3100.0\n"),
        (lines(fiscal_quarters("{}/{} Q{}")), "--year-start 7", "date,value\n2010Q3,"),
        (lines(zip(IN_TOKYO, VALUES, strict=True)), "--time-zone Asia/Tokyo", "date,value\n1998-01,"),
    ],
    ids=range(7),
)
def test_flags(run, text, flags, opening):
    printed = run("read", text, *flags.split())
    assert printed.startswith(opening)
    assert ("North" in printed) == ("--split-by" in flags)


def test_json_is_a_saved_analysis_only_if_it_says_so(run, tmp_path):
    cube = json_stat({"month": list(MONTHS.strftime("%YM%m"))}, VALUES)
    table = run("adjust", cube, "--lambda", "0", "--save", str(kept := tmp_path / "kept.json"))
    assert table.splitlines()[1].startswith(f"1998-01,{VALUES[0]},")
    assert run("adjust", json.dumps(dict(reversed(json.loads(kept.read_text()).items())))) == table


def test_an_analysis_saved_under_a_label_finds_its_series(run, tmp_path):
    (tmp_path / "coded").write_text(CODED)
    result = adjust(read_table(tmp_path / "coded", labels=True)["Wages"], 0)
    save_analysis(result, kept := tmp_path / "kept.json")
    assert run("adjust", CODED, "--column", "Wages", "--lambda", "0") == to_csv(result.table)
    assert run("adjust", CODED, "--apply", str(kept)).splitlines()[1].startswith(f"1998-01,{2 * VALUES[0]},")
