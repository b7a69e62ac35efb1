"""Taking work away: the downloads of one series."""

from collections.abc import Callable
from typing import Any

from dash import dcc, set_props

from ...components.explanations import ADJUSTED, FAN, PROFILE, SEASONS
from ...components.figures.adjusted import adjusted_figure
from ...components.figures.likelihood import profile_figure
from ...components.figures.search import fan_figure, season_figure
from ...components.report import report
from ...models.analyses.diagnostics.diagnosis import Diagnosis
from ...models.analyses.forward_search.search import USUAL_LAMBDAS
from ...models.errors import InputError
from ...models.reading import to_csv
from ...models.results.adjustment import Adjustment
from ...models.storage import export, saved
from ..common.page import Situation
from ..common.state import fan, whole_finding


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


def as_download(name: str, ending: str, contents: str | bytes) -> dict[str, Any]:
    """For the component `download`."""
    return dcc.send_bytes(
        contents.encode() if isinstance(contents, str) else contents, f"{export.file_stem(name)}-{ending}"
    )


def send(name: str, ending: str, contents: str | bytes) -> None:
    set_props("download", {"data": as_download(name, ending, contents)})


def download(situation: Situation, kind: object) -> dict[str, Any]:
    """What is downloaded is what the page shows."""
    if not isinstance(kind, str) or kind not in _FILES:
        raise InputError("There is no such download.")
    ending, write = _FILES[kind]
    return as_download(situation.work.column, ending, write(situation.adjustment))
