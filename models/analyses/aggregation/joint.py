"""A structural model of all the parts at once. Each kind of shock has its own correlations between the parts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...engines import as_structural
from ...fitting.extraction import Component
from ...fitting.model import Model
from ...numerics.arrays import Floats
from ...numerics.threads import side_by_side
from ...results.adjustment import Adjustment
from ...results.decomposition import Decomposition

KINDS = ("level", "slope", "seasonal", "irregular")
# Enough for the sum's variance to come within rounding of the least that it can be.
_CANCELLING_STEPS = 30


@dataclass(frozen=True)
class JointModel:
    parts: list[Decomposition]  # each part's own structural fit
    sizes: Floats  # what one unit on each part's working scale typically adds to the total
    covariances: dict[str, Floats]  # of what the parts' shocks of each kind add to the total

    @property
    def noise(self) -> Floats:
        """The covariance of the shocks that could be mistaken for a change in the seasonal."""
        return self.covariances["irregular"] + self.covariances.get("level", 0.0)

    @classmethod
    def of(cls, parts: Sequence[Adjustment], weights: Sequence[float]) -> "JointModel":
        own = side_by_side(structural, parts)
        sizes = np.array(weights) * [part.fit.scale.typical_slope for part in own]
        variances = pd.DataFrame([part.fit.model.fitter.parameters(part.fit.estimate, 1.0) for part in own])
        of_sum, covariances = variances_of_sum(own, sizes, own[0].fit.model), {}
        for kind in KINDS:
            sds = sizes * np.sqrt(variances[kind].to_numpy())
            guess = _correlations(own, kind, sds != 0) * np.outer(sds, sds)
            covariances[kind] = matched(guess, of_sum[kind], np.abs(sizes))
        return cls(own, sizes, covariances)


def lighten(part: Decomposition) -> None:
    """Its smoothers take most of its memory, and are quickly made again, unless they are those of weeks or days."""
    if not part.fit.model.series.is_high_frequency:
        part.extraction.lighten()


def structural(adjustment: Adjustment) -> Decomposition:
    """Whatever engine adjusts the series, but with its λ, calendar, outliers and spans."""
    model = as_structural(adjustment.model, seasonal="trigonometric")
    own = adjustment.decomposition if model.spec == adjustment.model.spec else Decomposition(model.fit(adjustment.lam))
    lighten(own)
    return own


def _without_effects(part: Decomposition, name: Component) -> Floats:
    return part.smoothed(name).mean - part.extraction.effects(name) @ part.fit.estimate.coefficients


def variances_of_sum(parts: Sequence[Decomposition], sizes: Floats, model: Model) -> dict[str, float]:
    """The variances of the sum of the transformed parts, which reveal how their shocks covary.

    The real total would not do. Its seasonal pattern also moves because the parts grow at different rates.
    """
    total = sizes @ np.array([_without_effects(part, "series") for part in parts])
    seen = np.all([part.fit.model.sample.observed for part in parts], axis=0)
    # Interpolated values have no shocks, so they count only if the parts have too few dates in common.
    if seen.sum() >= model.series.timeline.shortest[0]:
        total = np.where(seen, total, np.nan)
    unit = np.abs(sizes).sum()
    return model.fitter.parameters(model.fitter.estimate(total / unit, np.empty((len(total), 0))), unit)


def _correlations(parts: Sequence[Decomposition], kind: str, present: np.ndarray) -> Floats:
    """Of the parts' smoothed shocks. They are only a guide, since each kind picks up some of the others."""
    name: Component = "seasonal" if kind == "seasonal" else "irregular" if kind == "irregular" else "trend"
    paths = pd.DataFrame(
        np.transpose([np.where(p.fit.model.sample.observed, _without_effects(p, name), np.nan) for p in parts])
    )
    period = parts[0].fit.model.series.period
    shocks = {"level": paths.diff(), "slope": paths.diff().diff(), "seasonal": paths.diff(period), "irregular": paths}
    return correlations_of((shocks[kind] * present).to_numpy().T)


def correlations_of(series: Sequence[Floats] | Floats) -> Floats:
    """Each pair's on the dates that both have; zero if either never varies."""
    correlations = pd.DataFrame(np.transpose(series)).corr().fillna(0.0).to_numpy(copy=True)
    np.fill_diagonal(correlations, 1.0)
    return correlations


def matched(guess: Floats, variance_of_sum: float, sizes: Floats) -> Floats:
    """A covariance matrix whose entries add up to the variance of the sum.

    The guess is moved towards shocks that go together perfectly, or that cancel as well as they can. If even the
    first is too little, the parts share a shock that was too small to see in any one of them.
    """
    sds = np.sqrt(np.diag(guess))
    if (lacking := np.sqrt(variance_of_sum) - sds.sum()) > 0:
        common = sds + lacking * sizes / sizes.sum()
        return np.outer(common, common)
    extreme = np.outer(sds, sds) if variance_of_sum > guess.sum() else _cancelling(sds)
    reach = extreme.sum() - guess.sum()
    share = np.clip((variance_of_sum - guess.sum()) / reach, 0, 1) if reach else 0.0
    return guess + share * (extreme - guess)


def _cancelling(sds: Floats) -> Floats:
    """The covariance with these standard deviations whose sum varies least.

    Each shock is a vector of the given length. In turn, their sum is taken out and their lengths are restored.
    """
    vectors = np.diag(sds)
    if np.count_nonzero(sds) < 2:  # a lone shock has nothing to cancel with
        return vectors**2
    for _ in range(_CANCELLING_STEPS):
        vectors = vectors - np.outer(sds**2 / (sds @ sds), vectors.sum(axis=0))
        lengths = np.linalg.norm(vectors, axis=1)
        vectors *= np.divide(sds, lengths, out=np.zeros_like(sds), where=lengths > 0)[:, None]
    return vectors @ vectors.T
