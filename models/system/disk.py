"""Every file that Seasonlens writes goes through `write_files`, and so is replaced whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError

Contents = str | bytes


def write_files(files: Iterable[tuple[Path, Contents]]) -> None:
    """Each is written beside its place, and moved there once all are on the disk. So a full disk changes none."""
    drafts: dict[Path, Path] = {}
    try:
        for path, contents in files:
            data = contents.encode() if isinstance(contents, str) else contents
            with _naming(path):
                if _is_stream(path):
                    path.write_bytes(data)
                else:
                    _write_draft(drafts.setdefault(path, _draft_for(path)), data, path)
        for path, draft in drafts.items():
            with _naming(path):
                os.replace(draft, _place(path))
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()


def check_writable(path: Path) -> None:
    """Refuse now what `write_files` would refuse after the work."""
    with _naming(path):
        if not _is_stream(path):
            (draft := _draft_for(path)).touch()
            draft.unlink()


def same_file(one: Path, other: Path) -> bool:
    """Under any spelling or link, and whether or not it exists yet. A device, such as /dev/null, can be shared."""
    if os.path.exists(one) and os.path.exists(other):
        return one.is_file() and one.samefile(other)
    return _place(one) == _place(other)


def _place(path: Path) -> Path:
    """A link stays a link, and the file behind it is replaced."""
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A device or a pipe holds nothing that could be lost, and must not be replaced by a file."""
    is_already_open = path.as_posix().startswith(("/dev/std", "/dev/fd/"))
    return is_already_open or (path.exists() and not (path.is_file() or path.is_dir()))


def _draft_for(path: Path) -> Path:
    place = _place(path)
    if place.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    if not place.parent.is_dir():
        raise OSError(errno.ENOENT, f"there is no folder {path.parent}")
    if place.exists() and not os.access(place, os.W_OK):  # moving a file onto it would pass over its protection
        raise OSError(errno.EACCES, "it is read-only")
    return place.with_name(f".seasonlens-{secrets.token_hex(6)}.part")


def _write_draft(draft: Path, data: bytes, path: Path) -> None:
    with draft.open("wb") as file:
        if path.exists():
            shutil.copymode(path, draft)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())  # some disks report only now that they are full


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from error
