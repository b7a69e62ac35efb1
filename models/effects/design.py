"""The regression part of a model: named columns, each belonging to one component."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..numerics.arrays import Floats, Mask
from ..numerics.regression import orthogonalise
from ..numerics.rows import padded
from ..series.observations import Observations
from ..spec import Regressor, Role, Spec
from .calendar import calendar_columns
from .outliers import locate, pattern

# Weekday contrasts average zero in every season, and a user's variable is taken as given.
_NOT_STEADY = ("trading-days", "working-days", "user")


@dataclass(frozen=True)
class Column:
    name: str
    role: Role
    source: str  # a calendar effect, a kind of outlier, "user" or "constant"
    position: int | None = None  # an outlier's date


@dataclass(frozen=True)
class Design:
    columns: tuple[Column, ...]
    matrix: Floats

    def only(self, *roles: Role) -> Floats:
        """The matrix with zeros in the columns of every other role."""
        return self.matrix * np.array([column.role in roles for column in self.columns])

    def steady_calendar(self, series: Observations) -> Floats:
        """The part of the calendar columns that is the same every year, such as February being short."""
        seasons = np.eye(series.period)[series.seasons(len(self.matrix))]
        sample = seasons[: len(series)]
        steady = np.array([c.role == "calendar" and c.source not in _NOT_STEADY for c in self.columns], dtype=bool)
        means = sample.T @ (self.matrix[: len(series)] * steady) / sample.sum(axis=0)[:, None]
        return seasons @ (means - means.mean(axis=0))

    def of(self, *sources: str) -> Mask:
        return np.array([column.source in sources for column in self.columns], dtype=bool)

    def keep(self, wanted: Mask) -> "Design":
        if wanted.all():
            return self
        columns = tuple(column for column, kept in zip(self.columns, wanted, strict=True) if kept)
        return Design(columns, self.matrix[:, wanted])

    def estimable(self, observed: Mask, deterministic: Floats) -> Mask:
        """Which columns add something to the model's own fixed paths and to the columns before them."""
        if not self.columns:
            return np.zeros(0, dtype=bool)
        rows = padded(np.hstack([deterministic, self.matrix])[observed])
        count = deterministic.shape[1] + len(self.columns)
        return orthogonalise(rows, len(rows), count, count)[1][deterministic.shape[1] :] > 0


def build_design(series: Observations, spec: Spec, length: int) -> Design:
    """The columns of a specification for `length` periods, which may reach beyond the data."""
    pairs = list(_columns(series, spec, length))
    matrix = np.column_stack([values for _, values in pairs]) if pairs else np.empty((length, 0))
    return Design(tuple(column for column, _ in pairs), matrix)


def _columns(series: Observations, spec: Spec, length: int) -> Iterator[tuple[Column, Floats]]:
    # Without differences the mean must be estimated: any fixed one would depend on the units of the series.
    if spec.order != "auto" and (spec.constant is True or spec.order[1] == spec.order[4] == 0):
        _, d, _, _, seasonal_d, _ = spec.order
        yield (Column("Constant", "trend", "constant"), _integrated_constant(d, seasonal_d, series.period, length))
    for effect in () if spec.calendar == "auto" else spec.calendar:
        for name, values in calendar_columns(effect, series.first_month, series.period, length, spec.country).items():
            yield Column(name, "calendar", effect), values
    for regressor in spec.regressors:
        yield Column(regressor.name, regressor.role, "user"), _aligned(regressor, series, length)
    for position, kind in () if spec.outliers == "auto" else locate(spec.outliers, series):
        column = Column(f"{kind} {series.label(position)}", "trend" if kind == "LS" else "irregular", kind, position)
        yield column, pattern(kind, position, series, length)


def _integrated_constant(d: int, seasonal_d: int, period: int, length: int) -> Floats:
    """The polynomial that differencing turns into a column of ones."""
    degree = d + seasonal_d
    return (np.arange(length) - 1.0) ** degree / (np.prod(np.arange(1, degree + 1)) * period**seasonal_d)


def _aligned(regressor: Regressor, series: Observations, length: int) -> Floats:
    given = np.array([*regressor.values, None], dtype=float)
    rows = np.arange(length) - series.position(regressor.start)
    values = given[np.where((rows >= 0) & (rows < len(given)), rows, -1)]
    absent = np.flatnonzero(~(np.abs(values) < 1e60))
    if len(absent):
        raise InputError(
            f"The regressor “{regressor.name}” has no usable value for {series.spoken_list(absent)}. "
            "It needs one for every date, forecast dates included."
        )
    # A calendar effect is taken out of the series, and must not take part of the level with it.
    return values - values[: len(series)].mean() if regressor.role == "calendar" else values
