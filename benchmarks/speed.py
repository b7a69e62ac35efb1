"""Fits and searches beside statsmodels, and how their cost grows with the length of the series."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.statespace.structural import UnobservedComponents

from harness import report, seconds, simulated
from seasonlens.models import adjust, example, forecast, forward_search

FULL = {"calendar": "full", "outliers": "none"}
AIRLINE = {"method": "arima", "order": (0, 1, 1, 0, 1, 1), "constant": False}


def beside_unobserved_components():
    y = simulated(0, 290)[0]
    calendar = adjust(y, 0, **FULL).fit.model.design.matrix
    # The coefficients go in the state, as ours do.
    model = {"level": "lltrend", "freq_seasonal": [{"period": 12}], "exog": calendar, "mle_regression": False}
    peer = seconds(lambda: UnobservedComponents(np.log(y.to_numpy()), **model).fit(disp=False), 3)
    report("UnobservedComponents.fit, 290 months, full calendar", f"{1e3 * peer:.0f} ms")

    ours = seconds(lambda: adjust(y, 0, **FULL), 31)
    report("adjust at a given λ", f"{1e3 * ours:.1f} ms, {peer / ours:.0f}× faster", "at least 50×", peer / ours >= 50)
    with ThreadPoolExecutor(2) as pool:
        ours = seconds(lambda: list(pool.map(lambda lam: forward_search(y, lam, **FULL), (-1, -0.5, 0, 0.5, 1))))
    report(
        "five searches on two threads", f"{1e3 * ours:.0f} ms, {ours / peer:.2f} fits", "at most 2", ours <= 2 * peer
    )
    ours = seconds(lambda: adjust(y))
    report("adjust with all defaults", f"{1e3 * ours:.0f} ms, {ours / peer:.2f} fits", "at most 1", ours <= peer)


def beside_sarimax():
    y = example("air_passengers")["passengers"]
    peer = seconds(lambda: SARIMAX(np.log(y.to_numpy()), None, (0, 1, 1), (0, 1, 1, 12)).fit(disp=False))
    ours = seconds(lambda: forecast(y, 12, 0, calendar="none", outliers="none", **AIRLINE), 31)
    report("SARIMAX.fit, airline model, 144 months", f"{1e3 * peer:.0f} ms")
    report(
        "forecast at a given λ: the fit and its table",
        f"{1e3 * ours:.1f} ms, {peer / ours:.0f}× faster",
        "at least 30×",
        peer / ours >= 30,
    )


def growth_with_length():
    jobs = {
        "structural fit": (lambda y: adjust(y, 0, **FULL), 15),
        "ARIMA fit": (lambda y: adjust(y, 0, **FULL, **AIRLINE), 15),
        "structural, all defaults": (adjust, 15),
        "ARIMA, all defaults": (lambda y: adjust(y, method="arima"), 15),
        "forward search": (lambda y: forward_search(y, 0, **FULL), 120),
    }
    series = [[simulated(seed, n, start="1900-01")[0] for seed in range(3)] for n in (144, 1440)]
    for name, (job, most) in jobs.items():
        short, long = (seconds(lambda job=job, some=some: list(map(job, some)), 3) / 3 for some in series)
        figure = f"{1e3 * short:.0f} to {1e3 * long:.0f} ms, {long / short:.1f}×"
        report(f"144 to 1,440 months: {name}", figure, f"at most {most}×", long <= most * short)


if __name__ == "__main__":
    beside_unobserved_components()
    beside_sarimax()
    growth_with_length()
