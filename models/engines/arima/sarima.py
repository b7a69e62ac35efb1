"""A seasonal ARIMA model as plain data. Every polynomial has the signs of (1 + θB), lowest power first."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np

from ...numerics.arrays import Floats
from .options import Order

AIRLINE: Order = (0, 1, 1, 0, 1, 1)
FACTORS = ("ar", "ma", "sar", "sma")


def product(*polynomials: Floats) -> Floats:
    """Of polynomials that begin with 1."""
    return reduce(np.convolve, [polynomial for polynomial in polynomials if len(polynomial) > 1] or [np.ones(1)])


def in_lags(coefficients: Floats, lag: int = 1) -> Floats:
    """1 + c₁Bˡ + c₂B²ˡ + …"""
    polynomial = np.zeros(len(coefficients) * lag + 1)
    polynomial[0], polynomial[lag::lag] = 1.0, coefficients
    return polynomial


@lru_cache
def differencing(d: int, seasonal_d: int, period: int) -> Floats:
    step = np.array([-1.0])
    return product(*[in_lags(step)] * d, *[in_lags(step, period)] * seasonal_d)


def inverse_roots(coefficients: Floats) -> np.ndarray:
    """Of 1 + c₁B + c₂B² + …; all lie inside the unit circle if it is stationary or invertible."""
    return -coefficients if len(coefficients) < 2 else np.roots(in_lags(coefficients))


def from_inverse_roots(roots: np.ndarray) -> Floats:
    """The coefficients after the leading one."""
    polynomial = [1.0]
    for root in roots.tolist():  # as `np.poly`, which takes ten times as long for so few
        polynomial = [now - root * before for now, before in zip([*polynomial, 0.0], [0.0, *polynomial], strict=True)]
    return np.array([value.real for value in polynomial[1:]])


def capped(coefficients: Floats, limit: float) -> Floats:
    """The same factor with every inverse root reflected into the unit circle and pulled within `limit`."""
    if sum(map(abs, coefficients.tolist())) <= limit ** len(coefficients):
        return coefficients
    roots = inverse_roots(coefficients)
    sizes = np.maximum(np.abs(roots), 1e-100)
    if sizes.max() <= limit:
        return coefficients
    return from_inverse_roots(roots / sizes * np.minimum(np.minimum(sizes, 1 / sizes), limit))


def parameter_names(order: Order) -> list[str]:
    return [f"{factor}{k + 1}" for factor, count in zip(FACTORS, counts(order), strict=True) for k in range(count)]


def counts(order: Order) -> tuple[int, int, int, int]:
    """The number of coefficients in each factor: AR, MA, seasonal AR, seasonal MA."""
    p, _, q, seasonal_p, _, seasonal_q = order
    return p, q, seasonal_p, seasonal_q


def order_text(order: Order, skipped: Collection[str] = ()) -> str:
    """A factor that lacks some of its coefficients is given by the lags that it has, as in (0,1,[1,3])."""
    lags = (
        [k + 1 for k in range(count) if f"{factor}{k + 1}" not in skipped]
        for factor, count in zip(FACTORS, counts(order), strict=True)
    )
    p, q, seasonal_p, seasonal_q = (
        len(own) if own == list(range(1, len(own) + 1)) else f"[{','.join(map(str, own))}]" for own in lags
    )
    return f"({p},{order[1]},{q})({seasonal_p},{order[4]},{seasonal_q})"


@dataclass(frozen=True, eq=False)
class Sarima:
    ar: Floats
    ma: Floats
    sar: Floats
    sma: Floats
    d: int
    seasonal_d: int
    period: int

    @classmethod
    def of(cls, order: Order, period: int, theta: Floats) -> "Sarima":
        p, q, seasonal_p, _ = counts(order)
        seasonal = theta[p + q :]
        return cls(
            theta[:p], theta[p : p + q], seasonal[:seasonal_p], seasonal[seasonal_p:], order[1], order[4], period
        )

    @property
    def order(self) -> Order:
        return len(self.ar), self.d, len(self.ma), len(self.sar), self.seasonal_d, len(self.sma)

    @property
    def theta(self) -> Floats:
        return np.concatenate([self.ar, self.ma, self.sar, self.sma])

    @property
    def factors(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The AR, MA, seasonal AR and seasonal MA polynomials."""
        return (in_lags(self.ar), in_lags(self.ma), in_lags(self.sar, self.period), in_lags(self.sma, self.period))

    @property
    def stationary(self) -> Floats:
        return product(*self.factors[::2])

    @property
    def differences(self) -> Floats:
        return differencing(self.d, self.seasonal_d, self.period)

    @property
    def moving_average(self) -> Floats:
        return product(*self.factors[1::2])

    @property
    def is_stationary(self) -> bool:
        return all((np.abs(inverse_roots(factor)) < 1).all() for factor in (self.ar, self.sar))

    def with_ma_within(self, limit: float) -> "Sarima":
        """Each factor is capped in its own variable, so a seasonal coefficient may go as far as a regular one."""
        ma, sma = capped(self.ma, limit), capped(self.sma, limit)
        return self if ma is self.ma and sma is self.sma else replace(self, ma=ma, sma=sma)

    def __str__(self) -> str:
        values = zip(parameter_names(self.order), self.theta, strict=True)
        coefficients = ", ".join(f"{name} = {value:.3f}".replace("-", "−") for name, value in values)
        return f"ARIMA{order_text(self.order)}" + (f" with {coefficients}" if coefficients else "")
