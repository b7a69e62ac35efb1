"""Takes the manual's pictures from the running dashboard."""

from playwright.sync_api import sync_playwright

from harness import ROOT

from driver import Tab, launch, serving  # isort: skip

CASUALTIES = ROOT / "models" / "series" / "data" / "uk_seatbelts.csv"

with serving() as (address, _), sync_playwright() as playwright:
    tab = Tab(launch(playwright).new_context(viewport={"width": 1366, "height": 768}), address)

    def take(name, height=768):
        tab.page.mouse.move(0, 0)
        tab.page.screenshot(path=ROOT / "docs" / f"{name}.png", clip={"x": 0, "y": 0, "width": 1366, "height": height})

    tab.open()
    take("explore")
    tab.upload(CASUALTIES.read_bytes(), CASUALTIES.name).choose("Series", "front")
    take("tutorial-explore")
    tab.go("Diagnostics")
    take("tutorial-diagnostics", 520)
    tab.go("All series")
    take("tutorial-all-series")
