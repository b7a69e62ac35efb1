"""Actions that change the model of one series, or the settings for all the series of a file."""

from dataclasses import dataclass
from typing import Any

from ...models.analyses.diagnostics.diagnosis import Diagnosis
from ...models.effects.outliers import locate
from ...models.errors import InputError
from ...models.fitting.sample import locate_spans
from ...models.lazy import lazy
from ...models.results.adjustment import Adjustment
from ...models.series.observations import Observations
from ...models.spec import DATED, Date, Kind, Lambda, Name, Role, Spec
from ...models.wording import number
from .. import wording
from ..analyses import adjustment_of
from ..record import FileWork, Workspace
from ..table import Table
from ..wishes import ANY_KIND, DatedName, Mark, Wishes, key_of, merged, option_values, preset_options, with_mark
from .action import OnFile
from .opening import regressor_from


@dataclass(frozen=True)
class Target:
    """The layer that an edit changes: what was set by hand for a series, or without a name the settings for all."""

    table: Table
    name: str | None
    method: str | None = None

    @lazy
    def series(self) -> Observations:
        return self.table.series(self.name or self.table.work.column)

    @lazy
    def _layers(self) -> tuple[Wishes, ...]:
        layers = self.table.layers(self.name, self.series)
        return layers.for_all if self.name is None else layers.whole

    @property
    def own(self) -> Wishes:
        return self._layers[-1]

    def in_force(self, own: Wishes | None = None) -> Wishes:
        """With all the layers beneath; as it is, or as it would be with other wishes of its own."""
        return merged([*self._layers[:-1], self.own if own is None else own], self.series)

    def with_own(self, wishes: Wishes) -> "Target":
        work = self.table.work
        if self.name is None:
            work = work.but(for_all=wishes)
        else:
            work = work.with_series(self.name, work.of(self.name).but(by_hand=wishes))
        return Target(Table(work, self.table.files), self.name, self.method)

    @lazy
    def adjustment(self) -> Adjustment:
        return adjustment_of(self.table, self.name or self.table.work.column, self.method)

    @property
    def keeps_a_saved_model(self) -> bool:
        saved, member = self.table.saved_for(self.name)
        return bool(self.name and member and saved and saved.mode in ("frozen", "refit"))

    def check(self) -> None:
        """Among many series, one that cannot take a setting shows its reason, and stops no other."""
        if self.name is None:
            self.in_force().spec()
            self.table.first_adjustable(self.table.work.column)
        else:
            self.adjustment.decomposition.sa  # noqa: B018

    def with_options(self, options: dict[str, Any]) -> Wishes:
        """An option that goes back to what lies beneath it is no longer a choice."""
        without = self.own.but(options={name: value for name, value in self.own.options.items() if name not in options})
        beneath = self.in_force(without).spec()
        wanted, usual = (option_values(spec, options) for spec in (beneath.replace(**options), beneath))
        return without.but(
            options=without.options | {name: wanted[name] for name in options if wanted[name] != usual[name]}
        )

    def with_mark(self, name: str, key: str, mark: Mark) -> Wishes:
        marks = with_mark(self.own.marks(name), key, mark)
        if mark == "open" and key not in self.in_force(self.own.but(**{name: {}})).marks(name):
            del marks[key]
        return self.own.but(**{name: marks})


class Edit(OnFile):
    series: Name | None = None  # None for all the series
    method: Name | None = None  # of the page, if it has only one

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        target = Target(table, self.series, self.method)
        wishes, words = self.edited(target)
        edited = target.with_own(wishes)
        self.check(edited)
        return edited.table.work, f"{words} ({'all series' if self.series is None else self.series})"

    def edited(self, target: Target) -> tuple[Wishes, str]:
        raise NotImplementedError

    def check(self, edited: Target) -> None:
        edited.check()


class SetOptions(Edit):
    """Any of the library's options but the lists of outliers and spans, which have actions of their own."""

    options: dict[Name, Any]

    def edited(self, target: Target) -> tuple[Wishes, str]:
        options = dict(self.options)
        if not options or any(name in DATED and value not in ("auto", "none") for name, value in options.items()):
            raise InputError('Give at least one option. The search for outliers or spans is "auto" or "none".')
        needs_a_season = not (options.get("volatile_seasons") or target.in_force().spec().volatile_seasons)
        if options.get("seasonal") == "heteroscedastic" and needs_a_season:
            options["volatile_seasons"] = [Diagnosis(target.adjustment).noisiest_season]
        wishes = target.with_options(options)
        for name in (name for name in DATED if options.get(name) == "none"):
            # None means none, even of those that were added, in this layer or beneath it.
            if "added" in target.in_force(wishes.but(**{name: {}})).marks(name).values():
                wishes = wishes.but(options=wishes.options | {name: "none"})
            wishes = wishes.but(**{name: {}})
        first = next(iter(options))
        return wishes, wording.of_option(first, option_values(target.in_force(wishes).spec(), [first])[first])


class KeepAsListed(Edit):
    """End the search for outliers or spans, and keep those that it has found."""

    what: DatedName

    def edited(self, target: Target) -> tuple[Wishes, str]:
        found = target.adjustment.spec.dated(self.what).given if target.name else ()
        marks = target.in_force().marks(self.what) | {key_of(item, target.series): "added" for item in found}
        wishes = target.own.but(options=target.own.options | {self.what: "none"}, **{self.what: marks})
        return wishes, f"keep the {'outliers' if self.what == 'outliers' else 'spans'} as listed"


class MoveLambda(Edit):
    lam: Lambda | None  # None goes to the λ that the data favour

    def edited(self, target: Target) -> tuple[Wishes, str]:
        if self.lam is not None:
            if target.name:
                target.adjustment.at(self.lam)  # refuses a λ that is held
            return target.own.but(lam=self.lam), f"λ = {number(self.lam, 4)}"
        wishes = target.own.but(lam=None, options={k: v for k, v in target.own.options.items() if k != "lam"})
        beneath = target.in_force(wishes)
        if beneath.lam is not None or beneath.spec().lam != "auto" or target.keeps_a_saved_model:
            wishes = wishes.but(options=wishes.options | {"lam": "auto"})
        return wishes, "the best λ"


class AddOutlier(Edit):
    kind: Kind
    date: Date

    def edited(self, target: Target) -> tuple[Wishes, str]:
        series = target.series
        if not self.date:
            raise InputError("Type the outlier’s date, such as 2020-04, or click it on the Explore chart.")
        if target.name or not _is_in_the_file(self.date, target):
            locate(Spec(outliers=((self.kind, self.date),)), series)  # refuses a date outside the series
        key = key_of((self.kind, self.date), series)
        _refuse_if_set_aside(self.date, target)
        return target.with_mark("outliers", key, "added"), f"add {wording.of_mark(key, series)}"


def _is_in_the_file(date: str, target: Target) -> bool:
    """The series of a file may have different spans."""
    dates, series = target.table.reading.table.index, target.series
    return (
        series.position(str(dates[0].asfreq("M", "start")))
        <= series.position(date)
        <= series.position(str(dates[-1].asfreq("M", "start")))
    )


def _refuse_if_set_aside(date: str, target: Target) -> None:
    """For all series, a span is at risk only from a plain list, which the library takes for the whole account."""
    if target.name is None and target.in_force().spec().left_open(["outliers"]):
        return
    for name in [target.name] if target.name else target.table.weights:
        model = Target(target.table, name, target.method).adjustment.model
        series, position = model.series, model.series.position(date)
        for span in (span for span in model.sample.spans if position in span):
            raise InputError(
                f"{series.spoken(position)} is already set aside, in the disrupted span of “{name}” from "
                f"{series.spoken_span(span)}, so no outlier was added. To model that date, shorten the span first."
            )


class SetSpan(Edit):
    first: Date
    last: Date

    def edited(self, target: Target) -> tuple[Wishes, str]:
        if not self.first or not self.last:
            raise InputError(
                "Type the span’s first and last date, such as 2020-03, or click them on the Explore chart."
            )
        locate_spans(Spec(disrupted=((self.first, self.last),)), target.series)  # refuses dates that make no span
        key = key_of((self.first, self.last), target.series)
        return target.with_mark("disrupted", key, "added"), f"set the span {wording.of_mark(key, target.series)}"


class Tick(Edit):
    """Untick an outlier or a span in its list, or tick it again."""

    what: DatedName
    item: Name
    ticked: bool

    def edited(self, target: Target) -> tuple[Wishes, str]:
        key = key_of(self.item.split(), target.series)
        words = f"{'tick' if self.ticked else 'untick'} {wording.of_mark(key, target.series)}"
        if not self.ticked:
            return target.with_mark(self.what, key, "refused"), words
        if key.startswith(ANY_KIND):
            return target.with_mark(self.what, key, "open"), words
        # One that comes back by itself, from the search or from a lower layer, is left as it was before.
        marks = {other: mark for other, mark in target.own.marks(self.what).items() if other != key}
        freed = target.with_own(target.own.but(**{self.what: marks}))
        spec = freed.adjustment.spec if target.name else freed.in_force().spec()
        if key in (key_of(item, target.series) for item in spec.dated(self.what).given):
            return freed.own, words
        if self.what == "outliers":
            _refuse_if_set_aside(key.split()[1], freed)
        return target.with_mark(self.what, key, "added"), words


class AddRegressor(Edit):
    column: Name
    role: Role

    def edited(self, target: Target) -> tuple[Wishes, str]:
        if self.column not in target.table.names or self.column == target.name:
            raise InputError("Choose another column of the file as the regressor.")
        others = [each for each in target.in_force().spec().regressors if each.name != self.column]
        regressors = [*others, regressor_from(target.table, self.column, self.role)]
        return target.with_options({"regressors": regressors}), f"add the regressor {self.column}"


class UsePreset(Edit):
    name: Name

    def edited(self, target: Target) -> tuple[Wishes, str]:
        own, options = _without_preset(target.own), preset_options(self.name)
        ended = {name: own.marks(name) for name in DATED if options.get(name) == "none"}
        displaced = Wishes(options={k: v for k, v in own.options.items() if k in options}, lam=own.lam, **ended)
        kept = {name: value for name, value in own.options.items() if name not in options}
        wishes = own.but(preset=self.name, options=kept, lam=None, **{name: {} for name in ended})
        return wishes.but(displaced=None if displaced == Wishes() else displaced), wording.of_preset(self.name)


def _without_preset(wishes: Wishes) -> Wishes:
    earlier = wishes.displaced or Wishes()
    marks = {name: earlier.marks(name) | wishes.marks(name) for name in DATED}
    lam = earlier.lam if wishes.lam is None else wishes.lam
    return Wishes(options=earlier.options | wishes.options, lam=lam, **marks)


class BackToAutomatic(Edit):
    """Take back one of the choices that `wording.choices_in` lists, or else all of them."""

    choice: Name | None = None

    def edited(self, target: Target) -> tuple[Wishes, str]:
        own, choice = target.own, self.choice
        if choice is None:
            return Wishes(), "clear every choice"
        if choice in (choices := wording.choices_in(own)):
            return _without(own, choice), f"clear “{choices[choice]}”"
        # A saved file cannot be changed, so its choice is overruled.
        beneath = target.in_force()
        words = wording.choices_in(beneath).get(choice)
        if words is None:
            return own, ""
        if choice == "preset":
            wishes = own.but(preset="")
        elif choice.startswith("marked "):
            name = choice.removeprefix("marked ")
            wishes = own.but(**{name: dict.fromkeys(beneath.marks(name), "open")})
        else:
            wishes = own.but(options=own.options | option_values(Spec(), ["lam" if choice == "moved" else choice]))
        return wishes, f"clear “{words}”"

    def check(self, edited: Target) -> None:
        """The way back is never barred, since it may take several steps."""


def _without(wishes: Wishes, choice: str) -> Wishes:
    if choice == "preset":
        return _without_preset(wishes)
    if choice == "moved":
        return wishes.but(lam=None)
    if choice.startswith("marked "):
        return wishes.but(**{choice.removeprefix("marked "): {}})
    return wishes.but(options={name: value for name, value in wishes.options.items() if name != choice})


class UndoChoices(OnFile):
    """Forget what was set by hand for some series, whether here or before their set was saved."""

    names: tuple[Name, ...]

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        work = table.work
        for name in self.names:
            was_by_hand = name in table.members and table.members[name].by_hand
            work = work.with_series(name, work.of(name).but(by_hand=Wishes(), saved=None, leaves_the_set=was_by_hand))
        return work, f"clear the choices of {self.names[0] if len(self.names) == 1 else f'{len(self.names)} series'}"
