"""Seeded runs: random series in random dress, and the same files damaged."""

import calendar

import numpy as np
import pandas as pd
import pytest

from reading.files import assert_series, lines, ods, read, xlsx
from seasonlens.models import InputError
from seasonlens.models.reading import to_csv

DATES = {
    "M": ["%Y-%m", "%Y-%m-01", "%d/%m/%Y", "%m/%d/%Y", "01.%m.%Y", "%YM%m", "%b %Y", "%Y%m", "%Y.%m", "%b-%y"],
    "Q": ["%YQ%q", "Q%q %Y", "%Y-%m-%d", "Q%q_%y", "%Y.%q"],
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1252"]


def dressed(generator):
    """A random series, and the bytes of a file that holds it."""

    def pick(choices):
        return choices[generator.integers(len(choices))]

    frequency, length = pick("MMQ"), int(generator.integers(36, 90))
    start = pd.Period("1960-01", frequency) + int(generator.integers(0, 150))
    index = pd.period_range(start, periods=length, name="date")
    values = np.round(generator.normal(pick([0, 5]), 1, length) * pick([1, 50, 400, 8000, 1e7]), 2)
    values[generator.integers(1, length - 1, pick([0, 3]))] = np.nan

    point, thousands = pick([(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0")])
    wrapping, missing = pick(["{}", "{}", "€{}", "{} p", "{}%"]), pick(["", ":", "NA", ".."])
    marks = str.maketrans({".": point, ",": thousands})
    cells = [missing if np.isnan(v) else wrapping.format(f"{v:,.2f}".translate(marks)) for v in values]

    shape, dates = pick(["down", "across", "long", "split", "grid"]), index.strftime(pick(DATES[frequency]))
    seasons = list(calendar.month_abbr)[1:] if frequency == "M" else ["Q1", "Q2", "Q3", "Q4"]
    names = index.strftime("%b" if frequency == "M" else "Q%q")
    head, body = ["date", "Umsätze"], list(zip(dates, cells, strict=True))
    if shape == "long":
        head, body = ["key", "date", "value"], [(key, *row) for key in "ab" for row in body]
    elif shape == "split":
        head, body = ["year", "period", "value"], list(zip(index.year, names, cells, strict=True))
    elif shape == "grid":
        known = dict(zip(zip(index.year, names, strict=True), cells, strict=True))
        head = ["Year", *seasons]
        body = [[year, *(known.get((year, name), "") for name in seasons)] for year in index.year.unique()]
    rows = [head, *body[:: pick([1, -1])]]
    rows = list(zip(*rows, strict=True)) if shape == "across" else rows
    rows = [*pick([[], [["Table 3: sales, 2015 = 100"], []]]), *rows, *pick([[], [[], ["Source: a shop, 2024"]]])]
    data = lines(rows, pick(",;\t|")).replace("\n", pick(["\n", "\r\n"])).encode(pick(ENCODINGS))
    return pd.Series(values, index), data


def damaged(data, generator):
    data = bytearray(data)
    for _ in range(generator.integers(1, 12)):
        at, length = int(generator.integers(len(data) + 1)), int(generator.integers(1, 40))
        match generator.integers(12):
            case 0:
                del data[at:]
            case 1 | 2:
                del data[at : at + length]
            case 3 | 4:
                data[at:at] = data[at // 2 : at // 2 + 5 * length]
            case 5:
                data[at : at + 2] = generator.bytes(2)
            case _:
                data[at : at + 1] = generator.choice(list(b'\n\t ,;."-/0199Qe'), 1).astype(np.uint8).tobytes()
    return bytes(data)


def outcome(data, **options):
    try:
        reading = read(data, **options)
    except InputError:
        return "refused"
    assert reading.table.columns.is_unique
    assert (np.diff(reading.table.index.asi8) == 1).all()
    assert reading.summary(reading.table.columns[0])
    assert len(reading.all_notes()) < 40
    assert to_csv(reading.table).startswith("date,")
    return "read"


@pytest.mark.parametrize("seed", range(150))
def test_a_random_series_in_random_dress_reads_back(seed):
    series, data = dressed(np.random.default_rng(seed))
    assert_series(read(data).table.iloc[:, 0], series.index, series)


def test_damaged_text_is_read_or_refused():
    generator = np.random.default_rng(0)
    options = [{}, {"start": "2001-01", "aggregate": "sum"}]
    outcomes = {outcome(damaged(dressed(generator)[1], generator), **options[i % 2]) for i in range(150)}
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("book", [xlsx, ods])
def test_damaged_workbooks_are_read_or_refused(book):
    generator = np.random.default_rng(0)
    data = book({"s": [[f"2020-{month:02d}", month * 1.5] for month in range(1, 13)]})
    assert "refused" in {outcome(damaged(data, generator)) for _ in range(20)}


def test_damaged_real_files_are_read_or_refused(corpus):
    generator = np.random.default_rng(0)
    files = [path for path in sorted((corpus / "files").iterdir()) if path.suffix not in (".md", ".json")]
    outcomes = {outcome(damaged(path.read_bytes(), generator)) for path in files for _ in range(2)}
    assert outcomes == {"read", "refused"}
