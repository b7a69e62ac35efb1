"""What the search for holidays, and the other refinements, do to real series: their gap, their time and their checks.

Without them is country="none" and refined=False, in the same run.
"""

import subprocess
import sys
import time

import numpy as np

from harness import CORPUS, report
from mishaps import USUAL_EFFECTS
from panels import WITH_OFFICIAL, gap_to_office, panel
from seasonlens.models import adjust, diagnose, read_table
from support import METHODS

WITHOUT = {"country": "none", "refined": False}
FIRST_CALL = """
import time, seasonlens as sl
y = sl.example("air_passengers")["passengers"]
start = time.perf_counter()
sl.adjust(y, country={!r}).table
print(time.perf_counter() - start)
"""


def gaps(method):
    for name in WITH_OFFICIAL:
        ours, before = gap_to_office(name, method), gap_to_office(name, method, lambda _: WITHOUT)
        most = 0.95 if name == "eu_production" else 1.02 * before
        report(f"{method}, {name}: gap; without", f"{ours:.3f}; {before:.3f}", f"at most {most:.3f}", ours <= most)
        if name == "us_retail":
            given = gap_to_office(name, method, lambda _: {"country": "US"})
            report(f"{method}, {name}: gap with its country", f"{given:.3f}", f"at most {most:.3f}", given <= most)
    own = gap_to_office("eu_production", method, lambda key: {"country": {"uk": "GB", "el": "GR"}.get(key, key)})
    report(f"{method}, eu_production: gap with each one's country", f"{own:.3f}", "at most 0.86", own <= 0.86)


def seconds(y, **options):
    start = time.process_time()
    adjust(y, **options).table  # noqa: B018
    return time.process_time() - start


def times_and_checks(method, series):
    # In turns, so that the machine's moods fall on all alike.
    turns = [[seconds(y, method=method, **each) for each in ({}, {"country": "none"}, WITHOUT)] for y in series]
    ours, unscreened, before = np.sum(turns, axis=0)
    report(
        f"{method}: time, over that with no screen",
        f"{ours / unscreened:.2f}",
        "at most 1.15",
        ours <= 1.15 * unscreened,
    )
    report(f"{method}: time, over that without any refinement", f"{ours / before:.2f}")
    diagnoses = [diagnose(adjust(y, method=method)) for y in series]
    red, doubted = (
        sum(bool(each.faults) for each in diagnoses),
        sum(bool(each.doubts and not each.faults) for each in diagnoses),
    )
    report(
        f"{method}: of {len(series)} series, red; only doubted",
        f"{red}; {doubted}",
        "a fifth red",
        red <= len(series) / 5,
    )


def on_other_series(method):
    """Employment, rates and balances, on which no limit of the search or of the checks was chosen."""
    files = [path for path in sorted((CORPUS / "kinds").glob("*.csv")) if "official" not in path.name]
    results = [adjust(y.dropna().iloc[-240:], method=method) for path in files for _, y in read_table(path).items()]
    red = sum(bool(diagnose(each).faults) for each in results)
    found = sum(bool(set(each.spec.calendar) - USUAL_EFFECTS) for each in results)
    report(f"{method}: of {len(results)} other series, red; with holidays or a feast", f"{red}; {found}")


def first_call(country):
    return float(
        subprocess.run([sys.executable, "-c", FIRST_CALL.format(country)], capture_output=True, check=True).stdout
    )


if __name__ == "__main__":
    real = [y for name in (*WITH_OFFICIAL, "eu_tourism") for y in panel(name).values()]
    for each in sys.argv[1:] or METHODS:
        gaps(each)
        times_and_checks(each, real)
        on_other_series(each)
    screened, plain = np.median([[first_call(None), first_call("none")] for _ in range(9)], axis=0)
    report(
        "a first call: time, over that with no screen",
        f"{screened / plain:.2f}",
        "at most 1.15",
        screened <= 1.15 * plain,
    )
