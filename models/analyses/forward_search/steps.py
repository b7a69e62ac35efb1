"""The forward search's inner loop."""

from typing import NamedTuple

import numpy as np

from ...engines.structural.estimation import STARTS, climb_filtered, maximise
from ...engines.structural.likelihood import Filtered, Problem, run_filter
from ...numerics.arrays import Floats, Ints, Mask
from ...numerics.compiling import kernel
from ...numerics.regression import in_basis
from ...numerics.rows import dot
from ...system.stopping import stop_if_abandoned

# A step stops within a twentieth of a standard error of the maximum, which no chart can show.
_TOLERANCE = 1e-3
# After a Newton step that promises less than this, the fit is about within the tolerance, so no other is sought.
_LAST_GAIN = 0.03
# Starting from the last subset's estimate follows one peak. Whenever the subset has grown by this share, one of
# the standard starts checks for a higher peak.
_GROWTH_BETWEEN_RESTARTS = 0.025
# One date moves the variances of a long series very little. So they may wait one more step for each so many dates,
# except in the first steps, where the subset is small, and in the last, where the dates that fit worst come in.
_DATES_FOR_A_SKIPPED_STEP, _NEVER_SKIPPED = 480, 100
# Anything smaller is rounding error.
_NEGLIGIBLE = 1e-8
# Steps times the series' length. Compiled code cannot be stopped, so it works for about a tenth of a second at a time.
_DATES_IN_A_STRETCH = 100_000


class Steps(NamedTuple):
    """A row for each subset size."""

    entered: Ints  # -1 for the starting subset; of a block, its last
    scores: Floats
    variances: Floats
    t_ratios: Floats


class Reached(NamedTuple):
    """What one stretch of steps hands on to the next."""

    variances: Floats
    filtered: Filtered
    log_sum: float
    restarts: int
    next_restart: float  # a size of the subset


@kernel
def squared_residuals(problem: Problem, filtered: Filtered, inside: Mask, wanted: Mask) -> Floats:
    """Squared standardised one-step errors at the `wanted` dates, with the coefficients at their subset estimates.

    The variance allows for the error in those estimates, the initial state's among them. That error is nearly all
    there is at the first dates, which would otherwise always seem to fit worst.
    """
    squares, count = np.zeros(len(inside)), problem.regressors
    errors = in_basis(filtered.errors, len(inside), filtered.weights, filtered.squares[: count + 1], 1.0, 0)
    has_unknowns = False
    for j in range(count):
        has_unknowns |= not filtered.squares[j] > 0
    for t in range(len(inside)):
        if not wanted[t]:
            continue
        residual, errors[t, count] = errors[t, count], 0.0
        leverage = dot(errors, t, errors, t)
        for j in range(count * has_unknowns):
            if not filtered.squares[j] > 0 and dot(filtered.errors, t, filtered.weights, j) ** 2 > _NEGLIGIBLE:
                leverage = np.inf  # the subset cannot estimate an effect at this date, so any value would fit
        # A date inside the subset has pulled the estimates towards itself.
        variance = filtered.error_variances[t] + (-leverage if inside[t] else leverage)
        if variance > _NEGLIGIBLE * filtered.error_variances[t]:
            squares[t] = residual**2 / variance
    return squares


@kernel
def score(problem: Problem, filtered: Filtered, mean_log: float, spread: float) -> float:
    """Minus the t ratio of the constructed variable w, which is in the column after the series z.

    Moving to the subset's geometric mean turns w into w − mean_log · z, but for a factor and a constant.
    Where λ acts on the variance, w holds only half of what the errors tell of it, and `spread` adds the other half.
    """
    z, w = problem.regressors, problem.regressors + 1
    slope = -filtered.weights[w, z] - mean_log
    information = filtered.squares[w] + spread * filtered.scale
    return -slope * np.sqrt((filtered.freedom - 1) * filtered.squares[z] / information)


@kernel
def spread_of(logs: Floats, inside: Mask, mean_log: float) -> float:
    total = 0.0
    for t in range(len(logs)):
        if inside[t]:
            total += (logs[t] - mean_log) ** 2
    return total


@kernel
def _t_ratios(problem: Problem, filtered: Filtered) -> Floats:
    ratios = np.full(problem.regressors, np.nan)
    for j in range(problem.regressors):
        if filtered.squares[j] > 0:
            variance = 0.0
            for k in range(j, problem.regressors):
                if filtered.squares[k] > 0:
                    variance += filtered.weights[k, j] ** 2 / filtered.squares[k]
            ratios[j] = -filtered.weights[problem.regressors, j] / np.sqrt(filtered.scale * variance)
    return ratios


@kernel
def _next_to_enter(squares: Floats, observed: Mask, inside: Mask, period: int, proportional: bool) -> int:
    taken, available = np.zeros(period), np.zeros(period)
    for t in range(len(inside)):
        taken[t % period] += inside[t]
        available[t % period] += observed[t]
    best, best_key = -1, (np.inf, np.inf)
    for t in range(len(inside)):
        if observed[t] and not inside[t]:
            share = taken[t % period] / available[t % period] if proportional else 0.0
            if best < 0 or (share, squares[t]) < best_key:
                best, best_key = t, (share, squares[t])
    return best


def run_search(
    problem: Problem, observed: Mask, start: Mask, logs: Floats, proportional: bool, weighted: bool, may_skip: bool
) -> Steps:
    """Grow the subset from `start` to all that is observed. `logs` are the scale's, which may be a `weighted` one."""
    inside, count = start.copy(), 1 + int(np.sum(observed & ~start))
    steps = Steps(np.full(count, -1), np.empty(count), np.empty((count, 5)), np.empty((count, problem.regressors)))
    whole, problem = maximise(problem._replace(counts=observed)), problem._replace(counts=inside)
    variances, filtered = maximise(problem)
    reached = Reached(variances, filtered, float(np.cumsum(logs[start])[-1]), 0, int(start.sum()) + 3.0)
    stride = 1 + may_skip * (count // _DATES_FOR_A_SKIPPED_STEP)
    stretch = max(_DATES_IN_A_STRETCH // len(observed), 1)
    for first in range(0, count, stretch):
        stop_if_abandoned()
        stop = min(first + stretch, count)
        reached = take_steps(
            problem, observed, logs, proportional, weighted, stride, steps, reached, whole, first, stop
        )
    return steps


@kernel
def take_steps(
    problem: Problem,
    observed: Mask,
    logs: Floats,
    proportional: bool,
    weighted: bool,
    stride: int,
    steps: Steps,
    reached: Reached,
    whole: tuple[Floats, Filtered],
    first: int,
    stop: int,
) -> Reached:
    """Fill in these rows of `steps`, adding their dates to those that count in the problem."""
    variances, filtered, log_sum, restarts, next_restart = reached
    inside, outside, size = problem.counts, observed.copy(), 0
    for t in range(len(inside)):
        outside[t] = observed[t] and not inside[t]
        size += inside[t]
    for step in range(first, stop):
        if step:
            squares = squared_residuals(problem, filtered, inside, outside)
            date = _next_to_enter(squares, observed, inside, len(problem.volatile), proportional)
            steps.entered[step], inside[date], outside[date] = date, True, False
            size, log_sum = size + 1, log_sum + logs[date]
            left = len(steps.scores) - 1 - step
            if not left:  # the last step is the whole-sample fit, whichever way the search went
                variances, filtered = whole
            elif step % stride and min(step, left) > _NEVER_SKIPPED:
                filtered = run_filter(problem, variances)
            else:
                variances, filtered = climb_filtered(problem, variances, _TOLERANCE, _LAST_GAIN)
            if size >= next_restart and left:
                restarts, next_restart = restarts + 1, size + max(3.0, size * _GROWTH_BETWEEN_RESTARTS)
                cold = STARTS[restarts % len(STARTS)].copy()
                other, trial = climb_filtered(problem, cold, _TOLERANCE, _LAST_GAIN)
                if trial.loglik > filtered.loglik:
                    variances, filtered = other, trial
        spread = spread_of(logs, inside, log_sum / size) if weighted else 0.0
        steps.scores[step] = score(problem, filtered, log_sum / size, spread)
        for i in range(5):
            steps.variances[step, i] = variances[i] * filtered.scale
        for j, ratio in enumerate(_t_ratios(problem, filtered)):
            steps.t_ratios[step, j] = ratio
    return Reached(variances, filtered, log_sum, restarts, next_restart)
