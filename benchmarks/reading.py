"""Time and peak memory of the file reader as files grow, beside the first release and pandas on the same bytes.

    python benchmarks/reading.py [megabytes ...]

pandas is told the separator and the decimal mark, and parses dates only for the transactions, so it is a floor and
not a rival. Time is the best of five runs, taken in turns. Memory is the peak that tracemalloc sees in a
separate run; for a workbook that leaves out calamine's own.
"""

import io
import sys
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial

import numpy as np
import pandas as pd

from harness import released, report
from seasonlens.models import InputError
from seasonlens.models.reading import ReadOptions, read_bytes

TARGET_SECONDS = 3  # for 5 MB
TARGET_TO_RELEASE = 1.2
TARGET_TO_PANDAS = 5  # for the transactions
REFUSAL_SECONDS = 1
RUNS = 5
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


def one_series(months: int) -> bytes:
    return table(1)[:months].to_csv().encode()


def transactions(rows: int, date_format: str) -> bytes:
    generator = np.random.default_rng(0)
    seconds = np.sort(generator.integers(0, 8 * 365 * 86_400, rows))
    sales = {
        "date": pd.Timestamp("2015-01-01") + pd.to_timedelta(seconds, "s"),
        "shop": generator.choice(["North", "South", "East", "West"], rows),
        "customer": np.char.add("C", generator.integers(0, 40_000, rows).astype(str)),
        "amount": generator.lognormal(3, 1, rows).round(2),
    }
    return pd.DataFrame(sales).to_csv(index=False, date_format=date_format).encode()


SHAPES: dict[Callable[[int], bytes], Callable[[io.BytesIO], object]] = {
    wide: pd.read_csv,
    across: partial(pd.read_csv, sep="\t"),
    long: pd.read_csv,
    dressed: partial(pd.read_csv, sep=";", decimal=","),
    hourly: pd.read_csv,
    workbook: partial(pd.read_excel, engine="calamine"),
}


def read(data: bytes) -> None:
    read_bytes(data, ReadOptions(aggregate="mean"))


def timed(work: Callable[..., object], *arguments: object) -> float:
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def best_times(*timers: Callable[[], float], runs: int = RUNS) -> np.ndarray:
    """In turns, so that a busy moment does not fall on one alone."""
    return np.min([[timer() for timer in timers] for _ in range(runs)], axis=0)


def peak_megabytes(work: Callable[..., object], *arguments: object) -> float:
    tracemalloc.start()
    work(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def times_of(data: bytes, peer: Callable[[io.BytesIO], object], release: Executor, runs: int = RUNS) -> np.ndarray:
    """Seconds for the reader, the first release and pandas."""
    return best_times(
        lambda: timed(read, data),
        lambda: release.submit(timed, read, data).result(),
        lambda: timed(peer, io.BytesIO(data)),
        runs=runs,
    )


def compare(data: bytes, peer: Callable[[io.BytesIO], object], release: Executor) -> str:
    size = len(data) / 2**20
    seconds, before, peer_seconds = times_of(data, peer, release)
    memory, peer_memory = peak_megabytes(read, data), peak_megabytes(peer, io.BytesIO(data))
    missed = seconds > TARGET_TO_RELEASE * before or (round(size) == 5 and seconds > TARGET_SECONDS)
    return (
        f"{size:6.1f}{seconds:8.2f}{seconds / size:8.2f}{memory:9.0f}{memory / size:8.1f}{seconds / before:12.2f}"
        f"{peer_seconds:10.2f}{peer_memory:11.0f}{seconds / peer_seconds:11.1f}{'  MISSED' * bool(missed)}"
    )


def report_one_series(release: Executor) -> None:
    seconds, before, _ = times_of(one_series(400), pd.read_csv, release, runs=10 * RUNS)
    figure = f"{1000 * seconds:.1f} ms, {seconds / before:.2f} of release"
    report("One series of 400 months", figure, f"at most {TARGET_TO_RELEASE}", seconds <= TARGET_TO_RELEASE * before)


def report_transactions(date_format: str) -> None:
    data = transactions(200_000, date_format)
    peer = partial(pd.read_csv, parse_dates=["date"], date_format=date_format)
    seconds, peer_seconds = best_times(
        lambda: timed(read_bytes, data, ReadOptions(aggregate="sum")), lambda: timed(peer, io.BytesIO(data))
    )
    ratio = seconds / peer_seconds
    what, figure = f"200,000 transactions dated {date_format}", f"{seconds:.2f} s, {ratio:.1f} of pandas"
    report(what, figure, f"at most {TARGET_TO_PANDAS}", ratio <= TARGET_TO_PANDAS)


def web_page(values: int) -> bytes:
    return table(values).to_html().encode()


def sdmx(values: int) -> bytes:
    series = (
        f'<Series FREQ="M" ITEM="{name}" UNIT="EUR">'
        + "".join(f'<Obs TIME_PERIOD="{when}" OBS_VALUE="{value}" OBS_STATUS="A"/>' for when, value in column.items())
        + "</Series>"
        for name, column in table(values).items()
    )
    return f'<?xml version="1.0"?><Data><DataSet>{"".join(series)}</DataSet></Data>'.encode()


def unclosed_quote(values: int) -> bytes:
    return transactions(values, "%d/%m/%Y %H:%M:%S").replace(b",North", b',"North', 1)


def report_without_a_peer(shape: Callable[[int], bytes]) -> None:
    bytes_a_value = len(shape(30_000)) / 30_000
    usual, largest = (shape(round(size * 2**20 / bytes_a_value)) for size in (5, 19))
    seconds, longest = best_times(lambda: timed(read, usual), lambda: timed(read, largest), runs=2)
    figure = f"{seconds:.2f} s; {longest:.1f} s for 19 MB"
    report(f"5 MB, {shape.__name__}", figure, f"at most {TARGET_SECONDS} s", seconds <= TARGET_SECONDS)


def refuse(data: bytes) -> None:
    try:
        read_bytes(data)
    except InputError:
        return
    raise AssertionError("a file past the limits was read")


def report_refusals() -> None:
    from reading.test_formats import oversized  # in tests/, which the harness has put on the path by now

    times = {name: timed(refuse, data) for name, (data, _) in oversized().items()}
    name, seconds = max(times.items(), key=lambda entry: entry[1])
    what = f"Slowest of {len(times)} refusals past a limit: {name}"
    report(what, f"{seconds:.2f} s", f"at most {REFUSAL_SECONDS} s", seconds <= REFUSAL_SECONDS)


def main() -> None:
    sizes = [float(size) for size in sys.argv[1:]] or [1.25, 2.5, 5]
    print("shape         MB       s    s/MB  peak MB   MB/MB  to release  pandas s  pandas MB  to pandas")
    with released() as release:
        for shape, peer in SHAPES.items():
            bytes_a_value = len(shape(30_000)) / 30_000
            for size in sizes:
                data = shape(round(size * 2**20 / bytes_a_value))
                print(f"{shape.__name__:10}{compare(data, peer, release)}", flush=True)
        report_one_series(release)
    for date_format in ("%Y-%m-%d", "%Y-%m-%d %H:%M:%S", "%d/%m/%Y"):
        report_transactions(date_format)
    for shape in (web_page, sdmx, unclosed_quote):
        report_without_a_peer(shape)
    report_refusals()


if __name__ == "__main__":
    main()
