"""Simulated tables of totals, for the tests and the benchmarks."""

import numpy as np
import pandas as pd


def unrelated(seed, count, months=120, noise=0.02, alike=False, common=0.0):
    """Seasonal amounts. `alike` ones share their trend and season, and all share `common` times a random walk."""
    generator, t = np.random.default_rng(seed), np.arange(months)[:, None]

    def each(low, high):
        return generator.uniform(low, high, 1 if alike else count)

    season = each(0.03, 0.2) * np.sin(2 * np.pi * t / 12 + each(0, 6.3))
    shocks = generator.standard_normal((3, months, count))
    wandering = 0.3 * noise * shocks[1].cumsum(axis=0) + common * shocks[2, :, :1].cumsum(axis=0)
    logs = generator.uniform(4.5, 7.5, count) + each(-0.002, 0.005) * t + season + noise * shocks[0] + wandering
    dates = pd.period_range("2000-01", periods=months, freq="M")
    return pd.DataFrame(np.exp(logs), dates).add_prefix("s")


def nested(leaves, *widths):
    """Each total with its parts. So many leaves make a total, so many of those the next, and so on up to one."""
    tree, level = {}, list(leaves)
    for depth, width in enumerate([*widths, len(level)]):
        groups = [level[k : k + width] for k in range(0, len(level), width)]
        level = ["total"] if len(groups) == 1 else [f"{'abc'[depth]}{k}" for k in range(len(groups))]
        tree |= dict(zip(level, groups, strict=True))
    return tree


def with_totals(leaves, tree):
    columns = dict(leaves.items())
    for total, parts in tree.items():
        signs = parts if isinstance(parts, dict) else dict.fromkeys(parts, 1)
        columns[total] = sum(sign * columns[name] for name, sign in signs.items())
    return pd.DataFrame(columns)


def crossed(leaves, rows):
    """The totals of a two-way table, and the other grouping of its grand total."""
    cells = np.reshape(list(leaves), (rows, -1))
    regions, purposes = (
        {f"{stem}{k}": x.tolist() for k, x in enumerate(a)} for stem, a in (("r", cells), ("p", cells.T))
    )
    return regions | purposes | {"total": list(regions)}, list(purposes)


def shuffled(table, seed=0):
    return table.sample(frac=1, axis=1, random_state=seed)


def groupings(tree):
    """A tree that was found, in a form that ignores all order."""
    return {(each.total, frozenset(each.parts.items())) for each in tree}


def expected(tree, **further):
    pairs = [*tree.items(), *further.items()]
    return {(total, frozenset((p if isinstance(p, dict) else dict.fromkeys(p, 1)).items())) for total, p in pairs}
