"""Run the Census Bureau's X-13ARIMA-SEATS, as the judge of our X-11."""

import harness  # noqa: F401  (it puts tests/ on the path)
from x13_program import run, series_block

USUAL = "transform{function=auto} regression{aictest=(td easter)} automdl{} outlier{types=(ao ls tc)}"
AIRLINE = "transform{{function={}}} arima{{model=(0 1 1)(0 1 1)}} forecast{{maxlead={} save=(fct)}}"


def x13(y, model=USUAL, options=""):
    """Its tables and its diagnostics, by name; or None if it gives no adjusted series."""
    done = run(f"{series_block(y)}{model}\nx11{{{options} save=(d11 d12)}}\n")
    tables = {name: done.table(name) for name in ("d11", "d12", "fct") if name in done.files}
    if "fct" in tables:
        tables["fct"] = tables["fct"][:, 0]  # without its limits
    return tables | done.facts if "d11" in tables else None


def with_airline_model(y, multiplicative, options=""):
    model = AIRLINE.format("log" if multiplicative else "none", 12 if y.index.freqstr == "M" else 4)
    return x13(y, model, f"mode={'mult' if multiplicative else 'add'} {options}")


def m_statistics(run):
    keys = {f"M{k}": f"f3.m{k:02}" for k in range(1, 12)} | {"Q": "f3.q"}
    return {name: float(run[key]) for name, key in keys.items() if key in run}
