"""Columns that come to zero can be solved for any one of them. This says which of them is the total."""

from .evidence import Columns
from .naming import is_named_a_balance, is_named_a_total
from .tree import Sum, Tree

Terms = dict[str, float]  # the weights with which some columns come to zero


def joined(terms: Terms, other: Terms, sign: int) -> Terms:
    both = {name: terms.get(name, 0.0) + sign * other.get(name, 0.0) for name in terms | other}
    return {name: weight for name, weight in both.items() if weight}


def arranged(terms: Terms, tree: Tree, columns: Columns) -> Sum | None:
    """The total is the largest of the members that need the fewest minuses. None if the tree has no room for it."""
    ways = [_solved_for(name, terms) for name in reversed(columns.by_size(list(terms)))]
    ways.sort(key=lambda each: sum(weight < 0 for weight in each.parts.values()))
    found = next((each for each in ways if not _is_circular(each, tree)), None)
    # Two groupings of one total have no part in common.
    repeats = found and any(found.parts.keys() & each.parts.keys() for each in tree.of(found.total))
    return None if repeats or any(each.terms.keys() == terms.keys() for each in tree) else found


def as_balance(found: Sum, others: Tree, columns: Columns) -> Sum:
    """Exports are the balance plus imports, but it is the balance that is made of the other two.

    It is the one of the three that changes sign, or else that is named as a balance.
    """
    if len(found.parts) != 2 or is_named_a_total(found.total):
        return found
    for is_balance in (columns.is_ever_negative, is_named_a_balance):
        if len(balances := list(filter(is_balance, found.members))) == 1:
            turned = _solved_for(balances[0], found.terms)
            return found if _is_circular(turned, others) else turned
    return found


def _solved_for(name: str, terms: Terms) -> Sum:
    return Sum(name, {other: -weight / terms[name] for other, weight in terms.items() if other != name})


def _is_circular(new: Sum, tree: Tree) -> bool:
    return any(new.total in tree.beneath.get(part, ()) for part in new.parts)
