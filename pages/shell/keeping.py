"""Taking work away: the downloads of one series."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from dash import dcc, set_props

from ...components.explanations import ADJUSTED, FAN, PROFILE, SEASONS, UNADJUSTED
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
from ...models.storage.spc import writing
from ..common.page import Situation
from ..common.state import fan, whole_finding
from .data import caption_of


def _report(adjustment: Adjustment, caption: Mapping[str, str]) -> str:
    model, profile, lam = adjustment.model, adjustment.choices.profile, adjustment.lam
    decimals = 2 if lam in (adjustment.choices.lam, profile.estimate) else 4
    charts = {ADJUSTED: adjusted_figure(adjustment, decimals=decimals, label=UNADJUSTED)}
    if not model.sample.held:
        search, *others = fan(model, (lam, *USUAL_LAMBDAS))
        charts[PROFILE] = profile_figure(profile, lam, decimals)
        charts[FAN] = fan_figure(others, search, decimals=decimals)
        charts[SEASONS] = season_figure(search, decimals)
    return report(Diagnosis(adjustment), caption, whole_finding(profile), charts)


def _annotated(adjustment: Adjustment, table: pd.DataFrame) -> str:
    return export.annotated_csv(table, export.settings(adjustment) | export.units_published(adjustment))


# The end of each file's name, and its contents.
_FILES: dict[str, tuple[str, Callable[[Adjustment], str | bytes]]] = {
    "table": ("adjusted.csv", lambda adjustment: to_csv(adjustment.table)),
    "components": ("components.csv", lambda adjustment: _annotated(adjustment, export.all_components(adjustment))),
    "factors": ("factors.csv", lambda adjustment: to_csv(export.for_publication(adjustment))),
    "workbook": ("adjusted.xlsx", export.adjustment_workbook),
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


def download(situation: Situation, kind: object) -> tuple[dict[str, Any], str]:
    """What is downloaded is what the page shows. It comes with a remark on anything that the file cannot hold."""
    if kind == "x13":
        written = writing.write(situation.adjustment)
        return as_download(situation.work.column, "x13.spc", written.text), " ".join(written.caveats)
    files = _FILES | {"report": ("report.html", lambda adjustment: _report(adjustment, caption_of(situation)))}
    if not isinstance(kind, str) or kind not in files:
        raise InputError("There is no such download.")
    ending, write = files[kind]
    return as_download(situation.work.column, ending, write(situation.adjustment)), ""
