"""The checks of a weekly or daily adjustment."""

import numpy as np

from ....effects.almanac import country_of
from ....limits import MAX_OUTLIERS
from ....numerics.arrays import Floats
from ....results.adjustment import Adjustment
from ....results.remarks import has_seasonality
from ....series.observations import Observations
from ....wording import counted, listed, number, p_text
from ..band_checks import even_errors, few_outliers, independence, length
from ..checks import RECENT_YEARS, lambda_matters, level, sound_data
from ..verdict import Check, Tests, Verdict, judged
from .holidays import LARGEST_SHARE, STANDS_OUT, holidays_left, missed_in_weeks
from .jumps import LARGEST_JUMP, largest_jump
from .patterns import LARGEST_LEFT, Pattern, by_columns, gravity, measures

# The variances that shape the errors' autocorrelations: the level's, and those of passing movements.
NOISE_PARAMETERS = {"week": 4, "day": 5}
# What counts as lately, in months and in words: just enough cycles to judge a pattern by.
_LATELY_BY_WEEKDAY, _LATELY = (3, "3 months"), (12 * RECENT_YEARS, f"{RECENT_YEARS} years")
# A calendar has dozens of effects, and none has such a t ratio by chance.
_CLEAR_EFFECT = 4.5
# Days have events that last a week, such as fairs, which are too brief for the model's yearly pattern. They leave the
# other dates right, so they are only a doubt until they make up most of the changes from week to week.
_LARGEST_OF_EVENTS = 0.75
# Normal errors are this large once in 370 dates. The band is doubted if they are so at this share of the dates.
_FAR_OUT, _MOST_FAR_OUT, _FEW = 3.0, 0.025, 3


def _figure(pattern: Pattern) -> str:
    return f"{number(pattern.size)} of a usual change, against {number(LARGEST_LEFT)}; {p_text(pattern.p_value)}"


def _seasonality(adjustment: Adjustment, _: Tests) -> Verdict:
    """Payments may follow the day of the month and nothing else, so a calendar effect will do."""
    series, fit, effects = adjustment.series, adjustment.fit, adjustment.effects
    patterns = {name: measure(series, fit.linearised) for name, measure in measures(series).items()}
    strongest = max(patterns, key=lambda name: gravity(patterns[name]))
    has_calendar = bool((effects["t"][effects["component"] == "calendar"].abs() > _CLEAR_EFFECT).any())
    cycles = ["weekday"] * ("Weekday" in patterns) + ["yearly"] * ("Time of year" in patterns)
    return judged(
        "seasonality",
        has_seasonality(fit) or has_calendar,
        "The series has a pattern to remove.",
        f"No {' or '.join(cycles)} pattern was found, and no clear calendar effect.",
        "closed at regular dates"
        if fit.model.sample.closures.closed.any()
        else f"{strongest.lower()}, {p_text(patterns[strongest].p_value)}",
        "Leave the series as it is.",
    )


def _left(series: Observations, adjusted: Floats, name: str, topic: str, noun: str) -> Verdict | None:
    if not (measure := measures(series).get(name)):
        return None
    months, words = _LATELY_BY_WEEKDAY if name == "Weekday" else _LATELY
    first = len(series) - series.timeline.periods_in(months)
    whole = measure(series, adjusted)
    lately = measure(series.span(first, len(series)), adjusted[first:]) if first > 0 else whole
    worst = whole if whole.matters else max(whole, lately, key=gravity)
    is_mild = name == "Time of year" and series.unit == "day" and worst.size < _LARGEST_OF_EVENTS
    when = "after adjustment" if worst is whole else f"in the last {words}"
    return judged(
        topic,
        not worst.matters,
        f"No {noun} that matters is left{', over all or lately' * (first > 0)}.",
        "A few weeks of the year stay somewhat high or low, year after year."
        if is_mild
        else f"A {noun} is left {when}.",
        _figure(worst),
        is_fault=not is_mild,
    )


def _weekday_left(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    return _left(adjustment.series, tests.adjusted, "Weekday", "weekday left", "weekday pattern")


def _yearly_left(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    return _left(adjustment.series, tests.adjusted, "Time of year", "seasonality left", "yearly pattern")


def _day_of_month_left(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    return _left(adjustment.series, tests.adjusted, "Day of the month", "day of month left", "day-of-month pattern")


def _holidays_left(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    if missed := missed_in_weeks(adjustment):
        finding = f"Public holidays are left after adjustment (by the calendar of {country_of(missed[0]).name})."
        return judged("holidays left", False, "", finding, f"{missed[1]:.0%} of the noise, against {LARGEST_SHARE:.0%}")
    if not (found := holidays_left(adjustment, tests.adjusted)):
        return None
    if not found.are_left:
        figure = f"against {number(STANDS_OUT)} times the noise"
        return Verdict("holidays left", True, "No country’s public holidays stand out after adjustment.", figure, "")
    names, country = listed(found.standing_out, most=3), country_of(found.country).name
    finding = f"Public holidays are left after adjustment: {names} (by the calendar of {country})."
    return judged(
        "holidays left",
        False,
        "",
        finding,
        f"the clearest is {number(found.size, 1)} times the noise, against {number(STANDS_OUT)}",
    )


def _beside_holidays(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    """Small effects of the weeks beside a holiday stay in on purpose, as they do in official figures."""
    model = adjustment.model
    if model.series.unit != "week" or "holidays" not in model.spec.calendar_effects:
        return None
    found = by_columns(tests.adjusted, model.special_days().near_holidays())
    return judged(
        "holiday weeks left",
        not found.matters,
        "No large effect is left in the weeks beside holidays.",
        "A large effect is left in the weeks beside holidays.",
        _figure(found),
    )


def _weekday_jump(adjustment: Adjustment, tests: Tests) -> Verdict | None:
    if adjustment.series.unit != "day":
        return None
    jump = largest_jump(adjustment, tests.adjusted)
    if jump.size >= LARGEST_JUMP and (holidays := holidays_left(adjustment, tests.adjusted)) and holidays.are_left:
        return None  # a run of them, as in May, passes for a jump
    return judged(
        "pattern break",
        jump.size < LARGEST_JUMP,
        "The weekday pattern has no jump that the model misses.",
        f"The weekday pattern jumps around {adjustment.series.spoken(jump.position)}. The model’s can only drift, so "
        "some of it is left in the weeks on either side.",
        f"{number(jump.size, 1)} times the noise, against {number(LARGEST_JUMP)}",
    )


def _power(adjustment: Adjustment, _: Tests) -> Verdict | None:
    """So many values reject a λ that is out by a few hundredths, which changes nothing."""
    if adjustment.model.sample.held:
        return None
    profile, lam = adjustment.choices.profile, number(adjustment.lam)
    is_rejected = profile.rejects(adjustment.lam)
    matters = is_rejected and lambda_matters(adjustment)
    # Ours is raised from the best only to keep the band bounded, and a cure would choose it again.
    is_ours = adjustment.lam == adjustment.choices.lam and adjustment.choices.asked.lam == "auto"
    return judged(
        "lambda",
        not matters,
        f"The data reject λ = {lam}, but it leaves the series mostly within the best λ’s band."
        if is_rejected
        else f"The data accept λ = {lam}.",
        f"The data reject λ = {lam}.",
        f"the best is {number(profile.top)}",
        is_fault=not is_ours,
    )


def _tails(adjustment: Adjustment, _: Tests) -> Verdict:
    """Outliers are counted in, since the next one will come as a surprise too."""
    model, residuals = adjustment.model, adjustment.fit.residuals
    count = int(np.count_nonzero(np.abs(residuals) > _FAR_OUT)) + len(model.outliers)
    return judged(
        "tails",
        count <= max(_MOST_FAR_OUT * model.sample.count, _FEW),
        "Very large errors are rare.",
        "Very large errors are common, so at some dates the band is much too narrow.",
        f"{count / model.sample.count:.1%} of {model.series.unit}s, against {_MOST_FAR_OUT:.1%}",
        is_fault=False,
    )


def _outliers(adjustment: Adjustment, tests: Tests) -> Verdict:
    """A long series reaches the limit on outliers well before they are a large share of it."""
    if (count := len(adjustment.model.outliers)) < MAX_OUTLIERS:
        return few_outliers(adjustment, tests)
    finding = "There are as many outliers as a model can have, so others may have been missed."
    return judged("outliers", False, "", finding, counted(count, "outlier"), is_fault=False)


# The gravest first, since a summary quotes the first that fails. A wrong λ is the cause of much that follows it.
CHECKS: tuple[Check, ...] = (
    *(sound_data, _seasonality, level, _power, _holidays_left, _weekday_jump),
    *(_weekday_left, _yearly_left, _day_of_month_left, _beside_holidays),
    *(length, independence, even_errors, _tails, _outliers),
)
