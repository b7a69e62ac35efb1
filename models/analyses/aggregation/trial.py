"""Both adjustments, tried on parts that are simulated from their joint model, so that the truth is known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy  # which loads a sub-package on first use, and so keeps the start quick

from ...fitting.sample import Sample
from ...limits import MAX_PARTS_IN_FULL
from ...numerics.arrays import Floats, Mask
from ...results.correction import resting_at
from ...results.decomposition import Decomposition
from ...statespace.model import symmetric_root
from .joint import JointModel

# Dates times draws. With so many, chance moves the ratio of the two errors by about 1%.
_VALUES_A_PART = 16_000
_FEWEST_DRAWS = 8
# A simulated value stays within this factor of the data's range, and so within that of any transformation.
_REACH = 3.0


@dataclass(frozen=True)
class Trial:
    """Arrays have a row a date and a column a draw, and those of the parts a layer a part."""

    series: Floats
    truths: Floats  # the parts' true adjusted series
    weights: Floats
    ordinary: Mask  # the dates at which errors are counted

    @classmethod
    def of(cls, joint: JointModel, weights: Floats, total: Sample, seed: int) -> "Trial":
        """The parts keep their own trends and average seasonal patterns, and get new shocks."""
        generator, n, period = np.random.default_rng(seed), len(total.series), total.series.period
        shape = len(joint.parts), n, max(values_a_part(_VALUES_A_PART, len(joint.parts)) // n, _FEWEST_DRAWS)
        averages = np.array([_season_means(part.smoothed("seasonal").mean, period) for part in joint.parts])
        noises, seasonals = np.zeros(shape), np.zeros(shape) + averages[:, :, None]
        for kind, covariance in joint.covariances.items():
            paths = seasonals if kind == "seasonal" else noises
            roots = symmetric_root(covariance) / joint.sizes[:, None]
            paths += np.tensordot(roots, _unit_paths(kind, generator, shape, period), 1)
        return cls.made_of(joint.parts, noises, seasonals, weights, total)

    @classmethod
    def made_of(
        cls, parts: Sequence[Decomposition], noises: Floats, seasonals: Floats, weights: Floats, total: Sample
    ) -> "Trial":
        """From what is added to each part's own slow trend, on its working scale."""
        series, truths = zip(*map(_simulated, parts, noises, seasonals), strict=True)
        samples = [total, *(part.fit.model.sample for part in parts)]
        unusual = np.any([each.missing | each.disrupted | each.closures.shutdown for each in samples], axis=0)
        too_few = np.sum(~unusual) < min(total.series.period, len(unusual) // 2)
        return cls(np.array(series), np.array(truths), weights, ~unusual | too_few)

    def with_trends_of(self, lag: int, parts: Sequence[Decomposition]) -> "Trial":
        """The same patterns, on the adjusted series of so many dates before."""
        truths, series = np.roll(self.truths, lag, axis=1), []
        for part, *values in zip(parts, truths, self.series, self.truths, strict=True):
            sample, scale = part.fit.model.sample, part.fit.scale
            earlier, whole, adjusted = (scale.working(_within_reach(x, sample)) for x in values)
            series.append(_within_reach(scale.original(earlier + whole - adjusted), sample))
        return replace(self, series=np.array(series), truths=truths)

    def errors_of_part(self, k: int, part: Decomposition) -> Floats:
        return self._errors(part, self.series[k], self.truths[k])

    def errors_of_total(self, total: Decomposition) -> Floats:
        return self._errors(total, *self._totals)

    def change_from_trends(self, total: Decomposition) -> float:
        """The share of the squared yearly change in the total's seasonal pattern that is the same in every draw.

        The draws have only the parts' trends and average patterns in common, so that share comes from them.
        """
        period, pattern = total.fit.model.series.period, self.pattern_of(total)
        changes = (pattern[period:] - pattern[:-period])[self.ordinary[period:] & self.ordinary[:-period]]
        return float(np.mean(changes.mean(axis=1) ** 2) / np.mean(changes**2)) if changes.any() else 0.0

    def pattern_of(self, total: Decomposition) -> Floats:
        """The true one, on the total's working scale."""
        series, truth = (total.fit.scale.working(_within_reach(x, total.fit.model.sample)) for x in self._totals)
        return series - truth

    @property
    def _totals(self) -> tuple[Floats, Floats]:
        """The simulated total, and its true adjusted series."""
        return np.tensordot(self.weights, self.series, 1), np.tensordot(self.weights, self.truths, 1)

    def _errors(self, fitted: Decomposition, series: Floats, truth: Floats) -> Floats:
        """Without their slow movements, since a gap in level is no fault of the seasonal filter."""
        sample, scale = fitted.fit.model.sample, fitted.fit.scale
        adjusted = fitted.extraction.adjusted(scale.working(_within_reach(series, sample)))
        estimate = fitted.corrections["trend"](_within_reach(scale.original(adjusted), sample))
        errors = np.where(self.ordinary[:, None], estimate - truth, 0.0)
        # The error of a last day, which may be a holiday, must not stand in for the half-year beyond it.
        ends = "reflect" if sample.series.is_high_frequency else "nearest"
        return (errors - _slow(errors, sample.series.period, ends=ends))[self.ordinary]


def values_a_part(usual: int, parts: int) -> int:
    """Fewer among very many parts, to bound the memory."""
    return usual * min(parts, MAX_PARTS_IN_FULL) // parts


def _simulated(part: Decomposition, noise: Floats, seasonal: Floats) -> tuple[Floats, Floats]:
    """One part, and its true adjusted series."""
    sample, scale, period = part.fit.model.sample, part.fit.scale, part.fit.model.series.period
    sa = _slow(part.smoothed("trend").mean, period)[:, None] + noise
    series, truth = (_within_reach(scale.original(z), sample) for z in (sa + seasonal, sa))
    closed = resting_at(sample.closures.closed | sample.closures.before_launch, sample)
    return closed(series), part.corrections["trend"](truth)


def _unit_paths(kind: str, generator: np.random.Generator, shape: tuple[int, int, int], period: int) -> Floats:
    """What independent shocks of unit variance add up to, less the slow movements that the parts already have."""
    if kind == "seasonal":
        return np.array([_drift(generator, *shape[1:], period) for _ in range(shape[0])])
    paths = generator.standard_normal(shape)
    if kind == "irregular":
        return paths
    paths = paths.cumsum(axis=1) if kind == "level" else paths.cumsum(axis=1).cumsum(axis=1)
    # The straight line between the ends goes first, or the smoothing would bend there.
    paths -= paths[:, -1:] * np.linspace(0, 1, shape[1])[:, None]
    return paths - _slow(paths, period, axis=1)


def _drift(generator: np.random.Generator, n: int, draws: int, period: int) -> Floats:
    """The movement of a trigonometric seasonal about its average pattern."""
    lags = np.subtract.outer(np.arange(period), np.arange(period))
    # The sum of every harmonic's cosine. An even number of seasons has one more harmonic, which alternates.
    covariance = period / 2 * (lags == 0) - (0.5 if period % 2 else lags % 2)
    root = symmetric_root(covariance)[np.arange(n) % period]
    path = np.einsum("ts,tsd->td", root, generator.standard_normal((n, period, draws)).cumsum(axis=0))
    return path - _season_means(path, period)


def _season_means(x: Floats, period: int) -> Floats:
    return np.array([x[season::period].mean(axis=0) for season in range(period)])[np.arange(len(x)) % period]


def _slow(x: Floats, period: int, axis: int = 0, ends: str = "nearest") -> Floats:
    """What moves too slowly to be mistaken for the seasonal."""
    return scipy.ndimage.gaussian_filter1d(x, period / 2, axis=axis, mode=ends)


def _within_reach(values: Floats, sample: Sample) -> Floats:
    return values if sample.held else sample.family.within_reach(values, sample.values, _REACH)
