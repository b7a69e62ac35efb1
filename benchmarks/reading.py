"""Time and peak memory of the file reader as files grow, beside pandas on the same bytes.

    python benchmarks/reading.py [megabytes ...]

pandas is told the separator and the decimal mark, and parses no dates, so it is a floor and not a rival.
Time is the best of three runs. Memory is the peak that tracemalloc sees in a separate run; for a workbook
that leaves out calamine's own.
"""

import io
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from seasonlens.models.reading import ReadOptions, read_bytes

TARGET_SECONDS = 3  # for 5 MB
MONTHS = pd.period_range("1975-01", periods=600, freq="M", name="date")


def table(values: int) -> pd.DataFrame:
    numbers = np.random.default_rng(0).uniform(100, 99_999, (len(MONTHS), max(values // len(MONTHS), 1)))
    return pd.DataFrame(numbers.round(2), MONTHS.astype(str)).add_prefix("series ")


def wide(values: int) -> bytes:
    return table(values).to_csv().encode()


def across(values: int) -> bytes:
    return table(values).T.to_csv(sep="\t").encode()


def long(values: int) -> bytes:
    return table(values).melt(ignore_index=False).assign(unit="EUR").to_csv().encode()


def dressed(values: int) -> bytes:
    marks = str.maketrans(",.", ".,")
    return table(values).map(lambda value: f"{value:,.2f} €".translate(marks)).to_csv(sep=";").encode()


def hourly(values: int) -> bytes:
    hours = pd.date_range("1950-01-01", periods=values, freq="h", name="date").strftime("%d/%m/%Y %H:%M")
    return pd.Series(np.random.default_rng(0).uniform(0, 999, values).round(1), hours).to_csv().encode()


def workbook(values: int) -> bytes:
    table(values).to_excel(buffer := io.BytesIO(), engine="xlsxwriter")
    return buffer.getvalue()


SHAPES: dict[Callable[[int], bytes], Callable[[io.BytesIO], object]] = {
    wide: pd.read_csv,
    across: partial(pd.read_csv, sep="\t"),
    long: pd.read_csv,
    dressed: partial(pd.read_csv, sep=";", decimal=","),
    hourly: pd.read_csv,
    workbook: partial(pd.read_excel, engine="calamine"),
}


def measure(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds and megabytes."""
    times = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak / 2**20


def compare(data: bytes, peer: Callable[[io.BytesIO], object]) -> str:
    size = len(data) / 2**20
    seconds, memory = measure(lambda: read_bytes(data, ReadOptions(aggregate="mean")))
    peer_seconds, peer_memory = measure(lambda: peer(io.BytesIO(data)))
    verdict = "  over the target" if round(size) == 5 and seconds > TARGET_SECONDS else ""
    return (
        f"{size:6.1f}{seconds:8.2f}{seconds / size:8.2f}{memory:9.0f}{memory / size:8.1f}"
        f"{peer_seconds:10.2f}{peer_memory:11.0f}{seconds / peer_seconds:12.1f}{verdict}"
    )


def main() -> None:
    sizes = [float(size) for size in sys.argv[1:]] or [1.25, 2.5, 5]
    print("shape         MB       s    s/MB  peak MB   MB/MB  pandas s  pandas MB  time ratio")
    for shape, peer in SHAPES.items():
        bytes_a_value = len(shape(30_000)) / 30_000
        for size in sizes:
            data = shape(round(size * 2**20 / bytes_a_value))
            print(f"{shape.__name__:10}{compare(data, peer)}", flush=True)


if __name__ == "__main__":
    main()
