"""Dates to periods: the frequency, where quarters begin, and the span to keep."""

from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Ints
from ...series.months import Months
from ...series.observations import Observations
from ..dates.eras import FIRST_COMMON
from ..dates.line import DAY, Dates
from ..dates.stamps import Unit, typed_period
from ..options import Question, ReadOptions
from ..tables.undated import ANNUAL
from .gaps import across_gap


@dataclass(frozen=True, eq=False)
class Timeline:
    months: Ints  # for each row, the month in which its period starts
    step: int  # months in a period
    finer: str  # "days" or "months" if several rows make up a period
    notes: list[str]
    has_gap: bool  # of years


def calendar(first_month: int, step: int, length: int = 0) -> Observations:
    """An empty series, for its labels and its index."""
    return Observations(np.empty(length), Months(int(first_month), step))


def cadence(dates: Dates) -> str | None:
    """Daily, which covers all that is finer than months, monthly, quarterly or annual; None if too few to tell."""
    gaps = np.diff(dates.months)
    if np.all(dates.unit == Unit.QUARTER):
        return "quarterly"
    if not dates.one_a_month:
        return "daily"
    if len(gaps) > 1 and not np.any(gaps % 3):
        return "quarterly" if np.any(gaps % 12) else "annual"
    return "monthly" if np.any(gaps % 3) else None


def as_periods(dates: Dates, kind: str | None) -> Dates:
    """Each month or quarter dated by its start, so that tables that date them differently can be joined."""
    notes = list(dates.notes)
    if kind == "quarterly" and not np.all(dates.unit == Unit.QUARTER):
        months, unit = _quarter_starts(dates, notes), np.full_like(dates.unit, Unit.QUARTER)
        return replace(dates, unit=unit, month=months, second=0 * dates.second, notes=tuple(notes))
    return replace(dates, second=0 * dates.second) if kind == "monthly" else dates


def find_timeline(dates: Dates, groups: Ints, transactions: bool, options: ReadOptions) -> Timeline:
    months, notes = dates.month, list(dates.notes)
    if options.year_start is not None and dates.year_start is None:
        notes.append("The file has no years such as 2019/20, so the start of the year that was given is not used.")
    if transactions or not dates.one_a_month:
        step, finer = (3 if options.frequency == 4 else 1), "days"
    else:
        step, finer = _step(dates, options), ""
        if step == 3 and not np.all(dates.unit == Unit.QUARTER):
            months = _quarter_starts(dates, notes)
    as_written = months
    months, doubts = across_gap(
        months, 1 if finer else step, groups, dates, options, lambda month: calendar(month, step).spoken(0)
    )
    notes, has_gap = notes + doubts, bool(doubts) and months is as_written
    months = _anchored(months, dates, options, notes)
    if step == 1 and options.frequency == 4:
        step, finer = 3, "months"
    if finer:
        _check_aggregate(
            "transactions" if transactions else "monthly" if finer == "months" else _rhythm(dates), step, options
        )
        months = months - months % step if step > 1 else months
    return Timeline(months, step, finer, notes, has_gap)


def _check_aggregate(kind: str, step: int, options: ReadOptions) -> None:
    unit = calendar(0, step).unit
    if options.aggregate == "share" and kind != "weekly":
        raise InputError(
            f"Only weeks can be shared among their days, and the data are {kind}. Use the sum or the mean."
        )
    if options.aggregate is not None:
        return
    choices = [("sum", "the sum, for flows"), ("mean", "the mean, for levels")]
    prompt = f"The data are {kind}. Should each {unit} be their sum or their mean?"
    if kind == "transactions":
        prompt = f"The file has a row for each transaction. Should each {unit} be their sum or their mean?"
        choices = [("sum", "the sum of all rows"), ("mean", "the mean of a row")]
    elif kind == "weekly":
        choices[0] = "sum", "the sum of whole weeks"
        choices.insert(0, ("share", "the sum with each week shared among its days, for flows"))
    raise Question("aggregate", prompt, choices)


def _rhythm(dates: Dates) -> str:
    gap = np.median(np.diff(dates.distinct)) / DAY
    return {1.0: "daily", 7.0: "weekly"}.get(float(gap), "more frequent than monthly")


def _step(dates: Dates, options: ReadOptions) -> int:
    months = dates.months
    gaps = np.diff(months)
    labelled = bool(np.all(dates.unit == Unit.QUARTER))
    step = int(np.gcd.reduce(gaps)) if len(gaps) else 0
    if len(gaps) > 1 and np.mean(gaps % 12 == 0) > 0.9:
        raise InputError(ANNUAL)
    if labelled and step % 3:
        raise InputError("The quarters overlap, as rolling three-month figures do. Date each by one month.")
    if labelled or step == 3:
        if options.frequency == 12:
            raise InputError("The dates are quarterly, so they cannot be read as months. Leave the frequency unset.")
        return 3
    if step > 1 and len(gaps) > 1:
        raise InputError(f"The dates are {step} months apart; only monthly and quarterly series have seasons here.")
    if len(gaps) >= 8 and np.mean(gaps == 3) > 0.75 and options.frequency != 12:
        odd = months[months % 3 != np.bincount(months % 3).argmax()][0]
        raise InputError(
            f"The dates are quarterly, but {calendar(odd, 1).label(0)} is out of step with the rest. "
            "Correct it, or set the frequency to monthly."
        )
    return 1


def _quarter_starts(dates: Dates, notes: list[str]) -> Ints:
    offset = int(dates.month[0] % 3)
    if np.all(dates.second >= 25 * DAY):  # a date in a month's last days ends its quarter
        months = dates.month - 2
    elif offset == 2:
        months = dates.month - 2
        notes.append("Dates in March, June, September and December were read as the calendar quarters they end.")
    else:
        months = dates.month
    if months[0] % 3:
        notes.append(f"The quarters were read as {', '.join(calendar(months[0], 3).season_names)}.")
    return months


def _anchored(months: Ints, dates: Dates, options: ReadOptions, notes: list[str]) -> Ints:
    """Move dates whose years are uncertain to the start that the user gives."""
    if options.start is None:
        if dates.needs_start:
            raise Question("start", f"{dates.needs_start} Which month or quarter does the table start with?")
        if dates.short_years:
            first, last = 1970 + months.min() // 12, 1970 + months.max() // 12
            notes.append(f"Two-digit years were read as {first} to {last}. For another century, set the start.")
        return months
    start, length = typed_period(options.start, "start")
    if not (dates.needs_start or dates.short_years or dates.year_start):
        if start != months.min():
            notes.append("The file has dates of its own, so the start that was given is not used.")
        return months
    shift = start - int(months.min())
    if length == 12:
        shift = 12 * (start // 12 - int(months.min()) // 12)
    if shift % 12 and 1970 + months.min() // 12 >= FIRST_COMMON:  # another calendar's year begins in another month
        name = calendar(months.min(), 1).spoken(0).split()[0]
        raise InputError(f"The file's dates begin in {name}, so the start cannot be {options.start}.")
    return months + shift


def within_span(timeline: Timeline, options: ReadOptions) -> np.ndarray:
    """The rows from the period that holds `first` to the one that holds `last`."""
    months, step = timeline.months, timeline.step
    kept = np.ones(len(months), bool)
    if options.first is not None:
        kept &= months + step > typed_period(options.first, "first period")[0]
    if options.last is not None:
        kept &= months < sum(typed_period(options.last, "last period"))
    if not kept.any():
        first, last = calendar(months.min(), step).label(0), calendar(months.max(), step).label(0)
        raise InputError(f"No date lies in the span asked for. The file runs from {first} to {last}.")
    return kept
