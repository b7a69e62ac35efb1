"""The syntax of a specification file: blocks of settings, as in x11{sigmalim=(1.8 2.8)}. `parse` undoes `render`."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...errors import InputError

LARGEST_FILE = 2**20
# X-13 reads no further than column 132.
WIDTH = 100
_TOKEN = re.compile(
    r"""(?P<skipped>[\s\x1a]+|\#[^\n]*)
    |(?P<quoted>"(?:[^"\n]|"")*"|'(?:[^'\n]|'')*')
    |(?P<mark>[{}=(),])
    |(?P<word>(?:[A-Za-z]\w{0,30}[ \t]*)?\[[^\[\]]{0,200}\][^\s{}=(),\#"'\[\]]*|[^\s\x1a{}=(),\#"'\[\]]+)
    |(?P<stray>.)""",
    re.VERBOSE,
)
_BLOCKS = (
    "series composite transform regression arima automdl pickmdl estimate outlier forecast x11 x11regression seats "
    "force spectrum check identify history slidingspans metadata"
)
_OPENING = re.compile(rf"\s*({'|'.join(_BLOCKS.split())})\s*\{{", re.IGNORECASE)


@dataclass(frozen=True)
class Token:
    text: str  # without any quotes
    line: int
    kind: str  # "word", "quoted" or "mark"

    def marks(self, signs: str) -> bool:
        return self.kind == "mark" and self.text in signs


@dataclass(frozen=True)
class Setting:
    block: str
    name: str
    line: int
    tokens: tuple[Token, ...]

    @property
    def items(self) -> list[Token]:
        """Those of a list, or the one value. One that is left out beside a comma is empty."""
        items, last = [], "("
        for token in self.tokens:
            if token.kind != "mark":
                items.append(token)
            elif (token.text == "," and last in ("(", ",")) or (token.text == ")" and last == ","):
                items.append(Token("", token.line, "word"))
            last = token.text if token.kind == "mark" else ""
        return items

    @property
    def words(self) -> list[str]:
        return [item.text.lower() for item in self.items]

    @property
    def word(self) -> str:
        return self.text.lower()

    @property
    def text(self) -> str:
        if len(self.items) != 1:
            raise self.fault("takes one value")
        return self.items[0].text.strip()

    @property
    def numbers(self) -> list[float]:
        return [self.number_in(item) for item in self.items]

    @property
    def number(self) -> float:
        return self.number_in(Token(self.text, self.line, "word"))

    def number_in(self, item: Token) -> float:
        if (value := as_number(item.text)) is None:
            raise self.fault("is not a number", item)
        return value

    def fault(self, reason: str, item: Token | None = None) -> InputError:
        """It names the setting, or one item of it, and its line."""
        written = " ".join(token.text for token in self.tokens[:40]).replace("( ", "(").replace(" )", ")")
        shown = textwrap.shorten(written.replace(" ,", ","), 60, placeholder=" …") if item is None else item.text[:60]
        named = f"{self.block}{{{self.name}={shown}}}" if item is None else f"“{shown}” in {self.block}{{{self.name}}}"
        return InputError(f"Line {(item or self).line}: {named} {reason}.")


@dataclass(frozen=True)
class Block:
    name: str
    line: int
    settings: dict[str, Setting]


def as_number(text: str) -> float | None:
    """Fortran may write an exponent with a D."""
    is_number = re.fullmatch(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][+-]?[0-9]{1,2})?", text) and len(text) < 100
    return float(text.lower().replace("d", "e")) if is_number else None


def decoded(data: bytes) -> str:
    """X-13 reads bytes. Only titles and comments have other letters than ASCII's."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = data.decode("utf-16", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    return re.sub(r"\r\n?", "\n", text)


def is_a_specification(data: bytes) -> bool:
    return bool(_OPENING.match(re.sub("#.*", "", decoded(data[:LARGEST_FILE]))))


def tokens_of(text: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        kind, found = match.lastgroup or "", match[0]
        if kind == "stray":
            raise InputError(f"Line {line}: the {found} there is never {'opened' if found == ']' else 'closed'}.")
        if kind != "skipped":
            yield Token(found[1:-1].replace(2 * found[0], found[0]) if kind == "quoted" else found, line, kind)
        line += found.count("\n")


def parse(text: str) -> dict[str, Block]:
    """Names are put in lower case. Values keep theirs, since a title and a file's name may need it."""
    tokens, blocks, at = list(tokens_of(text)), dict[str, Block](), 0
    while at < len(tokens):
        first, name = tokens[at], tokens[at].text.lower()[:40]
        if first.kind != "word" or not any(token.marks("{") for token in tokens[at + 1 : at + 2]):
            raise InputError(f"Line {first.line}: expected a block such as x11{{…}}, and found “{name}”.")
        end = next((k for k in range(at + 2, len(tokens)) if tokens[k].marks("{}")), None)
        if end is None or tokens[end].marks("{"):
            raise InputError(f"Line {first.line}: {name}{{ is never closed.")
        if name in blocks:
            raise InputError(f"Line {first.line}: {name}{{}} is there twice, first on line {blocks[name].line}.")
        blocks[name], at = Block(name, first.line, _settings(name, tokens[at + 2 : end])), end + 1
    return blocks


def _settings(block: str, tokens: list[Token]) -> dict[str, Setting]:
    starts = [k - 1 for k, token in enumerate(tokens) if token.marks("=")]
    if tokens and starts[:1] != [0]:
        raise InputError(
            f"Line {tokens[0].line}: expected name=value in {block}{{}}, and found “{tokens[0].text[:40]}”."
        )
    settings: dict[str, Setting] = {}
    for start, stop in zip(starts, [*starts[1:], len(tokens)], strict=False):
        name, value = tokens[start], tokens[start + 2 : stop]
        while value and value[-1].marks(","):
            value.pop()
        setting = Setting(block, name.text.lower()[:40], name.line, tuple(value))
        brackets = "".join(token.text for token in value if token.marks("()"))
        if name.kind != "word" or not value:
            raise setting.fault("has no value" if name.kind == "word" else "has no name")
        if brackets != "()" * (len(brackets) // 2):
            raise setting.fault("has a bracket that is never closed, or never opened")
        if len(value) > 1 and not (value[0].marks("(") and (value[-1].marks(")") or setting.name == "model")):
            raise setting.fault("has several values, which must stand in brackets")
        if setting.name in settings:
            raise setting.fault(f"is there twice, first on line {settings[setting.name].line}")
        settings[setting.name] = setting
    return settings


def in_ascii(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text.replace("λ", "lambda").replace("’", "'").replace("−", "-"))
    return " ".join(re.sub("[^ -~]", "?", "".join(c for c in plain if not unicodedata.combining(c))).split())


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def render(blocks: Mapping[str, Mapping[str, str | Sequence[str]]]) -> str:
    """A value is written as it is, and a list in brackets. An empty item needs commas around it."""
    lines = []
    for block, settings in blocks.items():
        lines.append(f"{block}{{")
        for name, value in settings.items():
            if isinstance(value, str):
                lines.append(f"  {name} = {value}")
                continue
            lines.append(f"  {name} = (")
            has_gaps = "" in value
            for k, item in enumerate(value):
                item += "," * (has_gaps and k + 1 < len(value))
                if len(lines[-1]) + len(item) >= WIDTH:
                    lines.append("   ")
                lines[-1] += " " * (not lines[-1].endswith("(")) + item
            lines[-1] += ")"
        lines.append("}")
    return "".join(f"{line}\n" for line in lines)
