"""Actions that change what is shown or compared, but no series' own analysis."""

from typing import Any, Literal

from ...models.analyses.aggregation.least_squares import Reconciling
from ...models.analyses.aggregation.setup import Share
from ...models.engines import ENGINES
from ...models.errors import InputError
from ...models.limits import MAX_SERIES_ON_PAGE
from ...models.spec import Name
from ...models.wording import number
from ..analyses import adjustment_of
from ..files import Files
from ..record import FileWork, Key, View, Workspace
from ..table import Table
from .action import Action, OnFile, Outcome

_VIEW_WORDS = {
    "scale": "the chart’s scale",
    "overlay": "the plug-in band",
    "trend": "whether the trend is drawn",
    "dates": "the dates in view",
    "search": "the kind of forward search",
    "entering": "whether outliers enter the search",
    "fan": "the curves in the fan plot",
    "components": "the components’ scale",
    "horizon": "the forecast’s horizon",
    "held_out": "the time held out",
    "sort": "the order of the rows",
    "find": "the filter on the rows",
    "mode": "how a saved file is applied",
}


class ChangeView(Action):
    """No value goes back to the default."""

    name: Name
    value: Any

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        others = {name: value for name, value in workspace.view if name != self.name}
        if self.name not in _VIEW_WORDS:
            raise InputError(f"The view has no “{self.name}”.")
        view = View.checked(others | ({} if self.value is None else {self.name: self.value}))
        return Outcome(workspace.but(view=view), f"change {_VIEW_WORDS[self.name]}")


class TogglePin(OnFile):
    """Keep the model on screen as it is, to set others against; or let it go."""

    series: Name
    which: Literal["pin", "pinned_model"] = "pin"
    method: Name | None = None

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        own = table.work.of(self.series)
        spec = None if getattr(own, self.which) else adjustment_of(table, self.series, self.method).spec
        label = "unpin" if spec is None else f"pin λ = {number(float(spec.lam))}"
        work = table.work.with_series(self.series, own.but(**{self.which: spec}))
        return work, f"{label} ({work.spoken(self.series)})"


class LayOver(OnFile):
    series: Name
    beside: Key | None

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        kind, _, name = (self.beside or "").partition(" ")
        if kind == "engine" and name in ENGINES:
            adjustment_of(table, self.series, name)
            name = ENGINES[name].label
        elif self.beside:
            table.series(name)
        work = table.work.with_series(self.series, table.work.of(self.series).but(beside=self.beside))
        return work, f"lay {name or 'nothing'} over {self.series}"


class ChooseParts(OnFile):
    """A part that stays keeps its weight. No names at all goes back to the parts that were found."""

    names: tuple[Name, ...] | None
    opens: bool = False  # whether the file is taken in hand too

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        table, weights = Table(workspace.work(self.file), files), None
        if self.names is not None:
            if len(self.names) > MAX_SERIES_ON_PAGE:
                raise InputError(f"This page takes at most {MAX_SERIES_ON_PAGE} parts, not {len(self.names)}.")
            for name in set(self.names) - set(table.names):
                raise InputError(f"The file has no series called “{name}”.")
            weights = [
                (name, (table.found_weights | table.weights).get(name, 1.0)) for name in dict.fromkeys(self.names)
            ]
        work = table.work.but(parts=table.work.parts.but(weights=weights))
        return Outcome(workspace.with_work(self.file, work, self.opens), "choose the parts")


class ChooseTotal(OnFile):
    """Compare one sum of the file's tree."""

    total: Name
    grouping: int = 0

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        parts = dict(table.totals.tree.sum_for(self.total, self.grouping).parts)
        weights = None if parts == table.found_weights else list(parts.items())
        return table.work.but(parts=table.work.parts.but(weights=weights)), f"compare {self.total}"


class SetReconciling(OnFile):
    how: Reconciling

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        return table.work.but(parts=table.work.parts.but(reconcile=self.how)), "change how the levels are reconciled"


class SetWeight(OnFile):
    part: Name
    weight: float

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        weights = [(name, self.weight if name == self.part else size) for name, size in table.weights.items()]
        work = table.work.but(parts=table.work.parts.but(weights=weights))
        return work, f"weight {number(self.weight, 4)} ({self.part})"


class SetShare(OnFile):
    share: Share

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        return table.work.but(parts=table.work.parts.but(share=self.share)), "change what the parts take from the total"
