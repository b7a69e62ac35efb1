"""The Kalman filter and smoother for states that only fade or wander, in the notation of Durbin and Koopman.

The transition is diagonal, and differs from the identity in the first LANES states at most. So a step is one
update of low rank. Of a symmetric matrix only the blocks on and below the diagonal are kept, which halves the work.
Each kernel is compiled when a weekly or daily series first needs it.
"""

from typing import NamedTuple

import numpy as np

from ....numerics.arrays import Floats, Ints, Mask
from ....numerics.compiling import inlined, kernel
from ....numerics.rows import add_outer, add_row, dot, set_product, set_row, zeros
from ....numerics.simd import LANES, load, multiply_add, repeat, store, total


class Gains(NamedTuple):
    gains: Floats  # P Z'/F; zero at a missing date
    precisions: Floats  # 1/F; zero at a missing date
    variances: Floats  # F, at every date
    links: Floats  # P c once a date is known, for signal k at date t in row k n + t
    last: Floats  # P after the last date
    absorbing: Ints  # at each date, an unknown state that is first seen there and takes the whole error; or else -1
    weights: Floats  # of the errors: the precisions, but zero where an error is absorbed


@inlined
def _fade(states: Floats, decays: Floats) -> None:
    """states = T states"""
    for i in range(LANES):
        set_row(states, i, decays[0, i], states, i)


@inlined
def _fade_both_sides(lower: Floats, decays: Floats) -> None:
    """lower = T lower T"""
    for i in range(len(lower)):
        factors = multiply_add(repeat(decays[0, i]), load(decays, 0, 0), repeat(0.0))
        store(lower, i, 0, multiply_add(load(lower, i, 0), factors, repeat(0.0)))


@inlined
def _set_symmetric_product(target: Floats, i: int, left: Floats, j: int, lower: Floats, spare: Floats) -> None:
    """target[i] = left[j] @ lower. Each block below the diagonal serves for the one above it too."""
    set_row(target, i, 0.0, left, j)
    for k in range(len(lower)):
        diagonal, weight = k - k % LANES, repeat(left[j, k])
        partial = multiply_add(load(lower, k, diagonal), load(left, j, diagonal), repeat(0.0))
        for c in range(0, diagonal, LANES):
            block = load(lower, k, c)
            partial = multiply_add(block, load(left, j, c), partial)
            store(target, i, c, multiply_add(block, weight, load(target, i, c)))
        spare[0, k] = total(partial)
    add_row(target, i, 1.0, spare, 0)


@inlined
def _add_both_outers(lower: Floats, weight: float, left: Floats, i: int, right: Floats, j: int) -> None:
    """lower += weight * (outer(left[i], right[j]) + outer(right[j], left[i]))"""
    for k in range(len(lower)):
        one, other = repeat(weight * left[i, k]), repeat(weight * right[j, k])
        for c in range(0, k + 1, LANES):
            partial = multiply_add(one, load(right, j, c), load(lower, k, c))
            store(lower, k, c, multiply_add(other, load(left, i, c), partial))


@inlined
def _set_each(target: Floats, i: int, left: Floats, j: int, right: Floats, k: int) -> None:
    """target[i] = left[j] * right[k]"""
    for c in range(0, target.shape[1], LANES):
        store(target, i, c, multiply_add(load(left, j, c), load(right, k, c), repeat(0.0)))


@kernel
def filter_covariance(
    loadings: Floats, decays: Floats, observed: Mask, absorbing: Ints, starts: Floats, steps: Floats, signals: Floats
) -> Gains:
    """`starts` and `steps` are variances, one for each state. A row of `signals` has a one for each of its states."""
    n, size = len(loadings), len(starts)
    covariance, signal, spare = zeros(size, size), zeros(1, size), zeros(1, size)
    gains, precisions, links = zeros(n, size), np.zeros(n), zeros(len(signals) * n, size)
    variances, weights = np.empty(n), np.zeros(n)
    for i in range(size):
        covariance[i, i] = starts[i]
    for t in range(n):
        if t:
            _fade_both_sides(covariance, decays)
            for i in range(size):
                covariance[i, i] += steps[i]
        _set_symmetric_product(gains, t, loadings, t, covariance, spare)
        variances[t] = dot(gains, t, loadings, t)
        precisions[t] = 1 / variances[t] if observed[t] else 0.0
        weights[t] = precisions[t] if absorbing[t] < 0 else 0.0
        set_row(gains, t, precisions[t], gains, t)
        if observed[t]:
            _add_both_outers(covariance, -variances[t] / 2, gains, t, gains, t)
        for k in range(len(signals)):
            _set_each(signal, 0, loadings, t, signals, k)
            _set_symmetric_product(links, k * n + t, signal, 0, covariance, spare)
    for i in range(size):
        for j in range(i):
            covariance[j, i] = covariance[i, j]
    return Gains(gains, precisions, variances, links, covariance, absorbing, weights)


@kernel
def filter_means(
    loadings: Floats, decays: Floats, gains: Gains, data: Floats, signals: Floats
) -> tuple[Floats, Floats, Floats]:
    """For each data column: its prediction errors, each signal once a date is known, and the last state."""
    n, width, size = len(data), data.shape[1], len(gains.last)
    state, signal, row = zeros(size, width), zeros(1, size), zeros(1, width)
    errors, filtered = zeros(n, width), zeros(len(signals) * n, width)
    for t in range(n):
        if t:
            _fade(state, decays)
        set_product(row, 0, loadings, t, state)
        set_row(errors, t, 1.0, data, t)
        add_row(errors, t, -1.0, row, 0)
        unknown = gains.absorbing[t]
        if unknown >= 0:
            add_row(state, unknown, 1 / loadings[t, unknown], errors, t)
        else:
            add_outer(state, 1.0, gains.gains, t, errors, t)
        for k in range(len(signals)):
            _set_each(signal, 0, loadings, t, signals, k)
            set_product(filtered, k * n + t, signal, 0, state)
    return errors, filtered, state


@kernel
def smooth_means(loadings: Floats, decays: Floats, gains: Gains, errors: Floats, filtered: Floats) -> Floats:
    """The smoothing errors u of each column. The `filtered` signals become the smoothed ones."""
    n, width = errors.shape
    pull, row, smoothing = zeros(len(gains.last), width), zeros(1, width), zeros(n, width)  # the pull is r
    for t in range(n - 1, -1, -1):
        _fade(pull, decays)
        for k in range(len(filtered) // n):
            set_product(row, 0, gains.links, k * n + t, pull)
            add_row(filtered, k * n + t, 1.0, row, 0)
        set_product(row, 0, gains.gains, t, pull)
        set_row(smoothing, t, gains.weights[t], errors, t)
        add_row(smoothing, t, -1.0, row, 0)
        add_outer(pull, 1.0, loadings, t, smoothing, t)
    return smoothing


@kernel
def smooth_covariance(
    loadings: Floats, decays: Floats, gains: Gains, signals: Floats, patterns: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The signals' error variances, and their covariances with the next date's; outlier information; and traces.

    Outlier information is d'Σ⁻¹d for a pattern d that is one at a date, and then shrinks by each of `patterns`.
    The traces are the diagonal of N at the first date, and its sum over the others.
    """
    n, size, gain = len(loadings), len(gains.last), gains.gains
    information, link, signal = zeros(size, size), zeros(1, size), zeros(1, size)  # the information is N
    moved, unexplained, tails = zeros(1, size), zeros(len(signals), size), zeros(len(patterns), size)
    variances, covariances = np.zeros((len(signals), n)), np.zeros((len(signals), n))
    sums, traces, spare = np.zeros((len(patterns), n + 1)), np.zeros((2, size)), zeros(1, size)
    for t in range(n - 1, -1, -1):
        _fade_both_sides(information, decays)
        for k in range(len(signals)):
            _set_each(moved, 0, unexplained, k, decays, 0)
            covariances[k, t] = dot(gains.links, k * n + t, moved, 0)
            _set_symmetric_product(moved, 0, gains.links, k * n + t, information, spare)
            _set_each(signal, 0, loadings, t, signals, k)
            set_row(unexplained, k, 1.0, signal, 0)
            add_row(unexplained, k, -1.0, moved, 0)
            variances[k, t] = dot(gains.links, k * n + t, unexplained, k)
            add_row(unexplained, k, -dot(unexplained, k, gain, t), loadings, t)
        _set_symmetric_product(link, 0, gain, t, information, spare)
        precision = gains.precisions[t] + dot(link, 0, gain, t)  # D: the variance of the smoothing error
        for k in range(len(patterns)):
            _set_each(moved, 0, tails, k, decays, 0)
            overlap = patterns[k] * dot(moved, 0, gain, t)
            sums[k, t] = precision - 2 * overlap + patterns[k] ** 2 * sums[k, t + 1]
            set_row(tails, k, patterns[k], moved, 0)
            add_row(tails, k, precision - overlap, loadings, t)
            add_row(tails, k, -1.0, link, 0)
        add_row(link, 0, -precision / 2, loadings, t)
        _add_both_outers(information, -1.0, link, 0, loadings, t)
        for i in range(size):
            traces[min(t, 1), i] += information[i, i]
    return variances, covariances, sums, traces


@kernel
def pulls(loadings: Floats, decays: Floats, smoothing: Floats) -> Floats:
    """r for the first column of smoothing errors: row t is how date t and the later ones pull on its state."""
    n = len(loadings)
    result = zeros(n + 1, loadings.shape[1])
    for t in range(n - 1, -1, -1):
        _set_each(result, t, result, t + 1, decays, 0)
        add_row(result, t, smoothing[t, 0], loadings, t)
    return result[:n]


@kernel
def driven(loadings: Floats, decays: Floats, shocks: Floats, starts: Floats, steps: Floats) -> Floats:
    """The series that some shocks give, under each column of weights for the first date and for the later ones."""
    state, paths = starts.copy(), zeros(len(loadings), starts.shape[1])
    for i in range(len(state)):
        set_row(state, i, shocks[0, i], starts, i)
    for t in range(len(loadings)):
        if t:
            _fade(state, decays)
            for i in range(len(state)):
                add_row(state, i, shocks[t, i], steps, i)
        set_product(paths, t, loadings, t, state)
    return paths
