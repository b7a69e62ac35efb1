"""The process that opens a workbook: its bytes on standard input, its cells as JSON on standard output.

It is run as a script and imports nothing of the package, so that it starts at once.
"""

import io
import json
import math
import sys
from datetime import date
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _plain(cell: object) -> str | float:
    if isinstance(cell, float | int) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return cell.isoformat()[:19] if isinstance(cell, date) else str(cell)


def _read(data: bytes, wanted: str | None, cells_left: int) -> dict[str, Any]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets = {}
    for entry in sorted(worksheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible):
        if wanted in (None, entry.name):
            sheet = book.get_sheet_by_name(entry.name)
            last_row, last_column = sheet.end or (-1, -1)
            cells_left -= (last_row + 1) * (last_column + 1)
            if cells_left < 0:
                return {"fault": "size"}
            rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
            sheets[entry.name] = [[cell if cell == "" else _plain(cell) for cell in row] for row in rows]
    return {"names": [sheet.name for sheet in worksheets], "sheets": sheets}


def main() -> None:
    request = json.loads(sys.argv[1])
    if sys.platform == "linux":  # other systems do not enforce this limit
        import resource

        inherited = resource.getrlimit(resource.RLIMIT_AS)[0]
        memory = request["memory"] if inherited == resource.RLIM_INFINITY else min(inherited, request["memory"])
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        reply = json.dumps(_read(sys.stdin.buffer.read(), request["sheet"], request["cells"]))
    except MemoryError:
        reply = json.dumps({"fault": "size"})
    except BaseException as error:  # a panic in Rust is not an Exception
        reply = json.dumps({"fault": "size" if "limit exceeded" in str(error) else "damage"})
    sys.stdout.write(reply)


if __name__ == "__main__":
    main()
