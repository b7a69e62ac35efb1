"""Parquet files, through the optional pyarrow."""

from importlib.util import find_spec

from ...errors import InputError
from ..grid import Grid, check_lines, check_series
from ..limits import MAX_ROWS, MAX_SERIES, MAX_UNPACKED_BYTES, MEGABYTE, WORKBOOK_CELLS, WORKBOOK_SECONDS
from .book import Sheet
from .isolation import Allowance, run_worker

PARQUET = b"PAR1"
_FAULTS = {
    "damage": "The Parquet file is damaged. Write it again, or save the table as CSV.",
    "size": f"The Parquet file is damaged, or unpacks to more than the limit of {WORKBOOK_CELLS:,} cells or "
    f"{MAX_UNPACKED_BYTES // MEGABYTE} MB. Keep the part you need.",
    "time": f"The Parquet file did not open within {WORKBOOK_SECONDS} s. Save the table as CSV.",
}


def open_parquet(data: bytes, allowance: Allowance) -> Sheet:
    if find_spec("pyarrow") is None:
        raise InputError('Reading a Parquet file needs pyarrow. Install it with: pip install "pyarrow>=20"')
    # One column more than the series, for the dates.
    replies = run_worker(data, allowance, format="parquet", rows=MAX_ROWS, columns=MAX_SERIES + 1)
    size, contents = replies[0], replies[-1]
    check_lines(size.get("rows", 0))
    check_series(size.get("columns", 0) - 1)
    if "fault" in contents:
        raise InputError(_FAULTS[contents["fault"]])
    return Sheet(Grid.of(list(zip(*contents["table"], strict=True))))
