"""The card of Compare that shows a tree of totals."""

from typing import Any

from dash import html

from ..models.batch import Hierarchy
from ..models.notes import sentences
from ..models.wording import counted
from .blocks import dropdown, hint, notes

_RECONCILINGS = {"least-squares": "Least squares", "bottom-up": "Bottom-up", "keep-top": "Keep the top"}
_TREE = (
    "These series were found to be sums or differences of others. Each is adjusted as on All series, and each verdict "
    "is for parts that have their own λ and model. Choose a total to see its comparison below."
)
_RECONCILE = (
    "Series that are adjusted one by one do not add up. Least squares moves them all until they do, and the side that "
    "is closer to the truth moves less. Bottom-up adds up the lowest level. Keep the top leaves the highest total as "
    "it is, and moves the rest. This changes the download of all levels, and not the comparison below."
)


def tree_card() -> html.Div:
    """assets/tree.js fills it in."""
    named_as: dict[str, Any] = {"aria-label": "Reconcile by"}
    head = [
        html.H2("The totals in this file"),
        hint(_TREE, "the totals"),
        html.Progress(id="tree-progress", value="0", max=1, title="Series and totals done so far"),
        html.Span(className="spacer"),
        html.Span("Reconcile by", className="field-name"),
        hint(_RECONCILE, "reconciling"),
        html.Div(dropdown("reconcile", _RECONCILINGS, "least-squares"), role="group", className="field", **named_as),
        html.Button("Download all levels", id="tree-download"),
    ]
    heads = [html.Th(name, scope="col", className="words") for name in ("Total", "Closer to the truth", "Its parts")]
    body = html.Div(html.Table([html.Thead(html.Tr(heads)), html.Tbody(id="tree-rows")]), className="table")
    finding = html.Div(id="tree-finding", role="status")
    return html.Div([html.Div(head, className="card-head"), body, finding], id="tree", className="card", hidden=True)


def tree_finding(result: Hierarchy) -> list[Any]:
    """Its warnings stand beside it, and its other notes are folded away."""
    warnings = [html.P(str(note), className="warning") for note in result.remarks if note.warns]
    others = sentences(note for note in result.remarks if not note.warns)
    folded = [html.Details([html.Summary(counted(len(others), "note")), notes(others)])] if others else []
    return [html.P(result.finding), *warnings, *folded]
