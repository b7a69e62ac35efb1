"""Small files that ask for too much."""

import io
import re
import zipfile

import pytest

from reading.files import MONTHS, VALUES, assert_series, lines, ods, read, xlsx
from seasonlens.models import InputError
from seasonlens.models.reading.formats import isolation

ROWS = [[str(month), value] for month, value in zip(MONTHS, VALUES, strict=True)]
SHEET = "xl/worksheets/sheet1.xml"


def edited(book, part, pattern, replacement):
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == part:
                content, count = re.subn(pattern, replacement, content, count=1)
                assert count == 1
            new.writestr(name, content)
    return buffer.getvalue()


def test_file_size():
    with pytest.raises(InputError, match="larger than 20 MB"):
        read(b"1" * (20 * 2**20 + 1))


def test_unpacked_size_whether_declared_or_hidden():
    buffer = io.BytesIO(xlsx({"s": ROWS}))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book, book.open("xl/a", "w") as part:
        for _ in range(201):
            part.write(bytes(2**20))
    with pytest.raises(InputError, match="more than 200 MB"):
        read(buffer.getvalue())
    with pytest.raises(InputError, match="damaged"):
        read(buffer.getvalue().replace((201 * 2**20).to_bytes(4, "little"), (100).to_bytes(4, "little")))


@pytest.mark.parametrize("shape", ["wide", "long"])
def test_number_of_series(shape):
    def file(count):
        if shape == "wide":
            return lines([month, *[value] * count] for month, value in ROWS[:3])
        return lines([f"s{i}", *row] for i in range(count) for row in ROWS[:3])

    assert read(file(5000)).table.shape == (3, 5000)
    with pytest.raises(InputError, match="5,001 series; the limit is 5,000"):
        read(file(5001))


def test_one_long_line_among_many_short_ones():
    with pytest.raises(InputError, match="limit is 20,000,000 cells"):
        read("2020-01,1\n" * 5000 + "," * 5000)


def test_number_of_lines():
    with pytest.raises(InputError, match="more than 2,000,000 lines"):
        read("1\n" * 2_000_001)


def test_an_enormous_declared_range_is_harmless():
    book = edited(xlsx({"s": ROWS}), SHEET, rb'ref="A1:B36"', b'ref="A1:XFD1048576"')
    assert_series(read(book).table["value"])


@pytest.mark.parametrize("corner", [b"XFD1048576", b"Z1000000"])
def test_a_cell_in_a_far_corner(corner):
    with pytest.raises(InputError, match="limit of 10,000,000 cells"):
        read(edited(xlsx({"s": ROWS}), SHEET, rb'r="B36"', b'r="%s"' % corner))


def test_a_cell_repeated_without_end():
    row = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
        b'office:value="1" table:number-columns-repeated="16000"/></table:table-row></table:table>'
    )
    with pytest.raises(InputError, match="damaged"):
        read(edited(ods({"s": ROWS}), "content.xml", rb"</table:table>", row))


def test_a_date_beyond_the_calendar_prints_no_panic(capfd):
    book = xlsx({"s": [[month.start_time, 1.5] for month in MONTHS]})
    try:
        assert len(read(edited(book, SHEET, rb"<v>35796</v>", b"<v>-1e300</v>")).table) == 35
    except InputError as error:
        assert "damaged" in str(error)
    assert capfd.readouterr().err == ""


def test_a_workbook_that_takes_too_long(monkeypatch):
    monkeypatch.setattr(isolation, "WORKBOOK_SECONDS", 0.001)
    with pytest.raises(InputError, match="did not open within"):
        read(xlsx({"s": ROWS}))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b" \n", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><p>1 2 3", "web page"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"Dear reader,\nthere is no table here.", "No table of numbers"),
    ],
)
def test_things_that_are_not_tables(data, words):
    with pytest.raises(InputError, match=words):
        read(data)
