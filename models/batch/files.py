"""A batch, or a tree of totals, as files. Names stay text in all of them, whatever they contain."""

from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from ..reading.writing import date_labels, guarded, is_by_day
from ..storage.export import PUBLISHED, for_publication
from ..storage.xlsx import workbook
from .running import Batch
from .sets import as_columns
from .totals import Hierarchy

# The columns that the workbook and the tidy file hold, and the sheet for each.
SHEETS = {"observed": "Data", "sa": "Adjusted", "sa_lower": "Lower", "sa_upper": "Upper", "trend": "Trend"}


def batch_workbook(batch: Batch) -> bytes:
    tables = batch.tables
    # A series that was repaired to quarters stands among the monthly ones, at each quarter's first month.
    if len({table.index.dtype for table in tables.values()}) > 1:
        alike = _by_day if any(is_by_day(table.index) for table in tables.values()) else _by_first_month
        tables = {name: alike(table) for name, table in tables.items()}
    sheets = {
        title: as_columns((name, table[column]) for name, table in tables.items())
        for column, title in SHEETS.items()
        if tables
    }
    chosen = {member.name: (member.specification or member.asked).options() for member in batch.saved.members}
    settings = pd.DataFrame(
        [{key: str(value) for key, value in each.items()} for each in chosen.values()], list(chosen)
    )
    return workbook(sheets | {"Summary": batch.summary, "Settings": settings})


def _by_day(table: pd.DataFrame) -> pd.DataFrame:
    """A week stands at its last day, and a longer period at its first."""
    index = table.index
    if isinstance(index, pd.PeriodIndex):
        index = index.asfreq("D", "end" if is_by_day(index) else "start").to_timestamp()
    return table.set_axis(index.tz_localize(None).as_unit("us"))


def _by_first_month(table: pd.DataFrame) -> pd.DataFrame:
    index = table.index
    return table.set_axis(index.asfreq("M", "start") if isinstance(index, pd.PeriodIndex) else index.to_period("M"))


def _tidy_csv(tables: Iterable[tuple[str, pd.DataFrame]], columns: Sequence[str]) -> str:
    """A row for each series and date."""
    pieces = [pd.DataFrame(columns=["series", "date", *columns]).to_csv(index=False, lineterminator="\n")]
    for name, table in tables:
        labels = pd.MultiIndex.from_product([[guarded(str(name))], date_labels(table.index)])
        pieces.append(table[list(columns)].set_axis(labels).to_csv(header=False, lineterminator="\n"))
    return "".join(pieces)


def tidy_csv(batch: Batch) -> str:
    return _tidy_csv(batch.tables.items(), list(SHEETS))


def factors_csv(batch: Batch) -> str:
    return _tidy_csv(((name, for_publication(each)) for name, each in batch.adjustments()), PUBLISHED)


def hierarchy_table(result: Hierarchy) -> pd.DataFrame:
    """Every level reconciled, and then the limits of each band."""
    limits = (table.add_suffix(f": {side}") for side, table in (("lower", result.lower), ("upper", result.upper)))
    return pd.concat([result.adjusted, *limits], axis=1)


def hierarchy_workbook(result: Hierarchy) -> bytes:
    sheets = {"Adjusted": result.adjusted, "Lower": result.lower, "Upper": result.upper, "Direct": result.direct}
    notes = pd.DataFrame({"note": [result.finding, *result.notes]}).rename(index=lambda k: k + 1)
    return workbook(sheets | {"Data": result.observed, "Totals": result.verdicts, "Notes": notes})


def summary_csv(summary: pd.DataFrame) -> str:
    cells = summary.reset_index().map(lambda cell: guarded(cell) if isinstance(cell, str) else cell)
    return cells.to_csv(index=False, lineterminator="\n")


# Each file that holds a whole batch, for the page and the command line alike.
WRITERS: dict[str, Callable[[Batch], str | bytes]] = {
    "set": lambda batch: batch.saved.dumps(),
    "workbook": batch_workbook,
    "tidy": tidy_csv,
    "factors": factors_csv,
}
