"""An analysis as a specification file that X-13 runs, with a plain account of whatever X-13 cannot repeat."""

import re
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from pydantic_core import to_jsonable_python

from ...effects.calendar import LENGTHS, PRIORS
from ...effects.design import Column, carried_forward
from ...effects.interventions import spikes_at
from ...effects.weekdays import WEEKDAY_EFFECTS
from ...engines import ARIMA, ENGINES, engine_of
from ...engines.arima.fitter import X13_START, ArimaFitter
from ...engines.arima.options import WITHOUT_TERMS
from ...engines.arima.sarima import AIRLINE, order_text, parameter_names
from ...engines.x11.engine import X11
from ...engines.x11.options import X11Options
from ...errors import InputError
from ...fitting.model import Model
from ...fitting.spans import within
from ...results.adjustment import Adjustment
from ...spec import Spec
from ...wording import listed, number
from . import dates, variables
from .meaning import FILTERS, MISSING_CODE, X11_DEFAULT, read
from .opening import adjusted, among
from .own_choices import comment_for
from .syntax import WIDTH, quoted, render

Block = dict[str, str | Sequence[str]]
# X-13's own limits. Its forecasts count among the years.
_MOST_VALUES, _MOST_YEARS, _MOST_REGRESSORS, _HIGHEST_SEATS_ORDER = 600, 70, 80, (3, 2, 3, 1, 1, 1)
# SEATS needs this many years of a regressor's future. They also let the file serve for later data.
_YEARS_AHEAD = 3
# A smaller share of the series is rounding, or the optimiser's tolerance.
_SAME = 1e-5
_USER_TYPES = {"calendar": "holiday", "trend": "ls", "irregular": "ao", "seasonal": "seasonal"}
# What X-13 lacks, for the options that the file simply does without.
_LACKS = {
    "keep_level": "keep the level",
    "published": "keep published figures",
    "estimator": "use the classical estimator",
}


@dataclass(frozen=True)
class Written:
    text: str
    caveats: tuple[str, ...]  # none if X-13 will give the same numbers


def write(adjustment: Adjustment) -> Written:
    """The file is read back, so that what it says of its own gap to the analysis is measured."""
    caveats: list[str] = []
    model = _nearest(adjustment, caveats)
    for searches in (True, False)[not _has_x13s_search(adjustment, model) :]:
        said = list(caveats)
        body = render(_blocks(model, adjustment.choices.asked, searches, said))
        back = adjusted(read(body, model.series.name, among({}, "")))
        if back.model.outliers == model.outliers:
            break
    if back.spec.method == X11.name == adjustment.spec.method and _filters(back.spec) != _filters(adjustment.spec):
        said.append("X-13 cannot be given a filter for each pass, and chooses other ones.")
    ours, theirs = (each.decomposition.sa.median[-len(model.series) :] for each in (adjustment, back))
    sizes = np.abs(ours) if (ours > 0).all() else np.abs(ours).mean()
    if (gap := float(np.nanmax(np.abs(theirs - ours) / sizes))) > _SAME and (said or gap > 100 * _SAME):
        said.append(f"X-13’s adjusted series will differ from this one’s median by up to about {100 * gap:.2g}%.")
    own = _differences(adjustment.spec, back.spec) if len(model.series) == len(adjustment.series) else {}
    return Written(_heading(said) + body + (_OWN + comment_for(body, own, bool(said))) * bool(own), tuple(said))


_OWN = "# For Seasonlens alone: the choices that X-13 has no setting for. They lapse if a setting above is edited.\n"


def _heading(caveats: list[str]) -> str:
    lines = [
        "Written by Seasonlens, for X-13ARIMA-SEATS, whose adjusted series is the column sa_median there.",
        *caveats,
    ]
    return "".join(f"# {part}\n" for line in lines for part in textwrap.wrap(_ascii(line), WIDTH))


def _ascii(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.replace("λ", "lambda").replace("’", "'").replace("−", "-"))
    return " ".join(re.sub("[^ -~]", "?", "".join(c for c in plain if not unicodedata.combining(c))).split())


def _filters(spec: Spec) -> object:
    return spec.of(X11Options).seasonal_filters, spec.of(X11Options).trend_filters


def _differences(ours: Spec, theirs: Spec) -> dict[str, Any]:
    """The repairs are made already, in the data that are written."""
    names = [name for name in Spec.option_names() if getattr(ours, name) != getattr(theirs, name) and name != "repairs"]
    return {name: to_jsonable_python(getattr(ours, name)) for name in names}


def _has_x13s_search(adjustment: Adjustment, nearest: Model) -> bool:
    asked, spec = adjustment.choices.asked.dated("outliers"), adjustment.spec
    is_the_same = (spec.lam, spec.method, spec.disrupted) == (nearest.spec.lam, nearest.spec.method, ())
    return (
        spec.rules == "x13" and asked.searched and not asked.refused and is_the_same and spec.outlier_kinds != ("SO",)
    )


def _nearest(adjustment: Adjustment, caveats: list[str]) -> Model:
    """The nearest model that X-13 has. Each step away from the analysis adds a sentence."""
    spec, series, sample = (
        adjustment.spec.replace(repairs=()),
        replace(adjustment.series, source=None),
        adjustment.model.sample,
    )
    if adjustment.series.source is not None:
        caveats.append("The data are written as they are after their repairs.")
    if len(series) > (most := min(_MOST_VALUES, _MOST_YEARS * series.period)):
        caveats.append(f"X-13 takes about {most} {series.unit}s at most, so the file has only the last of them.")
        spec, series = (
            within(spec, series.span(len(series) - most, len(series))),
            series.span(len(series) - most, len(series)),
        )
    if series.first_month % series.step:
        caveats.append("X-13 has only calendar quarters, so each of these is dated by the one in which it begins.")
    is_amount, is_positive = (
        adjustment.model.family.unit.is_relative,
        bool(np.nanmin(series.values) + max(spec.shift, 0) > 0),
    )
    lam = _log_or_level(adjustment) if is_amount and is_positive else 1.0
    scale = "is in logs" if lam == 0 else "has no transformation"
    if not is_amount and (sample.is_bounded or adjustment.lam != 1):
        caveats.append(f"X-13 has no transformation for a {adjustment.model.family.kind}, so the file {scale}.")
    elif lam != adjustment.lam:
        why = f"cannot adjust at λ = {number(adjustment.lam, 4)}" if adjustment.lam else "cannot take the log of zero"
        caveats.append(f"X-13 {why}, so the file {scale}.")
    changes: dict[str, Any] = {
        "lam": lam,
        "kind": "amount",
        "bounds": None,
        "size": "auto",
        "shift": max(spec.shift, 0),
    }
    if lam and set(PRIORS) & set(spec.calendar_effects):
        changes["calendar"] = [effect.removesuffix("-prior") for effect in spec.calendar_effects]
    caveats += [
        f"X-13 cannot {words}."
        for name, words in _LACKS.items()
        if getattr(spec, name) != getattr(Spec(keep_level=False), name)
    ]
    if (sample.closures.closed | sample.closures.stay_zero).any():
        caveats.append("X-13 knows no closures, and takes those zeros for values.")
    if spec.zeros == "missing":
        series = replace(series, values=sample.data[-len(series) :])
    spec = _with_x13s_model(spec, adjustment, caveats).replace(**changes, zeros="keep", estimator="exact")
    if spec.method == ARIMA.name and lam == 0 and not (spec.rescale or spec.keep_level or spec.fixed_seasons):
        caveats.append("X-13’s SEATS always rescales the seasonal factors to average one.")
    model = engine_of(spec).model(series, spec)
    if spans := model.sample.spans:
        caveats.append("X-13 has no disrupted spans, so each of their dates is written as a spike.")
        dates_set_aside = [t for span in spans for t in span if not model.sample.missing[t]]
        if len(dates_set_aside) > _MOST_REGRESSORS:
            raise InputError(f"X-13 takes {_MOST_REGRESSORS} regressors, too few for a spike at each disrupted date.")
        model = model.with_spans([]).with_outliers({*model.outliers, *spikes_at(dates_set_aside)})
    return model


def _log_or_level(adjustment: Adjustment) -> float:
    """Whichever the analysis has, or else the one that fits better."""
    return adjustment.lam if adjustment.lam in (0, 1) else max(0.0, 1.0, key=adjustment.choices.profile.loglik)


def _with_x13s_model(spec: Spec, adjustment: Adjustment, caveats: list[str]) -> Spec:
    airline = {"order": AIRLINE, "constant": False, "parameters": (), **WITHOUT_TERMS}
    if not isinstance(adjustment.model.fitter, ArimaFitter):
        label = ENGINES[spec.method].label.lower()
        caveats.append(
            f"X-13 has no {label} model, so the file has SEATS with the airline model, which is the nearest."
        )
        return spec.for_method(ARIMA.name).replace(**airline)
    is_too_high = any(own > most for own, most in zip(spec.order, _HIGHEST_SEATS_ORDER, strict=True))
    if spec.method == ARIMA.name and (is_too_high or any(value == 0 for _, value in spec.fixed)):
        caveats.append("X-13’s SEATS takes no skipped lags or high orders, so the file has the airline model.")
        return spec.replace(**airline)
    held = {name: value for name, value in spec.parameters if name in parameter_names(spec.order)}
    return spec.replace(fixed=held or spec.fixed, parameters=())


def _blocks(model: Model, asked: Spec, searches: bool, caveats: list[str]) -> dict[str, Block]:
    spec, series = model.spec, model.series
    values = [repr(x).removesuffix(".0") for x in np.nan_to_num(series.values, nan=MISSING_CODE).tolist()]
    of_series: Block = {"title": quoted(_ascii(series.name).replace('"', "'")[:79] or "series")}
    of_series |= {"start": dates.written(series, 0), "period": str(series.period)}
    transform: Block = {"function": "none" if spec.lam else "log"} | (
        {"constant": repr(spec.shift)} if spec.shift else {}
    )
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
        blocks["seats"] = {"noadmiss": "yes", "save": ["s11"]}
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
    if len(model.design.columns) + int(model.sample.missing.sum()) > _MOST_REGRESSORS:
        raise InputError(f"X-13 takes at most {_MOST_REGRESSORS} regressors and missing values, and this has more.")
    written_out = [column in columns and columns[column] is None for column in model.design.columns]
    return block | (_user(model, written_out, caveats) if any(written_out) else {})


_OWN_COLUMNS = {"constant": "const", "seasons": "seasonal"}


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
    names = [re.sub(r"\W+", "_", _ascii(column.name))[:16] for column in columns]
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
    if isinstance(options.trend_filter, int) or (
        asked.trend_filter != "auto" and len(set(options.trend_filters or ())) == 1
    ):
        block["trendma"] = str(max(options.trend_filters or [0]))
    forecast: Block = {"maxlead": str(period if options.forecasts is None else options.forecasts)}
    return {"forecast": forecast | {"maxback": str(options.backcasts)}, "x11": block | {"save": ["d11"]}}
