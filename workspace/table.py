"""A file's series with what is asked of each. This is the one place of precedence:

defaults < the settings for all < a saved analysis < what was set by hand
"""

import hashlib
import json
from dataclasses import dataclass

from ..models.analyses.sums.tree import Sum
from ..models.batch.sets import Member, SavedSet
from ..models.batch.task import Settings
from ..models.errors import InputError
from ..models.lazy import lazy
from ..models.reading import Reading
from ..models.selection.resolve import provisional
from ..models.series.dating import end_of
from ..models.series.observations import Observations, observe
from ..models.spec import Spec
from .files import Archive, Files, Totals
from .record import EXAMPLE_OF_PARTS, FileWork, Saved
from .wishes import Wishes, condensed, merged
from .wording import choices_in

# The one example whose columns are versions of a series, and not series of their own.
_ONE_SERIES = "company_x"
_BALANCES = {EXAMPLE_OF_PARTS: {"exports": 1.0, "imports": -1.0}}


@dataclass(frozen=True)
class Layers:
    for_all: tuple[Wishes, ...]  # a saved set's for a series that it lacks, then the user's
    saved: Wishes | None  # it was a whole analysis, so it leaves nothing to the settings for all
    by_hand: Wishes

    @property
    def beneath(self) -> tuple[Wishes, ...]:
        return self.for_all if self.saved is None else (self.saved,)

    @property
    def whole(self) -> tuple[Wishes, ...]:
        return *self.beneath, self.by_hand


@dataclass(frozen=True, eq=False)
class Table:
    """Wherever a name is None, it means a series that has no choices of its own, such as a total."""

    work: FileWork
    files: Files

    @lazy
    def reading(self) -> Reading:
        return self.files.reading(self.work.file, self.work.name, self.work.reading)

    @property
    def names(self) -> list[str]:
        return list(self.reading.table.columns)

    @property
    def has_many(self) -> bool:
        return len(self.names) > 1 and self.work.example != _ONE_SERIES

    def series(self, name: str) -> Observations:
        if name not in self.reading.table:
            raise InputError(f"The file has no series called “{name}”.")
        return observe(self.reading.table[name])

    @lazy
    def saved_set(self) -> Archive | None:
        return self.files.archive(self.work.saved.file) if self.work.saved else None

    @lazy
    def members(self) -> dict[str, Member]:
        """Those of the saved set, under this file's names for them."""
        matched = self.saved_set.contents.matched(self.reading.find).members if self.saved_set else ()
        return {member.name: member for member in matched}

    def saved_for(self, name: str | None) -> tuple[Saved | None, Member | None]:
        own = None if name is None else self.work.of(name).saved
        if own and (archive := self.files.archive(own.file)):
            return own, archive.contents.members[0]
        return self.work.saved, self.members.get(name or "")

    def follows_a_saved_analysis(self, name: str) -> bool:
        """One that could not be adjusted when it was saved has nothing to follow, unless it had choices of its own."""
        saved, member = self.saved_for(name)
        is_from_x13 = saved and (archive := self.files.archive(saved.file)) and archive.is_from_x13
        return (
            bool(member and (member.specification or member.by_hand or is_from_x13))
            and not self.work.of(name).leaves_the_set
        )

    def layers(self, name: str | None, series: Observations) -> Layers:
        for_all = [self.work.for_all]
        if archive := self.saved_set:
            for_all.insert(0, Wishes.of(archive.contents.asked, series, archive.contents.lam))
        if name is None:
            return Layers(tuple(for_all), None, Wishes())
        own, (saved, member) = self.work.of(name), self.saved_for(name)
        if not (saved and member and self.follows_a_saved_analysis(name)):
            return Layers(tuple(for_all), None, own.by_hand)
        # Published figures outlast an edit of the saved analysis. In an update, its mode decides what is kept.
        published = None if saved.mode or not member.specification else member.specification.published
        wishes = Wishes.of(member.asked.replace(published=published), _dated_as(member, series), member.lam)
        return Layers(tuple(for_all), wishes, own.by_hand)

    def wishes(self, name: str | None, series: Observations) -> Wishes:
        return merged(self.layers(name, series).whole, series)

    def settings(self, name: str | None, series: Observations, method: str | None = None) -> Settings:
        """What every page asks for. Forecast and ARIMA give the method, since they have only one."""
        layers, (saved, member) = self.layers(name, series), self.saved_for(name)
        wishes = merged(layers.whole, series)
        asked = _by(method, wishes.spec())
        by_hand = layers.by_hand != Wishes() or bool(layers.saved is not None and member and member.by_hand)
        settings = {"asked": asked, "lenient": True, "lam": wishes.lam, "by_hand": by_hand}
        resolved = member.specification if member and layers.saved is not None else None
        if saved and saved.mode:
            settings |= {"mode": saved.mode if resolved else "again", "previous": member}
            settings |= {"horizon": saved.revisable, "due": self._due(name, saved)}
            if member and resolved and (layers.by_hand.changes_the_model or asked.method != resolved.method):
                kept = merged([Wishes.written_out(resolved, _dated_as(member, series)), layers.by_hand], series)
                settings["kept"] = _by(asked.method, kept.spec(), asked)
        elif member and resolved and not layers.by_hand.changes_the_model and asked.method == resolved.method:
            settings["specification"] = resolved if _has_the_data(member, series) else None
        return Settings.checked(settings)

    def _due(self, name: str | None, saved: Saved) -> int | None:
        if saved == self.work.saved:
            return self._due_by_set.get(name or "")
        return end_of(self.reading.table.index)

    @lazy
    def _due_by_set(self) -> dict[str, int]:
        return SavedSet(asked=Spec(), members=tuple(self.members.values())).due(self.reading.table)

    def own_choices(self, name: str, series: Observations, with_lambda: bool = True) -> str:
        """In words, those in which a series differs from the settings for all."""
        layers = self.layers(name, series)
        own, usual = (choices_in(condensed(merged(each, series))) for each in (layers.whole, layers.for_all))
        return "; ".join(
            words for key, words in own.items() if usual.get(key) != words and (with_lambda or key != "moved")
        )

    def check(self, name: str | None, series: Observations) -> None:
        """Refuse what can be refused without a fit."""
        provisional(series, self.settings(name, series).fitted_to(series))

    def first_adjustable(self, *preferred: str | None) -> str:
        """If no series can be adjusted, it raises the reason for the first."""
        faults = []
        for name in dict.fromkeys([*filter(None, map(self.reading.find, preferred)), *self.names]):
            try:
                self.check(name, self.series(name))
                return name
            except InputError as error:
                faults.append(f"“{name}” cannot be adjusted. {error}")
        raise InputError(faults[0])

    @lazy
    def totals(self) -> Totals:
        return self.files.totals(self.work.file, self.work.name, self.work.reading)

    @property
    def found_weights(self) -> dict[str, float]:
        """The parts that Compare begins with. If there is no total, only a pair of series can be guessed at."""
        if self.work.example in _BALANCES:
            return _BALANCES[self.work.example]
        if tree := self.totals.tree:
            return dict(tree.sums[0].parts)
        return dict.fromkeys(self.names, 1.0) if len(self.names) == 2 else {}

    @property
    def weights(self) -> dict[str, float]:
        chosen = self.work.parts.weights
        return self.found_weights if chosen is None else {name: w for name, w in chosen if name in self.reading.table}

    @property
    def compared_sum(self) -> Sum | None:
        """The sum in the file that has just the parts and weights that are compared, if any has."""
        weights = self.weights
        return next((each for each in self.totals.tree if each.parts == weights), None)

    def fingerprint(self, name: str) -> str:
        """It changes whenever the analysis of this series may have, so that the browser can keep its row."""
        work, own = self.work, self.work.of(name)
        parts = [
            each and each.model_dump(mode="json")
            for each in (work.reading, work.for_all, work.saved, own.by_hand, own.saved)
        ]
        # A browser writes 1.0 as 1, and may reorder keys.
        plain = json.loads(json.dumps([work.file, name, own.leaves_the_set, *parts]), parse_int=float)
        return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]


def _by(method: str | None, spec: Spec, options_of: Spec | None = None) -> Spec:
    """Put to another method, which takes its own options from `options_of` if that is given."""
    if method is None or (method == spec.method and options_of is None):
        return spec
    own = (options_of.model_extra or {}) | (spec.model_extra or {}) if options_of else {}
    return spec.replace(method=method, parameters=(), **own)


def _dated_as(member: Member, series: Observations) -> Observations:
    """The series whose calendar says what a saved date such as 2020Q2 meant."""
    return member.series.observations() if member.series else series


def _has_the_data(member: Member, series: Observations) -> bool:
    stored = _dated_as(member, series)
    return series.timeline.place_of(stored.timeline) == 0 and stored.values.tobytes() == series.values.tobytes()
