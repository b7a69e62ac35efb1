"""Zip and gzip, unpacked in memory and never past the limit on a file."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import InputError
from ..limits import MAX_FILE_BYTES, MAX_MEMBERS, MEGABYTE

ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError, OverflowError)
_DIRECTORY_ENTRY = b"PK\x01\x02"
_GZIP_FORMAT = 31  # zlib's code for a stream with a gzip header
_CHUNK = 2**16
_DAMAGED = "The archive cannot be opened: it is damaged or protected by a password. Download it again, or unpack it."
_TOO_LARGE = f"The archive unpacks to more than {MAX_FILE_BYTES // MEGABYTE} MB, the limit. Keep the part you need."
_TOO_MANY = f"The archive has more than {MAX_MEMBERS:,} parts, which is the limit. Keep the part you need."


def gunzip(data: bytes) -> bytes:
    """A gzip file may be several streams end to end."""
    unpacked, at = bytearray(), 0
    for _ in range(MAX_MEMBERS):
        stream = zlib.decompressobj(_GZIP_FORMAT)
        while not stream.eof:
            if not (chunk := data[at : at + _CHUNK]):
                raise InputError(_DAMAGED)
            with _reporting_damage():
                unpacked += stream.decompress(chunk, MAX_FILE_BYTES + 1 - len(unpacked))
            if len(unpacked) > MAX_FILE_BYTES:
                raise InputError(_TOO_LARGE)
            at += len(chunk) - len(stream.unused_data)
        if not data.startswith(GZIP, at):
            if data[at:].strip(b"\0\r\n"):
                raise InputError(_DAMAGED)
            return bytes(unpacked)
    raise InputError(_TOO_MANY)


def open_zip(data: bytes) -> zipfile.ZipFile:
    if data.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:
        raise InputError(_TOO_MANY)
    with _reporting_damage():
        return zipfile.ZipFile(io.BytesIO(data))


def unzip(archive: zipfile.ZipFile, part: zipfile.ZipInfo, most: int | None = None) -> bytes:
    """No more than the part declares: one that understates its size fails its checksum."""
    # The other methods cannot be stopped part of the way through a block.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("The archive is damaged, or packed by an unusual method. Unpack it and use the table inside.")
    with _reporting_damage(), archive.open(part) as file:
        return file.read(most or part.file_size + 1)


class Archive:
    """The files in a zip archive. One that passes the limit on its own is never unpacked; the rest count together."""

    def __init__(self, data: bytes) -> None:
        self._zip = open_zip(data)
        sizes = (part.file_size for part in self._zip.infolist())
        if sum(size for size in sizes if size <= MAX_FILE_BYTES) > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)

    def files(self) -> list[str]:
        """Without folders, and the hidden files that macOS adds."""
        leaves = {name: name.rpartition("/")[2] for name in self._zip.namelist()}
        return [name for name, leaf in leaves.items() if leaf and not leaf.startswith(".")]

    def starts_with(self, name: str, signatures: tuple[bytes, ...]) -> bool:
        return unzip(self._zip, self._zip.getinfo(name), max(map(len, signatures))).startswith(signatures)

    def unpack(self, name: str) -> bytes:
        part = self._zip.getinfo(name)
        if part.file_size > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)
        return unzip(self._zip, part)


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except ZIP_FAULTS as error:
        raise InputError(_DAMAGED) from error
