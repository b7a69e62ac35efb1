import csv
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from seasonlens.cli import main
from seasonlens.models import InputError, adjust, adjust_all, open_set, read_table, save_set, update
from seasonlens.models.batch.files import summary_csv, tidy_csv
from seasonlens.models.batch.folder import with_file_names
from seasonlens.models.batch.overview import common_lambda
from seasonlens.models.reading import ReadOptions, read_bytes, to_csv
from seasonlens.workspace.files import Files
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
        adjust_all(TABLE, method="x12")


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


PANEL = pd.DataFrame({name: base(seed) for seed, name in enumerate(["north", "south", "west"])})


def test_the_summary_gives_the_latest_change_and_the_interval():
    row, alone = adjust_all(PANEL[["north"]]).summary.iloc[0], adjust(PANEL["north"])
    assert list(row[["change", "change_lower", "change_upper"]]) == list(alone.components.growth.iloc[-1])
    assert tuple(row[["lam_lower", "lam_upper"]]) == alone.choices.profile.interval
    assert (row["first"], row["last"]) == ("2010-01", "2019-12")


def test_a_saved_set_opens_whole(tmp_path):
    batch = adjust_all(TABLE.assign(empty=np.nan), by_series={"=a": {"method": "arima"}}, calendar="full")
    save_set(batch, tmp_path / "set.json")
    again = open_set(tmp_path / "set.json")
    assert list(again.summary.index) == [*TABLE, "empty"]
    assert list(again.summary["by_hand"][:4]) == [True, False, False, False]
    assert "nothing to adjust" in again.summary["error"]["flat"]
    assert again.tables["=a"].equals(adjust(TABLE["=a"], method="arima", calendar="full").table)
    assert again.tables["../b"].equals(batch.tables["../b"])


def test_a_set_of_format_1_gives_what_it_gave():
    batch = open_set(Path(__file__).parent / "reference" / "set-v1.json")
    assert list(batch.summary["lam"]) == pytest.approx([-1.0, -0.2564], abs=1e-4)
    assert [table["sa"].iloc[-1] for table in batch.tables.values()] == pytest.approx([1186.982, 489.246], rel=1e-5)


@pytest.mark.parametrize("mode", ["frozen", "refit", "again"])
def test_next_month_is_what_update_gives(mode, tmp_path):
    save_set(adjust_all(PANEL[:-3], country="DE"), tmp_path / "set.json")
    later = PANEL.drop(columns="west").assign(east=base(7))
    later.iloc[-2, 0] *= 1.6
    batch = adjust_all(later, previous=tmp_path / "set.json", mode=mode)
    for name in ("north", "south"):
        updated = update(adjust(PANEL[name][:-3], country="DE"), later[name], mode=mode)
        assert batch.tables[name].equals(updated.adjustment.table)
        shares = 100 * updated.revisions["revision"] / updated.revisions["previous"]
        assert abs(batch.summary["revision"][name]) == pytest.approx(shares.abs().max())
    assert "AO 2019-11" in batch.summary["outliers"]["north"]
    assert batch.summary["new_values"]["south"].startswith("2019-10: ")
    assert batch.tables["east"].equals(adjust(later["east"], country="DE").table)
    assert {"Appeared: east.", "Vanished: west."} <= set(batch.findings)
    # One that comes back still has its model.
    assert not adjust_all(PANEL, previous=batch).summary["appeared"]["west"]


def test_the_three_modes_hold_what_they_say():
    previous = adjust(PANEL["north"][:-12])
    frozen, refit, again = (update(previous, PANEL["north"], mode=m).adjustment for m in ("frozen", "refit", "again"))
    assert frozen.lam == refit.lam == previous.lam != again.lam
    assert frozen.fit.estimate.theta == pytest.approx(previous.fit.estimate.theta)
    assert refit.fit.estimate.loglik > frozen.fit.estimate.loglik
    # A frozen month does not make the choices any less automatic in the next.
    assert update(frozen, PANEL["north"], mode="again").adjustment.table.equals(again.table)


def test_a_series_that_now_fails_is_named_and_keeps_its_model():
    later = PANEL.copy()
    later.iloc[-1, 0] = -5
    later.loc[(later.index.month == 3) & (later.index.year >= 2018), "south"] *= 1.5
    batch = adjust_all(later, previous=adjust_all(PANEL[:"2017"], outliers="none"))
    assert "Cannot be adjusted: north." in batch.findings
    assert "pattern breaks in March 2018" in batch.summary["newly_failed"]["south"]
    assert batch.saved.members[0].specification is not None


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([(0.1, -0.1, 0.3), (0.2, -0.05, 0.45)], "0 lies within every interval"),
        ([(0.0, -0.2, 0.2)] * 10 + [(0.41, 0.21, 0.61)] + [(0.15, -0.05, 0.35)] * 10, "chance explains"),
        ([(0.25, 0.2, 0.3)] * 6 + [(0.08, 0.02, 0.14)], "No one λ"),
        ([(0.0, -0.1, 0.1), (1.0, 0.9, 1.1)], "0.5, suits none"),
    ],
)
def test_whether_one_lambda_suits_all(rows, words):
    assert (
        words
        in common_lambda(pd.DataFrame(rows, columns=["lam_best", "lam_lower", "lam_upper"]).assign(kind="rate"))[1]
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "newer Seasonlens"),
        ({"members": [{}]}, "damaged"),
        ({"format": "seasonlens-analysis"}, "one series"),
    ],
)
def test_a_set_that_cannot_be_used(change, message, tmp_path):
    (tmp_path / "set.json").write_text(json.dumps(json.loads(adjust_all(TABLE[["flat"]]).saved.dumps()) | change))
    with pytest.raises(InputError, match=message):
        adjust_all(TABLE, previous=tmp_path / "set.json")


def test_sets_and_whole_files_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("old.csv").write_text(to_csv(TABLE[:-2]))
    Path("new.csv").write_text(to_csv(TABLE))
    assert main(["adjust", "old.csv", "--all", "--save", "set.json"]) == 0
    assert main(["adjust", "set.json", "--all"]) == 0
    assert Path("set-adjusted/1-a.csv").read_text() == Path("old-adjusted/1-a.csv").read_text()
    files = ["--workbook", "all.xlsx", "--tidy", "all.csv"]
    assert main(["adjust", "new.csv", "--all", "--apply", "set.json", "--refit", *files]) == 0
    assert "New values: for 2 series, up to 2019-12." in capsys.readouterr().err
    expected = update(adjust(TABLE["=a"][:-2]), TABLE["=a"], mode="refit").adjustment.table
    tidy = pd.read_csv("all.csv").query('series == "\'=a"')
    assert list(tidy["sa"]) == pytest.approx(list(expected["sa"]))
    book = openpyxl.load_workbook("all.xlsx")
    assert book.sheetnames == ["Data", "Adjusted", "Lower", "Upper", "Trend", "Summary", "Settings"]
    assert (book["Upper"]["B1"].value, book["Upper"]["B1"].data_type) == ("=a", "s")
    assert book["Upper"]["B2"].value == pytest.approx(expected["sa_upper"].iloc[0])


def test_names_stay_text(tmp_path):
    names = ["x" * 501, "a;=2+2", 'b;"=1', "बिक्री मासिक"]
    table = pd.DataFrame({name: base(k)[:48] for k, name in enumerate([*names, "y" * 40_000])})
    save_set(batch := adjust_all(table, 0), tmp_path / "set.json")
    assert list(open_set(tmp_path / "set.json").tables) == names
    assert list(with_file_names(batch)["file"][1:4]) == ["2-a-2-2.csv", "3-b-1.csv", "4-बिक्री-मासिक.csv"]
    for text in (tidy_csv(batch), summary_csv(batch.rows), to_csv(table[names])):
        as_in_europe = csv.reader(io.StringIO(text), delimiter=";")
        assert not [cell for row in as_in_europe for cell in row if cell.startswith("=")]
    for text in (tidy_csv(batch), to_csv(table[names])):
        assert any(name.startswith("a;=2+2") for name in read_bytes(text.encode()).table)
    on_page = Files([batch.saved.dumps().encode()])
    assert next(iter(on_page.reading(on_page.digests[0], "", ReadOptions()).table)) == "x" * 300
