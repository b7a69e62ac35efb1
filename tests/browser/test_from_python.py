import subprocess
import sys

from numpy.testing import assert_allclose

from driver import Tab
from seasonlens import adjust, example

SCRIPT = """
import seasonlens as sl
gas = sl.example("uk_gas")["gas"]
print(sl.explore(gas, lam=0.5, open_browser=False, wait=False))
print(sl.explore(sl.adjust_all(sl.example("japan_trade")), open_browser=False, wait=False), flush=True)
sl.explore(gas.to_numpy(), start="1960Q1", open_browser=False)
"""


def test_a_script_opens_the_dashboard_on_its_series(context):
    with subprocess.Popen(
        [sys.executable, "-c", SCRIPT], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as script:
        try:
            addresses = [script.stdout.readline().strip() for _ in range(2)]
            addresses.append(next(line for line in script.stderr if "is at" in line).split()[3])
            home = addresses[0].partition("?")[0]
            tab, (at_half, batch, plain) = Tab(context, home), (address.removeprefix(home) for address in addresses)
            for query, lam in ((at_half, 0.5), (plain, "auto")):
                expected = adjust(example("uk_gas")["gas"], lam).table["sa"]
                assert_allclose(tab.open(query).trace("adjusted-chart", "Adjusted")["y"], expected, rtol=1e-6)
            assert "of 2 series" in tab.open(batch).text("#series-finding")
            assert tab.problems == []
        finally:
            script.terminate()
