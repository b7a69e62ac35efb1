import gc
import os
from pathlib import Path

import pytest

# Each core has a test process already, so idle threads inside the linear algebra would only spin. This must be set
# before numpy is imported, and the servers and scripts that the tests start inherit it.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """All that has been imported by now is no garbage, and need not be searched again and again."""
    gc.freeze()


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
