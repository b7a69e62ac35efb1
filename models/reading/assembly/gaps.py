"""A gap of years among dates that are otherwise evenly spaced, which is often a year that was misread or mistyped."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...numerics.arrays import Ints
from ..dates.line import Dates
from ..options import Question, ReadOptions

_LONG = 24  # months without a row
_EVEN = 0.9  # the share of the other steps that must be one period


def across_gap(
    months: Ints, step: int, groups: Ints, dates: Dates, options: ReadOptions, spoken: Callable[[int], str]
) -> tuple[Ints, list[str]]:
    """Each row's month, and a note on any gap. The user is asked if the file itself suggests that there is none."""
    distinct = np.unique(months) if dates.one_a_month else dates.months
    steps = np.diff(distinct)
    if options.gap == "real" or not np.any(steps > _LONG) or np.sum(steps == step) <= _EVEN * np.sum(steps <= _LONG):
        return months, []
    at = int(steps.argmax())
    gap = f"No row is dated between {spoken(distinct[at])} and {spoken(distinct[at + 1])}"
    in_turn = pd.unique(months[groups == np.bincount(groups).argmax()])
    moves = np.diff(in_turn)
    onward = step * int(np.sign(np.median(moves))) if len(moves) else step
    # The seasons run on from one row to the next, and only the year leaps.
    leaps = (moves - onward) * (np.abs(moves) > _LONG) * ((moves - onward) % 12 == 0)
    closed = in_turn - np.append(0, np.cumsum(leaps))
    can_close = (
        dates.one_a_month and leaps.any() and len(in_turn) == len(distinct) and np.all(np.diff(closed) * onward > 0)
    )
    if not can_close:
        return months, [f"{gap}, though the other dates are evenly spaced. Check the years."]
    shifts = {"first": 0, "last": int(leaps.sum())}
    turns_back = bool(np.any(leaps * onward < 0))
    if options.gap is not None or (turns_back and dates.needs_start):  # then no year is taken as written
        moved = (closed + shifts[options.gap or "first"])[np.argsort(in_turn)][np.searchsorted(distinct, months)]
        return moved, ["The years were changed, so that the dates run on without a gap."]
    if dates.short_years or turns_back:
        spans = [(end, closed + shifts[end]) for end in shifts if end == "first" or shifts[end]]
        choices = [(end, f"they run from {spoken(span.min())} to {spoken(span.max())}") for end, span in spans]
        before, after = map(spoken, in_turn[np.flatnonzero(leaps)[0] :][:2])
        prompt = f"The row after {before} reads as {after}, so some years may be wrong. What are the true dates?"
        raise Question("gap", prompt, [*choices, ("real", "they are right, gap and all")])
    return months, [f"{gap}, but the seasons run on. Check the years, and if they are wrong, say so with “gap”."]
