"""Actions that change which file or series is in hand, or how a file is read."""

from ...models.errors import InputError
from ...models.reading import Question, ReadOptions
from ...models.spec import Name, Regressor
from ...models.storage.spc.opening import bundled, names_in, plain_name
from ...models.storage.spc.syntax import is_a_specification
from ...models.wording import counted
from ..analyses import adjustment_of
from ..files import Files
from ..record import FileWork, Key, Saved, Workspace
from ..table import Table
from ..wishes import Wishes
from .action import Action, Outcome


class OpenFile(Action):
    """A table comes back with the edits that it had. A saved file opens as it was saved."""

    digest: Name
    name: Name
    reading: ReadOptions | None = None  # the answers to the reader's questions

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        label, reading = f"open {self.name}", self.reading or ReadOptions()
        digest = with_its_data(self.digest, self.name, workspace, files)
        if archive := files.archive(digest):
            work = FileWork(file=digest, name=self.name, column="", saved=Saved(file=digest, name=self.name))
            remark = (
                f"{counted(len(archive.refusals), 'file')} could not be opened. {archive.refusals[0]}"
                if archive.refusals
                else ""
            )
            return Outcome(workspace.set_aside(digest).with_work(digest, ready(work, files), True), label, remark)
        key = key_of_sheet(self.digest, self.name, reading, files)
        earlier = workspace.files.get(key)
        if earlier is None:
            work = FileWork(file=self.digest, name=self.name, reading=reading, column="")
            return Outcome(workspace.with_work(key, _ready_or_asking(work, files), True), label)
        work = earlier.but(name=self.name, reading=self.reading or earlier.reading)
        remark = "This file was open before, so your choices for it are back." if earlier.is_edited else ""
        return Outcome(workspace.with_work(key, ready(work, files), True), label, remark)


def with_its_data(digest: str, name: str, workspace: Workspace, files: Files) -> str:
    """A specification that comes alone is bundled with the recent files that it names. Any other file is itself."""
    if not is_a_specification(data := files.data(digest)):
        return digest
    named = names_in(data)
    recent = (workspace.files[key] for key in reversed(workspace.recent))
    beside = {work.name: work.file for work in recent if plain_name(work.name) in named and not work.example}
    return files.add(bundled({other: files.data(file) for other, file in beside.items()} | {name: data}))


def key_of_sheet(digest: str, name: str, reading: ReadOptions, files: Files) -> str:
    """Each sheet of a workbook counts as a file, since two may have series of one name."""
    return " ".join(filter(None, [digest, files.reading(digest, name, reading).used.sheet]))


def ready(work: FileWork, files: Files) -> FileWork:
    """With a series in hand that can be adjusted. A file that has none is refused."""
    work = work.but(column=Table(work, files).first_adjustable(work.column))
    try:
        adjustment_of(Table(work, files), work.column)
    except InputError as error:
        raise InputError(f"“{work.column}” cannot be adjusted. {error}") from error
    return work


def _ready_or_asking(work: FileWork, files: Files) -> FileWork:
    """Weeks or days that are too many as they are can still be cut to a span, or added up to months."""
    try:
        return ready(work, files)
    except InputError as error:
        reading = Table(work, files).reading
        first = Table(work, files).series(reading.table.columns[0])
        if not (first.is_high_frequency and len(first) > first.timeline.longest):
            raise
        ways = {"": f"the {first.unit}s, within the span below", "sum": "sums by month", "mean": "means by month"}
        facts = f"“{first.name}” has {len(first):,} {first.unit}s, and the limit is {first.timeline.longest:,}."
        question = Question("aggregate", f"{facts} What should be analysed?", ways.items())
        question.sheets, question.excerpt = reading.sheets, reading.excerpt
        raise question from error


class Open(Action):
    """An example, or one of the recent files; and in it a series, even one that cannot be adjusted."""

    file: Key
    column: Name | None = None

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        work = workspace.work(self.file)
        if self.column is None:
            return Outcome(workspace.with_work(self.file, work, True), f"open {work.name}")
        if self.column not in Table(work, files).names:
            raise InputError(f"The file has no series called “{self.column}”.")
        return Outcome(workspace.with_work(self.file, work.but(column=self.column), True), f"open {self.column}")


class ReadAgain(Action):
    """Every choice stays. One whose dates are no longer in the series waits until they are."""

    file: Key
    reading: ReadOptions

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        before, reading = workspace.work(self.file), self.reading
        if reading == before.reading:
            return Outcome(workspace, "")
        if before.reading.aggregate and not reading.aggregate and Table(before, files).reading.rhythm:
            reading = reading.model_copy(update={"frequency": None})  # it said what the days were added up to
        if len({key_of_sheet(before.file, before.name, each, files) for each in (before.reading, reading)}) > 1:
            return OpenFile(digest=before.file, name=before.name, reading=reading).outcome(workspace, files)
        table = Table(before.but(reading=reading), files)
        if name := table.reading.find(before.column):
            table.check(name, table.series(name))
        work = table.work.but(for_all=_with_regressors_read_again(before.for_all, table))
        for name, own in before.series.items():
            work = work.with_series(name, own.but(by_hand=_with_regressors_read_again(own.by_hand, table)))
        return Outcome(workspace.with_work(self.file, ready(work, files)), f"read {before.name} in another way")


def regressor_from(table: Table, column: str, role: str) -> dict[str, object]:
    """From the whole file, because forecasts need the regressor beyond the span that is analysed."""
    whole = table.files.reading(
        table.work.file, table.work.name, table.work.reading.model_copy(update={"first": None, "last": None})
    )
    return Regressor.from_series(whole.table[column], role).model_dump(mode="json")  # type: ignore[arg-type]


def _with_regressors_read_again(wishes: Wishes, table: Table) -> Wishes:
    if not (given := wishes.options.get("regressors")):
        return wishes
    read = [regressor_from(table, x["name"], x["role"]) if x["name"] in table.names else x for x in given]
    return wishes.but(options=wishes.options | {"regressors": read})


class RemoveFiles(Action):
    """From the recent files: one of them, or else all."""

    only: Key | None = None

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        if self.only is None:
            return Outcome(workspace.without(*workspace.recent), f"remove {counted(len(workspace.recent), 'file')}")
        return Outcome(workspace.without(self.only), f"remove {workspace.work(self.only).name}")
