"""All series: what is in this file, and which series need my attention?

The browser hands out the work, a series at a time, and keeps the rows: see assets/series.js and series_requests.py.
"""

from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, get_relative_path, html, register_page

from ..components.blocks import chart, choices, dropdown, field, headline, notes, sending
from ..components.model_panel import ABOUT_METHODS, ABOUT_UPDATE_MODES, KINDS, METHODS, country_picker, revisable_field
from ..components.series_table import SCRIPT_PATH, series_grid
from ..models.families import family_of
from ..models.families.amounts import Amounts
from ..models.families.family import Words
from ..models.wording import number
from ..workspace.actions import Action, MoveLambda
from ..workspace.record import EXAMPLE_OF_MANY
from ..workspace.wording import UPDATE_MODES
from .common.page import Change, Page, Props, Situation
from .series_requests import check_size, listing_of
from .shell import offered, settings

_DOWNLOADS = {"workbook": "Excel", "tidy": "Tidy CSV", "factors": "Factors", "set": "Save the set"}
_FOR_ALL = ("method", "kind", "calendar", "country", "outliers")
_CALENDARS = {"auto": "Automatic", "none": "None", "full": "Full"}
_OUTLIERS = {"auto": "Automatic", "none": "None"}
_PRECEDENCE = "These apply to every series of this file, except where you chose otherwise for one, or a saved set does."


def _lambdas(words: Words) -> dict[str | float, str]:
    return {"own": "Its own", 0: f"0 ({words.marks[0]})", 0.25: "0.25", 0.5: "0.5", 1: f"1 ({words.marks[1]})"}


def _show(situation: Situation) -> Props:
    table, work, view = situation.table, situation.work, situation.workspace.view
    check_size(table, "adjust")
    panel, wishes = settings.shown(situation), situation.target.in_force()
    props = {f"all-{name}": {"value": panel[f"set-{name}"]["value"]} for name in _FOR_ALL}
    # Compare's side panel can set more than these boxes offer.
    offers = offered.options(situation.target.series)
    calendars = {name: words for name, words in _CALENDARS.items() if name in offers["calendar"]}
    props["all-method"]["options"] = choices(offers["method"])
    props["all-method-field"] = {"hidden": situation.target.series.is_high_frequency}
    for name, usual in (("calendar", calendars), ("outliers", _OUTLIERS)):
        value = props[f"all-{name}"]["value"]
        props[f"all-{name}"]["options"] = choices(usual | {value: usual.get(value, "As listed")})
    given = wishes.options.get("lam")
    lam = next((each for each in (wishes.lam, given) if isinstance(each, int | float)), "own")
    lambdas = _lambdas(family_of(wishes.spec(), situation.target.series).words)
    lambdas |= {} if lam in lambdas or isinstance(lam, str) else {lam: number(lam, 4)}
    names = dict.fromkeys([*table.names, *table.members])  # those of a saved set that have vanished come last
    listing = listing_of(table, names) | {
        "for_all": {"asked": wishes.spec().options(), "lam": wishes.lam},
        "updates": any(saved.mode for saved in work.saved_files),
    }
    as_saved = [name for name in table.names if table.follows_a_saved_analysis(name)]
    reach = "" if len(as_saved) == len(table.names) else " The settings for all reach only the others."
    applied = (
        f"{len(as_saved):,} series {'has its' if len(as_saved) == 1 else 'have their'} saved settings.{reach}"
        if as_saved
        else ""
    )
    return props | {
        "for-all": {"hidden": not reach},
        "all-lam": {"value": lam, "options": choices(lambdas)},
        **settings.mode_shown(situation, "set"),
        "drop-set": {"hidden": work.saved is None},
        "series-origin": {"children": applied},
        "series-refused": {"children": notes(table.saved_set.refusals if table.saved_set else ())},
        "listing": {"data": listing},
        "grid-view": {"data": {"sort": view.sort, "find": view.find}},
        "attention-first": {"aria-pressed": str(view.sort == ("attention", "desc")).lower()},
    }


def _lambda_for_all(situation: Situation, change: Change) -> Action:
    return situation.action(MoveLambda, lam=None if change.value == "own" else change.value)


PAGE = Page(
    "series",
    stand_in=EXAMPLE_OF_MANY,
    show=_show,
    controls={f"all-{name}": settings.CONTROLS[f"set-{name}"] for name in _FOR_ALL}
    | {"all-lam": _lambda_for_all}
    | settings.mode_controls("set"),
    view={"series-filter": "find"},
)


def _for_all() -> list[html.Div]:
    return [
        html.Div(field("Model", dropdown("all-method", METHODS), ABOUT_METHODS), id="all-method-field"),
        field("Kind", dropdown("all-kind", KINDS)),
        field("Calendar", dropdown("all-calendar", _CALENDARS)),
        field("Holidays", country_picker("all-country")),
        field("Outliers", dropdown("all-outliers", _OUTLIERS)),
        field("λ for all", dropdown("all-lam", _lambdas(Amounts.words)), _PRECEDENCE),
    ]


def _next_release() -> list[Any]:
    explanation = f"Upload the new data first, then choose the set that you saved last time. {ABOUT_UPDATE_MODES}"
    return [
        field("A saved set is", dropdown("set-mode", UPDATE_MODES, placeholder="As saved"), explanation),
        revisable_field("set"),
        dcc.Upload(html.Button("Apply a saved set…"), id="apply-set"),
        html.Button("Stop applying it", id="drop-set", hidden=True, **sending("StopApplying")),
    ]


def layout(**_: str) -> html.Div:
    finder: dict[str, Any] = {"aria-label": "Find a series"}
    tools = [
        html.Div(
            dcc.Input(id="series-filter", placeholder="Find a series", debounce=0.3),
            role="group",
            className="finder",
            **finder,
        ),
        html.Button("Attention first", id="attention-first"),
        html.Button("Compare the ticked", id="compare-ticked", disabled=True),
        html.Button("Clear their choices", id="reset-ticked", disabled=True, title="Forget what was set by hand"),
        html.Span(className="spacer"),
        *(
            html.Button(name, id=f"series-{kind}", value=kind, className="series-file")
            for kind, name in _DOWNLOADS.items()
        ),
    ]
    progress = [
        html.Progress(id="series-progress", value="0", max=1, title="Series adjusted so far"),
        html.Button("Stop", id="series-stop"),
    ]
    reading = (
        "Each series’ best λ and its 95% interval, in order of λ. The orange line is the value that suits them best "
        "together. Series whose λ is held at 1 are left out."
    )
    return PAGE.layout(
        headline("All series", html.Span(id="series-finding"), " ", html.Span(progress, id="series-work")),
        html.Dl(id="series-alerts", className="reasons fault", role="alert"),
        html.P(id="series-origin", className="lead"),
        html.Div(id="series-refused"),
        html.Div([html.Div(_for_all(), id="for-all", className="contents"), *_next_release()], className="controls"),
        html.Dl(id="series-news", className="reasons notice"),
        html.Div(tools, className="actions"),
        html.Div(id="series-grid"),
        chart("lambdas-chart", html.Span(id="common-lambda"), reading, size="small"),
        dcc.Store(id="grid-plan", data={"script": get_relative_path(SCRIPT_PATH), "grid": series_grid()}),
        *(dcc.Store(id=name) for name in ("listing", "grid-view", "series-shown")),
        className="all-series",
    )


clientside_callback(ClientsideFunction("grid", "load"), Output("series-grid", "children"), Input("grid-plan", "data"))
clientside_callback(
    ClientsideFunction("series", "show"),
    Output("series-shown", "data"),  # never set, but it keeps Dash from running this on other pages
    Input("listing", "data"),
    Input("grid-view", "data"),
)

register_page(__name__, path="/series", title="All series · Seasonlens", layout=layout)
