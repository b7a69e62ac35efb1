"""Faults against doubts, and the cures that are tried for them."""

import numpy as np
import pandas as pd
import pytest

import mishaps
from seasonlens.models import InputError, adjust, diagnose, improve
from seasonlens.models.analyses.diagnostics.improvement import Alternative
from support import METHODS, PLAIN, air, base, panel


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def topics(verdicts):
    return [verdict.topic for verdict in verdicts]


def with_noise(sizes, seed=0):
    return base(seed, 180) * np.exp(sizes * np.random.default_rng(seed + 50).standard_normal(180))


def test_heavy_tails_raise_no_doubt(method):
    y = base(n=360) * np.exp(0.02 * np.random.default_rng(3).standard_t(3, 360))
    diagnosis = diagnose(adjust(y, 0, method=method, **PLAIN))
    assert diagnosis.residual_tests["jarque_bera"].p_value < 0.01
    (verdict,) = (verdict for verdict in diagnosis.verdicts if verdict.topic == "normality")
    assert verdict.passed and "not normal" in verdict.finding


@pytest.mark.parametrize(
    ("dates", "where"), [(np.arange(180) >= 132, "last 4 years"), (np.arange(180) % 12 == 7, "August")]
)
def test_uneven_errors_are_a_doubt_and_no_fault(method, dates, where):
    diagnosis = diagnose(adjust(with_noise(0.07 * dates), 0, method=method, **PLAIN))
    assert any(where in verdict.finding for verdict in diagnosis.doubts)
    assert "normality" not in topics(diagnosis.faults)


def test_a_rejected_lambda_is_a_fault_only_if_it_moves_the_series():
    result = adjust(air())
    assert "lambda" in topics(diagnose(result.at(1.5)).faults)
    near = diagnose(result.at(result.choices.profile.interval[1] + 0.03))
    assert "lambda" in topics(near.doubts) and "no fault in its values" in near.finding


def test_a_missed_break_is_cured_by_a_change_that_was_tried(method):
    adjusted, logs = mishaps.parts(0, 180)
    y, truth = mishaps.with_seasons(
        adjusted, logs + 0.2 * (np.arange(180) >= 96) * ((np.arange(180) % 12 == 7) - 1 / 12)
    )
    result, steps = adjust(y, 0, method=method, outliers="none"), []
    found = improve(result, official=truth, progress=lambda *step: steps.append(step))
    assert "pattern break" in topics(diagnose(result).faults)
    assert found.helps and not diagnose(found.best).faults
    table = found.table
    assert steps == [(k + 1, len(table)) for k in range(len(table))] and len(table) <= 7
    assert table.index[0] == "As it is" and table.index[1] in found.finding
    assert table["distance"].iloc[1] < table["distance"].iloc[0]
    assert table["distance"].iloc[0] == pytest.approx(100 * (truth / result.table["sa"] - 1).abs().mean())
    for name, row in table.iterrows():
        assert row["passed"] == sum(verdict.passed for verdict in diagnose(found.results[name]).verdicts)


def test_a_sound_adjustment_is_left_as_it_is(method):
    result = adjust(base(), method=method)
    found = improve(result)
    assert found.best is result and not found.helps and "Keep the adjustment as it is" in found.finding
    assert found.table["distance"].isna().all() and found.finding in str(found.summary())


def test_it_says_when_nothing_helps():
    noise = base() * 0 + 100 + np.random.default_rng(0).standard_normal(120)
    found = improve(adjust(noise))
    assert not found.helps and found.finding.startswith("Nothing clearly helps")


def test_faulty_data_get_their_repair_and_nothing_else():
    found = improve(adjust(mishaps.cumulated(0)))
    assert list(found.table.index) == ["As it is", "Undo the sums"]
    assert found.best.spec.repairs == (("cumulated", 1),) and np.isnan(found.table["gain"].iloc[1])


def test_holidays_are_offered_to_the_papers_estimator():
    found = improve(adjust(mishaps.with_holidays(0, "JP"), 0))
    assert (found.best.country, found.best.lam) == ("JP", 0)


def test_a_moved_lambda_stays_unless_it_is_the_cure():
    results = improve(adjust(air()).at(1.5)).results
    assert {name for name, result in results.items() if result.lam != 1.5} == {"The best λ, near 0"}


def test_a_check_that_is_passed_by_luck_is_no_cure():
    def alternative(gain, revision=1.0, options=None, **failed):
        return Alternative(words="", options=options or {"seasonal": ""}, gain=gain, revision=revision, **failed)

    faulty, doubted = alternative(0.0, faults=("calendar left",)), alternative(0.0, doubts=("independence",))
    assert alternative(5.0).improves_on(faulty) and alternative(8.0).improves_on(doubted)
    assert not alternative(0.5).improves_on(faulty)
    assert not alternative(20.0, revision=1.5).improves_on(faulty)
    assert not alternative(20.0, faults=("level",)).improves_on(faulty)
    assert not alternative(20.0, options={"method": "arima"}).improves_on(doubted)


def test_improve_needs_an_adjustment():
    with pytest.raises(InputError, match="a result of adjust"):
        improve(base())


def test_few_real_series_are_red(corpus):
    series = [y.dropna() for _, y in panel(corpus, "eu_production_raw").items()]
    assert sum(bool(diagnose(adjust(y)).faults) for y in series) <= len(series) / 5


def test_a_variance_of_its_own_can_be_tried_on_a_few_small_counts():
    y = pd.Series([2, 4, 2, 1, 2, 4, 2, 1, 2, 3, 2, 1, 2, 4, 2, 2], pd.period_range("2010Q1", periods=16, freq="Q"))
    table = improve(adjust(y)).results["Q4 with its own variance"].table
    assert (table["sa_lower"] <= table["sa"]).all() and (table["sa"] <= table["sa_upper"]).all()


def test_a_variance_of_its_own_that_runs_off_leaves_the_result_sound():
    for seed in range(12):
        adjusted, logs = mishaps.parts(seed, 180)
        wander = np.repeat(0.05 * np.random.default_rng(seed).standard_normal(15).cumsum(), 12)
        y, truth = mishaps.with_seasons(adjusted, logs + wander * ((np.arange(180) % 12 == 7) - 1 / 12))
        table = adjust(y, 0, seasonal="heteroscedastic", volatile_seasons=[8], **PLAIN).table
        assert (table["sa_upper"] / truth).max() < 1.15, seed
