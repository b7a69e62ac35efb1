"""Links that reproduce a series with its settings and its view.

An example's link names it, in the query. An uploaded series goes into a link only on request, and then all of that link
is in the fragment, since settings can give data away too.
"""

import json
from typing import Any
from urllib.parse import parse_qsl, urlencode

from ...models.batch.sets import Member, SavedSet
from ...models.errors import InputError
from ...models.reading import ReadOptions
from ...models.spec import Lambda, Name, Spec
from ...models.storage.saved import StoredSeries
from ...models.wording import listed
from ..analyses import adjustment_of
from ..files import Files
from ..fragments import packed, unpacked
from ..record import FileWork, Key, SeriesWork, View, Workspace
from ..table import Table
from ..wishes import Wishes
from .action import Action, Outcome
from .opening import ready

# Many servers refuse an address of over 8,192 characters, and mail and chat programs may cut one.
LONGEST_LINK = 8000
_AS_JSON = ("options", "reading", "view", "pin", "pinned_model")
# The rest of the view is of a user's own files.
_SHOWN = set(View.model_fields) - {"horizon", "sort", "find", "mode", "revisable"}
_LONGEST_TITLE = 200
_INSTEAD = "Save the analysis instead, and hand out that file."
_HOLDS_DATA = "The data are in this link: anyone who has it can read this series’ name and values."


class OpenLink(Action):
    """Its fields are the keys of a link. It has either an `example` or a `series`."""

    example: Name | None = None
    series: StoredSeries | None = None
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
    def read(cls, link: str) -> "OpenLink | None":
        """From a fragment or a query. None if it is a query that names no example."""
        if len(link) > LONGEST_LINK:
            raise InputError(f"It is longer than {LONGEST_LINK:,} characters.")
        if link.startswith("#"):
            return cls.checked(unpacked(link))
        keys = cls.model_fields.keys() - {"series"}
        given = {name: value for name, value in parse_qsl(link.removeprefix("?")) if name in keys}
        if "example" not in given:
            return None
        try:
            nested = {name: json.loads(given[name]) for name in _AS_JSON if name in given}
        except (ValueError, RecursionError) as error:
            raise InputError("Its settings are damaged; part of it may have been cut off.") from error
        return cls.checked(given | nested)

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        work = self.work(files)
        if workspace.files.get(work.file) != work:
            workspace = workspace.set_aside(work.file)
        view = workspace.view.but(**{key: getattr(self.view, key) for key in _SHOWN}, horizon=self.horizon)
        remark = f"The data of “{work.column}” came in the link, with its settings." if self.series else ""
        workspace = workspace.with_work(work.file, ready(work, files), True).but(view=view)
        return Outcome(workspace, "open the link", remark)

    def work(self, files: Files) -> FileWork:
        work = self._file(files).but(reading=self.reading)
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
        return work

    def _file(self, files: Files) -> FileWork:
        if self.series is None:
            return FileWork.of_example(self.example or "")
        # The browser keeps it as a saved set with no choices. A table would go through the reader's guesses again.
        name = self.series.name
        digest = files.add(SavedSet(asked=Spec(), members=(Member(name=name, series=self.series),)).dumps().encode())
        return FileWork.checked({"file": digest, "name": f"{name[:_LONGEST_TITLE]} (from a link)", "column": name})


def write_link(workspace: Workspace, files: Files, with_data: bool = False) -> tuple[str, str]:
    """What follows the page's address, for the series in hand; and what the user should know of it."""
    table = Table(workspace.work(workspace.in_hand), files)
    if table.work.example is None and not with_data:
        raise InputError("That kind of link is for the examples: uploaded data never go into one.")
    settings = _settings(table, workspace.view)
    link, remark = (_naming_the_example if table.work.example else _holding_the_series)(table, settings)
    _check_same_result(table, link)
    return link, remark


def _settings(table: Table, view: View) -> dict[str, Any]:
    name = table.work.column
    wishes, own, (saved, _) = table.wishes(name, table.series(name)), table.work.of(name), table.saved_for(name)
    if saved and saved.mode and table.follows_a_saved_analysis(name):
        raise InputError(f"A link cannot hold a saved analysis that is applied to other data. {_INSTEAD}")
    specs = {"options": wishes.spec(), "pin": own.pin, "pinned_model": own.pinned_model}
    for key, spec in specs.items():
        if spec and (spec.regressors or spec.published):
            what = "regressors" if spec.regressors else "published figures"
            cure = f". {_INSTEAD}" if key == "options" else ", and the pinned model has some. Unpin it first."
            raise InputError(f"A link cannot hold {what}{cure}")
    settings = {
        "lam": wishes.lam,
        "horizon": view.horizon,
        "beside": own.beside,
        "view": view.model_dump(include=_SHOWN, exclude_defaults=True) or None,
    } | {key: spec and spec.options() for key, spec in specs.items()}
    return {key: value for key, value in settings.items() if value is not None}


def _naming_the_example(table: Table, settings: dict[str, Any]) -> tuple[str, str]:
    parts = {"example": table.work.example, "column": table.work.column} | settings
    if reading := table.work.reading.model_dump(exclude_defaults=True):
        parts["reading"] = reading
    parts |= {key: json.dumps(parts[key], separators=(",", ":")) for key in _AS_JSON if key in parts}
    if len(query := f"?{urlencode(parts)}") > LONGEST_LINK:
        raise InputError(f"These settings and pins are too many for a link. {_INSTEAD}")
    return query, ""


def _holding_the_series(table: Table, settings: dict[str, Any]) -> tuple[str, str]:
    """The series as it was read, so nothing outside the span that is analysed goes with it."""
    series, remark = table.series(table.work.column), _HOLDS_DATA
    kind, _, other = settings.get("beside", "").partition(" ")
    if kind == "column":
        settings = {key: value for key, value in settings.items() if key != "beside"}
        remark += f" “{other}”, which is laid over it, is left out."
    fragment = packed({"series": StoredSeries.of(series).model_dump(exclude_defaults=True)} | settings)
    if len(fragment) > LONGEST_LINK:
        raise InputError(
            f"These {len(series):,} {series.unit}s and their settings need a link of {len(fragment):,} characters, and "
            f"one of over {LONGEST_LINK:,} may be cut on its way. Keep fewer dates: click the series’ dates in the "
            "side panel, and fill in “Analyse from”. Or save the analysis, and hand out that file."
        )
    return fragment, remark


def _check_same_result(table: Table, link: str) -> None:
    """A link holds what was asked, and a saved analysis may hold choices that asking again would not give."""
    opening = OpenLink.read(link)
    assert opening
    files = Files()  # so that the link has to do without the user's own
    theirs = Table(opening.work(files), files)
    here, there = (adjustment_of(each, each.work.column) for each in (table, theirs))
    if (here.series, here.spec) != (there.series, there.spec):
        raise InputError(f"A link makes the automatic choices again, and would not give these numbers. {_INSTEAD}")
