"""The file that the browser holds, and how it is read."""

import base64
import binascii
import hashlib
from dataclasses import replace
from typing import Any

from dash.exceptions import PreventUpdate
from pydantic import Field

from ...models.batch.sets import SavedSet, is_a_set
from ...models.errors import InputError
from ...models.reading import Reading, ReadOptions, read_bytes, to_csv
from ...models.reading.limits import MAX_FILE_BYTES, MEGABYTE
from ...models.series.examples import example_bytes
from ...models.spec import Name
from ...models.strict import Strict
from ..common.cache import remembered

LARGEST_ENCODED_FILE = MAX_FILE_BYTES * 4 // 3 + 200


class File(Strict):
    """An upload, or one of the examples."""

    token: Name  # names this file among those that the browser keeps
    name: Name = ""
    contents: str = Field("", max_length=LARGEST_ENCODED_FILE, description=f"at most {MAX_FILE_BYTES // MEGABYTE} MB")
    example: Name | None = None

    @classmethod
    def of_example(cls, key: str) -> "File":
        return cls.checked({"token": f"example {key}", "example": key})

    @classmethod
    def held(cls, data: object) -> "File":
        if data is None:
            raise InputError("The browser no longer has the file. Upload it again.")
        return cls.checked(data)

    def data(self) -> bytes:
        if self.example is not None:
            return example_bytes(self.example)
        try:
            return base64.b64decode(self.contents.rpartition(",")[2], validate=True)
        except (binascii.Error, ValueError) as error:
            raise InputError("The file did not arrive whole. Upload it again.") from error


class Source(Strict):
    """Where the series on offer come from. It is small, and outlives a reload even if the file does not."""

    token: Name
    name: Name = ""
    example: Name | None = None
    options: ReadOptions = ReadOptions()
    column: Name | None = None


def settled_source(booted: str | None, file: Any, source: Any) -> Source:
    """The source of the file in hand, or an empty one if the browser no longer has it. It waits for one on its way."""
    if booted is None or source is None or (file and file.get("token") != source.get("token") and source.get("column")):
        raise PreventUpdate
    return Source.checked(source if file and source.get("column") else {"token": ""})


def read(file: object, options: ReadOptions) -> Reading:
    """The page names each series by its label."""
    return _read(File.held(file).data(), options.model_copy(update={"labels": True}))


@remembered(
    40,
    lambda reading: 20_000 + reading.table.size * 8 + 1200 * reading.table.shape[1],
    key=lambda data, options: (hashlib.sha256(data).digest(), options),
)
def _read(data: bytes, options: ReadOptions) -> Reading:
    if not is_a_set(data):
        return read_bytes(data, options)
    # A saved set holds its own table. Names are put back afterwards, since the reader would tidy them.
    table = SavedSet.loads(data).table()
    if table.empty:
        raise InputError("The saved set has no series with usable values.")
    reading = read_bytes(
        to_csv(table.set_axis([f"series {k}" for k in range(table.shape[1])], axis=1)).encode(), options
    )
    return replace(reading, table=reading.table.set_axis(table.columns, axis=1), faults={}, aliases={})
