"""All series: what is in this file, and which series need my attention?

The browser hands out the work, a series at a time, and keeps the rows: see assets/series.js and series_requests.py.
"""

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

from ..components.blocks import REMEMBERED, chart, dropdown, fault, field, headline
from ..components.model_panel import ABOUT_METHODS, ABOUT_UPDATE_MODES, METHODS, UPDATE_MODES, country_picker
from ..components.series_table import SCRIPT_PATH, series_grid
from ..models.batch.sets import SavedSet, is_a_set
from ..models.batch.task import Settings
from ..models.errors import InputError
from ..models.limits import MAX_SERIES_ON_PAGE, MAX_VALUES_ON_PAGE
from ..models.reading import Reading
from ..models.series.observations import observe
from ..models.spec import Name
from ..models.storage.saved import StoredSeries
from ..models.strict import Strict
from . import series_requests  # noqa: F401  (its routes register themselves)
from .common.faults import tell
from .shell.data_callbacks import go_to, open_with
from .shell.source import File, Source, read, settled_source

_EXAMPLE = "uk_seatbelts"
_FOR_ALL = ("method", "calendar", "country", "outliers", "lam")
_DOWNLOADS = {"workbook": "Excel", "tidy": "Tidy CSV", "set": "Save the set"}


def _for_all() -> html.Div:
    calendars = {"auto": "Automatic", "none": "None", "full": "Full"}
    lambdas = {"own": "Its own", 0: "0 (log)", 0.25: "0.25", 0.5: "0.5", 1: "1 (none)"}
    controls = [
        field("Model", dropdown("all-method", METHODS, next(iter(METHODS)), **REMEMBERED), ABOUT_METHODS),
        field("Calendar", dropdown("all-calendar", calendars, "auto", **REMEMBERED)),
        field(
            "Holidays",
            country_picker("all-country", **REMEMBERED),
            "A change to any of these settings applies to every series, including those that you have set by hand.",
        ),
        field("Outliers", dropdown("all-outliers", {"auto": "Automatic", "none": "None"}, "auto", **REMEMBERED)),
        field("λ for all", dropdown("all-lam", lambdas, "own", **REMEMBERED)),
    ]
    return html.Div(controls, id="for-all", className="contents")


def _next_month() -> html.Div:
    explanation = f"Upload the new data first, then choose the set that you saved last time. {ABOUT_UPDATE_MODES}"
    return html.Div(
        [
            field("A saved set is", dropdown("set-mode", UPDATE_MODES, "frozen", **REMEMBERED), explanation),
            dcc.Upload(html.Button("Apply a saved set…"), id="apply-set"),
            html.Button("Stop applying it", id="drop-set", hidden=True),
        ],
        className="contents",
    )


def layout(**_: str) -> html.Div:
    finder: dict[str, Any] = {"aria-label": "Find a series"}
    tools = [
        html.Div(
            dcc.Input(id="series-filter", placeholder="Find a series"), role="group", className="finder", **finder
        ),
        html.Button("Attention first", id="attention-first"),
        html.Button("Compare the ticked", id="compare-ticked", disabled=True),
        html.Button("Undo their choices", id="reset-ticked", disabled=True, title="Forget what was set by hand"),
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
    return html.Div(
        [
            headline("All series", html.Span(id="series-finding"), " ", html.Span(progress, id="series-work")),
            html.P(id="series-origin", className="lead"),
            html.Div([_for_all(), _next_month()], className="controls"),
            html.Div(id="series-fault"),
            html.Dl(id="series-news", className="reasons notice"),
            html.Div(tools, className="actions"),
            html.Div(id="series-grid"),
            chart("lambdas-chart", html.Span(id="common-lambda"), reading, size="small"),
            dcc.Store(id="grid-plan", data={"script": get_relative_path(SCRIPT_PATH), "grid": series_grid()}),
            *(dcc.Store(id=name) for name in ("listing", "applied-set", "chosen-rows", "series-shown")),
        ],
        className="page all-series",
    )


def _in_hand(file: object, source: Source) -> tuple[File, Source, Reading]:
    """The user's table if it has several series, or else the example."""
    # Company X's two columns are versions of one series.
    if source.column and source.example != "company_x":
        reading = read(file, source.options)
        if reading.table.shape[1] > 1:
            return File.held(file), source, reading
    example = File.of_example(_EXAMPLE)
    source = Source(token=example.token, example=_EXAMPLE)
    return example, source, read(example, source.options)


def _check_size(series: int, values: int = 0) -> None:
    if series > MAX_SERIES_ON_PAGE or values > MAX_VALUES_ON_PAGE:
        size = f"{series:,} series" if series > MAX_SERIES_ON_PAGE else f"{values:,} values"
        raise InputError(
            f"There are {size}, and this page takes {MAX_SERIES_ON_PAGE} series and {MAX_VALUES_ON_PAGE:,} values. The "
            "command line takes any number: seasonlens adjust FILE --all"
        )


def _listed(name: str, reading: Reading) -> dict[str, Any]:
    try:
        return {"name": name, "series": StoredSeries.of(observe(reading.table[name])).model_dump()}
    except InputError as error:
        return {"name": name, "refusal": str(error)}


@callback(
    Output("listing", "data"),
    Output("series-origin", "children"),
    Output("series-fault", "children"),
    Input("boot", "data"),
    Input("file", "data"),
    Input("source", "data"),
)
def list_series(booted: str | None, file: Any, source: Any) -> Any:
    held, used, reading = _in_hand(file, given := settled_source(booted, file, source))
    listing = {"source": used.model_dump(mode="json", exclude_defaults=True, exclude={"column"}), "rows": []}
    set_props("sidebar", {"className": "" if used is given else "standing-in"})
    try:
        _check_size(reading.table.shape[1], int(reading.table.count().sum()))
    except InputError as error:
        return listing, "", fault(str(error))
    rows = [_listed(name, reading) for name in reading.table]
    if is_a_set(data := held.data()):
        saved = {member.name: Settings.of(member) for member in SavedSet.loads(data).members}
        rows = [row | {"saved": saved[row["name"]].model_dump(mode="json", exclude_defaults=True)} for row in rows]
    origin = (
        "This is an example: UK road casualties (Harvey and Durbin). Upload a table of several series to see your own."
    )
    return listing | {"rows": rows}, "" if used is given else origin, None


@callback(
    Input("apply-set", "contents"),
    State("file", "data"),
    State("source", "data"),
    prevent_initial_call=True,
)
def take_set(contents: str | None, file: object, source: object) -> None:
    if contents is None:
        return
    set_props("apply-set", {"contents": None})  # or the same file could not be chosen twice
    saved = SavedSet.loads(File.checked({"token": "", "contents": contents}).data())
    _check_size(len(saved.members))
    tell("")
    *_, reading = _in_hand(file, settled_source("", file, source))
    set_props("applied-set", {"data": saved.matched(reading.find).model_dump(mode="json", exclude_defaults=True)})


class _Chosen(Strict):
    page: Name
    column: Name
    settings: Settings
    occasion: float


@callback(Input("chosen-rows", "data"), State("file", "data"), State("source", "data"), prevent_initial_call=True)
def open_row(data: object, file: object, source: object) -> None:
    chosen = _Chosen.checked(data)
    held, used, _ = _in_hand(file, settled_source("", file, source))
    open_with(held, used, chosen.column, chosen.settings)
    go_to(chosen.page, chosen.occasion)


clientside_callback(ClientsideFunction("grid", "load"), Output("series-grid", "children"), Input("grid-plan", "data"))
clientside_callback(
    ClientsideFunction("series", "show"),
    Output("series-shown", "data"),  # never set, but it keeps Dash from running this on other pages
    Input("listing", "data"),
    Input("applied-set", "data"),
    Input("set-mode", "value"),
    Input("by-hand", "data"),
    *(Input(f"all-{name}", "value") for name in _FOR_ALL),
)
clientside_callback(ClientsideFunction("grid", "filter"), Input("series-filter", "value"), prevent_initial_call=True)

register_page(__name__, path="/series", title="All series · Seasonlens", layout=layout)
