"""Explore on 25 years of weeks and 15 years of days, in headless Chromium. SEASONLENS_CORPUS holds the days."""

import time

import numpy as np
import pandas as pd
from browser import ARRIVALS, REDRAW, busy_seconds
from playwright.sync_api import sync_playwright

import seasonlens as sl
from harness import CORPUS, report

from driver import EXPLORE_CHARTS, Tab, launch, serving  # isort: skip
from seasonlens.models.reading import to_csv

DAYS_IN_15_YEARS = 5479


def cases():
    transit = pd.read_csv(CORPUS / "weekly-daily" / "chicago_transit.csv", index_col=0, parse_dates=True)
    return {
        "25 years of weeks": sl.example("us_claims").iloc[:, [0]],
        "15 years of days": transit.iloc[-DAYS_IN_15_YEARS:, [0]],
    }


def peak_megabytes(pid):
    """Linux keeps the most that a process has ever held, which no sampling could be sure to see."""
    with open(f"/proc/{pid}/status", encoding="ascii") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / 1e6


def explore(tab, what, table):
    tab.page.evaluate(ARRIVALS, EXPLORE_CHARTS)
    times = tab.upload(to_csv(table)).page.evaluate("arrivals")
    first, *others = (times[chart] / 1e3 for chart in EXPLORE_CHARTS)
    figure = f"{first:.1f}; {max(others):.1f} s"
    report(f"{what}: upload to the series' chart; to all four", figure, "the series first", first <= min(others))

    start = time.perf_counter()
    tab.set_lambda("0.33")
    report(f"{what}: from a new λ to all four charts", f"{time.perf_counter() - start:.1f} s")

    drags = []
    for start in (-0.5, -1.0, 0.5):
        # Counted in a drag of its own, since watching the charts takes time too.
        redraws = tab.drag("#lambda-slider", start, 30, tab.set_lambda(str(start)).watch(EXPLORE_CHARTS))
        react = busy_seconds(tab.reload().set_lambda(str(start)), lambda spent: tab.page.evaluate(REDRAW) or spent())
        drag = busy_seconds(tab, lambda spent, start=start: tab.drag("#lambda-slider", start, 30, spent))
        drags.append([drag / react, 1e3 * drag / 30, *redraws])
    ratio, step, *counts = np.median(drags, axis=0)
    report(f"{what}: a drag's step, over one Plotly.react", f"{step:.0f} ms, {ratio:.2f}", "at most 1.3", ratio <= 1.3)
    redrawn, enough = ", ".join(f"{count:.0f}" for count in counts), min(counts[:2]) >= 25 and min(counts[2:]) >= 5
    report(f"{what}: redraws of each chart before release", redrawn, "25, 25, 5, 5", enough)


if __name__ == "__main__":
    with sync_playwright() as playwright, serving() as (address, process):
        tab = Tab(launch(playwright).new_context(viewport={"width": 1366, "height": 768}), address).open()
        tab.page.set_default_timeout(240_000)
        for what, table in cases().items():
            explore(tab, what, table)
            for page in ("Diagnostics", "Forecast", "Explore"):
                tab.go(page)
            peak = peak_megabytes(process.pid)
            report(f"{what}: the server's peak memory so far", f"{peak:.0f} MB", "under 700 MB", peak < 700)
