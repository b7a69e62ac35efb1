"""Learn: a course of short lessons, each with a question."""

import re
from functools import lru_cache
from typing import Any

from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    register_page,
    set_props,
)
from pydantic import Field

from ..components.blocks import chart, fault, field, row, slider, switch
from ..components.figures.lessons import for_projector
from ..components.figures.theme import Figure
from ..models.errors import InputError
from ..models.spec import Name
from ..models.strict import Strict
from ..workspace.cache import remembered
from .common.live import Drawn, Live
from .common.page import Page
from .lessons import LESSONS
from .lessons.lesson import PUZZLES, Control, Lesson

_LESSON = Live("lesson")
_PAGE = Page("learn", has_series=False)
_FIRST = next(iter(LESSONS))
# Three charts of a few hundred dates.
_BYTES_SHOWN = 60_000


class Attempt(Strict):
    """Where a student is: assets/learn.js keeps the same in the lesson's address."""

    lesson: Name
    puzzle: int = Field(ge=PUZZLES[0], le=PUZZLES[-1])
    value: float
    answers: tuple[float, ...] = Field((), max_length=1)  # the last one that was checked, if any


@lru_cache(maxsize=64)  # a class in which every student has a puzzle of their own
def _lesson(address: str, puzzle: int) -> Lesson:
    if address not in LESSONS:
        raise InputError("There is no such lesson.")
    return LESSONS[address](puzzle)


@remembered(24, lambda _: _BYTES_SHOWN)
def _shown(address: str, puzzle: int, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
    """A class with one puzzle drags over the same values, and each is worked out once."""
    claim, figures = _lesson(address, puzzle).show(value, is_answered)
    return claim, [for_projector(figure) for figure in figures]


@lru_cache(maxsize=64)  # it stays on screen through a drag
def _verdict(lesson: Lesson, answer: float) -> html.P:
    return html.P(lesson.verdict(answer), className="right" if lesson.is_right(answer) else "")


def _marked_up(text: str) -> list[Any]:
    """A *term* is set in bold, and what follows a ^ is raised."""
    pieces = re.split(r"\*(.+?)\*", text)
    return [html.Dfn(_raised(piece)) if k % 2 else html.Span(_raised(piece)) for k, piece in enumerate(pieces) if piece]


def _raised(text: str) -> list[Any]:
    return [html.Sup(piece) if k % 2 else piece for k, piece in enumerate(re.split(r"\^(\S+)", text))]


def _from_link(control: Control, query: dict[str, Any]) -> tuple[dict[str, float], str]:
    """What the address says of the puzzle, the control and the answer; and a message if some of it cannot be used."""
    given, refused = {}, []
    for key, name in (("puzzle", "puzzle"), (control.key, f"value for “{control.name}”"), ("answer", "answer")):
        if key not in query:
            continue
        value = float(text) if re.fullmatch(r"-?\d{1,4}(\.\d{1,20})?", text := str(query[key])) else float("nan")
        found = (int(value) if value in PUZZLES else None) if key == "puzzle" else control.find(value)
        if found is None:
            refused.append(name)
        else:
            given["value" if key == control.key else key] = found
    return given, f"The link’s {' and '.join(refused)} cannot be used. The rest of it is kept." if refused else ""


def _slider_or_switch(control: Control, value: float) -> Any:
    if control.is_switch:
        return switch("lesson-control", control.marks, value)
    first, second, *_, last = control.values
    marks = {f"{place:g}": words for place, words in control.marks.items()}
    return slider("lesson-control", (first, last), round(second - first, 9), value, marks)


def _contents(current: str) -> html.Nav:
    unread: dict[str, Any] = {"aria-hidden": "true"}
    links = [
        dcc.Link(
            [html.Span(k, **unread), html.Span(f"{k}. {lesson.name}", className="unseen")],
            href=get_relative_path(f"/learn/{address}"),
            title=lesson.name,
            className="current" * (address == current),
        )
        for k, (address, lesson) in enumerate(LESSONS.items(), start=1)
    ]
    return html.Nav(links, className="lessons", title="Lessons")


def layout(lesson: str = _FIRST, **query: Any) -> html.Div:
    if lesson not in LESSONS:
        heading = html.H1("There is no such lesson. Choose one by its number.")
        return _PAGE.layout(html.Div([heading, _contents(lesson)], className="lesson-head"), className="learn")
    shown, addresses = LESSONS[lesson], list(LESSONS)
    given, refusal = _from_link(shown.control, query)
    place = addresses.index(lesson) + 1
    onward = (
        dcc.Link("Next lesson", href=get_relative_path(f"/learn/{addresses[place]}"))
        if place < len(addresses)
        else dcc.Link("Try your own series", href=get_relative_path("/"))
    )
    control = _slider_or_switch(shown.control, given.get("value", shown.control.start))
    opening = {"lesson": lesson, "key": shown.control.key, "start": shown.control.start, "last": PUZZLES[-1]} | given
    return _PAGE.layout(
        html.Div([html.H1(f"{place}. {shown.name}"), _contents(lesson), onward], className="lesson-head"),
        html.P(_marked_up(shown.text), className="lesson-text"),
        html.Div(
            [
                html.P(id="lesson-question"),
                html.Button("New puzzle", id="new-puzzle", title="It starts every lesson afresh, with the next number"),
                html.Button("Link for a class", id="copy-link", title="It gives everyone this puzzle, in every lesson"),
            ],
            className="lesson-question",
        ),
        html.Div(
            [field(shown.control.name, control), html.Button("Check my answer", id="check", className="primary")],
            className="lesson-control",
        ),
        html.P(id="lesson-claim", role="status"),
        html.Div(fault(refusal) if refusal else None),
        html.Div(id="lesson-fault"),
        row(*(chart({"lesson-chart": k}, *words) for k, words in enumerate(shown.charts))),
        html.Div(id="lesson-verdict", role="status"),
        dcc.Store(id="lesson-opening", data=opening),
        dcc.Store(id="lesson-name", data=lesson),
        dcc.Store(id="lesson-puzzle", data=None),
        dcc.Store(id="lesson-answers", data=None),
        *_LESSON.stores,
        className="learn",
        key=lesson,
    )


@_LESSON.draws(
    Attempt,
    {
        "lesson": Input("lesson-name", "data"),
        "puzzle": Input("lesson-puzzle", "data"),
        "value": Input("lesson-control", "value"),
        "answers": Input("lesson-answers", "data"),
    },
    ["lesson-question", "lesson-claim", "lesson-verdict"],
    faults="lesson-fault",
)
def draw(attempt: Attempt) -> Drawn:
    lesson = _lesson(attempt.lesson, attempt.puzzle)
    value, *answers = (_on(lesson.control, each) for each in (attempt.value, *attempt.answers))
    claim, figures = _shown(attempt.lesson, attempt.puzzle, value, bool(answers))
    for k, figure in enumerate(figures):
        set_props({"lesson-chart": k}, {"figure": figure})
    return {
        "lesson-question": [html.Span(f"Puzzle {attempt.puzzle}. "), lesson.question],
        "lesson-claim": _marked_up(claim),
        "lesson-verdict": [_verdict(lesson, answer) for answer in answers],
    }


def _on(control: Control, value: float) -> float:
    if (found := control.find(value)) is None:
        raise InputError(f"“{control.name}” cannot be {value:g} in this lesson.")
    return found


clientside_callback(
    ClientsideFunction("learn", "open"),
    Output("lesson-puzzle", "data"),
    Output("lesson-control", "value"),
    Output("lesson-answers", "data"),
    Input("lesson-opening", "data"),
)
clientside_callback(
    ClientsideFunction("learn", "keep"),
    Input("lesson-puzzle", "data"),
    Input("lesson-control", "value"),
    Input("lesson-answers", "data"),
    State("lesson-opening", "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("learn", "plant"),
    Input({"lesson-chart": ALL}, "clickData"),
    Input("lesson-name", "data", allow_optional=True),
    prevent_initial_call=True,
)

register_page(__name__, path="/learn", title="Learn · Seasonlens", layout=layout)
register_page(
    f"{__name__}.lesson",
    path_template="/learn/<lesson>",
    path=f"/learn/{_FIRST}",
    title="Learn · Seasonlens",
    layout=layout,
)
