"""Which choices apply to a series' timeline. The others wait, as when a file is read by day and no longer by month."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, get_args

from ..models.engines import check_served
from ..models.errors import InputError
from ..models.series.timeline import Timeline
from ..models.spec import AtOneDate, Spec

# These are large, and slow to check. Data that do not fit the series are refused when they are used.
_DATA = ("regressors", "published", "size")
# Any country will do, to ask whether holidays as such apply.
_SOME_COUNTRY = "US"


def apply_to(timeline: Timeline, options: Mapping[str, Any]) -> bool:
    """Whether these options, taken together, mean anything on such a timeline."""
    asked = {name: value for name, value in options.items() if name not in _DATA}
    if not asked:
        return True
    try:
        spec = Spec.checked(asked | {"country": _SOME_COUNTRY})
    except InputError:  # they need other options, or are wrong; the whole specification is checked for that
        return True
    try:
        # That an effect lacks the holidays which it goes with is a fault of the choice, and not of the timeline.
        check_served(timeline, spec.replace(calendar=(*spec.calendar, "holidays")) if spec.calendar_effects else spec)
    except InputError:
        return False
    return True


def outlier_applies(timeline: Timeline, key: str) -> bool:
    """A month's spike is no day's, and a day's is no month's."""
    kind, date, *_ = key.split()
    is_a_day = date.lstrip("-").count("-") == 2
    return is_a_day == timeline.is_high_frequency and (not is_a_day or kind_applies(timeline, kind))


@lru_cache(maxsize=256)
def kind_applies(timeline: Timeline, kind: str) -> bool:
    return kind not in get_args(AtOneDate) or apply_to(timeline, {"outliers": [(kind, timeline.label(0))]})
