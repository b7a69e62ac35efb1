import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpus():
    """The folder of real series and files, which may not be shipped with the project."""
    path = os.environ.get("SEASONLENS_CORPUS")
    if not path:
        pytest.skip("set SEASONLENS_CORPUS to a folder that holds series/ and files/")
    return Path(path)
