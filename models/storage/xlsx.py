"""Tables as an Excel workbook, written a row at a time.

The usual libraries hold every cell in memory, or else in temporary files. A workbook of 500 series would double a
server's memory, and users' data may not touch its disk.
"""

import html
import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real

import pandas as pd

from ..errors import InputError
from ..reading.writing import date_labels

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
# The second cell format is bold.
_STYLES = (
    f'<styleSheet {_MAIN}><fonts><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf xfId="0"/>'
    '<xf fontId="1" xfId="0" applyFont="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
# What XML cannot hold, and what Excel would take for its own way of writing that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_LONGEST_TEXT = 32_767
_MOST_COLUMNS = 16_384


def workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """Text is always written as text, so no name can become a formula."""
    file, numbers = io.BytesIO(), range(1, len(sheets) + 1)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as book:
        kinds = {"workbook": "sheet.main", "styles": "styles"} | {f"worksheets/sheet{k}": "worksheet" for k in numbers}
        book.writestr("[Content_Types].xml", _content_types(kinds))
        book.writestr("_rels/.rels", _relationships([("officeDocument", "xl/workbook.xml")]))
        parts = [*(("worksheet", f"worksheets/sheet{k}.xml") for k in numbers), ("styles", "styles.xml")]
        book.writestr("xl/_rels/workbook.xml.rels", _relationships(parts))
        titles = (
            f'<sheet name="{html.escape(title)}" sheetId="{k}" r:id="r{k}"/>' for k, title in enumerate(sheets, 1)
        )
        book.writestr(
            "xl/workbook.xml", f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><sheets>{"".join(titles)}</sheets></workbook>'
        )
        book.writestr("xl/styles.xml", _STYLES)
        for k, table in enumerate(sheets.values(), 1):
            with book.open(f"xl/worksheets/sheet{k}.xml", "w") as sheet:
                sheet.writelines(piece.encode() for piece in _sheet(table))
    return file.getvalue()


def _content_types(kinds: Mapping[str, str]) -> str:
    own = (f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE}.{kind}+xml"/>' for part, kind in kinds.items())
    usual = '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    return f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">{usual}{"".join(own)}</Types>'


def _relationships(parts: Iterable[tuple[str, str]]) -> str:
    each = (
        f'<Relationship Id="r{k}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for k, (kind, path) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'


def _sheet(table: pd.DataFrame) -> Iterator[str]:
    dated, width = isinstance(table.index, pd.PeriodIndex | pd.DatetimeIndex), table.shape[1] + 1
    if width > _MOST_COLUMNS:
        raise InputError(f"A workbook holds at most {_MOST_COLUMNS - 1:,} series. Write them as CSV instead.")
    letters = [_letters(k) for k in range(width)]
    frozen = '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
    yield f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">{frozen}</sheetView></sheetViews>'
    yield f'<cols><col min="1" max="{width}" width="{15 if dated else 28}" customWidth="1"/></cols><sheetData>'
    yield _row(1, letters, ["date" if dated else "name", *map(str, table.columns)], style=' s="1"')
    labels = date_labels(table.index) if dated else table.index
    for k, (label, values) in enumerate(zip(labels, table.to_numpy(), strict=True), 2):
        yield _row(k, letters, [str(label), *values.tolist()])
    yield "</sheetData></worksheet>"


def _row(number: int, letters: list[str], values: list[object], style: str = "") -> str:
    cells = []
    for letter, value in zip(letters, values, strict=True):
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            cells.append(f'<c r="{letter}{number}"><v>{float(value)!r}</v></c>')
        elif not pd.isna(value):
            text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", html.escape(str(value)[:_LONGEST_TEXT]))
            cells.append(
                f'<c r="{letter}{number}" t="inlineStr"{style}><is><t xml:space="preserve">{text}</t></is></c>'
            )
    return f'<row r="{number}">{"".join(cells)}</row>'


def _letters(column: int) -> str:
    """A, B, … Z, AA, for a column counted from zero."""
    ahead, last = divmod(column, 26)
    return (_letters(ahead - 1) if ahead else "") + chr(ord("A") + last)
