"""What every format is opened as: a book of named sheets, each of which is read only when it is needed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NoReturn

from ...errors import InputError
from ..grid import Grid

ONLY_SHEET = ""  # the name of the sheet in a format that has no sheets
NOT_CALCULATED = (
    "The workbook’s formulas have no stored values, so they read as empty or zero. "
    "Open it in a spreadsheet program, and save it again."
)


@dataclass(frozen=True, eq=False)
class Sheet:
    grid: Grid
    notes: tuple[str, ...] = ()
    date_columns: tuple[int, ...] = ()  # where the format itself says which they are
    labels: Mapping[str, str] = field(default_factory=dict)  # for headings, where the format keeps them apart


Loader = Callable[[], Sheet]


@dataclass(frozen=True, eq=False)
class Book:
    names: list[str]  # of all sheets, in the file's order
    sheets: Mapping[str, Loader]  # those to try, in order; a damaged one raises `InputError` when it is loaded
    file_name: str = ""  # if it came out of an archive

    @classmethod
    def of(cls, sheet: Sheet) -> "Book":
        return cls([], {ONLY_SHEET: lambda: sheet})


def refusal(message: str) -> Loader:
    def refuse() -> NoReturn:
        raise InputError(message)

    return refuse
