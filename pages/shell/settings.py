"""The model panel and the λ bar: what their controls show, and the action that a change to each one is."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ...components.blocks import choices
from ...components.model_panel import COUNTING
from ...models.effects.calendar import effect_name, regions
from ...models.engines import ENGINES
from ...models.engines.x11.options import X11Options
from ...models.errors import InputError
from ...models.families.rates import PERCENTAGE
from ...models.limits import LAMBDA_MAX, LAMBDA_MIN, MAX_HORIZON
from ...models.results.rate_signs import fitting_bounds
from ...models.spec import DATED, FULL_CALENDAR, NO_COUNTRY, Spec
from ...workspace import wording
from ...workspace.actions import Action, KeepAsListed, MoveLambda, SetMode, SetOptions, Tick
from ...workspace.record import Saved, View
from ...workspace.wishes import Wishes, key_of
from ..common.page import Change, Control, Props, Situation
from ..common.typed import typed_number
from . import offered
from .in_force import in_force

# The controls that each show one field of the view.
VIEW = {"search-kind": "search", "outliers-enter": "entering", "fan-lambdas": "fan"}
_PLAIN = ("method", "outlier_threshold", "seasonal", "uncertainty", "band", "moments", "zeros", "stock")
_FILTERS = ("seasonal_filter", "trend_filter")
_FLAGS = ("match_totals", "rescale")
_YES_OR_NO = {"auto": "auto", True: "yes", False: "no"}
# A bare comma may be a decimal mark, so it parts two bounds only if none of these does.
_BETWEEN_BOUNDS = re.compile(r"\s+to\s+|\s*[;:]\s*|\s+[-–]\s+|,?\s+|(?<=\d)[-–](?=\d)")
_MODEL_ENDS = ("model_first", "model_last")
_LISTS = {"outliers": "listed", "disrupted": "spans"}


def shown(situation: Situation) -> Props:
    """For the series and the method of the page in view, or for all the series of a page that has many."""
    target, result = situation.target, situation.result
    wishes, series = target.in_force(), target.series
    asked = wishes.spec()
    method = situation.method or asked.method
    country, _, region = ("" if asked.country == NO_COUNTRY else asked.country or "").upper().partition("-")
    values: dict[str, Any] = {name: getattr(asked, name) for name in (*_PLAIN, "x11_mode", "volatile_seasons")}
    values |= {name: _YES_OR_NO[getattr(asked, name)] for name in ("keep_level", "non_negative")}
    values |= {name: _last(getattr(asked, name)) for name in _FILTERS}
    values |= {"seasonal_filter": None} if asked.of(X11Options).filters_by_season else {}
    values |= {
        "calendar": {"auto": "auto", (): "none", tuple(sorted(FULL_CALENDAR)): "full"}.get(asked.calendar, "chosen"),
        "effects": (result.spec if result else asked).calendar_effects,
        "country": country or asked.country,
        "region": f"{country}-{region}" if region else None,
        "regressors": [regressor.name for regressor in asked.regressors],
        "sigma_limits": " ".join(f"{limit:g}" for limit in asked.sigma_limits),
        "shift": asked.shift or None,
        **dict(zip(_MODEL_ENDS, asked.model_span or (None, None), strict=True)),
        "kind": "rate" if asked.bounds else asked.kind,
        "bounds": wording.of_bounds(asked.bounds) if asked.bounds else None,
        "flags": [name for name in _FLAGS if getattr(asked, name)],
    }
    values |= {"calendar": "chosen"} if asked.tested and asked.calendar != "auto" else {}
    options: dict[str, dict[Any, str]] = {
        "region": regions(country) if country else {},
        "effects": {effect: effect_name(effect) for effect in (*offered.effects(series), *values["effects"])},
        "stock": COUNTING | ({} if asked.stock in COUNTING else {asked.stock: f"On day {asked.stock} (a stock)"}),
        "volatile_seasons": dict(enumerate((result.series if result else series).season_names, start=1)),
        "regressors": {regressor.name: f"{regressor.name} ({regressor.role})" for regressor in asked.regressors},
    }
    options |= offered.options(series)
    props: Props = offered.for_timeline(series)
    for name, control in _LISTS.items():
        dated = asked.dated(name)
        values[name] = "auto" if dated.searched else "listed" if dated.given else "none"
        options[control], values[control] = _listed(situation, name, wishes)
        props[f"{name}-count"] = {"children": f" ({len(values[control])})" if values[control] else ""}
    props |= {f"set-{name}": {"value": value} for name, value in values.items()}
    for name, labels in options.items():
        props[f"set-{name}"]["options"] = choices(labels)
    return (
        props
        | mode_shown(situation, "update")
        | {
            "model-panel": {"hidden": False, "className": "model-panel" + " by-day" * series.is_high_frequency},
            "kind-in-use": {"children": f" ({result.model.family.kind})" if result else ""},
            "x11-settings": {"hidden": X11Options not in ENGINES[method].options},
            "region-field": {"hidden": not options["region"]},
            "volatile-field": {"hidden": asked.seasonal != "heteroscedastic"},
            "in-force": {"children": in_force(situation)},
        }
    )


def _way_of_applying(situation: Situation) -> Saved | View:
    return situation.table.saved_for(situation.name)[0] or situation.workspace.view


def mode_shown(situation: Situation, name: str) -> Props:
    """How a saved file is applied, in the controls whose ids begin with this name."""
    way = _way_of_applying(situation)
    return {
        f"{name}-mode": {"value": way.mode},
        f"{name}-revisable": {"value": way.revisable or None},
        f"{name}-revisable-field": {"hidden": way.mode != "published"},
    }


def mode_controls(name: str) -> dict[str, Control]:
    def mode(situation: Situation, change: Change) -> Action:
        return situation.action(SetMode, mode=change.value, revisable=_way_of_applying(situation).revisable)

    def revisable(situation: Situation, change: Change) -> Action:
        count = typed_number(change.value or 0)
        if count is None or count not in range(MAX_HORIZON + 1):
            raise InputError(f"The periods that are open to revision must be a whole number from 0 to {MAX_HORIZON}.")
        return situation.action(SetMode, mode="published", revisable=int(count))

    return {f"{name}-mode": mode, f"{name}-revisable": revisable}


def _last(filters: Any) -> Any:
    """Of those for each pass, as a script may give them, the final one."""
    return filters[-1] if isinstance(filters, tuple) else filters


def _listed(situation: Situation, name: str, wishes: Wishes) -> tuple[dict[str, str], list[str]]:
    """The label of each outlier or span, with those that were unticked; and the ones that are ticked."""
    result, marks = situation.result, wishes.marks(name)
    series = result.series if result else situation.target.series
    ticked = [key for key, mark in marks.items() if mark == "added"]
    if result:
        ticked = [key_of(item, series) for item in result.spec.dated(name).given]
    refused = [key for key, mark in marks.items() if mark == "refused"]
    by_date = sorted({*ticked, *refused}, key=lambda key: (key.split()[1], key))
    labels = {key: wording.of_mark(key, series) + " (by hand)" * (marks.get(key) == "added") for key in by_date}
    return labels, sorted(ticked)


def sets(options: Callable[[Situation, Any], dict[str, Any]]) -> Control:
    """A control whose value comes to some options."""
    return lambda situation, change: situation.action(SetOptions, options=options(situation, change.value))


def sets_one(name: str) -> Control:
    """An empty box goes back to the default."""
    return sets(lambda _, value: {name: getattr(Spec(), name) if value in (None, "") else value})


def _sets_number(name: str) -> Control:
    """Text that is no number is passed on, for the option to refuse in its own words."""

    def control(situation: Situation, change: Change) -> Action:
        number = typed_number(change.value)
        return sets_one(name)(situation, change if number is None else Change(number))

    return control


def _asked(situation: Situation) -> Spec:
    return situation.target.in_force().spec()


def _on_screen(situation: Situation) -> Spec:
    return situation.result.spec if situation.result else _asked(situation)


def _detection(name: str) -> Control:
    def control(situation: Situation, change: Change) -> Action:
        if change.value == "listed":
            return situation.action(KeepAsListed, what=name)
        return situation.action(SetOptions, options={name: change.value})

    return control


def _ticks(name: str) -> Control:
    def control(situation: Situation, change: Change) -> Action:
        now, before = set(change.value or ()), set(change.before or ())
        item = min(now ^ before, default="")
        return situation.action(Tick, what=name, item=item, ticked=item in now)

    return control


def _calendar(situation: Situation, value: Any) -> dict[str, Any]:
    if value != "chosen":
        return {"calendar": value, "tested": ()}
    return _ticked_effects(situation, _on_screen(situation).calendar_effects)


def _ticked_effects(situation: Situation, effects: Any) -> dict[str, Any]:
    """Holidays that were found keep their country, and those that were tested do not turn into days of rest."""
    if isinstance(effects, list) and "holidays" not in effects and "holidays" in _on_screen(situation).calendar_effects:
        effects = [effect for effect in effects if effect != "holiday-weeks"]  # they go with their holidays
    asked, options = _asked(situation), {"calendar": effects, "tested": ()}
    on_screen = _on_screen(situation)
    if isinstance(effects, list | tuple) and "holidays" in effects:
        return options | ({} if asked.country else {"country": on_screen.country})
    return options | ({"rest_days": False} if asked.country and on_screen.country and not on_screen.rest_days else {})


def _kind(situation: Situation, kind: Any) -> dict[str, Any]:
    """A rate starts with the usual bounds that hold the series; or for all, the widest that any series needs."""
    table, names = situation.table, [situation.name] if situation.name else situation.table.names
    usable = (name for name in names if kind == "rate" and table.reading.table[name].count())
    bounds = max(filter(None, map(fitting_bounds, map(table.series, usable))), key=np.ptp, default=None)
    return {"kind": kind, "bounds": None if bounds == PERCENTAGE else bounds, "size": "auto"}


def _bounds(_: Situation, text: Any) -> dict[str, Any]:
    """To give them is to say that the series is a rate."""
    if not str(text or "").strip():
        return {"bounds": None}
    parts = _BETWEEN_BOUNDS.split(str(text).strip().strip("()[]"))
    ends = [typed_number(end) for end in (parts if len(parts) > 1 else parts[0].split(","))]
    if len(ends) != 2 or ends[0] is None or ends[1] is None or ends[0] >= ends[1]:
        raise InputError("The bounds must be two rising numbers, such as 0 to 100.")
    return {"kind": "rate", "bounds": ends, "size": "auto"}


def _model_end(place: int) -> Control:
    def options(situation: Situation, text: Any) -> dict[str, Any]:
        ends, series = list(_asked(situation).model_span or (None, None)), situation.target.series
        date = str(text or "").strip()
        ends[place] = series.plain_label(series.position(date)) if date else None
        return {"model_span": ends}

    return sets(options)


def _typed_lambda(situation: Situation, change: Change) -> Action:
    if change.value is None or not str(change.value).strip():
        return situation.action(MoveLambda, lam=None)
    lam = typed_number(change.value)
    if lam is None or not LAMBDA_MIN <= lam <= LAMBDA_MAX:
        raise InputError("λ must be a number from −1 to 2, such as 0.25 or 1/3.")
    return situation.action(MoveLambda, lam=lam)


_OF_OPTIONS: dict[str, Control] = {
    **{
        name: sets_one(name)
        for name in (*_PLAIN, *_FILTERS, "keep_level", "non_negative", "country", "volatile_seasons")
    },
    **{name: _sets_number(name) for name in ("outlier_threshold", "shift")},
    **{name: _detection(name) for name in DATED},
    **{control: _ticks(name) for name, control in _LISTS.items()},
    **{name: _model_end(place) for place, name in enumerate(_MODEL_ENDS)},
    "kind": sets(_kind),
    "bounds": sets(_bounds),
    "calendar": sets(_calendar),
    "effects": sets(_ticked_effects),
    "region": sets(lambda situation, value: {"country": value or (_asked(situation).country or "").partition("-")[0]}),
    "regressors": sets(
        lambda situation, value: {"regressors": [x for x in _asked(situation).regressors if x.name in value]}
    ),
    "sigma_limits": sets(
        lambda _, value: {"sigma_limits": re.findall(r"[^\s,;]+", value or "") or X11Options().sigma_limits}
    ),
    # Under the preset's test of logs against levels, a series in levels would not follow the change.
    "x11_mode": sets(lambda _, value: {"x11_mode": value} | ({} if value == "blended" else {"lam": "auto"})),
    "flags": lambda situation, change: situation.action(
        SetOptions,
        options={
            name: name in change.value for name in _FLAGS if (name in change.value) != (name in (change.before or ()))
        },
    ),
}
CONTROLS: dict[str, Control] = {f"set-{name}": control for name, control in _OF_OPTIONS.items()} | {
    "lambda-slider": lambda situation, change: situation.action(MoveLambda, lam=change.value),
    "lambda-box": _typed_lambda,
    **mode_controls("update"),
}
