"""Record what release 0.2 leaves in a browser, and the series that it showed. Run it as `record.py` says.

Its page differs from today's, so the driver must be the release's too: PYTHONPATH=old:old/seasonlens/tests:tests
"""

import io
import json
from pathlib import Path

import pandas as pd
from playwright.sync_api import sync_playwright

from driver import Tab, launch, serving
from release.programs import shop
from seasonlens.models.reading import to_csv

TABLE = pd.DataFrame({name: shop(72, seed) for seed, name in enumerate(["north", "south", "west", "east"])})
STORAGE = """async () => {
    const session = { ...sessionStorage }, { token } = JSON.parse(session.source);
    const applied = session[`applied ${token}`];
    return {
        session,
        file: await seasonlens.shelf("seasonlens").get(token),
        applied: applied && { [applied]: await seasonlens.shelf("seasonlens-rows").get(applied) },
    };
}"""


def rows(tab):
    table = pd.read_csv(io.BytesIO(tab.go("All series").download("Tidy CSV", menu=False)[1]))
    return {name: each["sa"].tolist() for name, each in table.groupby("series")}


def edited(tab):
    tab.open("series").upload(to_csv(TABLE), "shops.csv").choose("Calendar", "Full")
    tab.go("Compare").choose("Parts", "west").type("Weight of west", "0.5")
    tab.go("Explore").choose("Series", "south").unfold("Outliers").type("Add an outlier", "2012-07").set_lambda("0.5")
    tab.choose("Series", "west").click("X-11").click("Pin this λ").click("Log axis")
    return rows(tab)


def with_a_set(tab):
    saved = tab.open("series").upload(to_csv(TABLE[:-3])).download("Save the set", menu=False)[1]
    tab.upload(to_csv(TABLE), "shops.csv").upload(saved, into="apply-set").choose("A saved set is", "Refitted")
    return rows(tab)


def frozen(tab):
    saved = tab.open().upload(to_csv(TABLE[["north"]][:-6])).download("Save the analysis")[1]
    tab.upload(to_csv(TABLE[["north"]]), "north.csv").unfold("Apply a saved analysis").upload(saved, into="apply-saved")
    return {"north": pd.read_csv(io.BytesIO(tab.download("Adjusted series (CSV)")[1]))["sa"].tolist()}


if __name__ == "__main__":
    lines = []
    with serving() as (address, _), sync_playwright() as playwright:
        browser = launch(playwright)
        for visit in (edited, with_a_set, frozen):
            tab = Tab(browser.new_context(), address)
            left = {"adjusted": visit(tab), **tab.page.evaluate(STORAGE)}
            lines.append(f"{json.dumps(visit.__name__)}:{json.dumps(left, separators=(',', ':'))}")
    (Path(__file__).parent / "0.2" / "browser.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
