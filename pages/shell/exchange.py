"""The one route by which the workspace changes.

assets/workspace.js sends the record with what the user did, one request at a time. The reply holds the new record,
and the properties that show it. It is a plain route because Dash drops a reply once a newer call exists.
"""

from dataclasses import dataclass, field
from typing import Any

from dash import html
from pydantic import Field

from ...components.blocks import action_button
from ...models.errors import InputError
from ...models.reading import Question, ReadOptions, RefusedTable
from ...models.spec import Name
from ...workspace.actions import ACTIONS, Action, OpenFile, OpenLink, ReadAgain, Unsure
from ...workspace.actions.links import write_link
from ...workspace.files import Files
from ...workspace.history import Record
from ...workspace.migration import from_release
from ...workspace.record import FileWork, Workspace
from ..common.page import PAGES, Change, Props, Situation, view_control
from ..common.routes import WithFiles, encoded, route
from . import data, keeping, screen, settings


class _Request(WithFiles):
    record: dict[str, Any] | None = None
    page: Name
    event: dict[str, Any] = Field(max_length=12)


@dataclass
class _Reply:
    record: Record
    message: Any = ""  # None leaves the one on screen
    instead: Props = field(default_factory=dict)  # of what the record comes to: a question, or a task's progress
    asks: bool | None = None  # whether the reading panel is to open or to close
    draws: bool = True
    extras: dict[str, Any] = field(default_factory=dict)  # a download, a link, a page to go to, or the next event


@route("/_workspace", _Request)
def exchange(request: _Request) -> dict[str, Any]:
    files, page, event = request.opened(), PAGES.get(request.page), dict(request.event)
    if page is None:
        raise InputError("There is no such page.")
    if event.pop("upload", False) and files.digests:
        event["digest"] = files.digests[0]
    do, before = event.pop("do", None), None
    if do == "start":
        reply = _start(request.record, event, files)
    else:
        before = Record.checked(request.record)
        reply = _answer(before, do, event, Situation(before.workspace, files, page))
    workspace = reply.record.workspace
    props = screen.of(reply.record, files, page) if reply.draws else {}
    # The slider has asked for its own chart already.
    is_new = before is None or do == "show" or _in_hand(before.workspace) != _in_hand(workspace)
    opens = is_new and event.get("id") != "lambda-slider"
    made = {digest: encoded(contents) for digest, contents in files.given.items() if digest not in files.digests}
    return reply.extras | {
        "record": reply.record.data(),
        "props": list((props | reply.instead).items()),
        "once": list(page.at_once(props).items()) if opens and props else [],
        "message": reply.message,
        "asks": reply.asks,
        "holds": workspace.digests,
        "digests": files.digests,
        "made": made,
    }


def _in_hand(workspace: Workspace) -> FileWork:
    return workspace.work(workspace.in_hand)


def _start(kept: object, event: dict[str, Any], files: Files) -> _Reply:
    """From what this tab had, or what the earlier release left in it, or else from another tab's recent files."""
    faults, record = [], Record.of(Workspace.opening())
    try:
        if kept is not None:
            record = Record.checked(kept)
        elif released := event.get("released"):
            record = Record.of(from_release(released["session"], event.get("digest"), released.get("applied"), files))
        elif latest := event.get("latest"):
            record = Record.of(Workspace.checked(latest).in_a_new_tab())
    except InputError as error:
        faults.append(f"Your earlier work cannot be opened. {error}")
    reply = _follow(record, event, files)
    if faults:
        reply.message = [*faults, " ", reply.message]
    return reply


def _follow(record: Record, event: dict[str, Any], files: Files) -> _Reply:
    """Open what the page's address holds, if anything."""
    given = str(event.get("fragment") or event.get("query", ""))
    if given.startswith("?open="):
        return _Reply(record, "The data from Python are no longer on offer. Call explore again.")
    try:
        link = OpenLink.read(given)
        return _done(record, link, files) if link else _Reply(record)
    except InputError as error:
        return _Reply(record, f"The link cannot be opened. {error}")


def _answer(record: Record, do: object, event: dict[str, Any], situation: Situation) -> _Reply:
    """Whatever is refused leaves the record as it was."""
    try:
        match do:
            case "show":
                return _Reply(record, None)
            case "undo" | "redo":
                return _Reply(record.undone() if do == "undo" else record.redone())
            case "download":
                file, remark = keeping.download(situation, event.get("kind"))
                return _Reply(record, _remark(remark), draws=False, extras={"download": file})
            case "link":
                link, remark = write_link(situation.workspace, situation.files, event.get("with_data") is True)
                return _Reply(record, extras={"link": link, "remark": remark})
            case "follow":
                return _follow(record, event, situation.files)
            case "task":
                return _step(record, event, situation)
            case "read":
                return _read(record, event, situation)
            case "control":
                return _done(record, _of_control(event, situation), situation.files)
        goto = event.pop("goto", None)
        if not isinstance(do, str) or do not in ACTIONS:
            raise InputError("There is no such action.")
        return _done(record, situation.action(ACTIONS[do], **event), situation.files, goto)
    except Unsure as doubt:
        offer = action_button(doubt.offer, type(doubt.action).__name__, **doubt.action.model_dump(mode="json"))
        return _Reply(record, [str(doubt), offer])
    except InputError as error:
        return _Reply(record, str(error))


def _done(record: Record, action: Action, files: Files, goto: object = None) -> _Reply:
    record, remark = record.after(action, files)
    return _Reply(record, _remark(remark), extras={"goto": goto})


def _remark(words: str) -> html.Span | str:
    return words and html.Span(words, className="remark")


def _step(record: Record, event: dict[str, Any], situation: Situation) -> _Reply:
    """The browser sends the `next` event by itself, unless the user has done something else meanwhile."""
    name, state = event.get("page"), event.get("state", {})
    task = PAGES[name].task if isinstance(name, str) and name in PAGES else None
    if task is None:
        raise InputError("There is no such task.")
    if name != situation.page.name:
        return _Reply(record, extras={"goto": name, "next": {"do": "task", "page": name}})
    props, state = task(situation, state)
    return _Reply(record, instead=props, extras={"next": state and {"do": "task", "page": name, "state": state}})


def _of_control(event: dict[str, Any], situation: Situation) -> Action:
    page, name = situation.page, str(event.get("id"))
    controls = {**settings.CONTROLS, **data.CONTROLS, **page.controls}
    controls |= {id_: view_control(field) for id_, field in (settings.VIEW | dict(page.view)).items()}
    if name not in controls:
        raise InputError("This page has no such control.")
    return controls[name](situation, Change(event.get("value"), event.get("before"), str(event.get("of", ""))))


def _read(record: Record, event: dict[str, Any], situation: Situation) -> _Reply:
    """Open a file, or read the one in hand in another way. While a question is open, the file is in no record."""
    answers = event.get("answers")
    options = ReadOptions.checked({name: value or None for name, value in answers.items()}) if answers else None
    file: dict[str, Any] = {name: event[name] for name in ("digest", "name") if name in event}
    action = OpenFile.checked(file | {"reading": options}) if file else situation.action(ReadAgain, reading=options)
    try:
        reply = _done(record, action, situation.files)
    except (Question, RefusedTable) as fault:
        if isinstance(fault, Question) or event.get("looks"):
            question = fault if isinstance(fault, Question) else fault.as_question()
            return _Reply(record, instead=data.asking(question, options or ReadOptions(), file), asks=True)
        offer = [] if answers else [action_button("Look into the refused file", "read", looks=True, **file)]
        return _Reply(record, [str(fault), *offer], draws=False)
    except InputError as error:  # the reading panel keeps what was typed, to be mended
        return _Reply(record, str(error), draws=False)
    opened = reply.record.workspace
    archive = situation.files.archive(opened.work(opened.in_hand).file) if file else None
    reply.asks, reply.extras = False, {"goto": "series" if archive and not archive.is_one_analysis else None}
    return reply
