"""Next month: apply an earlier analysis to a longer series, and show what was revised."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from ..engines import engine_of
from ..errors import InputError
from ..fitting.choices import Choices
from ..fitting.sample import prepare
from ..fitting.spans import within
from ..lazy import lazy
from ..notes import CALENDAR_CORRECTED, sentences
from ..presenting import Presented, Summary, SummarySentence
from ..results.adjustment import Adjustment
from ..selection.outliers import find_new_outliers
from ..selection.resolve import adjust_series
from ..series.observations import Observations
from ..series.repairs import repaired
from ..spec import Spec
from ..wording import amount, counted, number

Mode = Literal["frozen", "refit", "again"]
# How each mode ends the sentence "3 new months, with …".
MODES: dict[Mode, str] = {
    "frozen": "the model frozen",
    "refit": "the model kept and its parameters re-estimated",
    "again": "the model re-estimated",
}


@dataclass(frozen=True, repr=False)
class Update(Presented):
    """An earlier analysis applied to newer data, as `update` returns it."""

    previous: Adjustment
    adjustment: Adjustment
    mode: Mode

    @classmethod
    def as_it_came_out(cls, previous: Adjustment, adjustment: Adjustment, mode: Mode) -> "Update":
        """A change to the form of the model sets its parameters free, and the finding must not call them frozen."""
        return cls(previous, adjustment, "refit" if mode == "frozen" and not adjustment.spec.parameters else mode)

    @property
    def new_dates(self) -> range:
        """The positions that lie beyond the earlier series."""
        return _beyond(self.previous.series, self.adjustment.series)

    @lazy
    def revisions(self) -> pd.DataFrame:
        """The previous and the current adjusted value and their difference, at the dates that both analyses cover."""
        before, after = (table["sa"] for table in self._shared)
        return pd.DataFrame({"previous": before, "current": after, "revision": after - before})

    @property
    def finding(self) -> str:
        series, revision, (before, after) = self.adjustment.series, self.revisions["revision"], self._shared
        largest = revision.abs().idxmax()
        changed = int((before["observed"].ne(after["observed"]) & before["observed"].notna()).sum())
        words = [
            f"{counted(len(self.new_dates), f'new {series.unit}')}, with {MODES[self.mode]}.",
            f"Earlier adjusted values moved by {amount(revision.abs().mean(), 3)} on average, and most in "
            f"{series.spoken(series.periods().get_loc(largest))}, by {amount(revision[largest], 3)}.",
        ]
        if changed:
            words.append(f"The data themselves were revised at {counted(changed, 'date')}.")
        if outliers := [position for _, position in self.adjustment.model.outliers if position in self.new_dates]:
            words.append(f"Outliers among the new values: {series.spoken_list(outliers)}.")
        return " ".join([*words, *sentences(self.previous.choices.notes_of(CALENDAR_CORRECTED))])

    @property
    def summary(self) -> SummarySentence:
        return SummarySentence.of(self.finding, self)

    @property
    def _in_brief(self) -> str:
        return f"{self.adjustment._in_brief}, with {MODES[self.mode]}"

    def _summarise(self) -> Summary:
        adjustment = self.adjustment
        tables = {
            "New values": adjustment.table[["observed", "sa", "sa_lower", "sa_upper"]].iloc[self.new_dates],
            "Latest revisions": self.revisions.tail(adjustment.series.period // 2),
        }
        return Summary(f"Update of {adjustment.series.name}", [self.finding], tables)

    @lazy
    def _shared(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        periods = self.adjustment.series.periods()
        before = self.previous.table.set_axis(self.previous.series.periods().asfreq(periods.freq))
        return before.align(self.adjustment.table.set_axis(periods), join="inner", axis=0)


def check_mode(mode: Mode) -> None:
    if mode not in MODES:
        raise InputError(f"mode must be {' or '.join(map(repr, MODES))}, not {str(mode)[:40]!r}.")


def apply_to(previous: Adjustment, series: Observations, mode: Mode) -> Update:
    """Unless all is chosen "again", λ and the model stay, and outliers are looked for only among the new values."""
    check_mode(mode)
    adjustment = carried_on(previous, series, mode, previous.choices.asked, previous.spec)
    return Update(previous, adjustment.at(adjustment.permitted(previous.lam)) if previous.moved else adjustment, mode)


def carried_on(previous: Adjustment, series: Observations, mode: Mode, asked: Spec, kept: Spec) -> Adjustment:
    """`asked` and `kept` are the earlier wishes and what they came to, each with any change that was made since."""
    series = repaired(series, asked.repairs)
    old, new_dates = previous.series, _beyond(previous.series, series)
    asked, kept = (within(spec, series, written_for=old) for spec in (asked, kept))
    if mode == "again":
        choices = adjust_series(series, _fit_for_lambda(series, asked, asked).for_method(asked.method)).choices
    else:
        kept = _fit_for_lambda(series, kept, asked)
        choices = _as_kept(series, kept.for_method(kept.method), asked, previous if mode == "frozen" else None)
        if asked.left_open(["outliers"]) and new_dates:
            choices = choices.with_model(find_new_outliers(choices.fit, asked, since=new_dates[0]).model)
    # What was asked for is handed on, so that a later update can still make those choices again.
    return Adjustment.of(replace(choices, asked=asked))


def _fit_for_lambda(series: Observations, spec: Spec, asked: Spec) -> Spec:
    """A first zero would hold λ at 1. So that the earlier λ can stay, it is taken for a shutdown, as a note says."""
    if isinstance(lam := spec.lam, str) or lam == 1:
        return spec
    if asked.zeros == "auto" and prepare(series, spec).held:
        spec = spec.replace(zeros="closed")
    sample = prepare(series, spec)
    if sample.held:
        dates = series.spoken_list(np.flatnonzero(sample.values + spec.shift <= 0))
        raise InputError(
            f"The earlier λ = {number(lam, 4)} needs positive values, and the series is not positive in {dates}. "
            "Correct the data, or adjust the series afresh."
        )
    return spec


def _as_kept(series: Observations, kept: Spec, asked: Spec, frozen: Adjustment | None) -> Choices:
    """Parameters can stay frozen only in the form of model, and at the λ, that they were estimated for."""
    alike = frozen and (kept.lam, kept.method, kept.model_extra) == (
        frozen.lam,
        frozen.spec.method,
        frozen.spec.model_extra,
    )
    kept = kept.replace(parameters=frozen.parameters if frozen and alike else ())
    if isinstance(kept.lam, str) or not asked.is_automatic:
        return adjust_series(series, kept).choices
    # Whatever has been set free since is chosen as it would be with an automatic λ.
    held = engine_of(kept).held(kept)
    return adjust_series(series, kept.replace(lam=asked.lam), held.lam if held else kept.lam).choices


def _beyond(old: Observations, series: Observations) -> range:
    offset, misfit = divmod(old.first_month - series.first_month, series.step)
    if old.period != series.period or misfit:
        raise InputError(
            f"The saved analysis is of {old.unit}s from {old.spoken(0)}, and this series has other periods."
        )
    if offset >= len(series) or offset + len(old) <= 0:
        raise InputError(
            f"The series shares no date with the saved one, {old.spoken(0)} to {old.spoken(len(old) - 1)}."
        )
    return range(offset + len(old), len(series))
