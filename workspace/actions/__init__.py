"""Every way in which a workspace can change. `apply` is a pure function: if it raises, nothing has changed."""

from dataclasses import replace

from ...models.wording import listed
from ..files import Files
from ..record import MOST_FILES, Workspace
from .action import Action, Outcome, Unsure
from .dated import AddOutlier, KeepAsListed, SetSpan, Tick
from .editing import AddRegressor, BackToAutomatic, MoveLambda, SetOptions, UndoChoices, UsePreset
from .links import OpenLink
from .offered import ApplyChange
from .opening import Open, OpenFile, ReadAgain, RemoveFiles
from .saved import ApplySaved, SetMode, StopApplying
from .viewing import ChangeView, ChooseParts, ChooseTotal, LayOver, SetReconciling, SetShare, SetWeight, TogglePin

__all__ = [
    "ACTIONS", "Action", "AddOutlier", "AddRegressor", "ApplyChange", "ApplySaved", "BackToAutomatic", "ChangeView",
    "ChooseParts", "ChooseTotal", "KeepAsListed", "LayOver", "MoveLambda", "Open", "OpenFile", "OpenLink", "Outcome",
    "ReadAgain", "RemoveFiles", "SetMode", "SetOptions", "SetReconciling", "SetShare", "SetSpan", "SetWeight",
    "StopApplying", "Tick", "TogglePin", "UndoChoices", "Unsure", "UsePreset", "apply",
]  # fmt: skip

ACTIONS: dict[str, type[Action]] = {
    name: kind for name, kind in list(globals().items()) if isinstance(kind, type) and Action in kind.__mro__[1:]
}


def apply(workspace: Workspace, action: Action, files: Files) -> Outcome:
    return _with_a_short_list(action.outcome(workspace, files))


def _with_a_short_list(outcome: Outcome) -> Outcome:
    """The oldest file with no edits leaves the recent ones. If all have edits the oldest does, and the user is told."""
    workspace = outcome.workspace
    oldest_first = sorted(workspace.recent[:1:-1], key=lambda key: workspace.files[key].is_edited)
    leaving = oldest_first[: max(len(workspace.recent) - MOST_FILES, 0)]
    if not leaving:
        return outcome
    if edited := [f"“{workspace.files[key].name}”" for key in leaving if workspace.files[key].is_edited]:
        told = (
            f"The list of recent files is full, so {listed(edited)} has left it, with its edits. Undo brings it back."
        )
        outcome = replace(outcome, remark=f"{outcome.remark} {told}".strip())
    return replace(outcome, workspace=workspace.without(*leaving))
