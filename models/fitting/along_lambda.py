"""Searches along λ, for the top of a likelihood and for the ends of its interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..limits import LAMBDA_MAX, LAMBDA_MIN
from ..numerics.arrays import Floats
from ..numerics.line_search import crossing, highest
from .fitter import Estimate
from .model import Fit, Model

# Half the 95% point of χ² with one degree of freedom.
DROP = 1.920729410347062
Z95 = float(np.sqrt(2 * DROP))
GRID = np.round(np.arange(LAMBDA_MIN, LAMBDA_MAX + 0.01, 0.05), 2) + 0.0
QUARTER_STEPS = GRID[::5]
COARSE_STEPS = GRID[::10]

Loglik = Callable[[float], float]


@dataclass(frozen=True)
class Ridge:
    """Fits along λ, each starting from the nearest one so far. That takes a tenth of the time of a fit from nothing."""

    fit: Callable[[float, Estimate], Fit]
    estimates: dict[float, Estimate]

    def loglik(self, lam: float) -> float:
        if lam not in self.estimates:
            nearest = min(self.estimates, key=lambda other: abs(other - lam))
            self.estimates[float(lam)] = self.fit(float(lam), self.estimates[nearest]).estimate
        return self.estimates[lam].loglik

    def copy(self) -> "Ridge":
        return Ridge(self.fit, dict(self.estimates))


def rough_estimate(model: Model) -> float:
    """The best λ to two decimals: enough to choose outliers by."""
    start = None

    def loglik(lam: float) -> float:
        nonlocal start
        start = model.fit(lam, start).estimate
        return start.loglik

    return round(highest(loglik, LAMBDA_MIN, LAMBDA_MAX, 0.02), 2)


def top_of(loglik: Loglik) -> float:
    steps = COARSE_STEPS.tolist()
    best = max(range(len(steps)), key=lambda k: loglik(steps[k]))
    top = highest(loglik, steps[max(best - 1, 0)], steps[min(best + 1, len(steps) - 1)], 2e-4)
    return max([steps[best], round(top, 4) + 0.0], key=loglik)


def interval_of(loglik: Loglik, top: float) -> tuple[float, float]:
    def excess(lam: float) -> float:
        return distance(loglik, top, lam) - Z95

    def end(inside: float, beyond: Floats) -> float:
        return crossing(excess, inside, float(beyond[0]), 1e-6) if len(beyond) else inside

    accepted = [top, *(lam for lam in COARSE_STEPS.tolist() if excess(lam) <= 0)]
    low, high = min(accepted), max(accepted)
    return end(low, COARSE_STEPS[low > COARSE_STEPS][-1:]), end(high, COARSE_STEPS[high < COARSE_STEPS][:1])


def distance(loglik: Loglik, top: float, lam: float) -> float:
    """From the top, in standard errors. It is nearly straight in λ, so a few fits trace it well."""
    return math.sqrt(2 * max(loglik(top) - loglik(lam), 0.0))
