"""Maximum likelihood for the variances: Newton steps with the average information, bounded at zero.

The variances are estimated as they are, not as logs or roots, so that one can reach zero and leave it again.
"""

import numpy as np

from ...numerics.arrays import Floats, Mask
from ...numerics.compiling import kernel
from .likelihood import VOLATILE, Filtered, Problem, average_information, gradient, run_filter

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
def climb(problem: Problem, counts: Mask, start: Floats, tolerance: float, last_gain: float) -> tuple[Floats, Filtered]:
    """Go uphill from `start` until a step promises less than `tolerance`. The variances add up to one.

    A step that promises less than `last_gain` is taken, and saves the cost of looking for another.
    """
    free = VOLATILE + 1 if problem.volatile.any() else VOLATILE
    variances = start.copy()
    variances[free:] = 0.0
    variances /= variances.sum()
    filtered = run_filter(problem, variances, counts)
    for _ in range(_MOST_STEPS):
        slope, smoothed = gradient(problem, counts, filtered)
        information = average_information(problem, counts, filtered, smoothed)
        step, gain = _newton_step(variances, slope, information, free)
        if not gain > tolerance:
            break
        for _ in range(12):
            candidate = variances + step
            candidate /= candidate.sum()
            trial = run_filter(problem, candidate, counts)
            if trial.loglik > filtered.loglik:
                break
            step *= 0.4
        else:
            break
        variances, filtered = candidate, trial
        if gain < last_gain:
            break
    return variances, filtered


@kernel
def maximise(problem: Problem, counts: Mask) -> tuple[Floats, Filtered]:
    """Find the highest peak from the standard starts, then climb it to full precision."""
    variances, filtered = climb(problem, counts, STARTS[0].copy(), _ROUGH, 0.0)
    for i in range(1, len(STARTS)):
        other, trial = climb(problem, counts, STARTS[i].copy(), _ROUGH, 0.0)
        if trial.loglik > filtered.loglik:
            variances, filtered = other, trial
    return climb(problem, counts, variances, PRECISE, 0.0)
