"""Any ARIMA process, or a sum of independent ones, in state-space form."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...numerics.arrays import Floats, Ints
from ...numerics.compiling import kernel
from ...statespace.model import StateSpace
from .likelihood import autocovariances, impulse_response
from .sarima import product


@dataclass(frozen=True, eq=False)
class Process:
    """stationary(B) differences(B) x = moving_average(B) a, where a has the given variance."""

    stationary: Floats
    differences: Floats
    moving_average: Floats
    variance: float

    @property
    def autoregressive(self) -> Floats:
        return product(self.stationary, self.differences)

    def spectrum(self, frequencies: Floats) -> Floats:
        """The pseudo-spectrum, times 2π, at frequencies in radians; infinite at a unit root."""
        with np.errstate(divide="ignore"):
            return self.variance * gain(self.moving_average, frequencies) / gain(self.autoregressive, frequencies)


def gain(polynomial: Floats, frequencies: Floats) -> Floats:
    """|polynomial(e^{iω})|²"""
    return np.abs(np.polyval(polynomial, np.exp(1j * frequencies))) ** 2


def state_space(processes: dict[str, Process]) -> StateSpace:
    blocks = [_block(process) for process in processes.values()]
    transitions, impulses, stationary, diffuse = zip(*blocks, strict=True)
    shocks = _diagonal(impulses)
    readers = _diagonal([np.eye(1, len(transition)) for transition in transitions])
    return StateSpace(
        transition=_diagonal(transitions),
        shocks={name: shocks[:, [k]] for k, name in enumerate(processes)},
        start_covariance=_diagonal(stationary),
        diffuse_start=_diagonal(diffuse),
        loadings={name: readers[[k]] for k, name in enumerate(processes)},
    )


@kernel
def homogeneous_solutions(differences: Floats, length: int) -> Floats:
    """The paths that differencing turns into zero, one a column."""
    d = len(differences) - 1
    paths = np.zeros((length, d))
    for column in range(d):
        paths[column, column] = 1.0
        for t in range(d, length):
            for lag in range(1, d + 1):
                paths[t, column] -= differences[lag] * paths[t - lag, column]
    return paths


def _block(process: Process) -> tuple[Floats, Floats, Floats, Floats]:
    """The state is the current value and its forecasts, as far ahead as the MA part reaches."""
    ar, ma, sd = process.autoregressive, process.moving_average, np.sqrt(process.variance)
    size = max(len(ar) - 1, len(ma))
    transition = np.eye(size, k=1)
    transition[-1, size - len(ar) + 1 :] = -ar[:0:-1]

    lags, before, so_far = _lags(size)
    unseen = impulse_response(process.stationary, ma, size)[lags - 1] * before
    covariance = autocovariances(process.stationary, ma, size)[lags] - unseen @ unseen.T
    integrate = impulse_response(process.differences, np.ones(1), size)[lags] * so_far
    start = process.variance * integrate @ covariance @ integrate.T
    impulse = impulse_response(ar, ma, size)[:, None]
    return transition, sd * impulse, start, homogeneous_solutions(process.differences, size)


@cache
def _lags(size: int) -> tuple[Ints, Floats, Floats]:
    """The distance from the diagonal; and ones below it, without it and with it."""
    return np.abs(np.subtract.outer(np.arange(size), np.arange(size))), np.tri(size, k=-1), np.tri(size)


def _diagonal(blocks: Sequence[Floats]) -> Floats:
    """As scipy's block_diag, which takes ten times as long on blocks this small."""
    if len(blocks) == 1:
        return blocks[0]
    result = np.zeros((sum(len(block) for block in blocks), sum(block.shape[1] for block in blocks)))
    row = column = 0
    for block in blocks:
        result[row : row + len(block), column : column + block.shape[1]] = block
        row, column = row + len(block), column + block.shape[1]
    return result
