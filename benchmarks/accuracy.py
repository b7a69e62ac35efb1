"""Simulations with a known truth: coverage of the bands, false outliers, and the effect of a collapse."""

from collections import Counter

import numpy as np
from scipy.signal import lfilter

from harness import PATTERN, SLOW, monthly, report, simulated, structural_parts
from seasonlens.models import adjust, compare, diagnose, profile
from seasonlens.models.engines.arima.sarima import AIRLINE, Sarima
from seasonlens.models.engines.arima.seats.admissible import admissible_decomposition
from seasonlens.models.results.adjustment import Adjustment

SERIES = 400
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


def report_band(what, covered):
    share = 100 * np.mean(covered)
    report(what, f"{share:.2f}%", "92 to 97%", 92 <= share <= 97)


def coverage(name, truths, method="structural", simulate=simulated, count=SERIES):
    rows = []
    for seed in range(count):
        settings = truths(seed)
        y, truth = simulate(seed, **settings)
        found = profile(y, method=method)
        result = Adjustment.given(found.model, found.estimate)
        inside = truth.between(result.table["sa_lower"], result.table["sa_upper"]).mean()
        rows.append((inside, not found.rejects(settings.get("lam", 0)), len(result.outliers)))
    band, interval, outliers = np.transpose(rows)
    report_band(f"{name}: the band covers the true adjusted series", band)
    report(f"{name}: the interval covers λ", f"{100 * interval.mean():.1f}%", "at least 90%", interval.mean() >= 0.9)
    report(f"{name}: false outliers a series", f"{outliers.mean():.2f}", "under 0.5", outliers.mean() < 0.5)


NEW_CHECKS = ("level", "pattern break", "absorbed seasonality", "recent seasonality", "length")


def false_alarms(method, n, first_seed=50_000):
    """On clean series, with seeds that no threshold was chosen on."""
    alarms = Counter()
    for seed in range(first_seed, first_seed + SERIES):
        result = adjust(simulated(seed, n, **varied(seed))[0], method=method)
        alarms["a span or seasonal change"] += bool(result.disrupted) or any(k == "SO" for k, _ in result.outliers)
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


def indirect_band(correlation):
    covered = []
    for seed in range(SERIES // 2):

        def part(own, seed=seed):
            shared, alone = np.random.default_rng([seed, 0]), np.random.default_rng([seed, own])
            mix = np.sqrt([correlation, 1 - correlation])
            return structural_parts(
                lambda *n: mix[0] * shared.standard_normal(n) + mix[1] * alone.standard_normal(n),
                144,
                varied(seed)[("sds")],
            )

        parts = {str(k): part(k) for k in (1, 2, 3)}
        # The truth here is on the papers' footing, with seasonal effects that cancel in logs.
        table = compare(
            {k: monthly(100 * np.exp(sum(both))) for k, both in parts.items()},
            dict.fromkeys(parts, 1),
            keep_level=False,
        ).table
        truth = monthly(sum(100 * np.exp(adjusted) for adjusted, _ in parts.values()))
        covered.append(truth.between(table["indirect_lower"], table["indirect_upper"]).mean())
    report_band(f"indirect band, three parts with correlation {correlation}", covered)


if __name__ == "__main__":
    coverage("varied series", varied, count=3 * SERIES)
    coverage("barely moving seasonal", lambda _: {"sds": SLOW})
    coverage("as air passengers", lambda _: {"sds": AS_AIR_PASSENGERS})
    coverage("airline model, ARIMA method", lambda _: {}, "arima", airline)
    collapse("fixed seasonal", (*SLOW[:2], 0))
    collapse("moving seasonal", SLOW)
    indirect_band(0.7)
    for each in ("structural", "arima"):
        false_alarms(each, 72)
        false_alarms(each, 144)
