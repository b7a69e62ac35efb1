"""Adjust every series of a table, on any executor."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from ..analyses.updating.carrying import Mode, check_mode
from ..errors import InputError
from ..inputs import Data, Start, as_table
from ..options import Options, documented
from ..presenting import Presented, Summary, SummaryTable
from ..results.adjustment import Adjustment
from ..series.observations import IN_PERCENT
from ..spec import Spec
from ..system.disk import write_files
from ..wording import number
from .overview import alerts, attention_needed, common_lambda, news
from .sets import Member, SavedSet
from .summary import summary_of
from .task import Outcome, Settings, Task
from .workers import Progress, run_tasks


@dataclass(frozen=True, repr=False)
class Batch(Presented):
    """Many adjusted series, as `adjust_all` returns them."""

    tables: dict[str, pd.DataFrame]  # of the series that could be adjusted
    rows: pd.DataFrame  # a row for every series, in the table's order
    saved: SavedSet
    _broken: int = 0  # the series that failed through no fault of their data

    @classmethod
    def of(cls, outcomes: Mapping[str, Outcome], asked: Spec, lam: float | None = None) -> "Batch":
        return cls(
            {name: each.table for name, each in outcomes.items() if each.table is not None},
            summary_of({name: each.facts for name, each in outcomes.items()}),
            SavedSet(asked=asked, lam=lam, members=tuple(each.member for each in outcomes.values())),
            sum(each.is_broken for each in outcomes.values()),
        )

    def adjustments(self) -> Iterator[tuple[str, Adjustment]]:
        """Each series that was adjusted, with its whole result. It is fitted again from its saved choices."""
        for (name, status), member in zip(self.rows["status"].items(), self.saved.members, strict=True):
            if status == "ok" and (adjustment := member.adjustment()):
                yield name, adjustment

    @property
    def findings(self) -> list[str]:
        first, later = ([f"{topic}: {words}." for topic, words in each(self.rows).items()] for each in (alerts, news))
        return [attention_needed(self.rows), *first, common_lambda(self.rows)[1], *later]

    @property
    def summary(self) -> SummaryTable:
        return SummaryTable.of(self.rows, self)

    @property
    def _in_brief(self) -> str:
        lambdas = self.rows["lam"].dropna()
        spread = f", λ from {number(lambdas.min())} to {number(lambdas.max())}" if len(lambdas) else ""
        return f"{len(self.tables)} of {len(self.rows)} series adjusted{spread}, {self.saved.asked.method} method"

    def _summarise(self) -> Summary:
        shown = self.rows[["status", "lam", "lam_lower", "lam_upper", "change"]]
        faults = self.rows["error"].astype(object).fillna(self.rows["checks_failed"])
        if "alerts" in self.rows:
            faults = (self.rows["alerts"].fillna("") + " " + faults).str.strip()
            shown = shown.iloc[(-self.rows["attention"]).argsort(kind="stable")]
        return Summary("Seasonal adjustment of a table", self.findings, {"Series": shown.assign(faults=faults)})


@documented
def adjust_all(
    table: Data,
    lam: float | str = "auto",
    executor: Executor | None = None,
    progress: Progress | None = None,
    *,
    by_series: Mapping[str, Mapping[str, Any]] | None = None,
    previous: Batch | SavedSet | str | PathLike[str] | None = None,
    mode: Mode = "frozen",
    horizon: int = 0,
    names: str | None = None,
    start: Start = None,
    **options: Unpack[Options],
) -> Batch:
    """Adjust every series of a table. One that fails is listed with its reason, and stops nothing.

    Parameters
    ----------
    table
        A pandas or polars table, with either a column for each series, or columns of dates, names and values.
    {lam}
    executor
        Any `concurrent.futures` executor, Dask's included. By default the series are adjusted one after another.
        If a process of a pool dies, the series that are left go to a new one. A series that ends its process twice
        fails alone.
    progress
        A function that is called after each series.
    by_series
        Options for single series, by name. They go on top of the others.
    previous
        An earlier batch, or the path of a saved set, to apply to this table. Series are matched by name.
    mode, horizon
        How to apply it: "frozen", "refit", "again" or "published", as for `update`.
    names
        The column of a long table that names the series, if it is not the only column of text.
    {start}
    {options}

    Returns
    -------
    Batch
        `tables` holds each adjusted series, and `findings` sums them up. `adjustments()` yields each name with its
        whole result.

        `summary` has a row for every series, with its span, λ, latest change, model and failed checks. Its `status` is
        "ok", "failed" or "vanished", and `error` gives the reason. `faults` counts the checks that show the values to
        be wrong, and `change_in_doubt` is as `latest.in_doubt`. `attention` is 0 for none, 1 for a doubt about the band
        alone, 2 for any other failed check or a warning, 3 for a check that newly fails, 4 for a failure, 5 for revised
        data and 6 for a wild or missing value.

        After an update it also has `appeared`, `new_values`, `newly_failed`, the largest `revision` in percent with its
        `revision_date`, and `revised_by` for the same in the unit of the changes. The `alerts` stand in brief under
        `wild`, `missing` and `revised`.

    Examples
    --------
    >>> import seasonlens as sl
    >>> list(sl.adjust_all(sl.example("uk_lung_deaths")).summary["status"])
    ['ok', 'ok', 'ok']
    """
    asked, by_series = Spec.checked({"lam": lam, **options}), by_series or {}
    table = as_table(table, start, names)
    for name in by_series.keys() - set(table.columns):
        raise InputError(f"by_series has options for “{name}”, which is not in the table.")
    check_mode(mode, horizon)
    earlier: dict[str, Member] = {}
    for_all, due = None, {}
    if previous is not None:
        if asked != Spec():
            raise InputError("A saved set has its own settings. Use by_series to change those of single series.")
        saved = _as_set(previous)
        asked, for_all, earlier = saved.asked, saved.lam, {member.name: member for member in saved.members}
        due = saved.due(table)

    def task(name: Any) -> Task:
        member = earlier.pop(str(name), None)
        own = member.asked if member else asked
        moved_to = member.lam if member and member.specification else for_all
        is_changed, changes = name in by_series, by_series.get(name, {})
        # A series whose options change is chosen again, unless that would let its published figures go.
        is_kept = is_changed and mode == "published"
        settings = Settings(
            asked=own.replace(**changes),
            lenient=is_changed,
            lam=None if "lam" in changes else moved_to,
            mode=None if previous is None else "again" if is_changed and not is_kept else mode,
            horizon=horizon,
            due=due.get(str(name)),
            previous=member,
            kept=member.specification.replace(**changes) if is_kept and member and member.specification else None,
            by_hand=is_changed or bool(member and member.by_hand),
        )
        # Without the table's notes, which would otherwise travel to a worker with every series.
        data = pd.Series(table[name].to_numpy(), index=table.index, name=name)
        data.attrs = {IN_PERCENT: (name,)} if name in table.attrs.get(IN_PERCENT, ()) else {}
        return Task(str(name), data, settings)

    tasks = {name: task(name) for name in table.columns}
    vanished = {name: Task(name, None, Settings(previous=member)).run() for name, member in earlier.items()}
    return Batch.of(run_tasks(tasks, executor, progress) | vanished, asked, for_all)


def save_set(batch: Batch, path: str | PathLike[str]) -> None:
    """Write every series of a batch, with its choices, as one JSON file.

    Parameters
    ----------
    batch
        A result of `adjust_all`.
    path
        The file to write. One that exists is replaced whole, or else left as it was.

    Returns
    -------
    None

    Examples
    --------
    >>> import seasonlens as sl
    >>> deaths = sl.example("uk_lung_deaths")
    >>> sl.save_set(sl.adjust_all(deaths[:-1]), "deaths.json")
    >>> sl.adjust_all(deaths, previous="deaths.json").findings[2]
    'New values: for 3 series, up to 1979-12.'
    """
    write_files([(Path(path), batch.saved.dumps())])


def open_set(path: str | PathLike[str], executor: Executor | None = None, progress: Progress | None = None) -> Batch:
    """Open a saved set, with the numbers that it had.

    Parameters
    ----------
    path
        A file from `save_set`, the command line or the dashboard.
    executor, progress
        As for `adjust_all`.

    Returns
    -------
    Batch

    Examples
    --------
    >>> import seasonlens as sl
    >>> sl.save_set(sl.adjust_all(sl.example("japan_trade")), "trade.json")
    >>> list(sl.open_set("trade.json").tables)
    ['exports', 'imports']
    """
    saved = _as_set(path)
    tasks = {
        member.name: Task(member.name, member.series.observations() if member.series else None, Settings.of(member))
        for member in saved.members
    }
    return Batch.of(run_tasks(tasks, executor, progress), saved.asked, saved.lam)


def _as_set(previous: Batch | SavedSet | str | PathLike[str]) -> SavedSet:
    if isinstance(previous, Batch | SavedSet):
        return previous.saved if isinstance(previous, Batch) else previous
    if not isinstance(previous, str | PathLike):
        raise InputError(f"previous must be a batch or the path of a saved set, not a {type(previous).__name__}.")
    return SavedSet.read(Path(previous))
