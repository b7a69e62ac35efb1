"""Bytes to text."""

import codecs
import re
from contextlib import suppress

from ...errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Left to all that it knows, the detector would sometimes prefer an encoding that nobody saves a table in.
_WESTERN = "cp1252"
_CODE_PAGES = (
    *(_WESTERN, "mac_roman", "cp850", "cp1250", "iso8859_2", "cp852", "cp1254", "cp1257", "cp1251", "koi8_r", "cp1253"),
    *("cp1255", "cp1256", "cp874", "cp932", "euc_jis_2004", "gb18030", "big5hkscs", "cp949"),
)
# The detector weighs how common letters are, and a few words can mislead it. So the Western reading stands if it has
# this share of the best one's likelihood, or the smaller share if its letters are all of one language.
_AS_LIKELY, _AS_LIKELY_IF_NATURAL = 0.85, 0.5
_ALPHABETS = ("àâçéèêëîïôœùûü", "äöüßé", "áéíñóúüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åäöæøé", "àçèéíïòóúü")
_NO_EVIDENCE = 0.01  # as for a lone £ or ³
_GARBLED = re.compile(r"\ufffd|[^\W\d_][¡-¬®-±¶¸¹¼-¿³×÷]+[^\W\d_]")  # a sign in the middle of a word
# The words for year, month and quarter after a number, which show an East Asian encoding however short the text.
_DATE_WORDS = {"cp932": "年月", "euc_jp": "年月", "gb18030": "年月季", "big5": "年月季", "cp949": "년월분年月"}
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
# By a PC-Axis file, by XML or by a web page.
_DECLARED = re.compile(rb"""(?:^CODEPAGE|<\?xml[^>]* encoding|<meta[^>]*charset) *= *["']?([-\w]{1,30})""", re.M | re.I)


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
    return text, notes


def _decode_legacy(data: bytes) -> tuple[str, list[str]]:
    if declared := _DECLARED.search(data, 0, _SAMPLE_BYTES):
        name = re.sub("(?i)^iso-8859-1$", _WESTERN, declared[1].decode())  # as browsers read it, with its € and dashes
        with suppress(InputError):  # the declaration is wrong, so the guess below is made and noted
            return _decode_as(data, name), []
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
    return max(dated, key=dated.__getitem__) if any(dated.values()) else _likeliest(sample)


def _date_words(sample: bytes, page: str) -> int:
    words = b"|".join(re.escape(word.encode(page)) for word in _DATE_WORDS[page])
    return len(re.findall(rb"\d ?(?:%s)" % words, sample))


def _likeliest(sample: bytes) -> str:
    import chardet  # its tables take a tenth of a second to load, and most files are UTF-8

    # Only the cells that are in doubt: digits and plain English would dilute the evidence.
    words = b" ".join(dict.fromkeys(cell for cell in re.split(rb"[\n,;\t]", sample) if not cell.isascii()))
    guesses = chardet.detect_all(words, ignore_threshold=True, include_encodings=_CODE_PAGES, compat_names=False)
    likely = {codecs.lookup(guess["encoding"] or _WESTERN).name: guess["confidence"] for guess in guesses}
    best, western = max(likely, key=likely.__getitem__), words.decode(_WESTERN, errors="replace").lower()
    letters = {letter for letter in western if letter.isalpha() and not letter.isascii()}
    share = _AS_LIKELY_IF_NATURAL if any(letters <= set(alphabet) for alphabet in _ALPHABETS) else _AS_LIKELY
    will_do = likely[best] < _NO_EVIDENCE or likely.get(_WESTERN, 0) >= share * likely[best]
    return _WESTERN if will_do and not _GARBLED.search(western) else best
