"""What a user waits for, in headless Chromium. SEASONLENS_CORPUS adds the 13 parts of US retail sales."""

import os
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from harness import report, resident_megabytes, simulated

from driver import EXPLORE_CHARTS, Tab, free_port, launch, serving  # isort: skip
from seasonlens.models.reading import to_csv
from seasonlens.models.warm_up import warm_up

# CHANGED is true once every chart has drawn other data than it had at MARK.
MARK = """(ids) => {
    window.before = ids.map((id) => JSON.stringify(document.querySelector(`#${id} .js-plotly-plot`)?.data));
}"""
CHANGED = """(ids) => ids.every((id, k) => {
    const plot = document.querySelector(`#${id} .js-plotly-plot`);
    return plot?.querySelector(".scatterlayer path") && JSON.stringify(plot.data) !== window.before?.[k];
})"""


def until_drawn(tab, charts, action):
    tab.page.evaluate(MARK, charts)
    start = time.perf_counter()
    action()
    tab.page.wait_for_function(CHANGED, arg=charts, polling=20)
    elapsed = time.perf_counter() - start
    tab.settle()
    return elapsed


def within(what, elapsed, most):
    report(what, f"{elapsed:.1f} s", f"within {most} s", elapsed <= most)


def second_start(browser):
    port = free_port()
    with browser.new_context() as context:
        tab, start = Tab(context, f"http://127.0.0.1:{port}/"), time.perf_counter()
        with serving(port=port) as (address, _):
            tab.page.goto(address)
            tab.page.wait_for_function(CHANGED, arg=EXPLORE_CHARTS[:1], polling=20)
            return time.perf_counter() - start


def measure(context):
    with serving() as (address, process):
        tab = Tab(context, address).open()
        tab.page.wait_for_timeout(5000)  # the rest of the warm-up

        files = [to_csv(simulated(seed)[0].to_frame()) for seed in range(5)]
        times = [until_drawn(tab, EXPLORE_CHARTS, lambda file=file: tab.upload(file, wait=False)) for file in files]
        within("upload of 144 months, to all four charts (slowest of 5)", max(times), 2)

        drags = []
        for _ in range(3):
            redraws, start = tab.set_lambda("-0.5").watch(EXPLORE_CHARTS), time.perf_counter()
            drags.append(tab.drag("#lambda-slider", -0.5, 30, lambda: [*redraws(), time.perf_counter() - start]))  # noqa: B023
        *counts, elapsed = np.median(drags, axis=0)
        figure = f"{', '.join(f'{count:.0f}' for count in counts)} in {elapsed:.1f} s"
        report(
            "redraws of each chart in a 30-step drag",
            figure,
            "20, 20, 5, 5",
            min(counts[:2]) >= 20 and min(counts[2:]) >= 5,
        )

        link = tab.page.get_by_role("link", name="Compare", exact=True)
        within("Compare, first results for Japan", until_drawn(tab, ["compare-chart"], link.click), 2)
        if corpus := os.environ.get("SEASONLENS_CORPUS"):
            retail = Path(corpus, "series", "us_retail.csv").read_bytes()
            within(
                "Compare, first results for 13 parts",
                until_drawn(tab, ["compare-chart"], lambda: tab.upload(retail, wait=False)),
                8,
            )
        for page in ("Diagnostics", "Forecast", "ARIMA", "Learn"):
            tab.go(page)
        memory = resident_megabytes(psutil.Process(process.pid))
        report("the server's memory after all that and every page", f"{memory:.0f} MB", "under 500 MB", memory < 500)


if __name__ == "__main__":
    warm_up()
    with sync_playwright() as playwright:
        browser = launch(playwright)
        within(
            "a second start, to the first chart (median of 5)", np.median([second_start(browser) for _ in range(5)]), 5
        )
        measure(browser.new_context(viewport={"width": 1366, "height": 768}))
