"""Parquet files, through the optional pyarrow."""

from importlib.util import find_spec

from ...errors import InputError
from ..grid import Grid, check_lines, check_series
from ..limits import MAX_ROWS, MAX_SERIES
from .book import Sheet
from .isolation import Allowance, explained, run_worker

PARQUET = b"PAR1"


def open_parquet(data: bytes, allowance: Allowance) -> Sheet:
    if find_spec("pyarrow") is None:
        raise InputError('Reading a Parquet file needs pyarrow. Install it with: pip install "pyarrow>=20"')
    # One column more than the series, for the dates.
    replies = run_worker(data, allowance, format="parquet", rows=MAX_ROWS, columns=MAX_SERIES + 1)
    size, contents = replies[0], replies[-1]
    check_lines(size.get("rows", 0))
    check_series(size.get("columns", 0) - 1)
    if "fault" in contents:
        raise InputError(explained(contents["fault"], "Parquet file"))
    return Sheet(Grid.of(list(zip(*contents["table"], strict=True))))
