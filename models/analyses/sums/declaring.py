"""A tree that the user gives: as a mapping from totals to their parts, or by the labels of a long table."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import pandas as pd

from ...errors import InputError
from ...reading.words import JOINT
from .naming import stands_for_all
from .search import find_tree
from .tree import Sum, Tree, checked_weights

Cells = frozenset[str]
# Each further label may double the number of totals.
_MOST_LABELS = 6
_FORM = 'tree must map each total to its parts, like {"total": ["north", "south"], "balance": {"in": 1, "out": -1}}.'


def tree_of_mapping(given: object) -> Tree:
    """A total's parts are a list of names or a mapping to weights; or a list of those, for several groupings."""
    if not isinstance(given, Mapping) or not given:
        raise InputError(_FORM)
    sums = []
    for total, parts in given.items():
        are_several = _is_a_list(parts) and all(_is_a_list(each) or isinstance(each, Mapping) for each in parts)
        sums += [Sum(str(total), _weights(each)) for each in (parts if are_several and parts else [parts])]
    return Tree(tuple(sums))


def _is_a_list(value: object) -> bool:
    return isinstance(value, Sequence | pd.Index) and not isinstance(value, str)


def _weights(parts: object) -> dict[str, float]:
    if isinstance(parts, Sequence | pd.Index) and _is_a_list(parts) and all(isinstance(x, str | int) for x in parts):
        if len(set(parts)) < len(parts):
            raise InputError(f"“{next(name for name in parts if list(parts).count(name) > 1)}” is twice in one sum.")
        parts = dict.fromkeys(parts, 1)
    if not isinstance(parts, Mapping) or not (weights := checked_weights(parts)):
        raise InputError(_FORM)
    return {str(name): weight for name, weight in weights.items()}


def completed(table: pd.DataFrame, tree: Tree) -> tuple[pd.DataFrame, Tree]:
    """The table with any totals that it lacks, and the tree without series that are always zero."""
    columns = dict(table.items())
    for name in tree.from_the_bottom:
        if name not in columns and not tree.of(name):
            raise InputError(f"The tree has a part “{name}”, which is neither in the table nor a total of others.")
        if name not in columns:
            columns[name] = sum(weight * columns[part] for part, weight in tree.of(name)[0].parts.items())
    whole, used = pd.DataFrame(columns), [name for name, x in columns.items() if x.fillna(0).any() or x.isna().all()]
    whole.attrs = table.attrs
    sums = (Sum(each.total, {name: w for name, w in each.parts.items() if name in used}) for each in tree)
    return whole, Tree(tuple(each for each in sums if each.parts)).in_reading_order()


def tree_of_labels(table: pd.DataFrame, labels: pd.DataFrame) -> Tree:
    """Every total that the labels imply, whether they are nested or crossed. `labels` has a row for each series.

    A series whose label stands for all, such as "Total", is taken as that total.
    """
    if labels.shape[1] > _MOST_LABELS:
        raise InputError(f"A tree can have up to {_MOST_LABELS} columns of labels, not {labels.shape[1]}.")
    keys = {name: {k: x for k, x in row.items() if not stands_for_all(x)} for name, row in labels.iterrows()}
    cells = frozenset(name for name in keys if not any(keys[name].items() < other.items() for other in keys.values()))
    if len(cells) < 2:
        raise InputError("The labels name only one series, so there is nothing to add up.")
    for hidden in (each for each in find_tree(table[[name for name in table if name in cells]]) if len(each.parts) > 1):
        raise InputError(f"“{hidden.total}” would be counted twice, since {hidden}. Label it “Total”, or leave it out.")
    names, copies = _named_sets(keys, cells, list(labels))
    order = {name: k for k, name in enumerate(keys)}
    sums = [
        Sum(name, {names[part]: 1.0 for part in sorted(parts, key=lambda part: min(map(order.__getitem__, part)))})
        for group, name in names.items()
        for parts in _coarsest([_split(group, keys, [label]) for label in labels])
    ]
    return Tree((*sums, *copies))


def _split(cells: Cells, keys: Mapping[str, dict[str, str]], by: Sequence[str]) -> frozenset[Cells]:
    groups: dict[tuple[str | None, ...], set[str]] = {}
    for cell in cells:
        groups.setdefault(tuple(map(keys[cell].get, by)), set()).add(cell)
    return frozenset(map(frozenset, groups.values()))


def _coarsest(splits: list[frozenset[Cells]]) -> Iterator[frozenset[Cells]]:
    """A country is split into its regions, and not also into their districts."""
    splits = [split for split in dict.fromkeys(splits) if len(split) > 1]
    for split in splits:
        if not any(other != split and all(any(part <= big for big in other) for part in split) for other in splits):
            yield split


def _named_sets(
    keys: Mapping[str, dict[str, str]], cells: Cells, labels: list[str]
) -> tuple[dict[Cells, str], list[Sum]]:
    """A name for each set of cells that share some labels; and the series that repeat one of those sets."""
    names, copies = {frozenset([cell]): cell for cell in keys if cell in cells}, []
    for name in (name for name in keys if name not in cells):
        group = frozenset(cell for cell in cells if keys[name].items() <= keys[cell].items())
        if names.setdefault(group, name) != name:
            copies.append(Sum(name, {names[group]: 1.0}))
    for by in (by for count in range(len(labels) + 1) for by in combinations(labels, count)):
        for group in sorted(_split(cells, keys, by) - names.keys(), key=min):
            key = {label: keys[min(group)].get(label, "other") for label in by}
            plain, in_full = JOINT.join(key.values()) or "total", JOINT.join(f"{k}: {x}" for k, x in key.items())
            names[group] = (in_full or "grand total") if plain in {*keys, *names.values()} else plain
    return names, copies
