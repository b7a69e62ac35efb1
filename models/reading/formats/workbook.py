"""Workbooks to rows of cells.

Calamine sets aside memory for a sheet's whole range, and ends the process if it cannot. A few hundred bytes
can ask for terabytes, so it runs in a process of its own, under limits.
"""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..limits import MAX_UNPACKED_BYTES, MEGABYTE, WORKBOOK_CELLS, WORKBOOK_MEMORY_BYTES, WORKBOOK_SECONDS
from ..numerals import Cell

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_WORKER = Path(__file__).with_name("workbook_worker.py")
_DAMAGED = "The workbook cannot be opened: it is damaged or protected by a password. Save it again, or as CSV."
_TOO_LARGE = (
    f"The workbook is damaged, or its sheets span more than the limit of {WORKBOOK_CELLS:,} cells, "
    "empty ones included. Copy the table alone to a new workbook, or save it as CSV."
)
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError, OSError)
Sheets = dict[str, list[list[Cell]]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def open_workbook(data: bytes, sheet: str | None) -> tuple[list[str], Sheets]:
    """The names of all worksheets, and the rows of the one asked for or else of each, visible ones first."""
    if data.startswith(_ZIP):
        _check_archive(data)
    request = json.dumps({"sheet": sheet, "cells": WORKBOOK_CELLS, "memory": WORKBOOK_MEMORY_BYTES})
    command = [sys.executable, "-P", str(_WORKER), request]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=WORKBOOK_SECONDS, check=False)
    except subprocess.TimeoutExpired as error:
        raise InputError(f"The workbook did not open within {WORKBOOK_SECONDS} s. Save the table as CSV.") from error
    if done.returncode == 1:  # Python's own exit status: the fault is in the installation, not in the file
        raise RuntimeError(f"The workbook reader failed: {done.stderr.decode(errors='replace')[-500:]}")
    reply: dict[str, Any] = json.loads(done.stdout) if done.returncode == 0 else {"fault": "size"}
    if "fault" in reply:
        raise InputError(_TOO_LARGE if reply["fault"] == "size" else _DAMAGED)
    names = reply["names"]
    if sheet is not None and sheet not in names:
        raise InputError(f"There is no sheet {sheet!r}. The sheets are: {', '.join(names[:30])}.")
    return names, reply["sheets"]


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            too_large = sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES
            packed_as_usual = all(p.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts)
            # A part that understates its size fails its checksum here.
            sound = too_large or (packed_as_usual and archive.testzip() is None)
    except _ZIP_FAULTS as error:
        raise InputError(_DAMAGED) from error
    if too_large:
        raise InputError(
            f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB, which is the limit. "
            "Keep only the sheet that you need."
        )
    if not any(part.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for part in parts):
        raise InputError("The file is a zip archive, not a workbook. Unpack it and use the table inside.")
    if not sound:
        raise InputError(_DAMAGED)
