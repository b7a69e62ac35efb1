"""The regression part of a model: named columns, each belonging to one component."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import compress

import numpy as np
import pandas as pd

from ..errors import InputError
from ..lazy import lazy
from ..numerics.arrays import Floats, Mask
from ..numerics.regression import are_new, leverages
from ..series.observations import Observations
from ..spec import Regressor, Role, Spec
from .calendar import PRIORS, calendar_columns
from .feasts import FEASTS
from .interventions import Intervention, level_share, new_patterns

# These have a part that is the same every year. The other calendar effects average zero in every season.
_PARTLY_STEADY = ("length", "length-prior", *FEASTS)
# An observation that is fitted exactly has a leverage of one, but for rounding error.
_EXACT_FIT_LEVERAGE = 1 - 1e-8


@dataclass(frozen=True)
class Column:
    name: str
    role: Role
    source: str  # a calendar effect, a kind of outlier, "user", "constant" or "seasons"
    intervention: Intervention | None = None

    @property
    def position(self) -> int | None:
        return self.intervention.position if self.intervention else None


@dataclass(frozen=True)
class Design:
    columns: tuple[Column, ...]
    matrix: Floats
    # The columns that were asked for and that the series cannot estimate, by their place among all.
    left_out: Mapping[int, Column] = field(default_factory=dict)

    @property
    def outliers(self) -> list[Intervention]:
        return [column.intervention for column in self.columns if column.intervention]

    @lazy
    def of_outliers(self) -> Mask:
        return np.array([column.intervention is not None for column in self.columns], dtype=bool)

    def only(self, *roles: Role) -> Floats:
        """The matrix with zeros in the columns of every other role."""
        return self.matrix * np.array([column.role in roles for column in self.columns])

    def level_shares(self, period: int, by_pattern: bool = False) -> Floats:
        """The part of each seasonal change's column that belongs to the trend, and zeros in the other columns.

        If they go `by_pattern`, those of a new pattern all start with it, and so leave the year before alone.
        """
        shares = np.zeros_like(self.matrix)
        starts = {t: dates[0] for dates in new_patterns(self.outliers, period) for t in dates} if by_pattern else {}
        for k, column in enumerate(self.columns):
            if column.source == "SO" and column.position in starts:
                shares[starts[column.position] :, k] = 1 / period
            elif column.source == "SO" and column.position is not None:
                shares[:, k] = level_share(column.position, period, len(shares))
        return shares

    def steady_calendar(self, series: Observations) -> Floats:
        """The part of the calendar columns that is the same every year, such as February being short."""
        seasons = np.eye(series.period)[series.seasons(len(self.matrix))]
        sample = seasons[: len(series)]
        means = sample.T @ (self.matrix[: len(series)] * self.of(*_PARTLY_STEADY)) / sample.sum(axis=0)[:, None]
        return seasons @ (means - means.mean(axis=0))

    def of(self, *sources: str) -> Mask:
        return np.array([column.source in sources for column in self.columns], dtype=bool)

    @property
    def of_model(self) -> Mask:
        """The model's own constant and fixed seasons. They stay in a series when its other effects are taken out."""
        return self.of("constant", "seasons")

    @property
    def of_calendar(self) -> Mask:
        return np.array([column.role == "calendar" and column.source != "user" for column in self.columns], dtype=bool)

    @lazy
    def priors(self) -> Mask:
        """The columns whose coefficient is not estimated, but is one."""
        return self.of(*PRIORS)

    def estimable(self, observed: Mask, deterministic: Floats, span: range) -> "Design":
        """The columns that add something to the model's own fixed paths and to the columns before them.

        An intervention must lie within the span that is estimated on. Its mere tail there would say little of its size.
        """
        if not self.columns:
            return self
        inside = np.array([not column.intervention or column.intervention.lies_in(span) for column in self.columns])
        is_new = are_new(self.matrix, observed, inside & ~self.priors, deterministic)
        return self._keep(is_new | self.priors)

    def without(self, columns: Mask) -> "Design":
        return replace(self._keep(~columns), left_out=self.left_out)

    def like(self, other: "Design") -> "Design":
        """With just the columns that another design of the same specification kept."""
        return self._keep(np.array([place not in other.left_out for place in range(len(self.columns))], dtype=bool))

    def bridging(self, spans: Sequence[range]) -> "Design":
        """A level shift straight after a span happened somewhere inside it, so it is spread over the span."""
        if not spans:
            return self
        matrix = self.matrix.copy()
        for span in spans:
            for k, column in enumerate(self.columns):
                if column.intervention == Intervention("LS", span.stop):
                    matrix[span, k] = np.arange(1, len(span) + 1) / (len(span) + 1)
        return replace(self, matrix=matrix)

    def not_absorbed(self, observed: Mask) -> Mask:
        """The observations that the outliers and the user's regressors do not fit exactly, whatever their value."""
        left = observed.copy()
        if (columns := self.of_outliers | self.of("user")).any():
            left[observed] = leverages(self.matrix, observed, columns) < _EXACT_FIT_LEVERAGE
        return left

    def _keep(self, wanted: Mask) -> "Design":
        if wanted.all():
            return self
        left_out = {place: column for place, column in enumerate(self.columns) if not wanted[place]}
        return Design(tuple(compress(self.columns, wanted)), self.matrix[:, wanted], left_out)


def build_design(
    series: Observations, spec: Spec, length: int, own: Iterable[tuple[Column, Floats]], listed: Iterable[Intervention]
) -> Design:
    """The columns of a specification, with its `listed` outliers, for `length` periods that may pass the data's end."""
    # The search builds the same few columns for every trial. Those of weeks and days are too long to keep.
    column_of = _column_of.__wrapped__ if series.is_high_frequency else _column_of
    pairs = [*own, *_columns(series, spec, length), *(column_of(each, series, length) for each in listed)]
    matrix = np.array([values for _, values in pairs], dtype=float).reshape(len(pairs), length).T.copy()
    return Design(tuple([column for column, _ in pairs]), matrix)


@lru_cache(maxsize=128)
def _column_of(each: Intervention, series: Observations, length: int) -> tuple[Column, Floats]:
    return Column(each.label(series), each.role, each.kind, each), each.column(series, length)


def _columns(series: Observations, spec: Spec, length: int) -> Iterator[tuple[Column, Floats]]:
    # The calendar effects of weeks and days drift, and so are part of the model itself.
    for effect in () if series.is_high_frequency else spec.calendar_effects:
        span = series.months.first, series.period, length
        for name, values in calendar_columns(
            effect, *span, spec.country, spec.rest_days is not False, spec.stock
        ).items():
            yield Column(name, "calendar", effect), values
    for regressor in spec.regressors:
        yield Column(regressor.name, regressor.role, "user"), _aligned(regressor, series, length)


def carried_forward(regressor: Regressor, series: Observations, length: int) -> Regressor:
    """With its last value wherever it has none, for results that hardly depend on its future."""
    values = pd.Series(regressor.at(series, length)).ffill()
    dates = {"start": series.plain_label(0), "frequency": regressor.frequency and series.timeline.frequency}
    return regressor.model_copy(update={"values": tuple(values.tolist()), **dates})


def _aligned(regressor: Regressor, series: Observations, length: int) -> Floats:
    values = regressor.at(series, length)
    # A date that the series lacks too, such as a holiday, is in no need of a value.
    lacking = np.flatnonzero(np.isnan(values[: len(series)]) & np.isnan(series.values))
    if len(lacking):
        values = values.copy()
        values[lacking] = pd.Series(values).interpolate().to_numpy()[lacking]
    absent = np.flatnonzero(~(np.abs(values) < 1e60))
    if len(absent):
        raise InputError(
            f"The regressor “{regressor.name}” has no usable value for {series.spoken_list(absent)}. "
            "It needs one for every date, forecast dates included."
        )
    # An effect that is taken out of the series must not take part of the level with it.
    is_removed = regressor.role in ("calendar", "seasonal")
    return values - values[: len(series)].mean() if is_removed and regressor.centred else values
