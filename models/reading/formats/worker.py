"""The process that opens a workbook, a Parquet file, a web page or XML.

It takes a line of JSON and then the file on standard input, and replies in lines of JSON. It is run as a script
and imports nothing of the package, so that it starts at once.
"""

import io
import json
import math
import runpy
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

Request = dict[str, Any]


def _reply(**content: object) -> None:
    print(json.dumps(content), flush=True)


@contextmanager
def _reporting_faults() -> Iterator[None]:
    try:
        yield
    except ImportError:
        raise
    except MemoryError:
        _reply(fault="size")
    except BaseException as error:  # a panic in Rust is not an Exception
        _reply(fault="size" if "limit exceeded" in str(error) else "damage")


def _plain(cell: object) -> str | float:
    if isinstance(cell, float | int | Decimal) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return cell.isoformat()[:19] if isinstance(cell, date) else str(cell)


def _workbook(data: bytes, request: Request) -> None:
    """The sheets' names, and then one reply for each sheet that is wanted, visible ones first."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    worksheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    ordered = sorted(worksheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    wanted = [sheet.name for sheet in ordered if request["sheet"] in (None, sheet.name)]
    _reply(names=[sheet.name for sheet in worksheets], wanted=wanted)
    for name in wanted[request["skip"] :]:
        with _reporting_faults():
            request["cells"] -= _send_sheet(book.get_sheet_by_name(name), request["cells"])


def _send_sheet(sheet: Any, cells_left: int) -> int:
    last_row, last_column = sheet.end or (-1, -1)
    cells = (last_row + 1) * (last_column + 1)
    if cells > cells_left:
        raise MemoryError
    rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
    blank = [""] * (last_column + 1)
    _reply(rows=[() if row == blank else [c if c == "" else _plain(c) for c in row] for row in rows], cells=cells)
    return cells


def _markup(data: bytes, request: Request) -> None:
    """One reply for each table."""
    tables = runpy.run_path(str(Path(__file__).with_name("markup.py")))["tables"]
    for name, lines, labels in islice(tables(data), request["tables"]):
        rows, width = [], 0
        for row in lines:
            rows.append(row)
            if len(rows) * (width := max(width, len(row))) > request["cells"]:
                raise MemoryError
        request["cells"] -= len(rows) * width
        _reply(name=name, rows=rows, labels=labels, cells=len(rows) * width)


def _parquet(data: bytes, request: Request) -> None:
    """The table's size, and then its columns if that is within the limits."""
    sys.modules["numpy"] = None  # type: ignore[assignment]  # Arrow starts sooner and smaller without it
    import pyarrow
    import pyarrow.parquet

    pyarrow.set_memory_pool(pyarrow.system_memory_pool())  # its own pool reserves more than the limit at once
    file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data), pre_buffer=False)
    facts = file.metadata
    rows, columns = facts.num_rows, facts.num_columns
    _reply(rows=rows, columns=columns)
    unpacked = sum(facts.row_group(k).total_byte_size for k in range(facts.num_row_groups))
    too_wide = columns > request["columns"]
    if too_wide or rows > request["rows"] or rows * columns > request["cells"] or unpacked > request["bytes"]:
        raise MemoryError
    table = file.read(use_threads=False)
    if table.nbytes > request["bytes"]:
        raise MemoryError
    table.validate(full=True)
    fields = zip(table.schema, table.columns, strict=True)
    _reply(table=[[field.name, *_arrow_cells(field, column)] for field, column in fields], cells=rows * columns)


def _arrow_cells(field: Any, column: Any) -> list[str | float]:
    import pyarrow

    kind, notes = field.type, field.metadata or {}
    write: Callable[[Any], str | float] = _plain
    if notes.get(b"ARROW:extension:name") == b"pandas.period":
        write = _period_writer(json.loads(notes[b"ARROW:extension:metadata"])["freq"])
    elif pyarrow.types.is_timestamp(kind):
        column = column.cast(pyarrow.timestamp("s", kind.tz), safe=False).cast(pyarrow.string())
    elif pyarrow.types.is_float32(kind):  # by way of its shortest text, so that 40.2 stays 40.2
        column = column.cast(pyarrow.string()).cast(pyarrow.float64())
    return ["" if cell is None or cell != cell else write(cell) for cell in column.to_pylist()]


def _period_writer(frequency: str) -> Callable[[int], str]:
    """pandas stores a period as a count from the start of 1970."""

    def month(count: int) -> str:
        return f"{1970 + count // 12}-{count % 12 + 1:02d}"

    if frequency.startswith("Q-"):
        year_end = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".index(frequency[2:]) // 4 + 1
        return lambda count: f"{month(3 * count + year_end - 12)}/{month(3 * count + year_end - 10)}"
    if frequency == "D":
        return lambda count: date.fromordinal(date(1970, 1, 1).toordinal() + count).isoformat()
    return month if frequency == "M" else lambda count: f"{frequency} {count}"


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    if sys.platform == "linux":  # other systems do not enforce this limit
        import resource

        inherited = resource.getrlimit(resource.RLIMIT_AS)[0]
        memory = request["memory"] if inherited == resource.RLIM_INFINITY else min(inherited, request["memory"])
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with _reporting_faults():
        {"workbook": _workbook, "parquet": _parquet, "markup": _markup}[request["format"]](
            sys.stdin.buffer.read(), request
        )


if __name__ == "__main__":
    main()
