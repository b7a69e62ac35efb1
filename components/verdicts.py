"""The checks of an adjustment, and the cures that were tried for it."""

from collections.abc import Sequence
from typing import Any

from dash import html

from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.analyses.diagnostics.improvement import Alternative, conclusion, cures_among, in_order
from ..models.analyses.diagnostics.verdict import TRY_CURES, Verdict
from ..models.notes import Change
from ..models.wording import amount, counted, number
from .blocks import hint, offer, offers, sending

_MARKS = {"passed": "✓", "doubt": "~", "failed": "!"}
# What it is to fail a check, where its topic does not say.
_FAILURES = {
    "data": "faulty data",
    "seasonality": "no seasonality",
    "level": "level missed",
    "newest values": "a new break",
    "lambda": "λ rejected",
    "length": "too short",
    "independence": "pattern in the errors",
    "normality": "uneven errors",
    "tails": "very large errors",
    "day of month left": "day-of-month pattern left",
    "weekday left": "weekday pattern left",
    "outliers": "many outliers",
}
_ABOUT = (
    "Fit is the gain in log-likelihood over the adjustment as it is, less a cost for each added term; a few units mean "
    "nothing. Revision is how far eight recent first estimates have moved since, on average. A check can be passed by "
    "luck, so a change helps only if it also fits better, brings no new fault, and is not revised more. Another "
    "method, a seasonal change, a span or a later start helps only if it mends a fault."
)


def standing(verdict: Verdict) -> str:
    return "passed" if verdict.passed else "failed" if verdict.is_fault else "doubt"


def verdict_list(diagnosis: Diagnosis) -> list[Any]:
    """Those that pass are folded into one line."""
    failed, passed = [*diagnosis.faults, *diagnosis.doubts], [each for each in diagnosis.verdicts if each.passed]
    line = f"{counted(len(passed), 'other check' if failed else 'check')} {'passes' if len(passed) == 1 else 'pass'}"
    folded = html.Details([html.Summary(line), _listed(passed)], className="passing")
    return [_listed(failed), folded] if failed else [folded]


def _listed(verdicts: Sequence[Verdict]) -> html.Ul:
    def item(verdict: Verdict) -> html.Li:
        kind = standing(verdict)
        mark = html.Span(_MARKS[kind], className="mark", role="img", title=kind.capitalize())
        # A button says it better than the advice for a script does.
        words: list[Any] = [html.Strong(verdict.finding), " ", html.Span(f"({verdict.figure})", className="figure")]
        words += offers(verdict.offers) or ([] if verdict.advice in ("", TRY_CURES) else [" ", verdict.advice])
        return html.Li([mark, html.Span(words)], className=kind)

    return html.Ul([item(verdict) for verdict in verdicts], className="verdicts")


def cure_button(**settings: Any) -> html.Button:
    about = "Try a few other models, and see whether any does better"
    return html.Button("Try cures", title=about, **sending("task", page="diagnostics"), **settings)


def cure_progress(done: int, changes: Sequence[Change]) -> html.P:
    bar = html.Progress(value=str(done), max=len(changes), **{"aria-label": "Cures tried"})  # type: ignore[arg-type]
    return html.P([bar, f" Trying {done} of {len(changes) - 1}: {changes[done].words}…"], role="status")


def cure_table(alternatives: Sequence[Alternative], official: str | None, unit: str, revised_in: str) -> list[Any]:
    """`unit` is that of a distance from the `official` series, and `revised_in` that of a revision."""
    heads = ["Alternative", "Checks passed", "Fails", "Fit", "Revision", *[f"From “{official}”"] * bool(official)]
    cures = cures_among(alternatives)

    def size(value: float | None, unit: str) -> html.Td:
        return html.Td("–" if value is None else amount(value, 2) + unit)

    def line(each: Alternative) -> html.Tr:
        name = html.Th([each.words, *[html.Span(" helps", className="helps")] * (each in cures)], scope="row")
        if each.refusal:
            return html.Tr([name, html.Td(f"It cannot be used. {each.refusal}", className="words", colSpan=len(heads))])
        failing = [
            html.Span(_FAILURES.get(topic, topic), className=kind)
            for kind in ("faults", "doubts")
            for topic in getattr(each, kind)
        ]
        gain = "–" if each.gain is None or not each.options else "+" * (each.gain >= 0.05) + number(each.gain, 1)
        label: dict[str, Any] = {"aria-label": f"Apply: {each.words}"}
        button = offer("Apply", Change(each.words, each.options), **label) if each.options else None
        cells = [html.Td(f"{each.passed} of {each.checks}"), html.Td(failing or "none", className="words topics")]
        cells += [html.Td(gain), size(each.revision, revised_in), *[size(each.distance, unit)] * bool(official)]
        return html.Tr([name, *cells, html.Td(button)])

    head = [html.Th(name, scope="col", className="words" * (k in (0, 2))) for k, name in enumerate(heads)]
    table = html.Table([html.Thead(html.Tr([*head, html.Td()])), html.Tbody(list(map(line, in_order(alternatives))))])
    return [
        html.Div([html.P(conclusion(alternatives), role="status"), hint(_ABOUT, "the cures")], className="card-head"),
        html.Div(table, className="table", tabIndex=0),
    ]
