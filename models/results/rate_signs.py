"""Signs that an amount is really a rate. None proves a bound, so they lead to an offer and never to a choice."""

import re
from collections.abc import Iterator

import numpy as np

from ..fitting.choices import Choices
from ..limits import LAMBDA_MAX
from ..notes import MAY_BE_A_RATE, Change, Note
from ..series.observations import Observations
from ..wording import amount, in_full, listed

_NAMED = re.compile(
    r"%|\b(per ?cent\w*|pct|rates?|shares? of|market share|proportion|occupancy|utili[sz]ation|load factors?|"
    r"participation|taux|tasa|tasso|taxa|\w*quote)\b"
)
# These have no ceiling, whatever else their names say.
_UNBOUNDED = re.compile(r"\b(exchange|growth|change|inflation|interest|hourly|room rate|wage|price|index|per (?!cent))")
# Those who answer "better" less those who answer "worse".
_NET_SHARE = re.compile(r"\b(confidence|sentiment|opinion|expectations?|net percent\w*)\b")
# A typical value is at least this share of a ceiling that it presses against. An index would pass 100 in its base year.
_NEAR_THE_CEILING = 0.5


def on_rate_signs(choices: Choices) -> Iterator[Note]:
    """Only while the kind is left to us."""
    series = choices.model.series
    if choices.asked.kind != "auto" or choices.model.sample.is_bounded or choices.asked.size != "auto":
        return
    name, (low, high) = _words_of(series), fitting_bounds(series) or (np.nan, np.nan)
    if low < 0:
        signs = ["its name suggests a net share of answers"] * bool(_NET_SHARE.search(name))
    else:
        signs = _signs(choices, name, high) if low == 0 and not _UNBOUNDED.search(name) else []
    if signs:
        offer = Change(f"Treat as a rate, {in_full(low)} to {in_full(high)}", {"kind": "rate", "bounds": (low, high)})
        yield MAY_BE_A_RATE(
            offer, low=in_full(low), high=in_full(high), signs=listed(signs), bounds=f"{low:g}, {high:g}"
        )


def fitting_bounds(series: Observations) -> tuple[float, float] | None:
    """The narrowest of the usual bounds that hold a series. One that is written in percent has 100 for its ceiling."""
    least, most = np.nanmin(series.values), np.nanmax(series.values)
    is_percent = series.in_percent or re.search("%|per ?cent", _words_of(series))
    usual = [(0.0, 1.0)] * (not is_percent) + [(0.0, 100.0), (-100.0, 100.0)]
    return next(((low, high) for low, high in usual if low <= least and most <= high), None)


def _words_of(series: Observations) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_.-]", " ", series.name).lower()


def _signs(choices: Choices, name: str, high: float) -> list[str]:
    series, model = choices.model.series, choices.model
    least, middle, most = np.nanquantile(series.values, [0, 0.5, 1])
    is_estimated = choices.asked.lam == "auto" and not model.sample.held
    is_inside = 0 < middle < high  # unlike a column of zeros and ones
    signs = {
        "its name suggests one": _NAMED.search(name),
        "it is written in percent": series.in_percent,
        f"it stays between {amount(least, 3)} and {amount(most, 3)}": is_inside
        and (high == 1 or middle > _NEAR_THE_CEILING * high),
        "λ runs to the top of its range": is_estimated and choices.lam == LAMBDA_MAX and choices.profile.rejects(1.0),
    }
    return [sign for sign, is_there in signs.items() if is_there]
