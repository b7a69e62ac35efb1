"""Whether some columns really add up to another, or only happen to come near it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from ...lazy import lazy
from ...numerics.arrays import Floats, Mask
from ...series.dating import timeline_of

# With fewer dates, a chance match cannot be told from a sum.
FEWEST_DATES = 8
# On average, as a share of the total. Chain-linked volumes come to 1.3%. More is rather a part that the table lacks.
LARGEST_DISCREPANCY = 0.02
# Figures of five significant digits are out by less than this share, whatever their decimals.
_LAST_DIGIT = 1e-4
_MOST_DECIMALS = 6
# In log likelihood, beyond the price of picking the parts out of all the columns: odds of 3,000 to one.
_MARGIN = 8.0
# Beside a discrepancy of some size, a part under so many times as large may only be standing in for another.
_SLIGHT = 4
# It must lower the log of the jitter by this much, however many the dates: series that move together give nearly that.
_CLEAR_GAIN = 0.15
# The median of fewer columns might be one that holds the total.
_FEWEST_OTHERS = 5
# Series that merely share a business cycle leave more than this share of each other's noise.
_ALIKE = 0.4
# Seasons are given their own means only if there are no more of them than months.
_MOST_SEASONS = 12


def rounding_unit(values: Floats) -> float:
    """The place of the last decimal that any of the values has, such as 0.1; or zero if they are not rounded."""
    known = values[np.isfinite(values)]
    units = 10.0 ** -np.arange(_MOST_DECIMALS + 1)
    return next((unit for unit in units if np.allclose(known / unit, np.round(known / unit), rtol=0, atol=1e-4)), 0.0)


def is_rounding(terms: Floats, units: Sequence[float]) -> bool:
    """Whether weighted columns come to zero at every date, but for having been rounded to these units."""
    complete = terms[np.isfinite(terms).all(axis=1)]
    allowed = np.maximum(sum(units) / 2, _LAST_DIGIT * np.abs(complete).max(axis=1)) * (1 + 1e-9)
    return bool((np.abs(complete.sum(axis=1)) <= allowed).all())


@dataclass(frozen=True, eq=False)
class Columns:
    names: list[str]
    values: Floats  # a row for each date, in order
    cycle: int  # the dates in a year; or for days, in a week

    @classmethod
    def of_table(cls, table: pd.DataFrame) -> "Columns":
        """Those that vary, since a constant one would fit into any sum."""
        numbers = table.select_dtypes("number").astype(float).sort_index().replace([np.inf, -np.inf], np.nan)
        varying = numbers.loc[:, (numbers.max() > numbers.min()) & (numbers.count() >= FEWEST_DATES)].dropna(how="all")
        if varying.empty:
            return cls([], np.empty((0, 0)), 1)
        timeline = timeline_of(varying.index)[0]
        cycle = len(timeline.season_names) if timeline.unit == "day" else timeline.period
        return cls(list(map(str, varying.columns)), varying.to_numpy(), cycle)

    @lazy
    def place(self) -> dict[str, int]:
        return {name: k for k, name in enumerate(self.names)}

    @lazy
    def size(self) -> dict[str, float]:
        return {name: float(np.nanmean(np.abs(self.of([name])))) for name in self.names}

    @lazy
    def unit(self) -> dict[str, float]:
        return {name: rounding_unit(self.of([name])) for name in self.names}

    def places(self, names: Iterable[str]) -> list[int]:
        return [self.place[name] for name in names]

    def of(self, names: Iterable[str]) -> Floats:
        return self.values[:, self.places(names)]

    def by_size(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=self.size.__getitem__)

    def is_ever_negative(self, name: str) -> bool:
        return bool((self.of([name]) < 0).any())

    def match(self, terms: dict[str, float]) -> "Match":
        return Match(self, terms)


@dataclass(frozen=True, eq=False)
class Match:
    """How nearly some columns, with these weights, come to zero."""

    columns: Columns
    terms: dict[str, float]

    @lazy
    def is_exact(self) -> bool:
        """But for rounding."""
        units = [abs(weight) * self.columns.unit[name] for name, weight in self.terms.items()]
        return self._has_enough and is_rounding(self._weighted, units)

    @lazy
    def share(self) -> float:
        """The average discrepancy, over the average size of the largest member."""
        known = self._weighted[self._known]
        return (
            float(np.abs(known.sum(axis=1)).mean() / np.abs(known).mean(axis=0).max()) if self._has_enough else np.inf
        )

    @lazy
    def jitter(self) -> float:
        """Of the discrepancy."""
        return self._jitter(self._weighted.sum(axis=1))

    @lazy
    def holds(self) -> bool:
        """A sum's discrepancy is far easier to foresee than its largest member, even with other columns' help.

        Unrelated series fail, however alike in size and season, since the one does not share the others' noise.
        """
        if self.is_exact:
            return self._evidence(self._jitter(self._largest)) > self._price
        if self.share > LARGEST_DISCREPANCY:
            return False
        needed = self._price + self._freedom * self._gain_by_averaging
        return self._evidence(self._jitter(self._largest, *self._rivals)) > needed and not self._has_a_stopgap

    @property
    def moves_alike(self) -> bool:
        """Whether the others show most of the largest member's noise, wherever their level may be."""
        if not self._spans(2):  # a season that they share would pass for noise
            return False
        own = self._jitter(self._largest)
        return self.jitter < _ALIKE * own and self._evidence(own) > self._price

    @property
    def _has_a_stopgap(self) -> bool:
        """Whether some column merely stands in for a part that the table lacks. It then adds its own noise."""
        gaps, sizes = self._weighted.sum(axis=1), self._sizes
        is_slight = (sizes / sizes.max() < _SLIGHT * self.share) & (self.share > LARGEST_DISCREPANCY / _SLIGHT)
        needed = np.where(is_slight, _CLEAR_GAIN * self._freedom, -_MARGIN / 2)
        needed[sizes.argmax()] = -np.inf  # the total is none, though the noise may well be its own
        return bool(([self._evidence(self._jitter(gaps - column)) for column in self._weighted.T] < needed).any())

    @property
    def _gain_by_averaging(self) -> float:
        """In the log of the jitter. Several series show a cycle that all share better than one does, sum or no sum."""
        order = np.argsort(self._sizes)[:-1]
        (second, first), sizes = self._weighted.T[order[-2:]], self._sizes[order]
        unshared = self._jitter(first, self._scaled(second)) / (self._jitter(first) + 1e-300)
        correlation = np.sqrt(max(1 - unshared**2, 0))
        return max(float(np.log((1 + correlation) / (1 + sizes @ sizes / sizes.sum() ** 2))) / 2, 0)

    def _evidence(self, other_jitter: float) -> float:
        """The log likelihood ratio for this sum, against an account that leaves that jitter."""
        return float(self._freedom * (np.log(other_jitter + 1e-300) - np.log(self.jitter + 1e-300)))

    @property
    def _freedom(self) -> int:
        """The dates that are left once the seasons and the lags have had theirs."""
        return int(self._known.sum()) - self._seasons - self._lags[-1] - len(self._lags)

    @property
    def _seasons(self) -> int:
        return self.columns.cycle if self.columns.cycle <= _MOST_SEASONS and self._spans(2) else 1

    @property
    def _lags(self) -> tuple[int, ...]:
        return (1, self.columns.cycle) if self._spans(4 if self._seasons > 1 else 2) else (1,)

    @property
    def _price(self) -> float:
        """The log of the number of such sums that could have been tried, and a margin."""
        has_a_minus = 1 < sum(weight < 0 for weight in self.terms.values()) < len(self.terms) - 1
        choices = math.comb(len(self.columns.names), len(self.terms)) * 2 ** (len(self.terms) * has_a_minus)
        return math.log(choices) + _MARGIN

    @lazy
    def _weighted(self) -> Floats:
        return self.columns.of(self.terms) * np.array(list(self.terms.values()))

    @lazy
    def _sizes(self) -> Floats:
        return np.nanmean(np.abs(self._weighted), axis=0)

    @lazy
    def _known(self) -> Mask:
        return np.isfinite(self._weighted.sum(axis=1))

    @lazy
    def _has_enough(self) -> bool:
        return bool(self._known.sum() >= FEWEST_DATES and self._weighted[self._known].any())

    @lazy
    def _largest(self) -> Floats:
        return self.columns.of(self.columns.by_size(self.terms)[-1:])[:, 0]

    @lazy
    def _scale(self) -> Floats:
        """The members' slowly moving size, so that the late years of a growing series do not drown the rest."""
        sizes = np.abs(self._weighted[self._known]).sum(axis=1)
        return scipy.ndimage.gaussian_filter1d(sizes, 2 * self.columns.cycle, mode="reflect") + 1e-3 * sizes.mean()

    @property
    def _rivals(self) -> list[Floats]:
        """The column most like the largest member, of those too small to hold it; and what other columns share."""
        columns, limit = self.columns, max(self.columns.size[name] for name in self.terms)
        names = [name for name in columns.names if np.isfinite(columns.of([name])[self._known]).all()]
        scaled = self._scaled(columns.of(names)) / np.array([columns.size[name] for name in names])
        changes = np.diff(scaled, axis=0, prepend=scaled[:1])
        likeness = np.abs(np.diff(self._scaled(self._largest)) @ changes[1:]) / (
            np.linalg.norm(changes, axis=0) + 1e-300
        )
        most_like = scaled[:, np.argmax(np.where([columns.size[name] < limit for name in names], likeness, -1))]
        others = changes[:, [name not in self.terms for name in names]]
        return [most_like, *([np.median(others, axis=1).cumsum()] if others.shape[1] >= _FEWEST_OTHERS else [])]

    def _spans(self, cycles: int) -> bool:
        """With some dates to spare."""
        return bool(self._known.sum() >= cycles * self.columns.cycle + FEWEST_DATES)

    def _scaled(self, values: Floats) -> Floats:
        return (values[self._known].T / self._scale).T

    def _jitter(self, values: Floats, *rivals: Floats) -> float:
        """The average error in foreseeing values from a line, the seasons and their past; and rivals with theirs."""
        dates, own, seasons, lags = np.flatnonzero(self._known), self._scaled(values), self._seasons, self._lags
        past = [np.roll(x, lag) for x in (own, *rivals) for lag in lags]
        design = np.column_stack([*past, *rivals, dates / dates[-1], *(dates % seasons == k for k in range(seasons))])
        design, response = design[lags[-1] :], own[lags[-1] :]
        errors = response - design @ np.linalg.lstsq(design, response)[0]
        return float(np.abs(errors).mean() * np.sqrt(len(errors) / max(len(errors) - design.shape[1], 1)))
