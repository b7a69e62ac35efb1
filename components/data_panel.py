"""The panel that takes a file, and the preview of how it was read."""

from itertools import zip_longest
from typing import Any

from dash import dcc, html

from ..models.reading import Question, Reading, ReadOptions
from ..models.series.examples import EXAMPLES
from .blocks import dropdown, field, notes, switch

_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "date_order": ("Date order", {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}),
    "decimal": ("Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "frequency": ("Frequency", {12: "Monthly", 4: "Quarterly"}),
    "aggregate": ("Daily or weekly data", {"sum": "Sum by month", "mean": "Mean by month"}),
}
_TYPED = {
    "date_column": ("Column (or row) of the dates", ""),
    "first": ("Analyse from", "the start"),
    "last": ("Analyse to", "the end"),
    "start": ("First date, if the file has none", "1965-01 or 1965Q1"),
    "encoding": ("Text encoding", ""),
}


def reading_option(name: Any) -> dict[str, Any]:
    return {"reading": name}


def data_panel() -> html.Section:
    drop = html.Button(
        [html.Strong("Drop, paste or choose a file"), html.Span("CSV, text, workbook or saved analysis")]
    )
    preview = html.Div(
        [
            html.H2("How the file was read"),
            html.Div(id="reading-form"),
            html.Div(
                [
                    html.Button("Apply", id="apply-reading", className="primary"),
                    html.Button("Close", className="close"),
                ],
                className="actions",
            ),
        ]
    )
    summary = html.Summary(html.Span(id="reading-summary", role="status"), title="See and change how the file was read")
    return html.Section(
        [
            dcc.Upload(drop, id="upload", className="drop", className_active="drop active", style_active={}),
            field(
                "Example",
                dropdown(
                    "example",
                    {key: example.title for key, example in EXAMPLES.items()},
                    placeholder="Or pick an example",
                ),
            ),
            html.Div(field("Series", dropdown("column", {}, searchable=True)), id="column-field", hidden=True),
            html.Details([summary, preview], id="reading", className="reading popover"),
            html.P(id="origin"),
        ],
        id="data-panel",
        className="data-panel",
    )


def reading_form(
    options: ReadOptions, reading: Reading | None, remarks: list[str], question: Question | None
) -> list[Any]:
    """Only what the user chose is filled in. What was detected shows as a hint, and is detected afresh."""
    used = reading.used if reading else ReadOptions()
    seen = reading or question
    menus = ({"sheet": ("Sheet", {name: name for name in seen.sheets})} if seen and seen.sheets else {}) | _CHOICES
    controls: dict[str, Any] = {}
    for name, (title, choices) in menus.items():
        found = choices.get(getattr(used, name), "Automatic")
        controls[name] = field(
            title, dropdown(reading_option(name), choices, getattr(options, name), clearable=True, placeholder=found)
        )
    for name, (title, example) in _TYPED.items():
        box = dcc.Input(
            id=reading_option(name),
            value=getattr(options, name),
            placeholder=str(getattr(used, name) or example or "Automatic"),
        )
        controls[name] = field(title, box)
    # An earlier answer that has no control of its own must still be sent with the next.
    for name, value in options.model_dump(exclude_none=True).items():
        controls.setdefault(name, field(name.capitalize(), dcc.Input(id=reading_option(name), value=value)))
    asked = []
    if question:
        control = controls.pop(question.argument, None)
        if question.choices:
            control = field("Your answer", switch(reading_option(question.argument), dict(question.choices)))
        asked = [html.Div([html.P(question.prompt), control], className="question")]
    return [
        *asked,
        notes(remarks),
        *([_preview(seen.preview)] if seen and seen.preview else []),
        html.Div(list(controls.values()), className="options"),
    ]


def _preview(rows: list[list[str]]) -> html.Pre:
    """As aligned text: a table would be a hundred components, and each one slows every redraw in Dash."""
    heads = [f"Column {k + 1}" for k in range(max(map(len, rows), default=0))]
    columns = [[" ".join(cell.split()) for cell in column] for column in zip_longest(heads, *rows, fillvalue="")]
    aligned = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    lines = ("  │  ".join(cells) for cells in zip(*aligned, strict=True))
    return html.Pre("\n".join(lines), className="preview", tabIndex=0)
