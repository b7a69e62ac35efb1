"""Adjust every series of a table, on any executor."""

from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .analyses.diagnostics.diagnosis import Diagnosis
from .errors import InputError
from .results.adjustment import adjust_series
from .series.observations import observe
from .spec import Spec
from .storage.export import settings

_SUMMARY = ["status", "lam", "model", "calendar", "outliers", "checks_failed", "notes", "error"]


@dataclass(frozen=True)
class Batch:
    tables: dict[str, pd.DataFrame]  # of the series that could be adjusted
    summary: pd.DataFrame  # a row for every series, in the table's order


def adjust_all(
    table: pd.DataFrame,
    lam: float | str = "auto",
    executor: Executor | None = None,
    progress: Callable[[], object] | None = None,
    **options: Any,
) -> Batch:
    """A series that fails is listed with its reason and stops nothing. `progress` is called after each."""
    spec = Spec.checked({"lam": lam, **options})
    if not isinstance(table, pd.DataFrame) or not table.columns.is_unique:
        raise InputError("adjust_all needs a DataFrame with one column a series, each with a name of its own.")
    tables, rows = {}, {}
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(1))
        futures = {executor.submit(_adjust_one, _bare(table[name]), spec): name for name in table.columns}
        stack.callback(lambda: [future.cancel() for future in futures if not future.done()])
        for future in as_completed(futures):
            name, error = futures[future], future.exception()
            if error is None:
                tables[name], rows[name] = future.result()
            else:
                reason = str(error) if isinstance(error, InputError) else f"Unexpected {type(error).__name__}: {error}"
                rows[name] = {"status": "failed", "error": reason}
            if progress:
                progress()
    summary = pd.DataFrame([rows[name] for name in table.columns], pd.Index(table.columns, name="series"), _SUMMARY)
    return Batch({name: tables[name] for name in table.columns if name in tables}, summary)


def _bare(y: pd.Series) -> pd.Series:
    """Without the table's notes, which would otherwise travel to a worker with every series."""
    return pd.Series(y.to_numpy(), index=y.index, name=y.name)


def _adjust_one(y: pd.Series, spec: Spec) -> tuple[pd.DataFrame, dict[str, object]]:
    adjustment = adjust_series(observe(y), spec)
    about = settings(adjustment)
    return adjustment.table, {
        "status": "ok",
        "lam": adjustment.lam,
        **{name: about[name] for name in ("model", "calendar", "outliers")},
        "checks_failed": " ".join(verdict.finding for verdict in Diagnosis(adjustment).verdicts if not verdict.passed),
        "notes": " ".join(adjustment.notes),
    }
