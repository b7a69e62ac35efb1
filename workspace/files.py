"""The contents of the user's files, which the workspace knows only by their digests.

The browser keeps them. A request brings one along only when the server has said that it lacks it.
"""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from cachetools.keys import hashkey

from ..models.analyses.sums.search import find_tree, likely_totals
from ..models.analyses.sums.tree import Tree
from ..models.batch.sets import Member, SavedSet, is_a_set
from ..models.errors import InputError
from ..models.limits import MAX_NAME_LENGTH, MAX_SERIES_ON_PAGE
from ..models.notes import CALENDAR_CORRECTED, sentences
from ..models.reading import Reading, ReadOptions, names_an_analysis, read_bytes, to_csv
from ..models.reading.assembly.headers import unique_names
from ..models.reading.excerpt import Excerpt
from ..models.series.examples import example_bytes
from ..models.spec import Spec
from ..models.storage import saved
from ..models.storage.spc.opening import files_in
from .cache import remembered
from .record import EXAMPLE
from .specifications import as_a_set


class FileNeeded(Exception):
    """The request must be sent again with this file."""

    def __init__(self, digest: str) -> None:
        self.digest = digest


@dataclass(frozen=True)
class Archive:
    """A saved set, a saved analysis as a set of one, or some of X-13's specification files."""

    contents: SavedSet
    is_one_analysis: bool = False
    notes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # on how each series was opened
    is_from_x13: bool = False
    refusals: tuple[str, ...] = ()  # of the specifications that are not among its contents


@dataclass(frozen=True)
class Totals:
    """Which of a file's series are sums of others."""

    tree: Tree
    likely: Mapping[str, float]
    were_sought: bool = True  # which they are not in a file that is too large for the page


class Files:
    def __init__(self, given: Iterable[bytes] = (), lost: Iterable[str] = ()) -> None:
        """`lost` are the digests of files that the browser was asked for, and no longer has."""
        self.given: dict[str, bytes] = {}
        self.digests = [self.add(data) for data in given]
        self._lost = set(lost)

    def add(self, data: bytes) -> str:
        digest = hashlib.sha256(data).hexdigest()
        self.given[digest] = data
        return digest

    def data(self, digest: str) -> bytes:
        if digest.startswith(EXAMPLE):
            return example_bytes(digest.removeprefix(EXAMPLE))
        if digest in self._lost:
            raise InputError("The browser no longer has the file. Upload it again: your choices for it are kept.")
        if digest not in self.given:
            raise FileNeeded(digest)
        return self.given[digest]

    def archive(self, digest: str) -> Archive | None:
        """None if the file is no saved analysis, set or specification."""
        return _archive(self, digest)

    def reading(self, digest: str, name: str, options: ReadOptions) -> Reading:
        """The page names each series by its label."""
        return _reading(self, digest, name, options.model_copy(update={"labels": True}))

    def totals(self, digest: str, name: str, options: ReadOptions) -> Totals:
        return _totals(self, digest, name, options)


@remembered(2, lambda totals: 1000 + 300 * len(totals.tree.beneath), key=lambda _, *rest: hashkey(*rest))
def _totals(files: Files, digest: str, name: str, options: ReadOptions) -> Totals:
    table = files.reading(digest, name, options).table
    if table.shape[1] > MAX_SERIES_ON_PAGE:
        return Totals(Tree(), {}, were_sought=False)
    tree = find_tree(table)
    return Totals(tree, likely_totals(table, tree))


def _with_short_names(contents: SavedSet) -> SavedSet:
    """A name that is too long for the page is cut as the reader would cut it, so that it matches a table's."""
    names = [member.name for member in contents.members]
    cut = {name: short for name, short in zip(names, unique_names(names), strict=True) if len(name) > MAX_NAME_LENGTH}
    return contents.matched(cut.get)


# A digest stands for the whole of a file, so these two are keyed by their whole input too.
@remembered(
    32,
    lambda archive: (
        500 + sum(3000 + 32 * len(m.series.values) for m in (archive.contents.members if archive else ()) if m.series)
    ),
    key=lambda _, digest: hashkey(digest),
)
def _archive(files: Files, digest: str) -> Archive | None:
    data = files.data(digest)
    if is_a_set(data):
        return Archive(_with_short_names(SavedSet.loads(data)))
    if given := files_in(data):
        contents, notes, refusals = as_a_set(given)
        return Archive(contents, len(contents.members) == 1, notes, True, refusals)
    if not (saved.looks_saved(data) and names_an_analysis(data)):
        return None
    adjustment = saved.loads(data)
    one = _with_short_names(SavedSet(asked=Spec(), members=(Member.of(adjustment.series.name, adjustment, False),)))
    return Archive(one, True, {one.members[0].name: tuple(sentences(adjustment.choices.notes_of(CALENDAR_CORRECTED)))})


@remembered(
    40,
    lambda reading: 20_000 + reading.table.size * 8 + 1200 * reading.table.shape[1],
    key=lambda _, *given: hashkey(*given),
)
def _reading(files: Files, digest: str, name: str, options: ReadOptions) -> Reading:
    if (archive := files.archive(digest)) is None:
        return read_bytes(files.data(digest), options, name)
    table = archive.contents.table()
    if table.empty:
        raise InputError("The saved set has no series with usable values.")
    if options == ReadOptions(labels=True):
        return Reading(table, sheets=[], used=options, excerpt=Excerpt(), notes=[], splits=[], faults={}, aliases={})
    # To cut it to a span, it is read like any table. Names are put back afterwards, since the reader would tidy them.
    plain = table.set_axis([f"series {k}" for k in range(table.shape[1])], axis=1)
    reading = read_bytes(to_csv(plain).encode(), options)
    names = dict(zip(plain.columns, table.columns, strict=True))
    cut = reading.table.rename(columns=names)
    cut.attrs = table.attrs
    return replace(reading, table=cut, faults={}, aliases={})
