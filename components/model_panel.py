"""The panel of model settings. Everything but the method is folded away."""

from typing import Any

from dash import dcc, html

from ..models.analyses.diagnostics.back_transforms import METHOD_NAMES
from ..models.effects.calendar import EFFECT_NAMES, countries
from ..models.effects.outliers import KIND_NAMES
from ..models.engines import ENGINES
from ..models.engines.structural.search import USUAL_LAMBDAS
from ..models.wording import number
from .blocks import REMEMBERED, dropdown, field, switch, ticks

SETTINGS_FORM = "setting"
METHODS = {name: engine.label for name, engine in ENGINES.items()}
ABOUT_METHODS = " ".join(engine.about for engine in ENGINES.values())


def setting(name: Any) -> dict[str, Any]:
    return {SETTINGS_FORM: name}


def model_panel() -> html.Section:
    search = field(
        "Forward search",
        switch("search-kind", {"plain": "Plain", "proportional": "Proportional"}, **REMEMBERED),
        "The order in which observations join the fit in the fan plot. Plain takes the best-fitting one next; "
        "proportional does so while keeping the seasons in balance.",
    )
    return html.Section(
        [
            html.Div(field("Model", switch(setting("method"), METHODS), ABOUT_METHODS), className="method"),
            html.Div(search, className="explore-only"),
            ticks(setting("frozen"), {}),
            _fold(["Outliers", html.Span(id="outlier-count")], *_outliers()),
            _fold("Calendar and regressors", *_calendar()),
            _fold("More settings", *_more()),
            _fold("Apply a saved analysis", *_update()),
        ],
        className="model-panel",
    )


def _fold(title: Any, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), html.Div(list(children))], className="fold")


def _number(name: str, placeholder: str) -> dcc.Input:
    return dcc.Input(id=setting(name), debounce=True, placeholder=placeholder)


def _outliers() -> list[Any]:
    adder = [
        dropdown("outlier-kind", {kind: name.capitalize() for kind, name in KIND_NAMES.items()}, "AO"),
        html.Div(
            [dcc.Input(id="outlier-date", placeholder="2020-04"), html.Button("Add", id="add-outlier")],
            className="pair",
        ),
    ]
    return [
        field(
            "Detection",
            dropdown(setting("outliers"), {"auto": "Automatic", "none": "None", "listed": "As listed"}),
            "Outliers are allowed for so that they distort neither λ nor the seasonal pattern, but they stay in the "
            "adjusted series. Untick one to remove it.",
        ),
        ticks(setting("listed"), {}),
        field(
            "Add an outlier",
            html.Div(adder, className="stack"),
            "A spike lasts one period, a level shift for ever, and a transitory change fades. Type the date, or "
            "click it on the Explore chart.",
        ),
        field(
            "Threshold",
            _number("outlier_threshold", "About 4, by length"),
            "How many standard errors make an outlier. A lower number finds more.",
        ),
    ]


def _calendar() -> list[Any]:
    roles = {"calendar": "Calendar (removed)", "trend": "Trend (kept)", "irregular": "Irregular (kept)"}
    adder = [
        dropdown("regressor-column", {}, placeholder="Another column", searchable=True),
        html.Div(
            [dropdown("regressor-role", roles, "calendar"), html.Button("Add", id="add-regressor")], className="pair"
        ),
    ]
    return [
        field(
            "Calendar effects",
            dropdown(setting("calendar"), {"auto": "Automatic", "none": "None", "full": "Full", "chosen": "As ticked"}),
            "Effects of the calendar that are removed with the seasonal. Trading days gives each weekday its own "
            "effect, and working days sets weekdays against weekends. Automatic keeps those that are significant.",
        ),
        ticks(setting("effects"), EFFECT_NAMES),
        field(
            "Public holidays",
            dropdown(setting("country"), countries(), clearable=True, placeholder="None"),
            "A country’s public holidays count as Sundays in the trading-day and working-day effects.",
        ),
        field(
            "Your own regressor",
            html.Div(adder, className="stack"),
            "Another column of the file that explains part of the series, and the component that its effect belongs "
            "to.",
        ),
        ticks(setting("regressors"), {}),
    ]


def _more() -> list[Any]:
    forms = {
        "trigonometric": "Trigonometric",
        "harrison-stevens": "Harrison-Stevens",
        "heteroscedastic": "Heteroscedastic",
    }
    flags = {
        "zeros": "Treat zeros as missing",
        "match_totals": "Match each year’s total",
        "rescale": "Rescale as X-13 and JDemetra+ do",
    }
    powers = {step / 4: number(step / 4) for step in range(-4, 9)}
    fan = dropdown(
        "fan-lambdas", powers, list(USUAL_LAMBDAS), multi=True, searchable=False, closeOnSelect=False, **REMEMBERED
    )
    return [
        html.Div(field("Curves in the fan plot", fan), className="explore-only"),
        field(
            "Seasonal form",
            dropdown(setting("seasonal"), forms),
            "How the structural model’s seasonal pattern may drift. The first two are alike; heteroscedastic lets "
            "chosen seasons drift at their own pace.",
        ),
        html.Div(
            field("Seasons with their own variance", dropdown(setting("volatile_seasons"), {}, multi=True)),
            id="volatile-field",
            hidden=True,
        ),
        field(
            "Band",
            dropdown(setting("band"), {"equal-tailed": "Equal-tailed", "highest-density": "Highest-density"}),
            "Equal-tailed leaves 2.5% on each side. Highest-density is the shortest band that holds 95%.",
        ),
        field(
            "Way back to the original scale",
            dropdown(setting("moments"), {key: name for key, name in METHOD_NAMES.items() if key != "exact"}),
            "How the mean is computed when the transformation is undone. Diagnostics compares the methods.",
        ),
        field(
            "Add a constant",
            _number("shift", "0"),
            "Added before transforming and taken off after, for a series with zeros or negative values.",
        ),
        field(
            "Corrections",
            ticks(setting("flags"), flags),
            "Matching totals (Denton’s method) bends the adjusted series smoothly so that each year adds up as the "
            "data do. Rescaling makes the seasonal factors average one, as the official programs do in logs.",
        ),
    ]


def _update() -> list[Any]:
    return [
        field(
            "Model",
            switch("update-mode", {"frozen": "Frozen", "again": "Re-estimated"}),
            "Load the longer series first. Frozen keeps the saved λ, outliers and parameters; re-estimated makes "
            "every automatic choice again.",
        ),
        dcc.Upload(html.Button("Choose the saved analysis…"), id="apply-saved"),
    ]
