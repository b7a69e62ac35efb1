"""The whole automatic adjustment beside JDemetra+'s RSAfull, on the last twenty years of real series and on M3."""

import time

import numpy as np
import pydemetra
from loguru import logger

from harness import m3_monthly, report, share_of, whole
from panels import WITH_OFFICIAL, panel
from seasonlens.models import adjust, preset

LIKE_FOR_LIKE = {
    "lam": "log-or-level",
    "method": "arima",
    "rescale": True,
    "keep_level": False,
    "uncertainty": "plug-in",
}
# Each with the most that it may take, as a multiple of JDemetra+'s time.
DEFAULTS = {f"{method}, all defaults": ({"method": method}, 1.5) for method in ("structural", "arima", "x11")}
LEAN = {"arima, log or level, plug-in band": (LIKE_FOR_LIKE, 0.5), "the preset RSAfull": (preset("RSAfull"), None)}
# Each program has a stretch of series to itself, so that its caches are warm; and the stretches are short, so that
# the machine's moods fall on all alike.
STRETCH = 6


def jdemetra(y):
    pydemetra.tramoseats(y, "rsafull")


def seconds_each(program, series):
    times = [time.perf_counter()]
    for y in series:
        program(y)
        times.append(time.perf_counter())
    return np.diff(times)


def race(name, series, jobs):
    programs = [jdemetra, *(lambda y, options=options: adjust(y, **options).table for options, _ in jobs.values())]
    for program in programs:
        seconds_each(program, series[:: len(series) // 8])
    stretches = [series[first : first + STRETCH] for first in range(0, len(series), STRETCH)]
    theirs, *ours = np.hstack([[seconds_each(program, some) for program in programs] for some in stretches])
    report(f"{name}, {len(series)} series: JDemetra+'s median", f"{1e3 * np.median(theirs):.0f} ms")
    for (job, (_, most)), own in zip(jobs.items(), ours, strict=True):
        ratio = np.median(own / theirs)
        figure = f"{1e3 * np.median(own):.0f} ms; {ratio:.2f}; {own.sum() / theirs.sum():.2f}"
        report(f"  {job}", figure, *((f"at most {most}", ratio <= most) if most else ()))


if __name__ == "__main__":
    logger.disable("pydemetra")
    real = [y.iloc[-240:] for name in (*WITH_OFFICIAL, "eu_tourism") for y in panel(name).values()]
    seconds_each(jdemetra, real)  # the JVM compiles as it goes
    print("Our median; the median of our time over JDemetra+'s; the same for all the series together.")
    race("The panels", share_of(real), DEFAULTS | LEAN)
    race("M3", share_of([whole(*pair) for pair in m3_monthly(slice(1, None, 3))]), LEAN)
