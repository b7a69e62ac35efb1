"""Web pages and XML to sheets, by way of the worker and markup.py."""

import re
from functools import partial
from typing import Any

from ...errors import InputError
from ..assembly.headers import unique_names
from ..grid import Grid
from .book import ONLY_SHEET, Book, Sheet
from .isolation import Allowance, explained, run_worker
from .sdmx import as_sdmx

_OPENING = re.compile(r"\s*<[?!]|\s*(?=<).*?<(?:html|table|gretldata|\w+[^<>]*\sxmlns)\b", re.IGNORECASE | re.DOTALL)
_HEAD = 4000
_MOST_TABLES = 200


def is_tagged(text: str) -> bool:
    return _OPENING.match(text, 0, _HEAD) is not None


def open_tagged(text: str, notes: list[str], allowance: Allowance) -> Book:
    if "<!ENTITY" in text:
        raise InputError("The file declares entities of its own, which are never expanded. Save the table as CSV.")
    replies = run_worker(text.encode(), allowance, format="markup", tables=_MOST_TABLES)
    if not replies:
        raise InputError(
            "The file is a web page with no table in it, or XML that holds no series of SDMX, JDemetra+ or gretl. "
            "Save the table as CSV, xlsx, xls or ods."
        )
    if "fault" in replies[-1]:
        raise InputError(explained(replies[-1]["fault"], "web page or XML file"))

    def sheet(reply: dict[str, Any]) -> Sheet:
        return as_sdmx(Sheet(Grid.of(reply["rows"]), tuple(notes), labels=reply["labels"]))

    names = unique_names([reply["name"] for reply in replies]) if len(replies) > 1 else []
    return Book(
        names, {name: partial(sheet, reply) for name, reply in zip(names or [ONLY_SHEET], replies, strict=True)}
    )
