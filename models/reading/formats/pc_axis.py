"""PC-Axis files: keywords that describe a cube, and then its values."""

import re

import numpy as np

from ...errors import InputError
from .book import Sheet
from .cube import Cube, Dimension

_OPENING = re.compile(r'\s*[A-Z][-A-Z]+(\[[-\w]+\])?(\("[^"]*"\))?\s*=')
_DATA = re.compile(r";\s*DATA\s*=")
_STATEMENT = re.compile(r'((?:"[^"]*+"|[^";=]++)*+)=((?:"[^"]*+"|[^";]++)*+);')
_KEYWORD = re.compile(r'\s*([-A-Z]+)\s*(?:\(\s*"([^"]*)"\s*\))?\s*')  # one in a second language does not match
_CONTINUED = re.compile(r'"[ \t]*+[\r\n]\s*+"')  # a long text goes on in new quotes on the next line
_NIL = '"-"'
_DAMAGED = "The PC-Axis file is damaged: {}. Download it again."


def is_pc_axis(text: str) -> bool:
    return _OPENING.match(text) is not None and 'VALUES("' in text


def open_pc_axis(text: str, notes: list[str]) -> Sheet:
    if not (data := _DATA.search(text)):
        raise InputError(_DAMAGED.format("it has no DATA"))
    cube = _cube(_keywords(text[: data.start() + 1]))
    cube.check_if_full()
    body, ended, _ = text[data.end() :].rpartition(";")
    words = body.replace(",", " ").replace(";", " ").replace('""', '" "').split(maxsplit=cube.size)
    if not ended or len(words) != cube.size:
        raise InputError(_DAMAGED.format(f"its variables call for {cube.size:,} values and a closing semicolon"))
    try:
        values = np.fromiter(map(_value, words), float, len(words))
    except ValueError as error:
        raise InputError(_DAMAGED.format("one of its values is not a number")) from error
    if _NIL in words:
        notes = [*notes, "A dash was read as zero, which is what it means in PC-Axis."]
    known = np.flatnonzero(np.isfinite(values))
    return cube.sheet(known, values[known], notes)


def _value(word: str) -> float:
    """Dots in quotes stand for the kinds of missing value."""
    if word == _NIL:
        return 0.0
    return np.nan if word[0] in '".' and not word.strip('".') else float(word.strip('"'))


def _keywords(header: str) -> dict[tuple[str, str], list[str]]:
    """The texts given for each keyword and variable, in the file's first language."""
    keywords, at = {}, 0
    while statement := _STATEMENT.match(header, at):
        if keyword := _KEYWORD.fullmatch(statement[1]):
            keywords[keyword[1], keyword[2] or ""] = _CONTINUED.sub("", statement[2]).split('"')[1::2]
        at = statement.end()
    return keywords


def _cube(keywords: dict[tuple[str, str], list[str]]) -> Cube:
    if any(keyword == "KEYS" for keyword, _ in keywords):
        raise InputError("The PC-Axis file lists its rows by KEYS, which is not read. Download it as CSV or JSON-stat.")
    dimensions = []
    for name in keywords.get(("STUB", ""), []) + keywords.get(("HEADING", ""), []):
        if not (labels := keywords.get(("VALUES", name))):
            raise InputError(_DAMAGED.format(f"the variable {name[:40]!r} has no VALUES"))
        lists = (keywords.get((keyword, name), []) for keyword in ("TIMEVAL", "CODES"))
        codes = next((codes for codes in lists if len(codes) == len(labels)), labels)
        dimensions.append(Dimension(name, labels, codes, ("TIMEVAL", name) in keywords))
    if not dimensions:
        raise InputError(_DAMAGED.format("it has neither STUB nor HEADING"))
    return Cube("".join(keywords.get(("CONTENTS", "")) or keywords.get(("TITLE", ""), [])), dimensions)
