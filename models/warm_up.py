"""Compile every kernel, or load it from the cache, before a user has to wait for it.

Run as a program, it is the second process of a first start. The two meet only in the cache.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache

from .analyses.forward_search.steps import take_steps
from .analyses.teaching.simulated import rising_series
from .api import adjust, diagnose, forecast, forward_search
from .engines import X11
from .engines.arima.classical import back_forecast
from .numerics.compiling import are_ready

COMPILING = "Compiling the statistical routines. This takes under a minute, and later starts reuse them."


def is_compiled() -> bool:
    """Whether the cache holds the kernels that `warm_up` comes to last."""
    return are_ready(take_steps, back_forecast)


def _searching() -> None:
    forward_search(rising_series(0.0, seed=0, years=5).to_series(), 0.0, calendar="none", outliers="none")


def _adjusting() -> None:
    diagnose(adjust(rising_series(0.0, seed=0, years=5).to_series())).verdicts  # noqa: B018  (loads statsmodels too)


def warm_up() -> None:
    y = rising_series(0.0, seed=0, years=5).to_series()
    _searching()
    _adjusting()
    adjust(y, method=X11.name).table  # noqa: B018
    adjust(y, 0.0, moments="simulation", draws=100)
    forecast(y, 1, 0.0, order=(1, 1, 1, 0, 1, 1), calendar="none", outliers="none", estimator="classical")


@cache
def second_process() -> subprocess.Popen[bytes] | None:
    """It compiles the forward search, says so, and goes on to the other methods. None if all that has been done."""
    # Whatever it fails at is tried again in this process, which can say why.
    command = [sys.executable, "-P", "-m", __name__]
    return None if is_compiled() else subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


@contextmanager
def structural_method_first() -> Iterator[None]:
    """On entry that method and its forward search have been compiled, on two cores. On exit so has all else."""
    with second_process() or nullcontext() as other:
        if other and other.stdout and not other.stdout.closed:
            _adjusting()
            other.stdout.readline()
            _searching()
        yield


if __name__ == "__main__":
    _searching()
    print(flush=True)
    if hasattr(os, "nice"):
        os.nice(10)  # from now on somebody is waiting for the page
    warm_up()
