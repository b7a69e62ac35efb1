"""What an action is."""

from dataclasses import dataclass

from ...models.errors import InputError
from ...models.strict import Strict
from ..files import Files
from ..record import FileWork, Key, Workspace
from ..table import Table


@dataclass(frozen=True)
class Outcome:
    workspace: Workspace
    label: str  # to follow "Undo:"
    remark: str = ""  # for the user, if the action did something that they may not expect


class Action(Strict):
    """Named data that says what the user did."""

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        raise NotImplementedError


class OnFile(Action):
    """An action on one file, which changes nothing outside it."""

    file: Key

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        before = workspace.work(self.file)
        work, label = self.changed(Table(before, files), workspace)
        return Outcome(workspace if work == before else workspace.with_work(self.file, work), label)

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        """The work on the file afterwards, and the action's label."""
        raise NotImplementedError


class Unsure(InputError):
    """A refusal that the user may overrule, by the action that it offers."""

    def __init__(self, message: str, offer: str, action: Action) -> None:
        super().__init__(message)
        self.offer, self.action = offer, action
