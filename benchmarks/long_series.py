"""The page on 25 years of weeks and 15 years of days, in headless Chromium. SEASONLENS_CORPUS holds them."""

from browser import LAPTOP, arrival, dragged
from playwright.sync_api import sync_playwright

from harness import CORPUS, report
from seasonlens.models import read_table

from driver import Tab, launch, serving  # isort: skip
from seasonlens.models.reading import to_csv
from seasonlens.models.warm_up import warm_up

FOLDER = CORPUS / "weekly-daily"
DAYS_IN_15_YEARS = 5479


def report_memory(process, when):
    """Linux keeps the most that a process has ever held, which no sampling could be sure to see."""
    with open(f"/proc/{process.pid}/status", encoding="ascii") as status:
        peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 2**10
    report(f"the server's most memory, {when}", f"{peak:.0f} MB", "under 700 MB", peak < 700)


def explore(tab, table):
    first, all_four = arrival(tab, table)
    report("from an upload to the first chart; to all four", f"{first:.1f} s; {all_four:.1f} s")
    dragged(tab, table)
    for page in ("Diagnostics", "Forecast", "Explore"):
        tab.go(page)


if __name__ == "__main__":
    warm_up()
    days = read_table(FOLDER / "chicago_transit.csv").iloc[-DAYS_IN_15_YEARS:]
    tables = {"25 years of weeks": read_table(FOLDER / "us_claims_raw.csv"), "15 years of days": days}
    with sync_playwright() as playwright, serving() as (address, process):
        tab = Tab(launch(playwright).new_context(viewport=LAPTOP), address).open()
        tab.upload(to_csv(days.iloc[:100, [0]]))  # which loads their kernels
        for name, table in tables.items():
            print(name)
            explore(tab, table)
            report_memory(process, "so far")
        tab.upload(to_csv(days)).go("All series").go("Compare")
        report_memory(process, "after All series and Compare")
        tab.go("Explore").upload(to_csv(read_table(FOLDER / "fr_births.csv"))).go("Diagnostics").go("Forecast")
        report_memory(process, "after 57 years of days")
