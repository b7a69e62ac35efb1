"""A total with its parts, and a tree of them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from numbers import Real

import numpy as np

from ...errors import InputError
from ...lazy import lazy
from ...numerics.arrays import Floats
from ...wording import counted, named, number

# A longer sum is cut short in a sentence.
_MOST_SPOKEN = 8


@dataclass(frozen=True)
class Sum:
    total: str
    parts: Mapping[str, float]  # each with its weight

    @property
    def members(self) -> list[str]:
        return [self.total, *self.parts]

    @property
    def terms(self) -> dict[str, float]:
        """The weights with which the total and its parts come to zero."""
        return {self.total: -1.0, **self.parts}

    def __str__(self) -> str:
        return f"{self.total} = {spoken_sum(self.parts)}"


def checked_weights(weights: object) -> dict[str, float]:
    if not isinstance(weights, Mapping) or not all(
        isinstance(w, Real) and abs(float(w)) < 1e30 for w in weights.values()
    ):
        raise InputError('The weights must be a number for each part, like {"exports": 1, "imports": -1}.')
    return {name: float(weight) for name, weight in weights.items() if weight}


def spoken_sum(parts: Mapping[str, float], most: int = _MOST_SPOKEN) -> str:
    """exports − imports"""
    terms = [
        f"{'+' if weight > 0 else '−'} {f'{number(abs(weight), 6)} × ' * (abs(weight) != 1)}{name}"
        for name, weight in parts.items()
    ]
    if len(terms) > most:
        terms[most - 1 :] = [f"and {len(terms) - most + 1:,} more"]
    return " ".join(terms).removeprefix("+ ")


@dataclass(frozen=True)
class Tree:
    """A total has more than one sum if it can be split in more than one way, and a part may be in several."""

    sums: tuple[Sum, ...] = ()

    def __len__(self) -> int:
        return len(self.sums)

    def __iter__(self) -> Iterator[Sum]:
        return iter(self.sums)

    def without(self, k: int) -> "Tree":
        return Tree(self.sums[:k] + self.sums[k + 1 :])

    def replacing(self, k: int, new: Sum) -> "Tree":
        return Tree((*self.sums[:k], new, *self.sums[k + 1 :]))

    def of(self, total: str) -> list[Sum]:
        return self._by_total.get(total, [])

    @lazy
    def _by_total(self) -> dict[str, list[Sum]]:
        sums: dict[str, list[Sum]] = {}
        for each in self.sums:
            sums.setdefault(each.total, []).append(each)
        return sums

    @lazy
    def parts(self) -> set[str]:
        return {name for each in self.sums for name in each.parts}

    @lazy
    def from_the_bottom(self) -> list[str]:
        """Every series, with each total after its parts."""
        graph = {total: [name for each in sums for name in each.parts] for total, sums in self._by_total.items()}
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            circle = named(error.args[1][1:])
            raise InputError(f"A total cannot be a part of itself, as it is by way of {circle}.") from None

    @lazy
    def beneath(self) -> dict[str, set[str]]:
        """For each series, its parts at every level."""
        below: dict[str, set[str]] = {}
        for name in self.from_the_bottom:
            below[name] = {low for each in self.of(name) for part in each.parts for low in (part, *below[part])}
        return below

    @property
    def tops(self) -> list[str]:
        """The totals that are part of none, those with the most beneath them first. A mere copy comes last."""
        tops = [total for total in self._by_total if total not in self.parts]
        return sorted(tops, key=lambda total: (len(self.of(total)[0].parts) == 1, -len(self.beneath[total])))

    @lazy
    def outline(self) -> list[tuple[int, Sum]]:
        """Each sum once, with its depth, below the first sum that its total is a part of."""
        lines: list[tuple[int, Sum]] = []
        seen: set[str] = set()

        def add(totals: Iterable[str], depth: int) -> None:
            new = [total for total in totals if total not in seen]
            seen.update(new)
            for each in (each for total in new for each in self.of(total)):
                lines.append((depth, each))
                add(each.parts, depth + 1)

        add(self.tops, 0)
        return lines

    def in_reading_order(self) -> "Tree":
        return Tree(tuple(each for _, each in self.outline))

    def sum_for(self, total: str, grouping: int = 0) -> Sum:
        if not (sums := self.of(total)):
            known = f"The totals are {named(self._by_total)}" if self.sums else "None was found"
            raise InputError(f"“{total}” is not a total of other series. {known}.")
        if grouping not in range(len(sums)):
            raise InputError(f"“{total}” has {counted(len(sums), 'grouping')}, and the first is number 0.")
        return sums[grouping]

    def as_matrix(self, names: Sequence[str]) -> Floats:
        """The terms of each sum, with a column for each name."""
        return np.reshape(
            [[terms.get(name, 0.0) for name in names] for terms in (s.terms for s in self)], (-1, len(names))
        )

    def implies(self, terms: Mapping[str, float]) -> bool:
        """Whether it follows from these sums that the terms come to zero."""
        names = list({*self.from_the_bottom, *terms})
        known, new = self.as_matrix(names).T, np.array([terms.get(name, 0.0) for name in names])
        return bool(self.sums) and np.allclose(known @ np.linalg.lstsq(known, new)[0], new)

    def counts_twice(self, parts: Collection[str]) -> bool:
        """Whether any of these parts lies within another, or two have a part in common."""
        within = Counter(name for part in parts for name in (part, *self.beneath.get(part, ())))
        return max(within.values()) > 1
