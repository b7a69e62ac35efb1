"""A series prepared for modelling: which values the model sees, and whether they can be transformed."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .. import notes
from ..errors import InputError
from ..families import FAMILY_OPTIONS, family_of
from ..families.family import Family
from ..lazy import lazy
from ..notes import Note
from ..numerics.arrays import Floats, Ints, Mask
from ..series.observations import Observations, shortcoming
from ..series.zeros import Closures, leave_enough, look_like_closures
from ..spec import OpenSpan, Spec

# The options that `prepare` reads.
PREPARING_OPTIONS = frozenset({"zeros", "shift", "disrupted", "model_span", *FAMILY_OPTIONS})
# Statistical offices treat fewer years than this as a short series, whose model cannot be relied on.
SHORT_YEARS = 5
# Days show their own cycle every week.
_SHORT_YEARS_OF_DAYS = 1 / 3


@dataclass(frozen=True)
class Held:
    """λ cannot move, because the series or the method allows only one value."""

    lam: float
    reason: Note

    def check(self, lam: float) -> None:
        if lam != self.lam:
            raise InputError(f"λ = {lam:g} cannot be used: {self.reason}")


@dataclass(frozen=True, eq=False)
class Sample:
    series: Observations
    data: Floats  # what happened, NaN where that is not known
    closures: Closures
    spans: tuple[range, ...]  # the disrupted ones, in date order
    family: Family
    model_span: range  # the dates that the model is estimated on

    @property
    def has_model_span(self) -> bool:
        return len(self.model_span) < len(self.series)

    def within_model_span(self, x: Floats) -> Floats:
        """NaN at the other dates."""
        if not self.has_model_span:
            return x
        inside = np.full(len(x), np.nan)
        inside[self.model_span] = x[self.model_span]
        return inside

    @lazy
    def modelled(self) -> "Sample":
        """With only the values that the estimates rest on."""
        return replace(self, data=self.within_model_span(self.data)) if self.has_model_span else self

    @lazy
    def disrupted(self) -> Mask:
        flags = np.zeros(len(self.series), dtype=bool)
        for span in self.spans:
            flags[span] = True
        return flags

    @lazy
    def values(self) -> Floats:
        """What the model sees: NaN also where business was closed or disrupted."""
        return np.where(self.disrupted | self.closures.closed | self.closures.stay_zero, np.nan, self.data)

    @lazy
    def observed(self) -> Mask:
        return ~np.isnan(self.values)

    @property
    def missing(self) -> Mask:
        return np.isnan(self.data)

    @lazy
    def count(self) -> int:
        return int(self.observed.sum())

    @lazy
    def unseen_seasons(self) -> Mask:
        """A flag for each season of which the model sees no value at all."""
        return np.bincount(self.series.seasons()[self.observed], minlength=self.series.season_count) == 0

    @property
    def years(self) -> float:
        """How often the model sees a season, on average over those that it sees."""
        series = self.series
        return self.count / (int((~self.unseen_seasons).sum()) * series.period / series.season_count)

    @property
    def is_short(self) -> bool:
        return self.years < (_SHORT_YEARS_OF_DAYS if self.series.unit == "day" else SHORT_YEARS)

    def has_years_each_side(self, years: int) -> Mask:
        """The dates whose season is seen this often before them, and this often from them on."""
        return self._years_each_side >= years

    @lazy
    def _years_each_side(self) -> Ints:
        period = self.series.period
        by_year = np.concatenate([self.observed, np.zeros(-len(self.series) % period, dtype=bool)]).reshape(-1, period)
        before = by_year.cumsum(axis=0) - by_year
        return np.minimum(before, by_year.sum(axis=0) - before).ravel()[: len(self.series)]

    @property
    def is_never_negative(self) -> bool:
        """Whether zero is a floor that the data keep to. A rate has its own bounds, and a balance has none."""
        return self.family.unit.is_relative and not (self.data < 0).any()

    @property
    def has_a_level(self) -> bool:
        return self.family.has_a_level(self.values)

    def resting(self, length: int) -> Floats:
        """At a closure the series rests on zero, or on a bound. Beyond the data a season rests where it last did."""
        if not self.is_bounded:
            return np.zeros(length)
        values = pd.Series(self.series.values).reindex(range(length))
        return values.groupby(self.series.seasons(length)).ffill().to_numpy()

    @property
    def is_bounded(self) -> bool:
        return bool(np.isfinite(self.family.bounds).all())

    @lazy
    def held(self) -> Held | None:
        """A series with values that its family cannot transform is left as it is, which is λ = 1."""
        faults = np.flatnonzero(self.family.outside(self.values))
        return Held(1.0, self._why_not_positive(faults)) if len(faults) else None

    def _why_not_positive(self, faults: Ints) -> Note:
        """It offers only the cures that this series can take."""
        dates, distances = self.series.spoken_list(faults), self.family.distances(self.series)
        if not self.is_bounded and (self.family.shift or (self.values[faults] < 0).any()):
            return notes.NOT_POSITIVE(dates=dates)
        fault = (notes.ON_A_BOUND if self.is_bounded else notes.IS_ZERO)(dates=dates)
        zeros = "those values" if self.is_bounded else "zeros"
        if look_like_closures(distances):
            return notes.HAS_CLOSURES(fault=fault, zeros=zeros)
        without_zeros = replace(self.series, values=np.where(distances.values == 0, np.nan, self.values))
        return (notes.HAS_MANY_ZEROS if shortcoming(without_zeros) else notes.HAS_ZEROS)(fault=fault, zeros=zeros)

    def permitted(self, lam: float) -> float:
        """The λ that can be used when this one is wanted."""
        return self.held.lam if self.held else lam

    def check(self) -> None:
        """Refuse options that hide too much of the series."""
        series, closures = self.family.distances(self.series), self.closures
        zeros = "values on a bound" if self.is_bounded else "zeros"
        if self.missing[series.values == 0].any() and shortcoming(replace(series, values=self.data)):
            cure = 'zeros="closed"' if leave_enough(series, Closures.of(series)) else 'zeros="keep"'
            raise InputError(f"With its {zeros} missing, too little of the series is left to adjust. Use {cure}.")
        if (closures.closed | closures.stay_zero).any() and not leave_enough(series, closures):
            raise InputError(f'Without its {zeros}, too little of the series is left to adjust. Use zeros="keep".')
        if self.spans and (fault := self.shortcoming_outside_spans):
            raise InputError(f"The disrupted spans leave too little, so shorten or remove one. {fault}")
        if self.has_model_span and (fault := self.modelled.shortcoming_outside_spans):
            raise InputError(f"The model span leaves too little to estimate on, so widen or remove it. {fault}")

    @property
    def shortcoming_outside_spans(self) -> str | None:
        return shortcoming(replace(self.series, values=np.where(self.disrupted, np.nan, self.data)))


def prepare(series: Observations, spec: Spec) -> Sample:
    family = family_of(spec, series)
    family.check(series, spec.moments)
    distances = family.distances(series)
    data = np.where(distances.values == 0, np.nan, series.values) if spec.zeros == "missing" else series.values
    closures = Closures.of(distances) if spec.zeros == "closed" else Closures.none(len(series))
    sample = Sample(series, data, closures, locate_spans(spec, series), family, dates_in(spec.model_span, series))
    return replace(sample, family=family.fitted_to(sample.values, series))


def locate_spans(spec: Spec, series: Observations) -> tuple[range, ...]:
    """The listed spans as positions in date order, with any that touch joined into one."""
    spans: list[range] = []
    listed = spec.dated("disrupted").given
    for first, last in sorted((series.position(first), series.position(last, is_end=True)) for first, last in listed):
        dates = f"The disrupted span from {series.label(first)} to {series.label(last)}"
        if first > last:
            raise InputError(f"{dates} ends before it begins. Give its first date, then its last.")
        if first < 0 or last >= len(series):
            whole = f"{series.label(0)} to {series.label(len(series) - 1)}"
            raise InputError(f"{dates} reaches outside the series, which runs from {whole}.")
        if spans and first <= spans[-1].stop:
            first, last = spans[-1].start, max(last, spans.pop()[-1])
        spans.append(range(first, last + 1))
    return tuple(spans)


def dates_in(span: OpenSpan | None, series: Observations) -> range:
    """Those of the series that a span holds. It may reach beyond them, so that it can serve for later data too."""
    first, last = (
        None if date is None else series.position(date, end == 1) for end, date in enumerate(span or [None] * 2)
    )
    if span and first is not None and last is not None and first > last:
        raise InputError(f"The span from {span[0]} to {span[1]} ends before it begins.")
    return range(len(series))[max(first or 0, 0) : None if last is None else max(last + 1, 0)]


def searched_dates(spec: Spec, series: Observations) -> range:
    """Those at which outliers are sought."""
    own, model = dates_in(spec.outlier_span, series), dates_in(spec.model_span, series)
    return range(max(own.start, model.start), min(own.stop, model.stop))


def span_labels(spans: Iterable[range], series: Observations) -> tuple[tuple[str, str], ...]:
    return tuple((series.label(span[0]), series.label(span[-1])) for span in spans)
