"""Write jdemetra.json: JDemetra+'s adjusted series, in logs, for models with fixed coefficients.

Needs Java 17 and `pip install pydemetra`. The logs go in as levels, so that no rescaling is applied.
"""

import json
from pathlib import Path

import numpy as np
import pydemetra
from pydemetra._models import Parameter

from seasonlens.models import example

CASES = [
    ("air_passengers", (0, 1, 1, 0, 1, 1), {"ma1": -0.4, "sma1": -0.55}),
    ("air_passengers", (1, 1, 0, 0, 1, 1), {"ar1": 0.35, "sma1": -0.6}),
    ("air_passengers", (2, 1, 1, 0, 1, 1), {"ar1": 0.3, "ar2": 0.2, "ma1": -0.2, "sma1": -0.6}),
    ("company_x", (1, 0, 0, 0, 1, 1), {"ar1": -0.7, "sma1": -0.7}),
    ("company_x", (0, 1, 1, 1, 1, 1), {"sar1": -0.3, "ma1": -0.5, "sma1": -0.7}),
    ("uk_gas", (1, 1, 2, 0, 1, 1), {"ar1": 0.3, "ma1": -0.6, "ma2": 0.1, "sma1": -0.4}),
]


def adjusted(name, order, parameters):
    spec = pydemetra.tramoseats_spec("rsa0")
    spec["tramo"]["regression"]["check_mean"] = False
    spec["tramo"]["regression"]["mean"] = None
    arima = spec["tramo"]["arima"]
    arima["d"], arima["bd"] = order[1], order[4]
    for theirs, ours in {"phi": "ar", "theta": "ma", "bphi": "sar", "btheta": "sma"}.items():
        arima[theirs] = [Parameter(value, "FIXED") for key, value in parameters.items() if key[:-1] == ours]
    result = pydemetra.tramoseats(np.log(example(name).iloc[:, 0]), spec)["result"]
    return np.round(np.asarray(result["final"]["sa"]["data"]), 9).tolist()


cases = [
    {"example": name, "order": order, "parameters": held, "log_sa": adjusted(name, order, held)}
    for name, order, held in CASES
]
Path(__file__).with_name("jdemetra.json").write_text("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n")
