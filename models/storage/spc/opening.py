"""Open specification files: one from the disk, or several that came together with their data."""

import base64
import json
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath

from ...errors import InputError
from ...reading.formats.archives import ZIP, Archive, open_zip
from ...reading.limits import MAX_FILE_BYTES, MAX_MEMBERS
from ...results.adjustment import Adjustment
from ...selection.resolve import adjust_series
from .data import Finder
from .meaning import Meaning, read
from .syntax import LARGEST_FILE, decoded, is_a_specification, parse

SUFFIX = ".spc"
# Files that were dropped on the page together come as one, which begins with this. assets/files.js writes it.
_BUNDLE = b'{"seasonlens-files":'


def plain_name(path: str) -> str:
    """Without its folders, and in lower case: most files are written on Windows, and moved since."""
    return PureWindowsPath(path).name.lower()


def names_in(specification: bytes) -> set[str]:
    """The plain names of the files that it reads."""
    blocks = parse(decoded(specification[:LARGEST_FILE])).values()
    return {plain_name(block.settings["file"].text) for block in blocks if "file" in block.settings}


def meaning_of(data: bytes, name: str, find: Finder) -> Meaning:
    if len(data) > LARGEST_FILE:
        raise InputError("The file is too large to be a specification.")
    return read(decoded(data), PureWindowsPath(name).stem or "series", find)


def adjusted(meaning: Meaning) -> Adjustment:
    return Adjustment.of(adjust_series(meaning.series, meaning.spec).choices.noting(*meaning.notes))


def beside(specification: Path) -> Finder:
    """For the user's own disk. A file is sought where it is named, and then by its plain name in the same folder."""

    def find(name: str) -> bytes:
        folder = specification.parent
        try:
            alike = sorted(path for path in folder.iterdir() if path.name.lower() == plain_name(name))
            for path in (path for path in (folder / name.replace("\\", "/"), *alike) if path.is_file()):
                with path.open("rb") as file:
                    return file.read(MAX_FILE_BYTES)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}") from error
        raise InputError(f"was not found. Put it beside {specification.name}")

    return find


def among(files: Mapping[str, bytes], specification: str) -> Finder:
    """For a server, which must never open a path that an upload names. One in the same folder comes first."""

    def find(name: str) -> bytes:
        alike = [other for other in files if plain_name(other) == plain_name(name)]
        if not alike:
            raise InputError(f"is missing. Drop “{PureWindowsPath(name).name[:80]}” together with the specification")
        return files[max(alike, key=lambda other: Path(other).parent == Path(specification).parent)]

    return find


def bundled(files: Mapping[str, bytes]) -> bytes:
    contents = {name: "data:;base64," + base64.b64encode(data).decode() for name, data in files.items()}
    return _BUNDLE + json.dumps(contents).encode() + b"}"


def is_a_bundle(data: bytes) -> bool:
    return data.startswith(_BUNDLE)


def files_in(data: bytes) -> dict[str, bytes]:
    """By name, if this is a specification, or a bundle or a zip archive that holds one. Otherwise there are none."""
    if is_a_bundle(data):
        return _unbundled(data)
    might_hold_one = data.startswith(ZIP) and SUFFIX.encode() in data.lower()
    if might_hold_one and any(name.lower().endswith(SUFFIX) for name in open_zip(data).namelist()):
        archive = Archive(data)
        return {name: archive.unpack(name) for name in archive.files()}
    return {"": data} if is_a_specification(data) else {}


def specifications(files: Mapping[str, bytes]) -> list[str]:
    return sorted(name for name, data in files.items() if name.lower().endswith(SUFFIX) or is_a_specification(data))


def _unbundled(data: bytes) -> dict[str, bytes]:
    try:
        (contents,) = json.loads(data).values()
        files = {name: base64.b64decode(text.partition(",")[2]) for name, text in contents.items()}
    except (ValueError, AttributeError, RecursionError) as error:
        raise InputError("The files did not arrive whole. Drop them again.") from error
    if len(files) > MAX_MEMBERS:
        raise InputError(f"That is more than {MAX_MEMBERS:,} files, which is the limit.")
    if not specifications(files):
        raise InputError("Drop one file at a time, unless they are X-13 specifications with their data.")
    return files
