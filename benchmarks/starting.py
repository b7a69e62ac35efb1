"""From a command to a result: the dashboard's first and second start, and `seasonlens adjust` on a small file."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from browser import CHANGED
from playwright.sync_api import sync_playwright

from harness import IS_SHORT, SECOND_RELEASE, release_folder, report
from seasonlens.models import example

from driver import EXPLORE_CHARTS, Tab, free_port, launch  # isort: skip

# As on a user's machine, where Python keeps its bytecode.
USUAL = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def until_live(browser, cache, folder=None):
    """The seconds until Explore has drawn all four charts, in a tab that was opened as soon as the server answered."""
    port, start = free_port(), time.perf_counter()
    command = [sys.executable, "-m", "seasonlens.cli", "--no-browser", "--port", str(port)]
    # A module is looked for first in the folder that Python is started from.
    popen = {"cwd": folder, "env": USUAL | {"NUMBA_CACHE_DIR": cache}, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **popen) as server, browser.new_context() as context:
        try:
            next(line for line in server.stderr if "is at" in line)
            page = Tab(context, f"http://127.0.0.1:{port}/").page
            page.goto(f"http://127.0.0.1:{port}/")
            page.wait_for_function(CHANGED, arg=EXPLORE_CHARTS, polling=50, timeout=400_000)
            elapsed = time.perf_counter() - start
            while psutil.Process(server.pid).children():  # the rest is compiled behind the page
                time.sleep(0.2)
            return elapsed
        finally:
            server.terminate()


def dashboard(browser):
    firsts = []
    for _ in range(1 if IS_SHORT else 3):
        with tempfile.TemporaryDirectory() as ours, tempfile.TemporaryDirectory() as theirs:
            firsts.append([until_live(browser, ours), until_live(browser, theirs, release_folder(SECOND_RELEASE))])
            second = np.median([until_live(browser, ours) for _ in range(3)])
    ours, theirs = np.median(firsts, axis=0)
    figure = f"{ours:.0f} s; {theirs:.0f} s; {ours / theirs:.2f}"
    report("the first start, to a live Explore; release 0.2's; ratio", figure, "at most 0.5", ours <= theirs / 2)
    report("a later start", f"{second:.1f} s")


def command_line():
    def seconds_for(*arguments):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], env=USUAL, capture_output=True, check=True)
        return time.perf_counter() - start

    with tempfile.TemporaryDirectory() as folder:
        example("air_passengers").to_csv(file := Path(folder, "air.csv"))
        for method in ("structural", "arima", "x11"):
            commands = (
                ["-m", "seasonlens.cli", "adjust", file, "--method", method],
                ["-c", "import numba, pandas, scipy.special"],
            )
            ours, imports = np.transpose([[seconds_for(*command) for command in commands] for _ in range(8)][1:])
            ratio = np.median(ours / imports)
            figure = f"{np.median(ours):.2f} s; {ratio:.2f}"
            report(
                f"adjust, {method}; over importing numba, pandas, scipy.special", figure, "at most 1.5", ratio <= 1.5
            )


if __name__ == "__main__":
    command_line()
    with sync_playwright() as playwright:
        dashboard(launch(playwright))
