"""Actions that apply a saved analysis or set to newer data."""

from ...models.analyses.updating.carrying import Mode
from ...models.errors import InputError
from ...models.limits import MAX_SERIES_ON_PAGE
from ...models.spec import Name
from ..analyses import adjustment_of
from ..files import Archive, Files
from ..record import FileWork, Revisable, Saved, Workspace
from ..table import Table
from ..wording import of_mode
from .action import OnFile, Outcome, Unsure
from .opening import with_its_data


class ApplySaved(OnFile):
    """A set goes to the whole file. One analysis goes to the series of its name, unless the user names another."""

    digest: Name
    name: Name
    to: Name | None = None

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        digest = with_its_data(self.digest, self.name, workspace, files)
        archive, table = files.archive(digest), Table(workspace.work(self.file), files)
        if archive is None:
            raise InputError(f"“{self.name}” is not a saved analysis or set. Upload a table at the top of the panel.")
        saved = Saved(file=digest, name=self.name, mode=workspace.view.mode, revisable=workspace.view.revisable)
        work = (self._to_one if archive.is_one_analysis else self._to_all)(table, archive, saved)
        if not archive.is_one_analysis:  # so that whatever is amiss in the new data heads the list
            workspace = workspace.but(view=workspace.view.but(sort=workspace.view.sort or ("attention", "desc")))
        return Outcome(workspace.with_work(self.file, work), f"apply {self.name}")

    def _to_one(self, table: Table, archive: Archive, saved: Saved) -> FileWork:
        of, work = archive.contents.members[0].name, table.work
        name = self.to or table.reading.find(of)
        if name is None:
            message = f"That analysis is of “{of}”, and this file has no series of that name."
            raise Unsure(message, f"Apply it to “{work.column}”", self.model_copy(update={"to": work.column}))
        work = work.with_series(name, work.of(name).but(saved=saved, leaves_the_set=False)).but(column=name)
        adjustment_of(Table(work, table.files), name)
        return work

    def _to_all(self, table: Table, archive: Archive, saved: Saved) -> FileWork:
        if (count := len(archive.contents.members)) > MAX_SERIES_ON_PAGE:
            raise InputError(
                f"The set has {count:,} series, and the page takes {MAX_SERIES_ON_PAGE}. The command line takes any "
                "number: seasonlens adjust FILE --all --apply SET"
            )
        return _with_set(table.work, saved)


class SetMode(OnFile):
    """Of what is applied to a series, or without one to the file. It is also the mode for the next saved file."""

    mode: Mode
    revisable: Revisable = 0
    series: Name | None = None

    def outcome(self, workspace: Workspace, files: Files) -> Outcome:
        work = workspace.work(self.file)
        own = work.of(self.series) if self.series else None
        subject, way = "the next saved file", {"mode": self.mode, "revisable": self.revisable}
        if self.series and own and own.saved:
            work, subject = work.with_series(self.series, own.but(saved=own.saved.but(**way))), self.series
        elif work.saved:
            subject, work = f"all of {work.saved.name}", work.but(saved=work.saved.but(**way))
        changed = workspace if work == workspace.work(self.file) else workspace.with_work(self.file, work)
        return Outcome(changed.but(view=workspace.view.but(**way)), f"{of_mode(self.mode, self.revisable)} ({subject})")


class StopApplying(OnFile):
    series: Name | None = None

    def changed(self, table: Table, workspace: Workspace) -> tuple[FileWork, str]:
        work, (saved, _) = table.work, table.saved_for(self.series)
        label = f"stop applying {saved.name}" if saved else ""
        if self.series and work.of(self.series).saved:
            return work.with_series(self.series, work.of(self.series).but(saved=None)), label
        if self.series and saved:
            return work.with_series(
                self.series, work.of(self.series).but(leaves_the_set=True)
            ), f"{label} ({self.series})"
        return _with_set(work, None), label


def _with_set(work: FileWork, saved: Saved | None) -> FileWork:
    """A series that left the earlier set has not left this one."""
    for name, own in work.series.items():
        work = work.with_series(name, own.but(leaves_the_set=False))
    return work.but(saved=saved)
