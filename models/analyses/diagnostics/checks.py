"""The checks of the adjusted values. To fail one is a fault: the values are wrong, and that is shown in red."""

from collections import Counter

import numpy as np

from ...notes import BREAK_TOO_NEW
from ...results.adjustment import Adjustment
from ...results.data_remarks import on_faults
from ...results.outlier_remarks import on_outliers
from ...results.remarks import cure_for_level, has_seasonality
from ...selection.outliers import strongest_seasonal_change
from ...significance.seasonality import stable_seasonality
from ...wording import counted, number, p_text
from .reading_off import Gap
from .verdict import LEVEL, TRY_CURES, Tests, Verdict, judged

# Users read the latest years, and a fault there is diluted in a test of thirty.
RECENT_YEARS = 4
# Outliers of one sign in the same season of this many years are a seasonal pattern.
_RECURRING_YEARS = 3


def sound_data(adjustment: Adjustment, _: Tests) -> Verdict | None:
    found = list(on_faults(adjustment.choices))
    if not found:
        return None
    offers = tuple(offer for note in found for offer in note.offers)
    advice = " ".join(filter(None, (offer.as_a_repair for offer in offers)))
    return Verdict("data", False, " ".join(map(str, found)), "seen without a model", advice, True, offers)


def _newest_values(adjustment: Adjustment, _: Tests) -> Verdict | None:
    for note in on_outliers(adjustment.choices, adjustment.fit):
        if note.kind is BREAK_TOO_NEW:
            return Verdict("newest values", False, str(note), "from the outliers", TRY_CURES, True)
    return None


def _seasonality(adjustment: Adjustment, tests: Tests) -> Verdict:
    name = min(("QS", "Stable seasonality (F)"), key=lambda name: tests.seasonality[name][0].p_value)
    figure = f"{name.removesuffix(' (F)')}, {p_text(tests.seasonality[name][0].p_value)}"
    return judged(
        "seasonality",
        has_seasonality(adjustment.fit),
        "The series is seasonal.",
        "No seasonality was found.",
        "closed every year" if adjustment.model.sample.unseen_seasons.any() else figure,
        "Leave the series as it is.",
    )


def level(adjustment: Adjustment, _: Tests) -> Verdict | None:
    if adjustment.model.family.takes_any_value:
        return None
    parts = adjustment.decomposition
    return judged(
        "level",
        not parts.misses_the_level,
        "The adjusted series is at the level of the data.",
        "The adjusted series is not at the level of the data.",
        f"yearly totals differ by {parts.missed_totals:.1%} on average",
        str(cure_for_level(adjustment.fit)) if parts.misses_the_level else "",
    )


def _seasonality_left(adjustment: Adjustment, tests: Tests) -> Verdict:
    name = min(("QS", "Kendall-Ord"), key=lambda name: tests.seasonality[name][1].p_value)
    p_value, figure = tests.seasonality[name][1].p_value, f"{name}, {p_text(tests.seasonality[name][1].p_value)}"
    # The tests see the series without its outliers, so they cannot see a pattern that the outliers have taken.
    hidden = _recurring_outliers(adjustment)
    return judged(
        "seasonality left",
        p_value >= LEVEL and not hidden,
        "No seasonality is left after adjustment.",
        "Some seasonality is left after adjustment.",
        "in the outliers" if hidden and p_value >= LEVEL else figure,
    )


def _recent_seasonality(adjustment: Adjustment, tests: Tests) -> Verdict:
    period = adjustment.series.period
    stop = np.flatnonzero(np.isfinite(tests.adjusted))[-1] + 1
    p_value = stable_seasonality(tests.adjusted[max(stop - RECENT_YEARS * period - 1, 0) : stop], period).p_value
    return judged(
        "recent seasonality",
        p_value >= LEVEL,
        "The last few years show no seasonality of their own.",
        "Seasonality is left in the last few years.",
        f"F test of the last {RECENT_YEARS} years, {p_text(p_value)}",
    )


def _recurring_outliers(adjustment: Adjustment) -> tuple[int, int] | None:
    """The season in which level shifts, or spikes, of one sign come back most often, and their number."""
    model, seasons = adjustment.model, adjustment.series.seasons()
    columns = zip(model.design.columns, adjustment.fit.estimate.coefficients, strict=True)
    counts = Counter(
        (int(seasons[column.position]), column.role, effect > 0)
        for column, effect in columns
        if column.position is not None and column.source in ("AO", "LS", "TC")
    )
    for (season, *_), count in counts.most_common(1):
        if count >= _RECURRING_YEARS:
            return season, count
    return None


def _absorbed_seasonality(adjustment: Adjustment, _: Tests) -> Verdict:
    recurring = _recurring_outliers(adjustment)
    name = adjustment.series.spoken_seasons[recurring[0]] if recurring else ""
    return judged(
        "absorbed seasonality",
        not recurring,
        "No level shift or spike comes back year after year.",
        f"Level shifts or spikes come back in {name}, so they have absorbed seasonality that stays in the series.",
        f"{counted(recurring[1], 'year')}" if recurring else f"none in {_RECURRING_YEARS} years or more",
    )


def _pattern_break(adjustment: Adjustment, _: Tests) -> Verdict:
    date, ratio, critical = strongest_seasonal_change(adjustment.fit)
    when = adjustment.series.spoken(date)
    return judged(
        "pattern break",
        ratio < critical,
        "The seasonal pattern has no break that the model misses.",
        f"The seasonal pattern breaks in {when}, and the model does not allow for it.",
        f"largest t ratio {number(ratio, 1)}, against {number(critical, 1)}",
    )


def _calendar_left(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    if "Trading-day peaks (F)" not in tests.seasonality:
        return None
    p_value = tests.seasonality["Trading-day peaks (F)"][1].p_value
    return judged(
        "calendar left",
        p_value >= LEVEL,
        "No trading-day effect is left.",
        "A trading-day effect is left.",
        f"Spectral peaks, {p_text(p_value)}",
    )


def _own_quality(adjustment: Adjustment, _: Tests) -> Verdict | None:
    quality = adjustment.decomposition.extraction.quality
    if quality is None:
        return None
    name, value = quality.index[-1], quality["value"].iloc[-1]
    return judged(
        "own quality",
        value < 1,
        "The method’s own quality measures accept the adjustment.",
        "The method’s own quality measures reject the adjustment.",
        f"{name} = {number(value)}, against 1",
    )


def _power(adjustment: Adjustment, _: Tests) -> Verdict | None:
    if adjustment.model.sample.held:
        return None
    profile, lam = adjustment.choices.profile, adjustment.lam
    low, high = profile.interval
    return judged(
        "lambda",
        not profile.rejects(lam),
        f"The data accept λ = {number(lam)}.",
        f"The data reject λ = {number(lam)}.",
        f"95% interval {number(low)} to {number(high)}",
        is_fault=profile.rejects(lam) and lambda_matters(adjustment),
    )


def lambda_matters(adjustment: Adjustment) -> bool:
    """A λ that the data reject does harm only if it moves the adjusted series out of the best one's band."""
    return Gap.between(adjustment, Adjustment(adjustment.choices, adjustment.choices.profile.estimate)).matters


# The gravest first, since a summary quotes the first that fails.
OF_THE_VALUES = (
    sound_data,
    _seasonality,
    level,
    _newest_values,
    _pattern_break,
    _absorbed_seasonality,
    _seasonality_left,
    _recent_seasonality,
    _own_quality,
    _calendar_left,
    _power,
)
