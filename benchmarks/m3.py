"""Every monthly M3 series, with default settings, on both engines and all cores."""

import time
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from harness import m3_monthly, report, whole
from seasonlens.models import adjust_all


def is_finite(table, facts):
    """A span has no trend."""
    has_trend = table["trend"].notna() | (facts["disrupted"] == "none")
    return np.isfinite(table.filter(like="sa")).all(axis=None) and np.isfinite(table[has_trend]).all(axis=None)


if __name__ == "__main__":
    warnings.simplefilter("error", RuntimeWarning)
    table = pd.DataFrame({str(k): whole(*pair) for k, pair in enumerate(m3_monthly())})
    for method in ("structural", "arima"):
        start = time.perf_counter()
        with ProcessPoolExecutor() as pool:
            batch = adjust_all(table, method=method, executor=pool)
        elapsed, failures = time.perf_counter() - start, batch.summary["error"].dropna()
        unbounded = [name for name, result in batch.tables.items() if not is_finite(result, batch.summary.loc[name])]
        figure = f"{len(failures)}; {len(unbounded)}; {elapsed:.0f} s"
        report(
            f"{method}, {table.shape[1]} series: failures; non-finite; time",
            figure,
            "none",
            not len(failures) + len(unbounded),
        )
        for name in [*failures.index, *unbounded]:
            print(f"  series {name}: {failures.get(name) or batch.summary['notes'][name]}")
