"""The blocks x11{}, seats{}, forecast{} and force{}."""

from ... import notes
from ...engines import ARIMA
from ...engines.x11.engine import X11
from ...errors import InputError
from ...fitting.sample import dates_in
from .draft import Draft

FILTERS = {f"s{name}": name for name in ("3x1", "3x3", "3x5", "3x9", "3x15")} | {"stable": "stable"}
X11_DEFAULT = ("3x3", "3x5", "3x5")


def read_method(draft: Draft) -> None:
    settings, extension = draft.settings, draft.settings.some("forecast", "maxlead", "maxback")
    if settings.has("seats"):
        if settings.has("x11"):
            raise InputError(f"Line {settings.blocks['seats'].line}: seats{{}} stands beside x11{{}}. Keep one.")
        # Its filter forecasts as far as it needs to. It rescales only the seasonal that the ARIMA model has.
        draft.options |= {"method": ARIMA.name, "rescale": not draft.options.get("fixed_seasons")}
        order = draft.options["order"]
        draft.notes += [notes.OWN_SEATS()] * (order != "auto" and (max(order[0], order[2]) > 1 or order[3] > 0))
        return
    if not settings.has("x11"):
        draft.notes.append(notes.NO_ADJUSTMENT_ASKED())
    draft.options |= {"method": X11.name, "x11_mode": "blended"} | ({} if draft.has_model else {"forecasts": 0})
    for name, setting in extension.items():
        draft.put(setting, **{"forecasts" if name == "maxlead" else "backcasts": setting.number})
    if draft.options.get("forecasts") == draft.series.period:
        del draft.options["forecasts"]
    if dates_in(draft.options.get("model_span"), draft.series).start:  # X-13 then makes none
        draft.options["backcasts"] = 0
    _mode(draft)
    _filters(draft)


def _mode(draft: Draft) -> None:
    """Without a transformation that is stated, X-11 takes ratios."""
    mode, lam = draft.settings.choice("x11", "mode", "mult", "add", "logadd"), draft.options["lam"]
    if not mode and (draft.is_transform_given or not draft.settings.has("x11")):
        return
    if (draft.has_model and lam != float(mode == "add")) or lam == "log-or-level":
        line = (draft.settings.take("x11", "mode") or draft.settings.blocks["x11"]).line
        raise InputError(
            f"Line {line}: x11{{mode={mode or 'mult'}}} does not suit the model’s transformation, which is not "
            "supported. Use transform{function=log} with mult, and function=none with add."
        )
    draft.options |= {"lam": float(mode == "add"), "x11_mode": "additive" if mode == "logadd" else "blended"}


def _filters(draft: Draft) -> None:
    given = draft.settings.some("x11", "seasonalma", "trendma", "sigmalim")
    if (seasonal := given.get("seasonalma")) and set(words := seasonal.words) != {"msr"}:
        if set(words) == {"x11default"}:
            draft.put(seasonal, seasonal_filter=X11_DEFAULT)
        elif not set(words) <= FILTERS.keys() or len(words) not in (1, draft.series.period):
            raise seasonal.fault(f"is not supported. Give one of {', '.join(FILTERS)}, or one for each season")
        else:
            draft.put(
                seasonal, seasonal_filter=[FILTERS[x] for x in words] if len(set(words)) > 1 else FILTERS[words[0]]
            )
    if trend := given.get("trendma"):
        draft.put(trend, trend_filter=trend.number)
        draft.notes += [notes.SEVEN_TERMS()] * (trend.number == 7 and draft.series.period == 12)
    if limits := given.get("sigmalim"):
        if len(limits.items) != 2:
            raise limits.fault("needs two numbers")
        pairs = zip(limits.items, (1.5, 2.5), strict=True)
        draft.put(limits, sigma_limits=[limits.number_in(item) if item.text else usual for item, usual in pairs])


def read_force(draft: Draft) -> None:
    kind = draft.settings.choice("force", "type", "none", "denton", "regress") or "none"
    given = draft.settings.some("force", "rho", "lambda", "type")
    if kind == "regress" and [given[name].number if name in given else None for name in ("rho", "lambda")] != [
        1,
        1,
    ]:
        raise given["type"].fault("is supported only with rho=1 and lambda=1, which is Denton’s method")
    if kind != "none":
        draft.options["match_totals"] = True
        draft.notes.append(notes.OWN_DENTON())
