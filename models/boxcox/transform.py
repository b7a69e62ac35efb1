"""The Box-Cox transformation, its inverse and its derivative in λ."""

import numpy as np
from scipy.special import exprel

from ..numerics.arrays import Floats


def boxcox(y: Floats, lam: float) -> Floats:
    """(y^λ − 1)/λ. At λ = 1 it is linear, and takes values of any sign."""
    if lam == 1:
        return y - 1
    x = np.log(y)
    return x * exprel(lam * x)


def inverse(u: Floats, lam: float) -> Floats:
    """(1 + λu)^(1/λ). Beyond the transformation's range it is zero for λ > 0 and infinite for λ < 0."""
    if lam == 1:
        return u + 1
    with np.errstate(divide="ignore", over="ignore"):
        return np.exp(u if lam == 0 else np.log1p(np.maximum(lam * u, -1.0)) / lam)


def derivative(y: Floats, lam: float) -> Floats:
    """The derivative of `boxcox` in λ: the constructed variable of the score test."""
    x = np.log(y)
    power = lam * x
    # The closed form cancels to nothing near zero, where the series is exact to rounding.
    small = np.abs(power) < 1e-3
    safe = np.where(small, 1.0, power)
    closed = (np.exp(safe) - exprel(safe)) / safe
    return x**2 * np.where(small, 1 / 2 + power / 3 + power**2 / 8 + power**3 / 30, closed)
