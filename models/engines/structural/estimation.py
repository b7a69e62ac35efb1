"""Maximum likelihood for the variances: Newton steps with the average information, bounded at zero.

The variances are estimated as they are, not as logs or roots, so that one can reach zero and leave it again.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...numerics.arrays import Floats
from ...numerics.compiling import kernel
from ...numerics.regression import sum_of
from . import differenced, likelihood
from .differenced import Differenced
from .likelihood import Problem

# The likelihood often has one peak where the level moves, one where the slope does, and one where the
# seasonal pattern takes the noise. Columns: level, slope, seasonal, irregular, volatile.
STARTS = np.array(
    [
        [0.5, 0.0, 0.002, 0.5, 0.002],
        [0.0, 0.02, 0.002, 1.0, 0.002],
        [0.0, 0.3, 0.001, 1.0, 0.001],
        [0.02, 0.0002, 0.03, 0.3, 0.03],
    ]
)
# A climb stops when a step promises less log-likelihood than this. A rough one is enough to rank the peaks.
PRECISE = 1e-9
_ROUGH = 1e-3
_MOST_STEPS = 100

# There are two ways to the same likelihood. An evaluation by either has `loglik`, `scale`, `freedom` and a regression.
AnyProblem = Problem | Differenced


@kernel
def _newton_step(variances: Floats, slope: Floats, information: Floats, free: int) -> tuple[Floats, float]:
    """The best step within the bounds, by coordinate ascent, and the gain that it promises."""
    step, floor = np.zeros(len(variances)), np.zeros(len(variances))
    for i in range(free):
        # A variance that is clearly positive shrinks by stages, or the quadratic model would overshoot.
        clearly_positive = variances[i] ** 2 * information[i, i] > 1
        floor[i] = -variances[i] * (0.85 if clearly_positive else 1.0)
    gain = 0.0
    for _ in range(200):
        before = gain
        for i in range(free):
            if information[i, i] <= 1e-12:
                continue
            rise = slope[i]
            for j in range(free):
                rise -= information[i, j] * step[j]
            best = max(step[i] + rise / information[i, i], floor[i])
            change, step[i] = best - step[i], best
            gain += change * (rise - change * information[i, i] / 2)
        if gain - before <= 1e-5 * gain:
            break
    return step, gain


@kernel
def _stepped(variances: Floats, step: Floats, share: float, free: int) -> Floats:
    """Moved by a share of the step, and made to add up to one."""
    moved = np.zeros(len(variances))
    for i in range(free):
        moved[i] = variances[i] + share * step[i]
    total = sum_of(moved)
    for i in range(free):
        moved[i] /= total
    return moved


def _climb_with(evaluate: Callable[..., Any], derivatives: Callable[..., Any]) -> Callable[..., tuple[Floats, Any]]:
    @kernel
    def climb(problem: AnyProblem, start: Floats, tolerance: float, last_gain: float) -> tuple[Floats, Any]:
        """A step that promises less than `last_gain` is taken, and saves the cost of looking for another."""
        free = problem.variances
        variances = _stepped(start, start, 0.0, free)
        here = evaluate(problem, variances)
        for _ in range(_MOST_STEPS):
            slope, information = derivatives(problem, here)
            step, gain = _newton_step(variances, slope, information, free)
            if not gain > tolerance:
                break
            for tries in range(12):
                candidate = _stepped(variances, step, 0.4**tries, free)
                trial = evaluate(problem, candidate)
                if trial.loglik > here.loglik:
                    break
            else:
                break
            variances, here = candidate, trial
            if gain < last_gain:
                break
        return variances, here

    return climb


climb_filtered = _climb_with(likelihood.run_filter, likelihood.derivatives)
_climb_differenced = _climb_with(differenced.evaluate, differenced.derivatives)


def evaluate(problem: AnyProblem, variances: Floats) -> Any:
    if isinstance(problem, Differenced):
        return differenced.evaluate(problem, variances)
    return likelihood.run_filter(problem, variances)


def climb(problem: AnyProblem, start: Floats, tolerance: float) -> tuple[Floats, Any]:
    """Go uphill from `start` until a step promises less than `tolerance`. The variances add up to one."""
    compiled = _climb_differenced if isinstance(problem, Differenced) else climb_filtered
    return compiled(problem, start, tolerance, 0.0)


def maximise(problem: AnyProblem) -> tuple[Floats, Any]:
    """Find the highest peak from the standard starts, then climb it to full precision."""
    variances, _ = max((climb(problem, start, _ROUGH) for start in STARTS), key=lambda peak: peak[1].loglik)
    return climb(problem, variances, PRECISE)
