"""The calendar effects that X-13 has: those of a stock, windows of any length, and priors for length."""

import numpy as np
import pytest

import seasonlens as sl
from support import METHODS, air, base, monthly
from x13_program import regressors

GAS = sl.example("uk_gas")["gas"]


@pytest.mark.parametrize(
    ("y", "effect", "stock", "variable"),
    [
        *((air(), f"easter[{days}]", False, f"easter[{days}]") for days in (0, 1, 8, 25)),
        (air()[4:], "stock-easter[15]", False, "easterstock[15]"),
        (air(), "easter", True, "easterstock[7]"),
        (air(), "labor-day[9]", False, "labor[9]"),
        *((air(), f"thanksgiving[{days}]", False, f"thank[{days}]") for days in (-3, 1, 17)),
        (air(), "trading-days", True, "tdstock[31]"),
        (air(), "trading-days", 15, "tdstock[15]"),
        (air(), "working-days", 30, "tdstock1coef[30]"),
        (air()[1:], "leap-year", False, "lpyear"),
        (GAS[1:], "easter[8]", False, "easter[8]"),
        (GAS, "stock-easter[8]", False, "easterstock[8]"),
        (GAS[2:], "leap-year", False, "lpyear"),
    ],
)
def test_the_columns_are_those_of_x13(y, effect, stock, variable):
    ours = sl.adjust(y, 0, calendar=[effect], stock=stock, outliers="none").model.design.matrix
    assert ours.squeeze() == pytest.approx(regressors(y, variable)[: len(y)], abs=5e-4)


@pytest.mark.parametrize("method", METHODS)
def test_an_automatic_calendar_finds_the_weekday_that_a_stock_is_counted_on(method):
    y = base(n=240)
    effect = np.array([0.0, 0.01, 0.03, 0.05, -0.06, -0.02, -0.01])[y.index.end_time.day_of_week]
    result = sl.adjust(y * np.exp(effect), method=method, stock=True)
    assert result.spec.calendar == ("trading-days",)
    assert np.log(result.factors["calendar"][:240]).to_numpy() == pytest.approx(effect, abs=0.012)


@pytest.mark.parametrize("method", METHODS)
def test_a_prior_takes_out_the_leap_day_exactly_and_spends_no_coefficient(method):
    y = base()
    days = np.where(y.index.month == 2, y.index.days_in_month / 28.25, 1)
    options = {"method": method, "outliers": "none"}
    ours, plain = (
        sl.adjust(y * days, 0, calendar=["leap-year-prior"], **options),
        sl.adjust(y, 0, calendar=(), **options),
    )
    assert ours.table.iloc[:, 1:].to_numpy() == pytest.approx(plain.table.iloc[:, 1:].to_numpy(), rel=1e-5)
    assert ours.at(0.3).effects["se"].tolist() == [0]


def test_forecasts_and_the_forward_search_allow_for_a_prior():
    y, options = base(n=118), {"outliers": "none", "order": (0, 1, 1, 0, 1, 1), "method": "arima"}
    longer = y * y.index.days_in_month / 30.4375
    ours, plain = (
        sl.forecast(longer, 12, 0, calendar="length-prior", **options),
        sl.forecast(y, 12, 0, calendar=(), **options),
    )
    ratios = ours.table["median"] / plain.table["median"]
    assert ratios.to_numpy() == pytest.approx(ratios.index.days_in_month / 30.4375, rel=1e-5)
    assert list(ours.joint.table.index) == list(plain.joint.table.index)
    scores = (
        sl.forward_search(x, 0, calendar=c, outliers="none").score for x, c in ((longer, "length-prior"), (y, ()))
    )
    assert next(scores).iloc[-1] == pytest.approx(next(scores).iloc[-1], abs=0.7)


def test_a_prior_needs_a_positive_amount():
    with pytest.raises(sl.InputError, match="needs a positive amount"):
        sl.adjust(monthly(base().to_numpy() - 120), calendar=["leap-year-prior"])


@pytest.mark.parametrize("effect", ["easter[60]", "easter[-1]", "labor[8]"])
def test_an_unknown_window_is_refused(effect):
    with pytest.raises(sl.InputError, match=r"windows such as easter\[8\]"):
        sl.adjust(base(), calendar=[effect])
