import io

import pandas as pd
import pytest
from distributed import Client, LocalCluster

from seasonlens.cli import main
from seasonlens.models import InputError, adjust, adjust_all, read_table
from seasonlens.models.reading import to_csv
from support import base

TABLE = pd.DataFrame({"=a": base(1), "flat": base() * 0 + 3, "../b": base(2)[24:], "short": base(3)[:20]})


def check(batch):
    assert list(batch.summary["status"]) == ["ok", "failed", "ok", "failed"]
    assert "nothing to adjust" in batch.summary["error"]["flat"]
    assert "too short" in batch.summary["error"]["short"]
    for name, table in batch.tables.items():
        alone = adjust(TABLE[name])
        assert table.equals(alone.table)
        assert batch.summary["lam"][name] == alone.lam


def test_a_failure_stops_nothing():
    ticks = []
    check(adjust_all(TABLE, progress=lambda: ticks.append(1)))
    assert len(ticks) == 4
    with pytest.raises(InputError, match="method"):
        adjust_all(TABLE, method="x11")


def test_on_a_dask_cluster():
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        check(adjust_all(TABLE, executor=client.get_executor()))


def test_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "many.csv").write_text(to_csv(TABLE))
    assert main(["adjust", "many.csv", "--all", "--method", "arima"]) == 0
    printed, folder = capsys.readouterr(), tmp_path / "many-adjusted"
    assert sorted(path.name for path in folder.iterdir()) == ["1-a.csv", "3-b.csv", "summary.csv"]
    assert (folder / "summary.csv").read_text() == printed.out
    summary = pd.read_csv(io.StringIO(printed.out), index_col="series")
    assert summary["model"]["'=a"].startswith("ARIMA")
    assert read_table(folder / summary["file"]["../b"]).equals(adjust(TABLE["../b"], method="arima").table)
    assert "4/4" in printed.err and "flat: Every value is 3" in printed.err

    assert main(["adjust", "many.csv", "--all"]) == 2
    assert "earlier results" in capsys.readouterr().err
    assert main(["adjust", "many.csv", "--all", "--output", "many-adjusted", "--workers", "1"]) == 0
