"""Bytes to text."""

import codecs
import re
from contextlib import suppress

import charset_normalizer

from ...errors import InputError
from ..words import MONTHS, fold

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1254")
_OTHER_SCRIPTS = ("cp932", "euc_jp", "gb18030", "big5", "cp949", "cp1251", "koi8_r", "cp1253", "cp1255", "cp1256")
_FOREIGN = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7-Zip archive, which must be unpacked first",
    b"Rar!\x1a": "a RAR archive, which must be unpacked first",
    b"\xfd7zXZ": "an xz archive, which must be unpacked first",
}
_CURE = "Save the table as CSV, xlsx, xls or ods."
_SAMPLE_BYTES = 20_000
# The words for year, month and quarter, which follow a number in each East Asian encoding.
_DATE_WORDS = {
    "cp932": ("年", "月"),
    "euc_jp": ("年", "月"),
    "gb18030": ("年", "月", "季"),
    "big5": ("年", "月", "季"),
    "cp949": ("년", "월", "분기", "年", "月"),
}
_DECLARED = re.compile(rb'^CODEPAGE *= *"([-\w]{1,30})"', re.MULTILINE)  # by a PC-Axis file


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    for signature, kind in _FOREIGN.items():
        if data.startswith(signature):
            raise InputError(f"The file is {kind}. {_CURE}")
    notes: list[str] = []
    if known := encoding or _unicode_form(data):
        text = _decode_as(data, known)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text, notes = _decode_legacy(data)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"The file is neither text nor a workbook: line {line} has a zero byte. {_CURE}")
    if re.match(r"\s*(<[?!]|<html|<table)", text[:200], re.IGNORECASE):
        raise InputError(f"The file is a web page or XML, not a table. {_CURE}")
    return text, notes


def _decode_legacy(data: bytes) -> tuple[str, list[str]]:
    if declared := _DECLARED.search(data, 0, _SAMPLE_BYTES):
        with suppress(InputError):  # the declaration is wrong, so the guess below is made and noted
            return _decode_as(data, declared[1].decode()), []
    page = _code_page(data)
    note = f"The text is not valid UTF-8 and was read as {page}. If names look wrong, set the encoding."
    return data.decode(page, errors="replace"), [note]


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        # Python also registers codecs that are no character sets, and some take quadratic time.
        if codecs.lookup(encoding).name in ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7"):
            raise LookupError(encoding)
        return data.decode(encoding)
    except UnicodeError as error:
        raise InputError(f"The file is not valid {encoding} text. Name another encoding, or save it again.") from error
    except (LookupError, ValueError) as error:
        raise InputError(f"There is no encoding {encoding!r}. Try utf-8, cp1252 or cp932.") from error


def _unicode_form(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # In UTF-16, every other byte of a digit or separator is zero.
    even, odd = data[:4000:2], data[1:4000:2]
    for high, low, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    return None


def _code_page(data: bytes) -> str:
    lines = dict.fromkeys(line for line in data.splitlines() if not line.isascii())
    sample = b"\n".join(lines)
    as_utf8 = sample.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", as_utf8)) > as_utf8.count("\ufffd"):  # but for a stray byte or two
        return "utf-8"
    if len(sample) > _SAMPLE_BYTES:
        sample = re.sub(rb"[^\n,;\t]{0,200}\Z", b"", sample[:_SAMPLE_BYTES])
    dated = {page: _date_words(sample, page) for page in _DATE_WORDS}
    if any(dated.values()):
        return max(dated, key=dated.__getitem__)
    named = {page: _months_named(sample, page) for page in (*_LATIN, "cp1251")}
    if any(named.values()):
        return max(named, key=named.__getitem__)
    # Western text has an accent here and there; in other scripts, bytes beyond ASCII come thick and fast.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    thick = sum(len(run) for run in runs if len(run) > 2) > 0.25 * sum(map(len, runs))
    if thick or "\ufffd" in sample.decode("cp1252", errors="replace"):
        best = charset_normalizer.from_bytes(sample, cp_isolation=[*_OTHER_SCRIPTS, *_LATIN]).best()
        if best is not None:
            return best.encoding
    return "cp1252"


def _date_words(sample: bytes, page: str) -> int:
    words = b"|".join(re.escape(word.encode(page)) for word in _DATE_WORDS[page])
    return len(re.findall(rb"\d ?(?:%s)" % words, sample))


def _months_named(sample: bytes, page: str) -> int:
    words = set(re.findall(r"[^\W\d_]+", sample.decode(page, errors="replace")))
    return len({MONTHS[fold(word)] for word in words if not word.isascii() and fold(word) in MONTHS})
