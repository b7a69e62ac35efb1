"""The data panel: the files in hand, the series picker, and how a file is read."""

import json
from dataclasses import asdict
from typing import Any

from ...components.blocks import action_button, choices, sending
from ...components.data_panel import reading_form, recent_file
from ...models.errors import InputError
from ...models.reading import Question, ReadOptions
from ...models.series.examples import EXAMPLES
from ...workspace.actions import Open
from ...workspace.record import EXAMPLE, OPENING_EXAMPLE, FileWork
from ..common.page import Control, Props, Situation

CONTROLS: dict[str, Control] = {
    "example": lambda situation, change: situation.action(Open, file=f"{EXAMPLE}{change.value}"),
    "column": lambda situation, change: situation.action(Open, column=change.value),
}


def files_in_hand(situation: Situation) -> Props:
    """What can be said without the file's contents. The rest is blank until `as_read` fills it in."""
    workspace, work = situation.workspace, situation.work
    in_hand = workspace.work(workspace.in_hand)
    standing_in = f"“{in_hand.name}” is one series, so this page shows an example. Upload a table of several."
    recent = [
        recent_file(key, workspace.files[key].name, _edits(workspace.files[key]), key == workspace.in_hand)
        for key in workspace.recent
    ]
    return {
        "example": {"value": work.example},
        "origin": {"children": _origin(work), "data-caption": json.dumps(caption_of(situation))},
        "stand-in-note": {"children": "" if situation.key == workspace.in_hand else standing_in},
        "recent": {"hidden": len(recent) == 1 and bool(in_hand.example)},
        "recent-count": {"children": f" ({len(recent)})"},
        "recent-files": {"children": recent},
        "column-field": {"hidden": True},
        "reading-summary": {"children": ""},
        "make-link": link_button(with_data=work.example is None),
    }


def link_button(with_data: bool) -> dict[str, Any]:
    """The request goes with the words, so data go into a link only by a button that says so."""
    words = "Link with this series’ data in it" if with_data else "Link to this example"
    return {"children": words} | sending("link", with_data=with_data)


def _origin(work: FileWork) -> list[Any]:
    if work.example is None:
        return [work.name]
    example = EXAMPLES[work.example]
    words = f"{example.shows} Source: {example.credit}".strip()
    papers = action_button("Try Company X sales", "Open", file=f"{EXAMPLE}company_x")
    return [words, papers] if work.example == OPENING_EXAMPLE else [words]


def caption_of(situation: Situation) -> dict[str, str]:
    """For the report, and for what assets/saving.js writes on a chart."""
    work = situation.work
    example = EXAMPLES.get(work.example or "")
    return {
        "name": work.spoken(situation.name) if situation.name else work.name,
        "units": (example.units if example else "") or "units of the data",
        "source": example.credit if example else f"{work.name}.",
    }


def _edits(work: FileWork) -> str:
    edited = f"{len(work.series)} series edited" if work.series else "edited" if work.is_edited else ""
    return ", ".join(filter(None, [work.reading.sheet, edited]))


def as_read(situation: Situation) -> Props:
    reading, name = situation.table.reading, situation.work.column
    columns = choices({each: situation.work.spoken(each) for each in reading.table})
    try:
        summary, remarks = reading.summary(name), reading.notes_for(name)
    except InputError:  # the page gives this reason
        summary, remarks = "No usable values", reading.notes
    return _reading_panel(
        "How the file was read", reading_form(situation.work.reading, reading, remarks, None), reading.excerpt, {}
    ) | {
        "column": {"options": columns, "value": name},
        "column-field": {"hidden": len(columns) < 2},
        "see-all": {"children": f"See all {len(columns):,} series at once" if situation.table.has_many else ""},
        "regressor-column": {"options": columns},
        "reading-summary": {"children": summary + (" ⚠" if remarks else "")},
    }


def asking(question: Question, options: ReadOptions, file: dict[str, Any]) -> Props:
    """`file` names an upload that is not yet in hand."""
    title = f"One question about “{file['name']}”" if file else "One question about this file"
    return _reading_panel(title, reading_form(options, None, [], question), question.excerpt, file)


def _reading_panel(title: str, form: tuple[list[Any], list[Any]], excerpt: Any, file: dict[str, Any]) -> Props:
    return {
        "reading-title": {"children": title},
        "reading-remarks": {"children": form[0]},
        "reading-options": {"children": form[1]},
        "excerpt": {"data": asdict(excerpt)},
        "apply-reading": {"value": json.dumps(file)},
    }
