"""Writes x13.json: what X-13ARIMA-SEATS makes of the example series. It needs benchmarks/requirements.txt."""

import json
import sys
from pathlib import Path

from seasonlens.models import example

sys.path.insert(0, str(Path(__file__).parents[2] / "benchmarks"))
from census import m_statistics, with_airline_model

# The example and its column; its first and last position; whether multiplicative; our options; the same for X-13.
CASES = [
    ("air_passengers", "passengers", 0, None, True, {}, ""),
    ("air_passengers", "passengers", 5, 45, False, {}, ""),
    ("company_x", "sales", 2, None, False, {}, ""),
    ("uk_gas", "gas", 1, None, True, {}, ""),
    ("uk_gas", "gas", 0, None, False, {"seasonal_filter": "3x15", "trend_filter": 7}, "seasonalma=s3x15 trendma=7"),
    ("uk_seatbelts", "rear", 0, None, False, {}, ""),
    (
        "uk_seatbelts",
        "front",
        7,
        130,
        True,
        {"seasonal_filter": "3x9", "trend_filter": 23},
        "seasonalma=s3x9 trendma=23",
    ),
    (
        "uk_seatbelts",
        "drivers",
        0,
        None,
        True,
        {"seasonal_filter": "stable", "trend_filter": 17},
        "seasonalma=stable trendma=17",
    ),
    (
        "office_equipment",
        "sales",
        0,
        None,
        False,
        {"seasonal_filter": "3x1", "sigma_limits": [1.8, 2.8]},
        "seasonalma=s3x1 sigmalim=(1.8 2.8)",
    ),
]

lines = []
for name, column, start, stop, multiplicative, options, theirs in CASES:
    run = with_airline_model(example(name)[column].iloc[start:stop], multiplicative, theirs)
    tables = {key: [float(f"{value:.9g}") for value in run[key]] for key in ("fct", "d11", "d12")}
    case = {"series": [name, column, start, stop], "multiplicative": multiplicative, "options": options}
    lines.append(
        json.dumps(case | tables | {"m": m_statistics(run), "filters": [run.get("sfmsr"), run.get("finaltrendma")]})
    )
Path(__file__).with_name("x13.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")
