"""Explore: what is the adjusted series, which λ do the data support, what does that rest on, and does it matter?"""

from collections.abc import Callable
from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    register_page,
)

from ..components.blocks import (
    chart,
    choices,
    dropdown,
    fault,
    field,
    headline,
    menu,
    notes,
    notes_in_brief,
    offers,
    row,
    sending,
    switch,
    ticks,
)
from ..components.explanations import ADJUSTED, EXPLORING, FAN, HELD, PROFILE, SEASONS, UNADJUSTED
from ..components.figures.adjusted import View, moving_curves
from ..components.figures.likelihood import profile_figure
from ..components.figures.theme import blank, numbers
from ..components.verdicts import cure_button, standing
from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.analyses.forward_search.search import USUAL_LAMBDAS
from ..models.engines import serving
from ..models.errors import InputError
from ..models.fitting.along_lambda import QUARTER_STEPS
from ..models.notes import BORROWED_BAND, FULL_BAND, MAY_BE_A_RATE
from ..models.series.examples import EXAMPLES
from ..models.storage.saved import StoredSeries
from ..models.wording import counted
from ..workspace.actions import LayOver
from ..workspace.analyses import adjustment_of, pinned_on
from ..workspace.cache import remembered
from ..workspace.files import Files
from ..workspace.history import Record
from ..workspace.record import FileWork, Workspace
from ..workspace.table import Table
from .common.faults import explain
from .common.lead import READINGS, Lead, LeadAtLambda, Overlays, References, lead_chart
from .common.live import AT_ANY_LAMBDA, AT_LAMBDA, Drawn, Live
from .common.memory import in_turn
from .common.page import Page, Props, Situation
from .common.state import AtLambda, trace_profile
from .explore_search import SEARCH, SearchView, draw_search
from .shell import screen

_LEAD, _FRAMES, _PROFILE, _VERDICT = map(Live, ("lead", "frames", "profile", "verdict"))
_VIEWS: dict[View, str] = {"level": "Level", "change": "Change", "log": "Log axis", "transformed": "Transformed"}
_BESIDE: dict[str, Any] = {"placeholder": "A method or a column…", "clearable": True, "searchable": True}
_OF_THE_BAND = (FULL_BAND, BORROWED_BAND)
_YEARS = {2: "2", 5: "5", 10: "10 years", 0: "All"}
# A longer series is too slow to search during a drag. Its charts move by half steps, which the fan plot mostly has.
_LONGEST_SEARCHED_IN_A_DRAG = 2000


def _show(situation: Situation) -> Props:
    table, name, result = situation.table, situation.work.column, situation.adjustment
    own, view = situation.work.of(name), situation.workspace.view
    engines = [engine for engine in serving(result.series.timeline) if engine.name != result.spec.method]
    options = {f"engine {engine.name}": f"{engine.label} method" for engine in engines}
    options |= {f"column {other}": situation.work.spoken(other) for other in table.names if other != name}
    beside = own.beside if own.beside in options else None
    placeholder = _BESIDE["placeholder"] if engines else "A column…"
    overlays, faults = _overlays(table, name, beside)
    return situation.analysis() | {
        "overlays": {"data": overlays.model_dump(mode="json", exclude_defaults=True)},
        "overlay-fault": {"children": notes(faults)},
        "beside-choice": {"options": choices(options), "value": beside, "placeholder": placeholder},
        "series-title": {"children": _title(situation.work)},
        "pin": {"children": "Unpin" if own.pin else "Pin this λ"},
        "years": {"value": view.dates if isinstance(view.dates, int) else None},  # no button is lit during a zoom
        "dates-in-view": {"data": view.dates},
    }


def _title(work: FileWork) -> str:
    units = EXAMPLES[work.example].units if work.example else ""
    return ", ".join(filter(None, [work.spoken(work.column), units]))


def _overlays(table: Table, name: str, beside: str | None) -> tuple[Overlays, list[str]]:
    """And why any of them cannot be shown, as when the series has since been read for other dates."""
    kind, _, other = (beside or "").partition(" ")
    makers: dict[str, Callable[[], Any]] = {
        "pin": lambda: pinned_on(adjustment_of(table, name), table.work.of(name).pin),
        "engine": lambda: adjustment_of(table, name, other).choices.spec,
        "column": lambda: StoredSeries.of(table.series(other)),
    }
    made, faults = {}, []
    for what in filter(None, ["pin", kind]):
        try:
            made[what] = makers[what]()
        except InputError as error:
            faults.append(f"The {'pin' if what == 'pin' else 'overlay'} cannot be shown. {error}")
    return Overlays(**made, label=UNADJUSTED * bool(table.work.example)), faults


def _lead_request(props: Props) -> dict[str, Any]:
    return {name: props[name][given.component_property] for name, given in _LEAD_INPUTS.items()}


def _first_chart(props: Props) -> Props:
    if "analysis" not in props:
        return {}
    try:
        request = LeadAtLambda.checked(_lead_request(props) | {"lam": props["lam"]["data"]})
        drawn = lead_chart(request)
        return {"lead": {"data": drawn["lead"]}} | {name: {"children": drawn[name]} for name in READINGS}
    except Exception as error:  # a chart that fails must not take the record's reply with it
        return {"explore-fault": {"children": fault(explain(error))}}


PAGE = Page(
    "explore",
    show=_show,
    at_once=_first_chart,
    controls={"beside-choice": lambda situation, change: situation.action(LayOver, beside=change.value)},
    view={"view": "scale", "overlay": "overlay", "trend": "trend", "years": "dates"},
)


def layout(**_: str) -> html.Div:
    laid_over = [
        field("Lay over", dropdown("beside-choice", {}, **_BESIDE)),
        ticks("overlay", {"plug-in": "Plug-in band"}),
        html.Button(
            "Pin this λ",
            id="pin",
            title="Keep this adjustment on the chart, to compare others with",
            **sending("TogglePin"),
        ),
    ]
    tools = [
        ticks("trend", {"trend": "Trend"}),
        _named("View", switch("view", _VIEWS)),
        _named("Years in view", switch("years", _YEARS, 0)),
        menu("Overlay", *laid_over, kind="form", id="overlays-menu"),
    ]
    rests_on = html.P([html.Span(id="rests-on"), html.Span(id="cures")])
    faults = [html.Div(id=name) for name in ("overlay-fault", "explore-fault", "profile-fault", "search-fault")]
    return PAGE.layout(
        headline(
            "Explore",
            html.Span(id="latest"),
            " ",
            html.Span(id="latest-warning", className="warning"),
            html.Span(id="latest-more"),
        ),
        chart(
            "adjusted-chart",
            html.Span(id="series-title"),
            ADJUSTED[1] + EXPLORING,
            size="lead-chart",
            tools=tools,
            name="Seasonally adjusted",
            config={"doubleClick": "autosize"},
        ),
        html.P([html.Span(id="finding"), " ", html.Span(id="matters")], className="on-lambda", role="status"),
        row(
            chart("profile-chart", *PROFILE),
            chart("fan-chart", [FAN[0], html.Span(id="fan-model")], FAN[1], clear_on_unhover=True),
            chart("season-chart", [SEASONS[0], html.Span(id="season-model")], SEASONS[1]),
        ),
        html.Div([html.Div(id="explore-notes"), rests_on, *faults], className="foot"),
        *(dcc.Store(id=name) for name in ("lead", "frames", "overlays", "dates-in-view")),
        *(store for live in (_LEAD, _FRAMES, _PROFILE, _VERDICT, SEARCH) for store in live.stores),
        className="explore",
    )


def _named(name: str, control: Any) -> html.Div:
    label: dict[str, Any] = {"aria-label": name}
    return html.Div(control, role="group", **label)


_LEAD_INPUTS = AT_ANY_LAMBDA | {name: Input(name, "value") for name in ("view", "overlay", "trend")}
_LEAD_INPUTS |= {"overlays": Input("overlays", "data")}


_LEAD.draws(LeadAtLambda, _LEAD_INPUTS | AT_LAMBDA, [Output("lead", "data"), *READINGS], faults="explore-fault")(
    lead_chart
)


def _frames_bytes(drawn: Drawn) -> int:
    return 20_000 + sum(curve.nbytes for curves in drawn["frames"]["curves"] for curve in curves.values())


@_FRAMES.draws(Lead, _LEAD_INPUTS, [Output("frames", "data")], faults="explore-fault")
@remembered(8, _frames_bytes, fewest=1)
def draw_frames(request: Lead) -> Drawn:
    """Real fits at every quarter step of λ. During a drag the browser moves between them by itself."""
    references, best = References(request), request.analysis.adjustment(request.analysis.best)
    lambdas = [] if best.held else sorted({*QUARTER_STEPS.tolist(), references.base.lam})
    if lambdas:
        trace_profile(best.choices.profile)

    def curves_at(lam: float) -> dict[str, Any]:
        with in_turn(best.series):
            curves = moving_curves(best.at(lam), request.view, references.base, references.others(lam), request.extras)
        return {name: numbers(values) for name, values in curves.items()}

    search_step = 0.5 if len(best.series) > _LONGEST_SEARCHED_IN_A_DRAG else 0.25
    return {"frames": {"lambdas": lambdas, "curves": list(map(curves_at, lambdas)), "searchStep": search_step}}


@_PROFILE.draws(AtLambda, AT_LAMBDA, ["profile-chart"], faults="profile-fault")
def draw_profile(request: AtLambda) -> Drawn:
    profile = request.analysis.choices().profile
    if profile.model.sample.held:
        return {"profile-chart": blank(HELD)}
    trace_profile(profile)
    lam = request.adjustment().lam
    return {"profile-chart": profile_figure(profile, lam, request.analysis.decimals(lam))}


@_VERDICT.draws(AtLambda, AT_LAMBDA, ["explore-notes", "latest-warning"], faults="explore-notes")
def draw_verdict(request: AtLambda) -> Drawn:
    diagnosis = Diagnosis(request.adjustment())
    return {
        "explore-notes": _alerts(diagnosis),
        "latest-warning": "Checks fail." * bool(diagnosis.faults),
    }


def _alerts(diagnosis: Diagnosis) -> list[Any]:
    """One line that is always in view. It opens to the notes in full."""
    adjustment = diagnosis.adjustment
    # The finding speaks of λ, and the hint beside the latest change of the band.
    remarks = [note for note in adjustment.remarks if not note.kind.about_lambda and note.kind not in _OF_THE_BAND]
    remarks += adjustment.choices.profile.remarks
    words, colour = _standing(diagnosis, any(note.warns for note in remarks))
    link = dcc.Link(words, href=get_relative_path("/diagnostics"), className=colour, title=words)
    cures = offers(diagnosis.faults[0].offers[:1]) or [cure_button(className="offer")] if diagnosis.faults else []
    details = notes_in_brief(remarks, className="popover")
    as_a_rate = [offer for note in remarks if note.kind is MAY_BE_A_RATE for offer in note.offers]
    patterns = dcc.Link("See what was removed", href=get_relative_path("/diagnostics#patterns"), className="patterns")
    return [link, *cures, *offers(as_a_rate), *[patterns] * adjustment.series.is_high_frequency, details]


def _standing(diagnosis: Diagnosis, needs_care: bool) -> tuple[str, str]:
    """The words of the verdict, and the class that gives their colour."""
    failed, count = [*diagnosis.faults, *diagnosis.doubts], len(diagnosis.verdicts)
    if not failed:
        return ("Needs care: see Diagnostics", "doubt") if needs_care else (f"Passes {count} checks", "")
    first = failed[0].finding.partition(". ")[0].removesuffix(".")
    lead = f"Fails {len(failed)} of {count} checks" if diagnosis.faults else counted(len(failed), "doubt")
    return f"{lead}: {first[0].lower()}{first[1:]}.", standing(failed[0])


def prepare_opening() -> None:
    """Put what every visitor sees first into the caches."""
    props = screen.of(Record.of(Workspace.opening()), Files(), PAGE)
    analysis, lam = props["analysis"]["data"], props["lam"]["data"]
    _first_chart(props)
    draw_frames(Lead.checked(_lead_request(props)))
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
_in_browser("zoom", Input("adjusted-chart", "relayoutData"), prevent_initial_call=True)
_in_browser(
    "clickDate",
    Input("adjusted-chart", "clickData"),
    State("span-first", "value"),
    State("span-last", "value"),
    State("outlier-date", "value"),
    State("outlier-last", "value"),
    prevent_initial_call=True,
)

register_page(__name__, path="/", title="Seasonlens", layout=layout)
