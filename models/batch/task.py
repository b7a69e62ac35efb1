"""The work on one series of many. The library, the command line and the page all hand it out in this form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..analyses.updating.carrying import Mode, carried_on
from ..analyses.updating.update import Update
from ..errors import InputError
from ..fitting.spans import within
from ..results.adjustment import Adjustment
from ..selection.resolve import adjust_series, restore
from ..series.observations import Observations, observe
from ..spec import Lambda, Spec
from ..storage.saved import StoredSeries
from ..strict import Strict
from .sets import Member
from .summary import Attention, describe, describe_update


class Settings(Strict):
    """All that decides the adjustment of one series."""

    asked: Spec = Spec()
    # Whether to pass over the options of other methods and the dates outside the series, or else refuse them.
    lenient: bool = False
    specification: Spec | None = None  # what `asked` came to, if the choices have been made
    lam: Lambda | None = None  # if it is moved after they are made
    mode: Mode | None = None  # None unless something saved is being applied
    horizon: int = 0  # how many published figures may be revised
    due: int | None = None  # the time that the series should now reach up to, on its timeline's clock
    previous: Member | None = None  # what was saved for this series
    kept: Spec | None = None  # its specification, if that has been changed since
    by_hand: bool = False

    @classmethod
    def of(cls, member: Member) -> "Settings":
        return cls(asked=member.asked, specification=member.specification, lam=member.lam, by_hand=member.by_hand)

    def adjustment(self, series: Observations) -> Adjustment:
        return self.moved(self.chosen(series))

    def moved(self, chosen: Adjustment) -> Adjustment:
        return chosen if self.lam is None else chosen.at(chosen.permitted(self.lam))

    def update(self, adjustment: Adjustment) -> Update | None:
        """What these settings came to, beside the analysis that they were carried on from, if there is one."""
        if not (self.mode and self.previous and (earlier := self.previous.adjustment())):
            return None
        # A change to the form of the model sets its parameters free, and the finding must not call them frozen.
        mode = "refit" if self.mode == "frozen" and not adjustment.spec.parameters else self.mode
        return Update(earlier, adjustment, mode, self.due)

    def inside(self, series: Observations) -> Spec:
        return within(self.asked, series) if self.lenient else self.asked

    def fitted_to(self, series: Observations) -> Spec:
        """What is asked of this series and this method alone."""
        return self.inside(series).for_method(self.asked.method) if self.lenient else self.asked

    def chosen(self, series: Observations) -> Adjustment:
        """Before λ is moved."""
        asked = self.inside(series)
        if self.specification:
            return Adjustment.of(restore(series, self.specification, asked))
        if self.mode and self.previous and (earlier := self.previous.adjustment()):
            return carried_on(earlier, series, self.mode, asked, self.kept or earlier.spec, self.horizon)
        adjustment = adjust_series(series, self.fitted_to(series))
        # The wishes for other methods are kept with the result, so that saving it loses none.
        return (
            adjustment if adjustment.choices.asked == asked else Adjustment.of(replace(adjustment.choices, asked=asked))
        )


@dataclass(frozen=True)
class Outcome:
    facts: dict[str, Any]  # a row of the summary
    member: Member  # what a saved set keeps
    table: pd.DataFrame | None = None
    is_broken: bool = False


@dataclass(frozen=True)
class Task:
    name: str
    data: pd.Series | Observations | None  # None if the series is in a saved set but not in the table
    settings: Settings

    @property
    def previous(self) -> Member | None:
        return self.settings.previous

    def run(self, adjust: Callable[[Observations, Settings], Adjustment] | None = None) -> Outcome:
        """A series that cannot be adjusted gives its reason. Any other exception is left to the caller."""
        if self.data is None:
            facts = {"status": "vanished", "attention": int(Attention.FAILED), "error": "It is not in this table."}
            return Outcome(facts, self.previous or Member(name=self.name))
        try:
            series = observe(self.data)
            return self._described(adjust(series, self.settings) if adjust else self.settings.adjustment(series))
        except InputError as error:
            return self.failed(str(error))

    def failed(self, reason: str) -> Outcome:
        """Its earlier analysis is handed on, so that one bad month does not lose it."""
        facts = {"status": "failed", "attention": int(Attention.FAILED), "error": reason, **self._origin}
        return Outcome(facts, self.previous if self.previous and self.previous.specification else self._unadjusted())

    def broke(self, reason: str) -> Outcome:
        """A failure of the program or the machine, and not of the data."""
        return replace(self.failed(reason), is_broken=True)

    def _unadjusted(self) -> Member:
        member = Member(name=self.name, asked=self.settings.asked, by_hand=self.settings.by_hand)
        try:
            return member.model_copy(update={"series": StoredSeries.of(observe(self.data))})
        except InputError:  # the outcome gives this very reason
            return member

    @property
    def _origin(self) -> dict[str, Any]:
        return {"by_hand": self.settings.by_hand} | ({"appeared": self.previous is None} if self.settings.mode else {})

    def _described(self, adjustment: Adjustment) -> Outcome:
        facts = describe(adjustment) | self._origin
        if update := self.settings.update(adjustment):
            facts |= describe_update(update)
        return Outcome(facts, Member.of(self.name, adjustment, self.settings.by_hand), adjustment.table)
