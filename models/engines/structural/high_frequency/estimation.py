"""Maximum likelihood for the variances and λ: Newton steps with exact gradients and the average information."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ....lazy import lazy
from ....limits import LAMBDA_MAX, LAMBDA_MIN
from ....numerics.arrays import Floats, Mask
from ....numerics.rows import padded
from ....system.stopping import stop_if_abandoned
from .recursions import Gains, driven, pulls, smooth_covariance, smooth_means
from .states import VAGUE, States

# A climb stops when a step promises less log-likelihood than this. A rough one is enough to guide a choice.
PRECISE, ROUGH = 2e-3, 0.3
_MOST_STEPS, _MOST_HALVINGS = 60, 6
# These make up an ordinary step of the series, and are scaled to add up to one.
OF_A_STEP = {"irregular": 1.0, "brief": 0.75, "lingering": 0.25, "swell": 0.12, "cycle": 0.05, "level": 1.0}
# In such steps. The first variances are typical of real series. An effect starts large, since a variance falls
# quicker than it climbs.
_FIRST = {"irregular": 0.3, "brief": 0.5, "lingering": 1.0, "swell": 0.1, "cycle": 1.0, "level": 0.03, "weekday": 100.0}
_FIRST_OF_NOISE, _FIRST_OF_DRIFT, _FIRST_OF_EFFECT = 0.5, 0.1, 10.0
# A variance that is clearly positive keeps at least this share in one step, or the quadratic model would overshoot.
_LEAST_KEPT = 0.1
_LONGEST_MOVE_OF_LAMBDA, _DIFFERENCE_IN_LAMBDA, _LEAST_CURVATURE = 0.4, 1e-3, 0.02
# Rounding error must not pass for a perfect fit, whose likelihood would be infinite.
_SMALLEST_SCALE = 1e-20

Working = Callable[[float], Floats]  # the series at any λ


@dataclass(frozen=True, eq=False)
class Point:
    """The filter at some variances. The first column is the series, and any others its derivatives in λ."""

    states: States
    theta: Floats
    columns: Floats
    lam: float = np.nan
    counted: Mask | None = None  # by default, wherever the series is known

    def __post_init__(self) -> None:
        stop_if_abandoned()

    @lazy
    def gains(self) -> Gains:
        return self.states.gains(self.theta, ~np.isnan(self.columns[:, 0]) if self.counted is None else self.counted)

    @lazy
    def filtered(self) -> tuple[Floats, Floats, Floats]:
        return self.states.filtered(self.gains, self.columns)

    @lazy
    def whitened(self) -> Floats:
        return self.filtered[0][:, : self.columns.shape[1]] * np.sqrt(self.gains.weights)[:, None]

    @lazy
    def freedom(self) -> int:
        return int(np.count_nonzero(self.gains.precisions)) - self.states.unknowns

    @lazy
    def scale(self) -> float:
        return max(float(self.whitened[:, 0] @ self.whitened[:, 0]) / self.freedom, _SMALLEST_SCALE)

    @lazy
    def loglik(self) -> float:
        """Diffuse in the unknowns, and with the scale concentrated out."""
        precisions = self.gains.precisions[self.gains.precisions != 0]
        if not (precisions > 0).all():
            return -np.inf
        log_determinant = -np.log(precisions).sum() - self.states.unknowns * np.log(VAGUE)
        return float(-(self.freedom * (np.log(2 * np.pi * self.scale) + 1) + log_determinant) / 2)

    @lazy
    def smoothing_errors(self) -> Floats:
        return smooth_means(self.states.loadings, self.states.decays, self.gains, *self.filtered[:2])

    @lazy
    def backwards(self) -> tuple[Floats, Floats]:
        """The variances of the smoothing errors, and the traces that the gradient needs."""
        states = self.states
        *_, variances, traces = smooth_covariance(
            states.loadings, states.decays, self.gains, states.signals(), np.zeros(1)
        )
        return variances[0], traces

    @lazy
    def slopes(self) -> "Slopes":
        states, gains, traces = self.states, self.gains, self.backwards[1]
        pull = pulls(states.loadings, states.decays, self.smoothing_errors)
        squares = np.array([pull[0] ** 2, np.einsum("ti,ti->i", pull[1:], pull[1:])])[:, : states.size]
        seen, expected = (np.einsum("ki,kij->j", x, states.weights) for x in (squares / self.scale, traces))
        # Each parameter's part of the series' covariance matrix, times the smoothing errors.
        working = driven(states.loadings, states.decays, pull, *map(padded, states.weights))[:, : len(self.theta)]
        whitened = states.filtered(gains, working)[0][:, : len(self.theta)] * np.sqrt(gains.weights)[:, None]
        gradient, information = (seen - expected) / 2, whitened.T @ whitened / (2 * self.scale)
        if self.columns.shape[1] == 1:
            return Slopes(gradient, information, seen / np.maximum(expected, 1e-300))
        z, first, second = self.whitened.T / np.sqrt(self.scale)
        across = -whitened.T @ first / np.sqrt(self.scale)
        # Far from the top the likelihood may not curve down, but a step must still go uphill.
        shared = across @ inverse(information) @ across
        curvature = max(first @ first + z @ second, shared + _LEAST_CURVATURE * first @ first, 1e-12)
        information = np.block([[information, across[:, None]], [across, curvature]])
        return Slopes(np.append(gradient, -z @ first), information, seen / np.maximum(expected, 1e-300))


@dataclass(frozen=True)
class Slopes:
    """In the variances, and then in λ if that is free."""

    gradient: Floats
    information: Floats
    ratios: Floats  # for each variance, the squares that were seen over those that it expects


def _standardised(information: Floats) -> tuple[Floats, Floats]:
    """Parameters differ by many powers of ten, so the matrix is divided by its sizes, which are returned too.

    A ridge is added for those that the data cannot tell apart.
    """
    sizes = np.sqrt(np.maximum(np.diag(information), 1e-300))
    return information / np.outer(sizes, sizes) + 1e-6 * np.eye(len(sizes)), sizes


def inverse(information: Floats) -> Floats:
    standardised, sizes = _standardised(information)
    return np.linalg.inv(standardised) / np.outer(sizes, sizes)


def first_variances(states: States) -> Floats:
    def first(name: str) -> float:
        usual = _FIRST_OF_NOISE if "irregular" in name else _FIRST_OF_DRIFT if "drift" in name else _FIRST_OF_EFFECT
        return _FIRST.get(name, usual)

    return np.array([first(name) for name in states.names])


def in_steps(theta: Floats, names: list[str]) -> Floats:
    step = sum(OF_A_STEP.get(name, 0.0) * variance for name, variance in zip(names, theta, strict=True))
    if not theta.any():  # a step may take every variance to zero
        return (np.array(names) == "irregular").astype(float)
    return np.minimum(theta / max(step, theta.max() / VAGUE**2), VAGUE)


def climb(states: States, z: Floats, theta: Floats, tolerance: float) -> tuple[Point, bool]:
    """The highest point that is reached from some variances, and whether the climb came to an end."""
    return _climb(lambda theta, _: Point(states, theta, z[:, None]), in_steps(theta, states.names), np.nan, tolerance)


def climb_with_lambda(
    states: States, working: Working, theta: Floats, lam: float, tolerance: float
) -> tuple[Point, bool]:
    def at(theta: Floats, lam: float) -> Point:
        below, z, above = (working(lam + k * _DIFFERENCE_IN_LAMBDA) for k in (-1, 0, 1))
        first, second = (above - below) / 2, above - 2 * z + below
        columns = np.column_stack([z, first / _DIFFERENCE_IN_LAMBDA, second / _DIFFERENCE_IN_LAMBDA**2])
        return Point(states, theta, columns, lam)

    return _climb(at, in_steps(theta, states.names), lam, tolerance)


def _climb(at: Callable[[Floats, float], Point], theta: Floats, lam: float, tolerance: float) -> tuple[Point, bool]:
    point = at(theta, lam)
    for _ in range(_MOST_STEPS):
        if point.scale == _SMALLEST_SCALE:  # the regressors fit the series exactly
            return point, True
        step, gain = _newton_step(point)
        if not gain > tolerance:
            return point, True
        for move in _moves(point, step):
            theta = in_steps(np.maximum(point.theta + move[: len(theta)], 0.0), point.states.names)
            trial = at(theta, float(np.clip(point.lam + move[-1], LAMBDA_MIN, LAMBDA_MAX)))
            if trial.loglik > point.loglik:
                break
        else:
            return point, True  # what is left to gain is lost in rounding error
        is_stuck, point = trial.loglik - point.loglik < tolerance / 2, trial
        if is_stuck:
            return point, True
    return point, False


def _moves(point: Point, step: Floats) -> list[Floats]:
    """Newton's step can at most double a variance that is far too small. The ratio of its squares does better."""
    theta, ratios, bold = point.theta, point.slopes.ratios, step.copy()
    is_far = (ratios > 2) & (step[: len(theta)] > theta / 2)
    bold[: len(theta)][is_far] = np.maximum(step[: len(theta)], theta * (ratios - 1))[is_far]
    return [bold] * bool(is_far.any()) + [step * 0.4**k for k in range(_MOST_HALVINGS)]


def _newton_step(point: Point) -> tuple[Floats, float]:
    """The best step within the bounds, and the gain that it promises."""
    theta, slopes = point.theta, point.slopes
    information, sizes = _standardised(slopes.information)
    is_clear = theta * sizes[: len(theta)] > 1
    low, high = -theta * np.where(is_clear, 1 - _LEAST_KEPT, 1.0), VAGUE - theta + 1e-6
    if len(sizes) > len(theta):
        low = np.append(low, max(LAMBDA_MIN - point.lam, -_LONGEST_MOVE_OF_LAMBDA))
        high = np.append(high, min(LAMBDA_MAX - point.lam, _LONGEST_MOVE_OF_LAMBDA))
    root, gradient = np.linalg.cholesky(information), slopes.gradient / sizes
    target = np.linalg.solve(root, gradient)
    step = scipy.optimize.lsq_linear(root.T, target, (low * sizes, high * sizes), "bvls").x
    return step / sizes, float(gradient @ step - step @ information @ step / 2)
