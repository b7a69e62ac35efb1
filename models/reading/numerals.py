"""One cell as a number, under each of the two decimal marks."""

import math
import re

Cell = str | float
_NEITHER = (math.nan, math.nan)

_MISSING = re.compile(
    r"[-–—−.…:_*?/]*|: ?[a-z@]{1,3}|\(?n[./]?[ad]\.?\)?|nan|null|none|nil|missing|<na>|#n/a|#nv|k\.a\.|\[[a-z]\]",
    re.IGNORECASE,
)
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥￥₹₽₩₺]|EUR|USD|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč)"
# No k, m or B among the flags: they scale a number, and dropping them would misread it.
_FLAG = r"(?:[bcdefinprsuz]{1,3}|[AEFPRS]|\([A-Za-z]{1,2}\)|\[[A-Za-z]{1,2}\]|[*†‡¹²³⁴⁵ᵖʳᵉ]+\)?)"
_DRESSED = re.compile(
    rf"(?P<before>(?:[-+(']|{_CURRENCY}| ){{0,5}})(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?P<power>[eE][-+]?\d+)?"
    rf"(?P<after>(?:[-)%]|{_CURRENCY}| ){{0,5}}) ?{_FLAG}?",
    re.ASCII,
)
_PLAIN = re.compile(r"-?(\d+)(?:([.,])(\d+))?", re.ASCII)
_LOOKALIKES = str.maketrans("−–‐‑\xa0\u202f\u2009’０１２３４５６７８９．，％△▲", "----   '0123456789.,%--")
_LONGEST = 400


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}([{thousands}' ])\d{{3}}(?:\1\d{{3}})*"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(?:\d*|{western}|{indian})(?:[{decimal}]\d*)?")


_WITH_POINT = _grammar(".", ","), str.maketrans("", "", ",' ")
_WITH_COMMA = _grammar(",", "."), str.maketrans(",", ".", ".' ")


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty or holds one of the usual marks for "no value"."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def is_number(text: str) -> bool:
    return any(map(math.isfinite, readings(text)))


def readings(cell: Cell) -> tuple[float, float]:
    """The value if the decimal mark is a point, and if it is a comma; NaN where that cannot be."""
    if not isinstance(cell, str):
        return cell, cell
    if plain := _PLAIN.fullmatch(cell):
        whole, mark, fraction = plain.groups()
        if mark is None:
            return float(cell), float(cell)
        could_group = len(fraction) == 3 and len(whole) <= 3 and whole[0] != "0"
        grouped = float(cell.replace(mark, "")) if could_group else math.nan
        return (float(cell), grouped) if mark == "." else (grouped, float(cell.replace(",", ".")))
    return _undress(cell) if len(cell) <= _LONGEST else _NEITHER


def _undress(text: str) -> tuple[float, float]:
    match = _DRESSED.fullmatch(text if text.isascii() else text.translate(_LOOKALIKES))
    if not match:
        return _NEITHER
    before, digits, power, after = match.groups("")
    negations = before.count("-") + after.count("-") + before.count("(")
    if negations > 1 or before.count("(") != after.count(")"):
        return _NEITHER
    sign = "-" * negations
    point, comma = (
        float(sign + digits.translate(cleaning) + power) if grammar.fullmatch(digits) else math.nan
        for grammar, cleaning in (_WITH_POINT, _WITH_COMMA)
    )
    if power and not math.isnan(point + comma) and point != comma:  # nobody groups thousands in 1.234E5
        return (point, math.nan) if "." in digits else (math.nan, comma)
    return point, comma
