"""Next month's data: alerts, the causes of revisions, published figures, and --strict."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import seasonlens as sl
from seasonlens.cli import main
from seasonlens.models.reading import to_csv
from seasonlens.models.storage.export import python_call
from support import METHODS, PLAIN, base

Y = base()
TABLE = pd.DataFrame({"fine": base(1), "wild": base(2), "late": base(3), "revised": base(4)}).round(2)


def changed(y, **values):
    y = y.copy()
    for date, value in values.items():
        y[date[1:].replace("_", "-")] = value
    return y


def amiss():
    table = TABLE.copy()
    table.loc["2019-12", ["wild", "late"]] = [10 * TABLE["wild"].iloc[-1], np.nan]
    table.loc["2018-03", "revised"] = 180.5
    return table


@pytest.fixture(scope="module", params=METHODS)
def november(request):
    return sl.adjust(Y[:-1], method=request.param)


def test_an_ordinary_month_has_no_alert(november):
    later = sl.update(november, Y)
    expected = sl.forecast(Y[:-1], 1, **november.spec.options() | {"method": november.spec.method}).table
    assert later.alerts == [] and later.summary.startswith("1 new month")
    assert_allclose(later.new_values[["forecast", "lower", "upper"]], expected[["median", "lower", "upper"]])
    assert not later.causes["data"].any()


@pytest.mark.parametrize("factor", [10, 1.2, 0.8, 0])
def test_a_wild_value_comes_first(november, factor):
    later = sl.update(november, changed(Y, _2019_12=round(factor * Y.iloc[-1])))
    assert later.summary.startswith(f"The new value for December 2019, {round(factor * Y.iloc[-1]):,}, is far from")
    assert later.new_values["wild"].tolist() == [True]


def test_missing_values_are_named(november):
    assert sl.update(november, changed(Y, _2019_12=np.nan)).alerts[0].startswith("There is no value for December 2019")
    longer = changed(base(n=122), _2020_01=np.nan)
    assert [alert[:34] for alert in sl.update(november, longer).alerts] == ["There is no value for January 2020"]
    assert "November 2019 from" in sl.update(november, Y[:-2]).alerts[0]
    assert sl.update(november, Y[12:]).alerts == []  # a rolling window revises nothing


def test_the_same_data_move_nothing(november):
    same = sl.update(november, Y[:-1])
    assert same.summary == "No new month, with the model frozen. Nothing moved among the earlier adjusted values."
    assert not same.revisions["revision"].any()


@pytest.mark.parametrize("mode", ["frozen", "refit", "again"])
def test_a_revision_is_split_between_the_data_and_the_adjustment(november, mode):
    revised = changed(Y, _2019_06=180.25)
    later = sl.update(november, revised, mode=mode)
    assert later.alerts == [f"The data were revised: June 2019 from {Y['2019-06']:.12g} to 180.25."]
    held = november.spec.options() | {"parameters": november.parameters}
    assert_allclose(later.causes["data"], sl.adjust(revised[:-1], **held).table["sa"] - november.table["sa"], atol=1e-4)
    assert_allclose(later.causes.sum(axis=1), later.revisions["revision"], atol=1e-4)
    assert "is from revised data" in later.summary


def test_an_update_takes_the_series_of_another_result(november):
    assert sl.update(november, sl.adjust(Y).series).adjustment.table.equals(sl.update(november, Y).adjustment.table)


def test_new_values_that_cannot_be_judged_are_not_passed_in_silence():
    stuck = sl.adjust(Y[:-1], 0, method="arima", order=(0, 1, 1, 0, 1, 1), **PLAIN)
    object.__setattr__(stuck.fit.estimate, "converged", False)
    assert "could not be judged" in sl.update(stuck, Y).summary


@pytest.mark.parametrize("horizon", [0, 2])
def test_published_figures_stay_month_after_month(november, horizon, tmp_path):
    y, result, path = changed(base(n=123), _2015_01=130.0), november, tmp_path / "saved.json"
    for stop in (120, 121, 123):
        sl.save_analysis(result, path)
        before, later = (
            result.table["sa"],
            sl.update(sl.open_analysis(path), y[:stop], mode="published", horizon=horizon),
        )
        result, kept = later.adjustment, len(before) - horizon
        assert result.table["sa"].iloc[:kept].equals(before.iloc[:kept])
        assert not later.causes.iloc[:kept].any(axis=None)
        afresh = sl.update(sl.open_analysis(path), y[:stop]).adjustment.table
        assert_allclose(result.table.iloc[kept:], afresh.iloc[kept:])
        assert_allclose(result.table.eval("sa_upper / sa"), afresh.eval("sa_upper / sa"))
        assert not np.allclose(afresh["sa"].iloc[:kept], before.iloc[:kept])
    assert json.loads(path.read_text())["version"] == 4
    assert_allclose(y / result.factors["combined"][:123], result.table["sa"])
    assert_allclose(result.components.growth["growth"], 100 * result.table["sa"].pct_change(), atol=0.01)
    assert result.at(1).table["sa"].iloc[:kept].equals(before.iloc[:kept])
    assert any("stay as they were published" in note for note in result.notes)
    exec(python_call(result), names := {})
    assert names["result"].table["sa"].equals(result.table["sa"])


def test_figures_published_elsewhere_can_be_given():
    ours = sl.adjust(Y, published=pd.Series([110.0, 111.0], Y.index[30:32])).table["sa"]
    assert ours.iloc[30:32].tolist() == [110, 111]
    assert ours.drop(Y.index[30:32]).equals(sl.adjust(Y).table["sa"].drop(Y.index[30:32]))
    with pytest.raises(sl.InputError, match="not for this series’ months"):
        sl.adjust(Y, published=Y.resample("Q").sum())


@pytest.mark.parametrize("way", [{"horizon": 1}, *({"mode": "published", "horizon": h} for h in (-1, 1.5, True, 500))])
def test_a_bad_horizon_is_refused(way):
    with pytest.raises(sl.InputError, match="horizon"):
        sl.update(sl.adjust(Y[:-1], 0, **PLAIN), Y, **way)


@pytest.fixture(scope="module")
def batch():
    return sl.adjust_all(TABLE[:-1])


def test_what_is_amiss_heads_a_batch(batch):
    later = sl.adjust_all(amiss(), previous=batch)
    assert later.summary["attention"].tolist() == [batch.summary["attention"].iloc[0], 6, 6, 5]
    assert later.findings[0].startswith("3 of 4 series need attention")
    assert later.findings[1].startswith(
        f"Wild values: wild (December 2019 is {10 * TABLE['wild'].iloc[-1]:,g}, against"
    )
    assert later.findings[2:4] == [
        "Missing values: late (December 2019).",
        f"Revised data: revised (March 2018 from {TABLE['revised']['2018-03']} to 180.5).",
    ]


def test_a_series_may_lag_the_others_as_it_did_or_have_ended():
    def upto(stop):
        return pd.DataFrame({"prompt": Y[:stop], "slow": Y[: stop - 1], "ended": Y[:90]})

    earlier = sl.adjust_all(upto(119), 0, **PLAIN)
    assert sl.adjust_all(upto(120), previous=earlier).summary["alerts"].tolist() == ["", "", ""]
    stalled = upto(120).assign(slow=Y[:118])
    assert sl.adjust_all(stalled, previous=earlier).summary["missing"].tolist() == ["", "November 2019", ""]


def test_a_set_holds_what_was_published(batch, tmp_path):
    later = sl.adjust_all(amiss(), previous=batch, mode="published", by_series={"fine": {"method": "arima"}})
    assert "ARIMA" in later.summary.loc["fine", "model"]
    sl.save_set(later, tmp_path / "set.json")
    for name, table in sl.open_set(tmp_path / "set.json").tables.items():
        assert table["sa"][:"2019-11"].equals(batch.tables[name]["sa"])
        assert table.equals(later.tables[name])


@pytest.fixture
def run(batch, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sl.save_set(batch, "set.json")
    sl.save_analysis(sl.adjust(TABLE["wild"][:-1]), "one.json")

    def run(table, flags):
        (tmp_path / "new.csv").write_text(to_csv(table))
        many = ["--output", "out", "--workers", "1"] * ("--all" in flags)
        return main(["adjust", "new.csv", *flags.split(), *many]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("flags", ["--all --apply set.json", "--apply one.json"])
def test_strict_stops_a_run_that_needs_attention(run, flags, tmp_path):
    assert run(TABLE, f"{flags} --strict")[0] == 0
    status, table, notes = run(amiss(), flags)
    assert status == 0 and "December 2019" in notes and "Needs attention:" not in notes
    saved = tmp_path / flags.split()[-1]
    before = saved.read_bytes()
    status, same, notes = run(amiss(), f"{flags} --strict --save {saved}")
    assert (status, same, saved.read_bytes()) == (1, table, before)
    assert "Needs attention:" in notes and "was left as it was" in notes
    assert run(TABLE, f"{flags} --strict --save {saved}")[0] == 0 and saved.read_bytes() != before


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (TABLE.assign(flat=1.0), "--all"),
        (TABLE.groupby(TABLE.index.year).cumsum(), "--column fine"),
        (TABLE.groupby(TABLE.index.year).cumsum()[["fine"]], "--all"),
        (TABLE.drop(columns="late"), "--all --apply set.json"),
    ],
    ids=["failed", "red", "red in a batch", "vanished"],
)
def test_strict_stops_at_failures_and_red_checks(run, table, flags):
    assert [run(table, flags + more)[0] for more in ("", " --strict")] == [0, 1]


def test_the_command_line_keeps_published_figures_and_writes_factors(run, batch):
    _, table, _ = run(TABLE, "--apply one.json --keep-published 1 --factors factors.csv")
    ours, before = pd.read_csv(io.StringIO(table))["sa"], sl.open_analysis("one.json").table["sa"]
    assert_allclose(ours[:118], before[:118], rtol=1e-14)
    assert ours[118] != pytest.approx(before.iloc[118])
    assert len(pd.read_csv("factors.csv")) == 132
    assert run(TABLE, "--all --apply set.json --keep-published 0 --factors factors.csv")[0] == 0
    factors = pd.read_csv("factors.csv").query("series == 'late'")
    assert_allclose(factors.eval("observed / combined_factor")[:119], batch.tables["late"]["sa"])
    for flags in ("--keep-published 0", "--apply one.json --keep-published 0 --refit", "--factors new.csv"):
        assert run(TABLE, flags)[0] == 2
