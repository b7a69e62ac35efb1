"""The pieces that every page is built from."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
from dash import dcc, html

from ..models.notes import Change, Note
from ..models.wording import amount, counted
from .figures.theme import Figure, blank

Id = str | dict[str, Any]

# No toolbar: it would offer to send the chart to Plotly's cloud. Each card has its own save buttons.
_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False, "doubleClick": "reset"}


def hint(words: str, about: str, **settings: Any) -> html.Button:
    """A short explanation at hand; assets/access.js shows it.

    It is one element, not three, because every component on the page slows every redraw in Dash.
    """
    return html.Button(
        "?", className="hint", value=words, **_aria(label=f"Explain: {about}", expanded="false"), **settings
    )


def chart(
    id_: Id,
    title: Any,
    how_to_read: str,
    figure: Figure | None = None,
    size: str = "",
    tools: Sequence[Any] = (),
    name: str = "",
    **graph: Any,
) -> html.Figure:
    """`name` is what the chart is called when it is saved, if its `title` would not do."""
    saved_as: dict[str, Any] = {"data-title": name} if name else {}
    first = title[0] if isinstance(title, list) else title
    name = name or (first if isinstance(first, str) else "this chart")
    savers = [
        html.Button(kind.upper(), className="save-chart", value=kind, **_aria(label=f"Save as {kind.upper()}: {name}"))
        for kind in ("png", "svg")
    ]
    caption: list[Any] = [html.Span(title, className="chart-title"), hint(how_to_read, name)]
    caption += [html.Div(list(tools), className="tools")] if tools else []
    config = _CONFIG | graph.pop("config", {})
    return html.Figure(
        [
            html.Figcaption([*caption, *savers]),
            dcc.Graph(id=id_, figure=figure or blank(), config=config, responsive=True, className="graph", **graph),
        ],
        className=f"card chart {size}".strip(),
        **saved_as,
    )


def card(title: str, explanation: str, *children: Any, id_: str | None = None) -> html.Div:
    body = html.Div(list(children), **({"id": id_} if id_ else {}))  # type: ignore[arg-type]
    return html.Div(
        [html.Div([html.H3(title), hint(explanation, title)], className="card-head"), body], className="card"
    )


def row(*children: Any, columns: int | None = None) -> html.Div:
    return html.Div(list(children), className=f"row of-{columns or len(children)}")


def section(title: str, lead: Any, *children: Any) -> html.Section:
    return html.Section([html.H2(title), html.P(lead, className="lead"), *children])


def folded(name: str, title: str, lead: str, *children: Any) -> html.Details:
    """A panel that is computed only while open; `name`-summary counts its openings and closings."""
    summary = html.Summary([html.H2(title), html.Span(lead, className="lead")], id=f"{name}-summary", n_clicks=0)
    body = html.Div(html.P("Computing…", className="pending"), id=f"{name}-panel", className="stack")
    return html.Details([summary, *children, body], className="folded")


def menu(title: Any, *children: Any, kind: str = "", **settings: Any) -> html.Details:
    """It opens over the page, and assets/access.js closes it. The kind "form" is for one that holds fields."""
    classes = f"menu popover {kind}".strip()
    return html.Details([html.Summary(title), html.Div(list(children))], className=classes, **settings)


def headline(title: str, *children: Any) -> html.Div:
    """The page's finding, which the stylesheet lifts above the λ slider."""
    return html.Div([html.H1(title, className="unseen"), html.P(list(children), role="status")], className="finding")


def notes(remarks: Iterable[str | Note]) -> html.Ul | None:
    """A note that is given whole has a button for each change that it offers."""
    offered = {str(each): each.offers if isinstance(each, Note) else () for each in remarks}
    items = [html.Li([words, *offers(changes)] if changes else words) for words, changes in offered.items()]
    return html.Ul(items, className="notes") if items else None


def notes_in_brief(remarks: Sequence[Note], **settings: Any) -> html.Details | None:
    """One line, with a few words for each note that changes how a chart is read. It opens to the notes in full."""
    briefs = [note.brief for note in sorted(remarks, key=lambda note: not note.warns) if note.brief]
    summary = html.Summary(" · ".join([counted(len(remarks), "note"), *briefs]))
    return html.Details([summary, html.Div(notes(remarks))], **settings) if remarks else None


def warnings_and_notes(remarks: Sequence[Note]) -> list[Any]:
    """For a place above a page's charts, where only a warning is worth the room."""
    others = [note for note in remarks if not note.warns]
    return [notes(note for note in remarks if note.warns), notes_in_brief(others, className="in-brief")]


def offers(changes: Iterable[Change]) -> list[html.Button]:
    return [offer(change.words, change) for change in changes]


def offer(words: str, change: Change, **settings: Any) -> html.Button:
    event = sending("ApplyChange", words=change.words, options=change.options)
    return html.Button(words, className="offer", **event, **settings)


def fault(message: str) -> html.P:
    return html.P(message, className="fault", role="alert")


def table(frame: pd.DataFrame, corner: str = "", digits: int = 4) -> html.Div:
    """Text stays text, and numbers are rounded and set flush right."""

    def cell(value: Any) -> html.Td:
        return html.Td(value, className="words") if isinstance(value, str) else html.Td(amount(float(value), digits))

    wordy = [any(isinstance(value, str) for value in values) for _, values in frame.items()]
    heads = [
        html.Th(str(name), scope="col", className="words" * words)
        for name, words in zip(frame.columns, wordy, strict=True)
    ]
    head = html.Tr([html.Th(corner, scope="col", className="words") if corner else html.Td(), *heads])
    body = [html.Tr([html.Th(str(name), scope="row"), *map(cell, values)]) for name, *values in frame.itertuples()]
    return html.Div(html.Table([html.Thead(head), html.Tbody(body)]), className="table", tabIndex=0)


def field(label: str, control: Any, explanation: str = "", kind: str = "") -> html.Div:
    """A control under its name. assets/access.js gives the name to whatever in it takes the focus.

    `kind` is a class for the stylesheet.
    """
    head = [html.Span(label, className="field-name"), *([hint(explanation, label)] if explanation else [])]
    return html.Div([*head, control], className=f"field {kind}".strip(), role="group", **_aria(label=label))


def choices(options: Mapping[Any, str]) -> list[Any]:
    return [{"label": label, "value": value} for value, label in options.items()]


def dropdown(id_: Id, options: Mapping[Any, str], value: Any = None, **settings: Any) -> dcc.Dropdown:
    defaults: dict[str, Any] = {"clearable": False, "searchable": len(options) > 12, "maxHeight": 320}
    return dcc.Dropdown(id=id_, options=choices(options), value=value, **(defaults | settings))


def switch(id_: Id, options: Mapping[Any, str], value: Any = None, **settings: Any) -> dcc.RadioItems:
    """A few exclusive choices in a row; the first is chosen unless told otherwise."""
    chosen = next(iter(options)) if value is None else value
    return dcc.RadioItems(id=id_, options=choices(options), value=chosen, inline=True, className="switch", **settings)


def slider(id_: Id, span: tuple[float, float], step: float, value: float, marks: Any, **settings: Any) -> dcc.Slider:
    """It reports every step of a drag, unless told otherwise."""
    defaults: dict[str, Any] = {"included": False, "allow_direct_input": False, "updatemode": "drag"}
    return dcc.Slider(*span, step, id=id_, value=value, marks=marks, **(defaults | settings))


def ticks(id_: Id, options: Mapping[Any, str], **settings: Any) -> dcc.Checklist:
    return dcc.Checklist(id=id_, options=choices(options), value=[], className="ticks", **settings)


# For a list whose children assets/live.js makes into plain elements. They can send events, but take no callbacks.
PLAIN: dict[str, Any] = {"data-plain": "yes"}


def sending(do: str, /, **fields: Any) -> dict[str, Any]:
    """The attribute by which a button sends an event. The server fills in the file and the series in hand."""
    return {"data-event": json.dumps({"do": do, **fields})}


def action_button(words: Any, do: str, /, **fields: Any) -> html.Button:
    return html.Button(words, **sending(do, **fields))


def remover(what: str, do: str, /, **fields: Any) -> html.Button:
    return html.Button("×", className="remove", title=what, **_aria(label=what), **sending(do, **fields))


def _aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}
