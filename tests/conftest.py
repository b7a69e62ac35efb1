import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpus():
    """The folder of real series and files, which may not be shipped with the project."""
    path = os.environ.get("SEASONLENS_CORPUS")
    if not path:
        pytest.skip("set SEASONLENS_CORPUS to a folder that holds series/, panels/ and files/")
    return Path(path)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Continuous integration has everything that the tests need, so a skip there is a fault."""
    report = yield
    if report.skipped and os.environ.get("SEASONLENS_NO_SKIPS"):
        report.outcome = "failed"
    return report
