"""Reading series from files as publishers and spreadsheets save them. docs/files.md is the manual."""

from .formats.json_files import names_an_analysis
from .options import Question, ReadOptions, RefusedTable
from .reader import read_bytes, read_file, read_table
from .result import Reading
from .writing import to_csv

__all__ = [
    "Question",
    "ReadOptions",
    "Reading",
    "RefusedTable",
    "names_an_analysis",
    "read_bytes",
    "read_file",
    "read_table",
    "to_csv",
]
