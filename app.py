"""The Dash app. `server` is its WSGI application, and `python app.py` serves it."""

import importlib
import logging
import os
import sys
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Unpack

from dash import Dash
from flask import Flask
from werkzeug.middleware.dispatcher import DispatcherMiddleware

from seasonlens.models.errors import InputError
from seasonlens.models.inputs import Data, Start
from seasonlens.models.numerics.threads import one_thread_each
from seasonlens.models.options import OptionsWithLambda, documented
from seasonlens.models.warm_up import COMPILING, second_process, structural_method_first, warm_up
from seasonlens.pages.common.delivery import deliver_lightly, once_ready
from seasonlens.pages.common.faults import on_error
from seasonlens.pages.common.guards import LARGEST_REQUEST_MB, guard
from seasonlens.pages.common.handing import Application, hand_over, with_handed_files
from seasonlens.pages.common.leaving import while_awaited
from seasonlens.pages.common.memory import keep_heaps_small

PREFIX = f"/{os.environ.get('SEASONLENS_PREFIX', '').strip('/')}/".replace("//", "/")
THREADS = 8
_FIRST_PAGE_SECONDS = 4

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="PREFIX/assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def _build() -> Dash:
    dash = Dash(
        "seasonlens",
        assets_folder=str(Path(__file__).parent / "assets"),
        use_pages=True,
        pages_folder="",
        include_pages_meta=False,
        requests_pathname_prefix=PREFIX,
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        title="Seasonlens",
        update_title="",
        index_string=_INDEX.replace("PREFIX/", PREFIX),
        health_endpoint="health",
        on_error=on_error,
    )
    # A page can be imported only once the app exists.
    for page in ("explore", "series", "diagnostics", "forecast", "arima", "compare", "learn", "not_found_404"):
        importlib.import_module(f"seasonlens.pages.{page}")
    dash.layout = importlib.import_module("seasonlens.pages.shell.frame").layout()
    guard(dash.server)
    deliver_lightly(dash.server)
    application = while_awaited(dash.server.wsgi_app)
    # Some proxies pass the prefix on and some strip it; the app answers at both addresses.
    dash.server.wsgi_app = DispatcherMiddleware(application, {PREFIX.rstrip("/"): application})
    return dash


app = _build()
server = app.server
_ONE_THREAD = one_thread_each()


def _prepare_opening() -> None:
    importlib.import_module("seasonlens.pages.explore").prepare_opening()


def _start_up(compiled: threading.Event) -> None:
    """What the first page needs; then, after a pause in which to serve that page, everything else."""
    if not compiled.is_set():
        sys.stderr.write(f"{COMPILING}\n")  # in one piece, since another thread is printing the address
    try:
        with structural_method_first():
            compiled.set()
            _prepare_opening()
    finally:
        compiled.set()  # if compiling failed, the page must get to show its own error
    time.sleep(_FIRST_PAGE_SECONDS)
    warm_up()


def warmed_server() -> Flask:
    """For gunicorn's --preload: a worker, and any that replaces it, then starts with every kernel loaded."""
    keep_heaps_small()
    _prepare_opening()
    warm_up()
    return server


def _listen(application: Application, host: str, port: int) -> tuple[Callable[[], None], str]:
    """Returns the function that serves until it is interrupted, and the address."""
    from waitress import create_server

    # Large buffers, or waitress would spill uploads and replies into temporary files.
    buffer_bytes = 2 * LARGEST_REQUEST_MB * 2**20
    compiled = threading.Event()
    try:
        listener = create_server(
            once_ready(application, compiled, COMPILING),
            host=host,
            port=port,
            threads=THREADS,
            channel_request_lookahead=1,  # so that it notices a connection that closes during a request
            inbuf_overflow=buffer_bytes,
            outbuf_overflow=buffer_bytes,
            max_request_body_size=buffer_bytes,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot serve on {host}, port {port}: {error}. Choose another with --host or --port."
        ) from error
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a queue of a few requests is routine
    if not second_process():
        compiled.set()
    threading.Thread(target=_start_up, args=(compiled,), daemon=True).start()
    return listener.run, f"http://{host}:{getattr(listener, 'effective_port', port)}{PREFIX}"


def serve(host: str = "127.0.0.1", port: int = 8050, open_browser: bool = True) -> None:
    keep_heaps_small()
    run, address = _listen(server, host, port)
    sys.stderr.write(f"Seasonlens is at {address} (Ctrl+C stops it).\n")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    run()


@cache
def _in_background() -> tuple[threading.Thread, str]:
    _ONE_THREAD.restore_original_limits()  # the process is the user's, and so is its other work
    run, address = _listen(with_handed_files(server), "127.0.0.1", 0)
    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return thread, address


@documented
def explore(
    y: Data,
    *,
    start: Start = None,
    open_browser: bool = True,
    wait: bool | None = None,
    **options: Unpack[OptionsWithLambda],
) -> str:
    """Open the dashboard on a series, from a script or a notebook. It serves this machine only.

    Parameters
    ----------
    y
        A series or a table, in any form that `adjust` or `adjust_all` takes; or the result of either.
    {start}
    open_browser
        Whether to open the address in a browser.
    wait
        Whether to go on serving until Ctrl+C. By default a script waits, while a notebook or a console goes on and
        serves in the background.
    {lam}
    {options}

    Returns
    -------
    str
        The address of the dashboard.

    Examples
    --------
    >>> import seasonlens as sl
    >>> y = sl.example("air_passengers")["passengers"]
    >>> sl.explore(y, open_browser=False, wait=False)[:17]
    'http://127.0.0.1:'
    """
    query = hand_over(y, start, dict(options))
    thread, address = _in_background()
    if open_browser:
        webbrowser.open(address + query)
    is_interactive = hasattr(sys, "ps1") or "ipykernel" in sys.modules
    if not is_interactive if wait is None else wait:
        print(f"Seasonlens is at {address}{query} (Ctrl+C stops it).", file=sys.stderr, flush=True)
        with suppress(KeyboardInterrupt):
            thread.join()
    return address + query


if __name__ == "__main__":
    from seasonlens.cli import main

    sys.modules["seasonlens.app"] = sys.modules[__name__]  # or the command would build the app a second time
    sys.exit(main())
