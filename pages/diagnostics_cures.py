"""Try cures for the series on screen, one in each request, so that the page shows progress and stays of use."""

from typing import Any

from pydantic import Field

from ..components.verdicts import cure_button, cure_progress, cure_table
from ..models.analyses.diagnostics.improvement import Alternative, trials_for, tried
from ..models.analyses.diagnostics.reading_off import Gap
from ..models.errors import InputError
from ..models.notes import Change
from ..models.results.adjustment import Adjustment
from ..models.strict import Strict
from ..workspace.actions import ApplyChange
from .common.page import Props, Situation


class _SoFar(Strict):
    alternatives: tuple[Alternative, ...] = Field((), max_length=20)


def not_yet_tried() -> Props:
    """Any change to the record comes here, since a table of cures is true only of the model that it was made for."""
    return {"cures-tried": {"children": cure_button()}}


def next_trial(situation: Situation, state: dict[str, Any]) -> tuple[Props, dict[str, Any] | None]:
    """Each is made by the very action that would apply it, so its row is what a click gives."""

    def applied(change: Change) -> Adjustment:
        action = ApplyChange(file=situation.key, words=change.words, options=dict(change.options))
        return situation.target.with_own(action.edited(situation.target)[0]).adjustment

    present, so_far = situation.adjustment, _SoFar.checked(state).alternatives
    changes, name = trials_for(present), _laid_over(situation)
    if len(so_far) >= len(changes):
        raise InputError("Every cure has been tried already.")
    official = situation.table.series(name) if name else None
    so_far = (*so_far, tried(changes[len(so_far)], applied, present, official)[0])
    if len(so_far) < len(changes):
        shown = cure_progress(len(so_far), changes)
        return {"cures-tried": {"children": shown}}, _SoFar(alternatives=so_far).model_dump(mode="json")
    unit = Gap.unit_for(present).suffix
    return {"cures-tried": {"children": cure_table(so_far, name, unit, present.model.family.unit.suffix)}}, None


def _laid_over(situation: Situation) -> str | None:
    kind, _, name = (situation.work.of(situation.work.column).beside or "").partition(" ")
    return name if kind == "column" and name in situation.table.names else None
