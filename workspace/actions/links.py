"""Links that reproduce an example with its settings and its view. They never hold data."""

import json
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ...models.errors import InputError
from ...models.reading import ReadOptions
from ...models.spec import Lambda, Name, Spec
from ...models.wording import listed
from ..files import Files
from ..record import FileWork, Key, SeriesWork, View, Workspace
from ..table import Table
from ..wishes import Wishes
from .action import Action, Outcome
from .opening import ready

_LONGEST_QUERY = 8000
_AS_JSON = ("options", "reading", "view", "pin", "pinned_model")
# The rest of the view is of a user's own files.
_SHOWN = set(View.model_fields) - {"horizon", "sort", "find", "mode", "revisable"}


class OpenLink(Action):
    """Its fields are the keys of the link's query."""

    example: Name
    column: Name | None = None
    lam: Lambda | None = None
    options: Spec | None = None
    reading: ReadOptions = ReadOptions()
    view: View = View()
    horizon: Any = View().horizon
    pin: Spec | None = None
    pinned_model: Spec | None = None
    beside: Key | None = None

    @classmethod
    def read(cls, query: str) -> "OpenLink | None":
        if len(query) > _LONGEST_QUERY:
            raise InputError(f"It is longer than {_LONGEST_QUERY:,} characters.")
        given = {name: value for name, value in parse_qsl(query.removeprefix("?")) if name in cls.model_fields}
        if "example" not in given:
            return None
        try:
            nested = {name: json.loads(given[name]) for name in _AS_JSON if name in given}
        except (ValueError, RecursionError) as error:
            raise InputError("Its settings are damaged; part of it may have been cut off.") from error
        return cls.checked(given | nested)

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        work = FileWork.of_example(self.example).but(reading=self.reading)
        table = Table(work, files)
        name = table.reading.find(self.column or work.column)
        if name is None:
            raise InputError(f"The example has no series called “{self.column}”. It has {listed(table.names)}.")
        series, wishes = table.series(name), Wishes(lam=self.lam)
        if self.options is not None and self.options != table.wishes(name, series).spec():
            work, wishes = work.but(for_all=Wishes()), Wishes.of(self.options, series, self.lam)
        own = SeriesWork(by_hand=wishes, pin=self.pin, pinned_model=self.pinned_model, beside=self.beside)
        work = work.with_series(name, own).but(column=name)
        Table(work, files).check(name, series)
        if workspace.files.get(work.file) != work:
            workspace = workspace.set_aside(work.file)
        view = workspace.view.but(**{key: getattr(self.view, key) for key in _SHOWN}, horizon=self.horizon)
        return Outcome(workspace.with_work(work.file, ready(work, files), True).but(view=view), "open the link")


def write_link(workspace: Workspace, files: Files) -> str:
    """The query string, for the series in hand."""
    work = workspace.work(workspace.in_hand)
    table, name = Table(work, files), work.column
    if work.example is None:
        raise InputError("Links are for the examples only: uploaded data never go into one. Save the analysis instead.")
    wishes, own = table.wishes(name, table.series(name)), work.of(name)
    if wishes.spec().regressors or table.saved_for(name)[1]:
        raise InputError("A link cannot hold regressors or a saved analysis. Save this analysis instead.")
    nested: dict[str, Any] = {
        "reading": work.reading.model_dump(exclude_defaults=True),
        "view": workspace.view.model_dump(include=_SHOWN, exclude_defaults=True),
        "pin": own.pin and own.pin.options(),
        "pinned_model": own.pinned_model and own.pinned_model.options(),
    }
    nested = {"options": wishes.spec().options()} | {key: value for key, value in nested.items() if value}
    horizon = None if workspace.view.horizon == View().horizon else workspace.view.horizon
    parts = {"example": work.example, "column": name, "lam": wishes.lam, "horizon": horizon, "beside": own.beside}
    parts |= {key: json.dumps(value, separators=(",", ":")) for key, value in nested.items()}
    query = "?" + urlencode({key: value for key, value in parts.items() if value is not None})
    if len(query) > _LONGEST_QUERY:
        raise InputError("These settings and pins are too many for a link. Save this analysis instead.")
    return query
