"""X-13's names for regression variables, and ours."""

import re

from ...effects.calendar import window_of
from ...effects.interventions import Intervention, interventions_in
from ...series.observations import Observations
from ...spec import Effect, Kind, Role
from . import dates
from .syntax import Setting, Token

EFFECTS: dict[str, Effect] = {
    "tdnolpyear": "trading-days",
    "td1nolpyear": "working-days",
    "lpyear": "leap-year",
    "lom": "length",
    "loq": "length",
}
# These two bring the leap year with them: as a prior in logs, and else as a regressor.
WITH_LEAP_YEAR: dict[str, Effect] = {"td": "trading-days", "td1coef": "working-days"}
STOCKS: dict[str, Effect] = {"tdstock": "trading-days", "tdstock1coef": "working-days"}
# Each with our name for it, and the windows that X-13 allows.
WINDOWS = {
    "easter": ("easter", range(26)),
    "easterstock": ("stock-easter", range(1, 26)),
    "labor": ("labor-day", range(1, 26)),
    "thank": ("thanksgiving", range(-8, 18)),
}
KINDS: dict[str, Kind] = {
    "ao": "AO",
    "ls": "LS",
    "tc": "TC",
    "so": "SS",
    "tl": "TL",
    "rp": "RP",
    "qi": "QI",
    "qd": "QD",
}
# The component that each usertype belongs to.
ROLES: dict[str, Role] = {
    **dict.fromkeys(("holiday", "holiday2", "holiday3", "holiday4", "holiday5"), "calendar"),
    **dict.fromkeys(("td", "tdstock", "lom", "loq", "lpyear", "lomstock", "easter", "labor", "thanks"), "calendar"),
    **dict.fromkeys(("ao", "tc", "transitory", "user"), "irregular"),
    **dict.fromkeys(("ls", "rp"), "trend"),
    **dict.fromkeys(("seasonal", "so"), "seasonal"),
}
_BRACKETED = re.compile(r"([a-z0-9]+)\s*\[\s*([+-]?[0-9]{1,3})\s*\]")
_DATED = re.compile(r"(ao|ls|tc|so)([0-9]+\.\w+)|(aos|lss|tl|rp|qi|qd)([0-9]+\.\w+)-([0-9]+\.\w+)")


def bracketed(word: str) -> tuple[str, int] | None:
    """The name and the number of one such as easter[8]."""
    return (match[1], int(match[2])) if (match := _BRACKETED.fullmatch(word)) else None


def interventions(setting: Setting, item: Token, series: Observations) -> list[Intervention]:
    """None unless the item is an outlier or a ramp. Their dates may lie outside the series."""
    if not (match := _DATED.fullmatch(item.text.lower())):
        return []
    kind, *texts = filter(None, match.groups())
    positions = [dates.position(setting, item, series, text) for text in texts]
    if positions[-1] - positions[0] < (kind in ("rp", "qi", "qd")):
        raise setting.fault("must end after it begins", item)
    return interventions_in((KINDS.get(kind, kind.upper()), *map(series.plain_label, positions)), series)


def name_of_effect(effect: Effect, stock: int, period: int) -> str | None:
    """None if X-13 has no such variable. Its stock trading days and American holidays are for months only."""
    if effect in STOCKS.values() and stock:
        return next(f"{name}[{stock}]" for name in STOCKS if STOCKS[name] == effect) if period == 12 else None
    if effect == "length":
        return "lom" if period == 12 else "loq"
    if effect == "easter":
        return "easterstock[7]" if stock else "easter[7]"
    if window := window_of(effect):
        name = next(name for name in WINDOWS if WINDOWS[name][0] == window[0])
        return f"{name}[{window[1]}]" if window[1] in WINDOWS[name][1] and (period == 12 or "easter" in name) else None
    return next((name for name in EFFECTS if EFFECTS[name] == effect), None)


def name_of_intervention(each: Intervention, series: Observations, rate: float | None) -> str | None:
    """None if X-13 has no such shape. It has one `rate` for all transitory changes."""
    name = next((name for name in KINDS if KINDS[name] == each.kind), None)
    if name is None or each.rate != (rate if each.kind == "TC" else None):
        return None
    return name + "-".join(dates.written(series, t) for t in (each.position, each.last) if t is not None)
