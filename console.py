"""The command line's dealings with its terminal: tables out, notes aside, and a clean end when it is told to stop."""

import _thread
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import walk_stack
from types import FrameType
from typing import Any

STOPPED = "seasonlens: Stopped."
_AGAIN_SECONDS = 0.05


class Stopped(Exception):
    def __init__(self, number: int) -> None:
        self.status = 128 + number  # as a shell reports it


class OutputFailed(Exception):
    pass


def say(note: str) -> None:
    if not note.isascii():
        from seasonlens.models.system.spelling import printable

        note = printable(note, sys.stderr)
    print(note, file=sys.stderr, flush=True)


def put_out(text: str = "") -> None:
    """As UTF-8, whatever the terminal's own encoding, since this is a file for another program."""
    try:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would try again on exit
        if not isinstance(error, BrokenPipeError):  # which only means that a reader such as `head` has all it wants
            raise OutputFailed(f"The output cannot be written: {error.strerror}.") from error


@contextmanager
def stopped_by(*signals: signal.Signals) -> Iterator[None]:
    """Unwind at one of these signals, so that drafts and workers are cleared away, and then raise `Stopped`.

    Compiled code can turn the interruption into another error, and a destructor can lose it. Neither may hide it.
    """
    caught: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        # An error in the midst of numba's work can crash the process. No file is being written then, so just leave.
        if any(each.f_globals.get("__name__", "").startswith("numba") for each, _ in walk_stack(frame)):
            say(STOPPED)
            os._exit(Stopped(number).status)
        caught.append(number)
        raise KeyboardInterrupt

    def on_lost(lost: Any) -> None:
        if caught:
            threading.Timer(_AGAIN_SECONDS, _thread.interrupt_main, caught[:1]).start()
        else:
            usual_hook(lost)

    is_main = threading.current_thread() is threading.main_thread()
    heeded = [number for number in signals if is_main and signal.getsignal(number) != signal.SIG_IGN]
    usual = {number: signal.signal(number, interrupt) for number in heeded}
    usual_hook, sys.unraisablehook = sys.unraisablehook, on_lost
    try:
        yield
    except BaseException:
        if caught:
            raise Stopped(caught[0]) from None
        raise
    finally:
        sys.unraisablehook = usual_hook
        for number, handler in usual.items():
            signal.signal(number, handler)
