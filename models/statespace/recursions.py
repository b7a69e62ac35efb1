"""The Kalman filter and smoother, in the notation of Durbin and Koopman where comments give symbols.

Covariances and means run apart, so that one covariance pass serves any number of data columns.
A table of loadings holds a block of `cycle` rows for the series, then one block for each wanted signal.
"""

from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats, Ints, Mask
from ..numerics.compiling import inlined, kernel
from ..numerics.rows import add_outer, add_row, dot, set_product, set_row, zeros


class Sparse(NamedTuple):
    rows: Ints
    columns: Ints
    values: Floats


class System(NamedTuple):
    forward: Sparse  # T
    backward: Sparse  # T'
    loadings: Floats
    cycle: int
    observed: Mask


class Gains(NamedTuple):
    gains: Floats  # P Z'/F; zero at a missing date
    precisions: Floats  # 1/F; zero at a missing date
    links: Floats  # P c, for signal k at date t in row k n + t


@inlined
def _multiply(target: Floats, matrix: Sparse, source: Floats) -> None:
    for i in range(len(target)):
        set_row(target, i, 0.0, source, i)
    for k in range(len(matrix.values)):
        add_row(target, matrix.rows[k], matrix.values[k], source, matrix.columns[k])


@inlined
def _multiply_row(target: Floats, i: int, matrix: Sparse, source: Floats, j: int) -> None:
    set_row(target, i, 0.0, source, j)
    for k in range(len(matrix.values)):
        target[i, matrix.rows[k]] += matrix.values[k] * source[j, matrix.columns[k]]


@inlined
def _sandwich(symmetric: Floats, matrix: Sparse, spare: Floats) -> None:
    """symmetric = matrix @ symmetric @ matrix.T"""
    _multiply(spare, matrix, symmetric)
    for i in range(len(spare)):
        for j in range(i):
            spare[i, j], spare[j, i] = spare[j, i], spare[i, j]
    _multiply(symmetric, matrix, spare)


@kernel
def filter_covariance(system: System, start: Floats, noise: Floats) -> Gains:
    n, size, loadings = len(system.observed), len(start), system.loadings
    signals = len(loadings) // system.cycle - 1
    covariance, spare = start.copy(), zeros(size, size)
    gains, precisions, links = zeros(n, size), np.zeros(n), zeros(signals * n, size)
    for t in range(n):
        phase = t % system.cycle
        for k in range(signals):
            set_product(links, k * n + t, loadings, (k + 1) * system.cycle + phase, covariance)
        if system.observed[t]:
            set_product(gains, t, loadings, phase, covariance)
            variance = dot(gains, t, loadings, phase)
            precisions[t] = 1 / variance
            set_row(gains, t, precisions[t], gains, t)
            add_outer(covariance, -variance, gains, t, gains, t)
        _sandwich(covariance, system.forward, spare)
        for i in range(size):
            add_row(covariance, i, 1.0, noise, i)
    return Gains(gains, precisions, links)


@kernel
def smooth_means(system: System, gains: Gains, data: Floats, start: Floats) -> tuple[Floats, Floats, Floats]:
    """For each data column: standardised prediction errors, smoothing errors u, and smoothed signals."""
    n, width, loadings = len(data), data.shape[1], system.loadings
    signals = len(loadings) // system.cycle - 1
    state, spare, row = start.copy(), zeros(len(start), width), zeros(1, width)
    whitened, errors, smoothed = zeros(n, width), zeros(n, width), zeros(signals * n, width)
    for t in range(n):
        phase = t % system.cycle
        for k in range(signals):
            set_product(smoothed, k * n + t, loadings, (k + 1) * system.cycle + phase, state)
        set_product(row, 0, loadings, phase, state)
        add_row(row, 0, -1.0, data, t)
        set_row(whitened, t, -np.sqrt(gains.precisions[t]), row, 0)
        add_outer(state, -1.0, gains.gains, t, row, 0)
        _multiply(spare, system.forward, state)
        state, spare = spare, state

    pull = zeros(len(start), width)  # r: how the later errors pull on the state
    for t in range(n - 1, -1, -1):
        _multiply(spare, system.backward, pull)
        pull, spare = spare, pull
        set_product(row, 0, gains.gains, t, pull)
        set_row(errors, t, np.sqrt(gains.precisions[t]), whitened, t)
        add_row(errors, t, -1.0, row, 0)
        add_outer(pull, 1.0, loadings, t % system.cycle, errors, t)
        for k in range(signals):
            set_product(row, 0, gains.links, k * n + t, pull)
            add_row(smoothed, k * n + t, 1.0, row, 0)
    return whitened, errors, smoothed


@kernel
def smooth_covariance(
    system: System, gains: Gains, size: int, decays: Floats, period: int
) -> tuple[Floats, Floats, Floats]:
    """Error variances of the signals, their covariances with the next date's, and outlier information.

    The last is d'Σ⁻¹d for a pattern d that starts at one at each date and shrinks by each of `decays`. Unless
    `period` is zero, its last row is for a pattern that is one at that date and at the same season ever after.
    """
    n, loadings, gain = len(system.observed), system.loadings, gains.gains
    signals = len(loadings) // system.cycle - 1
    information, spare = zeros(size, size), zeros(size, size)  # N: the variance of r
    link, moved = zeros(1, size), zeros(1, size)
    unexplained, tails = zeros(signals, size), zeros(len(decays), size)
    variances, covariances = np.zeros((signals, n)), np.zeros((signals, n))
    patterns = np.zeros((len(decays) + 1, n + period + 1))
    season_tails, season_moved, season_overlaps = zeros(size, period), zeros(size, period), zeros(1, period)
    for t in range(n - 1, -1, -1):
        phase = t % system.cycle
        _sandwich(information, system.backward, spare)
        set_product(link, 0, gain, t, information)
        precision = gains.precisions[t] + dot(link, 0, gain, t)  # D: the variance of the smoothing error
        for k in range(len(decays)):
            _multiply_row(moved, 0, system.backward, tails, k)
            overlap = decays[k] * dot(moved, 0, gain, t)
            patterns[k, t] = precision - 2 * overlap + decays[k] ** 2 * patterns[k, t + 1]
            set_row(tails, k, decays[k], moved, 0)
            add_row(tails, k, precision - overlap, loadings, phase)
            add_row(tails, k, -1.0, link, 0)
        if period:  # as above, with a column for each season
            _multiply(season_moved, system.backward, season_tails)
            season_tails, season_moved = season_moved, season_tails
            set_product(season_overlaps, 0, gain, t, season_tails)
            add_outer(season_tails, -1.0, loadings, phase, season_overlaps, 0)
            patterns[-1, t] = precision - 2 * season_overlaps[0, t % period] + patterns[-1, t + period]
            for i in range(size):
                season_tails[i, t % period] += precision * loadings[phase, i] - link[0, i]
        add_row(link, 0, -precision / 2, loadings, phase)
        add_outer(information, -1.0, link, 0, loadings, phase)
        add_outer(information, -1.0, loadings, phase, link, 0)
        for k in range(signals):
            _multiply_row(moved, 0, system.backward, unexplained, k)
            add_row(moved, 0, -dot(moved, 0, gain, t), loadings, phase)
            covariances[k, t] = dot(gains.links, k * n + t, moved, 0)
            set_product(moved, 0, gains.links, k * n + t, information)
            set_row(unexplained, k, 1.0, loadings, (k + 1) * system.cycle + phase)
            add_row(unexplained, k, -1.0, moved, 0)
            variances[k, t] = dot(gains.links, k * n + t, unexplained, k)
    return variances, covariances, patterns


@kernel
def simulate(system: System, start: Floats, effects: Sparse, shocks: Floats) -> Floats:
    """The series and each signal, block under block, a column a draw. `shocks` has a block of rows a date."""
    n, width = len(system.observed), start.shape[1]
    blocks, each_date = len(system.loadings) // system.cycle, len(shocks) // n
    state, spare, paths = start.copy(), zeros(len(start), width), zeros(blocks * n, width)
    for t in range(n):
        for k in range(blocks):
            set_product(paths, k * n + t, system.loadings, k * system.cycle + t % system.cycle, state)
        _multiply(spare, system.forward, state)
        state, spare = spare, state
        for k in range(len(effects.values)):
            add_row(state, effects.rows[k], effects.values[k], shocks, t * each_date + effects.columns[k])
    return paths


@kernel
def discounted_sums(values: Floats, decay: float, lag: int) -> Floats:
    """For each row, its sum with every `lag`-th later row, each weighted by one more power of `decay`."""
    sums = values.copy()
    for t in range(len(sums) - 1 - lag, -1, -1):
        add_row(sums, t, decay, sums, t + lag)
    return sums
