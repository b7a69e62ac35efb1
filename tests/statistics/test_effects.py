import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from seasonlens.models import InputError, adjust, example, forecast
from seasonlens.models.effects.calendar import calendar_columns
from support import AIRLINE, METHODS, PLAIN, air, base, monthly, wandering

JANUARY_2024 = (2024 - 1970) * 12


def columns(effect, first=JANUARY_2024, period=12, length=12, country=None):
    return pd.DataFrame(calendar_columns(effect, first, period, length, country))


def test_weekday_counts_agree_with_pandas():
    days = pd.date_range("1899-02-01", "1902-01-31")
    counts = pd.crosstab(days.to_period("Q-JAN"), days.day_of_week).to_numpy()
    span = {"first": (1899 - 1970) * 12 + 1, "period": 4}
    assert_allclose(columns("trading-days", **span), counts[:, :6] - counts[:, [6]])
    assert_allclose(columns("working-days", **span).squeeze(), counts[:, :5].sum(1) - 2.5 * counts[:, 5:].sum(1))
    assert_allclose(columns("length", **span).squeeze(), counts.sum(1) - 365.25 / 4)


@pytest.mark.parametrize(
    ("effect", "year", "shares"),
    [
        ("easter", 2021, {3: 4 / 7, 4: 3 / 7}),  # 4 April
        ("orthodox-easter", 2024, {4: 3 / 7, 5: 4 / 7}),  # 5 May
        ("chinese-new-year", 2025, {1: 3 / 7, 2: 4 / 7}),  # 29 January
        ("diwali", 2023, {10: 3 / 14, 11: 11 / 14}),  # 12 November
        ("ramadan", 2024, {3: 21 / 30, 4: 9 / 30}),  # ends on 10 April
        ("eid-al-adha", 2023, {6: 2 / 4, 7: 2 / 4}),  # 29 June
    ],
)
def test_moving_feasts(effect, year, shares):
    found = columns(effect, (year - 1970) * 12).squeeze() + 1 / 12
    assert list(found) == approx([shares.get(month, 0) for month in range(1, 13)])


def test_a_holiday_counts_as_a_sunday():
    # German Unity Day was a Thursday in 2024 and a Saturday in 2026, and October has no other holiday.
    change = (columns("working-days", length=36, country="DE") - columns("working-days", length=36)).squeeze()
    assert change[9] - change[33] == approx(-3.5)
    assert (
        columns("trading-days", length=336, country="DE") - columns("trading-days", length=336)
    ).mean().abs().max() < 1e-9
    with pytest.raises(InputError, match="No holidays are known for 'XX'"):
        adjust(base(), 0, calendar="full", country="XX")


@pytest.mark.parametrize("method", METHODS)
def test_the_automatic_calendar_keeps_what_is_there(method):
    u = wandering(np.random.default_rng(1), 180)

    def found(effect, coefficients):
        planted = columns(effect, (2010 - 1970) * 12, length=180).to_numpy() @ coefficients
        return adjust(monthly(np.exp(u + planted)), 0, method=method).spec.calendar

    assert found("easter", [0.0]) == ()
    assert found("easter", [0.06]) == ("easter",)
    assert found("working-days", [0.005]) == ("working-days",)
    assert found("trading-days", [0, -0.01, 0, 0, 0.015, 0.015]) == ("trading-days",)


@pytest.mark.parametrize("method", METHODS)
def test_each_kind_of_outlier_is_found_and_stays_in(method):
    u, t = wandering(np.random.default_rng(3)), np.arange(144)
    planted = 0.25 * (t == 30) - 0.25 * (t >= 70) + 0.3 * (t >= 110) * 0.7 ** np.abs(t - 110) + 0.25 * (t == 143)
    y = monthly(np.exp(u + planted))
    result, clean = adjust(y, method=method), adjust(monthly(np.exp(u)), method=method)
    assert result.outliers == [("AO", y.index[30]), ("LS", y.index[70]), ("TC", y.index[110]), ("AO", y.index[143])]
    assert_allclose(np.log(result.table["sa"] / clean.table["sa"]), planted, atol=0.025)
    assert_allclose(np.log(result.table["trend"] / clean.table["trend"]), -0.25 * (t >= 70), atol=0.04)
    assert adjust(y, method=method, outlier_threshold=20).outliers == []


@pytest.mark.parametrize("options", [{}, AIRLINE])
def test_the_outlier_scan_gives_the_t_ratios_of_a_refit(options):
    y = air()
    y.iloc[50] = np.nan
    first = adjust(y, 0, calendar="full", outliers=[("LS", "1953-06")], **options)
    scan = first.fit.smoother().pattern_t_ratios(np.array([0.0, 1.0, 0.7]), 12)
    for row, kind, position in (
        (0, "AO", 3),
        (1, "LS", 49),
        (2, "TC", 47),
        (2, "TC", 140),
        (3, "SO", 38),
        (3, "SO", 101),
    ):
        outliers = [*first.outliers, (kind, y.index[position])]
        refit = adjust(y, 0, calendar="full", outliers=outliers, parameters=first.parameters, **options)
        effect = refit.effects.loc[f"{kind} {y.index[position]}"]
        # The scan uses the scale of the model without the outlier.
        n = refit.fit.estimate.freedom
        unbiased = refit.fit.estimate.scale * ((n + len(refit.effects)) / n if options else 1)
        assert scan[row, position] == approx(effect["t"] * np.sqrt(unbiased / first.fit.estimate.scale), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_the_seat_belt_law_is_found(method):
    assert ("LS", pd.Period("1983-02", "M")) in adjust(example("uk_seatbelts")["front"], method=method).outliers


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_a_collapse_neither_moves_lambda_nor_rewrites_the_past(seed, method):
    y = monthly(np.exp(wandering(np.random.default_rng(seed), 240)), "2001-01")
    collapsed = y.copy()
    collapsed["2020-03":"2020-06"] *= [0.75, 0.3, 0.55, 0.85]
    before, after = adjust(y, method=method), adjust(collapsed, method=method)
    assert abs(after.lam - before.lam) < 0.15
    assert_allclose(after.table["sa"][:"2020-02"], before.table["sa"][:"2020-02"], rtol=0.01)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("role", "in_sa", "in_trend"), [("calendar", 0, 0), ("irregular", 1, 0), ("trend", 1, 1)])
def test_a_regressor_goes_to_its_component(role, in_sa, in_trend, method):
    x = monthly(np.random.default_rng(5).standard_normal(132), name="x")
    y = base() * np.exp(0.2 * x[:120])
    result = adjust(y, 0, regressors=[(x, role)], method=method, **PLAIN)
    assert result.effects["estimate"]["x"] == approx(0.2, abs=0.01)
    slopes = [
        np.polyfit(x[:120], np.log(result.table[name]) - 0.004 * np.arange(120), 1)[0] for name in ("sa", "trend")
    ]
    assert slopes == approx([0.2 * in_sa, 0.2 * in_trend], abs=0.01)
    with pytest.raises(InputError, match="“x” has no usable value for January 2021"):
        forecast(y, 13, 0, regressors=[(x, role)], method=method, **PLAIN)


def test_an_effect_that_cannot_be_estimated_is_named():
    no_leap_year = base(n=36, start="2021-01")
    assert any("Length of period" in note for note in adjust(no_leap_year, 0, calendar=["length"]).notes)


@pytest.mark.parametrize("shift", [0, -120])
def test_denton_matches_each_whole_year_smoothly(shift):
    y = base(start="2010-04") + shift
    plain, matched = adjust(y, **PLAIN).table, adjust(y, match_totals=True, **PLAIN).table
    years = matched["2011":"2019"].groupby(lambda period: period.year).sum()
    assert_allclose(years["sa"], years["observed"], rtol=1e-9)
    correction = (matched["sa"] - plain["sa"] if shift else matched["sa"] / plain["sa"]).to_numpy()
    # At the optimum, the correction's second difference is a multiplier times the weights within each year.
    bend = np.diff(correction, 2)[8:20] / (1 if shift else plain["sa"].to_numpy()[9:21])
    assert_allclose(bend, bend[0], atol=1e-10)
    assert_allclose(correction[:9], correction[0])
    assert (matched["sa_lower"] < matched["sa"]).all()


def test_rescaling_makes_the_seasonal_factors_average_one():
    table = adjust(air(), 0, rescale=True, **AIRLINE, **PLAIN).table
    assert (table["observed"] / table["sa_median"]).mean() == approx(1)
    assert table["sa"].mean() / adjust(air(), 0, **AIRLINE, **PLAIN).table["sa"].mean() == approx(1.009, abs=5e-4)
