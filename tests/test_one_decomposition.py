"""Whatever the options, every place that shows the adjusted series shows the same one."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from seasonlens.components.figures.adjusted import adjusted_figure
from seasonlens.models import adjust, compare, example, seats
from seasonlens.models.reading import read_bytes, to_csv
from seasonlens.models.storage import export, saved
from support import AIRLINE, METHODS, PLAIN, air, base, boxcox, company_x

BANDS = ["sa", "sa_lower", "sa_upper", "trend", "trend_lower", "trend_upper"]


def at_random(seed):
    generator = np.random.default_rng(seed)

    def pick(*values):
        return values[generator.integers(len(values))]

    y = pick(example("uk_gas")["gas"], air(), company_x(), base(seed)).copy()
    y.iloc[generator.integers(1, len(y) - 1, pick(0, 2))] = np.nan
    zeros = pick("auto", "closed")
    if zeros == "closed":
        y.iloc[pick(slice(9, 11), slice(0, None, 4), slice(0, 14))] = 0
    return adjust(
        y,
        pick("auto", -0.25, 0, 0.3, 0.5, 1),
        method=pick(*METHODS),
        calendar=pick("none", "full", "auto"),
        outliers=pick("none", "auto", [("LS", y.index[20]), ("AO", y.index[33]), ("SO", y.index[41])]),
        zeros=zeros,
        disrupted=pick("auto", [(y.index[50], y.index[55])]),
        keep_level=pick("auto", True, False),
        shift=pick(0, 10),
        band=pick("equal-tailed", "highest-density"),
        moments=pick("integration", "taylor", "guerrero", "series", "simulation"),
        draws=100,
        rescale=pick(False, True),
        match_totals=pick(False, True),
    )


@pytest.mark.parametrize("seed", range(40))
def test_tables_components_charts_and_downloads_agree(seed):
    result = at_random(seed)
    table, components = result.table, result.components
    files = [
        to_csv(table).encode(),
        export.annotated_csv(export.all_components(result), export.settings(result)).encode(),
        export.adjustment_workbook(result),
    ]
    script = {}
    exec(export.python_call(result), script)
    reopened = saved.loads(saved.dumps(result).encode()).table
    for shown in (components.original, reopened, script["result"].table, *(read_bytes(file).table for file in files)):
        assert_allclose(shown[BANDS], table[BANDS], rtol=1e-12)
    assert_allclose(adjusted_figure(result)["data"][3]["y"], table["sa"], rtol=1e-6)

    median, transformed = table["sa_median"], components.transformed
    positive = median > 0
    assert_allclose(transformed["sa"][positive], boxcox(median[positive] + result.spec.shift, result.lam), rtol=1e-8)
    assert_allclose(adjusted_figure(result, "transformed")["data"][3]["y"], transformed["sa"], rtol=1e-6)
    assert_allclose(
        components.growth["growth"],
        100 * median.where(positive).pct_change() if components.growth_is_relative else median.diff(),
        atol=1e-8,
    )
    # The parts still make the whole, on both scales.
    parts = transformed[["trend", "seasonal", "calendar", "irregular"]].sum(axis=1)
    assert_allclose(parts[table["observed"] > 0], transformed["series"][table["observed"] > 0], rtol=1e-8)
    rebuilt = median + components.original[["seasonal", "calendar"]].sum(axis=1)
    assert_allclose(rebuilt.where(table["observed"].notna()), table["observed"], rtol=1e-8, atol=1e-9)


@pytest.mark.parametrize("correction", ["rescale", "match_totals"])
def test_a_correction_reaches_forecasts_and_comparisons(correction):
    gas, options = example("uk_gas")["gas"], PLAIN | AIRLINE
    plain, corrected = adjust(gas, 0, **options), adjust(gas, 0, **options, **{correction: True})
    factor = (corrected.table["sa"] / plain.table["sa"]).iloc[-1]
    assert abs(factor - 1) > 0.03
    assert_allclose(seats(corrected).forecasts["sa"], factor * seats(plain).forecasts["sa"], rtol=1e-6)

    twice = pd.DataFrame({"a": gas, "b": gas})
    table = compare(twice, {"a": 1, "b": 1}, lam=0, draws=10_000, **options, **{correction: True}).table
    widths = [table[f"{side}_upper"] - table[f"{side}_lower"] for side in ("direct", "indirect")]
    assert (widths[1] / widths[0]).iloc[-20:].mean() == pytest.approx(1, abs=0.015)
