"""Dates to periods: the frequency, where the periods begin, and the span to keep."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...numerics.arrays import Ints
from ...series.months import STEPS, Months
from ...series.timeline import MONTHS
from ...wording import listed
from ..dates.eras import FIRST_COMMON
from ..dates.line import DAY, Dates
from ..dates.stamps import UNIT_OF, typed_period
from ..grid import check_size
from ..options import Question, ReadOptions
from ..tables.undated import ANNUAL
from .days import own_timeline, rows_by_day
from .gaps import across_gap
from .records import Records
from .rows import Rows, outside_the_span

_STEP_OF = {adjective: step for step, (_, adjective) in STEPS.items()}


def cadence(dates: Dates) -> str | None:
    """Daily, which covers all that is finer than months, monthly and so on, or annual; None if too few to tell."""
    gaps = np.diff(dates.months)
    if dates.step:
        return STEPS[dates.step][1]
    if not dates.one_a_month:
        return "daily"
    if len(gaps) > 1 and not np.any(gaps % 12):
        return "annual"
    if len(gaps) > 1 and (step := int(np.gcd.reduce(gaps))) in STEPS and np.median(gaps) == step:
        return STEPS[step][1]
    if len(gaps) > 1 and not np.any(gaps % 3):
        return "quarterly"
    return "monthly" if np.any(gaps % 3) else None


def as_periods(dates: Dates, kind: str | None) -> Dates:
    """Each period dated by its start, so that tables that date them differently can be joined."""
    notes, step = list(dates.notes), _STEP_OF.get(kind or "", 0)
    if step > 1 and dates.step != step:
        months, unit = _starts(dates, step, notes), np.full_like(dates.unit, UNIT_OF[step])
        return replace(dates, unit=unit, month=months, second=0 * dates.second, notes=tuple(notes))
    return replace(dates, second=0 * dates.second) if step == 1 else dates


def find_rows(records: Records, options: ReadOptions) -> Rows:
    dates, transactions = records.dates, records.transactions
    months, notes = dates.month, list(dates.notes)
    if options.year_start is not None and dates.year_start is None:
        notes.append("The file has no years such as 2019/20, so the start of the year that was given is not used.")
    if transactions or not dates.one_a_month:
        step, finer = (3 if options.frequency == 4 else 1), "days"
    else:
        step, finer = _step(dates, options), ""
        if step > 1 and not dates.step:
            months = _starts(dates, step, notes)
    as_written = months
    months, doubts = across_gap(
        months, 1 if finer else step, records.groups, dates, options, lambda month: Months(int(month), step).spoken(0)
    )
    notes, has_gap = notes + doubts, bool(doubts) and months is as_written
    months = _anchored(months, dates, options, notes)
    own = None
    if finer and not transactions:
        dates = dates if months is dates.month else replace(dates, month=months)
        own = own_timeline(records, dates)
    if own and options.aggregate is None and options.frequency is None:
        rows = rows_by_day(records, dates, own, options)
    else:
        if step == 1 and options.frequency == 4:
            step, finer = 3, "months"
        if finer:
            kind = "transactions" if transactions else "monthly" if finer == "months" else _rhythm(dates)
            _check_aggregate(kind, step, options)
            months = months - months % step if step > 1 else months
        rows = replace(_rows_by_month(months, step, options), finer=finer)
    check_size(len(rows.index), len(records.names))
    return replace(rows, notes=notes + rows.notes, has_gap=has_gap, rhythm=own.unit if own else None)


def _rows_by_month(months: Ints, step: int, options: ReadOptions) -> Rows:
    """`months` has the one in which each record's period starts."""
    kept = _within_span(months, step, options)
    timeline = Months(int(months[kept].min()), step)
    places = (months - timeline.first) // step
    length = int(places[kept].max()) + 1
    return Rows(places, kept, timeline.periods(length), timeline, np.arange(length))


def _check_aggregate(kind: str, step: int, options: ReadOptions) -> None:
    unit = STEPS[step][0]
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
    step = int(np.gcd.reduce(gaps)) if len(gaps) else 0
    if len(gaps) > 1 and np.mean(gaps % 12 == 0) > 0.9:
        raise InputError(ANNUAL)
    if dates.step == 3 and step % 3:
        raise InputError("The quarters overlap, as rolling three-month figures do. Date each by one month.")
    if dates.step or step == 3:
        return _as_asked(dates.step or step, options)
    if step > 1 and len(gaps) > 1:
        if options.frequency and step % (12 // options.frequency) == 0:
            return 12 // options.frequency  # most of them are absent
        if step not in STEPS or np.median(gaps) > step:
            raise InputError(
                f"The dates are about {np.median(gaps):.0f} months apart; a series needs them 1, 2, 3, 4 or 6 months "
                "apart. If they are months with gaps, set the frequency to monthly."
            )
        return _as_asked(step, options)
    if len(gaps) >= 8 and np.mean(gaps == 3) > 0.75 and options.frequency != 12:
        odd = months[months % 3 != np.bincount(months % 3).argmax()][0]
        raise InputError(
            f"The dates are quarterly, but {Months(int(odd)).label(0)} is out of step with the rest. "
            "Correct it, or set the frequency to monthly."
        )
    return 1


def _as_asked(step: int, options: ReadOptions) -> int:
    if options.frequency not in (None, 12 // step):
        asked = STEPS[12 // (options.frequency or 12)][0]
        raise InputError(
            f"The dates are {STEPS[step][1]}, so they cannot be read as {asked}s. Leave the frequency unset."
        )
    return step


def _starts(dates: Dates, step: int, notes: list[str]) -> Ints:
    """The first month of each period of several."""
    unit = STEPS[step][0]
    if np.all(dates.second >= 25 * DAY):  # a date in a month's last days ends its period
        months = dates.month - (step - 1)
    elif dates.month[0] % step == step - 1:
        months = dates.month - (step - 1)
        notes.append(f"Dates in {listed(MONTHS[step - 1 :: step], 6)} were read as the calendar {unit}s they end.")
    else:
        months = dates.month
    if months[0] % step:
        notes.append(f"The {unit}s were read as {', '.join(Months(int(months[0]), step).season_names)}.")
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
        name = MONTHS[months.min() % 12]
        raise InputError(f"The file's dates begin in {name}, so the start cannot be {options.start}.")
    return months + shift


def _within_span(months: Ints, step: int, options: ReadOptions) -> np.ndarray:
    """The rows from the period that holds `first` to the one that holds `last`."""
    kept = np.ones(len(months), bool)
    if options.first is not None:
        kept &= months + step > typed_period(options.first, "first period")[0]
    if options.last is not None:
        kept &= months < sum(typed_period(options.last, "last period"))
    if not kept.any():
        raise outside_the_span(*(Months(int(month), step).label(0) for month in (months.min(), months.max())))
    return kept
