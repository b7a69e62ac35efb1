"""The record that the browser keeps: the workspace, and the steps that undo and redo its actions."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any, Literal

from pydantic import Field

from ..models.errors import InputError
from .actions import Action, ChangeView, apply
from .files import Files
from .record import Workspace
from .wishes import Changeable

# Every request carries the history, and nobody counts back further than this.
MOST_STEPS = 100
# A step may hold the regressors of a long daily series. Beyond this many values the oldest steps go, or the server
# would come to refuse every request, even the one to undo.
_MOST_VALUES = 200_000


class Step(Changeable):
    """It holds only what differs, so a hundred steps are hardly larger than the workspace."""

    label: str = Field(max_length=2000)
    # Each is a path into the workspace and the value to put there. A path alone removes what is there.
    changes: tuple[tuple[tuple[str, ...], Any] | tuple[tuple[str, ...]], ...]

    @classmethod
    def between(cls, start: Workspace, end: Workspace, label: str) -> "Step":
        return cls(label=label, changes=tuple(_differences(start.model_dump(mode="json"), end.model_dump(mode="json"))))

    def taken_from(self, start: Workspace) -> Workspace:
        data = start.model_dump(mode="json")
        for (*parents, last), *value in self.changes:
            place = data
            for key in parents:
                place = place[key]
            if value:
                place[last] = value[0]
            else:
                del place[last]
        return Workspace.checked(data)


def _differences(start: dict[str, Any], end: dict[str, Any], path: tuple[str, ...] = ()) -> Iterator[Any]:
    yield from (((*path, key),) for key in sorted(start.keys() - end.keys()))
    for key, value in end.items():
        if isinstance(value, dict) and isinstance(start.get(key), dict):
            yield from _differences(start[key], value, (*path, key))
        elif key not in start or start[key] != value:
            yield (*path, key), value


def _latest(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    values = accumulate(step.model_dump_json().count(",") for step in reversed(steps[-MOST_STEPS:]))
    return steps[-max(sum(count <= _MOST_VALUES for count in values), 1) :]


class Record(Changeable):
    version: Literal[1] = Field(description="1, which is the version that this Seasonlens reads")
    workspace: Workspace
    past: tuple[Step, ...] = Field((), max_length=MOST_STEPS)
    future: tuple[Step, ...] = Field((), max_length=MOST_STEPS)

    @classmethod
    def of(cls, workspace: Workspace) -> "Record":
        return cls(version=1, workspace=workspace)

    def data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def after(self, action: Action, files: Files) -> tuple["Record", str]:
        """And any remark for the user. An action that fails raises, and one that changes nothing is no step."""
        outcome = apply(self.workspace, action, files)
        back = Step.between(outcome.workspace, self.workspace, outcome.label)
        if not back.changes:
            return self, outcome.remark
        # Someone who has undone an edit may look at the result in another way, and still redo it.
        future = self.future if isinstance(action, ChangeView) else ()
        return self.but(workspace=outcome.workspace, past=_latest((*self.past, back)), future=future), outcome.remark

    def undone(self) -> "Record":
        workspace, past, future = self._stepped(self.past, self.future, "undo")
        return self.but(workspace=workspace, past=past, future=future)

    def redone(self) -> "Record":
        workspace, future, past = self._stepped(self.future, self.past, "redo")
        return self.but(workspace=workspace, past=past, future=future)

    def _stepped(
        self, ahead: tuple[Step, ...], behind: tuple[Step, ...], verb: str
    ) -> tuple[Workspace, tuple[Step, ...], tuple[Step, ...]]:
        if not ahead:
            raise InputError(f"There is nothing to {verb}.")
        workspace = ahead[-1].taken_from(self.workspace)
        return workspace, ahead[:-1], (*behind, Step.between(workspace, self.workspace, ahead[-1].label))[-MOST_STEPS:]
