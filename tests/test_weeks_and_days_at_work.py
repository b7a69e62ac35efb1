"""Weeks and days in routine work: updates, saved files, whole tables, comparisons and the command line."""

import io
import json
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.ndimage import gaussian_filter1d

import seasonlens as sl
from high_frequency import simulated
from seasonlens import cli
from seasonlens.components.figures import comparison as figures
from seasonlens.components.figures.release import latest_figure, revision_figure
from seasonlens.components.figures.theme import MOST_DRAWN
from seasonlens.components.series_table import cells
from seasonlens.models.analyses.aggregation.revisions import RevisionStudy
from seasonlens.models.batch.files import WRITERS
from seasonlens.models.batch.sets import Member, SavedSet
from seasonlens.models.batch.task import Settings, Task
from seasonlens.models.limits import MAX_DAYS, MAX_REGRESSORS
from seasonlens.models.reading import read_bytes, to_csv
from seasonlens.models.series.observations import observe
from seasonlens.models.spec import Spec
from seasonlens.models.storage import export, saved

YEARS = {"W-SAT": 4.0, "D": 0.5, "B": 0.7}
NEW = 9
PLAIN = {"lam": 0, "calendar": "none", "outliers": "none"}
each_frequency = pytest.mark.parametrize("frequency", YEARS)


def series(frequency, seed=1, years=None, country=None):
    return simulated(seed, frequency, years or YEARS[frequency], country=country).y.rename("y")


@cache
def earlier(frequency):
    return sl.adjust(series(frequency)[:-NEW], country="none")


def spoken(date):
    return f"{date.day} {date:%B %Y}"


def assert_same(one, other):
    np.testing.assert_array_equal(one.table.to_numpy(), other.table.to_numpy())
    assert one.series.timeline == other.series.timeline


@each_frequency
@pytest.mark.parametrize("mode", ["frozen", "refit", "again", "published"])
def test_an_update_names_what_is_amiss_and_can_be_saved(frequency, mode):
    y, before = series(frequency), earlier(frequency)
    y.iloc[-3] *= 3
    y.iloc[-20] *= 1.04
    y.iloc[[-5, -1]] = np.nan
    update = sl.update(before, y, mode=mode, horizon=4 * (mode == "published"))
    wild, missing, revised = update.alerts
    assert wild.startswith(f"The new value for {spoken(y.index[-3])}") and "and so" not in wild
    assert missing == f"There is no value for {spoken(y.index[-5])} and {spoken(y.index[-1])}."
    assert spoken(y.index[-20]) in revised
    assert update.account.startswith(f"{NEW - 1} new {before.series.unit}s") and ", and most on " in update.account
    assert spoken(y.index[-3]) in update.account.partition("Outliers among the new values")[2]
    if mode == "published":
        assert not update.revisions["revision"][:-4].any() and update.revisions["revision"][-4:].all()
    else:
        assert update.causes["data"].abs().argmax() == len(y) - 20
    assert (dict(update.adjustment.spec.parameters) == before.parameters) == (mode in ("frozen", "published"))
    assert_same(saved.loads(saved.dumps(update.adjustment).encode()), update.adjustment)


def test_days_that_reach_three_years_gain_a_yearly_pattern_unless_they_are_frozen():
    y = series("B", years=3.1)
    before = sl.adjust(y[:770], **PLAIN)
    frozen, refitted = (sl.update(before, y, mode=mode) for mode in ("frozen", "refit"))
    assert "yearly" not in frozen.adjustment.description and "now long enough for one" in frozen.account
    assert "yearly" in refitted.adjustment.description and "that is now removed too" in refitted.account
    assert frozen.revisions["revision"].abs().mean() < refitted.revisions["revision"].abs().mean() / 10


@pytest.mark.parametrize("mode", ["frozen", "refit"])
def test_a_first_holiday_is_taken_out_and_raises_no_alarm(mode):
    y = series("D", country="DE")["2012-01-09":"2012-04-12"]  # up to the week after Easter
    update = sl.update(sl.adjust(y[:"2012-03-31"], country="DE"), y, mode=mode)
    assert y["2012-04-06"] < 0.9 * y["2012-03-30"]
    assert update.adjustment.table["sa"]["2012-04-06"] == pytest.approx(
        update.adjustment.table["sa"]["2012-04-05"], 0.08
    )
    assert not update.adjustment.outliers


def test_a_holiday_that_never_has_a_row_is_not_missing():
    y = series("B", years=1.4).drop(pd.to_datetime(["2012-04-06", "2012-04-09", "2012-05-01", "2012-05-17"]))
    y = y.drop(pd.to_datetime(["2012-05-28", "2012-10-03", "2012-12-25", "2012-12-26", "2013-01-01"]))
    before = sl.adjust(y[:"2013-03-22"], 0, country="DE", outliers="none")
    later = y[:"2013-04-10"].drop(pd.to_datetime(["2013-03-29", "2013-04-01"]))
    assert sl.update(before, later).alerts == []
    assert (
        sl.update(before, later.drop(pd.Timestamp("2013-04-03"))).alerts[0].startswith("There is no value for 3 April")
    )


def test_an_update_says_which_weekdays_differ():
    with pytest.raises(sl.InputError, match="no Saturdays and Sundays, and this series has a value for 7 January 2012"):
        sl.update(earlier("B"), series("D"))
    with pytest.raises(sl.InputError, match="has Saturdays and Sundays, and this series has no value for any"):
        sl.update(earlier("D"), series("B"))
    with pytest.raises(sl.InputError, match="is of weeks from 7 January 2012"):
        sl.update(earlier("W-SAT"), series("D"))


def test_a_span_that_ends_with_a_month_keeps_the_whole_month_in_an_update():
    y = series("D")
    before = sl.adjust(y[:-NEW], disrupted=[("2012-03", "2012-03")], **PLAIN)
    spans = sl.update(before, y, mode="again").adjustment.disrupted
    assert spans == before.disrupted == [(pd.Period("2012-03-01"), pd.Period("2012-03-31"))]


FORMS = {
    "weeks from Monday": lambda: series("W-MON", years=4),
    "periods to Monday": lambda: series("W-MON", years=4).to_period("W-MON"),
    "days": lambda: series("D"),
    "business days": lambda: series("B"),
    "periods of six days": lambda: series("D").loc[lambda y: y.index.day_of_week != 4].to_period("D"),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_python_call_and_the_saved_file_give_the_same_numbers(form, capsys):
    y = FORMS[form]()
    price = pd.Series(np.random.default_rng(0).normal(size=len(y)), y.index, name="price")
    y.iloc[40] = np.nan
    result = sl.adjust(y, country="DE", regressors=[(price, "irregular")]).at(0.3)
    names = {}
    exec(export.python_call(result), names)
    assert_same(names["result"], result)
    assert_same(saved.loads(saved.dumps(result).encode()), result)


def test_the_largest_analysis_of_days_fits_in_a_saved_file():
    values = pd.Series(np.random.default_rng(0).normal(size=MAX_DAYS) / 1e5, pd.date_range("1950", periods=MAX_DAYS))
    spec = Spec.checked({"regressors": [(values, "trend")] * MAX_REGRESSORS, "published": values})
    stored = saved._File(
        format=saved.FORMAT,
        version=saved.VERSION,
        series=saved.StoredSeries.of(observe(values)),
        specification=spec,
        asked=spec,
    )
    assert len(stored.model_dump_json(indent=1)) < saved.LARGEST_FILE


@each_frequency
def test_downloads_read_back_with_their_dates(frequency, tmp_path):
    result = earlier(frequency)
    back = read_bytes(export.annotated_csv(export.all_components(result), export.settings(result)).encode()).table
    assert observe(back["sa"]).timeline == result.series.timeline
    np.testing.assert_array_equal(back["sa"].dropna(), result.table["sa"])
    factors = openpyxl.load_workbook(io.BytesIO(export.adjustment_workbook(result)))["Factors"]
    ahead = pd.date_range(result.table.index[0], periods=len(result.series) + result.series.period, freq=frequency)
    assert [cell.value for cell in factors["A"]] == ["date", *ahead.strftime("%Y-%m-%d")]
    with pytest.raises(
        sl.InputError, match=f"this one is {result.series.timeline.adjective}. Save the analysis as JSON"
    ):
        sl.save_analysis(result, tmp_path / "y.spc")
    assert not list(tmp_path.iterdir())


def test_a_set_of_days_business_days_and_weeks_is_saved_and_applied(tmp_path):
    days, weeks = series("D", years=3.3), series("W-SAT", years=3.3)
    table = pd.DataFrame({"days": days[-150:], "business": series("B", years=3.3)[-120:], "weeks": weeks})
    batch = sl.adjust_all(table[:-20], country="none")
    sl.save_set(batch, tmp_path / "set.json")
    for name, again in sl.open_set(tmp_path / "set.json").tables.items():
        np.testing.assert_array_equal(again, batch.tables[name])
    later = sl.adjust_all(table, previous=tmp_path / "set.json")
    assert list(later.summary["status"]) == ["ok"] * 3 and not later.summary["missing"].any()
    tidy = pd.read_csv(io.StringIO(WRITERS["tidy"](later)), parse_dates=["date"])
    assert tidy.pivot(index="date", columns="series", values="observed").count().to_dict() == table.count().to_dict()
    assert openpyxl.load_workbook(io.BytesIO(WRITERS["workbook"](later)))["Data"].max_row == len(table) + 1


@pytest.mark.parametrize("lag", [0, 1, 3])
def test_business_days_are_due_with_the_lag_that_they_had_whatever_the_weekday(lag):
    days = pd.bdate_range("2020-01-01", periods=400)
    ones = pd.Series(1.0, days)
    for then in range(350, 355):
        stops = {"first": then, "late": then - lag, "ended": then - 260}
        members = [
            Member(name=name, series=saved.StoredSeries.of(observe(ones[:stop]))) for name, stop in stops.items()
        ]
        for now in range(360, 365):
            due = SavedSet(asked=Spec(), members=members).due(ones[:now].to_frame())
            assert {name: pd.Timestamp(day, unit="D") for name, day in due.items()} == {
                "first": days[now],
                "late": days[now - lag],
            }


def test_a_row_counts_all_its_new_days():
    y = series("D")
    previous = Member.of("y", sl.adjust(y[:-30], **PLAIN), by_hand=False)
    facts = Task("y", y, Settings(asked=previous.asked, mode="frozen", previous=previous)).run().facts
    assert cells(facts)["words"]["revision"][2].startswith("30 new values, ending with: 2012-06-21")


def parts_of(seed, together=0.0, noise=(1, 1), drift=(1, 1), frequency="W-SAT", length=416):
    """Two parts with patterns that drift apart, and the true adjusted total. Their noise goes `together`."""
    generator, dates = np.random.default_rng(seed), pd.date_range("2012-01-02", periods=length, freq=frequency)
    shocks = generator.multivariate_normal([0, 0], [[1, together], [together, 1]], (2, length))
    adjusted = np.array(noise) * (0.025 * shocks[0] + 0.002 * shocks[1].cumsum(axis=0))
    if frequency == "W-SAT":
        angles = 2 * np.pi * np.outer(dates.day_of_year / (365 + dates.is_leap_year), np.arange(1, 9))
        columns = np.hstack([np.sin(angles), np.cos(angles)]) / np.tile(np.arange(1, 9), 2)
    else:
        columns = np.eye(7)[dates.day_of_week] - 1 / 7
    paths = 0.002 * np.array(drift) * generator.standard_normal((*columns.shape, 2)).cumsum(axis=0)
    seasonal = np.einsum("tk,tkp->tp", columns, 0.08 * generator.standard_normal(paths.shape[1:]) + paths)
    return pd.DataFrame(1000 * np.exp(adjusted + seasonal), dates, ["a", "b"]), 1000 * np.exp(adjusted).sum(axis=1)


def compared(table, **options):
    return sl.compare(table, {"a": 1, "b": 1}, **PLAIN | options)


@pytest.mark.parametrize(
    ("design", "closer"),
    [
        ({"together": 0.5}, "neither"),
        ({"together": -0.95, "noise": (2, 2)}, "direct"),
        ({"noise": (2, 0.2), "drift": (0, 3)}, "indirect"),
        ({"noise": (2, 0.2), "drift": (0, 3), "frequency": "D", "length": 700}, "indirect"),
    ],
)
def test_the_verdict_and_the_indirect_band_hold_against_a_known_truth(design, closer):
    verdicts, squares, expected, covered, widths = [], [], [], [], []
    for seed in range(5):
        table, truth = parts_of(seed, **design)
        result = compared(table)
        errors = result.table[["direct", "indirect"]].to_numpy() - truth[:, None]
        errors -= gaussian_filter1d(errors, result.direct.series.period / 2, axis=0)
        verdicts.append(result.closer)
        squares.append((errors**2).mean(axis=0))
        expected.append([result.verdict.typical_error(side) ** 2 for side in ("direct", "indirect")])
        covered.append(np.mean((result.table["indirect_lower"] < truth) & (truth < result.table["indirect_upper"])))
        widths.append(np.mean(result.table["indirect_upper"] - result.table["indirect_lower"]))
    assert verdicts.count(closer) >= 4 and set(verdicts) <= {closer, "neither"}
    assert np.sqrt(np.mean(expected, axis=0)) == pytest.approx(np.sqrt(np.mean(squares, axis=0)), rel=0.2)
    assert np.mean(covered) > 0.9 and np.mean(widths) < 1.5 * 2 * 1.96 * np.sqrt(np.mean(squares, axis=0)[1])


@pytest.mark.parametrize("growth", [0.0, 1.0])
def test_the_trends_are_the_reason_only_if_they_differ_and_not_because_holidays_move(growth):
    table = parts_of(0, noise=(0.2, 0.2), drift=(0.05, 0.05), frequency="D", length=700)[0]
    table *= np.exp(np.outer(np.linspace(-growth, growth, len(table)), [1, -1]))
    table.loc[["2012-04-06", "2012-04-09", "2012-05-01", "2013-03-29", "2013-04-01", "2013-05-01"]] /= 2
    verdict = compared(table, calendar="holidays", country="DE").verdict
    assert ("grow at different rates" in verdict.why) == (verdict.change_from_trends > 0.5) == bool(growth)


@each_frequency
def test_a_comparison_has_all_its_parts(frequency):
    table = pd.DataFrame({"a": series(frequency), "b": series(frequency, seed=2)})
    result = sl.compare(table, {"a": 1, "b": 2}, country="none")
    np.testing.assert_allclose(result.reconciled @ [1, 2], result.table["direct"])
    np.testing.assert_allclose(result.contributions.sum(axis=1), result.table["difference"], atol=1e-8)
    criteria = result.scorecard.table
    assert np.isfinite(criteria[["direct", "indirect"]]).all(axis=None)
    assert ("Pattern left: weekday" in criteria.index) != ("Pattern left: time of year" in criteria.index)
    assert ("Apart from any yearly pattern" in str(result.verdict)) == (frequency != "W-SAT")
    assert sum("yearly pattern is not removed" in note for note in result.notes) == (frequency != "W-SAT")
    with pytest.raises(sl.InputError, match="needs over three years of data, and then two"):
        sl.revision_study(result)
    assert compared(table, share="filter", lam=1).finding == "The two adjustments are identical."


def test_a_part_that_closes_on_weekends_is_compared_with_one_that_does_not():
    table = pd.DataFrame({"a": series("D"), "b": series("D", seed=2)})
    table.loc[table.index.day_of_week > 4, "b"] = 0.0
    result = sl.compare(table, {"a": 1, "b": 1}, country="DE")
    assert (result.table["indirect"] / result.table["direct"]).mean() == pytest.approx(1, abs=0.03)
    assert result.verdict.typical_error("indirect") > 0


def test_parts_must_have_the_same_days():
    with pytest.raises(sl.InputError, match=r"“a” is daily and “b” is daily \(Monday, Tuesday"):
        compared({"a": series("D"), "b": series("B")})
    with pytest.raises(sl.InputError, match="“a” is weekly from 7 January 2012 and “b” is weekly from 4 January"):
        compared({"a": series("W-SAT"), "b": series("W-WED", years=4)})


def test_the_revision_study_replays_a_release_every_four_weeks():
    table = parts_of(0, length=270)[0]
    study, total = RevisionStudy(compared(table)), table.sum(axis=1)
    (start,), results = study.januaries, [study.run(task) for task in range(study.tasks)]
    model = sl.adjust(total[: start + 1], **PLAIN)
    published = [sl.update(model, total[:stop]).adjustment.table["sa"][-4:] for stop in range(start + 4, start + 53, 4)]
    np.testing.assert_allclose(results[0][:52], pd.concat(published), rtol=1e-5)
    assert "published every four weeks" in study.criterion(results).meaning


def test_charts_of_long_series_stay_light_and_keep_their_spikes():
    table = parts_of(0, frequency="B", length=3000)[0]
    table.iloc[1234] *= 3
    result, revised = compared(table), table["a"].copy()
    revised.iloc[100] *= 2
    update = sl.update(sl.adjust(table["a"][:-NEW], **PLAIN), revised)
    spikes = {
        table.index[1234]: [figures.comparison_figure(result), figures.part_figure(result.parts["a"])],
        table.index[100]: [revision_figure(update)],
        table.index[-1]: [latest_figure(update.adjustment.latest), figures.difference_figure(result)],
    }
    for date, drawn in spikes.items():
        for figure in drawn:
            assert f"{date:%Y-%m-%d}" in figure["data"][0]["x"]
            assert max(len(trace["x"]) for trace in figure["data"]) < 1.1 * MOST_DRAWN


@each_frequency
def test_the_command_line(frequency, tmp_path, capsys, monkeypatch):
    def run(words, status=0):
        assert cli.main(words.split()) == status
        printed = capsys.readouterr()
        return printed.out, printed.err

    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"y": series(frequency), "z": series(frequency, seed=2)})
    (tmp_path / "old.csv").write_text(to_csv(table[:-NEW]))
    (tmp_path / "new.csv").write_text(to_csv(table))
    printed, _ = run("adjust old.csv --country none --save y.json --factors factors.csv")
    assert printed == to_csv(earlier(frequency).table) == run("adjust y.json")[0]
    assert json.loads((tmp_path / "y.json").read_text())["version"] == saved.VERSION
    assert f"{NEW} new" in run("adjust new.csv --apply y.json --keep-published 2")[1]
    assert run("forecast old.csv --horizon 1 --lambda 0")[0].splitlines()[1][:10] == f"{table.index[-NEW]:%Y-%m-%d}"
    assert "z: reconciled" in run("compare new.csv --lambda 0")[0]
    assert "Save the analysis as JSON" in run("adjust old.csv --lambda 0 --save y.spc", 2)[1]
    assert "does not serve" in run("adjust old.csv --method x11", 2)[1]
    run("adjust old.csv --all --workers 1 --lambda 0 --save set.json")
    assert f"up to {table.index[-1]:%Y-%m-%d}" in run("adjust new.csv --all --workers 1 --apply set.json")[1]
