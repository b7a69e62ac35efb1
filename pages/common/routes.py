"""Plain routes, for the requests that Dash would slow down or drop."""

import base64
import binascii
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from dash import get_app
from flask import Response, request
from plotly.io.json import to_json_plotly
from pydantic import Field

from ...models.errors import InputError
from ...models.reading.limits import MAX_FILE_BYTES, MEGABYTE
from ...models.spec import Name
from ...models.strict import Strict
from ...workspace.files import FileNeeded, Files

Request = TypeVar("Request", bound=Strict)
_LARGEST_ENCODED_FILE = MAX_FILE_BYTES * 4 // 3 + 200
# A table and the saved files that are applied to its series.
_MOST_FILES = 60


class WithFiles(Strict):
    """A request that brings along the files which the server has said that it needs."""

    files: tuple[Annotated[str, Field(max_length=_LARGEST_ENCODED_FILE)], ...] = Field(
        (), max_length=_MOST_FILES, description=f"at most {MAX_FILE_BYTES // MEGABYTE} MB each"
    )
    lost: tuple[Name, ...] = Field((), max_length=_MOST_FILES)

    def opened(self) -> Files:
        try:
            return Files([base64.b64decode(text.rpartition(",")[2], validate=True) for text in self.files], self.lost)
        except (binascii.Error, ValueError) as error:
            raise InputError("The file did not arrive whole. Upload it again.") from error


def encoded(contents: bytes) -> str:
    return base64.b64encode(contents).decode()


def route(path: str, kind: type[Request]) -> Callable[[Callable[[Request], Any]], Callable[[Request], Any]]:
    """Register a function from a checked request to a response, or to data that are sent as JSON."""

    def register(answer: Callable[[Request], Any]) -> Callable[[Request], Any]:
        def respond() -> Response:
            try:
                reply = answer(kind.checked(request.get_json()))
            except FileNeeded as need:
                reply = {"needs": need.digest}
            except InputError as error:
                return Response(str(error), 422, mimetype="text/plain")
            return (
                reply if isinstance(reply, Response) else Response(to_json_plotly(reply), mimetype="application/json")
            )

        get_app().server.add_url_rule(path, path, respond, methods=["POST"])
        return answer

    return register
