"""Callbacks of the data panel: opening examples, files and links, and changing how a file is read."""

from dataclasses import asdict
from typing import Any

from dash import ALL, ClientsideFunction, Input, State, callback, clientside_callback, ctx, set_props

from ...components.blocks import choices, notes
from ...components.data_panel import reading_form, reading_option
from ...models.batch.sets import SavedSet, is_a_set
from ...models.batch.task import Settings
from ...models.errors import InputError
from ...models.notes import CALENDAR_CORRECTED, sentences
from ...models.reading import Question, Reading, ReadOptions, RefusedTable, names_an_analysis
from ...models.results.adjustment import Adjustment
from ...models.series.examples import EXAMPLES
from ...models.series.observations import observe
from ...models.spec import Spec
from ...models.storage import saved
from ..common.faults import tell
from ..common.lead import LeadAtLambda, lead_chart
from ..common.state import Analysis
from .links import read_link
from .settings import commit, show
from .source import File, Source, read

OPENING_EXAMPLE = "company_x"
_IN_HAND = (State("file", "data"), State("source", "data"), State("analysis", "data"))
# What Explore last asked for, if it is the page on screen.
_SCENE = State("lead-request", "data", allow_optional=True)

clientside_callback(ClientsideFunction("files", "boot"), Input("url", "pathname"))
clientside_callback(
    ClientsideFunction("files", "receive"),
    Input("upload", "contents"),
    State("upload", "filename"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("files", "keep"), Input("source", "data"), State("incoming", "data"), State("file", "data")
)
clientside_callback(
    ClientsideFunction("files", "pick"),
    Input("column", "value"),
    State("source", "data"),
    State("by-hand", "data"),
    prevent_initial_call=True,
)


@callback(
    Input("boot", "data"),
    State("analysis", "data"),
    State("source", "data"),
    State("file", "data"),
    prevent_initial_call=True,
)
def start(query: str, analysis: object, source: object, file: object) -> None:
    """Open the link if there is one, or else what this tab had, or else the opening example."""
    if query == "handed over":  # from Python, and on its way as an upload
        return
    try:
        if link := read_link(query):
            open_example(link.example, link.column, link.reading, link.options, link.lam)
            return
        refusal = "The data from Python are no longer on offer. Call explore again." * query.startswith("?open=")
    except InputError as error:
        refusal = f"The link cannot be opened. {error}"
    if analysis is None:
        open_example(OPENING_EXAMPLE)
    else:
        show(Analysis.checked(analysis))
        _show_again(Source.checked(source), file)
    tell(refusal)


def opening_analysis() -> Analysis:
    example = EXAMPLES[OPENING_EXAMPLE]
    table = read(File.of_example(OPENING_EXAMPLE), ReadOptions()).table
    return Analysis.begin(observe(table[example.column]), Spec.checked(example.options), OPENING_EXAMPLE)


def _show_again(source: Source, file: object) -> None:
    if file is None or source.column is None:
        _show_source(source, None)
    else:
        reading = read(file, source.options)
        _show_source(source.model_copy(update={"column": reading.find(source.column)}), reading)


@callback(Input("example", "value"), State("source", "data"), prevent_initial_call=True)
def choose_example(key: str | None, source: object) -> None:
    if key is not None and (source is None or key != Source.checked(source).example):
        open_example(key)


def open_example(
    key: str,
    column: str | None = None,
    reading: ReadOptions | None = None,
    options: Spec | None = None,
    lam: float | None = None,
) -> None:
    file = File.of_example(key)
    file.data()  # refuses an unknown example
    source = Source(
        token=file.token, example=key, options=reading or ReadOptions(), column=column or EXAMPLES[key].column
    )
    _open(file, source, options, lam)


@callback(Input("incoming", "data"), _SCENE, prevent_initial_call=True)
def open_upload(incoming: object, scene: dict[str, Any] | None) -> None:
    file = File.checked(incoming)
    source = Source(token=file.token, name=file.name)
    set_props("choose-cells", {"hidden": True})
    if is_a_set(data := file.data()):
        members = [member for member in SavedSet.loads(data).members if member.specification]
        if not members:
            raise InputError("No series of the saved set could be adjusted, so there is nothing to open.")
        open_with(file, source, members[0].name, Settings.of(members[0]))
        go_to("series", file.token)
        return
    if not (saved.looks_saved(data) and names_an_analysis(data)):
        try:
            _draw_at_once(_open(file, source), scene)
        except RefusedTable:
            set_props("choose-cells", {"hidden": False})
            raise
        return
    adjustment = saved.loads(data)
    _commit_as_it_is(adjustment, adjustment.choices.asked)
    set_props("update-notice", {"children": notes(sentences(adjustment.choices.notes_of(CALENDAR_CORRECTED)))})
    _show_source(source, None)


def _commit_as_it_is(adjustment: Adjustment, asked: Spec, example: str | None = None) -> None:
    """On the page λ is the slider's business, so the settings leave it automatic."""
    asked = asked.replace(lam="auto") if isinstance(asked.lam, float) else asked
    commit(Analysis.of(adjustment.choices, asked, example), adjustment.lam)


def open_with(file: File, source: Source, column: str, settings: Settings) -> None:
    """Open one series of the file with the settings that it has on the page All series."""
    reading = read(file, source.options)
    _show_source(source.model_copy(update={"column": column}), reading)
    _commit_as_it_is(settings.adjustment(observe(reading.table[column])), settings.asked, source.example)


def go_to(page: str, occasion: object) -> None:
    """The occasion makes this request differ from the last one for the same page."""
    set_props("go-to", {"data": {"page": page, "occasion": occasion}})


@callback(Input("choose-cells", "n_clicks"), State("incoming", "data"), prevent_initial_call=True)
def choose_cells(_: int, incoming: object) -> None:
    """A refused file takes the place of the one in hand only when the user asks to look into it."""
    file = File.held(incoming)
    source = Source(token=file.token, name=file.name)
    try:
        _open(file, source)
    except RefusedTable as refusal:
        _ask(source, refusal.as_question())


@callback(Input("picked", "data"), *_IN_HAND, _SCENE, prevent_initial_call=True)
def choose_column(
    picked: dict[str, Any], file: object, source: dict[str, Any], analysis: object, scene: dict[str, Any] | None
) -> None:
    column = picked["column"]
    if picked.get("settings"):
        open_with(File.held(file), Source.checked(source), column, Settings.checked(picked["settings"]))
        return
    asked = _carried_over(analysis, source)
    asked = asked and asked.replace(regressors=(), shift=0)
    _draw_at_once(_open(File.held(file), Source.checked(source | {"column": column}), asked), scene)


def _draw_at_once(analysis: Analysis | None, scene: dict[str, Any] | None) -> None:
    """On Explore the lead chart goes with this reply, unless it must wait for another engine's model."""
    if analysis and scene and not scene.get("overlay") and not scene.get("beside"):
        request = LeadAtLambda.checked(scene | {"analysis": analysis, "lam": analysis.spec.lam})
        set_props("lead", {"data": lead_chart(request)["lead"]})


def _carried_over(analysis: object, source: dict[str, Any]) -> Spec | None:
    """Within one file the settings stay, except for those that were fitted to one series and span."""
    before = Analysis.checked(analysis)
    if before.series.name != source.get("column"):
        return None
    dated = {name: getattr(before.asked, name) and "auto" for name in ("outliers", "disrupted")}
    return before.asked.replace(**dated, parameters=())


@callback(
    Input("apply-reading", "n_clicks"),
    State(reading_option(ALL), "value"),
    *_IN_HAND,
    prevent_initial_call=True,
)
def read_again(_: int, values: list[Any], file: object, source: dict[str, Any], analysis: object) -> None:
    names = [control["id"]["reading"] for control in ctx.states_list[0]]
    options = ReadOptions.checked({name: value or None for name, value in zip(names, values, strict=True)})
    _open(File.held(file), Source.checked(source | {"options": options}), _carried_over(analysis, source))


def _open(file: File, source: Source, asked: Spec | None = None, lam: float | None = None) -> Analysis | None:
    """Read the file and analyse one series. Whatever fails, the last good analysis stays on screen."""
    try:
        reading = read(file, source.options)
    except Question as question:
        _ask(source, question)
        return None
    column = reading.find(source.column) or reading.table.columns[0]
    _show_source(source.model_copy(update={"column": column}), reading)
    if asked is None:
        example = EXAMPLES.get(source.example or "")
        asked = Spec.checked(example.options if example else {})
    try:
        analysis = Analysis.begin(observe(reading.table[column]), asked, source.example)
    except InputError as error:
        raise InputError(f"“{column}” cannot be adjusted, so the charts stay as they were. {error}") from error
    commit(analysis, lam)
    return analysis


def _ask(source: Source, question: Question) -> None:
    _show_source(source.model_copy(update={"column": None}), None, question)
    tell("")


def _show_source(source: Source, reading: Reading | None, question: Question | None = None) -> None:
    columns = choices({name: name for name in reading.table}) if reading else []
    if reading and source.column:
        summary, remarks = reading.summary(source.column), reading.notes_for(source.column)
    else:
        summary, remarks = ("One question about this file" if question else "Only the series on screen is at hand", [])
    example = EXAMPLES.get(source.example or "")
    set_props("source", {"data": source.model_dump(mode="json", exclude_defaults=True)})
    set_props("data-panel", {"className": "data-panel example" if example else "data-panel"})
    set_props("example", {"value": source.example})
    set_props("origin", {"children": f"{example.shows} Source: {example.credit}" if example else source.name})
    set_props("column", {"options": columns, "value": source.column})
    set_props("column-field", {"hidden": len(columns) < 2})
    set_props("see-all", {"children": f"See all {len(columns):,} series at once"})
    set_props("regressor-column", {"options": columns, "value": None})
    set_props("reading-summary", {"children": summary + (" ⚠" if remarks else "")})
    above, below = reading_form(source.options, reading, remarks, question)
    seen = reading or question
    set_props("reading-remarks", {"children": above})
    set_props("reading-options", {"children": below})
    set_props("choose-cells", {"hidden": True})
    set_props("asking", {"data": {"open": bool(question), "excerpt": seen and asdict(seen.excerpt)}})


clientside_callback(ClientsideFunction("files", "ask"), Input("asking", "data"), prevent_initial_call=True)
