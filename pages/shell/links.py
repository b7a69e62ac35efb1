"""Links that reproduce an example with its settings. They never hold data."""

import json
from urllib.parse import parse_qsl, urlencode

from ...models.errors import InputError
from ...models.reading import ReadOptions
from ...models.spec import Lambda, Name, Spec
from ...models.strict import Strict
from ..common.state import AtLambda
from .source import Source

_LONGEST_QUERY = 8000


class Link(Strict):
    example: Name
    column: Name | None = None
    lam: Lambda | None = None
    options: Spec | None = None
    reading: ReadOptions | None = None


def write_link(view: AtLambda, source: Source) -> str:
    """The query string."""
    analysis = view.analysis
    if analysis.example is None or analysis.example != source.example:
        raise InputError("Links are for the examples only: uploaded data never go into one. Save the analysis instead.")
    if analysis.asked.regressors:
        raise InputError("A link cannot hold regressors. Remove them, or save the analysis instead.")
    settings = {"options": analysis.asked.options(), "reading": source.options.model_dump(exclude_defaults=True)}
    parts = {
        name: json.dumps(value, separators=(",", ":")) for name, value in settings.items() if value or name == "options"
    }
    return "?" + urlencode({"example": analysis.example, "column": analysis.series.name, "lam": view.lam, **parts})


def read_link(query: str) -> Link | None:
    if len(query) > _LONGEST_QUERY:
        raise InputError(f"It is longer than {_LONGEST_QUERY:,} characters.")
    given = {name: value for name, value in parse_qsl(query.removeprefix("?")) if name in Link.model_fields}
    if "example" not in given:
        return None
    try:
        nested = {name: json.loads(given[name]) for name in ("options", "reading") if name in given}
    except (ValueError, RecursionError) as error:
        raise InputError("Its settings are damaged; part of it may have been cut off.") from error
    return Link.checked(given | nested)
