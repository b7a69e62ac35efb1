"""The parts of a total: checked, cut to a common span, and with any ready-made total recognised."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd

from ...errors import InputError
from ...limits import MAX_PARTS
from ...notes import COMMON_SPAN, TOTAL_AMONG_PARTS, Note
from ...series.months import STEPS
from ...series.observations import Observations, observe
from ...series.repairs import Repair, repaired
from ...wording import listed

# Published totals and parts are rounded separately.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Aggregate:
    parts: tuple[Observations, ...]
    weights: tuple[float, ...]
    notes: tuple[Note, ...] = ()

    @property
    def total(self) -> Observations:
        first = self.parts[0]
        values = sum(weight * part.values for weight, part in zip(self.weights, self.parts, strict=True))
        return replace(first, values=np.asarray(values), name="total", in_percent=False)


def find_total(table: pd.DataFrame) -> tuple[str, dict[str, float]] | None:
    """A column that is a sum or difference of other columns, with their signs."""
    complete = table.dropna()
    if not 3 <= table.shape[1] <= MAX_PARTS + 1 or len(complete) <= table.shape[1]:
        return None
    relations = []
    for name in complete.columns:
        others, column = complete.drop(columns=name), complete[name].to_numpy()
        signs = np.linalg.lstsq(others.to_numpy(), column)[0].round()
        fits = np.abs(others.to_numpy() @ signs - column).max() <= _ROUNDING * np.abs(column).max()
        if fits and np.abs(signs).max() == 1 and np.count_nonzero(signs) >= 2:
            weights = {part: float(sign) for part, sign in zip(others.columns, signs, strict=True) if sign}
            # Any member of an identity can be written in terms of the rest. The total is the balance that
            # changes sign or is named as one, or else the sum that has no minus in it.
            is_balance = column.min() < 0 < complete[list(weights)].min().min() or _named_as_balance(name)
            relations.append((is_balance, signs.min() >= 0, name, weights))
    return max(relations, key=lambda relation: relation[:2])[2:] if relations else None


def _named_as_balance(name: object) -> bool:
    return any(word in str(name).lower().replace("_", " ").split() for word in ("balance", "net", "saldo", "solde"))


def aggregate(
    table: pd.DataFrame | Mapping[str, pd.Series],
    weights: Mapping[str, float],
    repairs_of: Callable[[str], tuple[Repair, ...]] = lambda _: (),
) -> Aggregate:
    """Each part is repaired before the parts are added up, and needs no repair after that."""
    if not isinstance(weights, Mapping) or not all(isinstance(w, Real) and abs(w) < 1e30 for w in weights.values()):
        raise InputError('The weights must be a number for each part, like {"exports": 1, "imports": -1}.')
    weights = {name: float(weight) for name, weight in weights.items() if weight}
    notes: list[Note] = []
    if not 2 <= len(weights) <= MAX_PARTS:
        raise InputError(f"A comparison needs from 2 to {MAX_PARTS} parts with a weight, not {len(weights)}.")
    parts = _common_span([_part(table, name, repairs_of) for name in weights], notes)
    found = find_total(pd.DataFrame({name: part.values for name, part in zip(weights, parts, strict=True)}))
    if found and all(weights[name] == sign * weights[found[0]] for name, sign in found[1].items()):
        notes.append(TOTAL_AMONG_PARTS(name=found[0]))
        parts.pop(list(weights).index(found[0]))
        del weights[found[0]]
    return Aggregate(tuple(parts), tuple(weights.values()), tuple(notes))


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
    if begin >= end:
        raise InputError("The parts have no dates in common.")
    if any(len(part) != end - begin for part in parts):
        notes.append(COMMON_SPAN(first=first.spoken(begin), last=first.spoken(end - 1)))
    # All take the first part's form of dates, so that their tables line up.
    dates = first.span(begin, end)
    return [
        replace(dates, values=part.values[begin - start : end - start], name=part.name, in_percent=part.in_percent)
        for start, part in zip(starts, parts, strict=True)
    ]
