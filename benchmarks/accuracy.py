"""Simulations with a known truth: coverage of the bands, false outliers, and the effect of a collapse."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.signal import lfilter

from harness import IS_SHORT, PATTERN, SLOW, at_the_level, monthly, report, simulated
from seasonlens.models import adjust, diagnose
from seasonlens.models.engines.arima.sarima import AIRLINE, Sarima
from seasonlens.models.engines.arima.seats.admissible import admissible_decomposition
from seasonlens.models.results.components import Components

SERIES = 400
FIRST_SEED = 80_000  # the band was developed on seeds below 1,000
AS_AIR_PASSENGERS = (0.0173, 0.0153, 0.0046)


def varied(seed):
    """A λ and shock sizes for one series. A third of the series have a fixed seasonal pattern."""
    generator = np.random.default_rng([seed, 99])
    sds = generator.uniform(0.005, 0.02), generator.uniform(0.01, 0.03), max(generator.uniform(-0.0025, 0.005), 0)
    return {"lam": generator.choice([-0.5, 0, 0.5, 1]), "sds": sds}


def airline(seed, n=144):
    """In logs, the sum of an airline model's canonical components; and its true adjusted version."""
    generator = np.random.default_rng(seed)
    parts = {
        name: lfilter(p.moving_average, p.autoregressive, 0.03 * p.variance**0.5 * generator.standard_normal(n + 24))[
            24:
        ]
        for name, p in admissible_decomposition(Sarima.of(AIRLINE, 12, np.array([-0.5, -0.6]))).components.items()
    }
    adjusted = 5 + np.arange(n) / n + parts["trend"] + parts["irregular"]
    return monthly(np.exp(adjusted + parts["seasonal"] + 0.15 * np.resize(PATTERN, n))), monthly(np.exp(adjusted))


def band_scores(bands, truth):
    """Coverage; the same of the last value and of its change; width, and Gneiting and Raftery's interval score."""
    sa, (_, least, most) = bands.sa, Components(bands).growth.iloc[-1]
    miss = (np.maximum(sa.lower - truth, 0) + np.maximum(truth - sa.upper, 0)) / truth
    width, change = (sa.upper - sa.lower) / truth, 100 * (truth[-1] / truth[-2] - 1)
    return (miss == 0).mean(), miss[-1] == 0, least <= change <= most, width.mean(), (width + 2 / 0.05 * miss).mean()


def trial(design, seed):
    _, truths, method, simulate, *_ = DESIGNS[design]
    settings = truths(seed)
    (y, truth), lam = simulate(seed, **settings), settings.get("lam", 0)
    result = adjust(y, method=method)
    truth = at_the_level(y, truth, lam) if result.spec.keep_level else truth.to_numpy()
    others = not result.choices.profile.rejects(lam), len(result.outliers), result.spec.keep_level
    return *band_scores(result.bands, truth), *band_scores(result.bands.plug_in, truth), *others


# A name; the truth for a seed; the method; the simulation; how many series; the least and most that may be covered.
DESIGNS = [
    ("varied series", varied, "structural", simulated, 3 * SERIES, 94, 96),
    ("as air passengers", lambda _: {"sds": AS_AIR_PASSENGERS}, "structural", simulated, SERIES, 94, 96),
    ("varied, 60 months", lambda seed: varied(seed) | {"n": 60}, "structural", simulated, SERIES, 93, 96.5),
    ("barely moving seasonal", lambda _: {}, "structural", simulated, SERIES, 93, 96.5),
    ("40 quarters", lambda seed: varied(seed) | {"n": 40, "period": 4}, "structural", simulated, SERIES, 93, 96.5),
    ("deep seasons", lambda _: {"sds": AS_AIR_PASSENGERS, "depth": 0.6}, "structural", simulated, SERIES, 93, 96.5),
    ("airline model, ARIMA method", lambda _: {}, "arima", airline, SERIES, 93.5, 96.5),
    ("varied, ARIMA method", varied, "arima", simulated, SERIES, 92, 100),
    ("as air passengers, ARIMA", lambda _: {"sds": AS_AIR_PASSENGERS}, "arima", simulated, SERIES, 92, 100),
    ("barely moving, ARIMA", lambda _: {}, "arima", simulated, SERIES, 92, 100),
    ("airline model, X-11", lambda _: {}, "x11", airline, SERIES, 92, 100),
    ("varied, X-11", varied, "x11", simulated, SERIES, 92, 100),
]


def coverage(design, pool):
    name, *_, count, least, most = DESIGNS[design]
    rows = 100 * np.array(list(pool.map(partial(trial, design), range(FIRST_SEED, FIRST_SEED + count), chunksize=20)))
    full, plug_in, (interval, outliers, kept) = np.split(rows.mean(axis=0), [5, 10])
    print(f"{name}: {count} series, the level kept in {kept:.0f}%. The full band; the plug-in one.")
    lines = [
        ("covers the true adjusted series, %", f"{least} to {most}", least <= full[0] <= most),
        ("covers the last value, %", "at least 93", full[1] >= 93),
        ("covers the last change, %", "at least 93", full[2] >= 93),
        ("mean width, % of the truth", "", None),
        ("interval score", "no worse", full[4] <= plug_in[4]),
    ]
    for (what, *target), ours, theirs in zip(lines, full, plug_in, strict=True):
        report(f"  {what}", f"{ours:.2f}; {theirs:.2f}", *target)
    report("  the interval covers λ", f"{interval:.1f}%", "at least 90%", interval >= 90)
    report("  false outliers a series", f"{outliers / 100:.2f}", "under 0.5", outliers < 50)


NEW_CHECKS = ("level", "pattern break", "absorbed seasonality", "recent seasonality", "length")


def false_alarms(method, n, first_seed=50_000):
    """On clean series, with seeds that no threshold was chosen on."""
    alarms = Counter()
    for seed in range(first_seed, first_seed + SERIES):
        result = adjust(simulated(seed, n, **varied(seed))[0], method=method)
        alarms["a span or seasonal change"] += bool(result.disrupted) or any(
            k in ("SO", "SW") for k, _ in result.outliers
        )
        alarms.update({each.topic: not each.passed for each in diagnose(result).verdicts if each.topic in NEW_CHECKS})
    for what, count in alarms.items():
        share, most = 100 * count / SERIES, 3 if what in NEW_CHECKS else 2
        report(f"false alarms, {method}, {n} months: {what}", f"{share:.2f}%", f"under {most}%", share < most)


def collapse(name, sds, count=100):
    """Losing four months changes earlier estimates too, so that is shown beside the collapse."""
    rows = []
    for seed in range(count):
        y = simulated(seed, 240, start="2001-01", sds=sds)[0]
        factors = monthly([0.75, 0.3, 0.55, 0.85], "2020-03").reindex(y.index)
        before = adjust(y)
        after, without = adjust(y * factors.fillna(1)), adjust(y.where(factors.isna()), **before.spec.options())
        changes = [
            100 * (result.table["sa"] / before.table["sa"] - 1)[:("2020-02")].abs().max() for result in (after, without)
        ]
        rows.append((abs(after.lam - before.lam), *changes))
    measures = {"change in λ": 0.15, "largest change in earlier values, %": 1, "the same with the months missing": 1}
    for (what, most), values in zip(measures.items(), np.transpose(rows), strict=True):
        figure = f"{np.median(values):.2f}; {values.max():.2f}; {(values < most).sum()} of {count}"
        report(f"collapse, {name}: {what}", figure, f"median; worst; under {most}")


if __name__ == "__main__":
    with ProcessPoolExecutor() as processes:
        # The short form has the varied series alone, once for each method.
        for k in (k for k, design in enumerate(DESIGNS) if not IS_SHORT or design[1] is varied):
            coverage(k, processes)
    if not IS_SHORT:
        collapse("fixed seasonal", (*SLOW[:2], 0))
        collapse("moving seasonal", SLOW)
        for each in ("structural", "arima"):
            false_alarms(each, 72)
            false_alarms(each, 144)
