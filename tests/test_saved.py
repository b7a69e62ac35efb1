import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from seasonlens.cli import main
from seasonlens.models import InputError, adjust, example, open_analysis, read_table, save_analysis, update
from seasonlens.models.reading import to_csv
from seasonlens.models.storage import saved
from seasonlens.models.storage.export import python_call
from support import METHODS, air, base, company_x, monthly, said

VERSION_1 = Path(__file__).parent / "reference" / "analysis-v1.json"


def elaborate(method):
    y = base().rename("it's a \"name\"\n'''")
    y.iloc[20] = np.nan
    x = monthly(np.random.default_rng(0).standard_normal(130), name="x")
    options = {"calendar": ["working-days"], "country": "US", "regressors": [(x, "trend")], "band": "highest-density"}
    return adjust(y, method=method, outliers=[("TC", "2015-02")], shift=3, match_totals=True, **options)


@pytest.mark.parametrize("method", METHODS)
def test_a_saved_analysis_and_the_python_call_reproduce_the_result(method, tmp_path):
    result = elaborate(method)
    save_analysis(result, tmp_path / "a.json")
    reopened, script = open_analysis(tmp_path / "a.json"), {}
    exec(python_call(result), script)
    for again in (reopened, script["result"]):
        assert again.table.equals(result.table)
        assert again.spec == result.spec
        assert again.series.name == result.series.name


def test_quarters_keep_their_months(tmp_path):
    y = example("uk_gas")["gas"]
    result = adjust(y.set_axis(y.index.asfreq("Q-JAN")), outliers=[("AO", y.index.asfreq("Q-JAN")[42])])
    save_analysis(result, tmp_path / "a.json")
    script = {}
    exec(python_call(result), script)
    assert open_analysis(tmp_path / "a.json").table.equals(result.table)
    assert script["result"].table.equals(result.table)


def test_version_1_opens():
    result = open_analysis(VERSION_1)
    # The reference values of Company X at the fourth root.
    assert list(result.table.iloc[-1][["sa", "sa_lower", "sa_upper"]]) == approx([511.88, 463.97, 562.42], abs=0.006)
    assert json.loads(VERSION_1.read_text())["version"] == 1


def test_version_2_opens():
    result = open_analysis(VERSION_1.with_name("analysis-v2.json"))
    assert (result.spec.keep_level, result.spec.zeros) == (True, "closed")
    assert result.disrupted == [(pd.Period("2016-04"), pd.Period("2016-09"))]
    assert ("SO", pd.Period("2014-07")) in result.outliers
    assert list(result.table.iloc[-6][["sa", "sa_lower", "sa_upper"]]) == approx(
        [177.2196, 174.4211, 180.0514], rel=1e-5
    )


def test_a_version_1_file_stays_with_the_papers_estimator_when_chosen_again():
    previous = open_analysis(VERSION_1.parents[1] / "release" / "0.1" / "collapse.json")
    again = update(previous, previous.table["observed"], frozen=False).adjustment
    assert (again.spec.keep_level, again.spec.non_negative, again.disrupted) == (False, False, [])


def test_a_version_1_file_with_a_wrong_calendar_says_that_it_was_corrected(tmp_path):
    def opened(*calendar):
        content = json.loads(VERSION_1.read_text())
        content["specification"]["calendar"] = calendar
        (tmp_path / "a.json").write_text(json.dumps(content))
        return open_analysis(tmp_path / "a.json")

    # The first release knew no Chinese New Year in the 1960s.
    corrected = opened("chinese-new-year", "easter")
    assert said(corrected, "saved with a calendar that was wrong", "(Chinese New Year)")
    assert not said(opened("easter"), "corrected")
    save_analysis(corrected, tmp_path / "b.json")
    assert not said(open_analysis(tmp_path / "b.json"), "corrected")


def test_a_lambda_moved_by_hand_keeps_the_choices_that_went_with_it():
    y = company_x()
    moved = saved.loads(saved.dumps(adjust(y).at(0.1)).encode())
    assert moved.table.equals(adjust(y).at(0.1).table)
    # It stays through an update of any kind, and through the next.
    for mode in ("frozen", "refit", "again"):
        later = saved.loads(saved.dumps(update(moved, y, mode=mode).adjustment).encode())
        again = update(later, y, frozen=False).adjustment
        assert (later.lam, again.lam, again.spec.keep_level) == (0.1, 0.1, True)


def test_spans_and_closures_are_carried_into_next_year():
    y = base().mask(base().index.month == 1, 0)
    y["2018-11":"2019-02"] *= 0.2
    earlier = adjust(y[:"2019-06"], disrupted=[("2018-11", "2019-02")])
    later = update(earlier, y).adjustment
    assert later.disrupted == earlier.disrupted
    assert (later.table["sa"] > 0).all()
    assert update(earlier, y[:"2018-12"]).adjustment.disrupted == [(pd.Period("2018-11"), pd.Period("2018-12"))]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:500], "damaged"),
        (lambda text: "[" * 100_000, "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 5'), "newer Seasonlens"),
        (lambda text: text.replace('"version": 1', '"version": "one"'), "no valid format version"),
        (lambda text: '{"data": []}', "not a saved Seasonlens analysis"),
        (lambda text: text.replace("154.0", '"many"'), "damaged.*values"),
        (lambda text: text.replace('"1965-01"', '"once"'), "damaged.*not a date"),
        (lambda text: text.replace('"lam": 0.25', '"lam": "auto"'), "damaged.*automatic choice"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(damage, message, tmp_path):
    (tmp_path / "a.json").write_text(damage(VERSION_1.read_text()))
    with pytest.raises(InputError, match=message):
        open_analysis(tmp_path / "a.json")


@pytest.mark.parametrize("method", METHODS)
def test_next_month(method, tmp_path):
    save_analysis(adjust(air()[:"1959"], method=method), tmp_path / "a.json")
    previous = open_analysis(tmp_path / "a.json")
    frozen, again = update(previous, air()), update(previous, air(), frozen=False)
    assert again.adjustment.table.equals(adjust(air(), method=method).table)
    assert (frozen.adjustment.lam, frozen.adjustment.outliers) == (previous.lam, previous.outliers)
    assert_allclose(frozen.adjustment.fit.estimate.theta, previous.fit.estimate.theta, atol=1e-12)
    assert_allclose(frozen.revisions["revision"], frozen.adjustment.table["sa"][:"1959"] - previous.table["sa"])
    assert frozen.summary.startswith("12 new months, with the model frozen")
    assert update(previous, air()[:"1959"]).revisions["revision"].abs().max() < 1e-6
    with pytest.raises(InputError, match="other periods"):
        update(previous, example("uk_gas")["gas"])
    with pytest.raises(InputError, match="shares no date"):
        update(previous, base())


def test_on_the_command_line(tmp_path, capsys):
    old, new, kept = (str(tmp_path / name) for name in ("old.csv", "new.csv", "a.json"))
    Path(old).write_text(to_csv(air()[:"1959"].to_frame()))
    Path(new).write_text(to_csv(air().to_frame().assign(other=1.0)[["other", "passengers"]]))
    assert main(["adjust", old, "--save", kept]) == 0
    first = capsys.readouterr().out
    assert main(["adjust", kept]) == 0
    assert capsys.readouterr().out == first
    assert main(["adjust", new, "--apply", kept]) == 0
    printed = capsys.readouterr()
    assert printed.out == to_csv(update(open_analysis(kept), read_table(new)["passengers"]).adjustment.table)
    assert "12 new months" in printed.err
    for wrong in (
        [kept, "--lambda", "0"],
        [new, "--reestimate"],
        [new, "--apply", kept, "--lambda", "0"],
        [old, "--save", str(tmp_path)],
    ):
        assert main(["adjust", *wrong]) == 2
        assert len(capsys.readouterr().err.splitlines()) == 1


@pytest.mark.parametrize("method", ["structural", "arima", "x11"])
@pytest.mark.parametrize(("lam", "mode"), [("auto", "frozen"), ("auto", "refit"), (0.5, "frozen"), (0.5, "again")])
def test_an_update_takes_a_first_zero_for_a_shutdown(method, lam, mode):
    y = base()
    earlier = adjust(y[:-1], lam, method=method)
    later = update(earlier, y.mask(y.index == y.index[-1], 0), mode=mode).adjustment
    assert later.lam == earlier.lam and later.table["sa"].iloc[-1] == 0
    assert_allclose(later.table["sa"][:-1], earlier.table["sa"], rtol=0.005)
    assert any("taken for a shutdown" in note for note in later.notes)


def test_an_update_with_a_first_negative_value_advises_nothing_that_it_does_not_take():
    y = base()
    with pytest.raises(InputError, match=r"earlier λ = 0 .* December 2019\. Correct the data, or adjust .* afresh\.$"):
        update(adjust(y[:-1], 0), y.mask(y.index == y.index[-1], -1))
