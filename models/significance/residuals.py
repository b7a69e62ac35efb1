"""The residual tests of Maravall's Table 2."""

import numpy as np
from scipy.special import chdtrc, ndtr, ndtri

from ..numerics.arrays import Floats
from .statistic import Statistic, ljung_box_terms

# Each test's name, and what a small p-value would mean.
TEST_MEANINGS = {
    "mean": ("Mean (t)", "The errors do not average zero."),
    "ljung_box": ("Ljung-Box", "The errors are correlated over time."),
    "jarque_bera": ("Jarque-Bera", "The errors are not normally distributed."),
    "skewness": ("Skewness (t)", "The errors lean to one side."),
    "kurtosis": ("Kurtosis (t)", "Very large errors are more, or less, common than normal."),
    "pierce": ("Pierce’s seasonal Q", "Errors a year or two apart are correlated."),
    "mcleod_li": ("McLeod-Li", "Large errors come in spells."),
    "runs": ("Runs of signs (t)", "The signs of the errors are not random."),
}
# Two years of half-years are only four lags, which a model's parameters would use up.
_FEWEST_LAGS = 8


def lags_tested(period: int) -> int:
    return max(2 * period, _FEWEST_LAGS)


def residual_tests(residuals: Floats, period: int, parameters: int) -> dict[str, Statistic]:
    """`residuals` are NaN where there is none; `parameters` were estimated to fit their autocorrelations."""
    from statsmodels.stats.stattools import jarque_bera  # slow to load

    known = residuals[np.isfinite(residuals)]
    n, lags = len(known), lags_tested(period)
    terms = ljung_box_terms(residuals, lags)
    varies = known.std() > 1e-6
    normality, _, skewness, kurtosis = jarque_bera(known) if varies else (0.0, 1.0, 0.0, 3.0)
    return {
        "mean": _normal(known.mean() / known.std(ddof=1) * np.sqrt(n) if varies else 0.0),
        "ljung_box": _chi_square(terms.sum(), max(lags - parameters, 1)),
        "jarque_bera": _chi_square(normality, 2),
        "skewness": _normal(skewness * np.sqrt(n / 6)),
        "kurtosis": _normal((kurtosis - 3) * np.sqrt(n / 24)),
        "pierce": _chi_square(terms[period - 1] + terms[2 * period - 1], 2),
        "mcleod_li": _chi_square(ljung_box_terms(residuals**2, lags).sum(), lags),
        "runs": _runs(known > np.median(known)),
    }


def normal_quantiles(residuals: Floats) -> tuple[Floats, Floats]:
    """Where a normal sample of this size would lie, and the residuals in order."""
    ordered = np.sort(residuals[np.isfinite(residuals)])
    return ndtri((np.arange(len(ordered)) + 0.625) / (len(ordered) + 0.25)), ordered


def _normal(value: float) -> Statistic:
    return Statistic(float(value), float(2 * ndtr(-abs(value))))


def _chi_square(value: float, freedom: int) -> Statistic:
    return Statistic(float(value), float(chdtrc(freedom, value)))


def _runs(above: np.ndarray) -> Statistic:
    n, runs = len(above), 1 + np.count_nonzero(np.diff(above))
    expected = 1 + 2 * above.sum() * (n - above.sum()) / n
    variance = (expected - 1) * (expected - 2) / (n - 1)
    return _normal((runs - expected) / np.sqrt(variance) if variance > 0 else 0.0)
