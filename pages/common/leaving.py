"""Stop the work for a request whose browser has left."""

import selectors
import socket
import time
from collections.abc import Callable, Iterable
from typing import Any

from flask import Response

from ...models.system.stopping import Abandoned, until
from .handing import Application

# Most requests are over before the first look, and so pay nothing.
_LOOK_EVERY_SECONDS = 0.1
_CLIENT_CLOSED = 499  # nginx's status for this. Only a log will see it


def while_awaited(application: Application) -> Application:
    def answer(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        try:
            with until(_watch(environ)):
                return application(environ, start_response)
        except Abandoned:
            return Response(status=_CLIENT_CLOSED)(environ, start_response)

    return answer


def _watch(environ: dict[str, Any]) -> Callable[[], bool]:
    looked, gone = time.monotonic(), False

    def has_gone() -> bool:
        nonlocal looked, gone
        if not gone and time.monotonic() > looked + _LOOK_EVERY_SECONDS:
            looked, gone = time.monotonic(), _is_closed(environ)
        return gone

    return has_gone


def _is_closed(environ: dict[str, Any]) -> bool:
    """waitress says so itself, and gunicorn hands over the socket. With any other server the work goes on."""
    if "waitress.client_disconnected" in environ:
        return bool(environ["waitress.client_disconnected"]())
    if (connection := environ.get("gunicorn.socket")) is None:
        return False
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            # By the plain socket's method, since one that is encrypted refuses to peek.
            return bool(selector.select(0)) and not socket.socket.recv(connection, 1, socket.MSG_PEEK)
    except ConnectionError:
        return True
