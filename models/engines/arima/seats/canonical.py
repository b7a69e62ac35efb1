"""Split an ARIMA model's pseudo-spectrum into trend, seasonal, transitory and as much white noise as possible."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebadd

from ....numerics.arrays import Floats
from ..sarima import Sarima, differencing, from_inverse_roots, in_lags, inverse_roots, product
from ..state_space import Process
from .chebyshev import factorise, lengthened, minimum, multiples, spectrum_of

# SEATS's own limits. An AR root that is weaker than these, or further from a seasonal frequency, is transitory.
_TREND_MODULUS = 0.5
_SEASONAL_TOLERANCE = np.radians(2)
_ONE = np.ones(1)


@dataclass(frozen=True)
class Limits:
    """Those in which the versions of SEATS differ. The defaults are JDemetra+'s."""

    # The largest MA root that is decomposed. Nearer to one, a component would be fixed for ever, and its filter would
    # never converge.
    moving_average: float = 0.95
    # How strong an AR root must be to be seasonal: a negative one, and a complex one at a seasonal frequency.
    negative: float = 0.8
    cyclical: float = 0.0


USUAL, OF_X13 = Limits(), Limits(0.99, 0.5, 0.5)


@dataclass(frozen=True)
class _Part:
    stationary: Floats
    differences: Floats
    numerator: Floats  # of its spectrum, once its minimum has gone to the irregular


@dataclass(frozen=True)
class Split:
    parts: dict[str, _Part]
    irregular_variance: float

    @property
    def admissible(self) -> bool:
        return self.irregular_variance >= 0

    def components(self, variance: float = 1.0) -> dict[str, Process]:
        """Each component's own model, for a series whose innovations have the given variance."""
        processes = {
            name: Process(part.stationary, part.differences, *factorise(variance * part.numerator))
            for name, part in self.parts.items()
        }
        return processes | {"irregular": Process(_ONE, _ONE, _ONE, variance * self.irregular_variance)}


def split(model: Sarima, limits: Limits = USUAL) -> Split:
    """Partial fractions, with each one's minimum moved to the irregular."""
    factors = _allocate(model, limits)
    polynomials, ma = {name: product(*factor) for name, factor in factors.items()}, model.moving_average
    denominators = {name: spectrum_of(polynomial) for name, polynomial in polynomials.items()}
    numerator = spectrum_of(ma[: np.flatnonzero(ma)[-1] + 1])
    sizes = {name: len(denominator) - 1 for name, denominator in denominators.items()}
    # The transitory takes the polynomial quotient too, which a constant alone would make plain white noise.
    sizes["transitory"] = max(sizes["transitory"] + 1, len(numerator) - sizes["trend"] - sizes["seasonal"])
    total = sum(sizes.values())
    system = np.hstack(
        [
            multiples(spectrum_of(product(*(other for key, other in polynomials.items() if key != name))), size, total)
            for name, size in sizes.items()
        ]
    )
    solution = np.linalg.solve(system, lengthened(numerator, total)).astype(float)

    parts, noise = {}, 0.0
    for name, size in sizes.items():
        own, solution = solution[:size], solution[size:]
        if len(own) == len(denominators[name]) == 1:
            noise += own[0]
        elif len(own):
            least = minimum(own, denominators[name])
            rest = lengthened(own, max(size, len(denominators[name])))
            rest[: len(denominators[name])] -= least * denominators[name]
            parts[name] = _Part(*factors[name], rest)
            noise += least
    return Split(parts, 0.0 if -1e-10 < noise < 0 else float(noise))


def combine(processes: list[Process]) -> Process:
    """The model of a sum of independent components."""
    denominators = [process.autoregressive for process in processes]
    numerator: np.ndarray = np.zeros(1)
    for k, process in enumerate(processes):
        others = denominators[:k] + denominators[k + 1 :]
        numerator = chebadd(numerator, process.variance * spectrum_of(product(process.moving_average, *others)))
    stationary = product(*(process.stationary for process in processes))
    return Process(stationary, product(*(process.differences for process in processes)), *factorise(numerator))


def _allocate(model: Sarima, limits: Limits) -> dict[str, tuple[Floats, Floats]]:
    """Each component's stationary AR factor and its differences."""
    period = model.period
    roots = list(inverse_roots(model.ar).astype(complex))
    for yearly in inverse_roots(model.sar):
        turns = (np.arange(period) + np.angle(yearly) / (2 * np.pi)) / period
        roots.extend(abs(yearly) ** (1 / period) * np.exp(2j * np.pi * turns))
    owners = [_owner(root, period, limits) for root in roots]
    differences = {
        "trend": differencing(model.d + model.seasonal_d, 0, period),
        "seasonal": np.ones(period if model.seasonal_d else 1),
        "transitory": _ONE,
    }
    return {
        name: (
            in_lags(from_inverse_roots(np.array([r for r, o in zip(roots, owners, strict=True) if o == name]))),
            unit,
        )
        for name, unit in differences.items()
    }


def _owner(root: complex, period: int, limits: Limits) -> str | None:
    modulus, angle, seasonal_step = abs(root), abs(np.angle(root)), 2 * np.pi / period
    if modulus < 1e-8:
        return None
    if angle < seasonal_step / 2 - 1e-9:  # a cycle of more than two years
        return "trend" if modulus > _TREND_MODULUS else "transitory"
    if angle > np.pi - 1e-6 and period % 2 == 0:  # an odd number of seasons has no harmonic that alternates
        return "seasonal" if modulus > limits.negative else "transitory"
    off_season = abs(angle - seasonal_step * round(angle / seasonal_step))
    return "seasonal" if off_season <= _SEASONAL_TOLERANCE and modulus > limits.cyclical else "transitory"
