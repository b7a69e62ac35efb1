"""Compare: adjust the total, or add up the adjusted parts?"""

from collections.abc import Collection
from typing import Annotated, Any

from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    register_page,
    set_props,
)
from pydantic import Field

from ..components import comparison_blocks as blocks
from ..components.blocks import card, chart, dropdown, field, headline, hint, menu, notes, row, section, sending
from ..components.figures import comparison as figures
from ..components.figures.residuals import spectrum_figure
from ..components.tree_blocks import tree_card
from ..models.analyses.aggregation.comparison import Comparison
from ..models.analyses.aggregation.revisions import RevisionStudy, years_to_replay
from ..models.analyses.aggregation.setup import Setup
from ..models.errors import InputError
from ..models.limits import MAX_PARTS_IN_FULL, MAX_SERIES_ON_PAGE
from ..models.results.adjustment import Adjustment
from ..models.spec import Lambda
from ..models.storage import export
from ..models.strict import Strict
from .common.live import Drawn, Live
from .compare_parts import PAGE, Choice, setup_of
from .shell.keeping import send

_SETUP, _SERIES, _SCORECARD = map(Live, ("setup", "comparison", "scorecard"))
_HOW = (
    "A joint model of the parts is fitted, and new parts are simulated from it, whose true adjusted total is known. "
    "Both adjustments are then tried on them. The typical error is the root mean square error in that trial, and "
    "errors within a tenth of each other count as equal."
)
_EACH = (
    "Each part has the λ and the model that it has on All series, fitted to the dates that all the parts share, unless "
    "it takes the total’s. Before they are added up, each is brought to the level of its data, or the two sides would "
    "differ by a gap in level. The downloads hold the parts as they are added up."
)
_MOVE = "Move a part’s λ, and the indirect series follows. That λ stays with the series, on every page."
_TOO_MANY = "There are too many to draw. To see one, or to move its λ, open it from All series."
_SHARES = {"nothing": "Their own λ and model", "lambda": "The total’s λ", "filter": "The total’s λ and filter"}


def layout(**_: str) -> html.Div:
    share = field(
        "The parts take",
        dropdown("share", _SHARES, "nothing"),
        "With one filter for all, at λ = 1 or for a balance, the direct and the indirect series are identical, unless "
        "X-11 finds extreme values. With the λ of a balance the parts take its size too.",
    )
    boxes = html.Div(id="weights", className="stack")
    weights = field(
        "Weights", menu(html.Span(id="weights-brief"), boxes, kind="form"), "1 adds a part, and −1 subtracts it."
    )
    downloads = [
        html.Button(f"Download {name}", id={"comparison": kind}) for kind, name in (("xlsx", "Excel"), ("csv", "CSV"))
    ]
    both = (
        "Direct adjusts the total itself. Indirect adjusts each part and adds up the results; its band allows "
        "for the way in which the parts’ errors go together."
    )
    gap = (
        "Differences inside the shaded band are smaller than the direct series’ own uncertainty. Dots mark the "
        "periods in which one series rises and the other falls."
    )
    return PAGE.layout(
        tree_card(),
        html.Div(id="tree-refused"),
        html.Div(
            [
                html.Div(
                    field("Parts", dropdown("parts", {}, multi=True, searchable=True, closeOnSelect=False)),
                    className="wide",
                ),
                html.Div(weights, id="weights-field"),
                html.Div(share, className="wide"),
                html.Button(
                    "Automatic",
                    id="automatic-parts",
                    hidden=True,
                    title="Go back to the parts and weights that were found",
                    **sending("ChooseParts", names=None),
                ),
            ],
            className="controls",
        ),
        html.P(id="compare-origin", className="lead"),
        html.Div(id="parts-fault"),
        html.Div(id="setup-fault"),
        html.Div(id="compare-state"),
        headline("Compare", html.Span(blocks.pending_verdict(), id="compare-verdict"), hint(_HOW, "the verdict")),
        chart("compare-chart", "Direct and indirect adjustment", both, tools=downloads),
        html.P(id="compare-finding"),
        chart("difference-chart", "Their difference", gap, size="small"),
        html.Div(id="compare-notes"),
        section(
            "The parts",
            html.Span(id="parts-lead"),
            html.Div(id="part-cards", className="row of-parts"),
            card("What was chosen for each", _EACH, id_="models"),
        ),
        section(
            "How the two series look",
            "Maravall’s criteria describe them. They do not say which is the more accurate.",
            html.P(id="leaning"),
            html.Div(id="criteria"),
            blocks.study_controls(),
            row(
                chart(
                    "compare-spectra-chart",
                    "Spectra of the adjusted series",
                    "A peak at S is seasonality left over, one at TD a trading-day effect, and one at W a weekday "
                    "pattern.",
                ),
                chart(
                    "turns-chart",
                    html.Span(id="turns-title"),
                    "Peaks (▲) and troughs (▼) of each trend: the highest or lowest value within a year on "
                    "either side.",
                ),
            ),
            row(
                card("The difference", "Direct less indirect.", id_="differences"),
                card(
                    "Each part’s contribution to it",
                    "What the total’s filter would make of the part, less what its own model does, times its weight.",
                    id_="contributions",
                ),
            ),
            blocks.argument(),
        ),
        *(
            dcc.Store(id=name)
            for name in ("compare-wanted", "compare-choice", "parts-moved", "part-lambdas", "study-task", "study-step")
        ),
        dcc.Store(id="study", data=[]),
        *(dcc.Store(id=name) for name in ("tree-plan", "tree-shown")),
        *(store for live in (_SETUP, _SERIES, _SCORECARD) for store in live.stores),
        className="compare",
    )


class Chosen(Strict):
    choice: Choice


class View(Chosen):
    lambdas: tuple[Lambda, ...] = Field(max_length=MAX_PARTS_IN_FULL)

    def comparison(self) -> Comparison:
        setup = setup_of(self.choice)
        return Comparison(
            setup, {part.name: lam for part, lam in zip(setup.aggregate.parts, self.lambdas, strict=False)}
        )


@_SETUP.draws(
    Chosen,
    {"choice": Input("compare-wanted", "data")},
    [Output("compare-choice", "data"), Output("part-lambdas", "data"), "part-cards", "parts-lead", "models"],
    faults="setup-fault",
)
def set_up(request: Chosen) -> Drawn:
    choice, setup = request.choice, setup_of(request.choice)
    set_props("compare-verdict", {"children": blocks.pending_verdict()})
    set_props("compare-state", {"className": "outdated"})
    set_props("study-controls", {"hidden": not years_to_replay(setup.direct.series)})
    set_props("compare-chart", {"figure": figures.comparison_figure(Comparison(setup), with_bands=False)})
    shown = with_a_chart(setup.parts)
    return {
        "models": blocks.models_table(setup, {part.series.name: part.choices for part in choice.parts}),
        "compare-choice": choice.model_dump(mode="json", exclude_defaults=True),
        "part-lambdas": [[part.series.name, part.lam, bool(part.held)] for part in shown],
        "part-cards": [blocks.part_card(k, _by_itself(setup, part)) for k, part in enumerate(shown)],
        "parts-lead": _MOVE if shown else _TOO_MANY,
    }


def with_a_chart(parts: Collection[Adjustment]) -> list[Adjustment]:
    return list(parts) if len(parts) <= MAX_PARTS_IN_FULL else []


def _by_itself(setup: Setup, part: Adjustment) -> Adjustment:
    """A part as every other page shows it, which is before it is brought to the level that the sum needs."""
    own = setup.by_themselves[part.series]
    return part if setup.share != "nothing" else own if own.lam == part.lam else own.at(part.lam)


clientside_callback(
    ClientsideFunction("compare", "sliders"),
    Output({"part-lambda": ALL}, "value"),
    Output({"part-reset": ALL}, "hidden"),
    Input("part-lambdas", "data"),
    Input("parts-moved", "data"),
)
clientside_callback(
    ClientsideFunction("tree", "show"),
    Output("tree-shown", "data"),  # never set, but it keeps Dash from running this on other pages
    Input("tree-plan", "data"),
)
_VIEW = {"choice": Input("compare-choice", "data"), "lambdas": Input({"part-lambda": ALL}, "value")}


@_SERIES.draws(
    View,
    _VIEW,
    ["compare-chart", "difference-chart", "compare-verdict", "compare-finding", "compare-notes"],
    faults="compare-verdict",
)
def draw(request: View) -> Drawn:
    comparison = request.comparison()
    set_props("compare-state", {"className": ""})
    for k, part in enumerate(with_a_chart(comparison.parts.values())):
        set_props({"part-chart": k}, {"figure": figures.part_figure(_by_itself(comparison.setup, part))})
        set_props({"part-power": k}, {"children": blocks.power_text(part)})
    return {
        "compare-chart": figures.comparison_figure(comparison),
        "difference-chart": figures.difference_figure(comparison),
        "compare-verdict": blocks.verdict_words(comparison),
        "compare-finding": comparison.finding,
        "compare-notes": notes(comparison.notes),
    }


class Scored(View):
    # A year's levels and changes, of days at most, for each series and year.
    study: tuple[Annotated[tuple[float, ...], Field(max_length=2 * 366)], ...] = Field(
        (), max_length=3 * (MAX_SERIES_ON_PAGE + 1)
    )

    def scorecard(self, comparison: Comparison) -> Any:
        if not self.study:
            return comparison.scorecard
        revisions = RevisionStudy(comparison).criterion(self.study)
        return comparison.scorecard.including(revisions).including(revisions.changes)


@_SCORECARD.draws(
    Scored,
    _VIEW | {"study": Input("study", "data")},
    ["leaning", "criteria", "compare-spectra-chart", "turns-chart", "turns-title", "differences", "contributions"],
    faults="criteria",
)
def draw_scorecard(request: Scored) -> Drawn:
    comparison = request.comparison()
    card_, period = request.scorecard(comparison), comparison.direct.series.period
    spectra = {side.capitalize(): values for side, values in card_.spectra.items()}
    return {
        "leaning": card_.leaning,
        "criteria": blocks.criteria_table(card_),
        "compare-spectra-chart": spectrum_figure(spectra, tuple(figures.SIDE_COLOURS.values()), period),
        "turns-chart": figures.turning_point_figure(comparison),
        "turns-title": blocks.turns_title(card_),
        "differences": blocks.difference_table(card_),
        "contributions": blocks.contribution_table(comparison),
    }


class Task(View):
    task: Annotated[int, Field(ge=0)]
    run: int


@callback(Output("study-step", "data"), Input("study-task", "data"), prevent_initial_call=True)
def run_task(data: object) -> dict[str, Any]:
    """One series for one year. The browser asks for the next, so cancelling is just not asking."""
    request = Task.checked(data)
    try:
        study = RevisionStudy(request.comparison())
        return {"run": request.run, "result": study.run(request.task % study.tasks), "tasks": study.tasks}
    except InputError as error:
        return {"run": request.run, "fault": str(error)}


clientside_callback(
    ClientsideFunction("compare", "study"),
    Input("run-study", "n_clicks"),
    Input("cancel-study", "n_clicks"),
    Input("study-step", "data"),
    *_VIEW.values(),
    prevent_initial_call=True,
)


@callback(
    Input({"comparison": ALL}, "n_clicks"),
    State("scorecard-request", "data", allow_optional=True),
    prevent_initial_call=True,
)
def download(clicks: list[int | None], data: object) -> None:
    if not any(clicks):
        return
    request = Scored.checked(data)
    comparison = request.comparison()
    kind, scorecard = ctx.triggered_id["comparison"], request.scorecard(comparison)
    ending, write = ("xlsx", export.comparison_workbook) if kind == "xlsx" else ("csv", export.comparison_csv)
    send("direct", f"and-indirect.{ending}", write(comparison, scorecard))


register_page(__name__, path="/compare", title="Compare · Seasonlens", layout=layout)
