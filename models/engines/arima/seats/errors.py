"""How uncertain the latest estimate is, how much it will be revised, and how soon."""

import numpy as np
import pandas as pd

from ....numerics.arrays import Floats
from ....statespace.smoother import Signal, Smoother
from ..state_space import Process, gain, state_space

# Enough for the slowest filter allowed to forget both ends of the sample.
_YEARS_EACH_SIDE = 120
_SIGNALS = {"trend": ("trend",), "sa": ("trend", "transitory", "irregular")}


def concurrent_errors(components: dict[str, Process], period: int, sd: float) -> pd.DataFrame:
    """A row for the trend and one for the adjusted series, given the innovation standard deviation.

    In a very long sample, the error variance at the centre is the final estimator's, and at the end the
    concurrent one's. What lies between them, some years before the end, is the revision still to come.
    """
    n = 2 * _YEARS_EACH_SIDE * period
    nothing = np.empty((n, 0))
    signals = [Signal(names, nothing) for names in _SIGNALS.values()]
    rows = []
    for smoothed in Smoother(state_space(components), sd**2, np.zeros(n), nothing, signals).signals():
        final = smoothed.variance[n // 2]
        to_come = np.sqrt(np.maximum(smoothed.variance[::-period][:6] - final, 0.0))
        fall = 100 * (1 - to_come[1:] / to_come[0]) if to_come[0] > 1e-6 * sd else np.full(5, 100.0)
        rows.append([np.sqrt(smoothed.variance[-1]), np.sqrt(final), to_come[0], *fall])
    columns = ["total", "final", "revision", *(f"fall_{years}y" for years in range(1, 6))]
    return pd.DataFrame(rows, index=list(_SIGNALS), columns=columns)


def squared_gains(components: dict[str, Process], frequencies: Floats) -> pd.DataFrame:
    """How much of the series' variation at each frequency goes to each component's final estimator."""
    denominators = {name: gain(process.autoregressive, frequencies) for name, process in components.items()}
    # Over a common denominator the shares stay finite at the unit roots.
    shares = pd.DataFrame(
        {
            name: process.variance
            * gain(process.moving_average, frequencies)
            * np.prod([value for other, value in denominators.items() if other != name], axis=0)
            for name, process in components.items()
        },
        index=frequencies,
    )
    shares = shares.div(shares.sum(axis=1), axis=0)
    return shares.assign(sa=1 - shares.get("seasonal", 0.0)) ** 2
