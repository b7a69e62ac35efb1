"""What the lessons measure. Each sentence that a lesson says of its charts gets its numbers here."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ...boxcox.moments import delta_method, integration, near_edge
from ...boxcox.transform import boxcox, inverse
from ...families.amounts import PowerScale
from ...families.back import BandedEstimate, back_transform
from ...fitting.choices import Choices
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...selection.resolve import adjust_series, resolve
from ...series.observations import Observations
from ...spec import Spec
from ..forward_search.search import SCORE_LIMIT, Search
from .simulated import with_known_truth


def plain_fit(series: Observations, lam: float = 0.0, **options: object) -> Choices:
    """The structural model with nothing chosen automatically, so that no outlier is set aside unseen."""
    return resolve(series, Spec.checked({"lam": lam, "calendar": (), "outliers": ()} | options))


def around_the_trend(values: Floats) -> Floats:
    """Monthly values less the straight lines that join their yearly means: a row for each whole year."""
    years = values[: len(values) // 12 * 12].reshape(-1, 12)
    trend = scipy.interpolate.make_interp_spline(12 * np.arange(len(years)) + 5.5, years.mean(axis=1), k=1)
    return years - trend(np.arange(years.size)).reshape(years.shape)


@dataclass(frozen=True)
class Swings:
    """Each year's distance from its low to its high, once the trend is out, in % of their mean."""

    yearly: Floats

    @classmethod
    def of(cls, series: Observations, lam: float) -> "Swings":
        sizes = np.ptp(around_the_trend(boxcox(series.values, lam)), axis=1)
        return cls(100 * sizes / sizes.mean())

    @property
    def fitted(self) -> Floats:
        """Steady growth through all the years, since the first and the last alone are too noisy to compare."""
        years = np.arange(len(self.yearly))
        return np.exp(np.polyval(np.polyfit(years, np.log(self.yearly), 1), years))

    @property
    def ratio(self) -> float:
        return float(self.fitted[-1] / self.fitted[0])


def share_rejecting(search: Search) -> float:
    """Of the search's steps."""
    return float(np.mean(np.abs(search.steps.scores) > SCORE_LIMIT))


def march_less_april(adjusted: Floats) -> Floats:
    """For each year of a series that starts in January."""
    return adjusted[2::12] - adjusted[3::12]


def power_mean(values: Floats, lam: float) -> float:
    """The level around which the values' effects cancel on the transformed scale."""
    return float(inverse(boxcox(values, lam).mean(keepdims=True), lam)[0])


def half_widths_away(truth: Floats, band: BandedEstimate) -> Floats:
    """How many times as wide the band would have to be to reach the truth."""
    edge = np.where(truth > band.median, band.upper, band.lower)
    return (truth - band.median) / (edge - band.median)


@dataclass(frozen=True)
class BandTrials:
    """Series with a known truth, each adjusted with its λ estimated."""

    first: Adjustment
    truth: Floats  # of the first
    plug_in: Floats  # for every date of every series, its `half_widths_away`
    full: Floats

    @classmethod
    def run(cls, years: int, count: int) -> "BandTrials":
        spec = Spec(calendar=(), outliers=(), disrupted=(), keep_level=False)
        cases = (with_known_truth(seed, years) for seed in range(count))
        trials = [(adjust_series(y, spec), truth) for y, truth in cases]
        return cls(
            *trials[0],
            np.concatenate([half_widths_away(truth, each.bands.plug_in.sa) for each, truth in trials]),
            np.concatenate([half_widths_away(truth, each.sa) for each, truth in trials]),
        )

    def missed(self, widening: float) -> float:
        """The share of dates that the plug-in band misses when it is so many times as wide."""
        return float(np.mean(self.plug_in > widening))

    @property
    def missed_by_the_full_band(self) -> float:
        return float(np.mean(self.full > 1))


@dataclass(frozen=True)
class TransformedBack:
    """The distribution of 100 · inverse(U), for a normal U around zero."""

    density: pd.Series
    median: float
    mean: float | None  # None if the right tail is too long for one
    at_zero: float  # the chance of a U below the transformation's range

    @classmethod
    def of(cls, lam: float, spread: float) -> "TransformedBack":
        y = np.linspace(0.01, 3, 300)
        density = np.exp(-((boxcox(y, lam) / spread) ** 2) / 2) * y ** (lam - 1) / (spread * np.sqrt(2 * np.pi))
        summary = back_transform(np.zeros(1), np.full(1, spread**2), PowerScale(lam, 100.0))
        return cls(
            pd.Series(density / 100, 100 * y),
            float(summary.median[0]),
            None if summary.no_mean[0] else float(summary.mean[0]),
            # At λ = 1 the transformation is a straight line, and goes on below zero.
            float(scipy.special.ndtr(-1 / (lam * spread))) if lam > 0 and lam != 1 else 0.0,
        )


def correction_factors(median: float, variance: float, lambdas: Floats) -> pd.DataFrame:
    """What the median, and the delta method's variance, must be multiplied by; NaN where there is no mean."""
    rows = []
    for lam in lambdas.tolist():
        m, v = boxcox(np.array([median]), lam), np.array([variance])
        unusable = lam < 0 and near_edge(m, v, lam)[0]
        rows.append([np.nan] * 2 if unusable else np.ravel(integration(m, v, lam)) / np.ravel(delta_method(m, v, lam)))
    return pd.DataFrame(rows, index=lambdas, columns=["mean", "variance"])
