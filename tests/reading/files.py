"""A known series, and ways to write it into files."""

import csv
import io
import itertools
import json
import zipfile
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from odf import opendocument, table, text

from seasonlens.models.reading import Question, ReadOptions, read_bytes

MONTHS = pd.period_range("1998-01", periods=36, freq="M", name="date")
QUARTERS = pd.period_range("1998Q1", periods=36, freq="Q", name="date")
VALUES = (np.random.default_rng(1).integers(200, 900, 36) + 0.5).tolist()


def read(content, **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, ReadOptions(**options))


def asked(content, **options):
    with pytest.raises(Question) as caught:
        read(content, **options)
    return caught.value


def assert_series(series, index=MONTHS, values=VALUES):
    pd.testing.assert_index_equal(series.index, index)
    np.testing.assert_array_equal(series, values)


def lines(rows, separator=","):
    if separator not in ",;\t|":
        return "\n".join(separator.join(map(str, row)) for row in rows)
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(rows)
    return buffer.getvalue().rstrip("\n")


def transposed(rows):
    return [list(row) for row in itertools.zip_longest(*rows, fillvalue="")]


def beside(*tables, gap=1):
    """Tables side by side, with `gap` empty columns between them."""
    return transposed([column for rows in tables for column in [*transposed(rows), *[[]] * gap]])


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def pc_axis(variables, values, extra="", stubs=1):
    """`variables` gives the labels of each; the first `stubs` of them run down the side."""

    def texts(words):
        return ",\n".join(f'"{word}"' for word in words)

    names = list(variables)
    head = [
        'CHARSET="ANSI"',
        'CONTENTS="Sales; all"',
        f"STUB={texts(names[:stubs])}",
        f"HEADING={texts(names[stubs:])}",
    ]
    head += [f'VALUES("{name}")={texts(labels)}' for name, labels in variables.items()]
    data = " ".join('".."' if value != value else str(value) for value in values)
    return ";\n".join(head) + f";\n{extra}DATA=\n{data};\n"


def json_stat(variables, values, version=2, sparse=False):
    dimension = {}
    for name, labels in variables.items():
        codes = [f"c{k}" for k in range(len(labels))]
        index = codes if sparse else dict(reversed([(code, k) for k, code in enumerate(codes)]))
        dimension[name] = {"label": name, "category": {"index": index, "label": dict(zip(codes, labels, strict=True))}}
    facts = {"id": list(variables), "size": [len(labels) for labels in variables.values()]}
    values = [None if value != value else value for value in values]
    dataset = {"label": "Sales", "value": {k: v for k, v in enumerate(values) if v is not None} if sparse else values}
    if version == 1:
        return json.dumps({"dataset": dataset | {"dimension": dimension | facts}})
    return json.dumps({"version": "2.0", "class": "dataset", **dataset, **facts, "dimension": dimension})


def written(write, **settings):
    write(buffer := io.BytesIO(), **settings)
    return buffer.getvalue()


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    return saved(book)


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        book.spreadsheet.addElement(sheet)
        for cells in rows:
            sheet.addElement(row := table.TableRow())
            for cell in cells:
                row.addElement(_ods_cell(cell))
    return saved(book)


def _ods_cell(value):
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
