"""The block regression{}: calendar effects and their tests, outliers, and the user's own variables."""

from dataclasses import replace

from ... import notes
from ...effects.weekdays import WEEKDAY_EFFECTS
from ...errors import InputError
from ...spec import LAST_DAY, Effect
from ...wording import listed
from . import variables
from .data import values_of
from .draft import Draft
from .series_block import start_of
from .settings import UNSUPPORTED
from .syntax import Setting, Token

_TESTED_WINDOWS = (1, 8, 15)


def read_regression(draft: Draft) -> None:
    for setting in filter(None, (draft.settings.take(block, "tcrate") for block in ("regression", "outlier"))):
        draft.put(setting, outlier_decay=setting.number)
    if is_stock := draft.settings.choice("series", "type", "flow", "stock") == "stock":
        draft.options["stock"] = LAST_DAY
    if given := draft.settings.take("regression", "variables"):
        _variables(draft, given)
    if (start := draft.settings.take("regression", "b")) and any(word.endswith("f") for word in start.words):
        raise start.fault("fixes a regression coefficient, which is not supported")
    _tested(draft, is_stock)
    _user(draft)
    order = draft.options["order"]
    if order != "auto" and not (order[1] or order[4] or draft.options["constant"]):
        raise InputError(f"Line {draft.settings.blocks['arima'].line}: a model with no differences needs const here.")


def _variables(draft: Draft, given: Setting) -> None:
    dates, outside = range(len(draft.series)), []
    for item in given.items:
        found = variables.interventions(given, item, draft.series)
        draft.calendar += [] if found else _effects(draft, given, item)
        for each in found:
            each = each._replace(rate=draft.options.get("outlier_decay")) if each.kind == "TC" else each
            if each.lies_in(dates) and (inside := each.cut_to(dates)):
                draft.outliers.append(inside.listed(draft.series))
            else:
                outside.append(item.text)
    if draft.options.get("stock") and any(word.startswith("td") and "stock" not in word for word in given.words):
        raise given.fault("has the trading days of both a flow and a stock")
    if outside:
        draft.notes.append(notes.OUTSIDE_THE_SERIES(effects=listed(list(dict.fromkeys(outside)), 6)))


def _leap_year(draft: Draft) -> Effect:
    return "leap-year" if draft.options["lam"] == 1 else "leap-year-prior"


def _effects(draft: Draft, setting: Setting, item: Token) -> list[Effect]:
    word = item.text.lower()
    name, days = variables.bracketed(word) or ("", 0)
    if word == "seasonal" and (draft.options["order"] == "auto" or draft.options["order"][4]):
        raise setting.fault("needs a model in arima{} that has no seasonal difference", item)
    if word in ("const", "seasonal"):
        draft.options["constant" if word == "const" else "fixed_seasons"] = True
        return []
    if word in variables.WITH_LEAP_YEAR:
        return [variables.WITH_LEAP_YEAR[word], _leap_year(draft)]
    if word in variables.EFFECTS:
        return [variables.EFFECTS[word]]
    if name in variables.STOCKS and 1 <= days <= LAST_DAY:
        draft.options["stock"] = days
        return [variables.STOCKS[name]]
    if name in variables.WINDOWS and days in variables.WINDOWS[name][1]:
        return [f"{variables.WINDOWS[name][0]}[{days}]"]
    raise setting.fault(UNSUPPORTED, item)


def _tested(draft: Draft, is_stock: bool) -> None:
    """An effect that is listed is tested in that form. Otherwise X-13 tries several."""
    if not (setting := draft.settings.take("regression", "aictest")):
        return
    tested: list[Effect] = []
    for item, word in zip(setting.items, setting.words, strict=True):
        if word in ("easter", "easterstock"):
            holiday = "stock-easter" if word != "easter" or is_stock else word
            own = [effect for effect in draft.calendar if "easter[" in effect]
            tested += own or [f"{holiday}[{days}]" for days in _TESTED_WINDOWS]
        elif word in ("lom", "loq", "lpyear") and not any(each.startswith("td") for each in setting.words):
            tested.append(variables.EFFECTS[word])
        elif word in (*variables.WITH_LEAP_YEAR, *variables.STOCKS, "tdnolpyear", "td1nolpyear"):
            if word in variables.STOCKS:
                draft.options.setdefault("stock", LAST_DAY)
            own = [effect for effect in draft.calendar if effect in WEEKDAY_EFFECTS]
            has_leap_year = _leap_year(draft) in draft.calendar if own else word in variables.WITH_LEAP_YEAR
            tested += own or (["working-days"] if "1" in word else WEEKDAY_EFFECTS)
            tested += [_leap_year(draft)] * (has_leap_year and "nolp" not in word and not draft.options.get("stock"))
        else:
            raise setting.fault(UNSUPPORTED, item)
    draft.put(setting, tested=tested)


def _user(draft: Draft) -> None:
    removes_all = draft.settings.choice("x11", "final", "user")
    if not (user := draft.settings.take("regression", "user")):
        return
    given = draft.settings.some("regression", "data", "file", "format", "start", "usertype")
    if not given.keys() & {"data", "file"}:
        raise user.fault("has no values. Give regression{} a file= or a data=")
    names, types = [item.text for item in user.items], given["usertype"].words if "usertype" in given else ["user"]
    if len(types) not in (1, len(names)) or not set(types) <= variables.ROLES.keys():
        raise given["usertype"].fault(UNSUPPORTED)
    values = values_of(given, draft.find, draft.series.period, max(len(names), 1))
    start = start_of(given.get("start"), values.first_month, draft.series.period, draft.whole.months.first)
    first = replace(draft.whole.months, first=start).plain_label(0)
    regressors = []
    for name, kind, column in zip(names, types * len(names), values.table.T, strict=False):
        role = "calendar" if kind == "user" and removes_all else variables.ROLES[kind]
        is_kept = role in ("trend", "irregular")
        regressors.append({"name": name, "role": role, "start": first, "values": column.tolist(), "centred": is_kept})
    draft.put(user, regressors=regressors)
