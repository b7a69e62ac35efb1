"""What the record comes to on screen: the properties of the frame's components, and of the page's."""

from typing import Any

from ...components.blocks import fault, notes
from ...components.power_slider import marks_for
from ...components.release import update_notice
from ...models.wording import number
from ...workspace.files import FileNeeded, Files
from ...workspace.history import Record
from ..common.faults import explain
from ..common.page import Page, Props, Situation
from . import data, offered, settings


def of(record: Record, files: Files, page: Page) -> Props:
    """If the series cannot be adjusted, the reason stands in place of the page, and the side panel stays of use."""
    situation, props = Situation(record.workspace, files, page), _history(record)
    if not page.has_series:
        return props | {"refusal": {"children": None}}
    view = situation.workspace.view
    props |= {id_: {"value": getattr(view, name)} for id_, name in (settings.VIEW | dict(page.view)).items()}
    props |= {"update-notice": {"children": None}, "model-panel": {"hidden": True}}
    try:
        for part in (data.files_in_hand, data.as_read, _downloads, settings.shown, _lambda_bar, page.show):
            props |= part(situation)
        return {"refusal": {"children": None}} | props | {"update-notice": {"children": _what_was_revised(situation)}}
    except FileNeeded:
        raise
    except Exception as error:  # even after a fault of ours, the user can undo, or open another file
        return props | {"refusal": {"children": fault(explain(error))}}


def _history(record: Record) -> Props:
    def button(verb: str, label: str | None, keys: str) -> dict[str, Any]:
        words = verb if label is None else f"{verb}: {label}"
        return {"children": words, "title": f"{words} ({keys})", "disabled": label is None}

    undo, redo = (steps[-1].label if steps else None for steps in (record.past, record.future))
    # The header has room for the words of one. Redo's are in its tooltip.
    return {"undo": button("Undo", undo, "Ctrl+Z"), "redo": button("Redo", redo, "Ctrl+Shift+Z") | {"children": "Redo"}}


def _downloads(situation: Situation) -> Props:
    return offered.downloads(situation.target.series)


def _lambda_bar(situation: Situation) -> Props:
    if (result := situation.result) is None:
        return {}
    held = {"disabled": bool(result.held)}
    # A λ of ours is shown to two decimals, and one that the user typed as it was typed.
    is_ours = not result.moved and result.lam != round(result.lam, 2)
    text = f"{round(result.lam, 2) + 0.0:.2f}" if is_ours else number(result.lam, 4).replace("−", "-")
    words = result.model.family.words
    return {
        "lambda-slider": {"value": result.lam, "marks": marks_for(words)} | held,
        "lambda-hint": {"value": words.about},
        "lambda-box": {"value": text} | held,
        "lambda-best": held,
    }


def _what_was_revised(situation: Situation) -> list[Any] | None:
    saved, member = situation.table.saved_for(situation.name)
    if situation.name is None or saved is None or member is None:
        return None
    archive = situation.files.archive(saved.file)
    on_opening = archive.notes.get(member.name, ()) if archive else ()
    # What is said of how a specification was read may be untrue of its edited choices.
    is_stale = archive and archive.is_from_x13 and situation.work.of(situation.name).by_hand.changes_the_model
    corrections, adjustment = notes(() if is_stale else on_opening), situation.adjustment
    applied = situation.table.settings(situation.name, situation.table.series(situation.name))
    if situation.method or not (update := applied.update(adjustment)):
        return [corrections] if corrections else None
    # A set is gone through series by series, so there the chart waits to be asked for.
    return [corrections, *update_notice(update, is_open=bool(archive and archive.is_one_analysis))]
