"""The work on one series of many. The library, the command line and the page all hand it out in this form."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..analyses.update import Mode, Update, apply_to
from ..errors import InputError
from ..fitting.spans import within
from ..limits import MAX_PERIODS
from ..results.adjustment import Adjustment
from ..selection.resolve import adjust_series, restore
from ..series.observations import Observations, observe
from ..spec import Lambda, Spec
from ..storage.saved import StoredSeries
from ..strict import Strict
from .sets import Member
from .summary import Attention, describe, describe_update


class Settings(Strict):
    """What is wanted for one series."""

    asked: Spec = Spec()
    specification: Spec | None = None  # what that came to, if the choices have been made
    lam: Lambda | None = None  # if it was moved after they were made
    by_hand: bool = False

    @classmethod
    def of(cls, member: Member) -> "Settings":
        return cls(asked=member.asked, specification=member.specification, by_hand=member.by_hand)

    def adjustment(self, series: Observations) -> Adjustment:
        # The page keeps the settings of every engine, and they may have been made for a longer span.
        asked = within(self.asked.for_method(self.asked.method), series) if self.by_hand else self.asked
        if self.specification:
            choices = restore(series, self.specification, asked)
        else:
            choices = adjust_series(series, asked).choices
        chosen = Adjustment(choices, choices.lam)
        return chosen if self.lam is None else Adjustment(choices, chosen.permitted(self.lam))


@dataclass(frozen=True)
class Outcome:
    facts: dict[str, Any]  # a row of the summary
    member: Member  # what a saved set keeps
    table: pd.DataFrame | None = None
    settings: Settings | None = None  # which give the same adjustment with no choosing


@dataclass(frozen=True)
class Task:
    name: str
    data: pd.Series | Observations | None  # None if the series is in a saved set but not in the table
    settings: Settings
    previous: Member | None = None
    mode: Mode | None = None  # None unless a saved set is being applied

    def run(self) -> Outcome:
        """A series that cannot be adjusted gives its reason. Any other exception is left to the caller."""
        if self.data is None:
            facts = {"status": "vanished", "attention": int(Attention.FAILED), "error": "It is not in this table."}
            return Outcome(facts, self.previous or Member(name=self.name))
        try:
            return self._adjusted(observe(self.data))
        except InputError as error:
            return self.failed(str(error))

    def failed(self, reason: str) -> Outcome:
        """Its earlier analysis is handed on, so that one bad month does not lose it."""
        facts = {"status": "failed", "attention": int(Attention.FAILED), "error": reason, **self._origin}
        return Outcome(facts, self.previous if self.previous and self.previous.specification else self._unadjusted())

    def _unadjusted(self) -> Member:
        member = Member(name=self.name, asked=self.settings.asked, by_hand=self.settings.by_hand)
        try:
            series = observe(self.data)
        except InputError:  # the outcome gives this very reason
            return member
        return member.model_copy(update={"series": StoredSeries.of(series)}) if len(series) <= MAX_PERIODS else member

    @property
    def _origin(self) -> dict[str, Any]:
        by_hand = self.settings.by_hand or bool(self.previous and self.previous.by_hand)
        return {"by_hand": by_hand} | ({"appeared": self.previous is None} if self.mode else {})

    def _adjusted(self, series: Observations) -> Outcome:
        earlier = self.previous.adjustment() if self.previous else None
        if earlier and self.mode and not self.settings.by_hand:
            adjustment = apply_to(earlier, series, self.mode).adjustment
        else:
            adjustment = self.settings.adjustment(series)
        facts = describe(adjustment) | self._origin
        if earlier and self.mode:
            facts |= describe_update(Update(earlier, adjustment, self.mode))
        choices, by_hand = adjustment.choices, facts["by_hand"]
        settings = Settings(asked=choices.asked, specification=choices.spec, lam=adjustment.lam, by_hand=by_hand)
        return Outcome(facts, Member.of(self.name, adjustment, by_hand), adjustment.table, settings)
