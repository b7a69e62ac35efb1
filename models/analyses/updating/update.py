"""What an update comes to: what is amiss in the newer data, what was revised, and why."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...effects.interventions import dates_of
from ...errors import InputError
from ...lazy import lazy
from ...notes import (
    CALENDAR_CORRECTED,
    NO_YEARLY_PATTERN,
    NOT_JUDGED,
    YEARLY_PATTERN_HELD_OUT,
    Note,
    on_days,
    sentences,
)
from ...presenting import Presented, Summary, SummarySentence
from ...results.adjustment import Adjustment
from ...results.high_frequency import absent_holidays
from ...series.observations import Observations, observe
from ...wording import amount, counted
from .alerts import against_forecasts, as_revised, on_new_values, on_revised_data
from .carrying import MODES, Mode, beyond, carried_on, check_mode

# Fitting the same model to the same data again can move a value by this share of the series' size.
_REFITTING = 1e-6
# A revision of this share of the largest differs from it only by rounding error.
_ALIKE = 1 - 1e-9


def date_of_largest(revisions: pd.Series) -> pd.Period:
    """A fixed pattern revises a season alike in every year. Then it is the first, and not one that rounding picks."""
    return (revisions.abs() >= _ALIKE * revisions.abs().max()).idxmax()


@dataclass(frozen=True, repr=False)
class Update(Presented):
    """An earlier analysis applied to newer data, as `update` returns it."""

    previous: Adjustment
    adjustment: Adjustment
    mode: Mode
    due: int | None = None  # the time that the series should reach up to, on its timeline's clock

    @property
    def new_dates(self) -> range:
        """The positions that lie beyond the earlier series."""
        return beyond(self.previous.series, self.adjustment.series)

    @property
    def new_values(self) -> pd.DataFrame:
        """Each `observed` value, its `forecast` from the earlier analysis with 95% limits, and whether it is `wild`."""
        return self._judged[0]

    @lazy
    def remarks(self) -> list[Note]:
        """What is amiss in the newer data, the gravest first."""
        old, series = self.previous.series, self.adjustment.series
        days_off = absent_holidays(self.previous.model, len(self._dates_due))[len(old) :]
        return [
            *on_new_values(series, self._dates_due, self.new_values, days_off),
            *on_revised_data(old.as_it_came, series.as_it_came),
        ]

    @property
    def alerts(self) -> list[str]:
        return sentences(self.remarks)

    @lazy
    def revisions(self) -> pd.DataFrame:
        """The previous and the current adjusted value and their difference, at the dates that both analyses cover."""
        before, after = self._dated(self.previous).align(self._dated(self.adjustment), join="inner")
        return pd.DataFrame({"previous": before, "current": after, "revision": self._rounded(after - before)})

    @lazy
    def causes(self) -> pd.DataFrame:
        """Each revision in two parts: what the revised `data` alone would have done, and the `readjustment`."""
        revision, kept = self.revisions["revision"], self.adjustment.decomposition.published
        from_data = self._from_revised_data().reindex(revision.index)
        if kept is not None:
            from_data[self.adjustment.series.periods()[~np.isnan(kept)].intersection(revision.index)] = 0.0
        return pd.DataFrame({"data": self._rounded(from_data), "readjustment": self._rounded(revision - from_data)})

    @property
    def finding(self) -> str:
        return " ".join([*self.alerts, self.account])

    @property
    def account(self) -> str:
        """The finding without its alerts."""
        series, count = self.adjustment.series, len(self.new_dates)
        words = [f"{counted(count, f'new {series.unit}') if count else f'No new {series.unit}'}, with {self._how}."]
        words += [*self._on_the_yearly_pattern(), *map(on_days, self._what_moved())]
        if outliers := [t for t in dates_of(self.adjustment.model.outliers) if t in self.new_dates]:
            words.append(f"Outliers among the new values: {series.spoken_list(outliers)}.")
        return " ".join([*words, *sentences([*self._judged[1], *self.previous.choices.notes_of(CALENDAR_CORRECTED)])])

    @property
    def summary(self) -> SummarySentence:
        return SummarySentence.of(self.finding, self)

    @property
    def _how(self) -> str:
        if self.mode != "published":
            return MODES[self.mode]
        if (published := self.adjustment.spec.published) is None:
            return "every published figure open to revision"
        return f"{MODES[self.mode]} up to {published.figures.spoken(len(published.values) - 1)}"

    def _on_the_yearly_pattern(self) -> list[str]:
        """A daily series gains one on reaching three years, which revises everything."""
        lacking = NO_YEARLY_PATTERN(), YEARLY_PATTERN_HELD_OUT()
        before, now = (
            [x for x in lacking if x in each.model.fitter.notes] for each in (self.previous, self.adjustment)
        )
        if before and not now:
            return ["The series is long enough for a yearly pattern, and that is now removed too."]
        return sentences(note for note in now if note.kind is YEARLY_PATTERN_HELD_OUT)

    def _what_moved(self) -> list[str]:
        series, revision = self.adjustment.series, self.revisions["revision"]
        if not revision.any():
            return ["Nothing moved among the earlier adjusted values."]
        largest = date_of_largest(revision)
        words = [
            f"Earlier adjusted values moved by {amount(revision.abs().mean(), 3)} on average, and most in "
            f"{series.spoken(series.periods().get_loc(largest))}, by {amount(revision[largest], 3)}."
        ]
        from_data, rest = self.causes.loc[largest]
        if np.isnan(from_data):
            words.append("The earlier model cannot take the revised data, so their share in that is not known.")
        elif self.causes["data"].any():
            words.append(
                f"Of that, {amount(from_data, 3)} is from revised data and {amount(rest, 3)} from re-adjustment."
            )
        return words

    @property
    def _dates_due(self) -> range:
        """The new dates, and any after them that should have come."""
        series = self.adjustment.series
        stop = series.timeline.position_at(self.due or 0)
        # Values that a repair leaves out at the end are not missing.
        awaited = self.due is not None and self.due > series.as_it_came.end
        return range(self.new_dates.start, stop if awaited else len(series))

    @lazy
    def _judged(self) -> tuple[pd.DataFrame, list[Note]]:
        """And the reason, if the earlier analysis cannot forecast."""
        nothing = pd.DataFrame(columns=["observed", "forecast", "lower", "upper", "wild"])
        if not self._dates_due:
            return nothing, []
        try:
            return against_forecasts(self.previous, self.adjustment.series, self._dates_due), []
        except InputError as error:
            return nothing, [NOT_JUDGED(reason=str(error))]

    def _from_revised_data(self) -> pd.Series:
        """The earlier analysis, frozen, on its own dates with today's values; less the same with the values it had."""
        previous, old = self.previous, self.previous.series.as_it_came
        values = as_revised(old, self.adjustment.series.as_it_came)
        if np.array_equal(values, old.values, equal_nan=True):
            return 0 * self._dated(previous)
        try:
            revised = observe(replace(old, values=values).to_series())
            again = apply_to(previous, revised, "frozen").adjustment
        except InputError:  # the finding says so
            return np.nan * self._dated(previous)
        return self._dated(again) - pd.Series(previous.decomposition.sa_afresh, self._dated(previous).index)

    def _dated(self, adjustment: Adjustment) -> pd.Series:
        periods = adjustment.series.periods().asfreq(self.adjustment.series.periods().freq, "start")
        return pd.Series(adjustment.decomposition.sa.mean, periods)

    def _rounded(self, moves: pd.Series) -> pd.Series:
        is_nothing = moves.abs().max() <= _REFITTING * np.nanmean(np.abs(self.previous.series.values))
        return moves.mask(moves.notna() & is_nothing, 0.0)

    @property
    def _in_brief(self) -> str:
        return f"{self.adjustment._in_brief}, with {self._how}"

    def _summarise(self) -> Summary:
        adjustment = self.adjustment
        tables = {
            "New values": adjustment.table[["observed", "sa", "sa_lower", "sa_upper"]].iloc[self.new_dates],
            "Latest revisions": self.revisions.join(self.causes).tail(adjustment.series.timeline.latest),
        }
        words = [*self.alerts, self.account, adjustment.latest.finding]
        return Summary(f"Update of {adjustment.series.name}", words, tables)


def apply_to(
    previous: Adjustment, series: Observations, mode: Mode, horizon: int = 0, due: int | None = None
) -> Update:
    check_mode(mode, horizon)
    adjustment = carried_on(previous, series, mode, previous.choices.asked, previous.spec, horizon)
    moved = adjustment.at(adjustment.permitted(previous.lam)) if previous.moved else adjustment
    return Update(previous, moved, mode, due)
