"""A second process that shares the work, since the threads of one process take turns at running Python."""

import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

Result = TypeVar("Result")
_log = logging.getLogger("seasonlens")
# It holds as much memory as a small server, and takes only a second or two to start again.
_IDLE_SECONDS = 15.0
# The linear algebra must not fight the other process for its core.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Helper:
    """Its process starts with the first call, and ends when it is idle or when this one ends.

    It is a new program. A fork could inherit a lock that another thread holds, and `multiprocessing` would run the
    user's own script again.
    """

    def __init__(self, idle_seconds: float = _IDLE_SECONDS) -> None:
        self._idle_seconds = idle_seconds
        self._in_use = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._dismissal = threading.Timer(idle_seconds, self.dismiss)
        self._is_worth_starting = (os.cpu_count() or 1) > 1

    def offer(self, function: Callable[..., Result], *arguments: Any) -> Result | None:
        """None if it is busy or fails. The caller then does the work itself, and so meets any error that it raises."""
        if not (self._is_worth_starting and self._in_use.acquire(blocking=False)):
            return None
        try:
            self._dismissal.cancel()
            return self._ask(pickle.dumps((function, arguments)))
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            _log.warning("The helping process failed (%s), so this one now works alone.", type(error).__name__)
            self._is_worth_starting = False
            return None
        finally:
            self._dismissal = threading.Timer(self._idle_seconds, self.dismiss)
            self._dismissal.daemon = True
            self._dismissal.start()
            self._in_use.release()

    def _ask(self, request: bytes) -> Any:
        self._process = self._process or _started()
        assert self._process.stdin
        assert self._process.stdout
        self._process.stdin.write(request)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def dismiss(self) -> None:
        with self._in_use:
            if self._process:
                self._process.communicate()  # which closes its input, and waits
            self._process = None


def _started() -> subprocess.Popen[bytes]:
    """In a process group of its own it misses Ctrl-C, which is this process's to answer."""
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | _ONE_THREAD, start_new_session=True)


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # whoever is waiting for a chart goes first
    requests, replies = sys.stdin.buffer, open(sys.stdout.fileno(), "wb", closefd=False)  # noqa: SIM115
    sys.stdout = sys.stderr  # a stray print would spoil a reply
    with suppress(EOFError, BrokenPipeError), replies:  # either means that the other process has finished with us
        while True:
            function, arguments = pickle.load(requests)
            try:
                reply = pickle.dumps(function(*arguments))
            except Exception:  # raised again, and reported, when the caller does the work itself
                reply = pickle.dumps(None)
            replies.write(reply)
            replies.flush()


if __name__ == "__main__":
    _serve()
