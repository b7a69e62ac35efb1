"""SDMX's long table of observations, whether it came as CSV or as XML."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...wording import counted
from ..grid import BLANK, Grid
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
    keys = [column for column in range(time) if headings[column] not in ("ACTION", "UNIT_MULT")]
    rows = pd.DataFrame(grid.codes[1:].copy())
    if "ACTION" in headings:
        action = headings.index("ACTION")
        deleting = rows[action].isin([code for code in rows[action].unique() if grid.text(code)[:1] == "D"])
        # A later row for the same observation stands over an earlier one.
        gone = deleting | (rows.duplicated([*keys, time], keep="last") & (rows[action].nunique() > 1))
        rows.loc[gone], rows[action] = BLANK, BLANK
        notes += [f"{counted(deleting.sum(), 'row')} marked as deleted, and so left out."] * bool(deleting.any())
    if "UNIT_MULT" in headings:
        grid, changed = _in_one_unit(grid, rows, keys, value, headings.index("UNIT_MULT"))
        notes += ["UNIT_MULT changes within a series. Its values were all brought to that of its last row."] * changed
    codes = np.vstack([grid.codes[:1], rows.to_numpy(np.int32)])
    # Other columns may hold dates too, such as that of the last update.
    return replace(sheet, grid=replace(grid, codes=codes), notes=tuple(notes), date_columns=(time,))


def _in_one_unit(grid: Grid, rows: pd.DataFrame, keys: list[int], value: int, power: int) -> tuple[Grid, bool]:
    """Changes `rows`. A label may follow the power, as in "6: Millions"."""
    written = {code: grid.text(code).partition(":")[0] for code in rows[power].unique()}
    powers = pd.to_numeric(rows[power].map(written), errors="coerce").clip(-_LARGEST_POWER, _LARGEST_POWER)
    series = [rows[key] for key in keys] or np.zeros(len(rows))
    shifts = (powers - powers.groupby(series).transform("last")).fillna(0)
    if not (moved := shifts != 0).any():
        return grid, False
    codes = rows.loc[moved, value]
    scaled = np.where(np.isnan(grid.point[codes]), grid.comma[codes], grid.point[codes]) * 10.0 ** shifts[moved]
    rows.loc[moved, value] = np.where(np.isnan(scaled), codes, len(grid.cells) + np.arange(len(codes))).astype(np.int32)
    rows[power] = rows[power].groupby(series).transform("last")
    return grid.with_cells(scaled.tolist()), True
