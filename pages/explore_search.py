"""Explore's forward search: the fan plot, the season counts, and what λ rests on."""

from typing import Any, Literal

from dash import Input, Output, State, callback, dcc, get_app, html, set_props
from flask import Response, request
from plotly.io.json import to_json_plotly
from pydantic import Field

from ..components.figures.search import fan_figure, season_figure
from ..components.figures.theme import Figure, blank
from ..models.analyses.forward_search.search import is_searched_as_it_is
from ..models.engines import STRUCTURAL
from ..models.errors import InputError
from ..models.limits import MAX_FAN_CURVES
from ..models.spec import Lambda
from .common.form import CURRENT, current
from .common.live import AT_LAMBDA, Drawn, Live
from .common.state import AtLambda, fan, rests_on
from .shell.settings import revise

HELD = "λ is held at 1, because the series<br>is not always positive."
SEARCH = Live("search")


class SearchView(AtLambda):
    kind: Literal["plain", "proportional"] = "plain"
    outliers: tuple[Literal["enter"], ...] = ()
    lambdas: tuple[Lambda, ...] = Field(
        max_length=MAX_FAN_CURVES, description=f"at most {MAX_FAN_CURVES} curves for the fan plot"
    )

    @property
    def proportional(self) -> bool:
        return self.kind == "proportional"


def _charts(view: SearchView) -> dict[str, Figure]:
    model, decimals = view.analysis.choices().model, view.analysis.decimals(view.lam)
    if model.sample.held:
        return {"fan-chart": blank(HELD), "season-chart": blank(HELD)}
    at_lambda, *others = fan(model, (view.lam, *view.lambdas), view.proportional, bool(view.outliers))
    return {
        "fan-chart": fan_figure(others, at_lambda, decimals=decimals),
        "season-chart": season_figure(at_lambda, decimals),
    }


def cures() -> html.Span:
    """Proietti and Riani's two cures for a λ that rests on one season. They show only when it does."""
    buttons = [html.Button(id="own-variance"), html.Button("Search proportionally", id="search-proportionally")]
    return html.Span([*buttons, dcc.Store(id="late-season")], id="cures", hidden=True)


@SEARCH.draws(
    SearchView,
    AT_LAMBDA
    | {
        "kind": Input("search-kind", "value"),
        "outliers": Input("outliers-enter", "value"),
        "lambdas": Input("fan-lambdas", "value"),
    },
    [
        "fan-chart",
        "season-chart",
        "rests-on",
        "fan-model",
        "season-model",
        "own-variance",
        Output("cures", "hidden"),
        Output("late-season", "data"),
    ],
    faults="search-fault",
)
def draw_search(view: SearchView) -> Drawn:
    charts, profile = _charts(view), view.analysis.choices().profile
    basis, model = rests_on(profile, view.proportional), profile.model
    borrowed = "" if is_searched_as_it_is(model) else f" ({STRUCTURAL.label.lower()})"
    name = basis.season and model.series.spoken_seasons[basis.season - 1]
    return charts | {
        "rests-on": basis.sentence,
        "fan-model": borrowed,
        "season-model": borrowed,
        "cures": basis.season is None,
        "own-variance": "" if basis.season in _own_variances(view) else f"Give {name} its own variance",
        "late-season": basis.season,
    }


def _own_variances(view: AtLambda) -> tuple[int, ...]:
    spec = view.analysis.spec
    return spec.volatile_seasons if spec.seasonal == "heteroscedastic" else ()


@get_app().server.post("/_search")
def search_during_a_drag() -> Response:
    """The two charts alone. assets/explore.js draws them itself, since a pass through Dash would stall the drag."""
    try:
        charts = _charts(SearchView.checked(request.get_json()))
    except InputError as error:
        return Response(str(error), 422, mimetype="text/plain")
    return Response(to_json_plotly(charts), mimetype="application/json")


@callback(Input("own-variance", "n_clicks"), State("late-season", "data"), *CURRENT, prevent_initial_call=True)
def give_own_variance(clicks: int | None, season: Any, *state: object) -> None:
    if clicks:
        view = current(*state)
        options = {"seasonal": "heteroscedastic", "volatile_seasons": [*_own_variances(view), season]}
        revise(view.analysis, view.analysis.asked.replace(**options, parameters=()), view.lam)


@callback(Input("search-proportionally", "n_clicks"), prevent_initial_call=True)
def search_proportionally(clicks: int | None) -> None:
    if clicks:
        set_props("search-kind", {"value": "proportional"})
