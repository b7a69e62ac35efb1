"""Fits and searches beside statsmodels and the first release, and how their cost grows with length."""

import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import numpy as np
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.statespace.structural import UnobservedComponents

from harness import like_for_like, released, report, seconds, simulated
from seasonlens.models import InputError, adjust, example, forecast, forward_search

FULL = {"calendar": "full", "outliers": "none"}
AIRLINE = {"method": "arima", "order": (0, 1, 1, 0, 1, 1), "constant": False}
AIR = example("air_passengers")["passengers"]


def fan(y):
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda lam: forward_search(y, lam, **FULL), (-1, -0.5, 0, 0.5, 1)))


JOBS = {
    "structural fit": lambda y: adjust(y, 0, **FULL).table,
    "ARIMA fit": lambda y: adjust(y, 0, **FULL, **AIRLINE).table,
    "structural, automatic": lambda y: adjust(y, **like_for_like()).table,
    "ARIMA, automatic": lambda y: adjust(y, method="arima", **like_for_like()).table,
    "forward search": lambda y: forward_search(y, 0, **FULL),
    "five searches on two threads": fan,
    "airline forecast": lambda y: forecast(y, 12, 0, calendar="none", outliers="none", **AIRLINE).table,
}
# Many short turns, because the machine's speed drifts within seconds.
FEWEST_TURNS, SECONDS_A_JOB = 7, 5


def one_turn(job, series):
    start = time.perf_counter()
    for y in series:
        JOBS[job](y)
    return (time.perf_counter() - start) / len(series)


def timed(job, series, release):
    """Our seconds a series. The release takes turns with us, and our ratio to it is reported."""

    def both():
        return here.submit(one_turn, job, series).result(), release.submit(one_turn, job, series).result()

    with ProcessPoolExecutor(1) as here:  # so that both wait for their turn in the same way
        both()
        turns = [both() for _ in range(max(FEWEST_TURNS, int(SECONDS_A_JOB / sum(both()) / len(series))))]
    ours, theirs = np.transpose(turns)
    ratio, most = np.median(ours / theirs), 1.1
    report(
        f"  {job}, {len(series[0])} months, over the first release", f"{ratio:.2f}", f"at most {most}", ratio <= most
    )
    return np.median(ours)


def one_unobserved_components_fit():
    y = simulated(0, 290)[0]
    calendar = adjust(y, 0, **FULL).fit.model.design.matrix
    # The coefficients go in the state, as ours do.
    model = {"level": "lltrend", "freq_seasonal": [{"period": 12}], "exog": calendar, "mle_regression": False}
    return seconds(lambda: UnobservedComponents(np.log(y.to_numpy()), **model).fit(disp=False), 3)


def beside_unobserved_components(release):
    y, peer = simulated(0, 290)[0], one_unobserved_components_fit()
    report("UnobservedComponents.fit, 290 months, full calendar", f"{1e3 * peer:.0f} ms")

    ours = timed("structural fit", [y], release)
    report("adjust at a given λ", f"{1e3 * ours:.1f} ms, {peer / ours:.0f}× faster", "at least 50×", peer / ours >= 50)
    for job, most in (("five searches on two threads", 2), ("structural, automatic", 1)):
        ours = timed(job, [y], release)
        report(job, f"{1e3 * ours:.0f} ms, {ours / peer:.2f} fits", f"at most {most}", ours <= most * peer)
    for method in ("structural", "arima"):
        ours = seconds(lambda method=method: adjust(y, method=method).table)
        figure = f"{1e3 * ours:.0f} ms, {ours / peer:.2f} fits"
        report(f"{method}, all defaults, and so the full band", figure, "under 0.5", ours < peer / 2)


def beside_sarimax(release):
    peer = seconds(lambda: SARIMAX(np.log(AIR.to_numpy()), None, (0, 1, 1), (0, 1, 1, 12)).fit(disp=False))
    report("SARIMAX.fit, airline model, 144 months", f"{1e3 * peer:.0f} ms")
    ours = timed("airline forecast", [AIR], release)
    figure = f"{1e3 * ours:.1f} ms, {peer / ours:.0f}× faster"
    report("forecast at a given λ: the fit and its table", figure, "at least 30×", peer / ours >= 30)


def growth_with_length(release):
    series = [[simulated(seed, n, start="1900-01")[0] for seed in range(3)] for n in (144, 1440)]
    for job in ("structural fit", "ARIMA fit", "structural, automatic", "ARIMA, automatic", "forward search"):
        short, long = (timed(job, some, release) for some in series)
        figure, most = f"{1e3 * short:.0f} to {1e3 * long:.0f} ms, {long / short:.1f}×", 120 if "search" in job else 15
        report(f"144 to 1,440 months: {job}", figure, f"at most {most}×", long <= most * short)


def classical_at_the_largest_order():
    order = {"method": "arima", "order": (3, 2, 3, 1, 1, 1), "estimator": "classical"}

    def attempt(values):
        with suppress(InputError):  # so many terms often leave the stationary region, and saying so takes time too
            return adjust(values, start="2000Q1", **order).table

    each = [seconds(partial(attempt, simulated(seed, 96)[0].to_numpy()[::3])) for seed in range(100, 112)]
    figure = f"{np.median(each):.2f} s; {max(each):.2f} s"
    report("classical (3,2,3)(1,1,1), 32 quarters: median; longest of 12", figure, "at most 1 s", max(each) <= 1)


if __name__ == "__main__":
    with released() as first_release:
        beside_unobserved_components(first_release)
        beside_sarimax(first_release)
        growth_with_length(first_release)
    classical_at_the_largest_order()
