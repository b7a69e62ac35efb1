import pytest
from playwright.sync_api import sync_playwright

from driver import NO_CHROMIUM, Tab, chromium, launch, serving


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


@pytest.fixture(scope="session")
def window(browser):
    """Shared, so that scripts are fetched and compiled once. Each tab still has storage of its own."""
    return browser.new_context(viewport={"width": 1366, "height": 768})


@pytest.fixture
def context(window, address):
    yield window
    window.set_offline(False)
    if window.pages:  # or one test's files would be among the next one's recent files
        forget = {"origin": address.rstrip("/"), "storageTypes": "indexeddb"}
        window.new_cdp_session(window.pages[0]).send("Storage.clearDataForOrigin", forget)
    for page in window.pages:
        page.close()


@pytest.fixture
def tab(context, address):
    """Every test that uses it also checks for console errors, failed calls and requests to other hosts."""
    opened = Tab(context, address)
    yield opened
    assert opened.problems == []
    assert "went wrong" not in opened.text("body")
