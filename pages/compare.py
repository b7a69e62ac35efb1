"""Compare: adjust the total, or add up the adjusted parts?"""

from dataclasses import dataclass
from typing import Annotated, Any

import pandas as pd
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
from ..components.blocks import REMEMBERED, card, chart, dropdown, field, headline, hint, notes, row, section
from ..components.figures import comparison as figures
from ..components.figures.residuals import spectrum_figure
from ..models.analyses.aggregation.comparison import Comparison
from ..models.analyses.aggregation.parts import aggregate, find_total
from ..models.analyses.aggregation.revisions import RevisionStudy
from ..models.analyses.aggregation.setup import Setup, Share
from ..models.errors import InputError
from ..models.fitting.spans import within
from ..models.limits import MAX_PARTS
from ..models.reading import ReadOptions
from ..models.series.observations import Observations, observe
from ..models.spec import Lambda, Spec
from ..models.storage import export
from ..models.storage.saved import StoredSeries
from ..models.strict import Strict
from .common.cache import remembered
from .common.faults import tell
from .common.live import Drawn, Live
from .common.state import adjusted
from .shell.keeping import send
from .shell.settings import PANEL_OPTIONS
from .shell.source import File, Source, read, settled_source

_SETUP, _SERIES, _SCORECARD = map(Live, ("setup", "comparison", "scorecard"))
_EXAMPLE, _EXAMPLE_WEIGHTS = "japan_trade", {"exports": 1.0, "imports": -1.0}
_HOW = (
    "A joint model of the parts is fitted, and new parts are simulated from it, whose true adjusted total is known. "
    "Both adjustments are then tried on them. The typical error is the root mean square error in that trial, and "
    "errors within a tenth of each other count as equal."
)
_SHARES = {"nothing": "Their own λ and model", "lambda": "The total’s λ", "filter": "The total’s λ and filter"}


def layout(**_: str) -> html.Div:
    share = field(
        "The parts take",
        dropdown("share", _SHARES, "nothing", **REMEMBERED),
        "With one filter for all at λ = 1, the direct and the indirect series are identical.",
    )
    downloads = [
        html.Button(f"Download {name}", id={"comparison": kind}) for kind, name in (("xlsx", "Excel"), ("csv", "CSV"))
    ]
    both = (
        "Direct adjusts the total itself. Indirect adjusts each part and adds up the results; its band allows "
        "for the way in which the parts’ errors go together."
    )
    gap = (
        "Bars inside the shaded band are smaller than the direct series’ own uncertainty. Dots mark the periods in "
        "which one series rises and the other falls."
    )
    return html.Div(
        [
            headline("Compare", html.Span(blocks.pending_verdict(), id="compare-verdict"), hint(_HOW, "the verdict")),
            html.Div(
                [
                    html.Div(id="part-picker", className="wide"),
                    html.Div(id="weights", className="contents"),
                    html.Div(share, className="wide"),
                ],
                className="controls",
            ),
            html.P(id="compare-origin", className="lead"),
            html.Div(id="setup-fault"),
            chart("compare-chart", "Direct and indirect adjustment", both, tools=downloads),
            html.P(id="compare-finding"),
            chart("difference-chart", "Their difference", gap, size="small"),
            html.Div(id="compare-notes"),
            section(
                "The parts",
                "Move a part’s λ, and the indirect series follows.",
                html.Div(id="part-cards", className="row of-parts"),
                card("What was chosen for each", "The settings in the side panel apply to all of them.", id_="models"),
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
                        "A peak at S is seasonality left over, and one at TD a trading-day effect.",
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
                        "What the total’s filter would make of the part, less what its own model does, times its "
                        "weight.",
                        id_="contributions",
                    ),
                ),
                blocks.argument(),
            ),
            *(
                dcc.Store(id=name)
                for name in ("parts-table", "compare-asked", "compare-choice", "study-task", "study-step")
            ),
            dcc.Store(id="study", data=[]),
            dcc.Store(id="stands-in"),
            *(store for live in (_SETUP, _SERIES, _SCORECARD) for store in live.stores),
        ],
        className="page",
    )


@dataclass(frozen=True)
class _Offer:
    """The table in hand if it has parts, or else Japan's trade."""

    table: pd.DataFrame
    token: str  # under which the browser remembers the ticks and weights
    is_japan: bool

    @classmethod
    def of(cls, file: Any, source: Any) -> "_Offer":
        chosen = Source.checked(source)
        # Company X's two columns are versions of one series.
        if chosen.column and chosen.example != "company_x":
            table = read(file, chosen.options).table
            if table.shape[1] > 1:
                return cls(table, f"{chosen.token} {chosen.options}", chosen.example == _EXAMPLE)
        return cls(read(File.of_example(_EXAMPLE), ReadOptions()).table, _EXAMPLE, True)

    @property
    def stands_in(self) -> bool:
        return self.token == _EXAMPLE

    def first_weights(self) -> tuple[dict[str, float], str]:
        """And a sentence on where they come from."""
        if self.is_japan:
            return _EXAMPLE_WEIGHTS, "This is Japan’s exports less its imports, in thousand yen (Ministry of Finance)."
        if found := find_total(self.table):
            return found[1], f"“{found[0]}” is already the total of the parts ticked, so it is not one of them."
        advice = "Tick the parts, and give each a weight: 1 to add it, −1 to subtract it."
        return dict.fromkeys(self.table.columns[:2], 1.0), advice


@callback(
    Output("part-picker", "children"),
    Output("compare-origin", "children"),
    Input("boot", "data"),
    Input("file", "data"),
    Input("source", "data"),
    State("ticked", "data"),
)
def offer_parts(booted: str | None, file: Any, source: Any, ticked: Any) -> tuple[Any, str]:
    offer = _Offer.of(file, settled_source(booted, file, source))
    weights, origin = offer.first_weights()
    set_props("sidebar", {"className": "standing-in" if offer.stands_in else ""})
    names, token = list(weights), offer.token
    if ticked and ticked["token"] == source["token"] and not offer.stands_in:
        names = [name for name in ticked["names"] if name in offer.table]
        origin, token = (
            "These are the series that you ticked. Give each a weight: 1 adds it, −1 subtracts it.",
            f"{token} {names}",
        )
    return blocks.part_picker(list(offer.table.columns), names, token), origin


@callback(
    Output("parts-table", "data"),
    Output("weights", "children"),
    Output("stands-in", "data"),
    Input("parts", "value"),
    State("parts", "persistence"),
    State("file", "data"),
    State("source", "data"),
    State("analysis", "data"),
)
def take_parts(
    names: list[str], token: str, file: Any, source: Any, analysis: Any
) -> tuple[list[Any], list[Any], bool]:
    if not 2 <= len(names) <= MAX_PARTS:
        raise InputError(
            f"A comparison needs from 2 to {MAX_PARTS} parts, and {len(names)} are ticked. The last result stays."
        )
    offer = _Offer.of(file, {"token": ""} if token == _EXAMPLE else source)
    weights, _ = offer.first_weights()
    tell("")
    set_props("compare-asked", {"data": (analysis or {}).get("asked", {})})
    stored = [StoredSeries.of(observe(offer.table[name])).model_dump() for name in names]
    return stored, [blocks.weight_box(name, weights.get(name, 1.0), token) for name in names], offer.stands_in


class Choice(Strict):
    table: tuple[StoredSeries, ...] = Field(max_length=MAX_PARTS, description=f"at most {MAX_PARTS} parts")
    weights: tuple[float, ...] = Field(max_length=MAX_PARTS, description="a number for each part")
    asked: Spec  # the side panel's settings
    stands_in: bool  # whether the parts are the example, shown because the data in hand have none
    share: Share

    def spec(self, total: Observations) -> Spec:
        """Dates and regressors that were given for other data say nothing about the example."""
        spec = Spec.checked({name: getattr(self.asked, name) for name in PANEL_OPTIONS})
        spec = spec.replace(lam=self.asked.lam) if self.asked.is_automatic else spec
        if self.stands_in:
            dated = {name: "auto" for name in ("outliers", "disrupted") if getattr(spec, name)}
            spec = spec.replace(**dated, regressors=(), shift=0.0)
        return within(spec.for_method(spec.method), total)


_MEGABYTES = 120


def _setup_bytes(setup: Setup) -> int:
    """Each series' smoothers and its share of the trial. The very largest still fits, by pushing all others out."""
    each = 800_000 + 5000 * len(setup.aggregate.total)
    return min((len(setup.parts) + 1) * each, _MEGABYTES * 2**20)


@remembered(_MEGABYTES, _setup_bytes)
def _setup(choice: Choice) -> Setup:
    table = {part.name: part.observations().to_series() for part in choice.table}
    parts = aggregate(table, dict(zip(table, choice.weights, strict=False)))
    setup = Setup(parts, choice.spec(parts.total), choice.share, adjusted)
    Comparison(setup)  # so that any fault is raised before other threads share it
    return setup


clientside_callback(
    ClientsideFunction("compare", "asked"),
    Output("compare-asked", "data"),
    Input("analysis", "data"),
    prevent_initial_call=True,
)


@_SETUP.draws(
    Choice,
    {
        "table": Input("parts-table", "data"),
        "weights": Input({"weight": ALL}, "value"),
        "asked": Input("compare-asked", "data"),
        "stands_in": Input("stands-in", "data"),
        "share": Input("share", "value"),
    },
    [Output("compare-choice", "data"), "part-cards", "models"],
    faults="setup-fault",
)
def set_up(choice: Choice) -> Drawn:
    setup = _setup(choice)
    set_props("compare-chart", {"figure": figures.comparison_figure(Comparison(setup), with_bands=False)})
    set_props("compare-verdict", {"children": blocks.pending_verdict()})
    return {
        "models": blocks.models_table(setup),
        "compare-choice": choice.model_dump(),
        "part-cards": [blocks.part_card(k, part) for k, part in enumerate(setup.parts)],
    }


class View(Strict):
    choice: Choice
    lambdas: tuple[Lambda, ...] = Field(max_length=MAX_PARTS)

    def comparison(self) -> Comparison:
        setup = _setup(self.choice)
        return Comparison(
            setup, {part.name: lam for part, lam in zip(setup.aggregate.parts, self.lambdas, strict=False)}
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
    for k, part in enumerate(comparison.parts.values()):
        set_props({"part-chart": k}, {"figure": figures.part_figure(part)})
        set_props({"part-power": k}, {"children": blocks.power_text(part)})
    return {
        "compare-chart": figures.comparison_figure(comparison),
        "difference-chart": figures.difference_figure(comparison),
        "compare-verdict": blocks.verdict_words(comparison.verdict),
        "compare-finding": comparison.finding,
        "compare-notes": notes(comparison.notes),
    }


class Scored(View):
    study: tuple[Annotated[tuple[float, ...], Field(max_length=12)], ...] = Field((), max_length=3 * (MAX_PARTS + 1))

    def scorecard(self, comparison: Comparison) -> Any:
        return (
            comparison.scorecard.including(RevisionStudy(comparison).criterion(self.study))
            if self.study
            else comparison.scorecard
        )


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
