"""The specification: every choice about an analysis, as strict and serialisable data."""

import reprlib
from collections.abc import Callable, Mapping
from datetime import date
from typing import Annotated, Any, Literal, Self, get_args

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from .errors import InputError
from .limits import LAMBDA_MAX, LAMBDA_MIN, MAX_DRAWS, MAX_NAME_LENGTH, MAX_OUTLIERS, MAX_PERIODS, MAX_REGRESSORS
from .series.observations import observe

Effect = Literal[
    "trading-days", "working-days", "easter", "length", "orthodox-easter", "chinese-new-year", "diwali",
    "ramadan", "eid-al-adha",
]  # fmt: skip
Kind = Literal["AO", "LS", "TC"]
Role = Literal["calendar", "trend", "irregular"]
Moments = Literal["integration", "exact", "series", "taylor", "guerrero", "simulation"]
Band = Literal["equal-tailed", "highest-density"]
Lambda = Annotated[float, Field(ge=LAMBDA_MIN, le=LAMBDA_MAX)]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
Outlier = tuple[Kind, Annotated[str, Field(max_length=40)]]
_UpTo1 = Annotated[int, Field(ge=0, le=1)]
_UpTo2 = Annotated[int, Field(ge=0, le=2)]
_UpTo3 = Annotated[int, Field(ge=0, le=3)]
Order = tuple[_UpTo3, _UpTo2, _UpTo3, _UpTo1, _UpTo1, _UpTo1]

FULL_CALENDAR: tuple[Effect, ...] = ("trading-days", "easter", "length")


class Strict(BaseModel):
    """Immutable, hashable data that refuses unknown fields and reports faults as `InputError`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, data: object) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InputError(cls._explain(error)) from None

    @model_validator(mode="wrap")
    @classmethod
    def _explain_own_faults(cls, data: Any, validate: Callable[[Any], Self]) -> Self:
        """So that a fault in nested data is put in the words of the class that knows the field."""
        try:
            return validate(data)
        except ValidationError as error:
            raise InputError(cls._explain(error)) from None

    @classmethod
    def _explain(cls, error: ValidationError) -> str:
        fault = error.errors()[0]
        if isinstance(cause := fault.get("ctx", {}).get("error"), InputError):
            return str(cause)
        name = str(fault["loc"][0])[:40] if fault["loc"] else "The input"
        known = cls.model_fields.get(name)
        if known is None and fault["type"] == "extra_forbidden":
            return f"There is no option {name!r}. The options are: {', '.join(cls.model_fields)}."
        if known is not None and known.description:
            return f"{name} must be {known.description}, not {reprlib.repr(fault['input'])[:60]}."
        return f"{name} cannot be used: {fault['msg'][0].lower()}{fault['msg'][1:]}."


class Regressor(Strict):
    """A variable of the user's own, and the component that its effect belongs to."""

    name: Name
    role: Role
    start: Name  # the date of the first value
    values: tuple[float | None, ...] = Field(max_length=2 * MAX_PERIODS)

    @classmethod
    def from_series(cls, x: pd.Series, role: Role) -> "Regressor":
        series = observe(x)
        values = [None if pd.isna(value) else value for value in series.values.tolist()]
        return cls.checked({"name": series.name, "role": role, "start": series.label(0), "values": values})


class Spec(Strict):
    """The options of an analysis. It is *resolved* once nothing in it is "auto"."""

    lam: Lambda | Literal["auto", "log-or-level"] = Field(
        "auto", description='a number from -1 to 2, "auto" or "log-or-level"'
    )
    method: Literal["structural", "arima"] = "structural"
    calendar: Literal["auto"] | tuple[Effect, ...] = Field(
        "auto", description=f'"auto", "none", "full" or a list out of {", ".join(get_args(Effect))}'
    )
    weekdays: Literal["auto", "working-days", "trading-days"] = "auto"  # which an automatic calendar may choose
    country: Annotated[str, Field(max_length=12)] | None = None
    outliers: Literal["auto"] | Annotated[tuple[Outlier, ...], Field(max_length=MAX_OUTLIERS)] = Field(
        "auto", description=f'"auto", "none" or a list of up to {MAX_OUTLIERS} (kind, date), with kind AO, LS or TC'
    )
    outlier_threshold: Annotated[float, Field(ge=2.5, le=20)] | None = Field(
        None, description="a t ratio from 2.5 to 20"
    )
    regressors: tuple[Regressor, ...] = Field(
        (),
        max_length=MAX_REGRESSORS,
        description=f'a list of up to {MAX_REGRESSORS} (series, role), with role "calendar", "trend" or "irregular"',
    )
    seasonal: Literal["trigonometric", "harrison-stevens", "heteroscedastic"] = "trigonometric"
    volatile_seasons: tuple[Annotated[int, Field(ge=1, le=12)], ...] = Field((), max_length=12)
    order: Literal["auto"] | Order = Field(
        "auto", description='"auto" or (p, d, q, P, D, Q) with p and q up to 3, d up to 2, and P, D and Q up to 1'
    )
    constant: Literal["auto"] | bool = Field("auto", description='"auto", True or False')
    estimator: Literal["exact", "classical"] = "exact"
    parameters: tuple[tuple[Name, float], ...] = Field(
        (), max_length=12, description="a mapping from parameter names to the numbers to hold them at"
    )
    shift: float = Field(0.0, ge=-1e50, le=1e50)
    zeros: Literal["keep", "missing"] = "keep"
    band: Band = "equal-tailed"
    moments: Moments = "integration"
    draws: int = Field(2000, ge=100, le=MAX_DRAWS, description=f"a whole number from 100 to {MAX_DRAWS:,}")
    seed: int = Field(0, ge=0, lt=2**32)
    rescale: bool = False
    match_totals: bool = False

    def replace(self, **changes: Any) -> "Spec":
        return Spec.checked(vars(self) | changes)

    def options(self) -> dict[str, Any]:
        """The choices that differ from the defaults, as JSON data that `adjust` accepts as keywords."""
        return self.model_dump(mode="json", exclude_defaults=True)

    @field_validator("calendar", mode="before")
    @classmethod
    def _name_effects(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {"auto": "auto", "none": (), "full": FULL_CALENDAR}.get(value, (value,))
        return value

    @field_validator("calendar", "volatile_seasons")
    @classmethod
    def _ignore_order(cls, value: Any) -> Any:
        return value if value == "auto" else tuple(sorted(set(value)))

    @field_validator("outliers", mode="before")
    @classmethod
    def _write_dates(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return () if isinstance(value, str) and value == "none" else value
        return [(item[0], _date_text(item[1])) if _is_pair(item) else item for item in value]

    @field_validator("regressors", mode="before")
    @classmethod
    def _read_regressors(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        return [Regressor.from_series(*item) if _is_pair(item) else item for item in value]

    @field_validator("parameters", mode="before")
    @classmethod
    def _list_parameters(cls, value: Any) -> Any:
        return tuple(value.items()) if isinstance(value, Mapping) else value


def _is_pair(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) == 2


def _date_text(when: object) -> object:
    if isinstance(when, pd.Period):
        return str(when.asfreq("M", "start"))
    return f"{when.year:04d}-{when.month:02d}" if isinstance(when, date) else when
