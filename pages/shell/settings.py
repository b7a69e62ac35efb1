"""The model panel's controls: what they show for an analysis, and what a change to them asks for."""

from typing import Any

from dash import set_props

from ...components.model_panel import SETTINGS_FORM
from ...models.analyses.diagnostics.verdicts import Diagnosis
from ...models.effects.outliers import KIND_NAMES, locate
from ...models.results.adjustment import Adjustment
from ...models.spec import FULL_CALENDAR, Spec
from ..common.faults import tell
from ..common.form import Form
from ..common.state import Analysis

SETTINGS = Form(SETTINGS_FORM)
_PLAIN = ("method", "country", "outlier_threshold", "seasonal", "band", "moments")


def _values(analysis: Analysis) -> dict[str, Any]:
    """Each control's value."""
    asked, spec = analysis.asked, analysis.spec
    named = {"auto": "auto", (): "none", tuple(sorted(FULL_CALENDAR)): "full"}
    flags = {"zeros": asked.zeros == "missing", "match_totals": asked.match_totals, "rescale": asked.rescale}
    return {name: getattr(asked, name) for name in _PLAIN} | {
        "calendar": named.get(asked.calendar, "chosen"),
        "effects": list(spec.calendar),
        "outliers": "auto" if asked.outliers == "auto" else "listed" if asked.outliers else "none",
        "listed": [" ".join(outlier) for outlier in spec.outliers],
        "volatile_seasons": list(asked.volatile_seasons),
        "regressors": [regressor.name for regressor in asked.regressors],
        "shift": asked.shift or None,
        "flags": [name for name, on in flags.items() if on],
        "frozen": ["frozen"] if asked.parameters else [],
    }


def asked_after(analysis: Analysis, changes: dict[str, Any]) -> Spec:
    """The specification once some controls have new values. Any change sets frozen parameters free."""
    spec, options = analysis.spec, dict[str, Any](parameters=())
    for name, value in changes.items():
        match name:
            case "calendar":
                options[name] = spec.calendar if value == "chosen" else value
            case "effects":
                options["calendar"] = value
            case "outliers":
                options[name] = spec.outliers if value == "listed" else value
            case "listed":
                options["outliers"] = [item.split() for item in value]
            case "regressors":
                options[name] = [regressor for regressor in spec.regressors if regressor.name in value]
            case "shift":
                options[name] = value or 0.0
            case "flags":
                options |= {flag: flag in value for flag in ("match_totals", "rescale")}
                options["zeros"] = "missing" if "zeros" in value else "keep"
            case "frozen":
                pass
            case _:
                options[name] = value
    if changes.get("seasonal") == "heteroscedastic" and not spec.volatile_seasons:
        options["volatile_seasons"] = [Diagnosis(Adjustment.of(analysis.choices())).noisiest_season]
    return analysis.asked.replace(**options)


def show(analysis: Analysis) -> None:
    """Set every control from an analysis."""
    series, spec = analysis.series.observations(), analysis.spec
    options: dict[str, dict[Any, str]] = {
        "listed": {
            f"{kind} {series.label(position)}": f"{series.spoken(position)}, {KIND_NAMES[kind]}"
            for kind, position in locate(spec, series)
        },
        "volatile_seasons": dict(enumerate(series.season_names, start=1)),
        "regressors": {regressor.name: f"{regressor.name} ({regressor.role})" for regressor in spec.regressors},
        "frozen": {"frozen": "Parameters frozen as saved"} if spec.parameters else {},
    }
    SETTINGS.show(_values(analysis), options)
    set_props("outlier-count", {"children": f" ({len(spec.outliers)})" if spec.outliers else ""})
    set_props("volatile-field", {"hidden": spec.seasonal != "heteroscedastic"})


def commit(analysis: Analysis, lam: float | None = None) -> None:
    """Make an analysis the one on screen, at its own λ unless given another."""
    set_props("analysis", {"data": analysis.data()})
    set_props("lam", {"data": analysis.spec.lam if lam is None or analysis.fixed else lam})
    set_props("update-notice", {"children": None})
    show(analysis)
    tell("")


def revise(analysis: Analysis, asked: Spec, lam: float) -> Analysis:
    """Commit new settings for the same series. λ follows the best value unless the user has moved it."""
    revised = Analysis.begin(analysis.series.observations(), asked, analysis.example)
    moved = lam not in (analysis.spec.lam, analysis.best) and asked.lam == analysis.asked.lam
    commit(revised, lam if moved else None)
    return revised
