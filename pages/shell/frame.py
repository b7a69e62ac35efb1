"""The layout around every page."""

from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    page_container,
)

from ...components.blocks import hint, menu, sending
from ...components.data_panel import data_panel
from ...components.model_panel import model_panel
from ...components.power_slider import power_slider
from ...models.families.amounts import Amounts
from ...models.reading.limits import MAX_FILE_BYTES
from ..common.page import PAGES
from . import exchange  # noqa: F401  (its route registers itself)
from .data import link_button
from .listening import listen

_LINKS = {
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
    "factors": "Factors and changes (CSV)",
    "components": "All components and settings (CSV)",
    "workbook": "All components and settings (Excel)",
    "report": "Report (HTML)",
    "python": "Python call that reproduces it",
    "x13": "Specification for X-13 (.spc)",
    "analysis": "Save the analysis (JSON)",
}


def layout() -> html.Div:
    limit: dict[str, Any] = {"data-largest-file": MAX_FILE_BYTES}
    return html.Div(
        [
            html.A("Skip to the charts", href="#main", className="skip"),
            _header(),
            html.Div(
                [
                    html.Aside([data_panel(), model_panel()], id="sidebar"),
                    html.Main(
                        [html.Div(id="refusal"), html.Div(id="update-notice"), _lambda_bar(), page_container],
                        id="main",
                        tabIndex=-1,
                    ),
                ],
                className="workspace",
            ),
            html.Div([html.Span(id="message", role="alert"), html.Button("Dismiss", id="dismiss")], className="toast"),
            dcc.Location(id="url"),
            dcc.Download(id="download"),
            dcc.Store(id="excerpt"),
        ],
        id="app",
        **limit,
    )


def _header() -> html.Header:
    links = [
        dcc.Link(name, href=get_relative_path(path), className=f"to-{path[1:] or 'explore'}")
        for path, name in _LINKS.items()
    ]
    items: list[Any] = [
        html.Button(name, id=f"download-{key}", **sending("download", kind=key)) for key, name in _DOWNLOADS.items()
    ]
    items += [
        html.Button(id="make-link", **link_button(False)),
        html.P(id="link-remark", role="status"),
        html.P(id="link"),
    ]
    history = html.Div(
        [html.Button(do.capitalize(), id=do, disabled=True, **sending(do)) for do in ("undo", "redo")],
        className="history",
    )
    return html.Header(
        [
            html.Span("Seasonlens", className="brand"),
            html.Nav(links),
            html.Span("Working…", className="busy"),
            history,
            menu("Download", *items, id="downloads"),
        ]
    )


def _lambda_bar() -> html.Div:
    named: dict[str, Any] = {"aria-label": "λ"}
    return html.Div(
        [
            html.Span("λ", className="symbol"),
            hint(Amounts.words.about, "λ", id="lambda-hint"),
            power_slider("lambda-slider", 1, updatemode="mouseup"),  # assets/drag.js follows the drag itself
            html.Label([html.Span("Exact λ", className="unseen"), dcc.Input(id="lambda-box", debounce=True)]),
            html.Button(
                "Best", id="lambda-best", title="Go to the λ that the data favour", **sending("MoveLambda", lam=None)
            ),
        ],
        id="lambda-bar",
        role="group",
        **named,
    )


listen(list(PAGES.values()))
clientside_callback(ClientsideFunction("files", "excerpt"), Input("excerpt", "data"), prevent_initial_call=True)
clientside_callback(ClientsideFunction("shell", "page"), Output("app", "className"), Input("url", "pathname"))
clientside_callback(
    "() => ''",
    Output("message", "children"),
    Input("dismiss", "n_clicks"),
    Input("url", "pathname"),
    prevent_initial_call=True,
)
