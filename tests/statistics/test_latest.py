"""What the series did lately, against dense computations and simulations with a known truth."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy.stats import norm

from seasonlens.models import InputError, adjust, compare, example, revision_study
from support import METHODS, PLAIN, DenseStructuralModel, air, base, monthly, panel, seasonal_covariance

T = np.arange(120)


def noisy(trend, seed):
    noise = np.random.default_rng(seed).standard_normal(120)
    return monthly(100 * np.exp(trend + 0.15 * np.sin(2 * np.pi * T / 12) + 0.02 * noise))


def dense(result, more=0):
    """The model of a result in logs, with so many more months observed."""
    u = np.append(np.log(result.series.values), np.zeros(more))
    omega = seasonal_covariance("trigonometric", 12, result.parameters["seasonal"])
    return DenseStructuralModel(u, np.arange(len(u)) % 12, np.empty((len(u), 0)), result.parameters, omega)


def variance_of_change(error, last, lag=1):
    return error[last, last] + error[last - lag, last - lag] - 2 * error[last, last - lag]


@pytest.mark.parametrize("method", METHODS)
def test_the_changes_are_those_of_the_table(method):
    result = adjust(air(), method=method)
    latest, median = result.latest, result.table["sa_median"]
    assert (latest.date, latest.value, latest.unit) == (pd.Period("1960-12"), result.table["sa"].iloc[-1], "%")
    assert (latest.change, *latest.change_interval) == approx(tuple(result.components.growth.iloc[-1]))
    longer = [100 * median.pct_change(lag).iloc[-1] for lag in (3, 12)]
    assert [latest.change_3_months, latest.change_year] == approx(longer)
    lower, upper = latest.revised_interval
    assert latest.change_interval[0] < lower < latest.change < upper < latest.change_interval[1]
    assert str(latest).splitlines() == latest.sentences and len(latest.sentences) == 3
    assert "re-adjustment, not the publisher’s own revisions" in str(latest)


def test_a_revisions_variance_is_the_first_estimates_less_the_final_ones():
    result = adjust(air(), 0, **PLAIN)
    first, final = (variance_of_change(m.smooth(m.adjusted)[1], 143) for m in (dense(result), dense(result, 36)))
    step, sd = np.log1p(result.latest.change / 100), np.sqrt(first - final)
    assert_allclose(result.latest.revised_interval, 100 * np.expm1(norm.interval(0.8, step, sd)), rtol=1e-5)
    assert result.latest.chance_sign_turns == approx(norm.cdf(-abs(step) / sd), rel=1e-4)


@pytest.mark.parametrize("lag", [6, 12])
def test_the_trends_move_and_its_error(lag):
    result = adjust(air(), 0, **PLAIN)
    model, moves = dense(result), result.decomposition.extraction.trend_move(lag)
    trend, error = model.smooth(model.trend)
    assert_allclose(moves.means[lag:], trend[lag:] - trend[:-lag], atol=1e-8)
    assert moves.variance == approx(variance_of_change(error, 143, lag), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_noise_has_no_direction_and_a_steady_fall_has(method):
    def found(slope):
        return [adjust(noisy(slope * T, seed), method=method, calendar="none").latest for seed in range(10)]

    flat = found(0)
    assert sum(latest.direction == "unclear" for latest in flat) >= 9
    assert not any(
        word in str(each) for each in flat if each.direction == "unclear" for word in ("ris", "fall", "real")
    )
    assert sum(latest.direction == "falling" for latest in found(-0.006)) >= 8


@pytest.mark.parametrize("method", METHODS)
def test_the_direction_is_todays(method):
    turned = noisy(0.01 * np.minimum(T, 102) - 0.015 * np.maximum(T - 102, 0), 1)
    assert adjust(turned, method=method).latest.direction == "falling"
    stepped = adjust(noisy(0.3 * (T >= 116), 1), method=method, outliers=[("LS", "2019-09")]).latest
    assert stepped.direction == "unclear" and "after a shift in September 2019" in str(stepped)
    assert adjust(base(), method=method, disrupted=[("2019-10", "2019-12")]).latest.direction == "unclear"


def test_a_change_is_put_down_to_the_season_only_inside_its_band():
    flat = noisy(0, 0)
    flat.iloc[-2:] = adjust(flat, 0, **PLAIN).table.eval("observed / sa * trend").iloc[-2:]
    for factor, verdict in ((1, "could explain."), (1.1, "do not explain."), (0.9, "do not explain.")):
        assert adjust(flat * np.where(T == 119, factor, 1), 0, **PLAIN).latest.sentences[0].endswith(verdict)


def test_a_last_month_without_business_has_no_change():
    y = base()
    assert "no change that can be put in percent" in str(adjust(y.mask(T == 119, 0), **PLAIN).latest)
    closed = str(adjust(y.mask(y.index.month == 12, 0), **PLAIN).latest)
    assert "interpolated" in closed and "%" not in closed


def test_a_quarterly_balance_changes_in_its_own_units():
    result = adjust(example("uk_gas")["gas"] - 400)
    assert result.latest.change == result.latest.change_3_months == approx(result.table["sa"].diff().iloc[-1])
    assert "%" not in result.latest.sentences[1] and "three months" not in str(result.latest)


def test_a_series_has_one_unit_at_every_lambda(corpus):
    result = adjust(panel(corpus, "eu_tourism_raw")["hr"])
    assert (result.at(1).table["sa"] <= 0).any()
    assert {result.at(lam).latest.unit for lam in (-1, 0, 1, 2)} == {"%"}


@pytest.mark.parametrize("method", METHODS)
def test_the_revisions_of_one_adjustment(method):
    result = adjust(air(), 0, method=method, **PLAIN)
    study = revision_study(result)
    then = adjust(air()[:"1959-06"], **result.spec.options()).table["sa"]
    assert study.levels.loc["1959-06", "first"] == approx(then.iloc[-1])
    first, latest, revision = study.changes.loc["1959-06"]
    assert (first, latest) == approx([100 * sa.pct_change()["1959-06"] for sa in (then, result.table["sa"])])
    assert revision == approx(latest - first) and len(study.changes) == 36
    with pytest.raises(InputError, match="result of adjust or compare"):
        revision_study(air())


def test_the_revisions_of_a_totals_changes():
    """Two equal parts add up to just what their total gives. The first estimates are made here by hand."""
    y = base(n=72)
    total = compare(pd.DataFrame({"a": y, "b": y}), {"a": 1, "b": 1}, lam=0, keep_level=False, **PLAIN)
    study = revision_study(total)
    assert list(total.scorecard.including(criterion=study).table) == ["meaning", "direct", "indirect", "favours"]
    firsts = [adjust(2 * y[: t + 1], 0, **PLAIN).table["sa"].diff().iloc[-1] for t in range(48, 60)]
    expected = np.sqrt(np.mean((total.table["direct"].diff().iloc[48:60] - firsts) ** 2))
    assert (study.changes.direct, study.changes.indirect) == approx((expected, expected), rel=0.02)
