import pytest
from playwright.sync_api import sync_playwright

from driver import NO_CHROMIUM, Tab, chromium, launch, serving

LAPTOP = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}


@pytest.fixture(scope="session")
def browser():
    if not chromium():
        pytest.skip(NO_CHROMIUM)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def address(browser):
    with serving() as (found, _):
        yield found


@pytest.fixture
def context(browser):
    with browser.new_context(**LAPTOP) as window:
        yield window


@pytest.fixture(scope="session")
def shared_tab(browser, address):
    """A new tab would spend longer on compiling the page's scripts than on opening the page."""
    return Tab(browser.new_context(**LAPTOP), address)


@pytest.fixture
def tab(shared_tab):
    """Every test that uses it also checks for console errors, failed calls and requests to other hosts."""
    shared_tab.page.context.set_offline(False)
    shared_tab.forget().problems.clear()
    yield shared_tab
    assert shared_tab.problems == []
    assert "went wrong" not in shared_tab.text("body")
