"""Handing tasks to an executor, and going on when one of its processes dies."""

import os
import signal
import threading
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import nullcontext, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from ..numerics.threads import one_thread_each
from .task import Outcome, Task

Key = TypeVar("Key", bound=Hashable)
Progress = Callable[[], object]

_DIED = "The process that was adjusting it died, and so did another that took it alone. It may lack memory."


class Workers(ProcessPoolExecutor):
    """Processes of one thread each. They end as soon as this one ends or gives up, even if it is killed."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._lifeline = Pipe(duplex=False)
        super().__init__(count, initializer=_start_worker, initargs=self._lifeline)

    def __exit__(self, kind: object, *_: object) -> None:
        if kind is None:
            self.shutdown()
        for end in self._lifeline:
            end.close()
        self.shutdown()


def _start_worker(listening: Connection, parents_end: Connection) -> None:
    def end_with_the_parent() -> None:
        with suppress(EOFError, OSError):  # nothing is ever sent, so this waits until the other end is closed
            listening.recv()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the parent's to answer
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    parents_end.close()
    threading.Thread(target=end_with_the_parent, daemon=True).start()
    one_thread_each()


def run_tasks(tasks: Mapping[Key, Task], executor: Executor | None, progress: Progress | None) -> dict[Key, Outcome]:
    """A process that dies breaks its whole pool, so what is left goes to a new one."""
    outcomes: dict[Key, Outcome] = {}

    def finish(name: Key, outcome: Outcome) -> None:
        outcomes[name] = outcome
        if progress:
            progress()

    def lost_by(pool: Executor, names: list[Key]) -> list[Key]:
        futures: dict[Future[Outcome], Key] = {}
        try:
            with suppress(BrokenProcessPool):
                for name in names:
                    futures[pool.submit(Task.run, tasks[name])] = name
            for future in as_completed(futures):
                if not isinstance(future.exception(), BrokenProcessPool):
                    finish(futures[future], _outcome(tasks[futures[future]], future))
        finally:
            if not isinstance(pool, Workers):  # which drop their tasks when they end
                for future in futures:
                    future.cancel()
        return [name for name in names if name not in outcomes]

    with nullcontext(executor) if executor else ThreadPoolExecutor(1) as first:
        left = lost_by(first, list(tasks))
    count = executor.count if isinstance(executor, Workers) else 1
    while left:
        # The first few were under way. Each is tried alone, to learn whether it was the cause.
        for name in left[:count]:
            with Workers(1) as alone:
                if lost_by(alone, [name]):
                    finish(name, tasks[name].broke(_DIED))
        with Workers(count) as pool:
            left = lost_by(pool, left[count:])
    return {name: outcomes[name] for name in tasks}


def _outcome(task: Task, future: "Future[Any]") -> Outcome:
    error = future.exception()
    return task.broke(f"Unexpected {type(error).__name__}: {error}") if error else future.result()
