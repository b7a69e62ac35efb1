"""Searches along one variable. SciPy has both, but its optimisers take longer to load than a series to adjust."""

import math
from collections.abc import Callable
from functools import cache

_GOLDEN_SHARE = (3 - math.sqrt(5)) / 2
# Near a smooth top, a function cannot tell apart two points that are closer than this share of their size.
_RESOLUTION = math.sqrt(2.2e-16)
_MOST_STEPS = 200


def highest(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Where a function has a peak between two bounds, by Brent's mixture of parabolas and golden sections."""
    first = low + _GOLDEN_SHARE * (high - low)
    best = second = third = (function(first), first)
    step = step_before = 0.0
    for _ in range(_MOST_STEPS):
        x, middle = best[1], (low + high) / 2
        least = _RESOLUTION * abs(x) + tolerance / 3
        if max(x - low, high - x) <= 2 * least:
            break
        to_vertex = _to_vertex(best, second, third)
        # A parabola is trusted while its steps shrink fast, and stay within the bounds.
        if abs(step_before) > least and abs(to_vertex) < abs(step_before) / 2 and low < x + to_vertex < high:
            is_by_a_bound = min(x + to_vertex - low, high - x - to_vertex) < 2 * least
            step_before, step = step, math.copysign(least, middle - x) if is_by_a_bound else to_vertex
        else:
            step_before = (low if x >= middle else high) - x
            step = _GOLDEN_SHARE * step_before
        trial = x + (max(step, least) if step >= 0 else min(step, -least))
        new = function(trial), trial
        if new[0] >= best[0]:
            low, high = (x, high) if trial >= x else (low, x)
            best, second, third = new, best, second
            continue
        low, high = (trial, high) if trial < x else (low, trial)
        if new[0] >= second[0] or second[1] == x:
            second, third = new, second
        elif new[0] >= third[0] or third[1] in (x, second[1]):
            third = new
    return best[1]


def _to_vertex(best: tuple[float, float], *others: tuple[float, float]) -> float:
    """From the best point to the vertex of the parabola through all three. Each is a value and its place."""
    (rise, run), (other_rise, other_run) = ((value - best[0], x - best[1]) for value, x in others)
    bend = 2 * (rise * other_run - other_rise * run)
    return (rise * other_run**2 - other_rise * run**2) / bend if bend else math.inf


def crossing(function: Callable[[float], float], inside: float, outside: float, tolerance: float) -> float:
    """Where a nearly straight function rises through zero, by secants that keep within the two points."""
    function, before, last = cache(function), inside, outside
    for _ in range(_MOST_STEPS):
        rise = function(last) - function(before)
        trial = last - function(last) * (last - before) / rise if rise else math.inf
        if abs(trial - last) < tolerance or abs(outside - inside) < tolerance:
            break
        before, last = last, trial if min(inside, outside) < trial < max(inside, outside) else (inside + outside) / 2
        inside, outside = (inside, last) if function(last) > 0 else (last, outside)
    return last
