"""All series: what is in this file, and which series need my attention?

The browser hands out the work, a series at a time, and keeps the rows: see assets/series.js and series_requests.py.
"""

from typing import Any

from dash import ClientsideFunction, Input, Output, clientside_callback, dcc, get_relative_path, html, register_page

from ..components.blocks import chart, choices, dropdown, field, headline, menu, notes, sending
from ..components.model_panel import ABOUT_UPDATE_MODES, revisable_field
from ..components.series_table import SCRIPT_PATH, series_grid
from ..models.families import family_of
from ..models.families.family import Words
from ..models.wording import number
from ..workspace.actions import Action, MoveLambda
from ..workspace.record import EXAMPLE_OF_MANY
from ..workspace.table import Table
from ..workspace.wording import UPDATE_MODES, of_mode
from .common.page import Change, Page, Props, Situation
from .series_requests import check_size, listing_of
from .shell import settings

_DOWNLOADS = {
    "workbook": "All series and their summary (Excel)",
    "tidy": "All series, stacked (Tidy CSV)",
    "factors": "Factors and changes (CSV)",
    "set": "Save the set (JSON)",
}


def _lambdas(words: Words) -> dict[str | float, str]:
    return {"own": "Its own", 0: f"0 ({words.marks[0]})", 0.25: "0.25", 0.5: "0.5", 1: f"1 ({words.marks[1]})"}


def _show(situation: Situation) -> Props:
    table, work, view = situation.table, situation.work, situation.workspace.view
    check_size(table, "adjust")
    wishes = situation.target.in_force()
    given = wishes.options.get("lam")
    lam = next((each for each in (wishes.lam, given) if isinstance(each, int | float)), "own")
    lambdas = _lambdas(family_of(wishes.spec(), situation.target.series).words)
    lambdas |= {} if lam in lambdas or isinstance(lam, str) else {lam: number(lam, 4)}
    names = dict.fromkeys([*table.names, *table.members])  # those of a saved set that have vanished come last
    listing = listing_of(table, names) | {
        "for_all": {"asked": wishes.spec().options(), "lam": wishes.lam},
        "updates": any(saved.mode for saved in work.saved_files),
    }
    return {
        "all-lam": {"value": lam, "options": choices(lambdas)},
        **settings.mode_shown(situation, "set"),
        "drop-set": {"hidden": work.saved is None},
        "series-origin": {"children": _what_is_applied(table)},
        "series-refused": {"children": notes(table.saved_set.refusals if table.saved_set else ())},
        "listing": {"data": listing},
        "grid-view": {"data": {"sort": view.sort, "find": view.find}},
        "attention-first": {"aria-pressed": str(view.sort == ("attention", "desc")).lower()},
    }


def _what_is_applied(table: Table) -> str:
    count, saved = sum(map(table.follows_a_saved_analysis, table.names)), table.work.saved
    way = f", {of_mode(saved.mode, saved.revisable)}" if saved and saved.mode else ""
    source = f"From {saved.name}{way}: " if saved else ""
    if not (count or saved):
        return ""
    reach = "only the others" if count < len(table.names) else "none of them"
    words = f"{source}{count:,} series {'has its' if count == 1 else 'have their'} saved settings."
    return words + f" The settings for all reach {reach}." * bool(count)


def _lambda_for_all(situation: Situation, change: Change) -> Action:
    return situation.action(MoveLambda, lam=None if change.value == "own" else change.value)


PAGE = Page(
    "series",
    stand_in=EXAMPLE_OF_MANY,
    show=_show,
    controls={"all-lam": _lambda_for_all} | settings.mode_controls("set"),
    view={"series-filter": "find"},
)


def _next_release() -> list[Any]:
    explanation = f"Upload the new data first, then choose the set that you saved last time. {ABOUT_UPDATE_MODES}"
    return [
        field("A saved set is", dropdown("set-mode", UPDATE_MODES, placeholder="As saved"), explanation),
        revisable_field("set"),
        dcc.Upload(html.Button("Apply a saved set…"), id="apply-set"),
    ]


def layout(**_: str) -> html.Div:
    finder: dict[str, Any] = {"aria-label": "Find a series"}
    files = [
        html.Button(name, id=f"series-{kind}", value=kind, className="series-file") for kind, name in _DOWNLOADS.items()
    ]
    stop = html.Button("Stop applying it", id="drop-set", hidden=True, className="offer", **sending("StopApplying"))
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
        menu("Saved set", *_next_release(), kind="form"),
        menu("Download", *files),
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
        html.P([html.Span(id="series-origin"), " ", stop], className="lead applied"),
        html.Div(id="series-refused"),
        html.Dl(id="series-news", className="reasons notice"),
        html.Div(tools, className="actions table-tools"),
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
