"""Explore's forward search: the fan plot, the season counts, and what λ rests on."""

from typing import Literal

from dash import Input, html
from pydantic import Field

from ..components.blocks import action_button
from ..components.explanations import HELD
from ..components.figures.search import fan_figure, season_figure
from ..components.figures.theme import Figure, blank
from ..models.analyses.forward_search.search import is_searched_as_it_is
from ..models.engines import STRUCTURAL
from ..models.limits import MAX_FAN_CURVES
from ..models.spec import Lambda
from ..workspace.applying import apply_to
from .common.live import AT_LAMBDA, Drawn, Live
from .common.routes import route
from .common.state import AtLambda, fan, rests_on

SEARCH = Live("search")
_COUNTED_BY = {"week": " by month", "day": " by weekday"}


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


def _cures(view: SearchView, season: int | None) -> list[html.Button]:
    """Proietti and Riani's two cures for a λ that rests on one season. Each shows only until it has been taken."""
    if season is None:
        return []
    spec, series = view.analysis.spec, view.analysis.choices().model.series
    name = series.spoken_seasons[season - 1]
    own = spec.volatile_seasons if spec.seasonal == "heteroscedastic" else ()
    options = {"seasonal": "heteroscedastic", "volatile_seasons": [*own, season]}
    variance = action_button(f"Give {name} its own variance", "SetOptions", options=options)
    balanced = action_button("Search proportionally", "ChangeView", name="search", value="proportional")
    may_have_variance = season not in own and apply_to(series.timeline, options)
    return [variance] * may_have_variance + [balanced] * (not view.proportional)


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
        "cures",
    ],
    faults="search-fault",
)
def draw_search(view: SearchView) -> Drawn:
    charts, profile = _charts(view), view.analysis.choices().profile
    basis, model = rests_on(profile, view.proportional), profile.model
    borrowed = "" if is_searched_as_it_is(model) else f" ({STRUCTURAL.label.lower()})"
    return charts | {
        # That it rests on nothing in particular can be seen in the charts, so it is only read aloud.
        "rests-on": html.Span(basis.sentence, className="unseen") if basis.is_broad else basis.sentence,
        "fan-model": borrowed,
        "season-model": borrowed + _COUNTED_BY.get(model.series.unit, ""),
        "cures": _cures(view, basis.season),
    }


@route("/_search", SearchView)
def search_during_a_drag(view: SearchView) -> dict[str, Figure]:
    """The two charts alone. assets/drag.js draws them itself, since a pass through Dash would stall the drag."""
    return _charts(view)
