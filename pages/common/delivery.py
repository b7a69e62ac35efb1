"""Send less: compressed replies, static files that the browser keeps, and a page to show while kernels compile."""

import gzip
import threading
from collections.abc import Callable, Iterable
from typing import Any

from flask import Flask, Response, request

from ...workspace.cache import remembered

_COMPRESSIBLE = ("text/", "application/json", "application/javascript", "image/svg")
# A smaller reply fits in one packet as it is.
_SMALLEST_BYTES = 1400
_A_YEAR = 365 * 24 * 3600
_WAITING = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta http-equiv="refresh" content="1"><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>Seasonlens is starting</title></head>
<body style="font: 17px/1.5 system-ui, sans-serif; max-width: 34em; margin: 20vh auto; padding: 0 1em">
<main><h1>Seasonlens is starting</h1><p role="status">{message} This page will open it when it is ready.</p></main>
</body>
</html>"""


def deliver_lightly(server: Flask) -> None:
    server.after_request(_compress)
    server.after_request(_let_browser_keep)


def _let_browser_keep(response: Response) -> Response:
    """Dash puts an asset's time of change in its address, so a new version has a new address."""
    if request.path.startswith("/assets/") and "m" in request.args and response.status_code == 200:
        response.headers["Cache-Control"] = f"public, max-age={_A_YEAR}, immutable"
    return response


def _compress(response: Response) -> Response:
    if response.status_code != 200 or not (response.mimetype or "").startswith(_COMPRESSIBLE):
        return response
    response.vary.add("Accept-Encoding")
    if not request.accept_encodings["gzip"]:
        return response
    response.direct_passthrough = False
    if len(data := response.get_data()) >= _SMALLEST_BYTES:
        # A script is packed once. A reply holds a user's data, so it is packed quickly and not kept.
        static = request.path.startswith(("/assets/", "/_dash-component-suites/"))
        response.set_data(_packed(data) if static else gzip.compress(data, 1))
        response.headers["Content-Encoding"] = "gzip"
    return response


@remembered(8, len, key=lambda data: (len(data), hash(data)))
def _packed(data: bytes) -> bytes:
    return gzip.compress(data, 3)  # any tighter, and the first visitor would wait longer than they gain


def once_ready(
    server: Callable[..., Iterable[bytes]], ready: threading.Event, message: str
) -> Callable[..., Iterable[bytes]]:
    """The server, but until it is `ready` every address answers with the message, and with "try again"."""
    waiting = Response(_WAITING.format(message=message), 503, {"Retry-After": "1", "Cache-Control": "no-store"})

    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        return (server if ready.is_set() else waiting)(environ, start_response)

    return answer
