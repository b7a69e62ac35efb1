"""Trees of totals: are they found, how near a known truth are the reconciled series, and at what cost?"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import inv_boxcox

from harness import CORPUS, PATTERN, at_the_level, monthly, report, structural_parts
from seasonlens.models import adjust_all, hierarchy, read_table
from seasonlens.models.analyses.sums.search import find_tree

from trees import crossed, expected, groupings, nested, shuffled, unrelated, with_totals  # isort: skip

RUNS = 16
FIRST_SEED = 70_000  # reconciling was developed on seeds below 1,000
FIRST_SEED_OF_SEARCHES = 80_000  # and the search on those below this
WITHOUT_SUMS = {
    "unrelated series": {},
    "smooth ones": {"noise": 0.002},
    "one trend and season in all": {"alike": True},
    "near copies of one cycle": {"alike": True, "noise": 0.003, "common": 0.02},
}
FIGURES = "{:.3f} {:.3f}; {:.2f} {:.2f}; {:.1f}% {:.1f}%"
QUIET, NOISY, USUAL = (0.3, 0.3, 0.6), (2, 5, 0), (1.2, 1.5, 0.4)


@dataclass(frozen=True)
class Design:
    """Twelve leaves in three groups. Shocks are standard deviations of (level, irregular, seasonal), times 100."""

    own: tuple  # which the leaves have in turn, as they have the λ, the growths and the sizes
    in_group: tuple = (0, 0, 0)
    in_all: tuple = (0, 0, 0)
    signs: tuple = (1,)  # with which the leaves take their group's shocks
    group_signs: tuple = (1,)  # and the groups those of all
    lambdas: tuple = (0,)
    growths: tuple = (0.5,)
    sizes: tuple = (1,)
    depth: float = 0.15
    months: int = 144
    shape: str = "nested"


DESIGNS = {
    "like leaves": Design((USUAL,), sizes=(1, 3, 0.5, 1, 8)),
    "like leaves, 72 months": Design((USUAL,), (0.5, 1, 0.2), months=72),
    "quiet and noisy leaves": Design((QUIET, QUIET, NOISY)),
    "leaves that trade customers": Design(((0.4, 0.5, 0.4),), (1, 4, 0), signs=(1, -1)),
    "one moving seasonal in all": Design(((1, 4, 0),), in_all=(0.3, 0, 0.4)),
    "mixed λ, growing apart": Design(((0.5, 1, 0.05),), lambdas=(0, 1, 0.5, 0), growths=(1.5, 0, 0.8, -0.5), depth=0.3),
    "unlike leaves in groups that trade": Design((QUIET, NOISY), in_all=(1, 3, 0), group_signs=(1, -1, 0)),
    "two groupings, with their cells": Design((QUIET, USUAL, NOISY), (0.5, 1, 0.2), sizes=(1, 2), shape="crossed"),
    "two groupings, without cells": Design((QUIET, USUAL, NOISY), (0.5, 1, 0.2), sizes=(1, 2), shape="margins"),
    "a balance of two totals": Design(((0.6, 1, 0.4),), in_all=(2, 2, 0), shape="balance"),
}


def simulate(design, seed):
    """The table, its true adjusted series with their levels kept, and its tree."""
    n, leaves, truths = design.months, {}, {}

    def paths(stream, sds):
        generator = np.random.default_rng([seed, stream])
        normal = lambda *shape: generator.standard_normal(shape)  # noqa: E731
        adjusted, seasonal = structural_parts(normal, n, np.divide(sds, 100), depth=0)
        return np.array([adjusted - np.arange(1, n + 1) / n, seasonal])

    each = (np.resize(x, 12) for x in (design.signs, design.lambdas, design.growths, design.sizes))
    for k, (sign, lam, growth, size) in enumerate(zip(*each, strict=True)):
        shared = sign * paths(1 + k // 4, design.in_group) + np.resize(design.group_signs, 3)[k // 4] * paths(
            0, design.in_all
        )
        adjusted, seasonal = paths(10 + k, design.own[k % len(design.own)]) + shared
        adjusted = adjusted + growth * np.linspace(0, 1, n)
        seasonal = seasonal + design.depth * np.resize(np.roll(PATTERN, k + k // 4), n)
        y, truth = (
            monthly(size * (100 * inv_boxcox(u, lam) if lam != 1 else 200 + 100 * u))
            for u in (adjusted + seasonal, adjusted)
        )
        leaves[f"s{k}"], truths[f"s{k}"] = y, monthly(at_the_level(y, truth, lam))
    tree, purposes = (nested(leaves, 4), None) if design.shape == "nested" else crossed(pd.DataFrame(leaves), 3)
    if design.shape == "balance":
        tree = {"in": list(leaves)[:6], "out": list(leaves)[6:], "balance": {"in": 1, "out": -1}}
    table, truth = (with_totals(each, tree) for each in (leaves, truths))
    if design.shape in ("crossed", "margins"):
        tree = (tree if design.shape == "crossed" else {}) | {"total": [tree["total"], purposes]}
    names = [name for name in table if design.shape != "margins" or name not in leaves]
    return table[names], truth[names], tree


def trial(name, method, seed):
    """For each series: its mean squared error in each way, and how often its band covers."""
    table, truth, tree = simulate(DESIGNS[name], seed)
    result = hierarchy(table, tree, method=method)
    ways = {"direct": result.direct, "bottom-up": result.reconciled("bottom-up").adjusted, "ours": result.adjusted}
    errors = {way: ((adjusted - truth) ** 2).mean() for way, adjusted in ways.items()}
    covers = 100 * ((result.lower <= truth) & (truth <= result.upper)).mean()
    return pd.DataFrame(errors | {"covers": covers, "is_total": truth.columns.isin(result.tree).astype(float)})


def accuracy(method, pool):
    """Each series counts alike: its root mean square error is divided by that of its own direct adjustment."""
    means, seeds = [], range(FIRST_SEED, FIRST_SEED + RUNS)
    print(f"{method}: error over all-direct of bottom-up, and of ours; the same for totals; coverage of all, of totals")
    for name in DESIGNS:
        runs = pd.concat(pool.map(partial(trial, name, method), seeds)).groupby(level=0).mean()
        ratios, totals = np.sqrt(runs[["bottom-up", "ours"]].div(runs["direct"], axis=0)), runs["is_total"] == 1
        means.append([*ratios.mean(), *ratios[totals].mean(), runs["covers"].mean(), runs["covers"][totals].mean()])
        report(f"  {name}", FIGURES.format(*means[-1]), "92 to 98%", 92 <= means[-1][4] <= 98)
    mean = np.mean(means, axis=0)
    report("  on average", FIGURES.format(*mean), "ours is least", mean[1] < min(1, mean[0]))


def finding():
    seeds = range(FIRST_SEED_OF_SEARCHES, FIRST_SEED_OF_SEARCHES + 50)

    def is_found(seed, count, widths, months, off=0.0):
        leaves = unrelated(seed, count, months)
        table = with_totals(leaves, tree := nested(leaves, *widths))
        table["total"] *= 1 + off * np.random.default_rng(seed + 1).standard_normal(months)
        return groupings(find_tree(shuffled(table.round(), seed))) == expected(tree)

    for name, design, runs in [
        ("22 series of three years", (18, [6], 36), seeds),
        ("22 series of ten years, the top off by 0.5%", (18, [6], 120, 0.005), seeds),
        ("299 series of ten years", (250, [6, 7], 120), seeds[:5]),
    ]:
        report(f"the tree is found: {name}", f"{sum(is_found(seed, *design) for seed in runs)} of {len(runs)}")
    tables = [(seed, *size) for size in ((5, 36), (8, 120), (30, 120)) for seed in seeds]
    tables += [(seed, 300, 120) for seed in seeds[:2]]
    for name, kind in WITHOUT_SUMS.items():
        wrong = sum(bool(find_tree(unrelated(*design, **kind).round(1))) for design in tables)
        report(f"tables in which a false sum is found: {name}", f"{wrong} of {len(tables)}", "none", not wrong)


def cost():
    table = shuffled(read_table(CORPUS / "kinds" / "us_employment_tree.csv"))
    adjust_all(table.iloc[:, :2])
    times = []
    for _ in range(3):
        start = time.perf_counter()
        adjust_all(table)
        middle = time.perf_counter()
        result = hierarchy(table)
        result.summary(), result.adjusted
        times.append([middle - start, time.perf_counter() - middle])
    alone, whole = np.median(times, axis=0)
    figure = f"{len(result.tree)}; {whole:.1f} s; {whole / alone:.2f}"
    report(
        "US jobs, shuffled: totals found; the whole job; over adjust_all", figure, "6; at most 2", whole <= 2 * alone
    )


if __name__ == "__main__":
    finding()
    cost()
    with ProcessPoolExecutor() as processes:
        for engine in sys.argv[1:] or ("structural", "arima"):
            accuracy(engine, processes)
