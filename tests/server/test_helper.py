"""The second process that takes rows of a large table."""

import base64
import os
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import psutil
import pytest
from numpy.testing import assert_array_equal

from seasonlens.models import adjust
from seasonlens.models.batch.files import SHEETS
from seasonlens.models.batch.task import Settings
from seasonlens.models.system.helper import Helper
from seasonlens.workspace import analyses
from support import base, troubled
from visitor import Visitor


@pytest.fixture
def helper(monkeypatch):
    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(analyses, "_HELPER", made := Helper(idle_seconds=1))
    yield made
    made.dismiss()


def has_ended(pid):
    for _ in range(300):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.1)
    return False


def test_its_rows_have_the_librarys_numbers_and_their_choices_are_not_made_again(helper, monkeypatch):
    table = pd.DataFrame({"odd": troubled()} | {f"s{k}": base(70 + k) for k in range(100)})[5:]
    table["short"] = table["odd"][:7]
    expected = {name: adjust(table[name]).table["sa"] for name in ("odd", "s9")}
    visitor = Visitor().upload(table).go("series")

    def row(name):
        return visitor.ask("/_series/row", {"work": visitor.props["listing"]["data"]["work"], "name": name})

    def check_rows():
        for name, sa in expected.items():
            columns = np.frombuffer(base64.b64decode(row(name)["table"])).reshape(len(SHEETS), -1)
            assert_array_equal(columns[list(SHEETS).index("sa")], sa)

    monkeypatch.setattr(Settings, "chosen", lambda *_: pytest.fail("The choices were made in this process."))
    check_rows()
    assert "7" in row("short")["facts"]["error"]
    monkeypatch.setattr(helper, "offer", lambda *_: pytest.fail("The choices were made again."))
    check_rows()


def test_it_ends_when_idle_and_starts_again(helper):
    first = helper.offer(os.getpid)
    assert first not in (None, os.getpid())
    assert has_ended(first)
    assert helper.offer(os.getpid) not in (None, first)


def test_an_error_or_a_stray_print_leaves_it_working(helper):
    assert helper.offer(int, "no number") is None
    helper.offer(print, "not a reply")
    assert helper.offer(int, "7") == 7


def test_if_it_dies_that_is_logged_and_the_work_is_left_to_the_caller(helper, caplog):
    assert helper.offer(os._exit, 1) is None
    assert "works alone" in caplog.text
    assert helper.offer(os.getpid) is None


def test_it_ends_with_a_server_that_is_killed():
    program = (
        "import os; from seasonlens.models.system.helper import Helper; os.cpu_count = lambda: 2;"
        "print(Helper(600).offer(os.getpid), flush=True); os.kill(os.getpid(), 9)"
    )
    done = subprocess.run([sys.executable, "-c", program], stdout=subprocess.PIPE, check=False)
    assert has_ended(int(done.stdout))
