"""Which calendar effects version 0.1 had wrong, so that a file saved by it can say what has changed."""

from collections.abc import Iterable

import numpy as np

from ..numerics.arrays import Floats
from ..spec import Effect
from .days import SUNDAY, count_by_weekday, every_day, period_edges, years_spanned
from .feasts import FEASTS, LunarFeast, in_singapore
from .public_holidays import Place, find_place
from .weekdays import CYCLE_YEARS, WEEKDAY_EFFECTS, as_rest_days, contrasts, weekday_contrasts
from .weekends import SATURDAY_AND_SUNDAY


def corrected_effects(
    effects: Iterable[Effect], first_month: int, period: int, length: int, country: str | None
) -> list[Effect]:
    """The effects whose columns differ from those of version 0.1. One that it refused to compute is not among them."""
    return [effect for effect in effects if _is_corrected(effect, first_month, period, length, country)]


def _is_corrected(effect: Effect, first_month: int, period: int, length: int, country: str | None) -> bool:
    if isinstance(feast := FEASTS.get(effect), LunarFeast):
        edges = period_edges(first_month, period, length)
        # Version 0.1 missed the dates that are marked as estimates, and those outside the years of the series.
        dates = [day for year in years_spanned(edges) for day in in_singapore(year, feast.name)]
        return not np.allclose(feast.share_of(dates, edges), feast.share(edges))
    if effect in WEEKDAY_EFFECTS and country:
        span = (effect, first_month, period, length, find_place(country))
        released = _released_weekday_contrasts(*span)
        return released is not None and not np.allclose(released, weekday_contrasts(*span))
    return False


def _released_weekday_contrasts(
    effect: Effect, first_month: int, period: int, length: int, place: Place
) -> Floats | None:
    """In version 0.1 every weekend was Saturday and Sunday, and the usual holidays were the first 28 years'."""
    cycle = CYCLE_YEARS * period
    edges = period_edges(first_month, period, max(length, cycle))
    years = years_spanned(edges)
    if years[0] not in place.listed or years[-1] not in place.listed:
        return None
    change = as_rest_days(place.holidays(years), edges, SUNDAY)
    usual = change[:cycle].reshape(CYCLE_YEARS, period, 7).mean(axis=0)
    counts = count_by_weekday(every_day(edges), edges) + change
    return (counts[:length] - usual[np.arange(length) % period]) @ contrasts(effect, SATURDAY_AND_SUNDAY)
