"""The forward search's inner loop."""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Floats, Ints, Mask
from ...numerics.compiling import kernel
from ...numerics.rows import dot
from .estimation import STARTS, climb, maximise
from .likelihood import Filtered, Problem

# A step stops within a twentieth of a standard error of the maximum, which no chart can show.
_TOLERANCE = 1e-3
# A warm start follows one peak, so as the subset grows, cold starts check for a higher one.
_GROWTH_BETWEEN_RESTARTS = 0.025


class Steps(NamedTuple):
    """A row for each subset size."""

    entered: Ints  # -1 for the starting subset
    scores: Floats
    variances: Floats
    t_ratios: Floats


@kernel
def squared_residuals(problem: Problem, filtered: Filtered) -> Floats:
    """Squared standardised one-step errors at all dates, with the coefficients at their subset estimates."""
    squares = np.empty(len(filtered.errors))
    for t in range(len(squares)):
        squares[t] = dot(filtered.errors, t, filtered.weights, problem.regressors) ** 2
    return squares / filtered.error_variances


@kernel
def score(problem: Problem, filtered: Filtered, mean_log: float) -> float:
    """Minus the t ratio of the constructed variable w, which rides in the column after z.

    Moving to the subset's geometric mean turns w into w − mean_log · z, but for a factor and a constant.
    """
    z, w = problem.regressors, problem.regressors + 1
    slope = -filtered.weights[w, z] - mean_log
    return -slope * np.sqrt((filtered.freedom - 1) * filtered.squares[z] / filtered.squares[w])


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


@kernel
def run_search(problem: Problem, observed: Mask, start: Mask, logs: Floats, proportional: bool) -> Steps:
    """Grow the subset from `start` to all that is observed. `logs` are those of the series that z is made of."""
    inside = start.copy()
    size, log_sum, count = 0, 0.0, 1
    for t in range(len(inside)):
        size += inside[t]
        log_sum += logs[t] if inside[t] else 0.0
        count += observed[t] and not inside[t]
    steps = Steps(np.full(count, -1), np.empty(count), np.empty((count, 5)), np.empty((count, problem.regressors)))
    variances, filtered = maximise(problem, inside)
    restarts, next_restart = 0, size + 3.0
    for step in range(count):
        if step:
            squares = squared_residuals(problem, filtered)
            date = _next_to_enter(squares, observed, inside, len(problem.volatile), proportional)
            steps.entered[step], inside[date] = date, True
            size, log_sum = size + 1, log_sum + logs[date]
            # The last step is the whole-sample fit, whichever way the search went.
            last = step == count - 1
            variances, filtered = maximise(problem, inside) if last else climb(problem, inside, variances, _TOLERANCE)
            if size >= next_restart and not last:
                restarts, next_restart = restarts + 1, size + max(3.0, size * _GROWTH_BETWEEN_RESTARTS)
                cold = STARTS[restarts % len(STARTS)].copy()
                other, trial = climb(problem, inside, cold, _TOLERANCE)
                if trial.loglik > filtered.loglik:
                    variances, filtered = other, trial
        steps.scores[step] = score(problem, filtered, log_sum / size)
        for i in range(5):
            steps.variances[step, i] = variances[i] * filtered.scale
        for j, ratio in enumerate(_t_ratios(problem, filtered)):
            steps.t_ratios[step, j] = ratio
    return steps
