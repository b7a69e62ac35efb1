"""Stata's data files, through pandas."""

import io
import re
import warnings

import numpy as np
import pandas as pd

from ...errors import InputError
from ..grid import Grid, check_lines, check_series, check_size
from ..numerals import Cell
from .book import Sheet

# The release and the byte order: as bytes until Stata 12, and in tags since.
_OLD_HEADER = re.compile(rb"[\x68\x69\x6c\x6e-\x73]([\x01\x02])\x01.(..)(....)", re.DOTALL)
_NEW_HEADER = re.compile(rb"<stata_dta>.{1,60}<byteorder>([LM])SF</byteorder><K>(.{2,4})</K><N>(.{4,8})</N>", re.DOTALL)
_DAMAGED = "The Stata file is damaged, or of a release that cannot be read. Save it again, or export it as CSV."


def is_stata(data: bytes) -> bool:
    return data.startswith(b"<stata_dta>") or _OLD_HEADER.match(data) is not None


def open_stata(data: bytes) -> Sheet:
    _check_declared_size(data)
    try:
        with warnings.catch_warnings(), pd.read_stata(io.BytesIO(data), iterator=True) as reader:
            warnings.simplefilter("ignore")  # of encodings and leap seconds, neither of which changes a value
            labels, frame = reader.variable_labels(), reader.read(order_categoricals=False)
        columns = [[str(name), *_cells(column)] for name, column in frame.items()]
    except Exception as error:  # pandas has no one exception for a damaged file
        raise InputError(_DAMAGED) from error
    return Sheet(Grid.of(list(zip(*columns, strict=True))), labels=labels)


def _check_declared_size(data: bytes) -> None:
    header = _OLD_HEADER.match(data) or _NEW_HEADER.match(data)
    if header is None:
        raise InputError(_DAMAGED)
    big = header[1] in (b"\x01", b"M")
    variables, rows = (int.from_bytes(header[k], "big" if big else "little") for k in (2, 3))
    check_lines(rows)
    check_series(variables - 1)
    check_size(rows, variables)


def _cells(column: pd.Series) -> list[Cell]:
    codes, distinct = pd.factorize(column)
    values = np.asarray(distinct)
    if values.dtype.kind == "M":
        cells = np.datetime_as_string(values, "s").tolist()
    elif values.dtype.kind in "fiu":  # by way of its shortest text, so that a single-precision 40.2 stays 40.2
        cells = values.astype(str).astype(float).tolist()
    else:
        cells = [value if isinstance(value, str) else float(value) for value in values]
    return np.array([*cells, ""], object)[codes].tolist()  # a missing value has the code -1
