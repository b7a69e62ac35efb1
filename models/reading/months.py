"""The names of the months in some sixty languages."""

from collections.abc import Callable, Iterable
from pathlib import Path

from .words import FILLERS, WORD, fold

# In the first languages of the table, any beginning of three letters or more stands for its name. In all of them,
# that would make months of too many ordinary words.
_CUT_ANYWHERE = 19
_SHORTEST = 3
_TYPED = {"maerz": 3, "mrz": 3}  # as German is written without its umlaut, and by Excel


def _language(line: str) -> dict[str, int]:
    """The names that are one word, and not so short as to be anything."""
    names = {}
    for month, written in enumerate(line.split("\t")[1:], 1):
        for name in written.split(","):
            *small, word = WORD.findall(fold(name)) or [""]
            is_one_word = all(each in ("d", "de") for each in small) and not any(map(str.isdigit, name))
            if is_one_word and len(word) >= _SHORTEST - (word > "\u0600" or name.endswith(".")) and word not in FILLERS:
                names[word] = month
    return names


def _beginnings(languages: list[dict[str, int]]) -> dict[str, int]:
    """Those that fit one month only."""
    fits: dict[str, set[int]] = {}
    for name, month in (entry for language in languages for entry in language.items()):
        for length in range(_SHORTEST, len(name)):
            fits.setdefault(name[:length], set()).add(month)
    return {short: min(months) for short, months in fits.items() if len(months) == 1}


_LINES = Path(__file__).with_name("months.txt").read_text(encoding="utf-8").splitlines()
_LANGUAGES = [_language(line) for line in _LINES if not line.startswith("#")]
_COMMON = [*_LANGUAGES[:_CUT_ANYWHERE], _TYPED | _beginnings(_LANGUAGES[:_CUT_ANYWHERE])]
MONTHS = {name: month for language in reversed(_COMMON + _LANGUAGES) for name, month in language.items()}
# Listopad is November in Polish and October in Croatian; and Kor is July in Albanian, but also a country's code.
_DOUBTFUL = {name for language in _LANGUAGES for name, month in language.items() if MONTHS[name] != month}
_DOUBTFUL |= set(MONTHS).difference(*_COMMON) | {name for name in MONTHS if len(name) < _SHORTEST}
ENGLISH = "none jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905


def translator(texts: Iterable[str]) -> Callable[[str], str] | None:
    """If these texts have doubtful names: what gives each its meaning in the one language that fits them best."""
    words = set(WORD.findall(fold(" ".join(texts))))
    if words.isdisjoint(_DOUBTFUL):
        return None
    language = max(_LANGUAGES, key=lambda language: len(words & language.keys()))
    meanings = {name: ENGLISH[language.get(name, 0)] for name in _DOUBTFUL}
    return lambda text: WORD.sub(lambda word: meanings.get(word[0], word[0]), fold(text))
