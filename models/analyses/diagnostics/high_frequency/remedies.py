"""The changes that could mend a failed check of weeks or days."""

from collections.abc import Iterator

from ....effects.almanac import country_of
from ....effects.calendar import effect_name
from ....limits import MIN_YEARS
from ....notes import Change
from ....results.adjustment import Adjustment
from ....spec import Effect
from .holidays import holidays_left, missed_in_weeks
from .jumps import largest_jump
from .patterns import with_outliers

_PATTERNS_LEFT = {"weekday left", "seasonality left", "day of month left", "pattern break"}
# Without a jump to start from, a later start leaves this many years.
_YEARS_KEPT = 6


def remedies(adjustment: Adjustment, failed: set[str]) -> Iterator[Change]:
    asked = adjustment.choices.asked
    yield from _calendar(adjustment, failed)
    if failed & _PATTERNS_LEFT and asked.parameters:
        yield Change("The parameters estimated again", {"parameters": []})
    if failed & {"tails", "normality", "independence"} and not asked.left_open(["outliers"]):
        yield Change("A search for outliers", {"outliers": ["auto"]})
    yield from _later_start(adjustment, failed)


def _calendar(adjustment: Adjustment, failed: set[str]) -> Iterator[Change]:
    spec, asked = adjustment.spec, adjustment.choices.asked

    def having(words: str, effect: Effect, country: str | None = spec.country) -> Change:
        return Change(words, {"calendar": sorted({*spec.calendar_effects, effect}), "country": country})

    if "holidays left" in failed:
        missed, left = missed_in_weeks(adjustment), holidays_left(adjustment, with_outliers(adjustment))
        code = missed[0] if missed else left.country if left else None
        if code and (code != spec.country or "holidays" not in spec.calendar_effects):
            words = f"The holidays of {country_of(code).name}"
            yield Change(words, {"country": code}) if asked.calendar == "auto" else having(words, "holidays", code)
    wanted: dict[str, Effect] = {"day of month left": "day-of-month", "holiday weeks left": "holiday-weeks"}
    for topic, effect in wanted.items():
        if topic in failed and effect not in spec.calendar_effects:
            yield having(f"A calendar with “{effect_name(effect)}”", effect)
    if failed & {"holidays left", "independence", *_PATTERNS_LEFT} and asked.calendar != "auto":
        yield Change("An automatic calendar", {"calendar": "auto"})


def _later_start(adjustment: Adjustment, failed: set[str]) -> Iterator[Change]:
    series = adjustment.series
    n, period = len(series), series.period
    if "pattern break" in failed:
        # The date of the jump is known to the week, so the start is a week after it.
        start = largest_jump(adjustment, with_outliers(adjustment)).position + series.season_count
        if n - start >= series.timeline.shortest[0]:
            loss = ", too late for a yearly pattern" * (n - start < MIN_YEARS * period <= n)
            yield Change(f"A start on {series.spoken(start)}{loss}", {"repairs": [("start", series.label(start))]})
    elif failed & _PATTERNS_LEFT and (start := n - _YEARS_KEPT * period) >= 2 * period:
        yield Change(f"A start on {series.spoken(start)}", {"repairs": [("start", series.label(start))]})
