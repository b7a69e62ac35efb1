"""The layout around every page, and the callbacks of its λ bar."""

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
    page_container,
)

from ...components.blocks import hint
from ...components.data_panel import data_panel
from ...components.explanations import LAMBDA
from ...components.model_panel import model_panel
from ...components.power_slider import power_slider
from ...models.reading.limits import MAX_FILE_BYTES
from . import data_callbacks, keeping, model_callbacks  # noqa: F401  (they register themselves)
from .settings import SETTINGS

_PAGES = {
    "/": "Explore",
    "/series": "All series",
    "/diagnostics": "Diagnostics",
    "/forecast": "Forecast",
    "/arima": "ARIMA",
    "/compare": "Compare",
    "/learn": "Learn",
}
_DOWNLOADS = {
    "table": "Adjusted series (CSV)",
    "components": "All components and settings (CSV)",
    "workbook": "All components and settings (Excel)",
    "report": "Report (HTML)",
    "python": "Python call that reproduces it",
    "analysis": "Save the analysis (JSON)",
}


def layout() -> html.Div:
    # The tab keeps these across a reload; the file itself is too large for that, and assets/files.js keeps it.
    kept = [dcc.Store(id=name, storage_type="session") for name in ("analysis", "lam", "source", "by-hand", "ticked")]
    passing = [dcc.Store(id=name) for name in ("boot", "incoming", "file", "picked", "asking", "link-query", "go-to")]
    limit: dict[str, Any] = {"data-largest-file": MAX_FILE_BYTES}
    return html.Div(
        [
            html.A("Skip to the charts", href="#main", className="skip"),
            _header(),
            html.Div(
                [
                    html.Aside([data_panel(), model_panel()], id="sidebar"),
                    html.Main([html.Div(id="update-notice"), _lambda_bar(), page_container], id="main", tabIndex=-1),
                ],
                className="workspace",
            ),
            html.Div([html.Span(id="message", role="alert"), html.Button("Dismiss", id="dismiss")], className="toast"),
            dcc.Location(id="url"),
            dcc.Download(id="download"),
            *kept,
            *passing,
            *SETTINGS.stores,
        ],
        id="app",
        **limit,
    )


def _header() -> html.Header:
    links = [
        dcc.Link(name, href=get_relative_path(path), className=f"to-{path[1:] or 'explore'}")
        for path, name in _PAGES.items()
    ]
    items: list[Any] = [html.Button(name, id={"download": key}) for key, name in _DOWNLOADS.items()]
    items += [html.Button("Link to this example", id="make-link"), html.P(id="link", role="status")]
    menu = html.Details(
        [html.Summary("Download", id="downloads-summary"), html.Div(items)], id="downloads", className="menu popover"
    )
    return html.Header(
        [html.Span("Seasonlens", className="brand"), html.Nav(links), html.Span("Working…", className="busy"), menu]
    )


def _lambda_bar() -> html.Div:
    named: dict[str, Any] = {"aria-label": "λ"}
    return html.Div(
        [
            html.Span("λ", className="symbol"),
            hint(LAMBDA, "λ"),
            power_slider("lambda-slider", 1, updatemode="mouseup"),  # assets/drag.js follows the drag itself
            html.Label([html.Span("Exact λ", className="unseen"), dcc.Input(id="lambda-box", debounce=True)]),
            html.Button("Best", id="lambda-best", title="Go to the λ that the data favour"),
        ],
        id="lambda-bar",
        role="group",
        **named,
    )


clientside_callback(
    ClientsideFunction("shell", "lambda"),
    Output("lam", "data"),
    Output("lambda-slider", "value"),
    Output("lambda-box", "value"),
    Input("lam", "data"),
    Input("lambda-slider", "value"),
    Input("lambda-box", "value"),
    Input("lambda-best", "n_clicks"),
    State("analysis", "data"),
    State("arima-best", "data", allow_optional=True),
)
clientside_callback(
    "analysis => Array(3).fill(Boolean(analysis?.held))",
    [Output(control, "disabled") for control in ("lambda-slider", "lambda-box", "lambda-best")],
    Input("analysis", "data"),
)
clientside_callback(
    ClientsideFunction("series", "remember"),
    Input("analysis", "data"),
    Input("lam", "data"),
    State("source", "data"),
    State("by-hand", "data"),
    prevent_initial_call=True,
)
clientside_callback(
    "({ page }) => { document.querySelector(`.to-${page}`).click(); }",
    Input("go-to", "data"),
    prevent_initial_call=True,
)
clientside_callback(ClientsideFunction("shell", "page"), Output("app", "className"), Input("url", "pathname"))
clientside_callback(
    "() => ''",
    Output("message", "children"),
    Input("dismiss", "n_clicks"),
    Input("url", "pathname"),
    prevent_initial_call=True,
)
