"""The trading-day and working-day effects, with a country's weekend and public holidays."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..numerics.arrays import Floats
from ..series.days import weekday
from ..series.timeline import Days
from ..spec import Effect
from .days import SUNDAY, count_by_weekday, every_day, period_edges, years_spanned
from .public_holidays import Place
from .weekends import SATURDAY_AND_SUNDAY, Weekend, weekends

WEEKDAY_EFFECTS: tuple[Effect, ...] = ("trading-days", "working-days")
CYCLE_YEARS = 28  # after which dates fall on the same weekdays again
_EACH_DAY_LESS_SUNDAY = np.eye(7)[:, :SUNDAY] - np.eye(7)[:, [SUNDAY]]
# What has built up by each day of the week, if working days add to a stock and the weekend draws on it (Findley and
# Monsell). It averages zero.
_STOCK_BY_WORKING_DAYS = np.array([[-0.6], [-0.2], [0.2], [0.6], [1.0], [0.0], [-1.0]])


def weekday_contrasts(
    effect: Effect, first_month: int, period: int, length: int, place: Place | None, rest_days: bool = True
) -> Floats:
    """Six columns for trading days, Monday to Saturday, or one for working days. Holidays may count as `rest_days`."""
    if place is None:
        edges = period_edges(first_month, period, length)
        return count_by_weekday(every_day(edges), edges) @ contrasts(effect, SATURDAY_AND_SUNDAY)
    # By month, because a quarter that starts in November lies in two years, whose lists may differ.
    months = range(first_month, first_month + 12 // period * length)
    by_weekend = _counts_by_weekend(place, months, rest_days)
    monthly = sum(counts @ contrasts(effect, weekend) for weekend, counts in by_weekend)
    return np.reshape(monthly, (length, 12 // period, -1)).sum(axis=1)


def stock_contrasts(effect: Effect, first_month: int, period: int, length: int, day: int) -> Floats:
    """A stock depends on the weekday on which it is counted, and not on how many of each the period has."""
    edges = period_edges(first_month, 12, length * 12 // period)
    counted = np.minimum(edges[:-1] + (day - 1), edges[1:] - 1).reshape(length, -1)[:, -1]
    return (_STOCK_BY_WORKING_DAYS if effect == "working-days" else _EACH_DAY_LESS_SUNDAY)[weekday(counted)]


def contrasts(effect: Effect, weekend: Weekend) -> Floats:
    """The matrix that turns the counts of the seven weekdays into an effect's columns."""
    return weekend.contrast[:, None] if effect == "working-days" else _EACH_DAY_LESS_SUNDAY


def as_rest_days(holidays: Days, edges: Days, rest_day: int) -> Floats:
    """The change in the weekday counts when each holiday counts as the day of rest."""
    change = -count_by_weekday(holidays, edges)
    change[:, rest_day] -= change.sum(axis=1)
    return change


def _counts_by_weekend(place: Place, months: range, rest_days: bool) -> Iterator[tuple[Weekend, Floats]]:
    """Each month's weekday counts under each weekend. What holidays do in a usual year is seasonal, and left out."""
    edges = period_edges(months[0], 12, len(months))
    holidays = place.holidays(years_spanned(edges))
    for weekend, days in weekends(place, edges).items():
        counts = count_by_weekday(days, edges)
        if not rest_days:
            yield weekend, counts
            continue
        share_of_month = counts.sum(axis=1, keepdims=True) / np.diff(edges).astype(float)[:, None]
        change = as_rest_days(holidays[np.isin(holidays, days)], edges, weekend.rest_day)
        yield weekend, counts + (change - share_of_month * _usual_change(place, months, weekend.rest_day))


def _usual_change(place: Place, months: range, rest_day: int) -> Floats:
    """The long-run mean of `as_rest_days` for each month's season; zero in the years that have no list."""
    usual = np.zeros((len(months), 7))
    # The years before and after those that are well listed have fewer holidays, and so a mean of their own.
    limits = (place.listed.start, place.well_listed.start, place.well_listed.stop, place.listed.stop)
    for start, stop in pairwise(12 * (year - 1970) for year in limits):
        within = np.arange(max(start, months.start), min(stop, months.stop))
        if len(within):
            # The window depends on the first month alone, so that a forecast leaves the sample's values as they are.
            size = min(12 * CYCLE_YEARS, stop - start)
            first = min(int(within[0]), stop - size)
            window = period_edges(first, 12, size)
            change = as_rest_days(place.holidays(years_spanned(window)), window, rest_day)
            usual[within - months.start] = change.reshape(-1, 12, 7).mean(axis=0)[(within - first) % 12]
    return usual
