"""Repairs to faulty data. They are part of the specification, so the data stay as they came and each can be undone."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from ..errors import InputError
from ..wording import in_full
from .months import Months
from .observations import Observations
from .timeline import MONTHS

_Date = Annotated[str, Field(max_length=40)]
_Month = Annotated[int, Field(ge=1, le=12)]
Repair = (
    tuple[Literal["cumulated", "quarterly"], _Month]
    | tuple[Literal["code"], float]
    | tuple[Literal["times"], Annotated[float, Field(gt=0)], _Date, _Date]
    | tuple[Literal["incomplete"], _Date, _Date]
    | tuple[Literal["start"], _Date]
)


def repaired(series: Observations, repairs: tuple[Repair, ...]) -> Observations:
    """They are made in their order, and always on the data as they came, so none is made twice."""
    source = result = series.as_it_came
    for repair in repairs:
        result = _with_one(result, repair)
        known = np.flatnonzero(~np.isnan(result.values))
        if not len(known):
            raise InputError(f"No value of the series is left with {described(repair)}.")
        result = result.span(int(known[0]), int(known[-1]) + 1)
    return source if result == source else replace(result, source=source)


def effective(series: Observations, repairs: tuple[Repair, ...]) -> list[Repair]:
    """Those that change something. A code may not occur, and incomplete periods may have been filled in since."""
    return [
        each for k, each in enumerate(repairs) if repaired(series, repairs[:k]) != repaired(series, repairs[: k + 1])
    ]


def _with_one(series: Observations, repair: tuple[Any, ...]) -> Observations:
    values, dates = series.values, np.arange(len(series))
    match repair:
        case "cumulated", month:
            opens_a_year = (series.months.first + series.months.step * dates - (month - 1)) % 12 < series.months.step
            values = np.where(opens_a_year, values, np.diff(values, prepend=np.nan))
        case "quarterly", month:
            return _as_quarters(series, month)
        case "code", code:
            values = np.where(values == code, np.nan, values)
        case "times", factor, first, last:
            values = values * np.where(
                (dates >= series.position(first)) & (dates <= series.position(last, is_end=True)), factor, 1
            )
        # Once a later value has come, these have been filled in.
        case "incomplete", first, last if series.position(last) == len(series) - 1:
            values = np.where(dates >= series.position(first), np.nan, values)
        case "start", first:
            values = np.where(dates < series.position(first), np.nan, values)
    return replace(series, values=values)


def _as_quarters(series: Observations, month: int) -> Observations:
    """Each quarter has the mean of its months."""
    if series.period != 12:
        return series
    early = (series.months.first - (month - 1)) % 3
    months = np.pad(series.values, (early, -(early + len(series)) % 3), constant_values=np.nan).reshape(-1, 3)
    counts = np.isfinite(months).sum(axis=1)
    means = np.nansum(months, axis=1) / np.where(counts > 0, counts, np.nan)
    return Observations(means, Months(series.months.first - early, 3), series.name)


def described(repair: tuple[Any, ...]) -> str:
    """To follow "with"."""
    match repair:
        case "cumulated", month:
            return f"the sums from each {MONTHS[month - 1]} undone"
        case "quarterly", _:
            return "the months taken as quarters"
        case "code", code:
            return f"{in_full(code)} taken as missing"
        case "times", factor, first, last:
            size = f"multiplied by {in_full(factor)}" if factor >= 1 else f"divided by {in_full(1 / factor)}"
            return f"{_stretch(first, last)} {size}"
        case "incomplete", first, last:
            return f"{_stretch(first, last)} left out as incomplete"
    return f"the values before {repair[1]} left out"


def _stretch(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"
