"""A known series, and ways to write it into files."""

import csv
import io
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
from odf import opendocument, table, text

from seasonlens.models.reading import ReadOptions, read_bytes

MONTHS = pd.period_range("1998-01", periods=36, freq="M", name="date")
QUARTERS = pd.period_range("1998Q1", periods=36, freq="Q", name="date")
VALUES = (np.random.default_rng(1).integers(200, 900, 36) + 0.5).tolist()


def read(content, **options):
    return read_bytes(content.encode() if isinstance(content, str) else content, ReadOptions(**options))


def assert_series(series, index=MONTHS, values=VALUES):
    pd.testing.assert_index_equal(series.index, index)
    np.testing.assert_array_equal(series, values)


def lines(rows, separator=","):
    if separator not in ",;\t|":
        return "\n".join(separator.join(map(str, row)) for row in rows)
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator, lineterminator="\n").writerows(rows)
    return buffer.getvalue().rstrip("\n")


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
