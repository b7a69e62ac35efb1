"""A linear Gaussian model as plain data, its states labelled by component."""

from dataclasses import dataclass, replace

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ..numerics.arrays import Floats, Mask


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

    def starting_at_zero(self, component: str, dates: Mask) -> "StateSpace":
        """The same model, with the diffuse part of one component known to be zero at some of the first dates."""
        if not dates.any() or component not in self.loadings:
            return self
        loadings, paths = self.loadings[component], self.diffuse_start
        values = []
        for t in range(len(dates)):
            values.append(loadings[t % len(loadings)] @ paths)
            paths = self.transition @ paths
        return replace(self, diffuse_start=self.diffuse_start @ scipy.linalg.null_space(np.array(values)[dates]))

    def remembering(self, component: str, lag: int) -> "StateSpace":
        """The same model with two more components, which cancel: one as it was `lag` dates "ago", and "less ago"."""
        size = len(self.transition)
        transition = np.pad(self.transition, (0, lag))
        transition[size:, size:] = np.eye(lag, k=-1)
        transition[size, :size] = self.loadings[component][0]
        loadings = {name: np.pad(rows, ((0, 0), (0, lag))) for name, rows in self.loadings.items()}
        ago = np.zeros_like(loadings[component])
        ago[:, -1] = 1.0
        return StateSpace(
            transition,
            {source: np.pad(effect, ((0, lag), (0, 0))) for source, effect in self.shocks.items()},
            np.pad(self.start_covariance, (0, lag)),
            np.pad(self.diffuse_start, ((0, lag), (0, 0))),
            loadings | {"ago": ago, "less ago": -ago},
        )


def symmetric_root(covariance: Floats) -> Floats:
    """Unlike Cholesky's, it exists for a singular matrix, and ties each shock to one element."""
    values, vectors = np.linalg.eigh(covariance)
    return (vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T
