"""What a user waits for, in headless Chromium. SEASONLENS_CORPUS holds the retail sales that it uploads."""

import time

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from harness import CORPUS, release_folder, report, resident_megabytes
from seasonlens.models import read_table
from speed import one_unobserved_components_fit

from driver import EXPLORE_CHARTS, Tab, free_port, launch, serving  # isort: skip
from seasonlens.models.reading import to_csv
from seasonlens.models.warm_up import warm_up

LAPTOP = {"width": 1366, "height": 768}

# CHANGED is true once every chart has drawn other data than it had at MARK.
MARK = """(ids) => {
    window.before = ids.map((id) => JSON.stringify(document.querySelector(`#${id} .js-plotly-plot`)?.data));
}"""
CHANGED = """(ids) => ids.every((id, k) => {
    const plot = document.querySelector(`#${id} .js-plotly-plot`);
    return plot?.querySelector(".scatterlayer path") && JSON.stringify(plot.data) !== window.before?.[k];
})"""

# Japan's trade has only 144 months.
DRAWS_RETAIL = "document.querySelector('#compare-chart .js-plotly-plot').data[0].x.length > 300"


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


# The times, from the choice of a file, at which each chart has first drawn its series.
ARRIVALS = """(ids) => {
    window.arrivals = {};
    document.addEventListener("change", () => (window.chosen = performance.now()), { capture: true, once: true });
    for (const id of ids) {
        const plot = document.querySelector(`#${id} .js-plotly-plot`);
        const before = JSON.stringify(plot.data[0].y);
        plot.on("plotly_afterplot", () => {
            if (JSON.stringify(plot.data[0].y) !== before) arrivals[id] ??= performance.now() - chosen;
        });
    }
}"""
REDRAW = """async () => {
    const plot = document.querySelector("#adjusted-chart .js-plotly-plot"), { data, layout } = plot;
    for (let k = 1; k <= 30; k++) {
        const moved = (trace) => ({ ...trace, y: trace.y.map((y) => y && y * (1 + (30 - k) / 3000)) });
        await Plotly.react(plot, data.map(moved), layout);
        await new Promise(requestAnimationFrame);
    }
}"""


def busy_seconds(tab, work):
    """How long the page's main thread works meanwhile: scripts, layout and painting."""
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("Performance.enable")

    def so_far():
        return next(
            each["value"]
            for each in session.send("Performance.getMetrics")["metrics"]
            if each["name"] == "TaskDuration"
        )

    start = so_far()
    return work(lambda: so_far() - start)


def arrival(tab, table):
    """The median seconds from the upload of one of its series to the first chart, and to all four."""
    arrivals = []
    for name in table:
        tab.page.evaluate(ARRIVALS, EXPLORE_CHARTS)
        times = tab.upload(to_csv(table[[name]])).page.evaluate("arrivals")
        arrivals.append((times["adjusted-chart"] / 1e3, max(times[chart] for chart in EXPLORE_CHARTS) / 1e3))
    return np.median(arrivals, axis=0)


def explore(tab):
    peer = one_unobserved_components_fit()
    table = read_table(CORPUS / "panels" / "au_retail_raw.csv").iloc[-400:]
    for what, elapsed, most in zip(("the first chart", "all four"), arrival(tab, table), (2, 4), strict=True):
        figure = f"{elapsed:.2f} s, {elapsed / peer:.1f} fits"
        report(
            f"upload of 400 months, to {what} (median of {table.shape[1]})",
            figure,
            f"at most {most}",
            elapsed <= most * peer,
        )

    size = tab.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]")
    report("the page's size", "×".join(map(str, size)), "1366×768", size == [1366, 768])
    for method in ("Structural", "X-11"):
        print(method)
        dragged(tab.click(method), table, method)
    print("Structural, as balances and as rates")
    balances, rates = table - table.rolling(24, 1, center=True).mean(), 100 * table / (table + table.mean() / 4)
    dragged(tab.upload(to_csv(balances.iloc[:, [0]])).click("Structural"), balances, "Structural")
    as_a_rate = "Treat as a rate, 0 to 100"
    dragged(tab.upload(to_csv(rates.iloc[:, [0]])).click(as_a_rate), rates, as_a_rate, "Structural")


def dragged(tab, table, *clicks):
    """The first series of the table is open. `clicks` set up each of the others as that one is."""

    def opened(first_row):
        tab.upload(to_csv(table.iloc[first_row:, [len(drags) % table.shape[1]]]))
        for text in clicks:
            tab.click(text)
        return tab

    drags = []
    for start in (-0.5, -1.0, 0.5):
        react = busy_seconds(tab.set_lambda(str(start)), lambda spent: tab.page.evaluate(REDRAW) or spent())
        drag = busy_seconds(tab, lambda spent, start=start: tab.drag("#lambda-slider", start, 30, spent))
        # Counted in a drag of its own, on other searches, since watching the charts takes time too.
        redraws = opened(1).set_lambda(str(start)).watch(EXPLORE_CHARTS)
        drags.append([drag / react, 1e3 * drag / 30, *tab.drag("#lambda-slider", start, 30, redraws)])
        tab.reload()
        opened(2)
    ratio, step, *counts = np.median(drags, axis=0)
    report(
        "a step of a 30-step drag, over one Plotly.react", f"{step:.0f} ms, {ratio:.2f}", "at most 1.3", ratio <= 1.3
    )
    enough = min(counts[:2]) >= 25 and min(counts[2:]) >= 5
    report(
        "redraws of each chart before release", ", ".join(f"{count:.0f}" for count in counts), "25, 25, 5, 5", enough
    )


# The gaps between frames, from now until they are asked for.
FRAMES = """() => {
    window.frameTimes = [];
    const own = frameTimes, note = (time) => own === frameTimes && own.push(time) && requestAnimationFrame(note);
    requestAnimationFrame(note);
}"""
WORDS_SEEN = """() => {
    const count = (element) => element.innerText.split(/\\s+/).filter((word) => /[A-Za-z]{2}/.test(word)).length;
    const isUnseen = (element) => element.offsetWidth <= 1 || getComputedStyle(element).opacity === "0";
    const unseen = [...document.querySelectorAll(".unseen, .skip, .save-chart")].filter(isUnseen);
    return unseen.reduce((sum, element) => sum - count(element), count(document.body));
}"""
LONGEST_FRAME = "Math.max(...frameTimes.slice(1).map((time, k) => time - frameTimes[k]))"


def first_screen(tab):
    """On the opening example. A drag from the best λ has to make room for the strip, and one from elsewhere has not."""
    report("words to be seen on the first screen, without numbers", str(tab.page.evaluate(WORDS_SEEN)))

    def longest(ready):
        ready.page.evaluate(FRAMES)
        return tab.drag("#lambda-slider", 1.2, -20, lambda: tab.page.evaluate(LONGEST_FRAME))

    opens, is_open = np.median([(longest(tab.click("Best")), longest(tab.set_lambda("1.2"))) for _ in range(7)], axis=0)
    report("the longest frame of a drag that opens the strip; of another", f"{opens:.0f} ms; {is_open:.0f} ms")


def compared(tab):
    """The seconds until Compare first draws Japan's trade, and the 13 parts of US retail; and until all is done."""
    link = tab.page.get_by_role("link", name="Compare", exact=True)
    japan = until_drawn(tab, ["compare-chart"], link.click)
    retail, start = (CORPUS / "series" / "us_retail.csv").read_bytes(), time.perf_counter()
    tab.upload(retail, wait=False).page.wait_for_function(DRAWS_RETAIL, polling=20)
    parts = time.perf_counter() - start
    tab.settle()
    return japan, parts, time.perf_counter() - start


def compare_beside_the_release(browser, rounds=3):
    def once(**popen):
        with serving(**popen) as (address, _), browser.new_context() as context:
            tab = Tab(context, address).open()
            tab.page.wait_for_timeout(7000)  # the rest of the warm-up
            return compared(tab)

    # A module is looked for first in the folder that Python is started from.
    ours, released = np.median([(once(), once(cwd=release_folder())) for _ in range(rounds)], axis=0)
    for what, now, then in zip(("Japan", "13 parts"), ours, released, strict=False):
        report(f"Compare, first results for {what}", f"{now:.2f} s", f"the release's {then:.2f} s", now <= then)
    report("Compare, the whole page for 13 parts; the release's", f"{ours[2]:.1f} s; {released[2]:.1f} s")


def measure(context):
    with serving() as (address, process):
        tab = Tab(context, address).open()
        sizes = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)"
        megabytes = tab.page.evaluate(sizes) / 1e6
        report("a first visit transfers", f"{megabytes:.2f} MB", "under 2.5 MB", megabytes < 2.5)
        tab.page.wait_for_timeout(5000)  # the rest of the warm-up

        first_screen(tab)
        explore(tab)

        compared(tab)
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
        compare_beside_the_release(browser)
        measure(browser.new_context(viewport=LAPTOP))
