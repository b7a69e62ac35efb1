"""What a specification file comes to: a series, and our options for it. Whatever it leaves out has X-13's default."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ... import notes
from ...effects.weekdays import WEEKDAY_EFFECTS
from ...engines import ARIMA, presets
from ...engines.arima.sarima import AIRLINE, FACTORS, parameter_names
from ...engines.x11.engine import X11
from ...errors import InputError
from ...limits import MAX_NAME_LENGTH
from ...notes import Note
from ...series.observations import Observations
from ...spec import LAST_DAY, Effect, Spec
from ...wording import listed
from . import dates, variables
from .data import Finder, values_of
from .own_choices import with_own_choices
from .settings import UNSUPPORTED, Settings
from .syntax import Setting, Token, as_number, parse

MISSING_CODE = -99999.0
FILTERS = {f"s{name}": name for name in ("3x1", "3x3", "3x5", "3x9", "3x15")} | {"stable": "stable"}
X11_DEFAULT = ("3x3", "3x5", "3x5")
_TESTED_WINDOWS = (1, 8, 15)
_TERM = r"(?:[0-9]{1,2}|\[[0-9 ]{1,100}\])"
_FACTOR = re.compile(rf"\( ({_TERM}) ([0-9]) ({_TERM}) \) (?:([0-9]{{1,2}}) )?")


@dataclass(frozen=True)
class Meaning:
    series: Observations
    spec: Spec
    notes: tuple[Note, ...]


def read(text: str, name: str, find: Finder) -> Meaning:
    """`name` is the series', unless the file gives it one."""
    reader = _Reader(Settings(parse(text)), find, name)
    spec, remarks = with_own_choices(reader.spec(), text)
    return Meaning(reader.series, spec, (*reader.notes, *remarks))


class _Reader:
    def __init__(self, settings: Settings, find: Finder, name: str) -> None:
        settings.check_blocks()
        self.settings, self.find, self.notes = settings, find, list[Note]()
        self.options: dict[str, Any] = presets()["x13-rules"] | {"constant": False}
        self.has_model = settings.has("arima") or settings.has("automdl")
        self.calendar, self.outliers = list[Effect](), list[Any]()
        self.whole = self._whole_series(name)
        self.series = self._in_span(self.whole)

    def spec(self) -> Spec:
        for step in (self._transform, self._arima, self._regression, self._outlier, self._method, self._force):
            step()
        self.settings.check()
        return Spec.checked(self.options | {"calendar": self.calendar, "outliers": self.outliers})

    def put(self, setting: Setting, **options: Any) -> None:
        """A value that our option refuses is reported with its line."""
        try:
            Spec.checked(options)
        except InputError as error:
            raise setting.fault(f"cannot be used: {str(error).rstrip('.')}") from error
        self.options |= options

    def _whole_series(self, name: str) -> Observations:
        given = self.settings.some(
            "series", "data", "file", "format", "start", "period", "name", "title", "missingcode", "precision"
        )
        if not given.keys() & {"data", "file"}:
            raise InputError("The specification names no data. Give series{} a file= or a data=.")
        period = int(self.settings.choice("series", "period", "12", "4") or 12)
        values = values_of(given, self.find, period)
        start = self._start(given.get("start"), values.first_month, period, dates.first_month(1, 1, period))
        code = given["missingcode"].number if "missingcode" in given else MISSING_CODE
        self.settings.take("series", "missingval")  # what stands in while a missing value is estimated
        known = np.where(values.table[:, 0] == code, np.nan, values.table[:, 0])
        own = next((given[key].text for key in ("name", "title") if key in given and given[key].text), name)
        return Observations(known, start, period, " ".join(own.split())[:MAX_NAME_LENGTH])

    def _start(self, setting: Setting | None, in_file: int | None, period: int, otherwise: int) -> int:
        if setting is None:
            return otherwise if in_file is None else in_file
        year, season = dates.year_and_season(setting, Token(setting.text, setting.line, "word"), period)
        if not year or in_file not in (None, dates.first_month(year, season, period)):
            raise setting.fault("is not the date on which the data begin")
        return dates.first_month(year, season, period)

    def _in_span(self, series: Observations) -> Observations:
        first, last = dates.ends(span, series) if (span := self.settings.take("series", "span")) else (None, None)
        present = np.flatnonzero(~np.isnan(series.values))
        present = present[(present >= (first or 0)) & (present <= (len(series) if last is None else last))]
        if not len(present):
            raise (
                span.fault(f"holds none of the data, {series.extent}")
                if span
                else InputError("Every value is missing.")
            )
        if (first or 0) < 0 or (last or 0) >= len(series):
            self.notes.append(notes.SPAN_BEYOND_DATA(extent=series.extent))
        return series.span(int(present[0]), int(present[-1]) + 1)

    def _span(self, block: str, name: str, option: str) -> None:
        if setting := self.settings.take(block, name):
            ends = dates.ends(setting, self.series)
            self.put(setting, **{option: [None if end is None else self.series.month_label(end) for end in ends]})

    def _transform(self) -> None:
        function, power = (
            self.settings.choice("transform", "function", "none", "log", "auto"),
            self.settings.take("transform", "power"),
        )
        if power and (power.number not in (0, 1) or function):
            raise power.fault(f"{UNSUPPORTED}: X-13 would not adjust on that scale. Use function=log, and then move λ")
        self.is_transform_given = bool(function or power)
        self.options["lam"] = power.number if power else {"log": 0.0, "auto": "log-or-level"}.get(function or "", 1.0)
        if constant := self.settings.take("transform", "constant"):
            self.put(constant, shift=constant.number)
        if (adjust := self.settings.choice("transform", "adjust", "lom", "loq", "lpyear", "none") or "none") != "none":
            if self.options["lam"] != 0:
                raise self.settings.some("transform", "adjust")["adjust"].fault("is supported only with function=log")
            self.calendar.append("leap-year-prior" if adjust == "lpyear" else "length-prior")

    def _arima(self) -> None:
        settings = self.settings
        for name in ("regression", "outlier", "seats", "forecast") * (not self.has_model):
            if settings.has(name):
                raise InputError(
                    f"Line {settings.blocks[name].line}: {name}{{}} needs a model, in arima{{}} or automdl{{}}."
                )
        self._span("series", "modelspan", "model_span")
        if settings.has("automdl"):
            if settings.has("arima"):
                raise InputError(
                    f"Line {settings.blocks['automdl'].line}: automdl{{}} stands beside arima{{}}. Keep one."
                )
            self.options |= {"order": "auto", "constant": "auto"}
            self.notes.append(notes.OWN_ORDER())
        elif model := settings.take("arima", "model"):
            self._model(model)
        else:
            self.options["order"] = (0,) * 6 if self.has_model else AIRLINE

    def _model(self, model: Setting) -> None:
        text = "".join(
            f"{' '.join(token.text.replace(',', ' ').split())} " for token in model.tokens if token.text != ","
        )
        factors, period = _FACTOR.findall(text), self.series.period
        periods = [int(factor[3] or usual) for factor, usual in zip(factors, (1, period, 0), strict=False)]
        if _FACTOR.sub("", text) or periods not in ([1], [period], [1, period]):
            raise model.fault(f"is not supported. A model is (p d q)(P D Q), where the second has period {period}")
        by_period = dict(zip(periods, factors, strict=True))
        (p, d, q, _), (big_p, big_d, big_q, _) = (by_period.get(each, ("0",) * 4) for each in (1, period))
        lags = dict(zip(FACTORS, map(_lags, (p, q, big_p, big_q)), strict=True))
        highest = [max(own, default=0) for own in lags.values()]
        self.put(model, order=(order := (highest[0], int(d), highest[1], highest[2], int(big_d), highest[3])))
        present = [f"{factor}{lag}" for factor, own in lags.items() for lag in own]
        fixed = {name: 0.0 for name in parameter_names(order) if name not in present}
        for kind, setting in self.settings.some("arima", "ar", "ma").items():
            names = [name for name in present if kind in name]
            if len(setting.items) != len(names):
                raise setting.fault(f"needs {len(names)} values, one for each coefficient")
            for name, item in zip(names, setting.items, strict=True):
                value = setting.number_in(replace(item, text=item.text.lower().rstrip("fe") or "0"))
                fixed |= {name: -value} if item.text.lower().endswith("f") else {}  # any other only starts the search
        self.put(model, fixed=fixed)
        if not (lags["ar"] or lags["sar"]):  # then the exact likelihood of the MA part is the whole of it
            self.settings.choice("estimate", "exact", "arma", "ma")

    def _regression(self) -> None:
        rates = [setting for block in ("regression", "outlier") if (setting := self.settings.take(block, "tcrate"))]
        for setting in rates:
            self.put(setting, outlier_decay=setting.number)
        outside, is_flow = list[Any](), False
        if is_stock := self.settings.choice("series", "type", "flow", "stock") == "stock":
            self.options["stock"] = LAST_DAY
        if given := self.settings.take("regression", "variables"):
            for item in given.items:
                found = variables.interventions(given, item, self.series)
                is_flow |= item.text.lower().startswith("td") and "stock" not in item.text.lower()
                self.calendar += [] if found else self._effects(given, item)
                for each in found:
                    each = each._replace(rate=rates[-1].number) if rates and each.kind == "TC" else each
                    kept = each.lies_in(range(len(self.series))) and each.cut_to(range(len(self.series)))
                    (self.outliers if kept else outside).append(kept.listed(self.series) if kept else item.text)
            if is_flow and self.options.get("stock"):
                raise given.fault("has the trading days of both a flow and a stock")
        if outside:
            self.notes.append(notes.OUTSIDE_THE_SERIES(effects=listed(list(dict.fromkeys(outside)), 6)))
        if (start := self.settings.take("regression", "b")) and any(word.endswith("f") for word in start.words):
            raise start.fault("fixes a regression coefficient, which is not supported")
        self._tested(is_stock)
        self._user()
        order = self.options["order"]
        if order != "auto" and not (order[1] or order[4] or self.options["constant"]):
            raise InputError(
                f"Line {self.settings.blocks['arima'].line}: a model with no differences needs const here."
            )

    @property
    def _leap_year(self) -> Effect:
        return "leap-year" if self.options["lam"] == 1 else "leap-year-prior"

    def _effects(self, setting: Setting, item: Token) -> list[Effect]:
        word = item.text.lower()
        name, days = variables.bracketed(word) or ("", 0)
        if word in ("const", "seasonal"):
            self.options["constant" if word == "const" else "fixed_seasons"] = True
            return []
        if word in variables.WITH_LEAP_YEAR:
            return [variables.WITH_LEAP_YEAR[word], self._leap_year]
        if word in variables.EFFECTS:
            return [variables.EFFECTS[word]]
        if name in variables.STOCKS and 1 <= days <= LAST_DAY:
            self.options["stock"] = days
            return [variables.STOCKS[name]]
        if name in variables.WINDOWS and days in variables.WINDOWS[name][1]:
            return [f"{variables.WINDOWS[name][0]}[{days}]"]
        raise setting.fault(UNSUPPORTED, item)

    def _tested(self, is_stock: bool) -> None:
        """An effect that is listed is tested in that form. Otherwise X-13 tries several."""
        if not (setting := self.settings.take("regression", "aictest")):
            return
        tested: list[Effect] = []
        for item, word in zip(setting.items, setting.words, strict=True):
            if word in ("easter", "easterstock"):
                holiday = "stock-easter" if word != "easter" or is_stock else word
                own = [effect for effect in self.calendar if "easter[" in effect]
                tested += own or [f"{holiday}[{days}]" for days in _TESTED_WINDOWS]
            elif word in ("lom", "loq", "lpyear") and not any(each.startswith("td") for each in setting.words):
                tested.append(variables.EFFECTS[word])
            elif word in (*variables.WITH_LEAP_YEAR, *variables.STOCKS, "tdnolpyear", "td1nolpyear"):
                if word in variables.STOCKS:
                    self.options.setdefault("stock", LAST_DAY)
                own = [effect for effect in self.calendar if effect in WEEKDAY_EFFECTS]
                has_leap_year = self._leap_year in self.calendar if own else word in variables.WITH_LEAP_YEAR
                tested += own or WEEKDAY_EFFECTS["1" in word :]
                tested += [self._leap_year] * (has_leap_year and "nolp" not in word and not self.options.get("stock"))
            else:
                raise setting.fault(UNSUPPORTED, item)
        self.put(setting, tested=tested)

    def _user(self) -> None:
        removes_all = self.settings.choice("x11", "final", "user")
        if not (user := self.settings.take("regression", "user")):
            return
        given = self.settings.some("regression", "data", "file", "format", "start", "usertype")
        if not given.keys() & {"data", "file"}:
            raise user.fault("has no values. Give regression{} a file= or a data=")
        names, types = [item.text for item in user.items], given["usertype"].words if "usertype" in given else ["user"]
        if len(types) not in (1, len(names)) or not set(types) <= variables.ROLES.keys():
            raise given["usertype"].fault(UNSUPPORTED)
        values = values_of(given, self.find, self.series.period, max(len(names), 1))
        start = self._start(given.get("start"), values.first_month, self.series.period, self.whole.first_month)
        first = replace(self.whole, first_month=start).month_label(0)
        regressors = []
        for name, kind, column in zip(names, types * len(names), values.table.T, strict=False):
            role = "calendar" if kind == "user" and removes_all else variables.ROLES[kind]
            is_kept = role in ("trend", "irregular")
            regressors.append(
                {"name": name, "role": role, "start": first, "values": column.tolist(), "centred": is_kept}
            )
        self.put(user, regressors=regressors)

    def _outlier(self) -> None:
        types = self.settings.take("outlier", "types")
        kinds = {"all": ["ao", "ls", "tc"], "none": []}.get(
            " ".join(words := types.words if types else ["ao", "ls"]), words
        )
        if types and not set(kinds) <= {"ao", "ls", "tc"}:
            raise types.fault(UNSUPPORTED)
        self._span("outlier", "span", "outlier_span")
        if critical := self.settings.take("outlier", "critical"):
            values = critical.words * 3 if len(critical.words) == 1 else [*critical.words, "", "", ""]
            used = {values[("ao", "ls", "tc").index(kind)] for kind in kinds}
            if len(set(map(as_number, used))) > 1:
                raise critical.fault("differs between the kinds of outlier, which is not supported")
            for value in filter(None, used):
                self.put(critical, outlier_threshold=critical.number_in(Token(value, critical.line, "word")))
        if self.settings.has("outlier") and kinds:
            self.outliers.append("auto")
            self.options["outlier_kinds"] = [kind.upper() for kind in kinds]

    def _method(self) -> None:
        settings, extension = self.settings, self.settings.some("forecast", "maxlead", "maxback")
        if settings.has("seats"):
            if settings.has("x11"):
                raise InputError(f"Line {settings.blocks['seats'].line}: seats{{}} stands beside x11{{}}. Keep one.")
            # Its filter forecasts as far as it needs to. It rescales only the seasonal that the ARIMA model has.
            self.options |= {"method": ARIMA.name, "rescale": not self.options.get("fixed_seasons")}
            return
        if not settings.has("x11"):
            self.notes.append(notes.NO_ADJUSTMENT_ASKED())
        self.options |= {"method": X11.name, "x11_mode": "blended"} | ({} if self.has_model else {"forecasts": 0})
        for name, setting in extension.items():
            self.put(setting, **{"forecasts" if name == "maxlead" else "backcasts": setting.number})
        if self.options.get("forecasts") == self.series.period:
            del self.options["forecasts"]
        self._mode()
        self._filters()

    def _mode(self) -> None:
        """Without a transformation that is stated, X-11 takes ratios."""
        mode, lam = self.settings.choice("x11", "mode", "mult", "add", "logadd"), self.options["lam"]
        if not mode and (self.is_transform_given or not self.settings.has("x11")):
            return
        if (self.has_model and lam != float(mode == "add")) or lam == "log-or-level":
            line = (self.settings.take("x11", "mode") or self.settings.blocks["x11"]).line
            raise InputError(
                f"Line {line}: x11{{mode={mode or 'mult'}}} does not suit the model’s transformation, which is not "
                "supported. Use transform{function=log} with mult, and function=none with add."
            )
        self.options |= {"lam": float(mode == "add"), "x11_mode": "additive" if mode == "logadd" else "blended"}

    def _filters(self) -> None:
        given = self.settings.some("x11", "seasonalma", "trendma", "sigmalim")
        if (seasonal := given.get("seasonalma")) and set(words := seasonal.words) != {"msr"}:
            if set(words) == {"x11default"}:
                self.put(seasonal, seasonal_filter=X11_DEFAULT)
            elif not set(words) <= FILTERS.keys() or len(words) not in (1, self.series.period):
                raise seasonal.fault(f"is not supported. Give one of {', '.join(FILTERS)}, or one for each season")
            else:
                self.put(
                    seasonal, seasonal_filter=[FILTERS[x] for x in words] if len(set(words)) > 1 else FILTERS[words[0]]
                )
        if trend := given.get("trendma"):
            self.put(trend, trend_filter=trend.number)
            self.notes += [notes.SEVEN_TERMS()] * (trend.number == 7 and self.series.period == 12)
        if limits := given.get("sigmalim"):
            if len(limits.items) != 2:
                raise limits.fault("needs two numbers")
            pairs = zip(limits.items, (1.5, 2.5), strict=True)
            self.put(limits, sigma_limits=[limits.number_in(item) if item.text else usual for item, usual in pairs])

    def _force(self) -> None:
        kind = self.settings.choice("force", "type", "none", "denton", "regress") or "none"
        given = self.settings.some("force", "rho", "lambda", "type")
        if kind == "regress" and [given[name].number if name in given else None for name in ("rho", "lambda")] != [
            1,
            1,
        ]:
            raise given["type"].fault("is supported only with rho=1 and lambda=1, which is Denton’s method")
        if kind != "none":
            self.options["match_totals"] = True
            self.notes.append(notes.OWN_DENTON())


def _lags(term: str) -> list[int]:
    return sorted({int(lag) for lag in term.strip("[]").split()}) if "[" in term else list(range(1, int(term) + 1))
