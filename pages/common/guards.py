"""Limits and privacy for every request, whichever callback it is for."""

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from .faults import explain

# One file, encoded, and the analysis beside it.
LARGEST_REQUEST_MB = 32
# A few bytes of JSON can take a hundred in memory, so the values are counted before they are parsed.
MOST_VALUES = 600_000


def guard(server: Flask) -> None:
    server.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST_MB * 2**20
    server.before_request(_count_values)
    server.after_request(_keep_private)
    server.register_error_handler(413, _too_large)
    server.register_error_handler(Exception, _unexpected)


def _count_values() -> None:
    if request.method == "POST" and sum(map(request.get_data().count, (b",", b"[", b"{"))) > MOST_VALUES:
        abort(413)


def _keep_private(response: Response) -> Response:
    """Replies to callbacks hold a user's data, and no proxy or disk may keep them."""
    if request.method == "POST":
        response.headers["Cache-Control"] = "no-store"
    return response


def _too_large(_: Exception) -> Response:
    limits = f"The request is over the limit of {LARGEST_REQUEST_MB} MB or {MOST_VALUES:,} values."
    return Response(limits, 413, mimetype="text/plain")


def _unexpected(error: Exception) -> Response | HTTPException:
    """In place of Flask's own handler, which would log the exception's text."""
    return error if isinstance(error, HTTPException) else Response(explain(error), 500, mimetype="text/plain")
