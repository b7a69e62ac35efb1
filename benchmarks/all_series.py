"""The page All series, in headless Chromium: US retail's 37 series, and 500 simulated ones of thirty years."""

import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from browser import LAPTOP
from playwright.sync_api import sync_playwright

from harness import CORPUS, SECOND_RELEASE, memory_watched, release_folder, report, simulated
from seasonlens.models import adjust_all, read_table
from speed import one_unobserved_components_fit

from callbacks import Server  # isort: skip
from driver import Tab, launch, serving
from seasonlens.models.reading import to_csv
from seasonlens.models.warm_up import warm_up

RETAIL = CORPUS / "panels" / "us_retail_raw.csv"
# The times at which the file has been read, its names are listed, and its last row is filled.
MILESTONES = """(count) => {
    const before = document.getElementById("reading-summary").textContent;
    const reached = {
        read: () => document.getElementById("reading-summary").textContent !== before,
        listed: () => dash_ag_grid.getApi("series-table").getDisplayedRowCount() === count,
        filled: () => document.getElementById("series-finding").textContent.includes(`of ${count} series need`),
    };
    window.milestones = {};
    clearInterval(window.watcher);
    const note = (key) => reached[key]() && (milestones[key] ??= Date.now() / 1e3);
    window.watcher = setInterval(() => Object.keys(reached).forEach(note), 20);
}"""
# The milliseconds that each frame of a scroll through the table takes, and those that a sort takes.
HANDLING = """async () => {
    const frame = async (work) => {
        const start = performance.now();
        work();
        for (const _ of [0, 1]) await new Promise(requestAnimationFrame);
        return performance.now() - start;
    };
    const view = document.querySelector("#series-table .ag-body-viewport"), frames = [];
    for (let k = 1; k <= 100; k++) frames.push((await frame(() => (view.scrollTop = 120 * k))) / 2);
    return [frames, await frame(() => document.getElementById("attention-first").click())];
}"""


def filled(tab, contents, count, meanwhile=lambda: None):
    tab.page.evaluate(MILESTONES, count)
    tab.upload(contents, wait=False).page.wait_for_function("milestones.listed")
    meanwhile()
    tab.page.wait_for_function("milestones.filled", timeout=1_200_000, polling=500)
    return tab.page.evaluate("milestones")


def retail(tab):
    table, peer = read_table(RETAIL), one_unobserved_components_fit()
    with ProcessPoolExecutor() as pool:
        start = time.perf_counter()
        adjust_all(table, executor=pool)
    library = time.perf_counter() - start
    times = filled(tab, RETAIL.read_bytes(), table.shape[1])
    listed, whole = times["listed"] - times["read"], times["filled"] - times["listed"]
    report("37 names listed, after the file is read", f"{listed:.2f} s, {listed / peer:.1f} fits", "1", listed <= peer)
    figure = f"{whole:.1f} s; {library:.1f} s; {whole / library:.2f}"
    report("every row filled; adjust_all on all cores; ratio", figure, "at most 1.5", whole <= 1.5 * library)


def first_charts(address, seeds):
    """Another user's median wait, from an upload to the reply that holds their first chart."""
    server, waits = Server(address), []
    for seed in seeds:
        time.sleep(2)
        file, start = to_csv(simulated(seed, 400)[0].to_frame()), time.perf_counter()
        server.upload(file)
        waits.append(time.perf_counter() - start)
    return np.array(waits)


def beside_the_release(browser, table):
    def seconds_to_fill(**popen):
        with serving(**popen) as (address, _), browser.new_context(viewport=LAPTOP) as context:
            tab = Tab(context, address).open("series")
            tab.page.wait_for_timeout(10_000)  # the rest of the warm-up
            times = filled(tab, to_csv(table), table.shape[1])
            return times["filled"] - times["listed"]

    # A module is looked for first in the folder that Python is started from.
    ours, theirs = seconds_to_fill(), seconds_to_fill(cwd=release_folder(SECOND_RELEASE))
    figure = f"{ours:.0f} s; {theirs:.0f} s; {ours / theirs:.2f}"
    report(f"{table.shape[1]} series filled; by release 0.2; ratio", figure, "at most a third", ours <= theirs / 3)


def five_hundred(tab, process, table):
    busy = []
    with memory_watched(process) as sizes:
        calm = np.median(first_charts(tab.address, range(1000, 1009)))
        times = filled(tab, to_csv(table), 500, lambda: busy.extend(first_charts(tab.address, range(1009, 1018))))
        frames, sort = tab.settle().page.evaluate(HANDLING)
        start, before = time.perf_counter(), max(sizes)
        tab.download("Excel", menu=False)
    report(
        "500 series: filled while another user works; their workbook",
        f"{times['filled'] - times['listed']:.0f} s; {time.perf_counter() - start:.0f} s",
    )
    report(
        "  a frame of scrolling: median; worst. A sort", f"{np.median(frames):.0f}; {max(frames):.0f}. {sort:.0f} ms"
    )
    report(
        "  the most memory, with the helper's: filling; writing",
        f"{before:.0f}; {max(sizes):.0f} MB",
        "under 600",
        max(sizes) < 600,
    )
    ratio = np.median(busy) / calm
    report(
        "  another user's first chart, over the usual", f"{np.median(busy):.2f} s, {ratio:.2f}", "at most 2", ratio <= 2
    )


if __name__ == "__main__":
    warm_up()
    many = pd.DataFrame({f"s{k}": simulated(k, 360)[0] for k in range(500)})
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        beside_the_release(chromium, many)
        with serving() as (found, server_process):
            opened = Tab(chromium.new_context(viewport=LAPTOP), found).open("series")
            opened.page.wait_for_timeout(7000)  # the rest of the warm-up
            retail(opened)
            five_hundred(opened, server_process, many)
