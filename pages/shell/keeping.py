"""Taking work away, and bringing it back next month."""

from collections.abc import Callable
from typing import Any

from dash import ALL, ClientsideFunction, Input, Output, State, callback, clientside_callback, ctx, dcc, html, set_props

from ...components.blocks import chart
from ...components.explanations import ADJUSTED, FAN, PROFILE, SEASONS
from ...components.figures.adjusted import adjusted_figure, revision_figure
from ...components.figures.likelihood import profile_figure
from ...components.figures.search import fan_figure, season_figure
from ...components.report import report
from ...models.analyses.diagnostics.diagnosis import Diagnosis
from ...models.analyses.forward_search.search import USUAL_LAMBDAS
from ...models.analyses.update import Mode, apply_to
from ...models.engines import ARIMA
from ...models.reading import to_csv
from ...models.results.adjustment import Adjustment
from ...models.storage import export, saved
from ..common.form import CURRENT, current
from ..common.state import Analysis, fan, whole_finding
from .links import write_link
from .settings import commit
from .source import File, Source


def _report(adjustment: Adjustment) -> str:
    model, profile, lam = adjustment.model, adjustment.choices.profile, adjustment.lam
    decimals = 2 if lam in (adjustment.choices.lam, profile.estimate) else 4
    charts = {ADJUSTED: adjusted_figure(adjustment, decimals=decimals)}
    if not model.sample.held:
        search, *others = fan(model, (lam, *USUAL_LAMBDAS))
        charts[PROFILE] = profile_figure(profile, lam, decimals)
        charts[FAN] = fan_figure(others, search, decimals=decimals)
        charts[SEASONS] = season_figure(search, decimals)
    return report(Diagnosis(adjustment), whole_finding(profile), adjustment.notes, charts)


# The end of each file's name, and its contents.
_FILES: dict[str, tuple[str, Callable[[Adjustment], str | bytes]]] = {
    "table": ("adjusted.csv", lambda adjustment: to_csv(adjustment.table)),
    "components": ("components.csv", lambda a: export.annotated_csv(export.all_components(a), export.settings(a))),
    "workbook": ("adjusted.xlsx", export.adjustment_workbook),
    "report": ("report.html", _report),
    "python": ("adjust.py", export.python_call),
    "analysis": ("analysis.json", saved.dumps),
}


def send(name: str, ending: str, contents: str | bytes) -> None:
    data = contents.encode() if isinstance(contents, str) else contents
    set_props("download", {"data": dcc.send_bytes(data, f"{export.file_stem(name)}-{ending}")})


@callback(
    Input({"download": ALL}, "n_clicks"),
    State("arima-best", "data", allow_optional=True),
    *CURRENT,
    prevent_initial_call=True,
)
def download(_: list[int], arima_best: float | None, *state: object) -> None:
    """What is downloaded is what is shown, and two of the pages always show the ARIMA model."""
    view = current(*state)
    ending, write = _FILES[ctx.triggered_id["download"]]
    send(view.analysis.series.name, ending, write(view.adjustment(None if arima_best is None else ARIMA)))


@callback(
    Output("link-query", "data"),
    Input("make-link", "n_clicks"),
    State("source", "data"),
    *CURRENT,
    prevent_initial_call=True,
)
def make_link(clicks: int, source: object, *state: object) -> dict[str, Any]:
    return {"query": write_link(current(*state), Source.checked(source)), "clicks": clicks}


clientside_callback(
    ClientsideFunction("files", "link"),
    Output("link", "children"),
    Input("link-query", "data"),
    Input("downloads-summary", "n_clicks"),
    prevent_initial_call=True,
)


@callback(Input("apply-saved", "contents"), State("update-mode", "value"), *CURRENT, prevent_initial_call=True)
def apply_saved(contents: str | None, mode: Mode, *state: object) -> None:
    if contents is None:
        return
    set_props("apply-saved", {"contents": None})  # or the same file could not be chosen twice
    previous = saved.loads(File.checked({"token": "", "contents": contents}).data())
    update = apply_to(previous, current(*state).analysis.series.observations(), mode)
    commit(Analysis.of(update.adjustment.choices, update.adjustment.choices.asked), by_hand=True)
    revised = chart(
        "revision-notice-chart",
        "What was revised",
        "The adjusted series of the saved analysis, and the same series now that there are more data.",
        revision_figure(previous, update.adjustment),
        "small",
    )
    set_props(
        "update-notice",
        {"children": html.Details([html.Summary(update.finding), revised], open=True, className="notice")},
    )
