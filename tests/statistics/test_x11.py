import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from seasonlens.models import (
    InputError,
    adjust,
    adjust_all,
    compare,
    diagnose,
    example,
    forecast,
    open_analysis,
    preset,
    save_analysis,
    seats,
    update,
)
from seasonlens.models.engines.x11.filters import henderson_weights, musgrave_weights
from seasonlens.models.engines.x11.options import X11Options
from seasonlens.models.engines.x11.passes import Method
from seasonlens.models.engines.x11.ratios import Arithmetic
from support import PLAIN, air, base

X13 = json.loads((Path(__file__).parents[1] / "reference" / "x13.json").read_text())
AIRLINE = {"order": (0, 1, 1, 0, 1, 1), "constant": False, **PLAIN}


@pytest.mark.parametrize("case", X13, ids=lambda case: " ".join(map(str, case["series"])))
def test_against_the_census_bureaus_program(case):
    name, column, start, stop = case["series"]
    y = example(name)[column].iloc[start:stop]
    options = case["options"] | {"x11_mode": "multiplicative" if case["multiplicative"] else "additive"}
    result = adjust(y, 0 if case["multiplicative"] else 1, method="x11", **AIRLINE, **options)
    assert_allclose(result.table["sa_median"], case["d11"], atol=1e-3 * y.mean())
    assert diagnose(result).m_statistics.to_dict() == approx(case["m"], abs=0.02)
    if not case["options"]:
        assert [result.spec.seasonal_filter[-1], str(result.spec.trend_filter[-1])] == case["filters"]
    # Given the program's own forecasts, nothing but rounding is left.
    method = Method(
        X11Options.checked(options),
        result.series.period,
        result.series.months.first_season,
        len(y),
        Arithmetic(case["multiplicative"]),
    )
    assert_allclose(method.run(np.concatenate([y, case["fct"]])).trend[: len(y)], case["d12"], rtol=1e-5)


def test_the_published_henderson_weights():
    assert_allclose(henderson_weights(13)[:7], np.array([-325, -468, 0, 1100, 2475, 3600, 4032]) / 16796, atol=1e-12)
    assert_allclose(musgrave_weights(13, 0, 3.5), [-0.092, -0.058, 0.012, 0.120, 0.244, 0.353, 0.421], atol=6e-4)


def test_the_band_is_the_models_widened_by_the_distance_from_it():
    ours, model = (adjust(air(), 1, method=method, **AIRLINE).table for method in ("x11", "arima"))
    assert_allclose(ours["sa_sd"] ** 2, model["sa_sd"] ** 2 + (ours["sa"] - model["sa"]) ** 2, rtol=1e-6)


def test_the_level_of_the_ratios_is_not_taken_for_an_error():
    y = base() * np.resize([0.3, 0.5, 1, 2, 3, 1], 120)
    ratios, logs = (adjust(y, 0, method="x11", x11_mode=mode, **AIRLINE) for mode in ("multiplicative", "additive"))
    assert (ratios.table["sa"] / logs.table["sa"]).mean() > 1.2
    assert (ratios.table["sa_sd"] / ratios.table["sa"]).mean() < 1.5 * (logs.table["sa_sd"] / logs.table["sa"]).mean()


def test_the_components_add_up_with_effects_gaps_and_a_span():
    y = base(n=180)
    y.iloc[30] *= 1.5
    y.iloc[122:128] *= [0.5, 0.05, 0.1, 0.3, 0.5, 0.7]
    y.iloc[60] = np.nan
    result, model = (adjust(y, method=method, calendar="full") for method in ("x11", "arima"))
    assert (result.lam, result.outliers, result.disrupted) == (model.lam, model.outliers, model.disrupted)
    parts = result.components.transformed
    assert_allclose(parts[["trend", "seasonal", "calendar", "irregular"]].sum(axis=1), parts["series"], atol=1e-8)
    assert_allclose(result.table["sa"], model.table["sa"], rtol=0.04)


def test_the_filters_stay_while_lambda_moves_and_are_saved(tmp_path):
    result = adjust(air(), method="x11")
    moved = result.at(1.5)
    assert moved.decomposition.extraction.tables.trend_filters == result.spec.trend_filter
    assert adjust(air(), **result.spec.options()).table.equals(result.table)
    save_analysis(moved, tmp_path / "a.json")
    assert open_analysis(tmp_path / "a.json").table.equals(moved.table)
    assert update(adjust(air()[:-2], method="x11"), air()).adjustment.spec.method == "x11"


def test_the_preset_takes_ratios_in_logs_and_differences_in_levels():
    table = example("japan_trade")
    exports, imports = (adjust(table[name], **preset("x13")).spec for name in ("exports", "imports"))
    assert [(exports.lam, exports.x11_mode), (imports.lam, imports.x11_mode)] == [
        (1, "additive"),
        (0, "multiplicative"),
    ]
    assert list(adjust_all(table, **preset("x13")).summary["status"]) == ["ok", "ok"]
    assert adjust(air(), method="x11", x11_mode="multiplicative").lam == 0


def test_it_serves_the_other_analyses():
    deaths = compare(example("uk_lung_deaths"), {"male": 1, "female": 1}, method="x11")
    assert 0.7 < deaths.error_ratio < 1.4
    assert forecast(air(), 24, method="x11").table.equals(forecast(air(), 24).table)
    diagnosis = diagnose(adjust(air(), method="x11", moments="simulation"))
    assert diagnosis.sliding_spans.unstable_share < 0.15
    assert 0 < diagnosis.si_ratios["replacement"].count() < 40
    assert diagnose(adjust(air())).m_statistics is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lam": 0.5, "x11_mode": "multiplicative"}, "λ = 0 only"),
        ({"seasonal_filter": "3x7"}, "one of 3x1"),
        ({"trend_filter": 12}, "odd number"),
        ({"trend_filter": 101}, "longer than the series"),
        ({"sigma_limits": (2.5, 1.5)}, "two rising numbers"),
        ({"method": "arima", "trend_filter": 9}, "belong to X-11"),
    ],
)
def test_unusable_options(options, message):
    with pytest.raises(InputError, match=message):
        adjust(air()[:72], **{"method": "x11"} | options)


def test_ratios_need_positive_values_and_seats_needs_a_model():
    with pytest.raises(InputError, match="positive values"):
        adjust(air() - 200, method="x11", x11_mode="multiplicative")
    with pytest.raises(InputError, match="model-based"):
        seats(adjust(air(), method="x11"))


def test_closed_seasons_and_a_regressor_without_future_values():
    y, price = base(), base(2).rename("price")
    y[y.index.month <= 2] = 0
    ours, model = (adjust(y, method=method, regressors=[(price, "irregular")]).table for method in ("x11", "arima"))
    assert_allclose(ours["sa"], model["sa"], rtol=0.04)
