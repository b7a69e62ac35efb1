"""The panel of model settings. Everything but the method is folded away."""

from operator import itemgetter
from typing import Any, get_args

from dash import dcc, html

from ..models.analyses.diagnostics.back_transforms import METHOD_NAMES
from ..models.analyses.forward_search.search import USUAL_LAMBDAS
from ..models.effects.calendar import EFFECT_NAMES, countries
from ..models.effects.interventions import SHAPES
from ..models.engines import ENGINES
from ..models.engines.x11.options import SeasonalFilter
from ..models.spec import LAST_DAY, NO_COUNTRY, Kind
from ..models.wording import number
from ..workspace.wording import UPDATE_MODES
from .blocks import PLAIN, action_button, dropdown, field, remover, sending, switch, ticks

METHODS = {name: engine.label for name, engine in ENGINES.items()}
ABOUT_METHODS = " ".join(engine.about for engine in ENGINES.values())
KINDS = {"auto": "Automatic", "amount": "An amount", "rate": "A rate", "balance": "A balance"}
COUNTING = {0: "Over the period (a flow)", LAST_DAY: "At its end (a stock)"}
_PRESET = "Logs or levels by a test, ratios if in logs, and no disrupted spans or correction of the level"
ABOUT_UPDATE_MODES = (
    "Frozen keeps the saved λ, outliers and parameters, and looks for outliers only among the new values. Refitted "
    "also estimates the parameters anew. Chosen again repeats every automatic choice. Published kept is Frozen for the "
    "new values, and leaves the saved adjusted figures as they are, except any that you open to revision."
)
# The rarer kinds come with a file or a script, and are then listed like any other.
_OFFERED_KINDS: tuple[Kind, ...] = ("AO", "LS", "TC", "SO", "SW", "RP", "TL")
OUTLIER_KINDS = {kind: SHAPES[kind].name.capitalize() for kind in _OFFERED_KINDS}
CALENDARS = {"auto": "Automatic", "none": "None", "full": "Full", "chosen": "As ticked"}
FLAGS = {"match_totals": "Match each year’s total", "rescale": "Rescale as X-13 and JDemetra+ do"}
# The class of the fields that are hidden while the series in hand is of weeks or days.
_BY_MONTH = "by-month"
_DETECTION = {"auto": "Automatic", "none": "None", "listed": "As listed"}


def setting(name: str) -> str:
    return f"set-{name}"


def choices_in_force(
    title: str, choices: dict[str, tuple[str, str]], scope: dict[str, Any], clears: bool = False, stops: bool = False
) -> html.Div | None:
    """One group of choices, each with its words, why it has no effect here if it has none, and its way back."""
    if not choices and not stops:
        return None
    items = [
        html.Li(
            [
                words + f" ({why_idle})" * bool(why_idle),
                remover(f"Clear: {words}", "BackToAutomatic", choice=choice, **scope),
            ],
            className="idle" if why_idle else "",
        )
        for choice, (words, why_idle) in choices.items()
    ]
    head: list[Any] = [html.Span(title)]
    head += [action_button("Clear all", "BackToAutomatic", **scope)] if clears and len(items) > 1 else []
    head += [remover("Stop applying it to this series", "StopApplying")] if stops else []
    return html.Div([html.Div(head, className="field-name"), html.Ul(items)])


def model_panel() -> html.Section:
    return html.Section(
        [
            html.P(
                "These settings are for all the file’s series, on every page. What was set or saved for one series "
                "comes first.",
                className="for-all-note",
            ),
            html.Div(field("Model", switch(setting("method"), METHODS), ABOUT_METHODS), className="method"),
            field("λ for all", dropdown("all-lam", {}), kind="series-only"),
            html.Div(id="in-force", className="in-force", **PLAIN),
            html.Div(_fold("X-11 settings", *_moving_averages()), id="x11-settings", hidden=True),
            _fold(["Kind of series", html.Span(id="kind-in-use")], *_kind()),
            _fold(["Outliers", html.Span(id="outliers-count")], *_outliers()),
            _fold(["Disrupted spans", html.Span(id="disrupted-count")], *_spans()),
            _fold("Level and zeros", *_level_and_zeros()),
            _fold("Calendar and regressors", *_calendar()),
            _fold("More settings", *_more()),
            html.Div(_fold("Apply a saved analysis", *_update()), className="one-series"),
        ],
        id="model-panel",
        className="model-panel",
    )


def revisable_field(name: str) -> html.Div:
    """It is shown only while published figures are kept."""
    box = field("Open to revision", dcc.Input(id=f"{name}-revisable", debounce=True, placeholder="0 periods"))
    return html.Div(box, id=f"{name}-revisable-field", hidden=True)


def _fold(title: Any, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), html.Div(list(children))], className="fold")


def _number(name: str, placeholder: str) -> dcc.Input:
    return dcc.Input(id=setting(name), debounce=True, placeholder=placeholder)


def _moving_averages() -> list[Any]:
    seasonal = {"auto": "Automatic"} | {name: name.replace("x", "×").capitalize() for name in get_args(SeasonalFilter)}
    trend = {"auto": "Automatic"} | {length: f"{length} terms" for length in (5, 7, 9, 13, 17, 23)}
    forms = {
        "additive": "Additive, at any λ",
        "multiplicative": "Multiplicative, λ = 0",
        "blended": "Blended, at any λ",
    }
    return [
        html.Button("X-13’s usual settings", title=_PRESET, **sending("UsePreset", name="x13")),
        field(
            "Form",
            dropdown(setting("x11_mode"), forms),
            "Additive works on the transformed scale, so λ can move. Multiplicative is the classical method of ratios. "
            "Blended is multiplicative at λ = 0 and additive at λ = 1, as X-13 is, and passes smoothly between.",
        ),
        field(
            "Seasonal filter",
            dropdown(setting("seasonal_filter"), seasonal, placeholder="One for each season"),
            "How many years each season is averaged over: 3×3 spans five, and 3×9 eleven. Diagnostics names the "
            "filters that were chosen.",
        ),
        field("Trend filter", dropdown(setting("trend_filter"), trend), "The length of the Henderson average."),
        field(
            "Sigma limits",
            _number("sigma_limits", "1.5 2.5"),
            "An irregular value loses weight from the first number of standard deviations, and has none at the second.",
        ),
    ]


def _kind() -> list[Any]:
    bounds = html.Label(["Bounds of a rate", _number("bounds", "0 to 100")], className="beside")
    return [
        field(
            "The series is",
            html.Div([dropdown(setting("kind"), KINDS), bounds], className="stack"),
            "For an amount, λ is a power of the series. For a rate it is a power of the odds, so results stay within "
            "the bounds, such as 0 to 1, −100 to 100, or 0 to a capacity. For a balance it says how far the swings "
            "follow the series’ own size. Automatic takes a series with negative values for a balance, and any other "
            "for an amount.",
        ),
        field(
            "It is counted",
            dropdown(setting("stock"), COUNTING),
            "A flow, such as sales, adds up over the period. A stock, such as an inventory, is counted on one day, so "
            "what matters is that day’s weekday, and not how many of each the period has.",
            _BY_MONTH,
        ),
    ]


def _outliers() -> list[Any]:
    last = html.Label(["Last date", dcc.Input(id="outlier-last", placeholder="2021-06")], className="beside")
    adder = [
        dropdown("outlier-kind", OUTLIER_KINDS, "AO"),
        html.Div(
            [dcc.Input(id="outlier-date", placeholder="2020-04"), html.Button("Add", id="add-outlier")],
            className="pair",
        ),
        html.Div(last, id="outlier-last-field", hidden=True),
    ]
    return [
        field(
            "Detection",
            dropdown(setting("outliers"), _DETECTION),
            "Outliers are allowed for so that they distort neither λ nor the seasonal pattern, but they stay in the "
            "adjusted series. Untick one to bar its date. The search goes on beside your edits.",
        ),
        ticks(setting("listed"), {}),
        field(
            "Add an outlier",
            html.Div(adder, className="stack"),
            "A spike lasts one period, a level shift for ever, and a transitory change fades. A ramp moves the level "
            "steadily between two dates, and a temporary shift holds it apart between them. Except in weeks and days, "
            "a seasonal change alters one season’s effect for good, and a change of swing the size of them all. Type "
            "the date, or click it on the Explore chart.",
        ),
        field(
            "Threshold",
            _number("outlier_threshold", "About 4 to 5, by length"),
            "How many standard errors make an outlier. A lower number finds more.",
        ),
    ]


def _spans() -> list[Any]:
    ends = [
        dcc.Input(id=f"span-{end}", placeholder=example) for end, example in (("first", "2020-03"), ("last", "2021-06"))
    ]
    return [
        field(
            "Finding spans",
            dropdown(setting("disrupted"), _DETECTION),
            "A collapse, such as a lockdown, stays in the adjusted series but has no say in λ or in the seasonal "
            "pattern of other years. Untick a span to remove it.",
        ),
        ticks(setting("spans"), {}),
        field("From", ends[0], "Type the two dates, or click them on the Explore chart while this panel is open."),
        field("To", ends[1]),
        html.Button("Set the span", id="add-span", title="It replaces any span that it overlaps"),
    ]


def _level_and_zeros() -> list[Any]:
    zeros = {"auto": "Automatic", "closed": "Closed or shut down", "keep": "Ordinary values", "missing": "Missing"}
    yes_or_no = {"auto": "Automatic", "yes": "Yes", "no": "No"}
    return [
        field(
            "Keep the level",
            dropdown(setting("keep_level"), yes_or_no),
            "Below λ = 1 the adjusted series lies under the data’s yearly average, far under if the seasons are deep. "
            "A smooth factor lifts it back. Automatic does so if the yearly totals would be missed by over 2%.",
        ),
        field(
            "Zeros are",
            dropdown(setting("zeros"), zeros),
            "Closed seasons, shutdowns and the time before a launch are left out of the model, so that λ can move. "
            "Zeros among small counts are ordinary values, and hold λ at 1. For a rate, all this is of the values on "
            "either bound.",
        ),
        field(
            "Never below zero",
            dropdown(setting("non_negative"), yes_or_no),
            "Cut the adjusted series and its band off at zero, if the data are never negative.",
        ),
        field(
            "Add a constant",
            _number("shift", "0"),
            "Added before transforming and taken off after, for a series with zeros or negative values.",
        ),
    ]


def _calendar() -> list[Any]:
    places = {NO_COUNTRY: "None"} | dict(sorted(countries().items(), key=itemgetter(1)))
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
            dropdown(setting("calendar"), CALENDARS),
            "Effects of the calendar that are removed with the seasonal. Automatic keeps those that the data show. "
            "For months or longer periods, trading days gives each weekday its own effect, and working days sets "
            "weekdays against weekends. A daily series loses its weekday pattern whatever is ticked.",
        ),
        ticks(setting("effects"), EFFECT_NAMES),
        field(
            "Public holidays",
            dropdown(setting("country"), places, clearable=True, placeholder="Automatic"),
            "An automatic calendar tests the holidays and moving feasts of this country, or else of every country, and "
            "keeps what is clearly there. For months or longer periods, in other calendars and in the presets, its "
            "holidays count as days of rest unless they are ticked above. Its own weekend is used too.",
        ),
        html.Div(
            field(
                "Region", dropdown(setting("region"), {}, clearable=True, searchable=True, placeholder="Whole country")
            ),
            id="region-field",
            hidden=True,
        ),
        field(
            "Your own regressor",
            html.Div(adder, className="stack"),
            "Another column of the file that explains part of the series, and the component that its effect "
            "belongs to.",
        ),
        ticks(setting("regressors"), {}),
    ]


def _more() -> list[Any]:
    forms = {
        "trigonometric": "Trigonometric",
        "harrison-stevens": "Harrison-Stevens",
        "heteroscedastic": "Heteroscedastic",
    }
    ways_back = {key: name for key, name in METHOD_NAMES.items() if key != "exact"} | {
        "median": "The median, as in X-13"
    }
    powers = {step / 4: number(step / 4) for step in range(-4, 9)}
    fan = dropdown("fan-lambdas", powers, list(USUAL_LAMBDAS), multi=True, searchable=False, closeOnSelect=False)
    search = field(
        "Forward search",
        switch("search-kind", {"plain": "Plain", "proportional": "Proportional"}),
        "The order in which observations join the fit in the fan plot. Plain takes the best-fitting one next; "
        "proportional does so while keeping the seasons in balance. It has the profile’s own model, unless you let "
        "the outliers and disrupted spans enter, to see what they would do.",
    )
    entering = ticks("outliers-enter", {"enter": "Let the outliers enter it"})
    ends = [
        html.Label([words, _number(f"model_{end}", example)], className="beside")
        for end, words, example in (("first", "From", "the start"), ("last", "To", "the end"))
    ]
    return [
        field(
            "Model span",
            html.Div(ends, className="stack"),
            "λ, the model and its effects are estimated on these dates alone, such as from 2010-01. The whole series "
            "is still adjusted.",
            _BY_MONTH,
        ),
        html.Div([search, entering, field("Curves in the fan plot", fan)], className="explore-only stack"),
        field(
            "Seasonal form",
            dropdown(setting("seasonal"), forms),
            "How the structural model’s seasonal pattern may drift. The first two are alike; heteroscedastic lets "
            "chosen seasons drift at their own pace.",
            _BY_MONTH,
        ),
        html.Div(
            field("Seasons with their own variance", dropdown(setting("volatile_seasons"), {}, multi=True)),
            id="volatile-field",
            hidden=True,
        ),
        field(
            "Uncertainty",
            dropdown(setting("uncertainty"), {"auto": "Automatic", "full": "Full", "plug-in": "Plug-in"}),
            "Plug-in takes λ and the model’s parameters as known, as the official programs do, and so "
            "is too narrow. Full allows for their error too. Automatic is full unless the model was chosen at a "
            "given λ.",
        ),
        field(
            "Band",
            dropdown(setting("band"), {"equal-tailed": "Equal-tailed", "highest-density": "Highest-density"}),
            "Equal-tailed leaves 2.5% on each side. Highest-density is the shortest band that holds 95%.",
        ),
        field(
            "Way back to the original scale",
            dropdown(setting("moments"), ways_back),
            "How the mean is computed when the transformation is undone. Diagnostics compares the methods.",
        ),
        field(
            "Corrections",
            ticks(setting("flags"), FLAGS),
            "Matching totals (Denton’s method) bends the adjusted series smoothly so that each year adds up as the "
            "data do. Rescaling, for months or longer periods, makes the seasonal factors average one, as the "
            "official programs do in logs.",
        ),
    ]


def _update() -> list[Any]:
    return [
        field(
            "The saved model is",
            dropdown("update-mode", UPDATE_MODES, placeholder="As it was saved"),
            f"Load the longer series first. {ABOUT_UPDATE_MODES}",
        ),
        revisable_field("update"),
        dcc.Upload(html.Button("Choose the saved analysis…"), id="apply-saved"),
    ]
