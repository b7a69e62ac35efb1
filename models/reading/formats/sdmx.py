"""SDMX's long table of observations, whether it came as CSV or as XML."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...wording import counted
from ..grid import BLANK
from .book import Sheet

_WIDEST = 200
_LARGEST_POWER = 30


def as_sdmx(sheet: Sheet) -> Sheet:
    """If it is SDMX: with its dates known, without what was deleted, and in one unit for each series."""
    grid, notes = sheet.grid, list(sheet.notes)
    headings = [grid.text(code).partition(":")[0] for code in grid.codes[:1, :_WIDEST].ravel().tolist()]
    if not {"TIME_PERIOD", "OBS_VALUE"} <= {*headings}:
        return sheet
    time, value = headings.index("TIME_PERIOD"), headings.index("OBS_VALUE")
    rows = pd.DataFrame(grid.codes.copy())
    keys = _keys(rows, headings, time)
    if "ACTION" in headings:
        action = headings.index("ACTION")
        deleting = rows[action].isin([code for code in rows[action].unique() if grid.text(code)[:1] == "D"])
        # A later row for the same observation stands over an earlier one.
        gone = deleting | (rows.duplicated([*keys, time], keep="last") & (rows[action][1:].nunique() > 1))
        rows.loc[gone], rows[action] = BLANK, BLANK
        grid = replace(grid, codes=rows.to_numpy(np.int32))
        notes += [f"{counted(deleting.sum(), 'row')} marked as deleted, and so left out."] * bool(deleting.any())
    if "UNIT_MULT" in headings:
        power, series = headings.index("UNIT_MULT"), [rows[key] for key in keys] or np.zeros(len(rows))
        written = {code: grid.text(code).partition(":")[0] for code in rows[power].unique()}  # as in "6: Millions"
        powers = pd.to_numeric(rows[power].map(written), errors="coerce").clip(-_LARGEST_POWER, _LARGEST_POWER)
        shifts = (powers - (last := powers.groupby(series).transform("last"))).fillna(0).to_numpy()
        values = np.where(np.isnan(grid.point), grid.comma, grid.point)[rows[value]] * 10.0**shifts
        if shifts.any():
            moved, relabelled = np.flatnonzero((shifts != 0) & ~np.isnan(values)), 1 + np.flatnonzero(last[1:].notna())
            grid = grid.with_column(value, moved, values[moved].tolist())
            grid = grid.with_column(power, relabelled, last[relabelled].tolist())
            notes.append("UNIT_MULT changes within a series. Its values were all brought to that of its last row.")
    # Other columns may hold dates too, such as that of the last update.
    return replace(sheet, grid=grid, notes=tuple(notes), date_columns=(time,))


def _keys(rows: pd.DataFrame, headings: list[str], time: int) -> list[int]:
    """The columns that name a series. As a rule they are those before the dates, but any may be, even the unit."""
    every = [k for k, name in enumerate(headings) if not name.startswith(("OBS_", "TIME_PERIOD", "ACTION"))]
    unitless = [k for k in every if headings[k] != "UNIT_MULT"]
    when = [time, *(k for k, name in enumerate(headings) if name == "ACTION")]
    tried = ([k for k in unitless if k < time], unitless)
    return next((keys for keys in tried if not rows.duplicated([*keys, *when]).any()), every)
