"""One cell as a number, under each of the two decimal marks."""

import math
import re
from functools import lru_cache

Cell = str | float
_NEITHER = (math.nan, math.nan)

_MISSING = re.compile(
    r"[-–—−.…:_*?/]*|: ?[a-z@]{1,3}|\(?n[./]?[ad]\.?\)?"
    r"|nan|null|none|nil|missing|<na>|#n/a|#nv|k\.a\.|\[[a-z]\]",
    re.IGNORECASE,
)
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥￥₹₽₩₺]|EUR|USD|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč)"
# No k, m or B among the flags: they scale a number, and dropping them would misread it.
_LETTERS = r"(?:[bcdefinprsuz]{1,3}|[AEFPRS]|(?<= )[aCDNU])[/)]?|[(\[](?:[A-Za-z]{1,2}|\d)[)\]]"
# Signs that mean nothing in a number, and raised letters and figures.
_SIGNS = r"[*#†‡§¶^!?@&※¹²³⁰⁴-⁾\u02b0-\u02e4\u1d2c-\u1dbf]{1,6}\)?"
_FLAG = rf"(?:{_SIGNS})? ?(?:{_LETTERS})? ?(?:{_SIGNS})?"
# In front, a letter must be set off, or codes such as P01 would be numbers.
_FLAG_BEFORE = r"[pre] |\(?[prePRE]\) ?|[*†※] ?"
_DRESSED = re.compile(
    rf"(?:{_FLAG_BEFORE})?(?P<before>(?:[-+(']|{_CURRENCY}| ){{0,5}})"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)(?P<power>[eE][-+]?\d+)?"
    rf"(?P<after>(?:[-)%]|{_CURRENCY}| ){{0,5}}){_FLAG}",
    re.ASCII,
)
_PLAIN = re.compile(r"-?(\d+)(?:([.,])(\d+))?", re.ASCII)
_LOOKALIKES = str.maketrans("−–‐‑－\xa0\u202f\u2009’０１２３４５６７８９．，％△▲", "-----   '0123456789.,%--")
_DIGITS_TO_ONES = bytes.maketrans(b"0123456789", b"1" * 10)
_LONGEST = 400


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    western = rf"\d{{1,3}}([{thousands}' ])\d{{3}}(?:\1\d{{3}})*"
    indian = rf"\d\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(?:\d*|{western}|{indian})(?:[{decimal}]\d*)?")


_GRAMMARS = {marks: _grammar(marks[0], marks[1]) for marks in (".,", ",.")}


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
    dress = _dress(text.encode().translate(_DIGITS_TO_ONES))
    if dress is None:
        return _NEITHER
    sign, where, for_point, for_comma = dress
    digits = text[where] if text[where].isascii() else text[where].translate(_LOOKALIKES)
    return _value(sign, digits, for_point), _value(sign, digits, for_comma)


def _value(sign: str, digits: str, marks: str | None) -> float:
    if marks is None:
        return math.nan
    decimal, thousands = marks[0], marks[1]
    plain = digits.replace(thousands, "").replace(" ", "").replace("'", "")
    if digits[0] == "0" and plain != digits:
        return math.nan
    return float(sign + plain.replace(decimal, "."))


@lru_cache(maxsize=1024)
def _dress(shape: bytes) -> tuple[str, slice, str | None, str | None] | None:
    """The sign, where the digits are, and the marks that fit. Many cells share few shapes."""
    match = _DRESSED.fullmatch(shape.decode().translate(_LOOKALIKES))
    if not match:
        return None
    before, digits, power, after = match.groups("")
    negations = before.count("-") + after.count("-") + before.count("(")
    if negations > 1 or before.count("(") != after.count(")"):
        return None
    # Nobody groups the thousands of 1.234E5.
    for_point, for_comma = (
        marks if grammar.fullmatch(digits) and not (power and marks[1] in digits) else None
        for marks, grammar in _GRAMMARS.items()
    )
    return "-" * negations, slice(match.start("digits"), match.end("digits") + len(power)), for_point, for_comma
