"""Parts with a known truth: does Compare name the closer adjustment, and do both bands cover?"""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import inv_boxcox

from harness import PATTERN, at_the_level, monthly, report, structural_parts
from seasonlens.models import compare

RUNS = 60
FIRST_SEED = 90_000  # the verdict was developed on seeds below 1,000


@dataclass(frozen=True)
class Design:
    """Shocks are standard deviations of (level, irregular, seasonal), times 100."""

    own: list[tuple[float, float, float]]
    shared: tuple[float, float, float] = (0, 0, 0)
    signs: tuple[int, ...] = (1,)  # with which the parts, in turn, take the shared shocks
    weights: tuple[float, ...] = (1,)
    lambdas: tuple[float, ...] = (1,)
    growths: tuple[float, ...] = (0.5,)  # over the whole series, on the Box-Cox scale
    depth: float = 0.15
    months: int = 144
    alike: bool = False


DESIGNS = {
    "unlike parts": Design([(0.3, 0.3, 0.8), (2, 4, 0)]),
    "like parts": Design([(1.7, 1.5, 0.46)] * 2, alike=True),
    "a balance of two that share a cycle": Design([(0.4, 0.5, 0.4)] * 2, (2, 2, 0), weights=(1, -1)),
    "noise that offsets": Design([(0.4, 0.5, 0.4)] * 2, (0, 3, 0), signs=(1, -1)),
    "3 like parts in logs, 72 months": Design([(1.2, 1.5, 0.4)] * 3, lambdas=(0,), months=72, alike=True),
    "8 like parts in logs, half shared": Design([(1, 1.2, 0.3)] * 8, (1, 1.2, 0.3), lambdas=(0,), alike=True),
    "6 in logs, two of them noisy": Design([(0.3, 0.3, 0.6)] * 4 + [(2, 5, 0)] * 2, lambdas=(0,)),
    "13 in logs that share a moving seasonal": Design([(1, 4, 0)] * 13, (0.3, 0, 0.4), lambdas=(0,)),
    "4 in logs that trade customers": Design([(0.4, 0.5, 0.4)] * 4, (1, 4, 0), signs=(1, -1), lambdas=(0,)),
    "4 of mixed λ that grow apart": Design(
        [(0.5, 1, 0.05)] * 4, lambdas=(0, 1, 0.5, 0), growths=(1.5, 0, 0.8, -0.5), depth=0.3
    ),
}


def simulate(design, seed):
    """The parts, their true adjusted total with the level kept, and their weights."""
    n, count = design.months, len(design.own)

    def paths(stream, sds):
        generator = np.random.default_rng([seed, stream])
        adjusted, seasonal = structural_parts(
            lambda *shape: generator.standard_normal(shape), n, np.divide(sds, 100), depth=0
        )
        return np.array([adjusted - np.arange(1, n + 1) / n, seasonal])

    each = (np.resize(x, count) for x in (design.signs, design.lambdas, design.growths))
    parts, truths = {}, {}
    for k, (sign, lam, growth) in enumerate(zip(*each, strict=True)):
        adjusted, seasonal = paths(k + 1, design.own[k]) + sign * paths(0, design.shared)
        adjusted = adjusted + growth * np.linspace(0, 1, n)
        seasonal = seasonal + design.depth * np.resize(np.roll(PATTERN, 2 * k), n)
        y, truth = (
            monthly(100 * inv_boxcox(u, lam) if lam != 1 else 200 + 100 * u) for u in (adjusted + seasonal, adjusted)
        )
        parts[str(k)], truths[str(k)] = y, at_the_level(y, truth, lam)
    weights = pd.Series(np.resize(design.weights, count), list(parts), dtype=float)
    return pd.DataFrame(parts), (pd.DataFrame(truths) @ weights).to_numpy(), weights.to_dict()


def trial(name, method, seed):
    parts, truth, weights = simulate(DESIGNS[name], seed)
    result = compare(parts, weights, method=method)
    row = {"ratio": result.error_ratio, "closer": result.closer, "widened": result.widening > 1}
    for side in ("direct", "indirect"):
        table = result.table.filter(regex=f"^{side}(_lower|_upper)?$").to_numpy()
        row[f"{side} error"] = np.mean((table[:, 0] - truth) ** 2)
        row[f"{side} covers"] = 100 * np.mean((table[:, 1] <= truth) & (truth <= table[:, 2]))
    return row


def measure(name, method, seeds, pool):
    """Returns the coverage of the indirect band."""
    runs = pd.DataFrame(pool.map(partial(trial, name, method), seeds))
    ratio = np.sqrt(runs["direct error"].mean() / runs["indirect error"].mean())
    named = 100 * runs["closer"].value_counts(normalize=True).reindex(["direct", "indirect", "neither"], fill_value=0)
    print(f"{name}, {method}, {len(runs)} runs")
    report("  error of direct over indirect: true; median predicted", f"{ratio:.2f}; {runs['ratio'].median():.2f}")
    if DESIGNS[name].alike:
        report('  "neither"', f"{named['neither']:.0f}%", "at least 80%", named["neither"] >= 80)
    else:
        better, worse = named[["direct", "indirect"]] if ratio < 1 else named[["indirect", "direct"]]
        target = ("80%; 5%", better >= 80 and worse <= 5) if max(ratio, 1 / ratio) >= 1.2 else ()
        report("  names the better side; the worse", f"{better:.0f}%; {worse:.0f}%", *target)
    direct, indirect = runs[["direct covers", "indirect covers"]].mean()
    report(
        "  the indirect band covers; the direct one",
        f"{indirect:.1f}%; {direct:.1f}%",
        "90%",
        min(direct, indirect) >= 90,
    )
    report("  widens the direct band", f"{100 * runs['widened'].mean():.0f}%")
    return indirect


if __name__ == "__main__":
    with ProcessPoolExecutor() as processes:
        for engine in sys.argv[1:] or ("structural", "arima"):
            seeds = range(FIRST_SEED, FIRST_SEED + RUNS)
            mean = np.mean([measure(design, engine, seeds, processes) for design in DESIGNS])
            report(f"the indirect band covers on average, {engine}", f"{mean:.1f}%", "93 to 97%", 93 <= mean <= 97)
