import io
import os
import subprocess
import sys
import types

import numpy as np
import pandas as pd
import pytest

from seasonlens import cli, flags
from seasonlens.cli import main
from seasonlens.models import adjust
from seasonlens.models.reading import ReadOptions, to_csv
from support import base

T = np.arange(60)
SALES = pd.Series(
    100 * np.exp(0.004 * T + 0.2 * np.sin(np.pi * T / 6) + 0.02 * np.random.default_rng(0).standard_normal(60)),
    pd.period_range("2010-01", periods=60, freq="M", name="date"),
)


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "sales.csv"
    pd.DataFrame({"sales": SALES, "売上": 2 * SALES}).to_csv(path, sep=";", decimal=",")
    return str(path)


@pytest.fixture
def run(capsys):
    def run(*argv):
        return cli.main(argv), *capsys.readouterr()

    return run


def parsed(text):
    return pd.read_csv(io.StringIO(text), index_col="date")


def test_read_prints_tidy_csv(run, file):
    status, out, err = run("read", file, "--first", "2011-01")
    assert (status, err) == (0, "")
    assert parsed(out)["sales"].to_dict() == {str(month): value for month, value in SALES["2011":].items()}


def test_every_reading_option_has_a_flag():
    assert list(flags.READING_FLAGS) == list(ReadOptions.model_fields)


@pytest.mark.parametrize("power", ["-0.5", "-5e-1"])
def test_adjust_agrees_with_the_library(run, file, power):
    flags = ["--lambda", power, "--calendar", "easter,length", "--outliers", "LS:2013-02,AO:2011-04"]
    status, out, err = run("adjust", file, *flags)
    expected = adjust(SALES, -0.5, calendar=["easter", "length"], outliers=[("AO", "2011-04"), ("LS", "2013-02")])
    assert status == 0
    np.testing.assert_array_equal(parsed(out), expected.table)
    assert "'sales', the first of 2 series" in err


def test_rates_and_balances_agree_with_the_library(run, tmp_path):
    y = (SALES - 120).rename("net")
    y.to_csv(path := tmp_path / "net.csv")
    for flags_, options in (
        (["--bounds", "-100,100"], {"bounds": (-100, 100)}),
        (["--kind", "balance", "--lambda", "0"], {"kind": "balance", "lam": 0}),
    ):
        status, out, _ = run("adjust", str(path), *flags_)
        assert status == 0 and np.allclose(parsed(out), adjust(y, **options).table)
    status, _, err = run("forecast", str(path), "--kind", "rate")
    assert status != 0 and "bounds, 0 and 100" in err and "January 2010" in err


def test_adjust_takes_the_named_column_and_reports_its_lambda(run, file):
    status, out, err = run("adjust", file, "--column", "売上", "--calendar", "none", "--outliers", "none")
    assert status == 0
    np.testing.assert_array_equal(parsed(out)["observed"], 2 * SALES)
    assert err.startswith("Chose lambda = ")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--column", "costs"], "no series 'costs'"),
        (["--lambda", "7"], "--lambda must be"),
        (["--lambda", "nan"], "--lambda must be"),
        (["--lambda", "big"], "not a number"),
        (["--method", "x12"], "--method"),
        (["--calendar", "xmas"], "--calendar must be"),
        (["--outliers", "2020-04"], "AO:2020-04"),
        (["--date-column", "0"], "--date-column must be"),
        (["--last", "2011-06"], "too short"),
        (["--colour"], "--colour"),
    ],
)
def test_bad_input_is_one_line(run, file, flags, words):
    status, out, err = run("adjust", file, *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_a_question_names_the_flag(run, tmp_path):
    (path := tmp_path / "f").write_text("01/02/2020,1.5\n01/03/2020,2\n01/04/2020,4")
    status, _, err = run("read", str(path))
    assert status == 2
    assert "--date-order dmy (day first) or --date-order mdy" in err
    assert run("read", str(path), "--date-order", "dmy")[1].startswith("date,value\n2020-02,1.5\n")


def test_no_command_serves_the_dashboard(run, monkeypatch):
    calls = []
    monkeypatch.setitem(sys.modules, "seasonlens.app", types.SimpleNamespace(serve=lambda *a: calls.append(a)))
    statuses = [run(*flags)[0] for flags in ([], ["--host", "::1", "--port", "9", "--no-browser"], ["--port", "70000"])]
    assert statuses == [0, 0, 2]
    assert calls == [("127.0.0.1", 8050, True), ("::1", 9, False)]


def test_output_is_utf8_whatever_the_terminal(file):
    command = [sys.executable, "-m", "seasonlens.cli", "read", file]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, check=True)
    assert done.stdout.decode().startswith("date,sales,売上")


def test_flags_for_real_series(tmp_path, capsys):
    y = base().mask(base().index == "2012-03", 0)
    (tmp_path / "y.csv").write_text(to_csv(y.to_frame()))
    flags = (
        "--lambda 0 --zeros closed --keep-level yes --disrupted 2015-03:2015-08,2017-01:2017-02 --outliers SO:2014-05"
    )
    calendar = "--calendar working-days --country GB-ENG --shift 2"
    assert main(["adjust", str(tmp_path / "y.csv"), *flags.split(), *calendar.split()]) == 0
    options = {"zeros": "closed", "keep_level": True, "disrupted": [("2015-03", "2015-08"), ("2017-01", "2017-02")]}
    expected = adjust(y, 0, outliers=[("SO", "2014-05")], calendar="working-days", country="GB-ENG", shift=2, **options)
    printed = capsys.readouterr()
    assert printed.out == to_csv(expected.table)
    assert "Disrupted: March 2015 to August 2015" in printed.err
    assert main(["adjust", str(tmp_path / "y.csv"), "--disrupted", "2015-03"]) == 2
    assert "first and last dates" in capsys.readouterr().err
