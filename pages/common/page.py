"""A page's place in the workspace: which series it is about, what it shows of the record, and its controls."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dash import dcc, html

from ...models.engines import ENGINES, forecaster
from ...models.errors import InputError
from ...models.lazy import lazy
from ...models.results.adjustment import Adjustment
from ...workspace.actions import Action, ChangeView
from ...workspace.analyses import adjustment_of
from ...workspace.files import Files
from ...workspace.record import EXAMPLE, FileWork, Workspace
from ...workspace.table import Table
from ...workspace.target import Target
from .state import Analysis

# The properties to give to each component, by its id. An id that is a dict is written as JSON.
Props = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Change:
    """What the user did to a control."""

    value: Any
    before: Any = None
    of: str = ""  # which of several like controls it is


Control = Callable[["Situation", Change], Action]


@dataclass(frozen=True, eq=False)
class Page:
    name: str
    method: str | None = None  # if it shows this one for every series that it serves
    stand_in: str | None = None  # a page about many series shows this example if the file in hand has only one
    has_series: bool = True
    show: Callable[["Situation"], Props] = lambda _: {}
    # What goes with the reply that brings a new series or model, so that it need not wait for another request.
    at_once: Callable[[Props], Props] = lambda _: {}
    controls: Mapping[str, Control] = field(default_factory=dict)
    # One step of long work that changes nothing: what to show, and the state for the next step, if there is one.
    task: Callable[["Situation", dict[str, Any]], tuple[Props, dict[str, Any] | None]] | None = None
    view: Mapping[str, str] = field(default_factory=dict)  # the controls that each show one field of the view

    def __post_init__(self) -> None:
        PAGES[self.name] = self

    def layout(self, *children: Any, className: str = "", **settings: Any) -> html.Div:
        """Its stores start empty, so nothing is drawn until the server has said what this page is to show."""
        visit = dcc.Store(id="page", data={"name": self.name, "visit": secrets.token_hex(8)})
        # Without an explicit None, a store would take up the value that it had on the page before.
        stores = [visit, *(dcc.Store(id=name, data=None) for name in ("arrived", "analysis", "lam"))]
        return html.Div([*children, *stores], className=f"page {className}".strip(), **settings)


PAGES: dict[str, Page] = {}


def view_control(name: str) -> Control:
    return lambda _, change: ChangeView(name=name, value=change.value)


@dataclass(frozen=True, eq=False)
class Situation:
    """The workspace as one page sees it."""

    workspace: Workspace
    files: Files
    page: Page

    @lazy
    def key(self) -> str:
        in_hand = self.workspace.in_hand
        try:
            stands_in = self.page.stand_in and not Table(self.workspace.work(in_hand), self.files).has_many
        except InputError:  # the page gives this reason
            return in_hand
        return f"{EXAMPLE}{self.page.stand_in}" if stands_in else in_hand

    @lazy
    def table(self) -> Table:
        return Table(self.workspace.work(self.key), self.files)

    @property
    def work(self) -> FileWork:
        return self.table.work

    @property
    def name(self) -> str | None:
        """The series that the page is about. None if it is about many, and its settings are those for all."""
        return None if self.page.stand_in else self.work.column

    @lazy
    def target(self) -> Target:
        return Target(self.table, self.name, self.method)

    @lazy
    def _outcome(self) -> Adjustment | InputError:
        try:
            return adjustment_of(self.table, self.work.column, self.method)
        except InputError as error:
            return error

    @property
    def adjustment(self) -> Adjustment:
        if isinstance(self._outcome, InputError):
            raise InputError(f"“{self.work.column}” cannot be adjusted. {self._outcome}")
        return self._outcome

    @property
    def result(self) -> Adjustment | None:
        """The adjustment, if the page is about one series and that can be adjusted."""
        return None if self.name is None or isinstance(self._outcome, InputError) else self._outcome

    def analysis(self) -> Props:
        """What the charts of a page about one series are drawn from."""
        return {"analysis": {"data": Analysis.of(self.adjustment).data()}, "lam": {"data": self.adjustment.lam}}

    def action(self, kind: type[Action], /, **fields: Any) -> Action:
        """On the file, the series and the method of this page, unless the fields say otherwise."""
        own = {name: getattr(self, _OWN[name]) for name in _OWN if name in kind.model_fields and name not in fields}
        return kind.checked(own | fields)

    @lazy
    def method(self) -> str | None:
        """The page's own; or where that does not serve the series, the one that forecasts it."""
        if self.page.method is None:
            return None
        timeline = self.table.series(self.work.column).timeline
        return self.page.method if ENGINES[self.page.method].serves(timeline) else forecaster(timeline).name


_OWN = {"file": "key", "series": "name", "method": "method"}
