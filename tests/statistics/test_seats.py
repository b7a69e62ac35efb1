import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from random_arima import held, random_model, simulate
from seasonlens.models import InputError, adjust, example, seats
from seasonlens.models.engines.arima.sarima import Sarima
from seasonlens.models.engines.arima.seats.admissible import admissible_decomposition
from seasonlens.models.engines.arima.seats.errors import concurrent_errors
from seasonlens.models.engines.arima.state_space import Process
from support import AIRLINE, PLAIN, air, base

JDEMETRA = json.loads((Path(__file__).parents[1] / "reference" / "jdemetra.json").read_text())

# Maravall's models, then from his Tables 3 to 5: innovation sd of the trend and the seasonal; total and
# revision standard errors of the trend and the adjusted series; their % fall after one year and five.
MARAVALL = [
    ((1, 1, 0, 0, 1, 1), (0.432, -0.795), 1023, (322, 119), (486, 367, 352, 260), (62, 20, 85, 68)),
    ((0, 1, 1, 0, 1, 1), (-0.452, -0.533), 1212.4, (254, 291), (609, 561, 464, 399), (79, 45, 98, 96)),
    ((1, 1, 0, 0, 1, 1), (0.323, -0.742), 1015, (336, 146), (516, 410, 374, 292), (60, 25, 88, 77)),
]


def decomposition(order, theta):
    return admissible_decomposition(Sarima.of(order, 12, np.array(theta)))


@pytest.mark.parametrize(("order", "theta", "sd", "innovations", "errors", "falls"), MARAVALL)
def test_maravalls_tables(order, theta, sd, innovations, errors, falls):
    parts = decomposition(order, theta).components
    assert [sd * parts[name].variance ** 0.5 for name in ("trend", "seasonal")] == approx(innovations, abs=1)
    table = concurrent_errors(parts, 12, sd)
    assert [*table["total"], *table["revision"]] == approx(errors, abs=1)
    assert [*table["fall_1y"], *table["fall_5y"]] == approx(falls, abs=1)
    assert_allclose(table["total"] ** 2, table["final"] ** 2 + table["revision"] ** 2)


def test_maravalls_component_models():
    exports, balance = (decomposition(*row[:2]) for row in MARAVALL[:2])
    assert_allclose(exports.components["trend"].moving_average, [1, 0.019, -0.981], atol=1e-3)
    assert_allclose(exports.adjusted.moving_average, [1, -0.982, -0.001, 0.002], atol=1e-3)
    assert_allclose(exports.components["transitory"].moving_average, [1, -1], atol=1e-6)
    assert_allclose(balance.components["trend"].moving_average, [1, 0.051, -0.949], atol=1e-3)
    assert_allclose(balance.adjusted.moving_average, [1, -1.413, 0.441], atol=1e-3)


def test_component_variances_of_log_air_passengers():
    processes = seats(adjust(air(), 0, **AIRLINE, **PLAIN)).processes
    variances = [processes[name].variance for name in ("trend", "seasonal", "irregular")]
    assert variances == approx([0.05401, 0.05425, 0.29777], abs=1e-5)


@pytest.mark.parametrize("seed", range(150))
def test_component_spectra_add_up_and_touch_zero(seed):
    result = admissible_decomposition(random_model(seed))
    model, frequencies = result.decomposed, np.linspace(0.013, 3.13, 400)
    whole = Process(model.stationary, model.differences, model.moving_average, 1.0).spectrum(frequencies)
    ratio = sum(process.spectrum(frequencies) for process in result.components.values()) / whole
    # A stand-in model has an innovation variance of its own.
    assert_allclose(ratio, np.median(ratio) if result.replaced else 1, rtol=2e-5)
    for name, process in result.components.items():
        assert process.variance >= 0
        if name != "irregular":
            assert np.abs(np.abs(np.roots(process.moving_average)) - 1).min() < 1e-3


@pytest.mark.parametrize("seed", range(25))
def test_components_add_up_to_the_series(seed):
    model = random_model(seed)
    y = simulate(model, 100, seed)
    result = adjust(y, 1, calendar=["easter"], outliers=[("LS", y.index[40]), ("TC", y.index[60])], **held(model))
    parts = result.components.transformed
    assert_allclose(parts[["trend", "seasonal", "calendar", "irregular"]].sum(axis=1), y - 1, atol=1e-6 * y.abs().max())
    assert_allclose(parts["sa"], parts["trend"] + parts["irregular"], atol=1e-6 * y.abs().max())


@pytest.mark.parametrize("case", JDEMETRA, ids=lambda case: str(case["order"]))
def test_agrees_with_jdemetra(case):
    y = example(case["example"]).iloc[:, 0]
    result = adjust(y, 0, method="arima", order=case["order"], parameters=case["parameters"], constant=False, **PLAIN)
    assert_allclose(np.log(result.table["sa_median"]), case["log_sa"], atol=1e-6, rtol=0)


def test_a_moving_average_is_capped_in_its_own_variable():
    result = decomposition((0, 1, 1, 0, 1, 1), (-0.99, -0.999))
    assert_allclose(result.decomposed.theta, [-0.95, -0.95])
    assert "close to one" in str(result.notes[0])


def test_a_model_without_a_seasonal_part_leaves_the_series_alone():
    result = adjust(base(), 0, method="arima", order=(0, 1, 1, 0, 0, 0), **PLAIN)
    assert_allclose(result.table["sa"], result.table["observed"])
    assert any("no seasonal part" in note for note in result.notes)
    assert list(seats(result).significant_seasons) == [0, 0, 0]


def test_the_summary():
    result = adjust(air(), 0, **AIRLINE, **PLAIN)
    summary = seats(result)
    assert len(summary.forecasts) == 24
    assert (summary.forecasts["trend_upper"] - summary.forecasts["trend_lower"]).is_monotonic_increasing
    last_year = result.components.transformed.iloc[-12:]
    assert (
        summary.significant_seasons["last year"]
        == (last_year["seasonal_lower"] * last_year["seasonal_upper"] > 0).sum()
    )
    assert summary.significant_seasons.min() >= 9
    assert_allclose(
        summary.gains.iloc[[0, 80, 480]][["trend", "seasonal", "sa"]], [[1, 0, 1], [0, 1, 0], [0, 1, 0]], atol=1e-9
    )
    # Twelve years are enough for the exact error at the end to be the one of an endless sample.
    relative = summary.errors.loc["sa", "total"] / result.fit.scale.centre
    assert relative == approx(np.sqrt(result.decomposition.smoothed("sa").variance[-1]), rel=1e-3)
    with pytest.raises(InputError, match="ARIMA"):
        seats(adjust(air(), 0, **PLAIN))
