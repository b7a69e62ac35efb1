"""300 series of thirty years in headless Chromium: the memory of Compare, beside that of All series."""

import sys
import time

from playwright.sync_api import sync_playwright

from harness import memory_watched, report

from driver import Tab, launch, serving  # isort: skip
from trees import nested, unrelated, with_totals

from seasonlens.models.reading import to_csv
from seasonlens.models.warm_up import warm_up

SHAPES = {"a tree of 49 totals": (250, [6, 7]), "one total of 299 parts": (299, [])}
# What says that the page is done, and the download to end with.
PAGES = {
    "series": ("#series-workbook:enabled", "Excel"),
    "compare": ("#tree-download:enabled", "Download all levels"),
    "compare, one total": ("#leaning:not(:empty)", "Download Excel"),
}


def measured(browser, table, page):
    """The seconds until the page is done, and the most memory of a server that has done nothing else."""
    with serving() as (address, process):
        tab = Tab(browser.new_context(viewport={"width": 1366, "height": 768}), address).open("series")
        tab.page.set_default_timeout(900_000)
        with memory_watched(process) as sizes:
            tab.go("Explore").upload(to_csv(table))
            start = time.perf_counter()
            tab.page.click(f".to-{page.partition(',')[0]}")
            tab.page.wait_for_selector(PAGES[page][0])
            tab.settle()
            seconds = time.perf_counter() - start
            tab.download(PAGES[page][1], menu=False)
        assert not tab.problems and not tab.text(".fault")
        return seconds, max(sizes)


if __name__ == "__main__":
    warm_up()
    with sync_playwright() as playwright:
        chromium, rows = launch(playwright), None
        for name in sys.argv[1:] or SHAPES:
            count, widths = SHAPES[name]
            leaves = unrelated(70_000, count, 360)
            whole = with_totals(leaves, nested(leaves, *widths)).round(1)
            if rows is None:
                rows = measured(chromium, whole, "series")
                report("All series: filled; the server's most memory", "{:.0f} s; {:.0f} MB".format(*rows))
            own = measured(chromium, whole, "compare" if widths else "compare, one total")
            report(f"Compare, {name}", "{:.0f} s; {:.0f} MB".format(*own), "All series' 600 MB", own[1] < 600)
