import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import integrate, special, stats

import seasonlens as sl
from seasonlens.models.families.back import back_transform
from seasonlens.models.families.rates import OddsScale
from seasonlens.models.storage import export
from support import METHODS, PLAIN, base, monthly, rate, said

LEVELS = ["sa", "sa_median", "sa_lower", "sa_upper", "trend", "trend_lower", "trend_upper"]
AHEAD = ["mean", "median", "lower", "upper", "lower_80", "upper_80"]


@pytest.fixture(params=METHODS)
def method(request):
    return request.param


def is_within(table, low=0, high=100):
    return low <= table.min(axis=None) and table.max(axis=None) <= high and table.notna().any(axis=None)


@pytest.mark.parametrize("lam", [-0.5, 0, 1])
def test_a_rate_is_its_odds_adjusted_as_an_amount(method, lam):
    y = rate()
    ours, of_odds = sl.adjust(y, lam, kind="rate", method=method), sl.adjust(y / (100 - y), lam, method=method)
    limits = ["sa_median", "sa_lower", "sa_upper"]
    assert_allclose(ours.table[limits], 100 - 100 / (1 + of_odds.table[limits].clip(lower=0)), rtol=1e-5)
    assert_allclose(ours.effects["estimate"], of_odds.effects["estimate"], rtol=1e-4)


def test_the_profile_and_the_search_are_those_of_the_odds():
    y = rate()
    found = sl.profile(y, kind="rate", **PLAIN)
    assert_allclose(found.curve, sl.profile(y / (100 - y), **PLAIN).curve, atol=1e-3)
    assert not found.rejects(0) and found.rejects(1) and "on the odds" in found.finding and "the logit" in found.finding
    searches = sl.forward_search(y, 0.5, kind="rate", **PLAIN), sl.forward_search(y / (100 - y), 0.5, **PLAIN)
    assert_allclose(*(search.score for search in searches), atol=1e-3)
    assert sl.profile(y, **PLAIN).estimate == 2


@pytest.mark.parametrize(
    ("lam", "m", "sd"), [(0, 1, 1.5), (-1, 0.5, 0.6), (-0.3, 2, 0.4), (1, -0.8, 0.5), (2, -0.3, 0.3), (0.5, -2.5, 1)]
)
def test_the_mean_agrees_with_adaptive_quadrature(lam, m, sd):
    def value(u):
        odds = 3 * special.inv_boxcox(u, lam) if 1 + lam * u > 0 else 0 if lam > 0 else np.inf
        return 100 - 200 / (1 + odds)

    def moment(power):
        corner = [np.clip(-1 / lam, m - 8 * sd, m + 8 * sd)] if lam else None
        ends = m - 9 * sd, m + 9 * sd
        return integrate.quad(lambda u: value(u) ** power * stats.norm.pdf(u, m, sd), *ends, points=corner)[0]

    back = back_transform(np.array([m], float), np.array([sd**2]), OddsScale(lam, 3.0, low=-100, high=100))
    assert (back.mean[0], back.sd[0] ** 2) == approx((moment(1), moment(2) - moment(1) ** 2), rel=2e-4)
    assert [back.lower[0], back.median[0], back.upper[0]] == approx(
        [value(m + k * sd) for k in (-1.959964, 0, 1.959964)]
    )


def test_the_shortest_band_has_one_density_at_its_ends():
    scale = OddsScale(0.0, 9.0, low=0, high=1)
    back = back_transform(np.zeros(1), np.full(1, 0.25), scale, band="highest-density")
    ends = np.array([back.lower[0], back.upper[0]])
    normal = stats.norm(np.log(9), 0.5)
    assert np.diff(normal.cdf(special.logit(ends))) == approx(0.95)
    assert np.ptp(np.log(normal.pdf(special.logit(ends)) / (ends * (1 - ends)))) < 1e-6


def test_the_empty_seats_are_the_mirror_of_the_full_ones(method):
    full, empty = (
        sl.adjust(y, lam, kind="rate", method=method, **PLAIN) for y, lam in ((rate(), 0.5), (100 - rate(), -0.5))
    )
    assert_allclose(full.table[["sa", "sa_lower"]], 100 - empty.table[["sa", "sa_upper"]].to_numpy(), rtol=1e-5)


@pytest.mark.parametrize(
    ("bounds", "unit", "per_point"), [((0, 1), "points", 1), ((-100, 100), "points", 2), ((0, 450), "", 4.5)]
)
def test_other_bounds_only_change_the_units(bounds, unit, per_point):
    (low, high), usual = bounds, sl.adjust(rate(), kind="rate")
    result = sl.adjust(low + (high - low) * rate() / 100, bounds=bounds, keep_level=False)
    assert (result.spec.kind, result.lam) == ("rate", approx(usual.lam, abs=1e-3))
    assert_allclose(result.table[LEVELS], low + (high - low) * usual.table[LEVELS] / 100, rtol=1e-4)
    assert (result.latest.unit, result.latest.change) == (unit, approx(per_point * usual.latest.change, rel=1e-2))


def test_factors_are_rescaled_from_the_lower_bound():
    usual, lower = (sl.adjust(rate(odds=0.1) + low, 0, bounds=(low, low + 100), rescale=True) for low in (0, -100))
    assert_allclose(lower.table["sa"] + 100, usual.table["sa"], rtol=1e-6)


def nearly_full():
    y = rate(odds=12) + np.where(np.arange(120) % 12 == 8, -25, 0)
    y["2016-04":"2016-09"] *= [0.4, 0.1, 0.2, 0.5, 0.6, 0.7]
    return y


@pytest.mark.parametrize("y", [nearly_full(), 100 - nearly_full()], ids=["high", "low"])
@pytest.mark.parametrize("options", [{}, {"keep_level": True}, {"match_totals": True}, {"moments": "simulation"}])
def test_nothing_leaves_the_bounds_at_any_lambda(method, y, options):
    best = sl.adjust(y, kind="rate", method=method, disrupted=[("2016-04", "2016-09")], **options)
    for result in (best, *map(best.at, (-1, 1, 2))):
        assert is_within(result.table[LEVELS])
        assert is_within(result.components.original.filter(regex="^(series|detrended)"))
        assert result.table["sa"].notna().all() and result.components.growth.abs().max(axis=None) <= 100


@pytest.mark.parametrize("lam", ["auto", -1, 1, 2])
def test_no_forecast_leaves_the_bounds(method, lam):
    assert sl.forecast(rate(), 120, 1, method=method).table["upper"].max() > 100
    for y in (rate(), 100 - rate()):
        ahead = sl.forecast(y, 120, lam, kind="rate", method=method).table
        assert is_within(ahead[AHEAD]) and ahead.notna().all(axis=None)


def test_a_forecast_that_runs_into_a_bound_says_so():
    assert said(sl.forecast(rate(), 120, -1, kind="rate"), "heads above the highest possible value")
    assert said(sl.forecast(100 - rate(), 120, 1, kind="rate"), "heads below the lowest possible value")
    assert not said(sl.forecast(rate(), 120, 0, kind="rate"), "possible value")


def test_changes_are_in_points_everywhere(method):
    result = sl.adjust(rate(odds=0.04), kind="rate", method=method)
    median = result.table["sa_median"]
    assert_allclose(result.components.growth["growth"], median.diff())
    assert result.latest.change_year == approx(median.diff(12).iloc[-1])
    assert f"{median.diff().iloc[-1]:+.2f} points on the month".replace("-", "−") in result.latest.finding
    assert_allclose(result.factors["combined"][:120], result.table["observed"] - result.table["sa"])
    assert export.units_published(result) == {"factors": "differences", "changes": "points"}
    study = sl.revision_study(result)
    assert_allclose(study.levels["revision"], study.levels["latest"] - study.levels["first"])
    assert "%" not in study.finding and "points at most" in study.finding
    if method == "arima":
        assert "points. The standard error" in sl.seats(result).finding


def test_a_value_outside_is_refused_by_its_date():
    y = rate()
    y["2013-05"], y["2015-01"] = 101.5, -1
    with pytest.raises(sl.InputError, match=r"0 and 100, but it is 101\.5 in May 2013, .* January 2015"):
        sl.adjust(y, kind="rate")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": (100, 0)}, "two rising numbers"),
        ({"bounds": (0, np.inf)}, "two rising numbers"),
        ({"kind": "ratio"}, '"rate" or "balance"'),
        ({"kind": "balance", "bounds": (0, 100)}, "Only a rate has bounds"),
        ({"kind": "rate", "moments": "taylor"}, "No formula gives the mean"),
    ],
)
def test_options_that_make_no_sense(options, message):
    with pytest.raises(sl.InputError, match=message):
        sl.adjust(rate(), **options)


@pytest.mark.parametrize("bound", [0, 100])
def test_values_on_a_bound_are_handled_as_zeros_are(method, bound):
    y = rate(odds=1).mask(lambda y: y.index.month == 8, bound)
    y["2014-02":"2014-03"] = bound
    result = sl.adjust(y, kind="rate", method=method)
    assert result.spec.zeros == "closed" and abs(result.lam) < 0.3 and is_within(result.table[LEVELS])
    assert list(result.table["sa"]["2014-02":"2014-03"]) == [bound] * 2
    assert said(result, "on a bound in August") and said(result, "on a bound in February 2014 and March 2014")
    assert not said(result, "zero") and result.decomposition.missed_totals < 0.02
    ahead = sl.forecast(y, 12, kind="rate", method=method).table
    assert list(ahead.loc["2020-08", AHEAD]) == [bound] * 6 and 0 < ahead.loc["2020-07", "median"] < 100

    kept = sl.adjust(y, kind="rate", method=method, zeros="keep")
    assert kept.lam == 1 and said(kept, "held at 1", "is on one in August 2010") and is_within(kept.table[LEVELS])
    with pytest.raises(sl.InputError, match="between the bounds"):
        sl.adjust(y, 0, kind="rate", method=method)
    assert is_within(sl.adjust(y, 0, kind="rate", method=method, shift=0.5, keep_level=True).table[LEVELS])


def test_a_value_on_a_bound_can_be_missing_but_a_zero_between_them_is_ordinary():
    y = rate(odds=0.5) * 2 - 100
    y["2012-03"], y["2014-06"] = 100, 0
    result = sl.adjust(y, bounds=(-100, 100), zeros="missing")
    assert said(result, "Missing", "March 2012") and not said(result, "Missing", "June 2014")
    assert sl.adjust(y.mask(y == 100), bounds=(-100, 100)).spec.zeros == "keep"


def test_ratios_of_the_odds():
    y = rate()
    ours, of_odds = sl.adjust(y, kind="rate", **sl.preset("x13")), sl.adjust(y / (100 - y), **sl.preset("x13"))
    assert ours.lam == 0
    assert_allclose(ours.table["sa_median"], 100 - 100 / (1 + of_odds.table["sa_median"]), rtol=1e-6)


def test_saved_and_updated(method, tmp_path):
    y = rate() / 100
    sl.save_analysis(before := sl.adjust(y[:-2], bounds=(0, 1), method=method), tmp_path / "a.json")
    opened = sl.open_analysis(tmp_path / "a.json")
    assert_allclose(opened.table, before.table)
    for mode in ("frozen", "refit", "again", "published"):
        after = sl.update(opened, y, mode=mode).adjustment
        assert (after.spec.bounds, after.latest.unit) == ((0, 1), "points")
    y.iloc[-1] = 1
    assert sl.update(opened, y).adjustment.table["sa"].iloc[-1] == 1
    y.iloc[-1] = 1.02
    with pytest.raises(sl.InputError, match=r"1\.02 in December 2019"):
        sl.update(opened, y)


@pytest.mark.parametrize("share", ["nothing", "lambda", "filter"])
@pytest.mark.parametrize(
    ("weights", "bounds"), [((0.3, 0.7), (0, 100)), ((1, -1), (-100, 100)), ((1, 1), (0, 200))], ids=str
)
def test_a_total_of_rates_has_the_sums_of_their_bounds(weights, bounds, share):
    table = pd.DataFrame({"a": rate(1), "b": rate(2, odds=4)})
    result = sl.compare(table, dict(zip(table, weights, strict=True)), share, kind="rate")
    assert result.direct.spec.bounds == bounds and {part.spec.bounds for part in result.parts.values()} == {(0, 100)}
    assert is_within(result.table.drop(columns="difference"), *bounds) and is_within(result.reconciled)
    assert_allclose(result.reconciled @ np.array(weights), result.table["direct"])
    assert_allclose(result.contributions.sum(axis=1), result.table["difference"], atol=1e-9)
    assert "%" not in result.verdict.answer and np.isfinite(result.scorecard.table["direct"]).all()


@pytest.mark.parametrize(
    ("y", "sign", "bounds"),
    [
        (rate(odds=0.04).rename("unemployment_rate"), "its name suggests one", (0, 100)),
        (rate(odds=0.04).rename("Arbeitslosenquote"), "its name suggests one", (0, 100)),
        (rate(odds=0.001).rename("Defaults, %"), "its name suggests one", (0, 100)),
        (rate(odds=0.04) / 100, "it stays between", (0, 1)),
        ((rate() / 100).rename("city centre"), "it stays between", (0, 1)),
        (rate(), "λ runs to the top of its range", (0, 100)),
        ((rate(odds=0.5) - 50).rename("ConsumerConfidence"), "net share", (-100, 100)),
    ],
)
def test_what_looks_like_a_rate_is_offered_as_one(y, sign, bounds):
    (note,) = (note for note in sl.adjust(y).remarks if "may be a rate" in str(note))
    assert sign in str(note) and not note.warns
    as_a_rate = sl.adjust(y, **note.offers[0].options)
    assert as_a_rate.spec.bounds == bounds and not said(as_a_rate, "may be a rate")
    assert not said(sl.adjust(y, kind="amount"), "may be a rate")


@pytest.mark.parametrize(
    "y",
    [
        base().rename("occupancy"),
        base() / 10,
        (base() / 150).rename("exchange rate"),
        (base() / 20 - 6).rename("growth rate, %"),
        (base() / 20).rename("corporate"),
    ],
)
def test_what_is_no_rate_is_not_offered(y):
    assert not said(sl.adjust(y), "may be a rate")


def test_percent_signs_in_a_file_are_a_sign(tmp_path):
    y = rate(odds=0.04).round(1)
    pd.DataFrame({"a": y.map("{} %".format), "b": y}).to_csv(tmp_path / "t.csv")
    table = sl.read_table(tmp_path / "t.csv")
    assert said(sl.adjust(table["a"]), "written in percent") and not said(sl.adjust(table["b"]), "may be a rate")
    assert ["written in percent" in notes for notes in sl.adjust_all(table).summary["notes"]] == [True, False]


def test_real_rates(corpus):
    loads = sl.read_table(corpus / "kinds" / "us_load_factors.csv")
    for _, y in loads.items():
        assert sl.adjust(y).lam == 2 and said(sl.adjust(y), "may be a rate")
        assert abs(sl.adjust(y, kind="rate").lam) < 0.2
    rooms = sl.read_table(corpus / "kinds" / "au_hotel_occupancy.csv")["queensland"]
    assert said(sl.forecast(rooms, 24), "may be a rate")
    assert sl.forecast(rooms, 60, kind="rate").table["upper"].max() <= 100 < sl.forecast(rooms, 60).table["upper"].max()


def test_a_collapse_is_put_back_towards_the_bound_that_it_went_to():
    y = monthly(rate(odds=1))
    y["2015-03":"2015-05"] = [99.5, 99.0, 2.0]
    table = sl.adjust(y, kind="rate", disrupted=[("2015-03", "2015-05")]).table["2015-03":"2015-05"]
    assert_allclose(table["sa"], [99.5, 99.0, 2.0], atol=0.6)
    assert (table["sa_upper"] < 100).all()
