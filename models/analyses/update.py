"""Next month: apply an earlier analysis to a longer series, and show what was revised."""

from dataclasses import dataclass

import pandas as pd

from ..errors import InputError
from ..fitting.spans import within
from ..notes import CALENDAR_CORRECTED, sentences
from ..results.adjustment import Adjustment, adjust_series
from ..series.observations import Observations
from ..wording import amount, counted


@dataclass(frozen=True)
class Update:
    adjustment: Adjustment
    revisions: pd.DataFrame  # previous, current and revision, at the dates that both analyses cover
    summary: str


def apply_to(previous: Adjustment, series: Observations, frozen: bool) -> Update:
    """Frozen, λ and the parameters are held too; otherwise every automatic choice is made again."""
    old = previous.series
    offset, misfit = divmod(old.first_month - series.first_month, series.step)
    if old.period != series.period or misfit:
        raise InputError(
            f"The saved analysis is of {old.unit}s from {old.spoken(0)}, and this series has other periods."
        )
    if offset >= len(series) or offset + len(old) <= 0:
        raise InputError(
            f"The series shares no date with the saved one, {old.spoken(0)} to {old.spoken(len(old) - 1)}."
        )
    spec = previous.spec.replace(parameters=previous.parameters) if frozen else previous.choices.asked
    current = adjust_series(series, within(spec, series, written_for=old))

    periods = series.periods()
    before = previous.table[["observed", "sa"]].set_axis(old.periods().asfreq(periods.freq))
    after = current.table[["observed", "sa"]].set_axis(periods)
    before, after = before.align(after, join="inner", axis=0)
    revision = after["sa"] - before["sa"]
    largest = revision.abs().idxmax()
    changed = int((before["observed"].ne(after["observed"]) & before["observed"].notna()).sum())
    summary = (
        f"{counted(max(len(series) - offset - len(old), 0), f'new {series.unit}')}, with the model "
        f"{'frozen' if frozen else 're-estimated'}. Earlier adjusted values moved by "
        f"{amount(revision.abs().mean(), 3)} "
        f"on average, and most in {series.spoken(periods.get_loc(largest))}, by "
        f"{amount(revision[largest], 3)}."
    ) + (f" The data themselves were revised at {counted(changed, 'date')}." if changed else "")
    summary = " ".join([summary, *sentences(previous.choices.notes_of(CALENDAR_CORRECTED))])
    return Update(
        current, pd.DataFrame({"previous": before["sa"], "current": after["sa"], "revision": revision}), summary
    )
