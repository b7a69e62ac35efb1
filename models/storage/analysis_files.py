"""An analysis on the disk: in our own format, or in X-13's."""

from os import PathLike
from pathlib import Path

from ..errors import InputError
from ..results.adjustment import Adjustment
from . import saved
from .spc import opening, writing
from .spc.syntax import is_a_specification


def is_for_x13(path: Path) -> bool:
    return path.suffix.lower() == opening.SUFFIX


def as_named(adjustment: Adjustment, path: Path) -> tuple[str, tuple[str, ...]]:
    """The contents that a file of this name is to have, and whatever they cannot hold."""
    if not is_for_x13(path):
        return saved.dumps(adjustment), ()
    written = writing.write(adjustment)
    return written.text, written.caveats


def open_file(path: str | PathLike[str]) -> Adjustment:
    try:
        with open(path, "rb") as file:
            data = file.read(saved.LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    if is_a_specification(data) or (is_for_x13(Path(path)) and not saved.looks_saved(data)):
        return opening.adjusted(opening.meaning_of(data, Path(path).name, opening.beside(Path(path))))
    return saved.loads(data)
