"""The panel that takes a file, and the preview of how it was read."""

from typing import Any

import pandas as pd
from dash import dcc, get_relative_path, html

from ..models.reading import Question, Reading, ReadOptions
from ..models.reading.dates.fiscal import year_in_words
from ..models.series.examples import EXAMPLES
from .blocks import PLAIN, action_button, dropdown, field, notes, remover, switch

_Menu = tuple[str, dict[Any, str]]  # a title, and the words for each value
_CHOICES: dict[str, _Menu] = {
    "date_order": ("Date order", {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}),
    "decimal": ("Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "frequency": ("Frequency", {12: "Monthly", 4: "Quarterly"}),
    "aggregate": ("Combine days or rows by", {"sum": "Sum", "mean": "Mean", "share": "Sum, with weeks shared"}),
}
# These are shown only for a file that they apply to.
_RARE_CHOICES: dict[str, _Menu] = {
    "year_start": ("Fiscal year", {month: year_in_words(month) for month in range(1, 13)}),
    "week_date": ("A week’s date is its", {"first": "First day", "middle": "Fourth day", "last": "Last day"}),
    "gap": (
        "Gap of years",
        {"real": "Real", "first": "Trust the start", "last": "Trust the end"},
    ),
    "direction": ("The values run", {"across": "Line by line", "down": "Down each column"}),
}
_TYPED = {
    "cells": ("Range of cells", "such as B5:F120"),
    "date_column": ("Date column (or row)", ""),
    "first": ("Analyse from", "the start"),
    "last": ("Analyse to", "the end"),
    "start": ("First date, if not shown", "1965-01 or 1965Q1"),
    "time_zone": ("Time zone", "such as Europe/Berlin"),
    "encoding": ("Text encoding", ""),
}
_FORMATS = (
    "CSV, text, Excel, OpenDocument, HTML, PC-Axis, JSON-stat, SDMX, JDemetra+, gretl, Stata or Parquet, also zipped; "
    "a saved analysis; X-13 specifications, together with their data; or cells that you paste"
)


def reading_option(name: Any) -> dict[str, Any]:
    return {"reading": name}


def data_panel() -> html.Section:
    drop = html.Button(html.Strong("Drop or choose a file"), title=_FORMATS)
    preview = html.Div(
        [
            html.H2(id="reading-title"),
            html.Div(
                [
                    html.Div(id="reading-remarks"),
                    # assets/files.js draws the cells: as components, they would slow every redraw in Dash.
                    html.Div(id="reading-cells"),
                    html.Div(id="reading-options", className="options"),
                ],
                id="reading-form",
            ),
            html.Div(
                [
                    html.Button("Apply", id="apply-reading", className="primary"),
                    html.Button("Close", className="close"),
                ],
                className="actions",
            ),
        ]
    )
    recent = html.Div([html.Ul(id="recent-files", **PLAIN), action_button("Remove all", "RemoveFiles")])
    summary = html.Summary(html.Span(id="reading-summary", role="status"), title="See and change how the file was read")
    return html.Section(
        [
            html.P("Take the seasons out of your data.", className="purpose"),
            dcc.Upload(
                drop, id="upload", multiple=True, className="drop", className_active="drop active", style_active={}
            ),
            field(
                "Example",
                dropdown(
                    "example",
                    {key: example.title for key, example in EXAMPLES.items()},
                    placeholder="Or pick an example",
                ),
            ),
            html.Div(
                [
                    field("Series", dropdown("column", {}, searchable=True)),
                    dcc.Link("", href=get_relative_path("/series"), id="see-all"),
                ],
                id="column-field",
                hidden=True,
            ),
            html.Details([summary, preview], id="reading", className="reading popover"),
            html.P(id="origin"),
            html.P(id="stand-in-note", className="notice"),
            html.Details(
                [html.Summary(["Recent files", html.Span(id="recent-count")]), recent],
                id="recent",
                className="fold",
                hidden=True,
            ),
        ],
        id="data-panel",
        className="data-panel",
    )


def recent_file(key: str, name: str, edits: str, is_in_hand: bool) -> html.Li:
    opener = action_button([name, html.Small(f" {edits}")], "Open", file=key)
    return html.Li([opener, remover(f"Remove {name}", "RemoveFiles", only=key)], className="in-hand" * is_in_hand)


def reading_form(
    options: ReadOptions, reading: Reading | None, remarks: list[str], question: Question | None
) -> tuple[list[Any], list[Any]]:
    """What goes above the preview, which is the question and the notes, and the controls that go below it."""
    controls = _controls(options, reading, question)
    if question is None:
        lead = [controls.pop("aggregate")] if reading and reading.rhythm else []
        return [*lead, notes(remarks)], list(controls.values())
    answer = controls.pop(question.argument, None)
    if question.choices:
        answer = field("Your answer", switch(reading_option(question.argument), dict(question.choices)))
    asked = html.Div([html.P(question.prompt), answer, controls.pop("split_by", None)], className="question")
    return [asked], list(controls.values())


def _controls(options: ReadOptions, reading: Reading | None, question: Question | None) -> dict[str, Any]:
    """Only what the user chose is filled in. What was detected shows as a hint, and is detected afresh."""
    used, seen = reading.used if reading else options, reading or question
    menus: dict[str, _Menu] = {}
    if seen and seen.sheets:
        menus["sheet"] = "Sheet", {name: name for name in seen.sheets}
    if splits := [*(seen.splits if seen else []), *filter(None, [options.split_by])]:
        menus["split_by"] = "One series for each", {name: name for name in splits}
    menus |= _CHOICES | {name: menu for name, menu in _RARE_CHOICES.items() if getattr(used, name)}
    rhythm = reading.rhythm if reading else None
    if rhythm and not options.aggregate:
        del menus["frequency"]
    # Weeks that come as periods, as numbered ones do, leave no doubt about their days.
    are_dated_weeks = reading and rhythm == "week" and isinstance(reading.table.index, pd.DatetimeIndex)
    if options.aggregate == "share" or are_dated_weeks:
        menus["week_date"] = _RARE_CHOICES["week_date"]
    controls: dict[str, Any] = {}
    for name, (title, choices) in menus.items():
        found = choices.get(getattr(used, name), "Do not split" if name == "split_by" else "Automatic")
        controls[name] = field(
            title, dropdown(reading_option(name), choices, getattr(options, name), clearable=True, placeholder=found)
        )
    for name, (title, example) in _TYPED.items():
        hint = str(getattr(used, name) or example or "Automatic")
        controls[name] = field(
            title, dcc.Input(id=reading_option(name), value=getattr(options, name), placeholder=hint)
        )
    if rhythm:
        controls["aggregate"] = field(
            "Analyse", switch(reading_option("aggregate"), _ways(rhythm, used), used.aggregate)
        )
    return controls


def _ways(rhythm: str, used: ReadOptions) -> dict[str, str]:
    """To take weeks or days. An empty answer leaves the option unset."""
    period = "quarter" if used.frequency == 4 else "month"
    ways = {"": f"The {rhythm}s as they are", "sum": f"Sums by {period}", "mean": f"Means by {period}"}
    return ways | {"share": f"Sums by {period}, with weeks shared"} if rhythm == "week" else ways
