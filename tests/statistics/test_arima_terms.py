"""Skipped lags, fixed coefficients, high orders and fixed seasons; and X-11 on top of them. X-13 is the judge."""

import numpy as np
import pytest

import seasonlens as sl
from support import AIRLINE, PLAIN, air, said
from x13_program import AIRLINE_IN_LOGS, largest_gap, run, series_block

FRONT = sl.example("uk_seatbelts")["front"]
X11 = PLAIN | AIRLINE | {"method": "x11", "x11_mode": "multiplicative"}
MODELS = [
    ("arima{model=(0 1 [1,4])(0 1 1)}", {"order": (0, 1, 4, 0, 1, 1), "fixed": {"ma2": 0, "ma3": 0}}),
    ("arima{model=([1,3] 1 0)(0 1 2)}", {"order": (3, 1, 0, 0, 1, 2), "fixed": {"ar2": 0}}),
    ("arima{model=(5 1 0)(2 1 0)}", {"order": (5, 1, 0, 2, 1, 0)}),
    (
        "arima{model=(1 1 1)(0 1 1) ar=(-0.2f) ma=(0.1 0.7f)}",
        {"order": (1, 1, 1, 0, 1, 1), "fixed": {"ar1": 0.2, "sma1": -0.7}},
    ),
    (
        "arima{model=(0 1 [2])} regression{variables=(seasonal const)}",
        {"order": (0, 1, 2, 0, 0, 0), "fixed": {"ma1": 0}, "fixed_seasons": True, "constant": True},
    ),
    (
        "arima{model=(0 1 1)(1 0 0)} regression{variables=seasonal}",
        {"order": (0, 1, 1, 1, 0, 0), "fixed_seasons": True},
    ),
]


@pytest.mark.parametrize(("theirs", "options"), MODELS)
def test_the_model_forecasts_and_adjusts_as_x13_does(theirs, options):
    x13 = run(f"{series_block(air())}transform{{function=log}}\n{theirs}\nforecast{{save=fct}} x11{{save=d11}}")
    assert largest_gap(sl.adjust(air(), 0, **X11 | options).table["sa_median"], x13.adjusted) < 1e-4
    forecast = sl.forecast(air(), 12, 0, **PLAIN | AIRLINE | options)
    assert largest_gap(forecast.table["median"], x13.table("fct")[:, 0]) < 5e-4
    assert not set(options.get("fixed", ())) & set(forecast.joint.table.index)


@pytest.mark.parametrize("options", [options for _, options in MODELS])
@pytest.mark.parametrize("method", ["arima", "x11"])
def test_it_has_a_full_band_at_any_lambda_and_can_be_frozen(method, options):
    result = sl.adjust(FRONT[:-3], **AIRLINE | options | {"method": method})
    table = result.at(0.5).table
    assert (table["sa_lower"] < table["sa"]).all()
    assert (table["sa_upper"] / table["sa_lower"]).median() < 1.25
    assert sl.diagnose(result).verdicts[1].passed
    assert not said(result, "no seasonal part")
    frozen = sl.update(result, FRONT).adjustment.parameters
    assert all(frozen[name] == result.parameters[name] == value for name, value in options.get("fixed", {}).items())


def test_skipped_lags_are_named_as_x13_names_them():
    assert sl.adjust(air(), 0, **AIRLINE | MODELS[0][1]).description == "ARIMA(0,1,[1,4])(0,1,1) model"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"order": "auto", "fixed": {"ma1": 0}}, "need a given order"),
        ({"fixed": {"ma2": 0}}, "ma2 cannot be fixed"),
        ({"fixed_seasons": True}, "Set D to 0"),
        ({"order": (1, 1, 0, 0, 1, 1), "fixed": {"ar1": -1.1}}, "no stationary"),
        ({"order": (12, 1, 0, 0, 1, 1)}, "13 coefficients to estimate"),
        ({"method": "x11", "seasonal_filter": ["3x3"] * 4}, "each of the 12 seasons"),
    ],
)
def test_terms_that_do_not_go_together_are_refused(options, words):
    with pytest.raises(sl.InputError, match=words):
        sl.adjust(air(), 0, **PLAIN | AIRLINE | options)


MONTHLY = ["3x9", "3x5", "3x3", "stable", "3x5", "3x1", "3x9", "3x9", "3x5", "3x3", "3x9", "3x5"]


@pytest.mark.parametrize("y", [air(), FRONT[5:-2]])
@pytest.mark.parametrize(
    ("extension", "x11", "options"),
    [
        ("maxlead=36", "", {"forecasts": 36}),
        ("maxlead=0", "", {"forecasts": 0}),
        ("maxlead=7 maxback=12", "", {"forecasts": 7, "backcasts": 12}),
        ("maxback=17", "", {"backcasts": 17}),
        ("", f"seasonalma=({' '.join('s' * (x != 'stable') + x for x in MONTHLY)})", {"seasonal_filter": MONTHLY}),
    ],
)
def test_extensions_and_filters_by_month_are_those_of_x13(y, extension, x11, options):
    x13 = run(f"{series_block(y)}{AIRLINE_IN_LOGS}forecast{{{extension}}}\nx11{{save=d11 {x11}}}")
    assert largest_gap(sl.adjust(y, 0, **X11 | options).table["sa_median"], x13.adjusted) < 3e-4


def test_the_blended_form_is_x13s_at_both_ends_and_has_no_step():
    options = X11 | {"seasonal_filter": "3x5", "trend_filter": 13}
    blended = sl.adjust(air(), 0, **options | {"x11_mode": "blended"})
    at = {lam: blended.at(lam).table["sa_median"].to_numpy() for lam in (-0.001, 0, 0.001, 0.5, 0.999, 1)}
    assert at[0] == pytest.approx(sl.adjust(air(), 0, **options).table["sa_median"].to_numpy())
    assert at[1] == pytest.approx(
        sl.adjust(air(), 1, **options | {"x11_mode": "additive"}).table["sa_median"].to_numpy()
    )
    assert max(largest_gap(at[near], at[end]) for near, end in ((-0.001, 0), (0.001, 0), (0.999, 1))) < 3e-4
    additive = sl.adjust(air(), 0.5, **options | {"x11_mode": "additive"}).table["sa_median"]
    assert np.abs(at[0.5].sum() / air().sum() - 1) < np.abs(additive.sum() / air().sum() - 1) / 2


def test_a_fit_that_meets_the_unit_circle_goes_on_along_it():
    """Differenced once too often, so that the best MA factor has a unit root. A grid on the circle is the judge."""
    options = PLAIN | AIRLINE | {"order": (0, 2, 3, 0, 1, 1)}
    found = sl.adjust(air(), 0, **options, fixed={"ma2": 0}).fit.estimate.loglik
    on_circle = ({"ma1": -0.998 - x, "ma2": 0, "ma3": x} for x in np.linspace(-0.3, 0.3, 13))
    assert found > max(sl.adjust(air(), 0, **options, fixed=fixed).fit.estimate.loglik for fixed in on_circle) - 0.05


def test_the_longest_lags_can_be_decomposed():
    skipped = {f"ma{lag}": 0 for lag in range(2, 36)}
    result = sl.adjust(FRONT, 0, **PLAIN | AIRLINE | {"order": (0, 1, 36, 0, 1, 2)}, fixed=skipped)
    assert largest_gap(result.table["sa"], sl.adjust(FRONT, 0, **PLAIN | AIRLINE).table["sa"].to_numpy()) < 0.1


def test_forecasts_that_run_off_are_refused():
    y = air().copy()
    y.iloc[-1] /= 5
    with pytest.raises(sl.InputError, match="run off too far"):
        sl.adjust(y, 0, **X11 | {"order": (0, 2, 0, 0, 1, 0), "forecasts": 60})
