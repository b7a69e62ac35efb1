"""The library as a notebook sees it: its names, its help, the data that it takes, and how results show."""

import doctest
import inspect
import io
import pickle
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

import seasonlens as sl
from seasonlens.cli import main
from seasonlens.models.inputs import as_column
from seasonlens.models.options import DESCRIPTIONS, Options
from seasonlens.models.reading import ReadOptions, to_csv
from seasonlens.models.spec import Spec
from support import PLAIN, base

FUNCTIONS = [name for name in sl.__all__ if name.islower()]
NAME = "<script>alert(1)</script>"
Y = base().rename(NAME)
TABLE = pd.DataFrame({NAME: Y, "other": base(2)})
RESULTS = {
    "adjust": lambda: sl.adjust(Y),
    "x11": lambda: sl.adjust(Y, method="x11"),
    "profile": lambda: sl.profile(Y),
    "search": lambda: sl.forward_search(Y, 0),
    "forecast": lambda: sl.forecast(Y, 6),
    "holdout": lambda: sl.holdout(Y, 6),
    "compare": lambda: sl.compare(TABLE, dict.fromkeys(TABLE, 1)),
    "batch": lambda: sl.adjust_all(TABLE.assign(flat=1.0)),
    "update": lambda: sl.update(sl.adjust(Y[:-3]), Y),
    "diagnose": lambda: sl.diagnose(sl.adjust(Y)),
    "improve": lambda: sl.improve(sl.adjust(Y, 2, **PLAIN)),
    "revisions": lambda: sl.revision_study(sl.adjust(Y)),
    "seats": lambda: sl.seats(sl.adjust(Y, method="arima")),
}


def test_the_package_loads_only_what_is_used():
    code = (
        "import sys, seasonlens as sl; assert 'pandas' not in sys.modules; "
        "sl.plot(sl.adjust(sl.example('uk_gas'), 0)); assert 'dash' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert set(sl.__all__) == {*sl.models.__all__, "explore", "plot"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_help_is_whole_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function = getattr(sl, name)
    text, wanted = inspect.getdoc(function), set(inspect.signature(function).parameters)
    if "options" in wanted:
        wanted = wanted - {"options"} | set(
            ReadOptions.model_fields if name == "read_table" else Options.__annotations__
        )
    entries = text.partition("Parameters\n")[2].partition("\nReturns\n")[0].splitlines()
    assert wanted <= {word for line in entries for word in line.split(", ")}
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, None, None))
    assert outcome.attempted > 1
    assert not outcome.failed


def test_every_option_is_described_once():
    assert set(DESCRIPTIONS) == set(Spec.option_names())


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_shows_itself(kind):
    result, tags = RESULTS[kind](), []
    assert len(repr(result)) < 260
    assert "λ" in repr(result)
    assert 5 < len(str(result.summary()).splitlines()) < 70
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, _: tags.append(tag)
    parser.feed(result._repr_html_())
    assert "table" in tags
    assert "script" not in tags
    figure = sl.plot(result)
    assert figure.data and figure.layout.title.text
    assert "<script>" not in str([figure.layout.title.text, *(trace.name for trace in figure.data)])


def test_the_results_that_print_without_a_lambda_are_drawn_too():
    assert len(sl.plot(sl.adjust(Y).latest).data[-1].y) == 25
    criterion = sl.revision_study(sl.compare(TABLE[:72], dict.fromkeys(TABLE, 1), lam=0, **PLAIN))
    assert_allclose([bar.y[0] for bar in sl.plot(criterion).data], [criterion.direct, criterion.indirect], rtol=1e-6)
    with pytest.raises(sl.InputError, match="cannot draw"):
        sl.plot(Y)


def test_a_log_axis_holds_its_series():
    low, high = sl.plot(sl.adjust(Y), "log").layout.yaxis.range
    assert 0.8 * Y.min() < 10**low < Y.min() and Y.max() < 10**high < 1.2 * Y.max()


def test_a_plot_holds_the_results_numbers():
    result = sl.adjust(Y)
    drawn = next(trace for trace in sl.plot(result).data if trace.meta == "adjusted")
    assert_allclose(drawn.y, result.table["sa"], rtol=1e-6)
    assert len(sl.plot([sl.forward_search(Y, lam, **PLAIN) for lam in (0, 1)]).data) >= 2


def test_summaries_that_were_values_still_are():
    batch, later = RESULTS["batch"](), RESULTS["update"]()
    assert isinstance(batch.summary, pd.DataFrame)
    assert isinstance(later.summary, str)
    assert pickle.loads(pickle.dumps(batch.summary)).equals(batch.summary)
    assert pickle.loads(pickle.dumps(later.summary)) == later.summary


DAYS = [period.start_time.date() for period in Y.index]
FORMS = {
    "one column": lambda: Y.to_frame(),
    "a column of timestamps": lambda: pd.DataFrame({"v": Y.to_numpy(), "when": pd.to_datetime(DAYS)}),
    "a column of text": lambda: pd.DataFrame({"month": Y.index.strftime("%b %Y"), "v": Y.to_numpy()}),
    "a column of numbers": lambda: pd.DataFrame({"date": Y.index.strftime("%Y%m").astype(int), "v": Y.to_numpy()}),
    "dates": lambda: Y.set_axis(DAYS),
    "text": lambda: Y.set_axis(Y.index.astype(str)),
    "text, latest first": lambda: Y.set_axis(Y.index.strftime("01/%m/%Y"))[::-1],
    "polars": lambda: pl.DataFrame({"date": DAYS, "v": Y.to_numpy()}),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_forms_that_people_have(form):
    result = sl.adjust(FORMS[form](), 0, calendar="full", outliers="none")
    assert_allclose(result.table, sl.adjust(Y, 0, calendar="full", outliers="none").table)


def test_values_with_a_start():
    for values in (Y.to_numpy(), Y.tolist(), Y.reset_index(drop=True), pl.Series(Y.to_numpy())):
        assert sl.adjust(values, 0, start="2010-01", **PLAIN).table.equals(sl.adjust(Y, 0, **PLAIN).table)
    assert str(sl.forecast(Y.to_numpy()[:40], 1, start="2001Q2").table.index[0]) == "2011Q2"


@pytest.mark.parametrize(
    ("start", "frequency", "first"),
    [
        ("2020-W02", "W-SUN", "2020-01-06"),
        (pd.Period("2020-01-11", "W-SAT"), "W-SAT", "2020-01-05"),
        (pd.Period("2020-01-06", "D"), "D", "2020-01-06"),
        ("2020-H2", "6M", "2020-07-01"),
        (pd.Period("2020-03", "2M"), "2M", "2020-03-01"),
    ],
)
def test_the_start_of_other_periods(start, frequency, first):
    assert as_column(np.arange(200.0), start).index.equals(pd.period_range(first, periods=200, freq=frequency))


@pytest.mark.parametrize(("rhythm", "form"), [("D", "%Y-%m-%d"), ("B", "%d/%m/%Y"), ("W-SAT", "%d %b %Y")])
def test_days_and_weeks_as_text(rhythm, form):
    days = pd.date_range("2001-01-01", periods=2500, freq=rhythm)[::-1]
    assert as_column(pd.DataFrame({"when": days.strftime(form), "v": 1.0})).index.equals(days)


def test_numbered_weeks_as_text():
    weeks = pd.period_range("2019-01-01", periods=160, freq="W")
    for labels in (
        weeks.astype(str),
        weeks.start_time.strftime("%G-W%V"),
        weeks.start_time.strftime("%G%V").astype(int),
    ):
        assert as_column(pd.DataFrame({"week": labels, "v": 1.0})).index.equals(weeks)


def test_a_long_table():
    long = (
        TABLE.set_axis(DAYS)
        .rename_axis("date")
        .reset_index()
        .melt("date", var_name="shop")
        .sample(frac=1, random_state=0)
    )
    wide = sl.adjust_all(TABLE, 0, **PLAIN).tables
    for table, names in ((long, None), (pl.DataFrame(long.to_dict("list")), None), (long.assign(unit="kg"), "shop")):
        tables = sl.adjust_all(table, 0, names=names, **PLAIN).tables
        assert_allclose(tables["other"], wide["other"])
    with pytest.raises(sl.InputError, match="Choose one with names="):
        sl.adjust_all(long.assign(unit="kg"))
    with pytest.raises(sl.InputError, match="twice"):
        sl.adjust_all(pd.concat([long, long[:1]]))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (Y.to_numpy(), {}, 'no dates.*start="2015-01"'),
        (Y.to_numpy(), {"start": "2010"}, "a month or a quarter"),
        (Y.to_numpy(), {"start": "2020-01-06"}, 'could start days, weeks or months.*"2020-W02"'),
        (Y.set_axis(pd.date_range("2020-01-01", periods=120, freq="2W").astype(str)), {}, "not regular days"),
        (Y, {"start": "2010-01"}, "have their own"),
        (TABLE, {}, "2 series.*adjust_all"),
        ("sales.csv", {}, "read_table"),
        (np.ones((2, 3, 4)), {}, "3 dimensions"),
        (Y.set_axis([f"shop {k}" for k in range(120)]), {}, "“shop 0”.*cannot be read as months"),
        (Y.set_axis([*Y.index.astype(str)[:-1], "Total"]), {}, "“Total” cannot be read"),
        (pl.LazyFrame({"v": [1.0]}), {}, "collect"),
    ],
)
def test_what_cannot_be_used_is_named(data, options, message):
    with pytest.raises(sl.InputError, match=message):
        sl.adjust(data, **options)


def test_the_newer_commands(tmp_path, monkeypatch, capsys):
    def printed(line):
        assert main(line.split()) == 0
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out), index_col="date"), err

    monkeypatch.chdir(tmp_path)
    deaths = sl.example("uk_lung_deaths")
    Path("d.csv").write_text(to_csv(deaths))
    table, _ = printed("forecast d.csv --column male --horizon 5 --set order=1,0,0,0,1,1 --set constant=true")
    assert_allclose(table, sl.forecast(deaths["male"], 5, order=(1, 0, 0, 0, 1, 1), constant=True).table)
    table, notes = printed("compare d.csv --method arima")
    expected = sl.compare(deaths, {"male": 1, "female": 1}, method="arima")
    assert_allclose(table[expected.table.columns], expected.table)
    assert str(expected.verdict) in notes
    table, _ = printed("adjust d.csv --column male --preset x13 --set regressors=female:irregular --set trend_filter=9")
    options = sl.preset("x13") | {"regressors": [(deaths["female"], "irregular")], "trend_filter": 9}
    assert_allclose(table, sl.adjust(deaths["male"], **options).table)
    assert main(["adjust", "d.csv", "--set", "y=1"]) == 2
    assert "no option 'y'" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"seasonlens {sl.__version__}\n"
