"""Archives, cubes, SDMX, Stata and Parquet: read, damaged, and too large."""

import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet
import pytest

from reading.files import (
    MONTHS,
    QUARTERS,
    VALUES,
    assert_series,
    json_stat,
    lines,
    pc_axis,
    read,
    written,
    xlsx,
    zipped,
)
from reading.test_guards import edited
from reading.test_random import damaged, outcome
from seasonlens.models import InputError
from seasonlens.models.reading.formats import parquet

ROWS = [["date", "sales"], *([str(month), value] for month, value in zip(MONTHS, VALUES, strict=True))]
CSV = lines(ROWS).encode()
OTHER = [value + 1000 for value in VALUES]
CUBE = {"region": ["North", "Süd"], "month": list(MONTHS.strftime("%YM%m")), "content": ["Turnover"]}
FRAME = pd.DataFrame({"date": MONTHS.to_timestamp(), "sales": VALUES})


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(CSV),
        gzip.compress(CSV[:100]) + gzip.compress(CSV[100:]),
        zipped({"a/sales.csv": CSV, "__MACOSX/a/._sales.csv": b"\0\5", "a/": b""}),
        zipped({"sales.csv": CSV}, zipfile.ZIP_STORED),
        zipped({"README.txt": "Figures to 2000.", "guide.pdf": b"%PDF", "sales.csv": CSV}),
        zipped({"sales.xlsx": xlsx({"About": [["x"]], "Data": ROWS})}),
        zipped({"README": "Hello", "sales.xlsx": xlsx({"About": [["x"]], "Data": ROWS})}),
        zipped({f"sales_{1998 + k}.csv": lines([ROWS[0], *ROWS[1 + 12 * k : 13 + 12 * k]]) for k in range(3)}),
    ],
    ids=range(8),
)
def test_archives(data):
    assert_series(read(data).table["sales"])


def test_a_file_in_an_archive_is_chosen_as_a_sheet():
    data = zipped({"a.csv": CSV, "b.xlsx": xlsx({"Data": ROWS[:14]})})
    assert read(data).sheets == ["a.csv", "b.xlsx: Data"]
    assert len(read(data, sheet="b.xlsx: Data").table) == 13


@pytest.mark.parametrize(
    "text",
    [
        pc_axis(CUBE, VALUES + OTHER),
        pc_axis(CUBE, VALUES + OTHER, 'VALUES[de]("region")="Nord","S";\nNOTE="DATA=1; more";\n', stubs=2),
        pc_axis(CUBE, VALUES + OTHER).replace('"North"', '"No"\n"rth"'),
        pc_axis(CUBE, VALUES + OTHER, 'CODEPAGE="cp850";\n').encode("cp850"),
        json_stat(CUBE, VALUES + OTHER),
        json_stat(CUBE, VALUES + OTHER, version=1),
        json_stat(CUBE, VALUES + OTHER, sparse=True),
    ],
    ids=range(7),
)
def test_cubes(text):
    reading = read(text)
    assert (list(reading.table), reading.notes) == (["North", "Süd"], [])
    assert_series(reading.table["North"])
    assert_series(reading.table["Süd"], values=OTHER)


@pytest.mark.parametrize("write", [pc_axis, json_stat])
def test_a_cube_with_years_and_months_apart(write):
    cube = {"Monat": ["Total", *MONTHS[:12].strftime("%B")], "Jahr": ["1998", "1999", "2000"]}
    table = read(write(cube, [9999] * 3 + np.reshape(VALUES, (3, 12)).T.ravel().tolist())).table
    assert_series(table.iloc[:, 0])
    with pytest.raises(InputError, match="annual"):
        read(write({"shop": ["a"], "year": list(map(str, range(1980, 2016)))}, VALUES))
    with pytest.raises(InputError, match="None of the file's variables holds dates: 'shop', 'kind'"):
        read(write({"shop": ["a", "b"], "kind": ["c"]}, [1, 2]))


def test_pc_axis_symbols_and_time_codes():
    codes = ",".join(f'"{q.year}{q.quarter}"' for q in QUARTERS)
    values = [*VALUES[:3], '"-"', np.nan, *VALUES[5:]]
    text = pc_axis({"x": ["a"], "tid": [f"p{k}" for k in range(36)]}, values, f'TIMEVAL("tid")=TLIST(Q1),{codes};\n')
    reading = read(text)
    assert_series(reading.table["Sales; all"], QUARTERS, [*VALUES[:3], 0, np.nan, *VALUES[5:]])
    assert "dash was read as zero" in reading.notes[0]


@pytest.mark.parametrize("write", [pc_axis, json_stat])
@pytest.mark.parametrize("count", [71, 73])
def test_a_cube_with_a_value_too_few_or_too_many(write, count):
    with pytest.raises(InputError, match="damaged"):
        read(write(CUBE, (VALUES * 3)[:count]))


def test_other_json():
    records = [{"date": date, "sales": str(value), "notes": []} for date, value in ROWS[1:]]
    assert_series(read(json.dumps({"count": 36, "observations": records})).table["sales"])
    assert_series(read(FRAME.to_json(orient="records", date_format="iso")).table["sales"])
    with pytest.raises(InputError, match="neither JSON-stat"):
        read('{"data": []}')
    with pytest.raises(InputError, match="a saved analysis, not a table"):
        read('{"format": "seasonlens-analysis"}')


@pytest.mark.parametrize("style", ["codes", "both", "columns"])
def test_sdmx(style):
    def cells(code, label):
        return {"codes": [code], "both": [f"{code}: {label}"], "columns": [code, label]}[style]

    head = [
        "DATAFLOW",
        "LAST UPDATE",
        *cells("REF_AREA", "Area"),
        *cells("TIME_PERIOD", "Time"),
        *cells("OBS_VALUE", "Observation"),
    ]
    rows = [[*head, "UNIT_MULT"]]
    for area, values in ((("DE", "Germany"), VALUES), (("FR", "France"), OTHER)):
        for date, value in [("1998", 9999), *zip(MONTHS, values, strict=True)]:
            pad, updated = [""] * (style == "columns"), (pd.Period(date, "M") + 2).strftime("%Y-%m-15")
            rows.append(["X:Y(1.0)", updated, *cells(*area), date, *pad, value, *pad, 6])
    table = read(lines(rows), labels=True).table
    assert list(table) == (["DE", "FR"] if style == "codes" else ["Germany", "France"])
    assert_series(table.iloc[:, 1], values=OTHER)


@pytest.mark.parametrize("version", [114, 117, 118, 119])
@pytest.mark.parametrize(("kind", "index"), [("tm", MONTHS), ("td", MONTHS), ("tq", QUARTERS)])
def test_stata(version, kind, index):
    frame = pd.DataFrame({"t": index.to_timestamp(), "sales": np.float32(np.add(VALUES, 0.2).round(1))})
    settings = {"convert_dates": {"t": kind}, "variable_labels": {"sales": "Net sales"}, "write_index": False}
    data = written(frame.to_stata, version=version, byteorder="<>"[version % 2], **settings)
    assert_series(read(data).table["sales"], index, np.add(VALUES, 0.2).round(1))
    assert list(read(data, labels=True).table) == ["Net sales"]


def test_stata_value_labels_name_the_series_of_a_long_file():
    frame = pd.concat([FRAME.assign(shop="North"), FRAME.assign(shop="South", sales=OTHER)]).astype(
        {"shop": "category"}
    )
    assert_series(read(written(frame.to_stata, write_index=False)).table["South"], values=OTHER)


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (MONTHS, MONTHS),
        (QUARTERS, QUARTERS),
        (QUARTERS.asfreq("Q-MAR"), QUARTERS),
        (MONTHS.to_timestamp(), MONTHS),
        (MONTHS.to_timestamp().date, MONTHS),
        (MONTHS.to_timestamp().tz_localize("Asia/Tokyo"), MONTHS),
        (MONTHS.to_timestamp().tz_localize("Europe/Berlin").tz_convert("UTC"), MONTHS),
    ],
)
def test_parquet(index, expected):
    values = np.add(VALUES, 0.2).round(1)
    assert_series(read(pd.DataFrame({"v": np.float32(values)}, index).to_parquet()).table["v"], expected, values)


def test_parquet_without_its_library(monkeypatch):
    monkeypatch.setattr(parquet, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"needs pyarrow\. Install it with: pip install"):
        read(FRAME.to_parquet())


SAMPLES = {
    "gzip": lambda: gzip.compress(CSV),
    "zip": lambda: zipped({"a.txt": "Hello", "b.csv": CSV}),
    "pc-axis": lambda: pc_axis(CUBE, VALUES + OTHER).encode(),
    "json-stat": lambda: json_stat(CUBE, VALUES + OTHER, sparse=True).encode(),
    "old stata": lambda: written(FRAME.to_stata, version=114),
    "stata": lambda: written(FRAME.assign(k=pd.Categorical(["a"] * 36)).to_stata, version=118),
    "parquet": FRAME.to_parquet,
}


@pytest.mark.parametrize("kind", SAMPLES)
def test_damaged_copies_are_read_or_refused(kind):
    generator, data = np.random.default_rng(0), SAMPLES[kind]()
    assert outcome(data) == "read"
    copies = [data[: len(data) * k // 4] for k in (1, 2, 3)]
    for _ in range(6 if kind == "parquet" else 100):  # Parquet starts a process each time
        flipped = bytearray(data)
        flipped[generator.integers(len(data))] ^= 1 << generator.integers(8)
        copies += [damaged(data, generator), bytes(flipped)]
    assert "refused" in {outcome(copy) for copy in copies}


def vast(*sizes):
    return {"month": CUBE["month"]} | {f"v{k}": list(map(str, range(size))) for k, size in enumerate(sizes)}


def understated(data):
    return data.replace(struct.pack("<I", 300 * 2**20), struct.pack("<I", 100))


def oversized():
    """Small files that would pass a limit, with the words of their refusal. The benchmark times them too."""
    zeros = bytes(300 * 2**20)
    stata, bomb = SAMPLES["old stata"](), zipped({"a.csv": zeros})
    tall = pyarrow.table({"a": pyarrow.nulls(3_000_000, pyarrow.int8())})
    text = pyarrow.DictionaryArray.from_arrays(np.zeros(100_000, np.int32), ["x" * 100_000])
    return {
        "gzip": (gzip.compress(zeros, 1), "more than 20 MB"),
        "gzip of many streams": (gzip.compress(b"") * 500_000, "10,000 parts"),
        "gzip of many lines": (gzip.compress(b"1\n" * 3_000_000), "2,000,000 lines"),
        "gzip of many cells": (gzip.compress(b"2020-01,1\n" * 1_000_000 + b"," * 5000), "20,000,000 cells"),
        "zip": (bomb, "more than 20 MB"),
        "zip of small files": (zipped(dict.fromkeys(map(str, range(200)), CSV * 500)), "more than 20 MB"),
        "zip that understates": (understated(bomb), "damaged"),
        "zip in a zip": (zipped({"a.zip": bomb}), "another archive"),
        "zip of many files": (zipped(dict.fromkeys(map(str, range(11_000)), "")), "10,000 parts"),
        "PC-Axis of many cells": (pc_axis(vast(1000, 1000, 1000), [1]).encode(), "20,000,000 cells"),
        "PC-Axis of many series": (pc_axis(vast(100, 100), [1] * 360_000).encode(), "10,000 series"),
        "JSON-stat of many cells": (json_stat(vast(1000, 1000, 1000), [1], sparse=True).encode(), "20,000,000 cells"),
        "JSON-stat of many series": (json_stat(vast(100, 100), [1] * 360_000).encode(), "10,000 series"),
        "Stata of many rows": (stata[:6] + struct.pack("<I", 2**31 - 1) + stata[10:], "2,000,000 lines"),
        "Parquet of many rows": (written(lambda file: pyarrow.parquet.write_table(tall, file)), "2,000,000 lines"),
        "Parquet of long texts": (
            written(lambda file: pyarrow.parquet.write_table(pyarrow.table({"a": text}), file, store_schema=False)),
            "200 MB",
        ),
    }


UNDER_A_CAP = """
import json, pathlib, resource, sys
from seasonlens.models import InputError, read_table
import psutil
room = psutil.Process().memory_info().vms + 400 * 2**20
caps = {resource.RLIMIT_AS: max(room, 800 * 2**20), resource.RLIMIT_CPU: 60, resource.RLIMIT_FSIZE: 0}
for limit, most in caps.items():
    resource.setrlimit(limit, (most, most))
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    try:
        read_table(path)
    except InputError as error:
        print(json.dumps([path.name, str(error)]))
"""


def test_oversized_files_are_refused_under_a_cap_on_memory_time_and_disk(tmp_path):
    files = oversized()
    for name, (data, _) in files.items():
        (tmp_path / name).write_bytes(data)
    done = subprocess.run(
        [sys.executable, "-B", "-c", UNDER_A_CAP, tmp_path], capture_output=True, text=True, check=True
    )
    refusals = dict(map(json.loads, done.stdout.splitlines()))
    assert {name: refusals.get(name) for name, (_, words) in files.items() if words not in refusals.get(name, "")} == {}


def test_an_oversized_file_in_an_archive_does_not_stop_a_good_one():
    reading = read(zipped({"big.csv": bytes(21 * 2**20), "sales.csv": CSV}))
    assert_series(reading.table["sales"])
    assert "passed over: 'big.csv'" in reading.notes[1]


def with_a_bad_sheet(fault):
    book, part = xlsx({"bad": [[pd.Timedelta(hours=36), 77]], "good": ROWS}), "xl/worksheets/sheet1.xml"
    if fault == "checksum":
        return edited(book, part, b"77", b"77").replace(b"<v>77</v>", b"<v>78</v>")
    pattern, replacement = {
        "stray cell": (rb'r="B1"', b'r="K1048576"'),
        "far corner": (rb'r="B1"', b'r="XFD1048576"'),
        "duration": (rb"<v>1.5</v>", b"<v>5e9</v>"),
        "cut short": (rb"</row>.*", b""),
    }[fault]
    return edited(book, part, pattern, replacement)


@pytest.mark.parametrize("fault", ["stray cell", "far corner", "duration", "cut short", "checksum"])
def test_a_bad_sheet_does_not_stop_a_good_one(fault):
    reading = read(data := with_a_bad_sheet(fault))
    assert_series(reading.table["sales"])
    assert "passed over: 'bad'" in reading.notes[1]
    with pytest.raises(InputError, match="damaged"):
        read(data, sheet="bad")


def test_a_sheet_that_unpacks_past_the_limit_does_not_stop_a_good_one():
    with zipfile.ZipFile(io.BytesIO(xlsx({"bad": [[1]], "good": ROWS}))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    data = zipped(parts | {"xl/worksheets/sheet1.xml": b" " * (201 * 2**20)})
    assert_series(read(data).table["sales"])
    with pytest.raises(InputError, match="more than 200 MB"):
        read(data, sheet="bad")


def test_json_stat_with_its_numbers_as_text():
    dataset = json.loads(json_stat({"kind": ["a"], "month": list(MONTHS.astype(str))}, [*map(str, VALUES[:-1]), "n/a"]))
    category = dataset["dimension"]["month"]["category"]
    category["index"] = {code: str(place) for code, place in category["index"].items()}
    assert_series(read(json.dumps(dataset)).table["Sales"], MONTHS[:-1], VALUES[:-1])


@pytest.mark.parametrize("line", ["```json", "// sales"])
def test_json_under_another_line_is_not_read_as_text(line):
    with pytest.raises(InputError, match="not valid JSON"):
        read(f"{line}\n{FRAME.to_json(orient='records', date_format='iso', indent=1)}")
