"""The blocks transform{}, arima{} and outlier{}."""

import re
from dataclasses import replace

from ... import notes
from ...engines.arima.sarima import AIRLINE, FACTORS, parameter_names
from ...errors import InputError
from .draft import Draft
from .settings import UNSUPPORTED
from .syntax import Setting, Token, as_number

_TERM = r"(?:[0-9]{1,2}|\[[0-9 ]{1,100}\])"
_FACTOR = re.compile(rf"\( ({_TERM}) ([0-9]) ({_TERM}) \) (?:([0-9]{{1,2}}) )?")


def read_transform(draft: Draft) -> None:
    function, power = (
        draft.settings.choice("transform", "function", "none", "log", "auto"),
        draft.settings.take("transform", "power"),
    )
    if power and (power.number not in (0, 1) or function):
        raise power.fault(f"{UNSUPPORTED}: X-13 would not adjust on that scale. Use function=log, and then move λ")
    draft.is_transform_given = bool(function or power)
    draft.options["lam"] = power.number if power else {"log": 0.0, "auto": "log-or-level"}.get(function or "", 1.0)
    if constant := draft.settings.take("transform", "constant"):
        draft.put(constant, shift=constant.number)
    if (adjust := draft.settings.choice("transform", "adjust", "lom", "loq", "lpyear", "none") or "none") != "none":
        if draft.options["lam"] != 0:
            raise draft.settings.some("transform", "adjust")["adjust"].fault("is supported only with function=log")
        draft.calendar.append("leap-year-prior" if adjust == "lpyear" else "length-prior")


def read_arima(draft: Draft) -> None:
    settings = draft.settings
    for name in ("regression", "outlier", "seats", "forecast") * (not draft.has_model):
        if settings.has(name):
            raise InputError(
                f"Line {settings.blocks[name].line}: {name}{{}} needs a model, in arima{{}} or automdl{{}}."
            )
    draft.put_span("series", "modelspan", "model_span")
    if settings.has("automdl"):
        if settings.has("arima"):
            raise InputError(f"Line {settings.blocks['automdl'].line}: automdl{{}} stands beside arima{{}}. Keep one.")
        draft.options |= {"order": "auto", "constant": "auto"}
        draft.notes.append(notes.OWN_ORDER())
    elif model := settings.take("arima", "model"):
        _model(draft, model)
    else:
        draft.options["order"] = (0,) * 6 if draft.has_model else AIRLINE


def _model(draft: Draft, model: Setting) -> None:
    text = "".join(f"{' '.join(token.text.replace(',', ' ').split())} " for token in model.tokens if token.text != ",")
    factors, period = _FACTOR.findall(text), draft.series.period
    periods = [int(factor[3] or usual) for factor, usual in zip(factors, (1, period, 0), strict=False)]
    if _FACTOR.sub("", text) or periods not in ([1], [period], [1, period]):
        raise model.fault(f"is not supported. A model is (p d q)(P D Q), where the second has period {period}")
    by_period = dict(zip(periods, factors, strict=True))
    (p, d, q, _), (big_p, big_d, big_q, _) = (by_period.get(each, ("0",) * 4) for each in (1, period))
    lags = dict(zip(FACTORS, map(_lags, (p, q, big_p, big_q)), strict=True))
    highest = [max(own, default=0) for own in lags.values()]
    draft.put(model, order=(order := (highest[0], int(d), highest[1], highest[2], int(big_d), highest[3])))
    present = [f"{factor}{lag}" for factor, own in lags.items() for lag in own]
    fixed = {name: 0.0 for name in parameter_names(order) if name not in present}
    for kind, setting in draft.settings.some("arima", "ar", "ma").items():
        names = [name for name in present if kind in name]
        if len(setting.items) != len(names):
            raise setting.fault(f"needs {len(names)} values, one for each coefficient")
        for name, item in zip(names, setting.items, strict=True):
            value = setting.number_in(replace(item, text=item.text.lower().rstrip("fe") or "0"))
            fixed |= {name: -value} if item.text.lower().endswith("f") else {}  # any other only starts the search
    draft.put(model, fixed=fixed)
    if not (lags["ar"] or lags["sar"]):  # then the exact likelihood of the MA part is the whole of it
        draft.settings.choice("estimate", "exact", "arma", "ma")


def _lags(term: str) -> list[int]:
    return sorted({int(lag) for lag in term.strip("[]").split()}) if "[" in term else list(range(1, int(term) + 1))


def read_outlier(draft: Draft) -> None:
    types = draft.settings.take("outlier", "types")
    kinds = {"all": ["ao", "ls", "tc"], "none": []}.get(
        " ".join(words := types.words if types else ["ao", "ls"]), words
    )
    if types and not set(kinds) <= {"ao", "ls", "tc"}:
        raise types.fault(UNSUPPORTED)
    draft.put_span("outlier", "span", "outlier_span")
    if critical := draft.settings.take("outlier", "critical"):
        values = critical.words * 3 if len(critical.words) == 1 else [*critical.words, "", "", ""]
        used = {values[("ao", "ls", "tc").index(kind)] for kind in kinds}
        if len(set(map(as_number, used))) > 1:
            raise critical.fault("differs between the kinds of outlier, which is not supported")
        for value in filter(None, used):
            draft.put(critical, outlier_threshold=critical.number_in(Token(value, critical.line, "word")))
    if draft.settings.has("outlier") and kinds:
        draft.outliers.append("auto")
        draft.options["outlier_kinds"] = [kind.upper() for kind in kinds]
