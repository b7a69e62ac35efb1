"""Single fits beside statsmodels, and how the cost of each job grows with the length of the series."""

from contextlib import suppress
from functools import partial

import numpy as np
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.statespace.structural import UnobservedComponents

from harness import IS_SHORT, report, seconds, simulated
from seasonlens.models import InputError, adjust, example, forecast, forward_search

FULL = {"calendar": "full", "outliers": "none"}
AIRLINE = {"method": "arima", "order": (0, 1, 1, 0, 1, 1), "constant": False}
AIR = example("air_passengers")["passengers"]
JOBS = {
    "structural fit": lambda y: adjust(y, 0, **FULL).table,
    "ARIMA fit": lambda y: adjust(y, 0, **FULL, **AIRLINE).table,
    "structural, all defaults": lambda y: adjust(y).table,
    "ARIMA, all defaults": lambda y: adjust(y, method="arima").table,
    "forward search": lambda y: forward_search(y, 0, **FULL, refined=True),  # as with any automatic choice
    "forward search, estimating at every step": lambda y: forward_search(y, 0, **FULL),
}
# Many short turns, because the machine's speed drifts within seconds.
TURNS = 3 if IS_SHORT else 9


def in_turns(*works):
    """The median seconds of the first of two, and of the second, and the median of the second over the first."""
    first, second = np.transpose([[work() for work in works] for _ in range(TURNS)])
    return np.median(first), np.median(second), np.median(second / first)


def one_unobserved_components_fit():
    y = simulated(0, 290)[0]
    calendar = adjust(y, 0, **FULL).fit.model.design.matrix
    # The coefficients go in the state, as ours do.
    model = {"level": "lltrend", "freq_seasonal": [{"period": 12}], "exog": calendar, "mle_regression": False}
    return seconds(lambda: UnobservedComponents(np.log(y.to_numpy()), **model).fit(disp=False), 3)


def beside_statsmodels():
    def airline():
        return forecast(AIR, 12, 0, calendar="none", outliers="none", **AIRLINE).table

    def sarimax():
        return SARIMAX(np.log(AIR.to_numpy()), None, (0, 1, 1), (0, 1, 1, 12)).fit(disp=False)

    structural = partial(seconds, partial(JOBS["structural fit"], simulated(0, 290)[0]))
    races = {
        "adjust at a given λ; UnobservedComponents.fit": (structural, one_unobserved_components_fit, 50),
        "airline forecast; SARIMAX.fit": (partial(seconds, airline), partial(seconds, sarimax, 3), 30),
    }
    for what, (*works, least) in races.items():
        ours, theirs, ratio = in_turns(*works)
        report(what, f"{1e3 * ours:.1f}; {1e3 * theirs:.0f} ms, {ratio:.0f}×", f"at least {least}×", ratio >= least)


def growth_with_length():
    def mean_seconds(job, n):
        series = [simulated(seed, n, start="1900-01")[0] for seed in range(200, 203)]
        return seconds(lambda: [job(y) for y in series], 3 if n < 1000 else 1) / len(series)

    for name, job in JOBS.items():
        short, long, ratio = in_turns(partial(mean_seconds, job, 144), partial(mean_seconds, job, 1440))
        figure, most = f"{1e3 * short:.0f} to {1e3 * long:.0f} ms, {ratio:.1f}×", 30 if "search" in name else 15
        report(f"144 to 1,440 months: {name}", figure, f"at most {most}×", ratio <= most)


def classical_at_the_largest_order():
    order = {"method": "arima", "order": (3, 2, 3, 1, 1, 1), "estimator": "classical"}

    def attempt(values):
        with suppress(InputError):  # so many terms often leave the stationary region, and saying so takes time too
            return adjust(values, start="2000Q1", **order).table

    each = [seconds(partial(attempt, simulated(seed, 96)[0].to_numpy()[::3])) for seed in range(100, 112)]
    figure = f"{np.median(each):.2f} s; {max(each):.2f} s"
    report("classical (3,2,3)(1,1,1), 32 quarters: median; longest of 12", figure, "at most 1 s", max(each) <= 1)


if __name__ == "__main__":
    beside_statsmodels()
    growth_with_length()
    if not IS_SHORT:
        classical_at_the_largest_order()
