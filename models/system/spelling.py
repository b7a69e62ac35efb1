"""Text for a stream that lacks our letters and signs, as redirected output on Windows does."""

import codecs
import unicodedata

_SIGNS = {"−": "-", "–": "-", "—": "-", "×": "x", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "…": "...", "→": "->"}
_QUOTES = {"‘": "'", "’": "'", "“": '"', "”": '"'}
_SPELLINGS = _SIGNS | _QUOTES | {"λ": "lambda"}  # Unicode's own name for it is "lamda"
_HANDLER = "seasonlens-spelling"


def printable(text: str, stream: object) -> str:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spelt(character: str) -> str:
    """A Greek letter by its name, and an accented one without its accent. Any other can only be escaped."""
    name = unicodedata.name(character, "")
    if character in _SPELLINGS or name.startswith("GREEK"):
        word = name.partition("LETTER ")[2].partition(" WITH")[0]
        return _SPELLINGS.get(character) or (word.title() if character.isupper() else word.lower())
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    return (plain or character.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


codecs.register_error(_HANDLER, _spell_out)
