"""Hand data from a Python session to the dashboard that it has started. A deployed server never uses this."""

import secrets
from collections.abc import Callable, Iterable
from typing import Any

from cachetools import LRUCache
from flask import Response

from ...models import Adjustment, Batch, adjust, adjust_all
from ...models.inputs import Data, Start, as_table
from ...models.reading import to_csv
from ...models.storage import saved

_ROUTE = "/_handed/"
# The newest few, so that a long session does not keep every table that it has shown.
_files: LRUCache[str, str] = LRUCache(20)

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def hand_over(data: Data, start: Start, options: dict[str, Any]) -> str:
    """The query string under which the page finds the data, as the file that a user might have uploaded."""
    if not isinstance(data, Adjustment | Batch):
        data = as_table(data, start)
        if options:
            data = adjust(data, **options) if data.shape[1] == 1 else adjust_all(data, **options)
    token = secrets.token_urlsafe()
    match data:
        case Adjustment():
            _files[token] = saved.dumps(data)
        case Batch():
            _files[token] = data.saved.dumps()
        case _:
            _files[token] = to_csv(data.rename(columns={0: "series"}))
    return f"?open={token}"


def with_handed_files(application: Application) -> Application:
    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        _, found, token = environ["PATH_INFO"].partition(_ROUTE)
        if found and token in _files:
            return Response(_files[token], mimetype="text/plain", headers={"Cache-Control": "no-store"})(
                environ, start_response
            )
        return application(environ, start_response)

    return answer
