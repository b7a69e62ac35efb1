"""The columns of a long file that say which series a row belongs to."""

import numpy as np
import pandas as pd

from ...numerics.arrays import Ints
from ..grid import Grid
from ..words import is_flag_heading, is_value_heading

MOST_KEYS_TRIED = 60


def combine(lines: list[Ints], length: int) -> Ints:
    """A number for each distinct combination, in order of first appearance."""
    groups = np.zeros(length, np.int64)
    for line in lines:
        groups = pd.factorize(groups * (int(line.max()) + 1) + line)[0]
    return groups


def key_columns(grid: Grid, body: Ints, when: Ints, free: Ints, numeric: Ints, headings: Ints) -> list[int]:
    """The fewest columns that tell apart rows of the same date. `when` numbers the dates from zero."""
    if len(body) - when.max() - 1 < min(3, len(body) / 2):  # a date or two repeated is a slip, not a second series
        return []

    def count(keys: list[int]) -> int:
        return int(combine([when, *(body[:, key] for key in keys)], len(body)).max()) + 1

    def could_be_key(column: int) -> bool:
        heading, line = grid.text(headings[column]), body[:, column]
        if column in numeric and (len(numeric) == 1 or is_value_heading(heading)):
            return False
        return len(pd.unique(line)) <= len(line) / (3 if column in numeric else 1.5)

    def doubt(column: int) -> tuple[bool, bool]:
        return is_flag_heading(grid.text(headings[column])), column in numeric

    keys: list[int] = []
    told = count(keys)
    for column in sorted(filter(could_be_key, free[:MOST_KEYS_TRIED].tolist()), key=doubt):
        if told == len(body) or (any(doubt(column)) and len(body) - told < 0.2 * len(body)):
            break
        if (more := count([*keys, column])) > told and not set(numeric) <= {*keys, column}:
            keys, told = [*keys, column], more
    for column in reversed(keys):
        if count(rest := [key for key in keys if key != column]) == told:
            keys = rest
    return sorted(keys)
