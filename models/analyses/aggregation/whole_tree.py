"""Make every level of a tree add up at every date, and give each series its band."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import InputError
from ...families.back import Z95
from ...numerics.arrays import Floats
from ...system.stopping import stop_if_abandoned
from ..sums.tree import Sum, Tree
from .branch import DAMAGED, Branch, reach_of, variance_of
from .least_squares import Links, Reconciling, reconciled

# A discrepancy may move a little, by this share of its total's excess variance, so that two groupings can agree.
_OF_A_DISCREPANCY = 0.01
# A value that is known exactly gets this share of its series' size for a standard error, to move if no other can.
_LEAST_UNCERTAINTY = 1e-8


@dataclass(frozen=True)
class Reconciled:
    """Tables with a column for each series of the tree, and for each discrepancy."""

    direct: pd.DataFrame
    adjusted: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame
    is_unusual: pd.DataFrame


def with_discrepancies(tree: Tree, branches: Sequence[Branch], taken: set[str]) -> Tree:
    """Each is the last part of its sum, under a name that is not yet taken."""
    sums = []
    for each, branch in zip(tree, branches, strict=True):
        names = (f"{each.total}: discrepancy{f' {k}' * (k > 1)}" for k in range(1, len(taken) + 2))
        further = {} if branch.discrepancy is None else {next(name for name in names if name not in taken): 1.0}
        taken = taken | further.keys()
        sums.append(Sum(each.total, {**each.parts, **further}))
    return Tree(tuple(sums))


def reconcile_tree(
    tree: Tree, branches: Sequence[Branch], tables: Mapping[str, pd.DataFrame], how: Reconciling
) -> Reconciled:
    """A sum is made to hold at the dates that all its members have. `tables` are each series' own results."""
    own = pd.concat(_by_series(tree, branches, tables), axis=1, sort=True)
    direct = own.xs("sa", axis=1, level=1)
    sa, down, up, variances, is_unusual, is_missing = (
        own.xs(key, axis=1, level=1).to_numpy() for key in ("sa", "down", "up", "variance", "is_unusual", "is_missing")
    )
    variances = np.nan_to_num(variances) + (_LEAST_UNCERTAINTY * np.nanmax(np.abs(sa), axis=0)) ** 2 + 1e-200
    every, limits = _links(tree, branches, list(direct))
    adjusted, common, excess = sa.copy(), np.ones(sa.shape), np.zeros(sa.shape)
    patterns, pattern_at = np.unique(np.isfinite(sa), axis=0, return_inverse=True)
    for pattern, known in enumerate(patterns):
        links = every.among(known)
        for t in np.flatnonzero(pattern_at == pattern) if len(links.totals) else ():
            stop_if_abandoned()
            sources, common[t] = links.errors(variances[t], is_missing[t] == 1)
            values, left = reconciled(np.nan_to_num(sa[t]), sources, links.constraints, every.held(how), limits)
            adjusted[t, known], excess[t] = values[known], (left**2).sum(axis=1)
    lower, upper = (adjusted + sign * np.sqrt(common * x**2 + Z95**2 * excess) for sign, x in ((-1, down), (1, up)))
    arrays = adjusted, lower.clip(*limits.T), upper.clip(*limits.T), is_unusual == 1
    return Reconciled(direct, *(pd.DataFrame(x, direct.index, direct.columns) for x in arrays))


def _by_series(tree: Tree, branches: Sequence[Branch], tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    own: dict[str, pd.DataFrame] = {}
    for each, branch in zip(tree, branches, strict=True):
        if len(each.members) != len(branch.members) + (branch.discrepancy is not None):
            raise InputError(DAMAGED)
        for name, member in zip(each.members, branch.members, strict=False):
            if not len(table := tables[name]) == len(member.sa) == len(member.is_unusual):
                raise InputError(DAMAGED)
            reach = reach_of(table, member.sa)
            columns = {"sa": member.sa, "down": reach[0], "up": reach[1], "variance": variance_of(reach)}
            flags = {"is_unusual": member.is_unusual, "is_missing": table["observed"].isna()}
            own[name] = pd.DataFrame(columns | flags, table.index, dtype=float)
        if branch.discrepancy is not None:
            variance = _OF_A_DISCREPANCY * branch.members[0].excess * own[each.total]["variance"]
            own[each.members[-1]] = own[each.total].assign(
                sa=branch.discrepancy, down=np.nan, up=np.nan, variance=variance, is_missing=0.0
            )
    return own


def _links(tree: Tree, branches: Sequence[Branch], names: list[str]) -> tuple[Links, Floats]:
    """And the least and the most that each series may be."""
    place = {name: k for k, name in enumerate(names)}
    excess, in_trial = np.ones((2, len(tree), len(names)))
    limits = np.tile([-np.inf, np.inf], (len(names), 1))
    for row, (each, branch) in enumerate(zip(tree, branches, strict=True)):
        for name, member in zip(each.members, branch.members, strict=False):
            k = place[name]
            excess[row, k], in_trial[row, k], limits[k] = member.excess, member.excess_in_trial, member.limits
    totals, widenings = np.array([place[each.total] for each in tree]), np.array([b.widening for b in branches])
    return Links(totals, tree.as_matrix(names), excess, in_trial, widenings), limits
