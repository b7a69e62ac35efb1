"""Telling a file's format from its contents."""

import re
from dataclasses import replace
from functools import partial

from ...errors import InputError
from ..limits import MAX_FILE_BYTES, MEGABYTE
from ..options import ReadOptions
from .archives import GZIP, ZIP, Archive, gunzip
from .book import Book, Loader, Sheet, refusal
from .decoding import decode
from .isolation import Allowance
from .json_files import open_json
from .parquet import PARQUET, open_parquet
from .pc_axis import is_pc_axis, open_pc_axis
from .sdmx import as_sdmx
from .splitting import split
from .stata import is_stata, open_stata
from .tagged import is_tagged, open_tagged
from .workbook import OLE, is_workbook, open_workbook

_JSON = re.compile(r'\s*(?:(?:```|//).*\n\s*)?(\{\s*"|\[\s*[{\[])')  # even if pasted with a fence or comment
_MOST_FILES = 200  # in an archive; each may have to be searched for a table
_SHEET_IN_FILE = ": "


def open_file(data: bytes, options: ReadOptions) -> Book:
    """The file's sheets, or only the one that the options name."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The file is larger than {MAX_FILE_BYTES // MEGABYTE} MB, the limit. Keep the part you need.")
    if data.startswith(GZIP):
        data = gunzip(data)
    if data.startswith(ZIP) and not is_workbook(data):
        book = _open_archive(Archive(data), options)
    else:
        book = _open_unpacked(data, options, Allowance())
    if options.sheet is None:
        return book
    if not book.names:
        raise InputError(f"The file is no workbook, so it has no sheet {options.sheet!r}. Leave the sheet unset.")
    if options.sheet not in book.sheets:
        raise InputError(f"There is no sheet {options.sheet!r}. The sheets are: {', '.join(book.names[:30])}.")
    return Book(book.names, {options.sheet: book.sheets[options.sheet]})


def _open_unpacked(data: bytes, options: ReadOptions, allowance: Allowance) -> Book:
    if not data or data.isspace():
        raise InputError("The file is empty.")
    if is_workbook(data):
        return open_workbook(data, options.sheet, allowance)
    if data.startswith((ZIP, GZIP)):
        raise InputError("The archive holds another archive. Unpack it and use the table inside.")
    if data.startswith(PARQUET):
        return Book.of(open_parquet(data, allowance))
    if is_stata(data):
        return Book.of(open_stata(data))
    text, notes = decode(data, options.encoding)
    if _JSON.match(text):
        return open_json(text, notes)
    if is_pc_axis(text):
        return Book.of(open_pc_axis(text, notes))
    if is_tagged(text):
        return open_tagged(text, notes, allowance)
    grid = split(text, notes)
    return Book.of(as_sdmx(Sheet(grid, tuple(notes))))


def _open_archive(archive: Archive, options: ReadOptions) -> Book:
    """An archive of one file is that file. In a larger one each file is a sheet, or brings its own."""
    files, allowance = archive.files(), Allowance()
    if len(files) == 1:
        return replace(_open_unpacked(archive.unpack(files[0]), options, allowance), file_name=files[0])
    if not 0 < len(files) <= _MOST_FILES:
        raise InputError(f"The archive holds {len(files):,} files, and must hold 1 to {_MOST_FILES}.")
    any_sheet = options.model_copy(update={"sheet": None})

    def opened(name: str) -> Book:
        return _open_unpacked(archive.unpack(name), any_sheet, allowance)

    def first_sheet(name: str) -> Sheet:
        return next(iter(opened(name).sheets.values()), refusal(f"{name!r} has no sheets."))()

    sheets: dict[str, Loader] = {}
    for name in files:
        try:
            if archive.starts_with(name, (ZIP, OLE)):
                sheets |= {name + _SHEET_IN_FILE + sheet: load for sheet, load in opened(name).sheets.items()}
            else:
                sheets[name] = partial(first_sheet, name)
        except InputError as error:
            sheets[name] = refusal(str(error))
    return Book(list(sheets), sheets)
