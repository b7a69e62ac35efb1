"""Explore: which λ do the data support, what does that rest on, and what is the adjusted series?"""

from typing import Any, Literal

from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html, register_page
from pydantic import Field

from ..components.blocks import REMEMBERED, chart, headline, notes, row, ticks
from ..components.explanations import ADJUSTED, FAN, PROFILE, SEASONS
from ..components.figures.adjusted import adjusted_figure
from ..components.figures.frames import frame
from ..components.figures.likelihood import profile_figure
from ..components.figures.search import fan_figure, season_figure
from ..components.figures.theme import Figure, blank
from ..models.analyses.diagnostics.finding import finding
from ..models.engines import ENGINES, STRUCTURAL, engine_of
from ..models.engines.structural.search import USUAL_LAMBDAS, is_searched_as_it_is
from ..models.fitting.profile import GRID
from ..models.limits import MAX_FAN_CURVES
from ..models.notes import sentences
from ..models.results.adjustment import Adjustment
from ..models.spec import Lambda
from ..models.strict import Strict
from ..models.wording import number
from .common.cache import remembered
from .common.live import AT_LAMBDA, WHOLE, Drawn, Live
from .common.state import AtLambda, Whole, fan, rests_on
from .shell.data_callbacks import opening_analysis

_HELD = "λ is held at 1, because the series<br>is not always positive."
_GRID, _EXACT, _SEARCH = Live("grid"), Live("exact"), Live("search", spacing_ms=280)


def layout(**_: str) -> html.Div:
    tools = [
        ticks("view", {"transformed": "Transformed scale", "overlay": "Other model"}, **REMEMBERED),
        html.Button("Pin this λ", id="pin", title="Keep this adjustment on the chart, to compare others with"),
    ]
    return html.Div(
        [
            headline("Explore", html.Span(id="finding"), " ", html.Span(id="rests-on")),
            chart("adjusted-chart", *ADJUSTED, size="lead-chart", tools=tools),
            row(
                chart("profile-chart", *PROFILE),
                chart("fan-chart", [FAN[0], html.Span(id="fan-model")], FAN[1], clear_on_unhover=True),
                chart("season-chart", [SEASONS[0], html.Span(id="season-model")], SEASONS[1]),
            ),
            html.Div(
                [html.Div(id="explore-notes"), html.Div(id="explore-fault"), html.Div(id="search-fault")],
                className="foot",
            ),
            dcc.Store(id="pinned", storage_type="session"),
            *(dcc.Store(id=name) for name in ("frames", "exact-frame", "off-grid")),
            *_GRID.stores,
            *_EXACT.stores,
            *_SEARCH.stores,
        ],
        className="page explore",
    )


class Pin(Strict):
    lam: Lambda | None


class View(Whole):
    view: tuple[Literal["transformed", "overlay"], ...] = Field(max_length=2)
    pinned: Pin


class ExactView(View):
    lam: Lambda


class SearchView(AtLambda):
    kind: Literal["plain", "proportional"]
    lambdas: tuple[Lambda, ...] = Field(
        max_length=MAX_FAN_CURVES, description=f"at most {MAX_FAN_CURVES} curves for the fan plot"
    )


_VIEW = WHOLE | {"view": Input("view", "value"), "pinned": Input("pinned", "data")}


class _Painter:
    """The first two charts and the notes, at any λ."""

    def __init__(self, request: View) -> None:
        self.request, self.choices = request, request.analysis.choices()
        self.profile = None if request.analysis.fixed else self.choices.profile
        pinned = request.pinned.lam if self.profile else None
        self.pinned = {} if pinned is None else {f"Pinned, λ = {number(pinned, 4)}": Adjustment(self.choices, pinned)}

    def at(self, lam: float) -> tuple[list[Figure], list[str]]:
        adjustment, others = Adjustment(self.choices, lam), dict(self.pinned)
        if "overlay" in self.request.view:
            other = next(engine for engine in ENGINES.values() if engine is not engine_of(self.choices.asked))
            others[other.label] = Adjustment(self.request.analysis.choices(other), lam)
        adjusted = adjusted_figure(adjustment, "transformed" in self.request.view, others)
        profile = profile_figure(self.profile, lam) if self.profile else blank(_HELD)
        remarks = [note for note in adjustment.remarks if not note.kind.about_lambda]
        return [adjusted, profile], sentences(remarks + self.choices.profile.remarks)


@_GRID.draws(View, _VIEW, [Output("frames", "data"), "finding"], faults="explore-fault")
@remembered(16, lambda drawn: 500_000 + 1500 * len(drawn["frames"]["base"][0]["data"][0]["x"]))
def draw_grid(request: View) -> Drawn:
    """A real fit at every step of the slider, so that the browser can follow a drag by itself."""
    painter, analysis = _Painter(request), request.analysis
    lambdas = [*GRID.tolist(), analysis.best, painter.choices.lam] if painter.profile else [1.0]
    base, _ = painter.at(lambdas[-1])
    frames = []
    for lam in dict.fromkeys(lambdas):
        figures, remarks = painter.at(lam)
        frames.append({"lam": lam, "changes": list(map(frame, base, figures)), "notes": notes(remarks)})
    return {"frames": {"base": base, "frames": frames}, "finding": finding(painter.choices.profile)}


@_EXACT.draws(
    ExactView, _VIEW | {"lam": Input("off-grid", "data")}, [Output("exact-frame", "data")], faults="explore-fault"
)
def draw_exact(request: ExactView) -> Drawn:
    painter = _Painter(request)
    figures, remarks = painter.at(request.lam if painter.profile else 1.0)
    return {"exact-frame": {"lam": request.lam, "figures": figures, "notes": notes(remarks)}}


@_SEARCH.draws(
    SearchView,
    AT_LAMBDA | {"kind": Input("search-kind", "value"), "lambdas": Input("fan-lambdas", "value")},
    ["fan-chart", "season-chart", "rests-on", "fan-model", "season-model"],
    faults="search-fault",
)
def draw_search(request: SearchView) -> Drawn:
    profile, proportional = request.analysis.choices().profile, request.kind == "proportional"
    model = profile.model
    if model.sample.obstacle:
        return {"fan-chart": blank(_HELD), "season-chart": blank(_HELD), "rests-on": ""}
    borrowed = "" if is_searched_as_it_is(model) else f" ({STRUCTURAL.label.lower()})"
    current, *others = fan(model, (request.lam, *request.lambdas), proportional)
    return {
        "fan-chart": fan_figure(others, current),
        "season-chart": season_figure(current),
        "rests-on": rests_on(profile, proportional),
        "fan-model": borrowed,
        "season-model": borrowed,
    }


def prepare_opening() -> None:
    """Put what every visitor sees first into the caches."""
    analysis = opening_analysis()
    draw_grid(View(analysis=analysis, view=(), pinned=Pin(lam=None)))
    draw_search(SearchView(analysis=analysis, lam=analysis.choices().lam, kind="plain", lambdas=USUAL_LAMBDAS))


def _in_browser(name: str, *dependencies: Any, **options: Any) -> None:
    clientside_callback(ClientsideFunction("explore", name), *dependencies, **options)


_in_browser(
    "draw",
    Output("adjusted-chart", "figure"),
    Output("profile-chart", "figure"),
    Output("explore-notes", "children"),
    Input("lam", "data"),
    Input("frames", "data"),
    Input("exact-frame", "data"),
    Input("fan-chart", "hoverData"),
    State("off-grid", "data"),
    State("explore-notes", "children"),
)
_in_browser(
    "pin",
    Output("pinned", "data"),
    Output("pin", "children"),
    Input("pin", "n_clicks"),
    Input("pinned", "modified_timestamp"),
    State("pinned", "data"),
    State("lam", "data"),
)
_in_browser(
    "clickDate",
    Input("adjusted-chart", "clickData"),
    State("span-first", "value"),
    State("span-last", "value"),
    prevent_initial_call=True,
)

register_page(__name__, path="/", title="Seasonlens", layout=layout)
