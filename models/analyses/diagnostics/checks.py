"""The checks of an adjustment. Each gives a verdict in plain words, with advice that applies to this very model."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...fitting.sample import SHORT_YEARS
from ...notes import RAISED_FOR_BAND
from ...numerics.arrays import Floats
from ...results.adjustment import Adjustment
from ...results.remarks import cure_for_level, has_seasonality
from ...selection.outliers import strongest_seasonal_change
from ...significance.seasonality import stable_seasonality
from ...significance.statistic import Statistic
from ...wording import counted, number, p_text

# With this many checks, a 5% level would fault every other sound adjustment.
LEVEL = 0.01
# Users read the latest years, and a fault there is diluted in a test of thirty.
_RECENT_YEARS = 4
# Outliers of one sign in the same season of this many years are a seasonal pattern.
_RECURRING_YEARS = 3
# With fewer observations for each estimated number, a model fits the noise.
_OBSERVATIONS_A_TERM = 5


@dataclass(frozen=True)
class Verdict:
    topic: str
    passed: bool
    finding: str
    figure: str
    advice: str  # what to try; empty if it passed


@dataclass(frozen=True)
class Tests:
    """What the checks share."""

    residuals: dict[str, Statistic]
    seasonality: dict[str, tuple[Statistic, Statistic]]  # before and after adjustment
    adjusted: Floats  # on the working scale, without its outliers


def _verdict(topic: str, passed: bool, good: str, bad: str, figure: str, advice: str) -> Verdict:
    return Verdict(topic, bool(passed), good if passed else bad, figure, "" if passed else advice)


def _seasonality(adjustment: Adjustment, tests: Tests) -> Verdict:
    name = min(("QS", "Stable seasonality (F)"), key=lambda name: tests.seasonality[name][0].p_value)
    figure = f"{name.removesuffix(' (F)')}, {p_text(tests.seasonality[name][0].p_value)}"
    return _verdict(
        "seasonality",
        has_seasonality(adjustment.fit),
        "The series is seasonal.",
        "No seasonality was found.",
        "closed every year" if adjustment.model.sample.unseen_seasons.any() else figure,
        "Leave the series as it is.",
    )


def _level(adjustment: Adjustment, _: Tests) -> Verdict:
    parts = adjustment.decomposition
    return _verdict(
        "level",
        not parts.misses_the_level,
        "The adjusted series is at the level of the data.",
        "The adjusted series is not at the level of the data.",
        f"yearly totals differ by {parts.missed_totals:.1%} on average",
        str(cure_for_level(adjustment.model)),
    )


def _seasonality_left(adjustment: Adjustment, tests: Tests) -> Verdict:
    name = min(("QS", "Kendall-Ord"), key=lambda name: tests.seasonality[name][1].p_value)
    p_value, figure = tests.seasonality[name][1].p_value, f"{name}, {p_text(tests.seasonality[name][1].p_value)}"
    # The tests see the series without its outliers, so they cannot see a pattern that the outliers have taken.
    hidden = _recurring_outliers(adjustment)
    return _verdict(
        "seasonality left",
        p_value >= LEVEL and not hidden,
        "No seasonality is left after adjustment.",
        "Some seasonality is left after adjustment.",
        "in the outliers" if hidden and p_value >= LEVEL else figure,
        "Try another method, or a span that starts after the pattern last changed.",
    )


def _recent_seasonality(adjustment: Adjustment, tests: Tests) -> Verdict:
    period = adjustment.series.period
    stop = np.flatnonzero(np.isfinite(tests.adjusted))[-1] + 1
    p_value = stable_seasonality(tests.adjusted[max(stop - _RECENT_YEARS * period - 1, 0) : stop], period).p_value
    return _verdict(
        "recent seasonality",
        p_value >= LEVEL,
        "The last few years show no seasonality of their own.",
        "Seasonality is left in the last few years.",
        f"F test of the last {_RECENT_YEARS} years, {p_text(p_value)}",
        "The pattern has moved more than the model allows. Analyse a span that starts later.",
    )


def _recurring_outliers(adjustment: Adjustment) -> tuple[int, int] | None:
    """The season in which level shifts, or spikes, of one sign come back most often, and their number."""
    model, seasons = adjustment.model, adjustment.series.seasons()
    columns = zip(model.design.columns, adjustment.fit.estimate.coefficients, strict=True)
    counts = Counter(
        (int(seasons[column.position]), column.role, effect > 0)
        for column, effect in columns
        if column.position is not None and column.source != "SO"
    )
    for (season, *_), count in counts.most_common(1):
        if count >= _RECURRING_YEARS:
            return season, count
    return None


def _absorbed_seasonality(adjustment: Adjustment, _: Tests) -> Verdict:
    recurring = _recurring_outliers(adjustment)
    name = adjustment.series.spoken_seasons[recurring[0]] if recurring else ""
    return _verdict(
        "absorbed seasonality",
        not recurring,
        "No level shift or spike comes back year after year.",
        f"Level shifts or spikes come back in {name}, so they have absorbed seasonality that stays in the series.",
        f"{counted(recurring[1], 'year')}" if recurring else f"none in {_RECURRING_YEARS} years or more",
        f"Replace them with a seasonal change in {name}, or analyse a span in which the pattern holds.",
    )


def _pattern_break(adjustment: Adjustment, _: Tests) -> Verdict:
    date, ratio, critical = strongest_seasonal_change(adjustment.fit)
    when = adjustment.series.spoken(date)
    return _verdict(
        "pattern break",
        ratio < critical,
        "The seasonal pattern has no break that the model misses.",
        f"The seasonal pattern breaks in {when}, and the model does not allow for it.",
        f"largest t ratio {number(ratio, 1)}, against {number(critical, 1)}",
        f"Add a seasonal change at {adjustment.series.label(date)}, or analyse the span after it.",
    )


def _calendar_left(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    if "Trading-day peaks (F)" not in tests.seasonality:
        return None
    spec, p_value = adjustment.model.spec, tests.seasonality["Trading-day peaks (F)"][1].p_value
    if "trading-days" not in spec.calendar:
        advice = "Add trading days to the calendar."
    elif not spec.country:
        advice = "Choose the country, so that its public holidays count."
    else:
        advice = "The weekday pattern may have changed over the years. Analyse a span that starts later."
    return _verdict(
        "calendar left",
        p_value >= LEVEL,
        "No trading-day effect is left.",
        "A trading-day effect is left.",
        f"Spectral peaks, {p_text(p_value)}",
        advice,
    )


def _independence(adjustment: Adjustment, tests: Tests) -> Verdict:
    p_value = tests.residuals["ljung_box"].p_value
    more = "" if {"trading-days", "easter"} <= set(adjustment.model.spec.calendar) else ", more calendar effects"
    return _verdict(
        "independence",
        p_value >= LEVEL,
        "The model’s errors look random.",
        "The model’s errors follow a pattern, so the band may be the wrong width.",
        f"Ljung-Box, {p_text(p_value)}",
        f"Try another method{more}{'' if adjustment.model.sample.is_short else ', or a shorter span'}.",
    )


def _normality(adjustment: Adjustment, tests: Tests) -> Verdict:
    p_value, profile = tests.residuals["jarque_bera"].p_value, adjustment.choices.profile
    if not adjustment.model.sample.held and profile.rejects(adjustment.lam):
        advice = "Move λ to its best value."
    elif not adjustment.choices.asked.left_open(["outliers"]):
        advice = "Let outliers be found automatically."
    else:
        advice = "Lower the outlier threshold, or mark a troubled stretch as disrupted."
    return _verdict(
        "normality",
        p_value >= LEVEL,
        "The errors are close to normal, as the band assumes.",
        "The errors are not normal, so the band may mislead.",
        f"Jarque-Bera, {p_text(p_value)}",
        advice,
    )


def _outliers(adjustment: Adjustment, _: Tests) -> Verdict:
    model = adjustment.model
    return _verdict(
        "outliers",
        not model.has_many_outliers,
        "Outliers are few." if model.outliers else "No observation is treated as an outlier.",
        "There are many outliers, which suggests that the model does not suit the series.",
        f"{len(model.outliers)} in {model.sample.count} {model.series.unit}s",
        "Look for a break in the series, and analyse the span after it.",
    )


def _length(adjustment: Adjustment, _: Tests) -> Verdict:
    model = adjustment.model
    # One parameter is only a scale.
    terms = len(adjustment.parameters) - 1 + len(model.design.columns)
    return _verdict(
        "length",
        not model.sample.is_short and model.informative >= _OBSERVATIONS_A_TERM * terms,
        "The series is long enough for its model.",
        "The series is too short for its model, so the other checks can miss a fault.",
        f"{number(model.sample.years, 1)} years for {counted(terms, 'term')}",
        f"Treat the result as provisional until there are {SHORT_YEARS} years of data."
        if model.sample.is_short
        else "Use a longer span, or a model with fewer terms.",
    )


def _own_quality(adjustment: Adjustment, _: Tests) -> Verdict | None:
    quality = adjustment.decomposition.extraction.quality
    if quality is None:
        return None
    name, value = quality.index[-1], quality["value"].iloc[-1]
    return _verdict(
        "own quality",
        value < 1,
        "The method’s own quality measures accept the adjustment.",
        "The method’s own quality measures reject the adjustment.",
        f"{name} = {number(value)}, against 1",
        "Try a longer seasonal filter, or a model-based method.",
    )


def _power(adjustment: Adjustment, _: Tests) -> Verdict | None:
    if adjustment.model.sample.held:
        return None
    profile, lam = adjustment.choices.profile, adjustment.lam
    low, high = profile.interval
    raised = adjustment.choices.notes_of(RAISED_FOR_BAND) and lam == adjustment.choices.lam
    if adjustment.held:
        advice = "Choose the additive form, which lets λ move."
    elif raised:
        advice = "A lower λ would leave the band unbounded, so try another method."
    else:
        advice = f"Move λ towards {number(profile.estimate)}."
    return _verdict(
        "lambda",
        not profile.rejects(lam),
        f"The data accept λ = {number(lam)}.",
        f"The data reject λ = {number(lam)}.",
        f"95% interval {number(low)} to {number(high)}",
        advice,
    )


# The gravest first, since a summary quotes the first that fails.
CHECKS: tuple[Callable[[Adjustment, Tests], Verdict | None], ...] = (
    _seasonality,
    _level,
    _pattern_break,
    _absorbed_seasonality,
    _seasonality_left,
    _recent_seasonality,
    _own_quality,
    _length,
    _calendar_left,
    _independence,
    _normality,
    _outliers,
    _power,
)
