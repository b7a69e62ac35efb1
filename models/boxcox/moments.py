"""The mean and variance of inverse(U) for a normal U, by each method of Proietti and Riani.

Every function takes the mean m and variance v of U, and returns the mean and variance on the original scale.
"""

from collections.abc import Callable
from math import factorial

import numpy as np
from scipy.special import ndtr

from ..errors import InputError
from ..numerics.arrays import Floats, Mask
from .transform import inverse

Pair = tuple[Floats, Floats]

# The distribution is taken to end this many standard deviations from its centre.
REACH = 8.0
_HERMITE_NODES, _HERMITE_WEIGHTS = np.polynomial.hermite_e.hermegauss(20)  # all within REACH
_LEGENDRE_NODES, _LEGENDRE_WEIGHTS = np.polynomial.legendre.leggauss(64)
_SERIES_TERMS = 8


def near_edge(m: Floats, v: Floats, lam: float) -> Mask:
    """Where the distribution reaches the end of the transformation's range: zero, or for λ < 0 a pole."""
    return _reaches_edge(m, v, lam) & (lam != 1)


def _reaches_edge(m: Floats, v: Floats, lam: float) -> Mask:
    return 1 + lam * m <= REACH * abs(lam) * np.sqrt(v)


def delta_method(m: Floats, v: Floats, lam: float) -> Pair:
    """The median, and the variance of the inverse's tangent there."""
    median = inverse(m, lam)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return median, np.where(v > 0, v * np.abs(median) ** (2 - 2 * lam), 0.0)


def integration(m: Floats, v: Floats, lam: float, then: Callable[[Floats], Floats] | None = None) -> Pair:
    """`then` is one more map after the inverse, which is zero for zero and for anything negative."""

    def back(u: Floats) -> Floats:
        return then(inverse(u, lam)) if then else inverse(u, lam)

    values = back(m[:, None] + np.sqrt(v)[:, None] * _HERMITE_NODES)
    weights = _HERMITE_WEIGHTS / _HERMITE_WEIGHTS.sum()
    mean = values @ weights
    variance = (values - mean[:, None]) ** 2 @ weights
    kinked = (_reaches_edge if then else near_edge)(m, v, lam) & (v > 0)
    if kinked.any():
        mean[kinked], variance[kinked] = _integrate_from_zero(m[kinked], np.sqrt(v[kinked]), lam, back)
    return mean, variance


def _integrate_from_zero(m: Floats, sd: Floats, lam: float, back: Callable[[Floats], Floats]) -> Pair:
    """For λ > 0 the inverse has a corner where it meets zero; start there, with nodes crowded towards it."""
    corner = np.minimum((-1 / lam - m) / sd, REACH)[:, None]
    share, length = (_LEGENDRE_NODES + 1) / 2, REACH + 2 - corner
    nodes = corner + length * share**2
    weights = _LEGENDRE_WEIGHTS * length * share * np.exp(-(nodes**2) / 2) / np.sqrt(2 * np.pi)
    values = back(m[:, None] + sd[:, None] * nodes)
    mean = (values * weights).sum(axis=1)
    return mean, ((values - mean[:, None]) ** 2 * weights).sum(axis=1) + mean**2 * ndtr(corner[:, 0])


def has_closed_form(lam: float) -> bool:
    return lam == 0 or (0.05 <= lam <= 1 and abs(1 / lam - round(1 / lam)) < 1e-9)


def exact(m: Floats, v: Floats, lam: float) -> Pair:
    if not has_closed_form(lam):
        raise InputError(
            f"Exact moments exist only at λ = 0 and where 1/λ is a whole number, not at λ = {lam:g}. "
            'Use moments="integration".'
        )
    if lam == 0:
        mean = np.exp(m + v / 2)
        return mean, mean**2 * np.expm1(v)
    return series(m, v, lam, terms=round(1 / lam))


def series(m: Floats, v: Floats, lam: float, terms: int = _SERIES_TERMS) -> Pair:
    """The moments of the inverse's Taylor polynomial, which is the inverse itself at degree 1/λ."""
    if lam == 1:
        return m + 1, v
    degrees = np.arange(1, terms + 1)
    slopes = np.cumprod((1 - (degrees - 1) * lam) / degrees)
    coefficients = slopes * np.sqrt(_relative_variance(m, v, lam))[:, None] ** degrees
    normal = np.array(
        [0 if j % 2 else factorial(j) / (factorial(j // 2) * 2 ** (j // 2)) for j in range(2 * terms + 1)]
    )
    covariance = normal[degrees[:, None] + degrees] - np.outer(normal[degrees], normal[degrees])
    median = inverse(m, lam)
    spread = ((coefficients @ covariance) * coefficients).sum(axis=1)
    return median * (1 + coefficients @ normal[degrees]), median**2 * spread


def taylor(m: Floats, v: Floats, lam: float) -> Pair:
    median, variance = delta_method(m, v, lam)
    return median * (1 + (1 - lam) * _relative_variance(m, v, lam) / 2), variance


def guerrero(m: Floats, v: Floats, lam: float) -> Pair:
    median, variance = delta_method(m, v, lam)
    if lam == 0:
        return median * np.exp(v / 2), variance
    root = np.sqrt(np.maximum(1 + 2 * lam * (1 - lam) * _relative_variance(m, v, lam), 0.0))
    return median * ((1 + root) / 2) ** (1 / lam), variance


def simulation(m: Floats, errors: Floats, back: Callable[[Floats], Floats]) -> Pair:
    """From draws of the estimation error, a column a draw; each is used with both signs."""
    values = back(m[:, None] + np.hstack([errors, -errors]))
    return values.mean(axis=1), values.var(axis=1)


def _relative_variance(m: Floats, v: Floats, lam: float) -> Floats:
    base = 1 + lam * m
    return np.divide(v, base**2, out=np.zeros_like(v), where=base > 0)


FORMULAS: dict[str, Callable[[Floats, Floats, float], Pair]] = {
    "integration": integration,
    "exact": exact,
    "series": series,
    "taylor": taylor,
    "guerrero": guerrero,
}
