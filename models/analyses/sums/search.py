"""Find the totals among a table's columns, from their values alone.

The search may miss a part that is smaller than the discrepancy, a sum whose discrepancy is far noisier than its parts,
and wide sums in a table with far more columns than dates.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...numerics.arrays import Floats
from ...system.stopping import stop_if_abandoned
from . import picking
from .arranging import Terms, arranged, as_balance, joined
from .evidence import FEWEST_DATES, Columns
from .tree import Sum, Tree

# Columns with gaps are searched on the dates that they share. Each further set of them costs another search.
_MOST_SETS = 4
# A column that is further than this share from a sum of others is not called a likely total. GDP has 14% of taxes.
_RESEMBLING = 0.25


def find_tree(table: pd.DataFrame) -> Tree:
    columns = Columns.of_table(table)
    copies, search = _copies(columns), _Search(columns)
    for names in _with_ever_fewer_dates(columns, [name for name in columns.names if name not in copies]):
        search.extend(names)
    tree = search.tree
    for k in range(len(tree)):
        tree = tree.replacing(k, as_balance(tree.sums[k], tree.without(k), columns))
    sums = [*tree, *(Sum(copy, {name: 1.0}) for copy, name in copies.items() if name in tree.beneath)]
    return Tree(tuple(_in_the_tables_order(each, columns) for each in sums)).in_reading_order()


def likely_totals(table: pd.DataFrame, tree: Tree) -> dict[str, float]:
    """Columns that are in no sum but move as one of several others does, each with how far it is from that, as a share.

    GDP is one, if the table lacks the taxes.
    """
    columns, found = Columns.of_table(table), {}
    search = _Search(columns, tree)
    for names in _with_ever_fewer_dates(columns, columns.names)[:1]:
        amounts = search.amounts(names)
        for k, name in enumerate(amounts):
            free = [other for other in amounts[:k] if other not in tree.parts]
            for parts in [] if name in tree.beneath else search.guesses(name, free):
                match = columns.match({name: -1.0} | parts)
                is_of_several = len(parts) > 1 or any(map(tree.of, parts))
                if is_of_several and match.share <= _RESEMBLING and match.moves_alike:
                    found[name] = match.share
    return found


def _in_the_tables_order(found: Sum, columns: Columns) -> Sum:
    names = sorted(found.parts, key=lambda name: (found.parts[name] < 0, columns.place[name]))
    return Sum(found.total, {name: found.parts[name] for name in names})


def _copies(columns: Columns) -> dict[str, str]:
    """Each column that repeats an earlier one, as a region with one district does."""
    first: dict[bytes, str] = {}
    originals = {name: first.setdefault(columns.of([name]).tobytes(), name) for name in columns.names}
    return {name: original for name, original in originals.items() if name != original}


def _with_ever_fewer_dates(columns: Columns, names: list[str]) -> list[list[str]]:
    """Ever more of the columns. Each set shares about a third fewer dates than the one before."""
    known = np.isfinite(columns.of(names))
    shared, sets = np.ones(len(known), bool), {}
    taken: list[str] = []
    for k in np.argsort(-known.sum(axis=0), kind="stable"):
        if (shared & known[:, k]).sum() >= FEWEST_DATES:
            shared, taken = shared & known[:, k], [*taken, names[k]]
            sets[int(2 * np.log2(len(known) / shared.sum()))] = taken
    return list(sets.values())[-_MOST_SETS:]


@dataclass
class _Search:
    columns: Columns
    tree: Tree = field(default_factory=Tree)
    _rows: Floats = field(init=False)  # what the guesses are made from
    _determined: set[str] = field(default_factory=set)  # a member of each sum, which follows from its other members

    def amounts(self, names: list[str]) -> list[str]:
        """Turn to these columns, and give those that are never negative, from the smallest up."""
        values = self.columns.of(names)
        self._rows = np.full((np.isfinite(values).all(axis=1).sum(), len(self.columns.names)), np.nan, order="F")
        self._rows[:, self.columns.places(names)] = picking.changes_and_levels(values[np.isfinite(values).all(axis=1)])
        return [name for name in self.columns.by_size(names) if not self.columns.is_ever_negative(name)]

    def extend(self, names: list[str]) -> None:
        """First the sums of amounts, where a total is larger than each part. Then any others, the exact ones first."""
        amounts = self.amounts(names)
        for k, total in enumerate(amounts):
            while found := self._next_grouping(total, amounts[:k]):
                self._add(found, total)
        for exact_only in (True, False):
            for name in self.columns.by_size(names):
                if name not in self._determined and (found := self._difference(name, names, exact_only)):
                    self._add(found, name)

    def guesses(self, total: str, pool: list[str]) -> list[Terms]:
        return [dict.fromkeys(pool, 1.0), self._picked(picking.added, total, pool)]

    def _add(self, new: Sum, determined: str) -> None:
        """Any sum may be shorter with the new total in it, and that may shorten others."""
        self._determined.add(determined)
        self.tree, changed = Tree((*self.tree, new)), [new]
        while changed:
            by = changed.pop()
            for k, each in enumerate(self.tree):
                terms = each.terms if each is by else self._shortened(each.terms, [by])
                if len(terms) < len(each.terms) and (shorter := arranged(terms, self.tree.without(k), self.columns)):
                    self.tree = self.tree.replacing(k, shorter)
                    changed.append(shorter)

    def _next_grouping(self, total: str, smaller: list[str]) -> Sum | None:
        """Most parts are in one sum only, so those that are in none yet are tried first."""
        used = {name for each in self.tree.of(total) for name in each.parts}
        pool = [name for name in smaller if name not in used]
        free = [name for name in pool if name not in self.tree.parts]
        terms = self._best(total, self.guesses(total, free), exact_only=False)
        if len(pool) > len(free) and not (terms and self.columns.match(terms).is_exact):
            terms = self._best(total, [self._picked(picking.added, total, pool)], bool(used or terms)) or terms
        if not terms:
            return None
        terms = self._shortened(terms, [each for each in self.tree if each.total not in {total, *used}], total)
        parts = {name: weight for name, weight in terms.items() if name != total}
        only_refines = parts.keys() <= {low for name in used for low in self.tree.beneath[name]}
        found = arranged(terms, self.tree, self.columns)
        return None if only_refines or self.tree.counts_twice(parts) or not found or found.total != total else found

    def _difference(self, name: str, names: list[str], exact_only: bool) -> Sum | None:
        """Among columns of which none follows from the rest, so that no known sum is found again."""
        basis = [other for other in names if other != name and other not in self._determined]
        free = [other for other in names if other != name and other not in self.tree.parts]
        guesses = [self._picked(picking.signed, name, basis)]
        if name not in self.tree.parts:
            guesses += [dict.fromkeys(free, 1.0), self._picked(picking.signed, name, free) if free != basis else {}]
        terms = self._best(name, guesses, exact_only)
        if not terms or self.tree.implies(terms):
            return None
        return arranged(self._shortened(terms, self.tree), self.tree, self.columns)

    def _picked(self, pick: Callable[[Floats, Floats], Floats], target: str, pool: list[str]) -> Terms:
        stop_if_abandoned()
        if not pool:
            return {}
        weights = pick(self._rows[:, self.columns.place[target]], self._rows[:, self.columns.places(pool)])
        return {name: float(weight) for name, weight in zip(pool, weights, strict=True) if weight}

    def _best(self, target: str, guesses: Iterable[Terms], exact_only: bool) -> Terms | None:
        matches = [self.columns.match({target: -1.0} | parts) for parts in guesses if len(parts) > 1]
        held = [match for match in matches if (match.is_exact or not exact_only) and match.holds]
        return min(held, key=lambda match: (not match.is_exact, match.share)).terms if held else None

    def _shortened(self, terms: Terms, sums: Iterable[Sum], keeping: str | None = None) -> Terms:
        """With subtotals in place of their parts, wherever the result holds as well."""
        for each in sorted(sums, key=lambda each: -len(each.parts)):
            if 2 * len(each.terms.keys() & terms.keys()) <= len(each.terms):
                continue
            for shorter in (joined(terms, each.terms, sign) for sign in (1, -1)):
                is_a_sum = set(map(abs, shorter.values())) == {1.0} and (keeping is None or keeping in shorter)
                if is_a_sum and 2 < len(shorter) < len(terms) and self.columns.match(shorter).holds:
                    return self._shortened(shorter, sums, keeping)
        return terms
