"""Diagnostics: can I trust this adjustment?"""

from typing import Literal

import pandas as pd
from dash import Input, html, register_page

from ..components import diagnostic_tables as tables
from ..components.blocks import (
    PLAIN,
    card,
    chart,
    fault,
    field,
    folded,
    headline,
    notes,
    row,
    section,
    switch,
    table,
)
from ..components.explanations import AUTOCORRELATIONS, FAN, RESIDUALS
from ..components.figures.components import (
    bars_figure,
    component_figure,
    lines_figure,
    seasonal_pattern_figure,
    si_figure,
)
from ..components.figures.release import history_figure
from ..components.figures.residuals import correlation_figure, quantile_figure, spectrum_figure
from ..components.figures.search import along_search_figure, fan_figure, fan_limits
from ..components.figures.theme import ACCENT, MUTED, OTHERS
from ..components.verdicts import verdict_list
from ..models.analyses.diagnostics import stability
from ..models.analyses.diagnostics.back_transforms import compare_back_transforms
from ..models.analyses.diagnostics.diagnosis import Diagnosis
from ..models.analyses.forecasting.correlograms import correlogram
from ..models.analyses.forward_search.search import USUAL_LAMBDAS
from ..models.errors import InputError
from ..models.results.adjustment import Adjustment
from ..models.significance.spectrum import spectrum
from ..models.wording import capital
from .common.live import AT_LAMBDA, Drawn, Live
from .common.page import Page
from .common.state import AtLambda, fan
from .diagnostics_cures import next_trial, not_yet_tried

_MAIN, _REVISIONS, _SEARCH, _WAYS_BACK = map(Live, ("diagnosis", "revisions", "full-search", "ways-back"))
_COMPONENTS = {
    "trend": "The underlying level, with level shifts in it, and often a gap in a disrupted span. Grey is the series.",
    "seasonal": "What the time of year adds to the series or takes from it.",
    "calendar": "What the mix of weekdays, moving feasts and the length of the period add or take.",
    "irregular": "What is left: noise, spikes, transitory changes, and the shaded spans, which were disrupted.",
    "detrended": "The series with its trend held level. At a good λ its swings are of even size.",
}
_FORMS = {
    "trigonometric": "Trigonometric",
    "harrison-stevens": "Harrison-Stevens",
    "heteroscedastic": "Heteroscedastic",
}
_LAST_DATES = 10
_CHANGES = {"%": "Growth, %,", "points": "Change, in points,", "": "Change"}


PAGE = Page(
    "diagnostics",
    show=lambda situation: situation.analysis() | not_yet_tried(),
    task=next_trial,
    view={"component-scale": "components"},
)


def layout(**_: str) -> html.Div:
    scale = switch("component-scale", {"original": "Original units", "transformed": "Transformed"})
    growth = (
        "The adjusted series’ change on the period before. Where the band covers zero, the season could explain it."
    )
    return PAGE.layout(
        headline("Diagnostics", html.Span(id="trust")),
        html.Div([html.Div(id="verdicts"), html.Div(id="cures-tried", **PLAIN)], className="card checks"),
        html.Div(id="diagnosis-notes"),
        section(
            "Components",
            "The pieces that the series is split into, each with its 95% band.",
            field("Scale", scale),
            row(
                *(
                    chart(f"{name}-chart", name.capitalize(), words, size="small")
                    for name, words in _COMPONENTS.items()
                ),
                chart(
                    "pattern-chart",
                    "Seasonal pattern over the years",
                    "Each short curve is one season’s effect, from the first year to the last; the bar is its average.",
                    size="small",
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
                    "A variance says how fast a component may change; zero means that it is fixed. AR and MA "
                    "coefficients tie a value to earlier values and errors.",
                    id_="parameters",
                ),
                card(
                    "Calendar effects and outliers",
                    "A t ratio is an estimate over its standard error; beyond ±2 it is unlikely to be chance. AO "
                    "is a spike, LS a level shift, TC a transitory change, SO a seasonal change, SW a change of swing.",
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
                "p is the chance of so extreme a statistic if the model were right. Below 0.01 it is a clear warning.",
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
                    "How much variation there is at each frequency. Peaks at S are seasonal and at TD "
                    "trading-day effects; adjustment should flatten both.",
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
            "Does the verdict on λ hold for every seasonal form, and which dates fit worst?",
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
    parts, period = getattr(components, request.scale), series.period
    sample, parts = (
        adjustment.model.sample,
        parts.assign(trend=parts["trend"].mask(adjustment.decomposition.has_no_trend)),
    )
    units = capital(sample.family.words.scale) if request.scale == "transformed" else None
    acf = correlogram(adjustment.fit.residuals, period)
    spectra = {"Before": spectrum(diagnosis.before, period), "After": spectrum(diagnosis.after, period)}
    return {
        **{
            f"{name}-chart": component_figure(
                sample, parts, name, 0, parts["series"] if name == "trend" else None, units
            )
            for name in _COMPONENTS
        },
        "pattern-chart": seasonal_pattern_figure(series, parts["seasonal"]),
        "growth-chart": component_figure(
            sample, components.growth, "growth", units="%" * components.growth_is_relative
        ),
        "growth-title": f"{_CHANGES[components.changes.unit.name]} on the {series.unit} before",
        "residual-chart": bars_figure(series, diagnosis.residuals, "Residual", (-2, 2)),
        "residual-acf-chart": correlation_figure(acf["acf"], acf["pacf_se"], period),
        "quantile-chart": quantile_figure(diagnosis.residuals),
        "spectrum-chart": spectrum_figure(spectra, (MUTED, ACCENT), period),
        "moving-averages": _moving_averages(diagnosis),
        "trust": diagnosis.finding,
        "diagnosis-notes": notes(note for note in adjustment.remarks if not diagnosis.reports(note)),
        "verdicts": verdict_list(diagnosis),
        "parameters": tables.parameter_table(adjustment),
        "effects": tables.effect_table(adjustment),
        "residual-tests": tables.residual_test_table(diagnosis.residual_tests),
        "seasonality-tests": tables.seasonality_test_table(diagnosis),
    }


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
        return [fault(str(error))]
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


@_SEARCH.draws(AtLambda, AT_LAMBDA, ["full-search-panel"], faults="full-search-panel", folded=True)
def draw_search(request: AtLambda) -> Drawn:
    choices = request.analysis.choices()
    model, series = choices.model, choices.model.series
    (current,) = fan(model, [request.lam])
    # The seasons are chosen at the model's own λ, so that the fans need not be searched again as λ moves.
    volatile = model.spec.volatile_seasons or (Diagnosis(Adjustment.of(choices)).noisiest_season,)
    names = _FORMS | {
        "heteroscedastic": f"Heteroscedastic ({', '.join(series.season_names[k - 1][:3] for k in volatile)})"
    }
    fans = {
        (form, kind): fan(
            model.changed(seasonal=form, volatile_seasons=volatile),
            (*USUAL_LAMBDAS, request.lam),
            kind == "proportional",
        )
        for kind in ("plain", "proportional")
        for form in names
    }
    limits = fan_limits([search for searches in fans.values() for search in searches[:-1]])
    last = pd.DataFrame(
        {
            "Date": [series.spoken(t) for t in current.steps.entered[1:]],
            "Score after it": current.score.iloc[1:].round(2),
        }
    )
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
    return {
        "full-search-panel": [
            row(
                *(
                    chart(
                        f"fan-{form}-{kind}",
                        f"{names[form]}, {kind}",
                        FAN[1],
                        fan_figure(others, at_lambda, limits, request.analysis.decimals(request.lam)),
                        "small",
                    )
                    for (form, kind), (*others, at_lambda) in fans.items()
                ),
                columns=3,
            ),
            row(*along),
            card(
                "The last dates to enter",
                "In the plain search at the current λ, last first: the observations that fit worst.",
                table(last.iloc[: -_LAST_DATES - 1 : -1], "Subset size"),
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
