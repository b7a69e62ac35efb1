"""The compiled code can neither go stale, nor differ from the Python that it is written in."""

import json
import os
import subprocess
import sys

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


def test_a_change_in_another_file_reaches_a_cached_kernel(tmp_path):
    (tmp_path / "toy").mkdir()
    for name, text in PACKAGE.items():
        (tmp_path / "toy" / name).write_text(text)
    value_and_hits = "from toy.outer import total; print([total(1), len(total.stats.cache_hits)])"
    assert python(value_and_hits, tmp_path) == [102, 0]
    assert python(value_and_hits, tmp_path) == [102, 1]
    for file, old, new, expected in [("inner.py", "2 * x", "3 * x", 103), ("constants.py", "100", "200", 203)]:
        (tmp_path / "toy" / file).write_text(PACKAGE[file].replace(old, new))
        assert python(value_and_hits, tmp_path) == [expected, 0]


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
