"""Maximum likelihood for ARMA coefficients: quasi-Newton steps from the Gauss-Newton curvature.

AR factors move through their partial autocorrelations, and so stay stationary. MA factors move freely:
a root and its reflection in the unit circle have the same likelihood, so a maximum on the circle is an
ordinary smooth one. A factor with fixed coefficients can do neither, so a step that takes it too far is shortened.
"""

import numpy as np

from ...numerics.arrays import Floats, Mask
from ...numerics.compiling import kernel
from ...numerics.regression import inner, solve
from .likelihood import Evaluation, Problem, evaluate

# At a partial autocorrelation of one, the process would have no variance to start the filter from.
_LARGEST_PARTIAL = 0.9995
# The step of the finite differences that give the gradient.
_NUDGE = 1e-6
# A longer step could jump to another peak, or far outside the unit circle.
_LONGEST_STEP = 0.5
_MOST_STEPS = 200
_NONE_FIXED = np.zeros(0, dtype=bool)


@kernel
def _count_fixed(fixed: Mask, first: int, count: int) -> int:
    total = 0
    for k in range(first, min(first + count, len(fixed))):
        total += fixed[k]
    return total


@kernel
def is_possible(theta: Floats, counts: tuple[int, int, int, int], fixed: Mask) -> bool:
    """Whether each factor with fixed coefficients has its roots outside the unit circle. A wholly fixed MA need not."""
    first = 0
    for factor in range(4):
        count, given = counts[factor], _count_fixed(fixed, first, counts[factor])
        own = theta[first : first + count].copy()
        for k in range(count - 1 if given and (given < count or factor % 2 == 0) else -1, -1, -1):
            partial, before = own[k], own.copy()
            if not abs(partial) < _LARGEST_PARTIAL:
                return False
            for j in range(k):
                own[j] = (before[j] - partial * before[k - 1 - j]) / (1 - partial**2)
        first += count
    return True


@kernel
def _extend_factor(theta: Floats, first: int, last: int, partial: float) -> None:
    """One step of the Durbin-Levinson recursion: the factor that begins at `first` gains the coefficient `last`."""
    before = theta.copy()
    theta[last] = partial
    for j in range(last - first):
        theta[first + j] += partial * before[last - 1 - j]


@kernel
def coefficients(free: Floats, counts: tuple[int, int, int, int], fixed: Mask) -> Floats:
    """The ARMA coefficients that unbounded parameters stand for."""
    theta = free.copy()
    for first, count in ((0, counts[0]), (counts[0] + counts[1], counts[2])):
        for k in range(first, first if _count_fixed(fixed, first, count) else first + count):
            _extend_factor(theta, first, k, _LARGEST_PARTIAL * np.tanh(free[k]))
    return theta


@kernel
def free_parameters(theta: Floats, counts: tuple[int, int, int, int], fixed: Mask) -> Floats:
    """The inverse of `coefficients`, but kept off the boundary, from which no climb could start."""
    free = theta.copy()
    for first, count in ((0, counts[0]), (counts[0] + counts[1], counts[2])):
        for k in range(-1 if _count_fixed(fixed, first, count) else count - 1, -1, -1):
            partial = min(max(free[first + k], -0.98), 0.98)
            before = free.copy()
            free[first + k] = np.arctanh(partial / _LARGEST_PARTIAL)
            for j in range(k):
                free[first + j] = (before[first + j] - partial * before[first + k - 1 - j]) / (1 - partial**2)
    return free


def partials(theta: Floats, counts: tuple[int, int, int, int]) -> Floats:
    """The partial autocorrelations of every factor, with the MA factors treated as the AR ones are."""
    free = free_parameters(theta, counts, _NONE_FIXED)
    free[counts[0] :] = free_parameters(free[counts[0] :], (*counts[1:], 0), _NONE_FIXED)
    return np.tanh(free)


@kernel
def from_partials(point: Floats, counts: tuple[int, int, int, int]) -> Floats:
    theta, first = np.empty(len(point)), 0
    for count in counts:
        for k in range(first, first + count):
            _extend_factor(theta, first, k, _LARGEST_PARTIAL * point[k])
        first += count
    return theta


@kernel
def loglik_of_partials(problem: Problem, point: Floats) -> float:
    return evaluate(problem, from_partials(point, problem.counts)).loglik


@kernel
def _derivatives(problem: Problem, free: Floats, here: Evaluation) -> tuple[Floats, Floats]:
    """The gradient of the log-likelihood, and its Gauss-Newton curvature."""
    k, rows = len(free), len(here.residuals)
    gradient, slopes, curvature = np.empty(k), np.empty((k, rows)), np.empty((k, k))
    variance = max(inner(here.residuals, here.residuals) / rows, 1e-26)
    for i in range(k):
        moved = free.copy()
        moved[i] += _NUDGE
        stays = i == problem.held or problem.fixed[i]
        there = here if stays else evaluate(problem, coefficients(moved, problem.counts, problem.fixed))
        gradient[i] = (there.loglik - here.loglik) / _NUDGE
        for t in range(rows):
            slopes[i, t] = (there.residuals[t] - here.residuals[t]) / _NUDGE
        for j in range(i + 1):
            curvature[i, j] = curvature[j, i] = inner(slopes[i], slopes[j]) / variance
        curvature[i, i] += 1.0  # AR and MA factors that nearly cancel would leave it singular
    return gradient, curvature


@kernel
def climb(problem: Problem, start: Floats, tolerance: float) -> tuple[Floats, float, bool]:
    """Go uphill until a step promises less than `tolerance`: (coefficients, log-likelihood, converged)."""
    free = free_parameters(start, problem.counts, problem.fixed)
    here = evaluate(problem, coefficients(free, problem.counts, problem.fixed))
    gradient, curvature = _derivatives(problem, free, here)
    converged = False
    for _ in range(_MOST_STEPS):
        step = solve(curvature.copy(), gradient.copy())
        promise = inner(step, gradient) / 2
        if not promise > tolerance:
            converged = True
            break
        step *= min(1.0, _LONGEST_STEP / np.sqrt(inner(step, step)))
        for _ in range(14):
            theta = coefficients(free + step, problem.counts, problem.fixed)
            if is_possible(theta, problem.counts, problem.fixed):
                trial = evaluate(problem, theta)
                if trial.loglik > here.loglik + 0.1 * inner(step, gradient):
                    break
            step *= 0.4
        else:
            converged = True  # to the precision of the differences
            break
        free, here = free + step, trial
        before = gradient
        gradient, _ = _derivatives(problem, free, here)
        _update(curvature, step, before - gradient)
    return coefficients(free, problem.counts, problem.fixed), here.loglik, converged


@kernel
def _update(curvature: Floats, step: Floats, change: Floats) -> None:
    """BFGS, with Powell's damping to keep the matrix positive definite."""
    k = len(step)
    expected = np.empty(k)
    for i in range(k):
        expected[i] = inner(curvature[i], step)
    predicted, seen = inner(step, expected), inner(step, change)
    if seen < 0.2 * predicted:
        weight = 0.8 * predicted / (predicted - seen)
        for i in range(k):
            change[i] = weight * change[i] + (1 - weight) * expected[i]
        seen = 0.2 * predicted
    for i in range(k):
        for j in range(k):
            curvature[i, j] += change[i] * change[j] / seen - expected[i] * expected[j] / predicted
