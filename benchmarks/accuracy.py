"""Simulations with a known truth: coverage of the bands, false outliers, and the effect of a collapse."""

import numpy as np
from scipy.signal import lfilter

from harness import PATTERN, monthly, report, simulated, structural_parts
from seasonlens.models import adjust, compare, profile
from seasonlens.models.arima.sarima import AIRLINE, Sarima
from seasonlens.models.pipeline.adjustment import Adjustment
from seasonlens.models.seats.admissible import admissible_decomposition

SERIES = 300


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
    report(what, f"{share:.1f}%", "92 to 97%", 92 <= share <= 97)


def coverage(name, method, lam, simulate):
    rows = []
    for seed in range(SERIES):
        y, truth = simulate(seed)
        found = profile(y, method=method)
        result = Adjustment.of(found.model)
        inside = truth.between(result.table["sa_lower"], result.table["sa_upper"]).mean()
        rows.append((inside, not found.rejects(lam), len(result.outliers)))
    band, interval, outliers = np.transpose(rows)
    report_band(f"{name}: the band covers the true adjusted series", band)
    report(f"{name}: the interval covers λ", f"{100 * interval.mean():.1f}%", "at least 90%", interval.mean() >= 0.9)
    report(f"{name}: false outliers a series", f"{outliers.mean():.2f}", "under 0.5", outliers.mean() < 0.5)


def collapse(method, count=100):
    moves, rewrites = [], []
    for seed in range(count):
        y = simulated(seed, 240, start="2001-01")[0]
        collapsed = y.copy()
        collapsed["2020-03":"2020-06"] *= [0.75, 0.3, 0.55, 0.85]
        before, after = adjust(y, method=method), adjust(collapsed, method=method)
        moves.append(abs(after.lam - before.lam))
        rewrites.append(100 * (after.table["sa"] / before.table["sa"] - 1)[:"2020-02"].abs().max())
    for what, values, most in (("λ moves by", moves, 0.15), ("earlier values move by at most, %,", rewrites, 1)):
        figure = f"{np.median(values):.2f}; {np.max(values):.2f}; {sum(value < most for value in values)} of {count}"
        report(f"collapse, {method}: {what} (median; worst; within)", figure, f"under {most}", max(values) < most)


def indirect_band(correlation):
    covered = []
    for seed in range(SERIES // 2):

        def part(own, seed=seed):
            shared, alone = np.random.default_rng([seed, 0]), np.random.default_rng([seed, own])
            mix = np.sqrt([correlation, 1 - correlation])
            return structural_parts(
                lambda *n: mix[0] * shared.standard_normal(n) + mix[1] * alone.standard_normal(n), 144
            )

        parts = {str(k): part(k) for k in (1, 2, 3)}
        table = compare(
            {k: monthly(100 * np.exp(sum(both))) for k, both in parts.items()}, dict.fromkeys(parts, 1)
        ).table
        truth = monthly(sum(100 * np.exp(adjusted) for adjusted, _ in parts.values()))
        covered.append(truth.between(table["indirect_lower"], table["indirect_upper"]).mean())
    report_band(f"indirect band, three parts with correlation {correlation}", covered)


if __name__ == "__main__":
    coverage("structural, λ = 0", "structural", 0, simulated)
    coverage("structural, λ = 0.5", "structural", 0.5, lambda seed: simulated(seed, lam=0.5))
    coverage("ARIMA, λ = 0", "arima", 0, airline)
    for method in ("structural", "arima"):
        collapse(method)
    indirect_band(0.7)
