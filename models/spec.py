"""The specification: every choice about an analysis, as strict and serialisable data."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Annotated, Any, Literal, TypeVar, cast, get_args

import numpy as np
import pandas as pd
from pydantic import ConfigDict, Field, ValidationInfo, field_validator, model_validator

from .errors import InputError
from .limits import (
    LAMBDA_MAX,
    LAMBDA_MIN,
    LAMBDA_RANGE,
    MAX_DAYS,
    MAX_DRAWS,
    MAX_NAME_LENGTH,
    MAX_OUTLIERS,
    MAX_PARAMETERS,
    MAX_PERIODS,
    MAX_REGRESSORS,
    MAX_REPAIRS,
    MAX_SPANS,
)
from .numerics.arrays import Floats
from .series.dating import Frequency, stored_timeline
from .series.observations import Observations, observe
from .series.repairs import Repair
from .strict import Strict, no_such_option

NamedEffect = Literal[
    "trading-days", "working-days", "easter", "length", "orthodox-easter", "chinese-new-year", "diwali",
    "ramadan", "eid-al-adha", "holidays", "leap-year", "leap-year-prior", "length-prior",
    "holiday-weeks", "turn-of-year", "day-of-month",
]  # fmt: skip
# A holiday with the days of its window, up to 59. Thanksgiving's runs to Christmas, and may begin after the day.
WINDOWED = r"^(easter|stock-easter|labor-day)\[[1-5]?[0-9]\]$|^thanksgiving\[([1-5]?[0-9]|-[1-9])\]$"
Effect = NamedEffect | Annotated[str, Field(pattern=WINDOWED)]
AtOneDate = Literal["AO", "LS", "TC", "SO", "SW", "SS"]
OverASpan = Literal["TL", "RP", "QI", "QD"]
Kind = AtOneDate | OverASpan
Sought = Literal["AO", "LS", "TC", "SO"]
Run = Literal["AOS", "LSS"]  # a spike, or a level shift, at every date of a span
SeriesKind = Literal["auto", "amount", "rate", "balance"]
Role = Literal["calendar", "trend", "irregular", "seasonal"]
Moments = Literal["integration", "exact", "series", "taylor", "guerrero", "simulation", "median"]
Band = Literal["equal-tailed", "highest-density"]
Lambda = Annotated[float, Field(ge=LAMBDA_MIN, le=LAMBDA_MAX)]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
Date = Annotated[str, Field(max_length=40)]
Decay = Annotated[float, Field(gt=0, lt=1)]
Outlier = tuple[AtOneDate, Date] | tuple[OverASpan | Run, Date, Date] | tuple[Literal["TC", "LS"], Date, Decay]
Span = tuple[Date, Date]
OpenSpan = tuple[Date | None, Date | None]  # None is the start of the series, or its end
Bound = Annotated[float, Field(ge=-1e60, le=1e60)]
Knots = tuple[tuple[Date, Annotated[float, Field(gt=0)]], ...]
# A list with "auto" in it adds to what the search finds. An item that begins with "not" is barred from the search.
OutlierList = tuple[Outlier | Literal["auto"] | tuple[Literal["not"], Date], ...]
SpanList = tuple[Span | Literal["auto"] | tuple[Literal["not"], Date, Date], ...]

_EFFECTS = (
    f"a list out of {', '.join(get_args(NamedEffect))}, and windows such as easter[8], stock-easter[8], labor-day[8] "
    "and thanksgiving[1]"
)
_OPEN_SPAN = "(first date, last date), of which either may be None"
NO_COUNTRY = "none"
LAST_DAY = 31  # of any month, however short
SOUGHT_KINDS: tuple[Sought, ...] = get_args(Sought)
DATED = ("outliers", "disrupted")
ADDED_TO = (*DATED, "repairs")
HIGH_FREQUENCY_EFFECTS: tuple[Effect, ...] = ("holidays", "holiday-weeks", "turn-of-year", "day-of-month")
FULL_CALENDAR: tuple[Effect, ...] = ("trading-days", "easter", "length")
# What these options come to when they are left at "auto" and λ is a number: the papers' own estimator.
AS_IN_THE_PAPERS: dict[str, Any] = {
    "keep_level": False,
    "zeros": "keep",
    "disrupted": (),
    "non_negative": False,
    "uncertainty": "plug-in",
    "refined": False,
}


class Regressor(Strict):
    """A variable of the user's own, and the component that its effect belongs to."""

    name: Name
    role: Role
    start: Name  # the date of the first value
    values: tuple[float | None, ...] = Field(max_length=2 * MAX_DAYS)
    frequency: Frequency | None = None  # unless its values just follow the periods of the series
    centred: bool = True  # whether one that is removed loses its mean first. X-13 takes its regressors as they are

    @classmethod
    def from_series(cls, x: pd.Series, role: Role) -> "Regressor":
        series = observe(x)
        values = [None if pd.isna(value) else value for value in series.values.tolist()]
        dates = {"start": series.label(0), "frequency": series.timeline.frequency if series.is_high_frequency else None}
        return cls.checked({"name": series.name, "role": role, "values": values, **dates})

    def at(self, series: Observations, length: int) -> Floats:
        if self.frequency is None and not series.is_high_frequency:
            return series.aligned(self.start, self.values, length)
        own = stored_timeline(self.start, self.frequency) if self.frequency else None
        if own is None or own.unit != series.unit:
            raise InputError(f"The regressor “{self.name}” is not dated by {series.unit}s, as the series is.")
        # By date, since a regressor may have the weekends that its series lacks.
        by_date = pd.Series(self.values, own.dates(len(self.values)), dtype=float)
        return by_date.reindex(series.dates(length)).to_numpy()


class Published(Strict):
    """Adjusted figures that are out already, and must stay as they are."""

    start: Date
    frequency: Frequency
    values: tuple[float | None, ...] = Field(min_length=1, max_length=MAX_DAYS)

    @classmethod
    def of(cls, figures: Observations) -> "Published":
        values = [value if math.isfinite(value) else None for value in figures.values.tolist()]
        return cls.checked({"start": figures.plain_label(0), "frequency": figures.timeline.frequency, "values": values})

    @property
    def figures(self) -> Observations:
        return Observations(np.array(self.values, dtype=float), stored_timeline(self.start, self.frequency))

    def at(self, series: Observations, length: int | None = None) -> Floats:
        """NaN where nothing was published, and at any date beyond the data."""
        if series.timeline.place_of(stored_timeline(self.start, self.frequency)) is None:
            raise InputError(f"The published figures are not for this series’ {series.unit}s.")
        beyond = (length or len(series)) - len(series)
        return np.pad(series.aligned(self.start, self.values), (0, beyond), constant_values=np.nan)


@dataclass(frozen=True)
class Dated:
    """What is asked of the outliers, or of the disrupted spans."""

    searched: bool = False
    given: tuple[Any, ...] = ()
    refused: tuple[tuple[str, ...], ...] = ()  # a date for an outlier, and the first and last for a span

    @classmethod
    def of(cls, option: Any) -> "Dated":
        items = [item for item in option if item != "auto"] if option != "auto" else []
        given = tuple(item for item in items if item[0] != "not")
        return cls(option == "auto" or "auto" in option, given, tuple(item[1:] for item in items if item[0] == "not"))

    @property
    def option(self) -> Any:
        if not self.searched:
            return self.given
        edits = (*self.given, *(("not", *dates) for dates in self.refused))
        return ("auto", *edits) if edits else "auto"


class EngineOptions(Strict):
    """The options of one engine. Users give them as plain keywords, beside those that all engines share."""

    @property
    def objection(self) -> str | None:
        """Why these values may not be given when another method is used. None if they can just be ignored."""
        return None


Options = TypeVar("Options", bound=EngineOptions)

# Filled in as each engine is registered. The first method is the default.
METHOD_OPTIONS: dict[str, tuple[type[EngineOptions], ...]] = {}


class Spec(Strict):
    """The options of an analysis. It is *resolved* once nothing in it is "auto".

    The fields are the options that all engines share. An engine's own are kept beside them, and read with `of`.
    """

    model_config = ConfigDict(extra="allow")

    lam: Lambda | Literal["auto", "log-or-level"] = Field(
        "auto", description=f'a number {LAMBDA_RANGE}, "auto" or "log-or-level"'
    )
    method: Name = Field(default_factory=lambda: next(iter(METHOD_OPTIONS)))
    kind: SeriesKind = Field("auto", description='"auto", "amount", "rate" or "balance"')
    bounds: tuple[Bound, Bound] | None = Field(None, description="two rising numbers, such as (0, 100)")
    size: Literal["auto"] | Annotated[Knots, Field(min_length=2, max_length=MAX_PERIODS)] = Field(
        "auto", description='"auto" or a list of two or more (date, positive number)'
    )
    calendar: Literal["auto"] | tuple[Effect, ...] = Field("auto", description=f'"auto", "none", "full" or {_EFFECTS}')
    tested: tuple[Effect, ...] = Field((), max_length=MAX_REGRESSORS, description=_EFFECTS)
    stock: int = Field(0, ge=0, le=LAST_DAY, description="True, False, or the day of the month on which it is counted")
    weekdays: Literal["auto", "working-days", "trading-days"] = "auto"  # which an automatic calendar may choose
    calendar_test: Literal["strict", "aic"] = "strict"  # what it takes for an automatic calendar to keep an effect
    country: Annotated[str, Field(max_length=12)] | None = None  # "none" bars a search for it
    rest_days: Literal["auto"] | bool = Field("auto", description='"auto", True or False')
    outliers: Literal["auto"] | Annotated[OutlierList, Field(max_length=MAX_OUTLIERS)] = Field(
        "auto",
        description=f'"auto", "none" or a list of up to {MAX_OUTLIERS} (kind, date), with kind AO, LS or TC, or SO, '
        "SS or SW; or (kind, first date, last date), with kind RP, TL, QI, QD, AOS or LSS; or (TC or LS, date, rate of "
        'decay). It may hold "auto" too, and then ("not", date)',
    )
    outlier_threshold: Annotated[float, Field(ge=2.5, le=20)] | None = Field(
        None, description="a t ratio from 2.5 to 20"
    )
    outlier_kinds: tuple[Sought, ...] = Field(SOUGHT_KINDS, min_length=1, description="a list out of AO, LS, TC and SO")
    outlier_span: OpenSpan | None = Field(None, description=_OPEN_SPAN)
    outlier_decay: Decay | None = Field(None, description="a rate between 0 and 1")
    rules: Literal["own", "x13", "tramo"] = "own"
    regressors: tuple[Regressor, ...] = Field(
        (),
        max_length=MAX_REGRESSORS,
        description=f'a list of up to {MAX_REGRESSORS} (series, role), with role "calendar", "trend" or "irregular", '
        'or "seasonal"',
    )
    parameters: tuple[tuple[Name, float], ...] = Field(
        (), max_length=MAX_PARAMETERS, description="a mapping from parameter names to the numbers to hold them at"
    )
    repairs: tuple[Repair, ...] = Field(
        (),
        max_length=MAX_REPAIRS,
        description=f'a list of up to {MAX_REPAIRS} of ("cumulated", month), ("quarterly", month), ("code", value), '
        '("times", factor, first date, last date), ("incomplete", first date, last date) and ("start", date)',
    )
    shift: float = Field(0.0, ge=-1e50, le=1e50)
    zeros: Literal["auto", "keep", "missing", "closed"] = "auto"
    disrupted: Literal["auto"] | Annotated[SpanList, Field(max_length=MAX_SPANS)] = Field(
        "auto",
        description=f'"auto", "none" or a list of up to {MAX_SPANS} (first date, last date); it may hold "auto" '
        'too, and then ("not", first date, last date)',
    )
    model_span: OpenSpan | None = Field(None, description=_OPEN_SPAN)
    keep_level: Literal["auto"] | bool = Field("auto", description='"auto", True or False')
    non_negative: Literal["auto"] | bool = Field("auto", description='"auto", True or False')
    uncertainty: Literal["auto", "plug-in", "full"] = "auto"
    refined: Literal["auto"] | bool = Field("auto", description='"auto", True or False')
    band: Band = "equal-tailed"
    moments: Moments = "integration"
    draws: int = Field(2000, ge=100, le=MAX_DRAWS, description=f"a whole number from 100 to {MAX_DRAWS:,}")
    seed: int = Field(0, ge=0, lt=2**32)
    rescale: bool = False
    match_totals: bool = False
    published: Published | None = Field(None, description="a series of adjusted figures, with their dates")

    def __hash__(self) -> int:
        return hash(tuple(self._values().items()))

    def _values(self) -> dict[str, Any]:
        """As `dict(self)`, which is ten times slower, and every request asks for this many times."""
        return self.__dict__ | (self.model_extra or {})

    def __getattr__(self, name: str) -> Any:
        for group in _option_groups():
            if name in group.model_fields:
                return getattr(self.of(group), name)
        return super().__getattr__(name)  # type: ignore[misc]

    @classmethod
    def option_names(cls) -> list[str]:
        return [name for group in (cls, *_option_groups()) for name in group.model_fields]

    def of(self, group: type[Options]) -> Options:
        return cast(Options, _own_options(group, tuple((self.model_extra or {}).items())))

    def replace(self, **changes: Any) -> "Spec":
        return Spec.checked(self._values() | changes)

    @property
    def is_automatic(self) -> bool:
        """Whether λ is left to us, and with it our best answer rather than the papers' estimator."""
        return isinstance(self.lam, str)

    @property
    def tests_holidays(self) -> bool:
        """Whether the data are to say which public holidays and moving feasts matter."""
        is_barred = self.country == NO_COUNTRY or self.rest_days is True or self.stock > 0 or self.rules == "tramo"
        return self.is_automatic and self.calendar == "auto" and not is_barred

    @property
    def calendar_effects(self) -> tuple[Effect, ...]:
        return () if self.calendar == "auto" else self.calendar

    def left_open(self, names: Iterable[str]) -> list[str]:
        return [
            name for name in names if (self.dated(name).searched if name in DATED else getattr(self, name) == "auto")
        ]

    def with_change(self, options: Mapping[str, Any]) -> "Spec":
        """As `replace`, but outliers, spans and repairs are added to those that were asked for."""
        if not all(isinstance(options.get(name, ()), list | tuple) for name in ADDED_TO):
            raise InputError("Outliers, spans and repairs are added as lists.")
        added = {name: (*self._items(name), *options[name]) for name in ADDED_TO if name in options}
        return self.replace(**{**options, **added})

    def _items(self, name: str) -> tuple[Any, ...]:
        return ("auto",) if getattr(self, name) == "auto" else getattr(self, name)

    def dated(self, name: str) -> Dated:
        return Dated.of(getattr(self, name))

    @property
    def objections(self) -> dict[type[EngineOptions], str]:
        """What the other engines have against being given options that this method will not use."""
        others = [group for group in _option_groups() if group not in METHOD_OPTIONS[self.method]]
        return {group: objection for group in others if (objection := self.of(group).objection)}

    def for_method(self, method: str) -> "Spec":
        """The same wishes put to a method, without the options and held parameters that it cannot take."""
        spec = self.replace(method=method, parameters=self.parameters if method == self.method else ())
        unwanted = {name: value for group in spec.objections for name, value in group()}
        return spec.replace(**unwanted) if unwanted else spec

    def options(self) -> dict[str, Any]:
        """The choices that differ from the defaults, as JSON data that `adjust` accepts as keywords."""
        return self.model_dump(mode="json", exclude_defaults=True)

    @model_validator(mode="before")
    @classmethod
    def _check_engine_options(cls, data: Any) -> Any:
        """Each engine checks its own. Defaults are left out, so that equal specifications compare equal."""
        if not isinstance(data, Mapping):
            return data
        shared = cls.model_fields
        checked = {name: value for name, value in data.items() if name in shared}
        others = {name: value for name, value in data.items() if name not in checked}
        for group in _option_groups():
            if given := {name: others.pop(name) for name in group.model_fields if name in others}:
                checked |= group.checked(given).model_dump(exclude_defaults=True)
        if others:
            raise InputError(no_such_option(next(iter(others)), cls.option_names()))
        return checked

    @field_validator("method")
    @classmethod
    def _check_method(cls, method: str) -> str:
        if method not in METHOD_OPTIONS:
            raise InputError(f"method must be {' or '.join(map(repr, METHOD_OPTIONS))}, not {method[:40]!r}.")
        return method

    @field_validator("bounds")
    @classmethod
    def _check_bounds(cls, bounds: tuple[float, float] | None) -> tuple[float, float] | None:
        if bounds and bounds[0] >= bounds[1]:
            raise ValueError("the bounds must rise")
        return bounds

    @field_validator("calendar", mode="before")
    @classmethod
    def _name_effects(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {"auto": "auto", "none": (), "full": FULL_CALENDAR}.get(value, (value,))
        return value

    @field_validator("calendar", "tested")
    @classmethod
    def _ignore_order(cls, value: Any) -> Any:
        return value if value == "auto" else tuple(sorted(set(value)))

    @field_validator("outlier_kinds")
    @classmethod
    def _order_kinds(cls, kinds: tuple[Sought, ...]) -> tuple[Sought, ...]:
        return tuple(kind for kind in SOUGHT_KINDS if kind in kinds)

    @field_validator("tested", "outlier_kinds", mode="before")
    @classmethod
    def _list_one(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str) else value

    @field_validator("stock", mode="before")
    @classmethod
    def _name_the_day(cls, value: Any) -> Any:
        return LAST_DAY * value if isinstance(value, bool) else value

    @field_validator("country")
    @classmethod
    def _name_no_country(cls, code: str | None) -> str | None:
        return {"auto": None, NO_COUNTRY: NO_COUNTRY}.get(str(code).lower(), code) if code else None

    @field_validator(*ADDED_TO, "size", mode="before")
    @classmethod
    def _write_dates(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return () if isinstance(value, str) and value == "none" else value
        return [tuple(map(_date_text, item)) if isinstance(item, list | tuple) else item for item in value]

    @field_validator("model_span", "outlier_span", mode="before")
    @classmethod
    def _write_ends(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        return tuple(_date_text(end) or None for end in value) if any(value) else None

    @field_validator(*DATED)
    @classmethod
    def _tidy_dates(cls, value: Any, info: ValidationInfo) -> Any:
        dated = Dated.of(value)
        if dated.refused and not dated.searched:
            raise InputError('A date can be refused only while the search goes on. Add "auto" to the list.')
        if any(len(dates) == 1 for dates in dated.refused) and info.field_name == "disrupted":
            raise InputError('To refuse a span, give both its ends: ("not", first date, last date).')
        return dated.option

    @field_validator("regressors", mode="before")
    @classmethod
    def _read_regressors(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        return [Regressor.from_series(*item) if _is_pair(item) else item for item in value]

    @field_validator("published", mode="before")
    @classmethod
    def _read_published(cls, value: Any) -> Any:
        return Published.of(observe(value)) if isinstance(value, pd.Series) else value

    @field_validator("parameters", mode="before")
    @classmethod
    def _list_parameters(cls, value: Any) -> Any:
        return tuple(value.items()) if isinstance(value, Mapping) else value


def _option_groups() -> list[type[EngineOptions]]:
    return list(dict.fromkeys(group for groups in METHOD_OPTIONS.values() for group in groups))


@lru_cache(maxsize=1024)
def _own_options(group: type[EngineOptions], given: tuple[tuple[str, Any], ...]) -> EngineOptions:
    return group.checked({name: value for name, value in given if name in group.model_fields})


def _is_pair(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) == 2


def _date_text(when: object) -> object:
    if isinstance(when, pd.Period):
        is_high_frequency = when.freqstr[0] in "WDB"
        return str(when.asfreq("D", "end") if is_high_frequency else when.asfreq("M", "start"))
    return f"{when.year:04d}-{when.month:02d}-{when.day:02d}" if isinstance(when, date) else when
