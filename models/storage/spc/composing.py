"""A model that X-13 has, as the blocks of a file."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from ...effects.calendar import LENGTHS, PRIORS
from ...effects.design import Column, carried_forward
from ...effects.weekdays import WEEKDAY_EFFECTS
from ...engines.arima.fitter import X13_START
from ...engines.arima.sarima import order_text, parameter_names
from ...engines.x11.engine import X11
from ...engines.x11.options import X11Options
from ...errors import InputError
from ...fitting.model import Model
from ...fitting.spans import within
from ...spec import Spec
from ...wording import listed
from . import dates, variables
from .method_blocks import FILTERS, X11_DEFAULT
from .nearest import MOST_REGRESSORS
from .series_block import MISSING_CODE
from .syntax import in_ascii, quoted

Block = dict[str, str | Sequence[str]]
# SEATS needs this many years of a regressor's future. They also let the file serve for later data.
_YEARS_AHEAD = 3
_USER_TYPES = {"calendar": "holiday", "trend": "ls", "irregular": "ao", "seasonal": "seasonal"}
_OWN_COLUMNS = {"constant": "const", "seasons": "seasonal"}


def blocks_of(model: Model, asked: Spec, searches: bool, caveats: list[str]) -> dict[str, Block]:
    spec, series = model.spec, model.series
    values = [repr(x).removesuffix(".0") for x in np.nan_to_num(series.values, nan=MISSING_CODE).tolist()]
    of_series: Block = {"title": quoted(in_ascii(series.name).replace('"', "'")[:79] or "series")}
    of_series |= {"start": dates.written(series, 0), "period": str(series.period)}
    transform: Block = {"function": "none" if spec.lam else "log"}
    transform |= {"constant": repr(spec.shift)} if spec.shift else {}
    blocks = {
        "series": of_series | _span("modelspan", spec.model_span, model) | {"data": values},
        "transform": transform,
    }
    given = set(within(asked, series).dated("outliers").given) if searches else None
    if regression := _regression(model, given, transform, caveats):
        blocks["regression"] = regression
    blocks["arima"] = _arima(model)
    if searches:
        blocks["outlier"] = {"types": [kind.lower() for kind in spec.outlier_kinds if kind != "SO"]}
        blocks["outlier"] |= _span("span", spec.outlier_span, model)
        blocks["outlier"] |= {"critical": repr(spec.outlier_threshold)} if spec.outlier_threshold else {}
    if spec.method == X11.name:
        blocks |= _x11(spec, asked, series.period)
    else:
        blocks["seats"] = {"noadmiss": "yes", "qmax": "9999", "save": ["s11"]}
    if spec.match_totals:
        blocks["force"] = {"type": "regress", "rho": "1", "lambda": "1", "save": ["saa"]}
    return blocks


def _span(name: str, span: tuple[str | None, str | None] | None, model: Model) -> Block:
    """X-13 refuses an end that lies outside the series, or an outlier span that leaves the model span."""
    series, room = model.series, model.sample.model_span if name == "span" else range(len(model.series))
    ends = [None if end is None else min(max(series.position(end), room[0]), room[-1]) for end in span or ()]
    return {name: ["" if end is None else dates.written(series, end) for end in ends]} if ends else {}


def _regression(model: Model, given: set[Any] | None, transform: Block, caveats: list[str]) -> Block:
    """Only the outliers that are `given`, if the search goes on. A column that X-13 lacks is written out in numbers."""
    spec, series = model.spec, model.series
    rate = spec.outlier_decay if given is not None else next((x.rate for x in model.outliers if x.kind == "TC"), None)

    def name_of(column: Column) -> str | None:
        if column.intervention:
            return variables.name_of_intervention(column.intervention, series, rate)
        if column.source in WEEKDAY_EFFECTS and spec.country and not spec.stock and _has_own_weekdays(model):
            return None
        return _OWN_COLUMNS.get(column.source) or variables.name_of_effect(column.source, spec.stock, series.period)

    def is_wanted(column: Column) -> bool:
        is_found = given is not None and column.intervention and column.intervention.listed(series) not in given
        return not is_found and column.source not in PRIORS

    columns = {column: name_of(column) for column in model.design.columns if is_wanted(column)}
    names = _with_leap_year(list(dict.fromkeys(filter(None, columns.values()))), model, transform)
    block: Block = ({"variables": names} if names else {}) | ({"tcrate": repr(rate)} if rate else {})
    if len(model.design.columns) + int(model.sample.missing.sum()) > MOST_REGRESSORS:
        raise InputError(f"X-13 takes at most {MOST_REGRESSORS} regressors and missing values, and this has more.")
    written_out = [column in columns and columns[column] is None for column in model.design.columns]
    return block | (_user(model, written_out, caveats) if any(written_out) else {})


def _has_own_weekdays(model: Model) -> bool:
    """A country's weekend or its holidays may make them differ from X-13's."""
    plain = model.changed(country=None, calendar=[x for x in model.spec.calendar_effects if x in WEEKDAY_EFFECTS])
    ours, theirs = (each.design.matrix[:, each.design.of(*WEEKDAY_EFFECTS)] for each in (model, plain))
    return not np.array_equal(ours, theirs)


def _with_leap_year(names: list[str], model: Model, transform: Block) -> list[str]:
    """X-13's td stands for the weekdays and the leap year together. A prior by itself belongs to transform{}."""
    spec = model.spec
    lengths, leap_year = set(LENGTHS) & set(spec.calendar_effects), "leap-year" if spec.lam else "leap-year-prior"
    together = {"tdnolpyear": "td", "td1nolpyear": "td1coef"}
    if lengths == {leap_year} and len(together.keys() & names) == 1:
        return [together.get(name, name) for name in names if name != "lpyear"]
    for prior in sorted(lengths & set(PRIORS)):
        transform["adjust"] = variables.name_of_effect(prior.removesuffix("-prior"), 0, model.series.period) or ""
    return names


def _user(model: Model, wanted: list[bool], caveats: list[str]) -> Block:
    series, x11 = model.series, model.spec.of(X11Options)
    ahead = max(_YEARS_AHEAD * series.period, x11.forecasts or 0)
    regressors = tuple(carried_forward(x, series, len(series) + ahead) for x in model.spec.regressors)
    design = model.changed(regressors=regressors).design_ahead(ahead)
    columns, last = list(compress(design.columns, wanted)), len(series) + ahead - 1
    if others := [column.name for column in columns if column.source != "user"]:
        caveats.append(
            f"X-13 has no variable for {listed(others, 8)}, so the file has its values, up to {series.spoken(last)}."
        )
    matrix = np.pad(design.matrix[:, wanted], ((x11.backcasts, 0), (0, 0)))
    names = [re.sub(r"\W+", "_", in_ascii(column.name))[:16] for column in columns]
    return {
        "user": [f"u{k}_{name}" for k, name in enumerate(names, start=1)],
        "usertype": [_USER_TYPES[column.role] for column in columns],
        "start": dates.written(series, -x11.backcasts),
        "data": [f"{value:.12g}" for value in matrix.ravel().tolist()],
    }


def _arima(model: Model) -> Block:
    order, fixed = model.spec.order, dict(model.spec.fixed)
    skipped = [name for name, value in fixed.items() if value == 0]
    block: Block = {"model": order_text(order, skipped).replace(",", " ")}
    for kind in ("ar", "ma"):
        names = [name for name in parameter_names(order) if kind in name and name not in skipped]
        if fixed.keys() & names:
            block[kind] = [f"{-fixed[name]!r}f" if name in fixed else repr(-X13_START) for name in names]
    return block


def _x11(spec: Spec, asked: Spec, period: int) -> dict[str, Block]:
    """Filters that were chosen are left to X-13, which chooses them by the same rule."""
    options, names = spec.of(X11Options), {ours: theirs for theirs, ours in FILTERS.items()}
    mode = "add" if spec.lam else "logadd" if options.x11_mode == "additive" else "mult"
    block: Block = {"mode": mode, "sigmalim": [repr(limit) for limit in options.sigma_limits]}
    first, second, final = options.seasonal_filters
    if options.filters_by_season:
        block["seasonalma"] = [names[name] for name in options.filters_by_season]
    elif asked.seasonal_filter == X11_DEFAULT:
        block["seasonalma"] = "x11default"
    elif (first, second) != X11_DEFAULT[:2]:
        block["seasonalma"] = names[str(final)]
    if asked.trend_filter != "auto" and len(lengths := set(options.trend_filters or ())) == 1:
        block["trendma"] = str(lengths.pop())
    forecast: Block = {"maxlead": str(period if options.forecasts is None else options.forecasts)}
    return {"forecast": forecast | {"maxback": str(options.backcasts)}, "x11": block | {"save": ["d11"]}}
