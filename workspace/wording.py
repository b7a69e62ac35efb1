"""Wishes in a few words, for the list of choices in force and for the buttons that undo them."""

from collections.abc import Sequence
from typing import Any

from ..models.effects.calendar import countries, effect_name
from ..models.effects.interventions import SHAPES, interventions_in
from ..models.engines import ENGINES
from ..models.series.observations import Observations
from ..models.series.repairs import described
from ..models.spec import DATED, FULL_CALENDAR, LAST_DAY, Published
from ..models.wording import number
from .wishes import Wishes

UPDATE_MODES = {"frozen": "Frozen", "refit": "Refitted", "again": "Chosen again", "published": "Published kept"}
# The marks on the outliers count as one choice, under this prefix, and so do those on the spans.
MARKED = "marked "
_TITLES = {
    "lam": "λ",
    "method": "Model",
    "kind": "Kind of series",
    "country": "Holidays",
    "outliers": "Search for outliers",
    "disrupted": "Search for spans",
    "tested": "Kept if they lower the AICC",
    "rules": "Rules for the choices",
    "outlier_kinds": "Outliers sought",
    "outlier_span": "Outliers sought at dates",
    "forecasts": "X-11’s forecasts",
    "backcasts": "X-11’s backcasts",
    "keep_level": "Keep the level",
    "non_negative": "Never below zero",
    "repairs": "Data",
    "rest_days": "Holidays as days of rest",
    "refined": "Refinements",
    "shift": "Constant added",
    "seasonal": "Seasonal form",
    "volatile_seasons": "Own variance for season",
    "moments": "Way back",
    "x11_mode": "X-11’s form",
    "parameters": "Parameters held",
    "published": "Published figures",
    "constant": "ARIMA constant",
    "order": "ARIMA order",
    "fixed": "Fixed coefficients",
}
_VALUES = {"auto": "automatic", "log-or-level": "log or level, by a test"}
_PRESETS = {"x13": "X-13’s usual settings", "x13-rules": "X-13’s rules, and none of our additions"}


def of_option(name: str, value: Any) -> str:
    return f"{_TITLES.get(name, name.replace('_', ' ').capitalize())}: {_of_value(name, value)}"


def _of_value(name: str, value: Any) -> str:
    match name, value:
        case "outliers" | "disrupted", _:
            return "on" if value == "auto" else "off"
        case "rules", _:
            return {"x13": "X-13’s", "tramo": "TRAMO’s"}.get(value, "our own")
        case "forecasts", None:
            return "a year"
        case "stock", _:
            return {0: "no", LAST_DAY: "yes"}.get(value, f"counted on day {value}")
        case "model_span" | "outlier_span", _:
            first, last = value or (None, None)
            return " ".join([f"from {first}"] * bool(first) + [f"to {last}"] * bool(last)) or "all dates"
        case "outlier_threshold" | "outlier_decay" | "bounds", None:
            return "automatic"
        case "country", None:
            return "automatic"
        case (_, None | []) | ("country", "none"):
            return "none"
        case "method", _:
            return ENGINES[value].label
        case "country", _:
            country, _, region = value.upper().partition("-")
            return countries().get(country, country) + (f" ({region})" if region else "")
        case "calendar" | "tested", [*effects]:
            return "full" if set(effects) == set(FULL_CALENDAR) else ", ".join(effect_name(each) for each in effects)
        case "regressors", _:
            return ", ".join(regressor["name"] for regressor in value)
        case "published", _:
            figures = Published.checked(value).figures
            return f"kept up to {figures.spoken(len(figures) - 1)}"
        case "bounds", _:
            return of_bounds(value)
        case "size", [*_]:
            return "as given"
        case "repairs", _:
            return "; ".join(described(tuple(repair)) for repair in value)
        case "parameters", _:
            return ", ".join(parameter for parameter, _ in value)
        case "fixed", _:
            return ", ".join(f"{name} = {number(size, 4) if size else 0}" for name, size in value)
        case "order", [*terms]:
            return "({},{},{})({},{},{})".format(*terms)
        case "seasonal_filter", _:
            return (
                ", ".join([value] if isinstance(value, str) else value).replace("x", "×").replace("auto", "automatic")
            )
        case "forecasts" | "backcasts", _:
            return str(value)
        case _, bool():
            return "yes" if value else "no"
        case _, int() | float():
            return number(value, 4)
        case _, [*items]:
            return ", ".join(_of_value("", item) for item in items)
    return _VALUES.get(value, value)


def of_bounds(bounds: Sequence[float]) -> str:
    return " to ".join(f"{bound:.12g}".replace("-", "−") for bound in bounds)


def of_mode(mode: str, revisable: int) -> str:
    """How a saved file is applied."""
    if mode != "published":
        return UPDATE_MODES[mode].lower()
    return "published figures kept" + f" but for the last {revisable}" * bool(revisable)


def of_preset(name: str) -> str:
    return _PRESETS.get(name, f"Preset {name}") if name else "No preset"


def example_date(day: str, series: Observations) -> str:
    """A day such as 2020-04-18, as a date of this series is typed."""
    return day if series.is_high_frequency else day[:7]


def of_mark(key: str, series: Observations) -> str:
    """As "May 2014, spike", or "March 2020 to June 2021"."""
    first, last, *_ = item = key.split()
    if not first.isalpha():
        return series.spoken_span(range(series.position(first), series.position(last) + 1))
    return interventions_in(item, series)[0].spoken(series) if first in SHAPES else series.spoken(series.position(last))


def passed_over(wishes: Wishes, series: Observations) -> dict[str, str]:
    """Those of a layer's choices that do not apply to a series, in whole or in part."""
    applying = choices_in(wishes.applying_to(series))
    return {choice: words for choice, words in choices_in(wishes).items() if applying.get(choice) != words}


def choices_in(wishes: Wishes) -> dict[str, str]:
    """Each choice of a layer, under the name by which `BackToAutomatic` knows it."""
    words = {} if wishes.preset is None else {"preset": of_preset(wishes.preset)}
    words |= {} if wishes.lam is None else {"moved": f"λ = {number(wishes.lam, 4)}"}
    words |= {name: of_option(name, value) for name, value in sorted(wishes.options.items())}
    if words.get("kind") and "bounds" in words:  # they are one choice
        del words["bounds"]
        words["kind"] += f", {of_bounds(bounds)}" if (bounds := wishes.options["bounds"]) else ""
    if "calendar" in words and "tested" in words:  # and so are these
        del words["tested"]
        tested = wishes.options["tested"]
        words["calendar"] += f"; and if they lower the AICC, {_of_value('tested', tested)}" if tested else ""
    for name, title in zip(DATED, ("Outliers", "Spans"), strict=True):
        marks = list(wishes.marks(name).values())
        counts = {"added": "added", "refused": "refused", "open": "left to the search"}
        if marks:
            told = (f"{marks.count(mark)} {told}" for mark, told in counts.items() if mark in marks)
            words[MARKED + name] = f"{title}: {', '.join(told)}"
    return words
