import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from seasonlens.models.numerics.line_search import crossing, highest

SHAPES = [
    lambda x: -((x - 0.3) ** 2),
    lambda x: -np.cosh(9 * (x + 0.71)),
    lambda x: -(abs(x - 1.234) ** 1.3),
    lambda x: np.sin(4 * x) + x / 9,
    lambda x: x,
    lambda x: -np.exp(x),
    lambda x: 0.0,
]


@pytest.mark.parametrize("tolerance", [0.02, 2e-4])
@pytest.mark.parametrize("function", SHAPES)
def test_the_highest_point_is_scipys(function, tolerance):
    """Released estimates of λ came from there, and are rounded to more digits than the tolerance settles."""
    theirs = minimize_scalar(lambda x: -function(x), bounds=(-1, 2), options={"xatol": tolerance}).x
    assert highest(function, -1.0, 2.0, tolerance) == pytest.approx(theirs, abs=1e-9)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(
    "shape",
    [
        lambda x: x - 0.2,
        lambda x: np.sqrt(x) - 0.1,
        lambda x: max(x - 0.4, 0) * 50 - 1.96,
        lambda x: np.expm1(9 * x) - 1,
    ],
)
def test_the_crossing(shape, side):
    found = crossing(lambda x: shape(side * x), 0.0, side * 0.5, 1e-6)
    assert side * found == pytest.approx(brentq(shape, 0, 0.5), abs=1e-5)
