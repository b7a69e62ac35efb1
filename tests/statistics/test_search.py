import numpy as np
import pytest
from pytest import approx

from seasonlens.models import InputError, adjust, example, forward_search, profile
from seasonlens.models.analyses.teaching.simulated import with_erratic_season
from seasonlens.models.boxcox.transform import derivative
from support import PLAIN, air, company_x, monthly, real_series, wandering

LAMBDAS = (-1, -0.5, 0, 0.25, 0.5, 1)
FULL = {"calendar": "full", "outliers": "none"}


def last_scores(y, **options):
    return [forward_search(y, lam, **options).score.iloc[-1] for lam in LAMBDAS]


@pytest.mark.parametrize("proportional", [False, True])
def test_whole_sample_scores(proportional):
    expected = [14.06, 6.72, -0.17, -2.18, -4.10, -9.27]
    assert last_scores(air(), proportional=proportional, **PLAIN) == approx(expected, abs=0.006)
    scores = last_scores(company_x(), proportional=proportional, **FULL)
    assert scores[:1] + scores[2:] == approx([17.52, 3.88, 0.26, -2.69, -7.15], abs=0.006)


def score_by_regression(y, lam, parameters, **options):
    """Minus the t ratio of the constructed variable, added as an ordinary regressor."""
    w = monthly(derivative((y / np.exp(np.log(y).mean())).to_numpy(), lam), y.index[0], "w").reindex(y.index)
    return -adjust(y, lam, parameters=parameters, regressors=[(w.fillna(0), "irregular")], **options).effects["t"]["w"]


def test_company_x_has_two_peaks_at_minus_a_half():
    """The reference score, 9.77, belongs to the lower one."""
    lower = adjust(company_x(), -0.5, parameters={"level": 992, "slope": 0, "seasonal": 6, "irregular": 2}, **FULL)
    highest = adjust(company_x(), -0.5, **FULL)
    assert score_by_regression(company_x(), -0.5, lower.parameters, **FULL) == approx(9.77, abs=0.006)
    assert highest.fit.estimate.loglik > lower.fit.estimate.loglik + 0.003
    ours = forward_search(company_x(), -0.5, **FULL).score.iloc[-1]
    assert ours == approx(score_by_regression(company_x(), -0.5, highest.parameters, **FULL), abs=1e-6)


def test_tanning(corpus):
    y = real_series(corpus, "france_leather").iloc[:290]
    assert last_scores(y, **FULL) == approx([33.30, 20.27, 7.51, 1.56, -1.96, -10.29], abs=0.006)


@pytest.mark.parametrize("size", [60, 100, 130])
def test_a_step_is_the_fit_of_its_subset(size):
    y, search = air(), forward_search(air(), 0.5, **FULL)
    subset = y.mask(y.index.isin(search.entered[search.entered.index > size]))
    refit = adjust(subset, 0.5, **FULL)
    held = adjust(subset, 0.5, parameters=search.variances.loc[size].to_dict(), **FULL)
    assert held.fit.estimate.loglik == approx(refit.fit.estimate.loglik, abs=0.02)
    assert held.parameters == approx(search.variances.loc[size].to_dict(), rel=1e-5)
    assert list(search.t_ratios.loc[size]) == approx(list(held.effects["t"]), abs=1e-4)
    assert search.score[size] == approx(score_by_regression(subset, 0.5, held.parameters, **FULL), abs=1e-4)


def test_planted_outliers_enter_last():
    caught = 0
    for seed in range(60):
        generator = np.random.default_rng(seed)
        u, cluster = wandering(generator), generator.integers(20, 138)
        planted = [generator.integers(0, 12), cluster, cluster + 1, cluster + 2]
        u[planted] += 0.2 * generator.choice([-1, 1])
        y = monthly(np.exp(u))
        caught += set(forward_search(y, 0, **PLAIN).entered.iloc[-4:]) == set(y.index[planted])
    assert caught >= 54


def test_the_proportional_search_keeps_an_erratic_season_in_step():
    series = [with_erratic_season(7, seed).to_series() for seed in range(9)]
    assert np.median([(forward_search(y, 0, **PLAIN).entered.iloc[-15:].dt.month == 8).sum() for y in series]) >= 10
    counts = forward_search(series[0], 0, True, **PLAIN).season_counts
    assert counts.iloc[0].nunique() == 1
    assert (counts.max(axis=1) - counts.min(axis=1)).max() == 1


@pytest.mark.parametrize("proportional", [False, True])
def test_a_deep_season_misleads_neither_search_unless_it_is_also_erratic(proportional):
    """An erratic trough breaks the model's equal variances, and then even the whole sample rejects the log."""

    def rejections(spread):
        series = (with_erratic_season(7, seed, spread).to_series() for seed in range(30))
        return np.array([forward_search(y, 0, proportional, **PLAIN).score.abs() > 2.58 for y in series])

    assert rejections(0.0).mean() < 0.03  # the limits promise 0.01
    erratic = rejections(0.3)
    assert erratic[:, -1].mean() > 0.6
    early = erratic[:, :-20].mean()  # before the plain search meets that season
    assert early > 0.3 if proportional else early < 0.1


def test_bookkeeping_with_quarters_and_gaps():
    y = example("uk_gas")["gas"].iloc[2:]
    y.iloc[[5, 40]] = np.nan
    search = forward_search(y, 0)
    assert list(search.season_counts.sum(axis=1)) == list(search.score.index)
    assert list(search.season_counts.iloc[-1]) == list(y.groupby(y.index.quarter).count())
    assert search.season_counts.iloc[0].min() >= 2
    assert search.entered.is_unique
    assert not y[search.entered.to_numpy()].isna().any()
    assert np.isfinite(search.score).all()


def test_spikes_are_left_for_the_search_to_find_but_shifts_stay():
    search = forward_search(air(), 0, calendar="none", outliers=[("AO", "1951-05"), ("LS", "1953-06")])
    assert list(search.t_ratios) == ["LS 1953-06"]


def test_with_the_profile_s_own_model_the_search_agrees_with_it():
    y = air()
    y.iloc[130] *= 1.6
    y.iloc[20:26] *= 0.3
    y.iloc[60] = 0
    options = {"calendar": "none", "outliers": [("AO", y.index[130]), ("TC", y.index[90])], "zeros": "closed"}
    options["disrupted"] = [(y.index[20], y.index[25])]
    best = profile(y, **options).estimate
    own, entering = (forward_search(y, best, outliers_enter=flag, **options) for flag in (False, True))
    assert abs(own.score.iloc[-1]) < 0.3 < 2.58 < abs(entering.score.iloc[-1])
    assert (own.score.index[-1], entering.score.index[-1]) == (144 - 8, 143)
    assert list(own.t_ratios) == ["TC 1956-07"]


def test_the_first_month_is_no_more_suspect_than_any_other():
    series = [monthly(np.exp(wandering(np.random.default_rng(seed)))) for seed in range(200)]
    late = [y.index[0] in set(forward_search(y, 0, **PLAIN).entered.iloc[-14:]) for y in series]
    # Chance is a tenth, with a standard error of 0.02.
    assert 0.04 < np.mean(late) < 0.16


def test_the_score_without_a_season():
    y, search = air(), forward_search(air(), 0.5, **PLAIN)
    without = forward_search(y.mask(y.index.month == 8, 0), 0.5, zeros="closed", **PLAIN)
    assert search.score_without(7) == approx(without.score.iloc[-1], abs=1e-3)


def test_the_shortest_series_can_be_searched():
    assert np.isfinite(forward_search(air().iloc[:36], 0).score).all()
    assert np.isfinite(forward_search(example("uk_gas")["gas"].iloc[:12], 0).score).all()


def test_the_search_needs_a_number_and_positive_values():
    with pytest.raises(InputError, match="needs a number"):
        forward_search(air(), "auto")
    with pytest.raises(InputError, match="positive"):
        forward_search(air() - 110, 1, kind="amount")


def test_a_long_search_may_estimate_less_often_and_still_scores_each_subset_as_its_own_fit_would():
    y = monthly(np.exp(wandering(np.random.default_rng(4), 720)))
    y.iloc[[200, 431]] *= 1.3
    exact, quick = (forward_search(y, 0, **FULL, refined=refined) for refined in (False, True))

    def steps_that_move(search):
        shares = search.variances["level"] / search.variances.sum(axis=1)
        return shares.diff().abs().gt(1e-12)

    assert steps_that_move(quick).iloc[101:-101:2].mean() < 0.2 < steps_that_move(exact).iloc[101:-101:2].mean()
    assert set(quick.entered.iloc[-2:]) == set(y.index[[200, 431]])
    assert quick.score.iloc[-1] == approx(exact.score.iloc[-1], abs=1e-12)
    for size in (501, 502, 700):  # within a tenth of the score's limit
        subset = y.mask(y.index.isin(quick.entered[quick.entered.index > size]))
        assert quick.score[size] == approx(score_by_regression(subset, 0, {}, **FULL), abs=0.25)
