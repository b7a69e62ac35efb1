import io

import pandas as pd
import pytest

import seasonlens as sl
from seasonlens.cli import main
from support import air
from x13_program import AIRLINE_IN_LOGS, as_datevalue, largest_gap, run, saving_adjusted

TEXT = "series{file='air.dat' format='datevalue'}\n" + AIRLINE_IN_LOGS + "regression{variables=td} outlier{} x11{}\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "air.spc").write_text(TEXT)
    (tmp_path / "air.dat").write_text(as_datevalue(air()))
    return tmp_path


def test_adjust_prints_x13s_numbers(capsys):
    assert main(["adjust", "air.spc", "--save", "air.json"]) == 0
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))["sa"]
    assert largest_gap(printed, run(saving_adjusted(TEXT), {"air.dat": as_datevalue(air())}).adjusted) < 1e-4
    assert sl.open_analysis("air.json").table.equals(sl.open_analysis("air.spc").table)


def test_save_writes_a_specification_and_says_what_it_lacks(folder, capsys):
    assert main(["adjust", "air.dat", "--outliers", "RP:1953-06:1954-02", "--save", "ours.spc"]) == 0
    assert "X-13 has no structural model" in capsys.readouterr().err
    assert "rp1953.Jun-1954.Feb" in (folder / "ours.spc").read_text()
    assert len(run((folder / "ours.spc").read_text()).adjusted) == 144


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        ("adjust air.spc --save air.spc", "would overwrite the input"),
        ("adjust air.spc --factors air.dat", "would overwrite air.dat, which the specification names"),
        ("adjust air.spc --lambda 1", "--lambda does not apply"),
        ("adjust air.dat --all --save all.spc", "holds one series"),
        ("forecast air.spc", "seasonlens adjust FILE"),
    ],
)
def test_refusals_leave_the_files_alone(folder, capsys, argv, words):
    assert main(argv.split()) == 2
    assert words in capsys.readouterr().err
    assert {path.name: path.read_text() for path in folder.iterdir()} == {
        "air.spc": TEXT,
        "air.dat": as_datevalue(air()),
    }
