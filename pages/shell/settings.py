"""The model panel's controls: what they show for an analysis, and what a change to them asks for."""

import re
from typing import Any

from dash import set_props

from ...components.model_panel import SETTINGS_FORM
from ...models.analyses.diagnostics.diagnosis import Diagnosis
from ...models.effects.calendar import regions
from ...models.effects.outliers import KIND_NAMES, locate
from ...models.engines import engine_of
from ...models.engines.x11.options import X11Options
from ...models.fitting.sample import locate_spans, span_labels
from ...models.results.adjustment import Adjustment
from ...models.spec import FULL_CALENDAR, Spec
from ..common.faults import tell
from ..common.form import Form
from ..common.state import Analysis

SETTINGS = Form(SETTINGS_FORM)
_PLAIN = ("method", "outlier_threshold", "seasonal", "uncertainty", "band", "moments", "zeros", "x11_mode")
# The options that the panel has a control for.
PANEL_OPTIONS = (
    *_PLAIN, "calendar", "country", "regressors", "outliers", "disrupted", "keep_level", "non_negative", "shift",
    "volatile_seasons", "match_totals", "rescale", "seasonal_filter", "trend_filter", "sigma_limits", "calendar_test",
)  # fmt: skip
_YES_OR_NO = {"auto": "auto", True: "yes", False: "no"}


def _values(analysis: Analysis) -> dict[str, Any]:
    """Each control's value."""
    asked, spec = analysis.asked, analysis.spec
    named = {"auto": "auto", (): "none", tuple(sorted(FULL_CALENDAR)): "full"}
    flags = {"match_totals": asked.match_totals, "rescale": asked.rescale}
    country, _, region = (asked.country or "").upper().partition("-")
    return {name: getattr(asked, name) for name in _PLAIN} | {
        "calendar": named.get(asked.calendar, "chosen"),
        "effects": list(spec.calendar),
        "country": country or None,
        "region": f"{country}-{region}" if region else None,
        "keep_level": _YES_OR_NO[asked.keep_level],
        "non_negative": _YES_OR_NO[asked.non_negative],
        "disrupted": _detection(asked.disrupted),
        "spans": [" ".join(span) for span in spec.disrupted],
        "outliers": _detection(asked.outliers),
        "listed": [" ".join(outlier) for outlier in spec.outliers],
        "volatile_seasons": list(asked.volatile_seasons),
        "regressors": [regressor.name for regressor in asked.regressors],
        **{name: _last(getattr(asked, name)) for name in ("seasonal_filter", "trend_filter")},
        "sigma_limits": " ".join(f"{limit:g}" for limit in asked.sigma_limits),
        "shift": asked.shift or None,
        "flags": [name for name, on in flags.items() if on],
        "frozen": ["frozen"] if spec.parameters else [],
    }


def _last(filters: Any) -> Any:
    """Of those for each pass, as a script may give them, the final one."""
    return filters[-1] if isinstance(filters, tuple) else filters


def _detection(asked: object) -> str:
    return "auto" if asked == "auto" else "listed" if asked else "none"


def asked_after(analysis: Analysis, changes: dict[str, Any]) -> Spec:
    """The specification once some controls have new values. Any change sets frozen parameters free."""
    spec, options = analysis.spec, dict[str, Any](parameters=())
    for name, value in changes.items():
        match name:
            case "calendar":
                options[name] = spec.calendar if value == "chosen" else value
            case "effects":
                options["calendar"] = value
            case "outliers" | "disrupted":
                options[name] = getattr(spec, name) if value == "listed" else value
            case "spans":
                options["disrupted"] = [item.split() for item in value]
            case "region":
                options.setdefault("country", value or (spec.country or "").partition("-")[0] or None)
            case "listed":
                options["outliers"] = [item.split() for item in value]
            case "regressors":
                options[name] = [regressor for regressor in spec.regressors if regressor.name in value]
            case "shift":
                options[name] = value or 0.0
            case "sigma_limits":
                options[name] = re.findall(r"[^\s,;]+", value) if value else X11Options().sigma_limits
            case "x11_mode":
                # Under the preset's test of logs against levels, a series in levels would not follow the change.
                options |= {name: value, "lam": "auto"}
            case "flags":
                options |= {flag: flag in value for flag in ("match_totals", "rescale")}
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
    spans = locate_spans(spec, series)
    options: dict[str, dict[Any, str]] = {
        "listed": {
            f"{kind} {series.label(position)}": f"{series.spoken(position)}, {KIND_NAMES[kind]}"
            for kind, position in locate(spec, series)
        },
        "spans": {
            " ".join(labels): series.spoken_span(span)
            for labels, span in zip(span_labels(spans, series), spans, strict=True)
        },
        "region": regions(spec.country) if spec.country else {},
        "volatile_seasons": dict(enumerate(series.season_names, start=1)),
        "regressors": {regressor.name: f"{regressor.name} ({regressor.role})" for regressor in spec.regressors},
        "frozen": {"frozen": "Parameters frozen as saved"} if spec.parameters else {},
    }
    SETTINGS.show(_values(analysis), options)
    set_props("outlier-count", {"children": f" ({len(spec.outliers)})" if spec.outliers else ""})
    set_props("span-count", {"children": f" ({len(spans)})" if spans else ""})
    # Compare has many series, so it hides what was found for this one.
    finds = [f"finds-{name}" for name in analysis.asked.left_open(["outliers", "disrupted", "calendar"])]
    set_props("model-panel", {"className": " ".join(["model-panel", *finds])})
    set_props("x11-settings", {"hidden": X11Options not in engine_of(spec).options})
    set_props("leave-preset", {"hidden": analysis.asked.lam == "auto"})
    set_props("region-field", {"hidden": not options["region"]})
    set_props("volatile-field", {"hidden": spec.seasonal != "heteroscedastic"})


def commit(analysis: Analysis, lam: float | None = None, by_hand: bool = False) -> None:
    """Make an analysis the one on screen, at its own λ unless given another."""
    set_props("analysis", {"data": analysis.model_copy(update={"by_hand": by_hand}).data()})
    set_props("lam", {"data": analysis.spec.lam if lam is None or analysis.held else lam})
    set_props("update-notice", {"children": None})
    show(analysis)
    tell("")


def revise(analysis: Analysis, asked: Spec, lam: float) -> Analysis:
    """Commit new settings for the same series. λ follows the best value unless the user has moved it."""
    revised = Analysis.begin(analysis.series.observations(), asked, analysis.example)
    moved = lam not in (analysis.spec.lam, analysis.best) and asked.lam == analysis.asked.lam
    commit(revised, lam if moved else None, by_hand=True)
    return revised
