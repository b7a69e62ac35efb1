"""The compiled code can neither go stale, nor differ from the Python that it is written in."""

import json
import os
import subprocess
import sys

import pytest
from numpy.testing import assert_allclose

IMPORT = "from seasonlens.models.numerics.compiling import inlined, kernel\n"
PACKAGE = {
    "__init__.py": "",
    "constants.py": "OFFSET = 100\n",
    "inner.py": IMPORT + "@inlined\ndef scaled(x):\n    return 2 * x\n",
    "middle.py": IMPORT + "from .inner import scaled\n@kernel\ndef passed_on(x):\n    return scaled(x)\n",
    "outer.py": IMPORT
    + "from . import middle\nfrom .constants import OFFSET\n"
    + "@kernel\ndef total(x):\n    return middle.passed_on(x) + OFFSET\n",
}


def python(code, folder=None, **environment):
    command = [sys.executable, "-B", "-c", code]
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture
def toy(tmp_path):
    (tmp_path / "toy").mkdir()
    for name, text in PACKAGE.items():
        (tmp_path / "toy" / name).write_text(text)
    return tmp_path


@pytest.mark.usefixtures("toy")
def test_a_change_in_another_file_reaches_a_cached_kernel(tmp_path):
    value_and_hits = "from toy.outer import total; print([total(1), len(total.stats.cache_hits)])"
    assert python(value_and_hits, tmp_path) == [102, 0]
    assert python(value_and_hits, tmp_path) == [102, 1]
    for file, old, new, expected in [("inner.py", "2 * x", "3 * x", 103), ("constants.py", "100", "200", 203)]:
        (tmp_path / "toy" / file).write_text(PACKAGE[file].replace(old, new))
        assert python(value_and_hits, tmp_path) == [expected, 0]


REPORT = """
import json, logging, logging.handlers, resource, numba
from seasonlens.models.numerics import compiling, machine_code
from toy.outer import total
logging.getLogger("seasonlens").addHandler(said := logging.handlers.BufferingHandler(9))
compiling._caches = {{kernel: own for kernel, own in compiling._caches.items() if "toy" in kernel.__module__}}
{}
ready = compiling.are_ready(total)
print(json.dumps([total(1), ready, bool(total.stats.cache_hits), [record.getMessage() for record in said.buffer]]))
"""


def reported(toy, first="", **environment):
    """The kernel's value, whether it was said to be ready, whether it came from the cache, and any warnings."""
    return python(REPORT.format(first), toy, **{"NUMBA_CACHE_DIR": str(toy / "cache")} | environment)


def test_a_damaged_or_foreign_cache_heals(toy):
    assert reported(toy) == [102, False, False, []]
    for damage in (lambda data: data[:40], lambda data: data[:900] + bytes(64) + data[964:]):
        for path in (toy / "cache").iterdir():
            path.write_bytes(damage(path.read_bytes()))
        assert reported(toy) == [102, False, False, []]
    assert reported(toy) == [102, True, True, []]
    next((toy / "cache").glob("passed_on-*")).write_bytes(b"")
    assert [reported(toy), reported(toy)] == [[102, False, True, []], [102, True, True, []]]
    assert reported(toy, "numba.__version__ = '0.1'") == [102, False, False, []]


def test_a_read_only_cache_is_read(toy):
    reported(toy)
    # Permissions do not hold back root, so the probe for a writable folder is made to fail.
    refuse = "def refuse(path): raise PermissionError\nmachine_code.check_writable = refuse"
    assert reported(toy, refuse) == [102, True, True, []]


@pytest.mark.parametrize("fault", ["full", "nowhere"])
def test_without_a_cache_it_runs_and_says_so_once(toy, fault):
    (toy / "toy" / "__pycache__").touch()
    nowhere = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"], str(toy / "toy" / "inner.py"))
    full = "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    *outcome, (warning,) = reported(toy, full) if fault == "full" else reported(toy, **nowhere)
    assert outcome == [102, False, False]
    assert "cannot keep its compiled routines" in warning and "NUMBA_CACHE_DIR" in warning
    assert not list(toy.glob("cache/*"))


def test_a_second_start_compiles_nothing():
    code = "import json; from seasonlens.models import warm_up as w; {}print(json.dumps(w.is_compiled()))"
    assert python(code.format("w.warm_up(); "), PYTHONHASHSEED="1")
    assert python(code.format(""), PYTHONHASHSEED="2")


EVERY_KERNEL = """
import json, warnings
from seasonlens.models import adjust, example, forecast, forward_search
from seasonlens.models.warm_up import is_compiled

warnings.simplefilter("error", RuntimeWarning)
y = example("uk_gas")["gas"].iloc[-28:]
gap, plain = y.mask(y.index == y.index[9]), {"calendar": "none", "outliers": "none"}
is_compiled()
tables = [
    adjust(gap, 0, calendar=["easter"], moments="simulation", draws=100).table.dropna(),
    adjust(gap, 0.5, method="arima", order=(1, 1, 1, 0, 1, 1), calendar="none").table.dropna(),
    forecast(y, 4, 0, order=(0, 1, 1, 0, 1, 1), estimator="classical", **plain).table,
    forward_search(y.iloc[:18], 0, **plain).score,
]
print(json.dumps([table.to_numpy().tolist() for table in tables]))
"""


def test_plain_python_gives_the_same_numbers():
    for plain, compiled in zip(python(EVERY_KERNEL, NUMBA_DISABLE_JIT="1"), python(EVERY_KERNEL), strict=True):
        assert_allclose(plain, compiled, rtol=1e-5)


FIRST_START = """
import json
from numba.core import event
from seasonlens.models import adjust, diagnose, example, forward_search, warm_up
from seasonlens.models.analyses.forward_search.steps import take_steps

def compiled_by(work):
    with event.install_recorder("numba:compile") as recorder:
        work()
    return sorted({each.data["dispatcher"].py_func.__name__ for _, each in recorder.buffer})

def explore(**options):
    y = example("us_construction").iloc[:, 0]
    diagnose(adjust(y.mask(y.index == y.index[9]), **options)).verdicts
    forward_search(y.iloc[:60], 0.0)

facts = [warm_up.is_compiled()]
with warm_up.structural_method_first():
    facts += [bool(take_steps.stats.cache_hits), compiled_by(explore)]
print(json.dumps([*facts, warm_up.is_compiled(), compiled_by(lambda: [explore(method=m) for m in ("arima", "x11")])]))
"""


def test_a_first_start_shares_the_compiling_and_leaves_none_for_the_user(tmp_path):
    was_ready, search_came_from_the_other, left, is_ready, later = python(FIRST_START, NUMBA_CACHE_DIR=str(tmp_path))
    assert (was_ready, search_came_from_the_other, is_ready) == (False, True, True)
    assert left == later == []


def test_other_code_is_compiled_as_it_would_have_been(toy):
    code = """
import json, numba
from toy.outer import total
before = repr((numba.config.OPT, numba.config.LOOP_VECTORIZE))
total(1)
print(json.dumps([before, repr((numba.config.OPT, numba.config.LOOP_VECTORIZE))]))
"""
    before, after = python(code, toy)
    assert before == after


def test_an_adjustment_from_the_cache_loads_neither_the_compiler_nor_the_optimisers():
    code = """
import json, sys
from seasonlens.models import adjust, example
for method in ("structural", "arima", "x11"):
    adjust(example("air_passengers"), method=method).latest.finding
print(json.dumps([name for name in ("numba.np.arraymath", "scipy.linalg", "scipy.optimize") if name in sys.modules]))
"""
    python(code)
    assert python(code) == []
