"""Explore: what is the adjusted series, which λ do the data support, what does that rest on, and does it matter?"""

from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    register_page,
    set_props,
)

from ..components.blocks import REMEMBERED, chart, choices, dropdown, headline, notes, row, switch, ticks
from ..components.explanations import ADJUSTED, EXPLORING, FAN, PROFILE, SEASONS
from ..components.figures.adjusted import View, moving_curves
from ..components.figures.likelihood import profile_figure
from ..components.figures.theme import blank, numbers
from ..components.model_panel import METHODS
from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.analyses.forward_search.search import USUAL_LAMBDAS
from ..models.errors import InputError
from ..models.fitting.profile import QUARTER_STEPS
from ..models.notes import FULL_BAND, sentences
from ..models.results.adjustment import Adjustment
from ..models.series.observations import observe
from ..models.storage.saved import StoredSeries
from ..models.wording import counted
from .common.cache import remembered
from .common.lead import READINGS, Lead, LeadAtLambda, References, lead_chart
from .common.live import AT_ANY_LAMBDA, AT_LAMBDA, Drawn, Live
from .common.state import AtLambda
from .explore_search import HELD, SEARCH, SearchView, cures, draw_search
from .shell.data_callbacks import opening_analysis
from .shell.source import Source, read

_LEAD, _FRAMES, _VERDICT = map(Live, ("lead", "frames", "verdict"))
_VIEWS: dict[View, str] = {"level": "Level", "log": "Log axis", "change": "Change", "transformed": "Transformed scale"}
_BESIDE: dict[str, Any] = {"placeholder": "Lay over…", "clearable": True, "searchable": True}
_YEARS = {2: "2", 5: "5", 10: "10 years", 0: "All"}


def layout(**_: str) -> html.Div:
    tools = [
        _named("View", switch("view", _VIEWS, **REMEMBERED)),
        _named("Years in view", switch("years", _YEARS, 0)),
        html.Div(_named("Lay over", dropdown("beside-choice", {}, **_BESIDE)), className="beside"),
        ticks("overlay", {"plug-in": "Plug-in band"}, **REMEMBERED),
        html.Button("Pin this λ", id="pin", title="Keep this adjustment on the chart, to compare others with"),
    ]
    readings = html.P([html.Span(id=name) for name in READINGS], className="readings")
    return html.Div(
        [
            headline("Explore", html.Span(id="finding"), " ", html.Span(id="rests-on"), " ", cures()),
            chart(
                "adjusted-chart",
                "Adjusted series",
                ADJUSTED[1] + EXPLORING,
                size="lead-chart",
                tools=tools,
                above=readings,
                config={"doubleClick": "autosize"},
            ),
            row(
                chart("profile-chart", *PROFILE),
                chart("fan-chart", [FAN[0], html.Span(id="fan-model")], FAN[1], clear_on_unhover=True),
                chart("season-chart", [SEASONS[0], html.Span(id="season-model")], SEASONS[1]),
            ),
            html.Div(
                [html.Div(id=name) for name in ("explore-notes", "explore-fault", "search-fault")], className="foot"
            ),
            *(dcc.Store(id=name, storage_type="session") for name in ("pinned", "dates-in-view", "beside")),
            *(dcc.Store(id=name) for name in ("lead", "frames", "beside-wanted")),
            dcc.Store(id="engines", data=choices(METHODS)),
            *(store for live in (_LEAD, _FRAMES, _VERDICT, SEARCH) for store in live.stores),
        ],
        className="page explore",
    )


def _named(name: str, control: Any) -> html.Div:
    label: dict[str, Any] = {"aria-label": name}
    return html.Div(control, role="group", **label)


_SCENE = AT_ANY_LAMBDA | {name: Input(name, "value") for name in ("view", "overlay")}
_SCENE |= {name: Input(name, "data") for name in ("pinned", "beside")}


@callback(Input("beside-wanted", "data"), State("file", "data"), State("source", "data"), prevent_initial_call=True)
def fetch_column(wanted: dict[str, Any], file: object, source: object) -> None:
    table, name = read(file, Source.checked(source).options).table, wanted["column"]
    if name not in table:
        raise InputError(f"The file has no series called “{name}”.")
    set_props("beside", {"data": wanted | {"series": StoredSeries.of(observe(table[name])).model_dump(mode="json")}})


_LEAD.draws(LeadAtLambda, _SCENE | AT_LAMBDA, [Output("lead", "data"), *READINGS], faults="explore-fault")(lead_chart)


@_FRAMES.draws(Lead, _SCENE, [Output("frames", "data")], faults="explore-fault")
@remembered(8, lambda drawn: 20_000 + sum(50 * len(curves["adjusted"]) for curves in drawn["frames"]["curves"]))
def draw_frames(request: Lead) -> Drawn:
    """Real fits at every quarter step of λ. During a drag the browser moves between them by itself."""
    scene = References(request)
    lambdas = [] if scene.base.held else sorted({*QUARTER_STEPS.tolist(), scene.base.lam})
    fits = (
        moving_curves(Adjustment(scene.choices, lam), request.view, scene.base, scene.others(lam), scene.plug_in)
        for lam in lambdas
    )
    curves = [{name: numbers(values) for name, values in each.items()} for each in fits]
    return {"frames": {"lambdas": lambdas, "curves": curves}}


@_VERDICT.draws(AtLambda, AT_LAMBDA, ["profile-chart", "finding", "explore-notes"], faults="explore-notes")
def draw_verdict(request: AtLambda) -> Drawn:
    adjustment, analysis = request.adjustment(), request.analysis
    profile, lam = adjustment.choices.profile, adjustment.lam
    return {
        "profile-chart": blank(HELD)
        if profile.model.sample.held
        else profile_figure(profile, lam, analysis.decimals(lam)),
        "finding": profile.finding,
        "explore-notes": _alerts(adjustment),
    }


def _alerts(adjustment: Adjustment) -> list[Any]:
    """One line that is always in view. It opens to the notes in full."""
    verdicts = Diagnosis(adjustment).verdicts
    failed = [verdict for verdict in verdicts if not verdict.passed]
    # The finding speaks of λ, and the line above the chart of the band.
    remarks = [note for note in adjustment.remarks if not note.kind.about_lambda and note.kind is not FULL_BAND]
    remarks += adjustment.choices.profile.remarks
    briefs = [note.brief for note in sorted(remarks, key=lambda note: not note.warns) if note.brief]
    if failed:
        words = f"Fails {len(failed)} of {len(verdicts)} checks: {failed[0].finding[0].lower()}{failed[0].finding[1:]}"
    else:
        words = (
            "Needs care: see Diagnostics" if any(note.warns for note in remarks) else f"Passes {len(verdicts)} checks"
        )
    link = dcc.Link(words, href=get_relative_path("/diagnostics"), className="failed" if failed else "")
    summary = html.Summary(" · ".join([counted(len(remarks), "note"), *briefs]))
    details = html.Details([summary, html.Div(notes(sentences(remarks)))], className="popover") if remarks else None
    return [link, details]


def prepare_opening() -> None:
    """Put what every visitor sees first into the caches."""
    analysis = opening_analysis()
    scene, lam = {"analysis": analysis, "view": "level", "overlay": (), "pinned": {"lam": None}}, analysis.spec.lam
    lead_chart(LeadAtLambda.checked(scene | {"lam": lam}))
    draw_frames(Lead.checked(scene))
    draw_search(SearchView.checked({"analysis": analysis, "lam": lam, "lambdas": USUAL_LAMBDAS}))


def _in_browser(name: str, *dependencies: Any, **options: Any) -> None:
    clientside_callback(ClientsideFunction("explore", name), *dependencies, **options)


_in_browser(
    "draw",
    Output("adjusted-chart", "figure"),
    Input("lead", "data"),
    Input("dates-in-view", "data"),
    Input("fan-chart", "hoverData"),
)
_in_browser("keepForDrag", Input("frames", "data"), Input("frames-busy", "data"), Input("search-request", "data"))
_in_browser(
    "datesInView",
    Output("dates-in-view", "data"),
    Output("years", "value"),
    Input("years", "value"),
    Input("adjusted-chart", "relayoutData"),
    Input("dates-in-view", "modified_timestamp"),
    State("dates-in-view", "data"),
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
    "beside",
    Output("beside-choice", "options"),
    Output("beside-choice", "value"),
    Output("beside", "data"),
    Input("beside-choice", "value"),
    Input("column", "options"),
    Input("setting-shown", "data"),
    Input("beside", "modified_timestamp"),
    State("beside", "data"),
    State("source", "data"),
    State("engines", "data"),
)
_in_browser(
    "clickDate",
    Input("adjusted-chart", "clickData"),
    State("span-first", "value"),
    State("span-last", "value"),
    prevent_initial_call=True,
)

register_page(__name__, path="/", title="Seasonlens", layout=layout)
