"""Actions that change the model of one series, or the settings for all the series of a file."""

from typing import Any

from ...models.analyses.diagnostics.diagnosis import Diagnosis
from ...models.engines.arima.options import WITHOUT_TERMS
from ...models.errors import InputError
from ...models.families import FAMILY_OPTIONS
from ...models.spec import DATED, Lambda, Name, Role, Spec
from ...models.wording import number
from .. import wording
from ..record import FileWork, Workspace
from ..table import Table
from ..target import Target
from ..wishes import Wishes, option_values, preset_options
from .action import OnFile
from .opening import regressor_from


class Edit(OnFile):
    series: Name | None = None  # None for all the series
    method: Name | None = None  # of the page, if it has only one

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        target = Target(table, self.series, self.method)
        wishes, words = self.edited(target)
        edited = target.with_own(wishes)
        self.refuse_what_does_not_apply(target, wishes)
        self.check(edited)
        work = edited.table.work
        return work, f"{words} ({'all series' if self.series is None else work.spoken(self.series)})"

    def edited(self, target: Target) -> tuple[Wishes, str]:
        raise NotImplementedError

    def check(self, edited: Target) -> None:
        edited.check()

    def refuse_what_does_not_apply(self, target: Target, wishes: Wishes) -> None:
        """A choice that was made for other dates may wait, but a new one would only seem to have been taken."""
        own, series = target.own, target.series
        new = Wishes(
            preset=None if wishes.preset == own.preset else wishes.preset,
            options={name: value for name, value in wishes.options.items() if own.options.get(name) != value},
            outliers={key: mark for key, mark in wishes.outliers.items() if key not in own.outliers},
        )
        for choice, words in wording.passed_over(new, series).items():
            what = "That kind of outlier" if choice.startswith(wording.MARKED) else f"“{words}”"
            raise InputError(f"{what} does not apply to {series.timeline.adjective} series.")


class SetOptions(Edit):
    """Any of the library's options but the lists of outliers and spans, which have actions of their own."""

    options: dict[Name, Any]

    def edited(self, target: Target) -> tuple[Wishes, str]:
        options = dict(self.options)
        if not options or any(name in DATED and value not in ("auto", "none") for name, value in options.items()):
            raise InputError('Give at least one option. The search for outliers or spans is "auto" or "none".')
        needs_a_season = not (options.get("volatile_seasons") or target.in_force().spec().volatile_seasons)
        if options.get("seasonal") == "heteroscedastic" and needs_a_season and not target.series.is_high_frequency:
            options["volatile_seasons"] = [Diagnosis(target.adjustment).noisiest_season]
        wishes = target.with_options(options)
        for name in (name for name in DATED if options.get(name) == "none"):
            # None means none, even of those that were added, in this layer or beneath it.
            if "added" in target.in_force(wishes.but(**{name: {}})).marks(name).values():
                wishes = wishes.but(options=wishes.options | {name: "none"})
            wishes = wishes.but(**{name: {}})
        first = next(iter(options))
        return wishes, wording.of_option(first, option_values(target.in_force(wishes).spec(), [first])[first])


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
        words = (target.passed_over | wording.choices_in(beneath)).get(choice)
        if words is None:
            return own, ""
        if choice == "preset":
            wishes = own.but(preset="")
        elif choice.startswith(wording.MARKED):
            name = choice.removeprefix(wording.MARKED)
            wishes = own.but(**{name: dict.fromkeys(beneath.marks(name), "open")})
        else:
            wishes = own.but(options=own.options | option_values(Spec(), _options_of(choice)))
        return wishes, f"clear “{words}”"

    def check(self, edited: Target) -> None:
        """The way back is never barred, since it may take several steps."""

    def refuse_what_does_not_apply(self, target: Target, wishes: Wishes) -> None:
        """Nor by the choices that come back when a preset is left."""


def _without(wishes: Wishes, choice: str) -> Wishes:
    if choice == "preset":
        return _without_preset(wishes)
    if choice == "moved":
        return wishes.but(lam=None)
    if choice.startswith(wording.MARKED):
        return wishes.but(**{choice.removeprefix(wording.MARKED): {}})
    return wishes.but(options={k: value for k, value in wishes.options.items() if k not in _options_of(choice)})


def _options_of(choice: str) -> tuple[str, ...]:
    together = {"kind": FAMILY_OPTIONS, "order": ("order", *WITHOUT_TERMS), "calendar": ("calendar", "tested")}
    return ("lam",) if choice == "moved" else together.get(choice, (choice,))


class UndoChoices(OnFile):
    """Forget what was set by hand for some series, whether here or before their set was saved."""

    names: tuple[Name, ...]

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        work = table.work
        for name in self.names:
            was_by_hand = name in table.members and table.members[name].by_hand
            work = work.with_series(name, work.of(name).but(by_hand=Wishes(), saved=None, leaves_the_set=was_by_hand))
        return work, f"clear the choices of {self.names[0] if len(self.names) == 1 else f'{len(self.names)} series'}"
