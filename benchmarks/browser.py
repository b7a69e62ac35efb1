"""What a user waits for, in headless Chromium. SEASONLENS_CORPUS holds the retail sales that it uploads."""

import time
from functools import partial

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from harness import CORPUS, IS_SHORT, report, resident_megabytes
from seasonlens.models import read_table
from speed import one_unobserved_components_fit

from driver import EXPLORE_CHARTS, Tab, launch, serving  # isort: skip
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


# The times, from the user's next event of a kind, at which each chart has been painted with other data.
ARRIVALS = """([ids, kind]) => {
    const [own, stop] = [(window.arrivals = {}), { capture: true, once: true }];
    let start;
    document.addEventListener(kind, () => (start = performance.now()), stop);
    for (const id of ids) {
        const plot = document.querySelector(`#${id} .js-plotly-plot`);
        const before = JSON.stringify(plot.data);
        plot.on("plotly_afterplot", () => {
            if (own === arrivals && JSON.stringify(plot.data) !== before)
                requestAnimationFrame(() => (own[id] ??= performance.now() - start));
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


def waits(tab, event, action):
    """The seconds from the user's event to the first chart, and to all four."""
    tab.page.evaluate(ARRIVALS, [EXPLORE_CHARTS, event])
    action()
    times = tab.settle().page.evaluate("arrivals")
    return times["adjusted-chart"] / 1e3, max(times[chart] for chart in EXPLORE_CHARTS) / 1e3


def arrival(tab, table):
    """Their medians, over the upload of each series."""
    return np.median([waits(tab, "change", partial(tab.upload, to_csv(table[[name]]))) for name in table], axis=0)


def uploads_and_edits(tab, table):
    """The peer takes a turn before each series, so that the machine's moods fall on both alike."""
    edits = {
        "#add-outlier": {"#outlier-date": "2005-06"},
        "#add-span": {"#span-first": "2008-10", "#span-last": "2009-03"},
    }
    tab.unfold("Outliers").unfold("Disrupted spans")
    rows = []
    for name in table:
        rows.append([one_unobserved_components_fit(), *arrival(tab, table[[name]])])
        for button, boxes in edits.items():
            for box, text in boxes.items():
                tab.page.fill(box, text)
            rows[-1].append(waits(tab.settle(), "click", partial(tab.page.click, button))[0])
    tab.unfold("Outliers").unfold("Disrupted spans")
    peer, first, all_four, outlier, span = np.transpose(rows)
    report("one fit of statsmodels", f"{np.median(peer):.2f} s")
    for what, own, other, most in (
        ("upload of 400 months to the first chart; over that fit", first, peer, 1),
        ("the same to all four", all_four, peer, 2),
        ("adding an outlier, to the redrawn series; over the upload's wait", outlier, first, 0.5),
        ("the same for a span", span, first, 0.5),
    ):
        ratio = np.median(own / other)
        report(what, f"{np.median(own):.2f} s; {ratio:.2f}", f"at most {most}", ratio <= most)


def explore(tab, table):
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


def measure(context):
    with serving() as (address, process):
        tab = Tab(context, address).open()
        sizes = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0)"
        megabytes = tab.page.evaluate(sizes) / 1e6
        report("a first visit transfers", f"{megabytes:.2f} MB", "under 2.5 MB", megabytes < 2.5)
        tab.page.wait_for_timeout(7000)  # the rest of the warm-up

        table = read_table(CORPUS / "panels" / "au_retail_raw.csv").iloc[-400:]
        if IS_SHORT:
            uploads_and_edits(tab, table)
            return
        first_screen(tab)
        uploads_and_edits(tab, table)
        explore(tab.upload(to_csv(table.iloc[3:, [0]])), table)

        report(
            "Compare: first results for Japan; for 13 parts; the whole page",
            "{:.1f}; {:.1f}; {:.1f} s".format(*compared(tab)),
        )
        for page in ("Diagnostics", "Forecast", "ARIMA", "Learn"):
            tab.go(page)
        memory = resident_megabytes(psutil.Process(process.pid))
        report("the server's memory after all that and every page", f"{memory:.0f} MB", "under 500 MB", memory < 500)


if __name__ == "__main__":
    warm_up()
    with sync_playwright() as playwright:
        measure(launch(playwright).new_context(viewport=LAPTOP))
