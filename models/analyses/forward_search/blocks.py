"""The forward search of weeks and days. Dates enter in blocks, which shrink until the last enter one by one."""

from dataclasses import dataclass

import numpy as np

from ...engines.structural.high_frequency.estimation import ROUGH, Point, climb, first_variances
from ...engines.structural.high_frequency.states import States
from ...numerics.arrays import Floats, Ints, Mask
from .steps import Steps

# Half of the dates are enough for the rarer holidays, and still leave out any disruption.
_FIRST_SHARE = 0.5
# The blocks are this many at most, of which some are even shares and the others shrink by a constant factor.
_EVEN_BLOCKS, _SHRINKING_BLOCKS = 16, 24
# Between two estimates of the variances only their common scale moves. They are made anew whenever the subset has
# grown by this factor, and at the end.
_GROWTH_BETWEEN_ESTIMATES = 1.25


@dataclass(frozen=True, eq=False)
class Blocks:
    states: States
    columns: Floats  # the series and its constructed variable, NaN at the dates that never enter
    logs: Floats
    is_weighted: bool
    seasons: Ints

    def run(self, proportional: bool) -> tuple[Mask, Ints, Ints, Steps]:
        """The starting subset, the other dates in their order, the size of the subset at each step, and the steps."""
        observed = ~np.isnan(self.columns[:, 0])
        sizes = _sizes(int(observed.sum()), self.states.unknowns)
        whole = self._estimated(observed, first_variances(self.states))
        point, start = whole, observed
        for _ in range(2):
            start = np.isin(np.arange(len(observed)), self._ranked(point, observed, True)[: sizes[0]])
            point = self._estimated(start, point.theta)
        inside, order, estimated_at, rows = start.copy(), list[int](), sizes[0], [self._row(point, start)]
        for size in sizes[1:].tolist():
            order += self._ranked(point, observed & ~inside, proportional, inside)[: size - inside.sum()].tolist()
            inside[order] = True
            if size == sizes[-1]:  # the last step is the whole-sample fit, whichever way the search went
                point = whole
            elif size > _GROWTH_BETWEEN_ESTIMATES * estimated_at:
                point, estimated_at = self._estimated(inside, point.theta), size
            else:
                point = self._at(inside, point.theta)
            rows.append(self._row(point, inside))
        last_to_enter = np.array([-1, *order])[sizes - sizes[0]]
        return start, np.array(order), sizes, Steps(last_to_enter, *map(np.array, zip(*rows, strict=True)))

    def score_of(self, dates: Mask) -> float:
        return self._row(self._estimated(dates, first_variances(self.states)), dates)[0]

    def _at(self, inside: Mask, theta: Floats) -> Point:
        return Point(self.states, theta, self.columns, counted=inside.copy())

    def _estimated(self, inside: Mask, theta: Floats) -> Point:
        return self._at(inside, climb(self.states, np.where(inside, self.columns[:, 0], np.nan), theta, ROUGH)[0].theta)

    def _ranked(self, point: Point, candidates: Mask, proportional: bool, inside: Mask | None = None) -> Ints:
        """Best-fitting first. To keep the seasons in balance, each goes by the share of its season before it."""
        dates = np.flatnonzero(candidates)
        dates = dates[np.argsort(point.filtered[0][dates, 0] ** 2 / point.gains.variances[dates], kind="stable")]
        if not proportional:
            return dates
        shares = np.empty(len(dates))
        for season in np.unique(self.seasons[dates]):
            own, taken = self.seasons[dates] == season, 0 if inside is None else (self.seasons[inside] == season).sum()
            shares[own] = (taken + np.arange(own.sum())) / (taken + own.sum())
        return dates[np.argsort(shares, kind="stable")]

    def _row(self, point: Point, inside: Mask) -> tuple[float, Floats, Floats]:
        """The score, as `steps.score` has it, the variances and the regressors' t ratios."""
        (z, w), logs = point.whitened.T, self.logs[inside]
        squares = point.scale * point.freedom
        information = w @ w - (z @ w) ** 2 / squares + self.is_weighted * logs.var() * len(logs) * point.scale
        score = (logs.mean() - z @ w / squares) * np.sqrt((point.freedom - 1) * squares / max(information, 1e-300))
        own = self.states.of_regressors
        ratios = np.full(self.states.regressors.shape[1], np.nan)
        ratios[~self.states.is_spike] = point.filtered[2][own, 0] / np.sqrt(
            point.scale * np.diag(point.gains.last)[own]
        )
        return float(score), point.theta * point.scale, ratios


def _sizes(count: int, unknowns: int) -> Ints:
    outside = int((count - unknowns) * (1 - _FIRST_SHARE))
    even, shrinking = np.linspace(0, outside, _EVEN_BLOCKS + 1), np.geomspace(1, outside / 8, _SHRINKING_BLOCKS)
    return np.unique(count - np.concatenate([even, shrinking]).round().astype(np.int64))
