"""Diagnostics: can I trust this adjustment?"""

from typing import Literal

import numpy as np
from dash import Input, html, register_page

from ..components import diagnostic_tables as tables
from ..components.blocks import (
    PLAIN,
    card,
    chart,
    field,
    folded,
    headline,
    row,
    section,
    switch,
    table,
    warnings_and_notes,
)
from ..components.explanations import AUTOCORRELATIONS, FAN, RESIDUALS
from ..components.figures.components import (
    bars_figure,
    component_figure,
    lines_figure,
    seasonal_pattern_figure,
    si_figure,
)
from ..components.figures.patterns import pattern_charts
from ..components.figures.release import history_figure
from ..components.figures.residuals import correlation_figure, quantile_figure, spectrum_figure
from ..components.figures.search import along_search_figure, fan_figure, fan_limits
from ..components.figures.theme import ACCENT, MUTED, OTHERS, blank
from ..components.verdicts import verdict_list
from ..models.analyses.diagnostics import stability
from ..models.analyses.diagnostics.back_transforms import compare_back_transforms
from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.analyses.forecasting.correlograms import correlogram, cycle_of
from ..models.analyses.forward_search.search import USUAL_LAMBDAS, Search
from ..models.errors import InputError
from ..models.fitting.choices import Choices
from ..models.fitting.model import Model
from ..models.results.adjustment import Adjustment
from ..models.significance.spectrum import spectrum
from ..models.wording import capital, listed
from .common.live import AT_LAMBDA, Drawn, Live
from .common.page import Page, Props, Situation
from .common.state import AtLambda, fan
from .diagnostics_cures import next_trial, not_yet_tried

_MAIN, _REVISIONS, _SEARCH, _WAYS_BACK = map(Live, ("diagnosis", "revisions", "full-search", "ways-back"))
_LAST_YEAR = " Of days, the last year is drawn."
_COMPONENTS = {
    "trend": "The underlying level, with level shifts in it, and often a gap in a disrupted span. Grey is the series.",
    "seasonal": f"What the time of year, and for days the weekday, adds to the series or takes from it.{_LAST_YEAR}",
    "calendar": f"What holidays and the rest of the calendar add or take, such as the mix of weekdays.{_LAST_YEAR}",
    "irregular": "What is left: noise, spikes, transitory changes, and the shaded spans, which were disrupted.",
    "detrended": "The series with its trend held level. At a good λ its swings are of even size.",
}
_FORMS = {
    "trigonometric": "Trigonometric",
    "harrison-stevens": "Harrison-Stevens",
    "heteroscedastic": "Heteroscedastic",
}
_LAST_DATES = 10
# A search of weeks or days is slow, and they reject all but the nearest λ anyway.
_FEW_LAMBDAS = (0.0, 1.0)
_CHANGES = {"%": "Growth, %,", "points": "Change, in points,", "": "Change"}
_PATTERN_WORDS = {
    "yearly": "a yearly pattern",
    "weekday": "a weekday pattern",
    "holidays": "holidays",
    "turn-of-year": "the turn of the year",
    "day-of-month": "the day of the month",
}


def _show(situation: Situation) -> Props:
    by_date = situation.adjustment.series.is_high_frequency
    shown: Props = {"patterns": {"hidden": not by_date}, "by-season": {"hidden": by_date}}
    return situation.analysis() | not_yet_tried() | shown


PAGE = Page(
    "diagnostics",
    show=_show,
    task=next_trial,
    view={"component-scale": "components"},
)


def layout(**_: str) -> html.Div:
    scale = switch("component-scale", {"original": "Original units", "transformed": "Transformed"})
    growth = (
        "The adjusted series’ change on the period before. Where the band covers zero, the season could explain it."
        + _LAST_YEAR
    )
    by_season = "Each short curve is one season’s effect, from the first year to the last; the bar is its average."
    return PAGE.layout(
        headline("Diagnostics", html.Span(id="trust")),
        html.Div([html.Div(id="verdicts"), html.Div(id="cures-tried", **PLAIN)], className="card checks"),
        html.Div(id="diagnosis-notes"),
        html.Section(
            [html.H2("Patterns"), html.Div(id="pattern-charts", className="stack")], id="patterns", hidden=True
        ),
        section(
            "Components",
            "The pieces that the series is split into, each with its 95% band.",
            field("Scale", scale),
            row(
                *(
                    chart(f"{name}-chart", name.capitalize(), words, size="small")
                    for name, words in _COMPONENTS.items()
                ),
                html.Div(
                    chart("pattern-chart", "Seasonal pattern over the years", by_season, size="small"),
                    id="by-season",
                    className="contents",
                ),
                columns=2,
            ),
            chart("growth-chart", html.Span(id="growth-title"), growth, size="small"),
        ),
        section(
            "Estimates",
            "On the transformed scale.",
            row(
                card(
                    "Parameters",
                    tables.ABOUT_PARAMETERS,
                    id_="parameters",
                ),
                card(
                    "Calendar effects and outliers",
                    "A t ratio is an estimate over its standard error; beyond ±2 it is unlikely to be chance. AO "
                    "is a spike, LS a level shift, TC a transitory change, SO a seasonal change, SW a change of swing. "
                    "An effect that drifts is given as it stands at the end. For weeks and days, a national "
                    "holiday’s own effect comes on top of “Any holiday”.",
                    id_="effects",
                ),
            ),
        ),
        section(
            "Residuals",
            "If the model is right, its errors are random and normal.",
            row(
                chart("residual-chart", *RESIDUALS, size="small"),
                chart("residual-acf-chart", "Autocorrelations", AUTOCORRELATIONS, size="small"),
                chart(
                    "quantile-chart",
                    "Normal quantile plot",
                    "Normal residuals lie along the line; points that curl away at the ends are too extreme.",
                    size="small",
                ),
            ),
            card(
                "Tests",
                "p is the chance of so extreme a statistic if the model were right. Below 0.01 it is a clear warning; "
                "but among thousands of dates a faint flaw has a small p too, so the checks go by its size.",
                id_="residual-tests",
            ),
        ),
        section(
            "Seasonality, before and after",
            "There should be some before adjustment, and none left after.",
            row(
                chart(
                    "spectrum-chart",
                    "Spectrum of the changes",
                    "How much variation there is at each frequency. Peaks at S are seasonal, at TD "
                    "trading-day effects, and at W a weekday pattern; adjustment should flatten them.",
                ),
                card(
                    "Tests",
                    "Each looks for a seasonal or weekday pattern in its own way; a small p means that it found "
                    "one. Outliers are taken out first.",
                    id_="seasonality-tests",
                ),
            ),
        ),
        html.Div(id="moving-averages", className="contents"),
        folded("revisions", "Revisions and sliding spans", "How much do estimates change as new data arrive?"),
        folded(
            "full-search",
            "The forward search in full",
            "Does the verdict on λ hold however the search is made, and which dates fit worst?",
        ),
        folded(
            "ways-back",
            "Ways back to the original scale",
            "How much does the method of undoing the transformation matter?",
        ),
        *(store for live in (_MAIN, _REVISIONS, _SEARCH, _WAYS_BACK) for store in live.stores),
    )


class View(AtLambda):
    scale: Literal["original", "transformed"]


@_MAIN.draws(
    View,
    AT_LAMBDA | {"scale": Input("component-scale", "value")},
    [
        *(
            f"{name}-chart"
            for name in (*_COMPONENTS, "pattern", "growth", "residual", "residual-acf", "quantile", "spectrum")
        ),
        *(
            "trust",
            "moving-averages",
            "pattern-charts",
            "diagnosis-notes",
            "verdicts",
            "growth-title",
            "parameters",
            "effects",
            "residual-tests",
            "seasonality-tests",
        ),
    ],
    faults="diagnosis-notes",
)
def draw(request: View) -> Drawn:
    adjustment = request.adjustment()
    diagnosis, series, components = Diagnosis(adjustment), adjustment.series, adjustment.components
    parts, cycle = getattr(components, request.scale), cycle_of(series)
    # Years of days would draw what changes with the weekday as a solid block.
    last_year = max(len(series) - series.period, 0) if series.unit == "day" else 0
    since = dict.fromkeys(("seasonal", "calendar"), last_year)
    sample, parts = (
        adjustment.model.sample,
        parts.assign(trend=parts["trend"].mask(adjustment.decomposition.has_no_trend)),
    )
    units = capital(sample.family.words.scale) if request.scale == "transformed" else None
    acf = correlogram(adjustment.fit.residuals, cycle)
    pair = {"Before": diagnosis.before, "After": diagnosis.after}
    spectra = {name: spectrum(x, cycle, has_tall_peaks=series.is_high_frequency) for name, x in pair.items()}
    return {
        **{
            f"{name}-chart": component_figure(
                sample, parts, name, since.get(name, 0), parts["series"] if name == "trend" else None, units
            )
            for name in _COMPONENTS
        },
        "pattern-chart": blank("See the patterns above.")
        if series.is_high_frequency
        else seasonal_pattern_figure(series, parts["seasonal"]),
        "pattern-charts": _patterns(adjustment),
        "growth-chart": component_figure(
            sample, components.growth, "growth", last_year, units="%" * components.growth_is_relative
        ),
        "growth-title": f"{_CHANGES[components.changes.unit.name]} on the {series.unit} before",
        "residual-chart": bars_figure(series, diagnosis.residuals.set_axis(series.periods()), "Residual", (-2, 2)),
        "residual-acf-chart": correlation_figure(acf["acf"], acf["pacf_se"], cycle),
        "quantile-chart": quantile_figure(diagnosis.residuals),
        "spectrum-chart": spectrum_figure(spectra, (MUTED, ACCENT), series.period),
        "moving-averages": _moving_averages(diagnosis),
        "trust": diagnosis.finding,
        "diagnosis-notes": warnings_and_notes([note for note in adjustment.remarks if not diagnosis.reports(note)]),
        "verdicts": verdict_list(diagnosis),
        "parameters": tables.parameter_table(adjustment),
        "effects": tables.effect_table(adjustment),
        "residual-tests": tables.residual_test_table(diagnosis),
        "seasonality-tests": tables.seasonality_test_table(diagnosis),
    }


def _patterns(adjustment: Adjustment) -> list[object]:
    if not (charts := list(pattern_charts(adjustment))):
        return []
    drawn = listed([_PATTERN_WORDS[each.name] for each in charts])
    lead = f"What is taken out for {drawn}, as a move from the trend. Blue is early in the series and orange late."
    cards = [chart(f"{each.name}-effect-chart", each.title, each.how_to_read, each.figure) for each in charts]
    return [html.P(lead, className="lead"), row(*cards, columns=min(len(cards), 2))]


def _moving_averages(diagnosis: Diagnosis) -> html.Section | None:
    ratios, quality = diagnosis.si_ratios, diagnosis.adjustment.decomposition.extraction.quality
    if ratios is None or quality is None:
        return None
    reading = (
        "The dots are the series without its trend, season by season and from the first year to the last. The line is "
        "the seasonal that X-11 smoothed from them. A cross is what stood in for an extreme value."
    )
    return section(
        "X-11’s own diagnostics",
        "What its moving averages saw, and how well the series suits them.",
        chart("si-chart", "SI ratios by season", reading, si_figure(diagnosis.adjustment.series, ratios)),
        card("M statistics and Q", "Each runs from 0 to 3, and is a warning from 1.", tables.quality_table(quality)),
    )


@_REVISIONS.draws(AtLambda, AT_LAMBDA, ["revisions-panel"], faults="revisions-panel", folded=True)
def draw_revisions(request: AtLambda) -> Drawn:
    adjustment = request.adjustment()
    series, study = adjustment.series, stability.Revisions.of(adjustment)
    how = (
        "First is the adjusted value when that date was the newest; latest is today’s. λ and the specification are "
        "held, and the parameters re-estimated."
    )
    panel = [
        html.P(study.finding),
        row(
            chart("history-chart", "First against latest estimate", how, history_figure(study)),
            chart(
                "revision-chart",
                "Revision of the level",
                "The latest estimate less the first.",
                bars_figure(series, study.levels["revision"], capital(adjustment.model.family.unit.name)),
            ),
        ),
    ]
    return {"revisions-panel": panel + _sliding_spans(adjustment)}


def _sliding_spans(adjustment: Adjustment) -> list[object]:
    try:
        sliding = stability.sliding_spans(adjustment)
    except InputError as error:
        return [html.P(str(error), className="lead")]
    series, limit = adjustment.series, stability.UNSTABLE_PERCENT
    return [
        html.P(
            f"Across sliding spans, {sliding.unstable_share:.0%} of dates differ by more than {limit:g}% of the level. "
            "That grows with the noise in the series, as the band does, so it is not one of the checks."
        ),
        row(
            chart(
                "spans-chart",
                "Sliding spans",
                "The series adjusted on overlapping spans, each a year later than the last.",
                lines_figure(series, dict(sliding.spans.items()), OTHERS),
                "small",
            ),
            chart(
                "spread-chart",
                "Largest difference between spans",
                "At each date that two or more spans cover.",
                bars_figure(series, sliding.spread, "%", (limit,)),
                "small",
            ),
        ),
    ]


def _forms(choices: Choices) -> dict[str, tuple[str, Model]]:
    """Each seasonal form with its name. Weeks and days have only one."""
    model, series = choices.model, choices.model.series
    if series.is_high_frequency:
        return {"own": ("Fan plot", model)}
    # The seasons are chosen at the model's own λ, so that the fans need not be searched again as λ moves.
    volatile = model.spec.volatile_seasons or (Diagnosis(Adjustment.of(choices)).noisiest_season,)
    seasons = ", ".join(series.season_names[k - 1][: 3 if series.period == 12 else None] for k in volatile)
    names = _FORMS | {"heteroscedastic": f"Heteroscedastic ({seasons})"}
    return {form: (name, model.changed(seasonal=form, volatile_seasons=volatile)) for form, name in names.items()}


def _along(current: Search) -> list[html.Figure]:
    """Not for weeks and days, whose twenty variances are estimated at only a few steps."""
    along = [
        chart(
            "variance-path-chart",
            "Variances along the search",
            "At the current λ, on the transformed scale. A late jump shows observations that inflate a variance.",
            along_search_figure(current.variances, "Variance"),
        )
    ]
    if not current.t_ratios.empty:
        along.append(
            chart(
                "t-path-chart",
                "Calendar t ratios along the search",
                "An effect is significant outside ±2. One that crosses only at the end rests on a few dates.",
                along_search_figure(current.t_ratios, "t ratio", (-2, 2)),
            )
        )
    return along


@_SEARCH.draws(AtLambda, AT_LAMBDA, ["full-search-panel"], faults="full-search-panel", folded=True)
def draw_search(request: AtLambda) -> Drawn:
    choices = request.analysis.choices()
    model, series = choices.model, choices.model.series
    (current,) = fan(model, [request.lam])
    forms, lambdas = _forms(choices), _FEW_LAMBDAS if series.is_high_frequency else USUAL_LAMBDAS
    fans = {
        (form, kind): fan(own, (*lambdas, request.lam), kind == "proportional")
        for kind in ("plain", "proportional")
        for form, (_, own) in forms.items()
    }
    limits = fan_limits([search for searches in fans.values() for search in searches[:-1]])
    blocks = np.split(current.order, current.sizes[1:-1] - current.sizes[0])[-_LAST_DATES:]
    last = current.score.iloc[-len(blocks) :].round(2).to_frame("Score after it")
    last.insert(0, "Date", [series.spoken_list(np.sort(block), most=3) for block in blocks])
    return {
        "full-search-panel": [
            row(
                *(
                    chart(
                        f"fan-{form}-{kind}",
                        f"{forms[form][0]}, {kind}",
                        FAN[1],
                        fan_figure(others, at_lambda, limits, request.analysis.decimals(request.lam)),
                        "small",
                    )
                    for (form, kind), (*others, at_lambda) in fans.items()
                ),
                columns=max(len(forms), 2),
            ),
            None if series.is_high_frequency else row(*_along(current)),
            card(
                "The last dates to enter",
                "In the plain search at the current λ, last first: the observations that fit worst.",
                table(last.iloc[::-1], "Subset size"),
            ),
        ]
    }


@_WAYS_BACK.draws(AtLambda, AT_LAMBDA, ["ways-back-panel"], faults="ways-back-panel", folded=True)
def draw_ways_back(request: AtLambda) -> Drawn:
    reference, errors = compare_back_transforms(request.adjustment())
    errors.columns = ["Mean error", "Mean square error", "Mean absolute error", "Mean absolute error, %"]
    explanation = (
        "Simply undoing the transformation gives the median. The other methods estimate the mean, which for an amount "
        "lies above it at any λ below 1."
    )
    return {
        "ways-back-panel": card(
            f"Errors in the adjusted series, against: {reference}", explanation, table(errors, "Method", digits=3)
        )
    }


register_page(__name__, path="/diagnostics", title="Diagnostics · Seasonlens", layout=layout)
