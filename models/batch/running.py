"""Adjust every series of a table, on any executor."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ..analyses.update import Mode, check_mode
from ..errors import InputError
from ..spec import Spec
from ..storage.export import write_text
from .overview import attention_needed, common_lambda, news
from .sets import Member, SavedSet
from .summary import summary_of
from .task import Outcome, Settings, Task

Progress = Callable[[], object]


@dataclass(frozen=True)
class Batch:
    tables: dict[str, pd.DataFrame]  # of the series that could be adjusted
    summary: pd.DataFrame  # a row for every series, in the table's order
    saved: SavedSet

    @classmethod
    def of(cls, outcomes: Mapping[str, Outcome], asked: Spec) -> "Batch":
        return cls(
            {name: each.table for name, each in outcomes.items() if each.table is not None},
            summary_of({name: each.facts for name, each in outcomes.items()}),
            SavedSet(asked=asked, members=tuple(each.member for each in outcomes.values())),
        )

    @property
    def findings(self) -> list[str]:
        changes = [f"{topic}: {words}." for topic, words in news(self.summary).items()]
        return [attention_needed(self.summary), common_lambda(self.summary)[1], *changes]


def adjust_all(
    table: pd.DataFrame,
    lam: float | str = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
    *,
    by_series: Mapping[str, Mapping[str, Any]] | None = None,
    previous: Batch | SavedSet | str | PathLike[str] | None = None,
    mode: Mode = "frozen",
    **options: Any,
) -> Batch:
    """A series that fails is listed with its reason and stops nothing. `progress` is called after each."""
    asked, by_series = Spec.checked({"lam": lam, **options}), by_series or {}
    if not isinstance(table, pd.DataFrame) or not table.columns.is_unique:
        raise InputError("adjust_all needs a DataFrame with one column a series, each with a name of its own.")
    for name in by_series.keys() - set(table.columns):
        raise InputError(f"by_series has options for “{name}”, which is not in the table.")
    check_mode(mode)
    earlier: dict[str, Member] = {}
    if previous is not None:
        if asked != Spec():
            raise InputError("A saved set has its own settings. Use by_series to change those of single series.")
        saved = _as_set(previous)
        asked, earlier = saved.asked, {member.name: member for member in saved.members}

    def task(name: Any) -> Task:
        member = earlier.pop(str(name), None)
        own = member.asked if member else asked
        settings = Settings(asked=own.replace(**by_series.get(name, {})), by_hand=name in by_series)
        # Without the table's notes, which would otherwise travel to a worker with every series.
        data = pd.Series(table[name].to_numpy(), index=table.index, name=name)
        return Task(str(name), data, settings, member, None if previous is None else mode)

    tasks = {name: task(name) for name in table.columns}
    vanished = {name: Task(name, None, Settings(), member).run() for name, member in earlier.items()}
    return Batch.of(_run(tasks, executor, progress) | vanished, asked)


def save_set(batch: Batch, path: str | PathLike[str]) -> None:
    """Write every series of a batch, with its choices, as one JSON file."""
    write_text(Path(path), batch.saved.dumps())


def open_set(path: str | PathLike[str], executor: Executor | None = None, progress: Progress | None = None) -> Batch:
    """The batch that a saved set describes."""
    saved = _as_set(path)
    tasks = {
        member.name: Task(member.name, member.series.observations() if member.series else None, Settings.of(member))
        for member in saved.members
    }
    return Batch.of(_run(tasks, executor, progress), saved.asked)


def _as_set(previous: Batch | SavedSet | str | PathLike[str]) -> SavedSet:
    if isinstance(previous, Batch | SavedSet):
        return previous.saved if isinstance(previous, Batch) else previous
    if not isinstance(previous, str | PathLike):
        raise InputError(f"previous must be a batch or the path of a saved set, not a {type(previous).__name__}.")
    return SavedSet.read(Path(previous))


def _run(tasks: Mapping[str, Task], executor: Executor | None, progress: Progress | None) -> dict[str, Outcome]:
    outcomes = {}
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(1))
        futures = {executor.submit(Task.run, task): name for name, task in tasks.items()}
        stack.callback(lambda: [future.cancel() for future in futures if not future.done()])
        for future in as_completed(futures):
            name, error = futures[future], future.exception()
            outcomes[name] = (
                tasks[name].failed(f"Unexpected {type(error).__name__}: {error}") if error else future.result()
            )
            if progress:
                progress()
    return {name: outcomes[name] for name in tasks}
