"""A linear Gaussian model as plain data, its states labelled by component."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Floats


@dataclass(frozen=True)
class StateSpace:
    """state[t + 1] = transition @ state[t] + shocks, and the series is the sum of the components.

    There is no measurement error: the irregular is a state like any other, so it is known at missing
    dates and in forecasts in just the way that the other components are.
    """

    transition: Floats
    shocks: dict[str, Floats]  # by source: how independent standard normal shocks enter the state
    start_covariance: Floats  # of the first state's stationary part
    diffuse_start: Floats  # a column for each direction in which the first state is unknown
    loadings: dict[str, Floats]  # by component: row t modulo the number of rows reads it off state[t]


def symmetric_root(covariance: Floats) -> Floats:
    """Unlike Cholesky's, it exists for a singular matrix, and ties each shock to one element."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T
