"""Learn: what does a transformation do?"""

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

from ..components.blocks import chart, fault, field, row
from ..components.figures.lessons import for_projector
from ..models.errors import InputError
from .common.live import Drawn, Live
from .common.page import Page
from .lessons import LESSONS, Lesson, Position

_LESSON = Live("lesson")
_FIRST = next(iter(LESSONS))


_PAGE = Page("learn", has_series=False)


def _control(lesson: Lesson, query: dict[str, str]) -> tuple[list[Any], str]:
    """Where the address puts it, and a message if that is nowhere that it can be."""
    made = lesson.control()
    controls = made if isinstance(made, list) else [made]
    control, text = controls[0], query.get(_key(lesson))
    if text is None:
        return controls, ""
    try:
        value = float(text)
    except (TypeError, ValueError):
        value = float("nan")
    options = [option["value"] for option in getattr(control, "options", [])]
    if value in options or (not options and control.min <= value <= control.max):
        control.value = int(value) if value.is_integer() else value
        return controls, ""
    return controls, f"The link’s {lesson.control_name} cannot be used, so the lesson opens as usual."


def _key(lesson: Lesson) -> str:
    return "lam" if "λ" in lesson.control_name else "at"


def layout(lesson: str = _FIRST, **query: str) -> html.Div:
    links = [
        dcc.Link(
            f"{each.number}. {each.name}",
            href=get_relative_path(f"/learn/{slug}"),
            className="current" * (slug == lesson),
        )
        for slug, each in LESSONS.items()
    ]
    contents = html.Nav(
        [*links, html.Button("Copy link", id="copy-link", title="A link to this lesson as it stands")],
        className="lessons",
        title="Lessons",
    )
    if lesson not in LESSONS:
        return _PAGE.layout(contents, html.H1("There is no such lesson. Choose one above."), className="learn")
    shown = LESSONS[lesson]
    controls, refusal = _control(shown, query)
    reveals = int(text) if (text := str(query.get("round", ""))).isdecimal() and len(text) < 6 else 0
    return _PAGE.layout(
        contents,
        html.H1(shown.question),
        html.P(shown.text, className="lesson-text"),
        field(shown.control_name, html.Div(controls, className="lesson-control")),
        html.P(id="lesson-answer", role="status"),
        html.Div(fault(refusal) if refusal else None),
        html.Div(id="lesson-fault"),
        row(*(chart({"lesson-chart": k}, *words) for k, words in enumerate(shown.charts))),
        dcc.Store(id="lesson-name", data=lesson),
        dcc.Store(id="lesson-reveals", data=reveals),
        dcc.Store(id="lesson-key", data=_key(shown)),
        *_LESSON.stores,
        className="learn",
        key=lesson,
    )


@_LESSON.draws(
    Position,
    {
        "lesson": Input("lesson-name", "data"),
        "value": Input("lesson-control", "value"),
        "reveals": Input("lesson-reveals", "data"),
    },
    ["lesson-answer"],
    faults="lesson-fault",
)
def draw(position: Position) -> Drawn:
    if position.lesson not in LESSONS:
        raise InputError("There is no such lesson.")
    answer, figures = LESSONS[position.lesson].answer(position)
    for k, figure in enumerate(figures):
        set_props({"lesson-chart": k}, {"figure": for_projector(figure)})
    return {"lesson-answer": answer}


clientside_callback(
    ClientsideFunction("learn", "reveal"),
    Output("reveal", "children"),
    Input("reveal", "n_clicks"),
    State("lesson-reveals", "data"),
)
clientside_callback(
    ClientsideFunction("learn", "address"),
    Input("lesson-control", "value"),
    Input("lesson-reveals", "data"),
    State("lesson-key", "data"),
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
