import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from trees import crossed, nested, unrelated, with_totals

from seasonlens.models import InputError, adjust, compare, example, revision_study
from seasonlens.models.analyses.aggregation.criteria import turning_points
from seasonlens.models.analyses.aggregation.revisions import RevisionStudy
from seasonlens.models.analyses.teaching.simulated import book_fair
from support import METHODS, PLAIN, base, monthly, wandering

TRADE, BALANCE = example("japan_trade"), {"exports": 1, "imports": -1}


def width(table, prefix):
    return table[f"{prefix}_upper"] - table[f"{prefix}_lower"]


def two_parts():
    return [monthly(np.exp(wandering(np.random.default_rng(seed)))) for seed in (1, 2)]


@pytest.mark.parametrize("method", METHODS)
def test_one_filter_at_lambda_one_makes_them_identical(method):
    # X-11 is linear only if no value counts as extreme.
    options = {"outliers": [("LS", "1998-11"), ("AO", "1999-02")]} | (
        {"sigma_limits": (9, 10)} if method == "x11" else {}
    )
    result = compare(TRADE, BALANCE, share="filter", lam=1, method=method, **options)
    assert result.direct.spec.calendar
    assert_allclose(result.table["indirect"], result.table["direct"], rtol=1e-7)
    assert_allclose(result.table["indirect_trend"], result.table["direct_trend"], rtol=1e-7)
    assert result.finding == "The two adjustments are identical."


@pytest.mark.parametrize("method", METHODS)
def test_the_band_of_two_near_identical_parts_is_twice_one(method):
    a = two_parts()[0]
    b = a * (1 + 1e-4 * np.random.default_rng(0).standard_normal(len(a)))
    result = compare({"a": a, "b": b}, {"a": 1, "b": 1}, lam=0, method=method, **PLAIN)
    ratio = width(result.table, "indirect") / width(result.parts["a"].table, "sa")
    assert ratio.mean() == approx(2, rel=0.02)
    assert_allclose(ratio, 2, rtol=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_the_bands_of_independent_parts_add_in_quadrature(method):
    a, b = two_parts()
    result = compare({"a": a, "b": b}, {"a": 1, "b": -0.8}, lam=0, method=method, **PLAIN)
    expected = np.hypot(width(result.parts["a"].table, "sa"), 0.8 * width(result.parts["b"].table, "sa"))
    assert (width(result.table, "indirect") / expected).mean() == approx(1, abs=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_the_book_fair(method):
    regions = book_fair()
    result = compare(regions, dict.fromkeys(regions, 1), lam=1, calendar="none", method=method)
    for k, part in enumerate(result.parts.values()):
        assert ("AO", pd.Period(f"{2010 + k}-04", "M")) in part.outliers

    def april_peak(x):
        return np.mean(x[3::12].to_numpy() - (x[2::12].to_numpy() + x[4::12].to_numpy()) / 2)

    assert april_peak(result.table["indirect"]) == approx(60, abs=5)
    assert abs(april_peak(result.table["direct"])) < 3
    assert result.scorecard.table["favours"]["Seasonal peaks (p)"] == "direct"
    assert result.scorecard.table["favours"]["Idempotency"] == "direct"
    assert "no evidence of being closer" in result.scorecard.leaning
    assert result.closer != "indirect"
    assert result.verdict.leftovers == "Seasonality is left in the indirect series, so prefer the direct one."
    assert "The difference matters" in result.finding


def test_japan():
    result = compare(TRADE, BALANCE)
    exports, imports = (adjust(TRADE[name], keep_level=True).table["sa"] for name in BALANCE)
    assert_allclose(result.table["indirect"], exports - imports)
    assert_allclose(result.table["direct"], adjust(TRADE["exports"] - TRADE["imports"]).table["sa"])
    assert_allclose(result.contributions.sum(axis=1), result.table["difference"], atol=1)
    assert result.notes[0].startswith("Total: The series is taken as a balance")
    assert "The total is not always positive, so it is adjusted at λ = 1." in compare(TRADE, BALANCE, lam=0).notes
    assert result.table.equals(compare(TRADE, BALANCE).table)
    # As Maravall found, the direct series and its trend are the smoother.
    roughness = result.scorecard.table[:2]
    assert (roughness["direct"] < roughness["indirect"]).all()


def test_sharing_and_moving_lambda():
    deaths, parts = example("uk_lung_deaths"), {"male": 1, "female": 1}
    shared = compare(deaths, parts, share="lambda")
    assert {part.lam for part in shared.parts.values()} == {shared.direct.lam}
    moved = compare(deaths, parts, lambdas={"male": 0.5}, **PLAIN)
    # The choices that were made at a part's best λ stay as its λ moves.
    male = adjust(deaths["male"], **adjust(deaths["male"], keep_level=True, **PLAIN).spec.options() | {"lam": 0.5})
    expected = male.table["sa"] + adjust(deaths["female"], keep_level=True, **PLAIN).table["sa"]
    assert_allclose(moved.table["indirect"], expected)


def test_the_band_follows_a_part_that_is_moved():
    big, small = base(1), base(2) / 1000
    moved = compare({"big": big, "small": small}, {"big": 1, "small": 1}, lam=0, lambdas={"big": 1}, **PLAIN)
    assert_allclose(width(moved.table, "indirect"), width(adjust(big, 1, **PLAIN).table, "sa"), rtol=0.01)


def test_both_bands_follow_the_uncertainty():
    full, plug_in = (compare(TRADE, BALANCE, uncertainty=kind).table for kind in ("full", "plug-in"))
    assert_allclose(full["indirect"], plug_in["indirect"])
    for side in ("direct", "indirect"):
        assert width(full, side).mean() > 1.02 * width(plug_in, side).mean()


def test_the_revision_study_replays_what_was_known_then():
    result = compare(TRADE, BALANCE, method="arima")
    study = RevisionStudy(result)
    assert [str(TRADE.index[t]) for t in study.januaries] == ["1994-01", "1995-01", "1996-01"]
    known = adjust(TRADE["exports"][:"1994-01"], method="arima", keep_level=True)
    assert study.run(1)[0] == approx(known.table["sa"].iloc[-1], rel=1e-4)
    # Maravall has 402 and 500 in these units, for nearly the same years. His models have trading days throughout,
    # which an automatic calendar does not risk on the four years that the first of them has.
    revisions = revision_study(compare(TRADE, BALANCE, method="arima", calendar="trading-days"))
    assert revisions.direct / 1e5 == approx(402, rel=0.1)
    assert revisions.favours == "direct"


def test_without_outliers_both_revisions_are_near_maravalls():
    airline = {"method": "arima", "lam": "log-or-level", "order": (0, 1, 1, 0, 1, 1), "calendar": "trading-days"}
    revisions = revision_study(compare(TRADE, BALANCE, outliers="none", **airline))
    assert (revisions.direct / 1e5, revisions.indirect / 1e5) == approx((402, 500), rel=0.1)


def test_turning_points_of_a_cycle():
    assert turning_points(np.sin(2 * np.pi * np.arange(120) / 48), 12) == {
        12: True,
        36: False,
        60: True,
        84: False,
        108: True,
    }


def test_a_total_is_recognised_and_not_counted_twice():
    deaths = example("uk_lung_deaths")
    result = compare(deaths, dict.fromkeys(deaths, 1), lam=0)
    assert_allclose(result.table["observed"], deaths["total"])
    assert "not counted twice" in result.notes[0]


@pytest.mark.parametrize("off", [1.005, 1 + 0.005 * np.random.default_rng(0).standard_normal(120)])
def test_totals_that_are_a_little_off_are_not_counted_as_parts(off):
    leaves = unrelated(0, 6)
    table = with_totals(leaves, nested(leaves, 3))
    result = compare(table.assign(total=table["total"] * off), dict.fromkeys(table, 1), lam=0, **PLAIN)
    assert list(result.parts) == list(leaves)


def test_a_part_that_looks_like_a_total_or_a_second_grouping_is_warned_of():
    leaves = unrelated(1, 6)
    taxed = leaves.assign(gdp=1.15 * leaves.sum(axis=1))
    assert "“gdp” looks like a total of other parts" in compare(taxed, dict.fromkeys(taxed, 1), lam=0, **PLAIN).notes[0]
    margins = with_totals(leaves, crossed(leaves, 2)[0]).drop(columns=list(leaves))
    assert "counts it more than once" in compare(margins, dict.fromkeys(margins, 1), lam=0, **PLAIN).notes[1]
    assert not any(note.warns for note in compare(leaves, dict.fromkeys(leaves, 1), lam=0, **PLAIN).remarks)


@pytest.mark.parametrize("seasonal", [0, 1])
def test_a_published_total_is_adjusted_as_it_is_and_its_discrepancy_joins_the_parts(seasonal):
    parts, t = pd.DataFrame({"a": base(1), "b": base(2)}), np.arange(120)
    steady = 2 + 0.2 * np.random.default_rng(0).standard_normal(120)
    table = parts.assign(whole=parts.sum(axis=1) + steady + 2 * seasonal * np.cos(np.pi * t / 3))
    result = compare(table, {"a": 1, "b": 1}, total="whole", lam=0, **PLAIN)
    assert_allclose(result.table["direct"], adjust(table["whole"], 0, **PLAIN).table["sa"])
    beyond = result.table["indirect"] - sum(part.table["sa"] for part in result.parts.values())
    assert_allclose(beyond, steady, atol=0.25 * seasonal + 1e-9)
    assert_allclose(result.reconciled.sum(axis=1) + beyond, result.table["direct"])
    assert_allclose(result.contributions.sum(axis=1), result.table["difference"])
    assert result.notes[0].startswith("“whole” differs from the sum of its parts by 0.")


def test_more_than_fifty_parts():
    parts = unrelated(0, 60, 48)
    result = compare(parts, dict.fromkeys(parts, 1), lam=0, **PLAIN)
    assert_allclose(result.table["indirect"], sum(adjust(parts[name], 0, **PLAIN).table["sa"] for name in parts))
    assert 0.5 < result.error_ratio < 2


def test_parts_are_cut_to_their_common_span():
    result = compare({"a": base(1), "b": base(2, 100, "2012-03")}, {"a": 1, "b": 2}, lam=0)
    assert (str(result.table.index[0]), str(result.table.index[-1])) == ("2012-03", "2019-12")
    assert "common span, March 2012 to December 2019" in result.notes[0]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (example("uk_gas")["gas"], "mixed frequencies"),
        (base(2).where(np.arange(120) % 3 == 0), "mixed frequencies"),
        (base(2, start="1990-01"), "no dates in common"),
        (base(2)[-20:], "only 20 months in common, since “b” runs from 2018-05 to 2019-12. Adjustment needs"),
        (base(2) * 0 + 5, "The part “b” cannot be adjusted.*constant"),
    ],
)
def test_unusable_parts(other, message):
    with pytest.raises(InputError, match=message):
        compare({"a": base(1), "b": other}, {"a": 1, "b": 1})


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"exports": 1}, "at least two parts"),
        ({"exports": 1, "re-exports": 1}, "no series called “re-exports”"),
        ({"exports": 1, "imports": float("nan")}, "a number for each part"),
    ],
)
def test_unusable_weights(weights, message):
    with pytest.raises(InputError, match=message):
        compare(TRADE, weights)
