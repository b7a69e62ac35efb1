"""Takes the manual's pictures from the running dashboard."""

from playwright.sync_api import sync_playwright

from harness import ROOT
from seasonlens.models import example
from seasonlens.models.reading import to_csv

from driver import Tab, launch, serving  # isort: skip

JOBS = example("us_construction")
# As in the tutorial, August's figure is revised when September's comes out.
AUGUST = JOBS[:-1].replace({7756: 7740})

with serving() as (address, _), sync_playwright() as playwright:
    tab = Tab(launch(playwright).new_context(viewport={"width": 1366, "height": 768}), address)

    def take(name, height=768):
        tab.page.mouse.move(0, 0)
        tab.page.screenshot(path=ROOT / "docs" / f"{name}.png", clip={"x": 0, "y": 0, "width": 1366, "height": height})

    tab.open()
    take("explore")
    saved = tab.upload(to_csv(AUGUST), "august.csv").download("Save the analysis")[1]
    tab.upload(to_csv(JOBS), "september.csv").unfold("Apply a saved analysis")
    tab.upload(saved, "august.json", "apply-saved").click("10 years")
    take("tutorial-update")
