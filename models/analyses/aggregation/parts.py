"""The parts of a total: checked, cut to a common span, and with any ready-made total recognised."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...errors import InputError
from ...notes import COMMON_SPAN, DISCREPANCY, LIKELY_TOTAL_AMONG_PARTS, TOTAL_AMONG_PARTS, TWO_GROUPINGS, Note
from ...numerics.arrays import Floats
from ...series.months import STEPS
from ...series.observations import Observations, observe
from ...series.repairs import Repair, repaired
from ...wording import amount, counted, listed
from ..sums.evidence import is_rounding, rounding_unit
from ..sums.search import find_tree, likely_totals
from ..sums.tree import checked_weights


@dataclass(frozen=True)
class Aggregate:
    parts: tuple[Observations, ...]
    weights: tuple[float, ...]
    notes: tuple[Note, ...] = ()
    given: Observations | None = None  # the total, if the table has it

    @property
    def total(self) -> Observations:
        return self.given or replace(self.parts[0], values=self._weighted.sum(axis=0), name="total", in_percent=False)

    @property
    def discrepancy(self) -> Floats | None:
        """What the total has beyond its parts. None if that is only rounding."""
        if self.given is None:
            return None
        units = [
            abs(w) * rounding_unit(x.values) for w, x in zip((1, *self.weights), (self.given, *self.parts), strict=True)
        ]
        terms = np.column_stack([self.given.values, -self._weighted.T])
        return None if is_rounding(terms, units) else terms.sum(axis=1)

    @property
    def discrepancy_share(self) -> float:
        """Its average size, over that of the total or of its largest part."""
        if (gaps := self.discrepancy) is None:
            return 0.0
        return float(np.nanmean(np.abs(gaps)) / np.nanmean(np.abs([self.total.values, *self._weighted]), axis=1).max())

    @property
    def _weighted(self) -> Floats:
        return np.array([weight * part.values for weight, part in zip(self.weights, self.parts, strict=True)])


def aggregate(
    table: pd.DataFrame | Mapping[str, pd.Series],
    weights: Mapping[str, float],
    repairs_of: Callable[[str], tuple[Repair, ...]] = lambda _: (),
    total: str | None = None,
) -> Aggregate:
    """Each part is repaired before the parts are added up, and needs no repair after that.

    If the table has the `total`, that is what is adjusted directly. If not, no total among the parts is counted twice.
    """
    weights = checked_weights(weights)
    notes: list[Note] = []
    if len(weights) < (2 if total is None else 1):
        raise InputError(f"A comparison needs at least two parts with a weight, not {len(weights)}.")
    names = [*weights, *([] if total is None else [total])]
    members = dict(zip(names, _common_span([_part(table, name, repairs_of) for name in names], notes), strict=True))
    if total is None:
        weights = _without_totals(members, weights, notes)
    summed = Aggregate(
        tuple(map(members.__getitem__, weights)),
        tuple(weights.values()),
        given=None if total is None else members[total],
    )
    if total is not None and (share := summed.discrepancy_share):
        notes.append(DISCREPANCY(total=total, share=amount(100 * share, 2)))
    return replace(summed, notes=tuple(notes))


def _without_totals(
    parts: Mapping[str, Observations], weights: dict[str, float], notes: list[Note]
) -> dict[str, float]:
    if len(parts) < 3:
        return weights
    first, weight_of = next(iter(parts.values())), {str(name): weight for name, weight in weights.items()}
    table = pd.DataFrame({part.name: part.values for part in parts.values()}, first.periods())
    tree = find_tree(table)
    twice = [
        each
        for each in tree
        if len(each.parts) > 1
        and all(weight_of[name] == sign * weight_of[each.total] for name, sign in each.parts.items())
    ]
    totals = dict.fromkeys(each.total for each in twice)
    notes += [TOTAL_AMONG_PARTS(name=name) for name in totals]
    notes += [TWO_GROUPINGS(name=name) for name in totals if sum(each.total == name for each in twice) > 1]
    notes += [
        LIKELY_TOTAL_AMONG_PARTS(name=name, share=f"{share:.0%}")
        for name, share in likely_totals(table, tree).items()
        if min(weights.values()) > 0
    ]
    return {name: weight for name, weight in weights.items() if str(name) not in totals}


def _part(
    table: pd.DataFrame | Mapping[str, pd.Series], name: str, repairs_of: Callable[[str], tuple[Repair, ...]]
) -> Observations:
    if name not in table:
        raise InputError(f"The table has no series called “{name}”.")
    try:
        return repaired(observe(pd.Series(table[name], name=str(name))), repairs_of(name))
    except ValueError as error:
        raise InputError(f"The part “{name}” cannot be used. {error}") from error


def _months_apart(part: Observations) -> int:
    """A quarterly column of a monthly table has a value in every third row only. Weeks and days have none."""
    if part.is_high_frequency:
        return 0
    step = part.months.step * int(np.gcd.reduce(np.diff(np.flatnonzero(~np.isnan(part.values)))))
    return step if step in (*STEPS, 12) else part.months.step


def _frequency(part: Observations) -> str:
    if part.is_high_frequency:
        days = f" ({listed(part.season_names)})" if part.unit == "day" and part.season_count < 7 else ""
        return f"daily{days}" if part.unit == "day" else f"weekly from {part.spoken(0)}"
    step = _months_apart(part)
    return "annual" if step == 12 else STEPS[step][1] + f" from {part.spoken(0)}" * (step > 1)


def _common_span(parts: list[Observations], notes: list[Note]) -> list[Observations]:
    first = parts[0]
    starts = []
    for part in parts:
        start = first.timeline.place_of(part.timeline)
        if start is None or _months_apart(part) != _months_apart(first):
            raise InputError(
                f"The parts have mixed frequencies: “{first.name}” is {_frequency(first)} and “{part.name}” is "
                f"{_frequency(part)}. Choose parts with the same periods."
            )
        starts.append(start)
    begin, end = max(starts), min(start + len(part) for start, part in zip(starts, parts, strict=True))
    if end - begin < first.timeline.shortest[0] and any(len(part) != end - begin for part in parts):
        raise InputError(_too_few_in_common(parts, starts, end - begin))
    if any(len(part) != end - begin for part in parts):
        notes.append(COMMON_SPAN(first=first.spoken(begin), last=first.spoken(end - 1)))
    # All take the first part's form of dates, so that their tables line up.
    dates = first.span(begin, end)
    return [
        replace(dates, values=part.values[begin - start : end - start], name=part.name, in_percent=part.in_percent)
        for start, part in zip(starts, parts, strict=True)
    ]


def _too_few_in_common(parts: list[Observations], starts: list[int], count: int) -> str:
    """It names the parts that are to blame: the last to begin, and the first to end."""
    ends = [start + len(part) for start, part in zip(starts, parts, strict=True)]
    limits = [np.argmax(starts)] * (max(starts) > min(starts)) + [np.argmin(ends)] * (max(ends) > min(ends))
    spans = listed([f"“{parts[k].name}” runs from {parts[k].extent}" for k in dict.fromkeys(limits)])
    if count <= 0:
        return f"The parts have no dates in common: {spans}."
    needed, time = parts[0].timeline.shortest
    shared = counted(count, parts[0].unit)
    return f"The parts have only {shared} in common, since {spans}. Adjustment needs at least {needed} ({time})."
