"""Workbooks to sheets. A sheet that is damaged or too large does not stop the others."""

import io
import re
import zipfile
from typing import Any

from ...errors import InputError
from ..grid import Grid
from .archives import ZIP, open_zip, unzip
from .book import NOT_CALCULATED, Book, Loader, Sheet, refusal
from .isolation import Allowance, explained, run_worker

OLE = b"\xd0\xcf\x11\xe0"
_FAULTS = {fault: explained(fault, "workbook") for fault in ("damage", "size", "bytes", "time")}
_WORKSHEET = re.compile(r"xl[/\\]worksheets[/\\][^/\\]+", re.IGNORECASE)
_UNFINISHED_SHEET = b"<worksheet><sheetData><row>"  # stands in for a bad sheet, and fails when it alone is opened
# A program that writes formulas leaves their values empty or zero, for the spreadsheet to work out.
_FORMULAS = {
    "formula": re.compile(rb"</f>"),
    "left": re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>"),
    "flagged": re.compile(rb'fullCalcOnLoad="1"'),
    "stored": re.compile(rb"</f><v>(?!0?<)"),
}
_MOST_RESTARTS = 5


def is_workbook(data: bytes) -> bool:
    if not data.startswith(ZIP):
        return data.startswith(OLE)
    return any(name.lower().startswith(("xl/", "xl\\", "content.xml")) for name in open_zip(data).namelist())


def open_workbook(data: bytes, sheet: str | None, allowance: Allowance) -> Book:
    faults, notes = _FAULTS, tuple[str, ...]()
    if data.startswith(ZIP):
        data, oversized, notes = _without_bad_sheets(data, allowance)
        faults = _FAULTS | {"damage": _FAULTS["bytes"]} if oversized else _FAULTS
    replies: list[dict[str, Any]] = []
    # A sheet can end the worker. It is then started again from the next one.
    for _ in range(_MOST_RESTARTS):
        contents, *more = run_worker(data, allowance, format="workbook", sheet=sheet, skip=len(replies))
        if "fault" in contents and not replies:
            raise InputError(faults[contents["fault"]])
        if "fault" in contents:
            break
        names, wanted, replies = contents["names"], contents["wanted"], replies + more
        if len(replies) >= len(wanted):
            break
    replies += replies[-1:] * (len(wanted) - len(replies))  # the fault that kept the rest from being opened

    def loader(reply: dict[str, Any]) -> Loader:
        return refusal(faults[reply["fault"]]) if "fault" in reply else lambda: Sheet(Grid.of(reply["rows"]), notes)

    return Book(names, {name: loader(reply) for name, reply in zip(wanted, replies, strict=False)})


def _without_bad_sheets(data: bytes, allowance: Allowance) -> tuple[bytes, bool, tuple[str, ...]]:
    """With a stand-in for each sheet that is too large or fails its checksum; whether any was large; and notes."""
    archive = open_zip(data)
    parts = archive.infolist()
    sheets = sorted((part for part in parts if _WORKSHEET.fullmatch(part.filename)), key=lambda part: part.file_size)
    size, bad = sum(part.file_size for part in parts), set()
    while size > allowance.unpacked_bytes:
        if len(sheets) < 2:
            raise InputError(_FAULTS["bytes"])
        bad.add(largest := sheets.pop())
        size -= largest.file_size
    allowance.unpacked_bytes -= size
    oversized, signs = bool(bad), set[str]()
    for part in set(parts) - bad:
        try:
            contents = unzip(archive, part)
            signs |= {sign for sign, pattern in _FORMULAS.items() if sign not in signs and pattern.search(contents)}
        except InputError as error:
            if part not in sheets:
                raise InputError(_FAULTS["damage"]) from error
            bad.add(part)
    notes = (NOT_CALCULATED,) * ("stored" not in signs and ("left" in signs or signs >= {"formula", "flagged"}))
    if not bad:
        return data, False, notes
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
        for name, part in {part.filename: part for part in parts if part.filename}.items():
            mended.writestr(name, _UNFINISHED_SHEET if part in bad else unzip(archive, part))
    return buffer.getvalue(), oversized, notes
