"""Learn: what does a transformation do?"""

from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    register_page,
    set_props,
)

from ..components.blocks import chart, field, row
from ..components.figures.lessons import for_projector
from ..models.errors import InputError
from .common.live import Drawn, Live
from .lessons import LESSONS, Position

_LESSON = Live("lesson")
_FIRST = next(iter(LESSONS))


def layout(lesson: str = _FIRST, **_: str) -> html.Div:
    links = [
        dcc.Link(
            f"{each.number}. {each.name}",
            href=get_relative_path(f"/learn/{slug}"),
            className="current" * (slug == lesson),
        )
        for slug, each in LESSONS.items()
    ]
    contents = html.Nav(links, className="lessons", title="Lessons")
    if lesson not in LESSONS:
        return html.Div([contents, html.H1("There is no such lesson. Choose one above.")], className="page learn")
    shown = LESSONS[lesson]
    return html.Div(
        [
            contents,
            html.H1(shown.question),
            html.P(shown.text, className="lesson-text"),
            field(shown.control_name, html.Div(shown.control(), className="lesson-control")),
            html.P(id="lesson-answer", role="status"),
            html.Div(id="lesson-fault"),
            row(*(chart({"lesson-chart": k}, *words) for k, words in enumerate(shown.charts))),
            dcc.Store(id="lesson-name", data=lesson),
            dcc.Store(id="lesson-reveals", data=0),
            *_LESSON.stores,
        ],
        className="page learn",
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
