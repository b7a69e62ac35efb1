"""The folder that a batch is written to: a file for each series, and summary.csv."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from ..errors import InputError
from ..reading.writing import to_csv
from ..storage.export import file_stem
from ..system.disk import check_writable, same_file
from .files import summary_csv
from .running import Batch

SUMMARY = "summary.csv"
EARLIER = "earlier"
_NUMBERED = re.compile(r"\d+-(.+)\.csv")
_HEADING = b"date,observed,sa,"  # how a result begins, and so how it is told from a file of the user's


def make_folder(folder: Path, must_be_empty: bool) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if must_be_empty and any(folder.iterdir()):
            raise InputError(
                f"{folder} holds earlier results. Name it with --output to overwrite them, or name another."
            )
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be used: {error.strerror}.") from error
    check_writable(folder / SUMMARY)


def would_touch(folder: Path, names: Iterable[str], path: Path) -> bool:
    """Whether the results for these series could replace this file, or have it moved."""
    if not same_file(folder / (name := Path(os.path.realpath(path)).name), path):
        return False
    numbered = _NUMBERED.fullmatch(name)
    return name == SUMMARY or _is_result(folder / name) or bool(numbered and numbered[1] in map(file_stem, names))


def with_file_names(batch: Batch) -> pd.DataFrame:
    """The summary. The files are numbered, because two names can come to the same stem."""
    summary, digits = batch.rows.copy(), len(str(len(batch.rows)))
    files = {name: f"{k:0{digits}}-{file_stem(name)}.csv" for k, name in enumerate(summary.index, start=1)}
    written = pd.Series({name: files[name] for name in batch.tables}, dtype=object)
    # Where the first release had it, for scripts that count columns.
    summary.insert(summary.columns.get_loc("error") + 1, "file", written)
    return summary


def folder_files(batch: Batch, summary: pd.DataFrame, folder: Path) -> Iterator[tuple[Path, str]]:
    for name, file in summary["file"].dropna().items():
        yield folder / file, to_csv(batch.tables[name])
    yield folder / SUMMARY, summary_csv(summary)


def set_aside_earlier(folder: Path, summary: pd.DataFrame) -> list[Path]:
    """Move the results that this run did not replace to where they cannot pass for its own."""
    own = [folder / file for file in summary["file"].dropna()]
    try:
        # Some disks spell a name in their own way, so a file that seems foreign is compared with ours itself.
        others = sorted({*folder.iterdir()} - {*own})
        earlier = [path for path in others if _is_result(path) and not any(map(path.samefile, own))]
        for path in earlier:
            (folder / EARLIER).mkdir(exist_ok=True)
            path.replace(folder / EARLIER / path.name)
    except OSError as error:
        raise InputError(
            f"The results were written, but earlier ones cannot be moved to {folder / EARLIER}: {error.strerror}."
        ) from error
    return earlier


def _is_result(path: Path) -> bool:
    if not (_NUMBERED.fullmatch(path.name) and path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return file.read(len(_HEADING)) == _HEADING
