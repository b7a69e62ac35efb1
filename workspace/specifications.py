"""X-13's specification files on the page. They open like a saved set whose choices are still to be made."""

from collections.abc import Mapping
from pathlib import PureWindowsPath

from ..models.batch.sets import Member, SavedSet
from ..models.errors import InputError
from ..models.limits import MAX_SERIES_ON_PAGE
from ..models.notes import sentences
from ..models.reading.assembly.headers import unique_names
from ..models.spec import Spec
from ..models.storage.saved import StoredSeries
from ..models.storage.spc.meaning import Meaning
from ..models.storage.spc.opening import among, meaning_of, specifications
from ..models.system.stopping import stop_if_abandoned


def as_a_set(files: Mapping[str, bytes]) -> tuple[SavedSet, dict[str, tuple[str, ...]], tuple[str, ...]]:
    """With the notes on each series, and why any file was refused. One bad file stops no other."""
    names, read, refusals = specifications(files), dict[str, tuple[Meaning, StoredSeries]](), []
    if len(names) > MAX_SERIES_ON_PAGE:
        raise InputError(f"That is {len(names):,} specifications, and the page takes {MAX_SERIES_ON_PAGE}.")
    for name in names:
        stop_if_abandoned()
        try:
            meaning = meaning_of(files[name], name, among(files, name))
            if read and meaning.series.period != next(iter(read.values()))[0].series.period:
                raise InputError(f"Its series is of {meaning.series.unit}s, unlike the others. Open it by itself.")
            read[name] = meaning, StoredSeries.of(meaning.series)
        except InputError as error:
            if len(names) == 1:
                raise
            refusals.append(f"“{name}” was not opened. {error}")
    if not read:
        raise InputError(f"None of the {len(names)} specifications can be opened. {refusals[0]}")
    titles = [meaning.series.name for meaning, _ in read.values()]
    if len(set(titles)) < len(titles):  # files that were copied from one another often share a title
        titles = unique_names([PureWindowsPath(name).stem for name in read])
    members = [
        Member(name=title, series=stored, asked=meaning.spec)
        for title, (meaning, stored) in zip(titles, read.values(), strict=True)
    ]
    notes = {title: tuple(sentences(meaning.notes)) for title, (meaning, _) in zip(titles, read.values(), strict=True)}
    return SavedSet(asked=Spec(), members=tuple(members)), notes, tuple(refusals)
