"""Turn a callback's exception into a message, leaving the last good result on screen."""

import logging
import traceback
from typing import Any

from dash import no_update, set_props

from ...models.errors import InputError

_log = logging.getLogger("seasonlens")
_UNEXPECTED = "Something went wrong on the server, and nothing was changed. Try other settings, or reload the page."


def explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    # Where it happened, but not what it said: an exception's text can hold the user's data.
    _log.error(
        "%s while answering a request\n%s", type(error).__name__, "".join(traceback.format_tb(error.__traceback__))
    )
    return _UNEXPECTED


def tell(message: str) -> None:
    """Show a message above the page; an empty one clears it."""
    set_props("message", {"children": message})


def on_error(error: Exception) -> Any:
    tell(explain(error))
    return no_update
