"""The browser's callbacks that turn what the user does to a control into an event for exchange.py."""

import json
from typing import get_args

from dash import ALL, ClientsideFunction, Input, Output, State, clientside_callback

from ...components.data_panel import reading_option
from ...models.spec import OverASpan
from ..common.page import Page
from . import data, settings


def listen(pages: list[Page]) -> None:
    ids = {
        *settings.CONTROLS,
        *settings.VIEW,
        *data.CONTROLS,
        *(id_ for page in pages for id_ in (*page.controls, *page.view)),
    }
    clientside_callback(ClientsideFunction("workspace", "arrive"), Output("arrived", "data"), Input("page", "data"))
    clientside_callback(
        ClientsideFunction("workspace", "changed"),
        *(Input(id_, "value", allow_optional=True) for id_ in sorted(ids - {"weight"})),
        Input({"weight": ALL}, "value"),
        prevent_initial_call=True,
    )
    dates = {"date": "outlier-date", "last": "outlier-last"}
    _sends("AddOutlier", ["add-outlier", *dates.values()], kind="outlier-kind", **dates)
    clientside_callback(
        f"(kind) => !{json.dumps(get_args(OverASpan))}.includes(kind)",
        Output("outlier-last-field", "hidden"),
        Input("outlier-kind", "value"),
        prevent_initial_call=True,
    )
    clientside_callback(
        "(kinds, kind) => kinds.some(({ value }) => value === kind) ? dash_clientside.no_update : kinds[0].value",
        Output("outlier-kind", "value"),
        Input("outlier-kind", "options"),
        State("outlier-kind", "value"),
        prevent_initial_call=True,
    )
    _sends("SetSpan", ["add-span", "span-first", "span-last"], first="span-first", last="span-last")
    _sends("AddRegressor", ["add-regressor"], column="regressor-column", role="regressor-role")
    clientside_callback(
        ClientsideFunction("files", "read"),
        Input("apply-reading", "n_clicks"),
        State("apply-reading", "value"),
        State(reading_option(ALL), "value"),
        prevent_initial_call=True,
    )
    for id_, do in (("upload", "read"), ("apply-saved", "ApplySaved"), ("apply-set", "ApplySaved")):
        clientside_callback(
            f"(contents, name) => seasonlens.receive('{id_}', '{do}', contents, name)",
            Input(id_, "contents"),
            State(id_, "filename"),
            prevent_initial_call=True,
        )


def _sends(do: str, triggers: list[str], **fields: str) -> None:
    """A button, and Enter in any of its boxes, send an action whose fields are the values of some controls."""
    button, *boxes = triggers
    values = f"Object.fromEntries({json.dumps(list(fields))}.map((name, k) => [name, all[{len(triggers)} + k] ?? '']))"
    clientside_callback(
        f"(...all) => void seasonlens.send({{ do: '{do}', ...{values} }})",
        Input(button, "n_clicks"),
        *(Input(box, "n_submit") for box in boxes),
        *(State(id_, "value") for id_ in fields.values()),
        prevent_initial_call=True,
    )
