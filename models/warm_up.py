"""Compile every kernel, or load it from numba's cache, before a user has to wait for it."""

from .analyses.forward_search.steps import take_steps
from .analyses.teaching import rising_series
from .api import adjust, diagnose, forecast, forward_search
from .engines import ARIMA
from .engines.arima.classical import back_forecast
from .numerics.compiling import are_ready

COMPILING = "Compiling the statistical routines. This takes about a minute, and later starts reuse them."


def is_compiled() -> bool:
    """Whether the cache holds the kernels that `warm_up` comes to last."""
    return are_ready(take_steps, back_forecast)


def warm_up() -> None:
    y = rising_series(0.0, seed=0, years=5).to_series()
    forward_search(y, 0.0, calendar="none", outliers="none").score_without(0)
    diagnose(adjust(y, 0.0, moments="simulation", draws=100)).verdicts  # noqa: B018  (loads statsmodels too)
    adjust(y, 0.0, method=ARIMA.name)
    forecast(y, 1, 0.0, order=(1, 1, 1, 0, 1, 1), calendar="none", outliers="none", estimator="classical")
