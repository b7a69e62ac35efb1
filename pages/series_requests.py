"""What the page All series asks of the server. These are plain routes, since Dash would slow hundreds of rows."""

import base64
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from dash import get_app
from flask import Response, request
from pydantic import Field

from .. import __version__
from ..components.figures.batch import lambdas_figure
from ..components.series_table import cells
from ..models.batch import Batch
from ..models.batch.files import SHEETS, WRITERS
from ..models.batch.overview import alerts, attention_needed, common_lambda, news
from ..models.batch.sets import Member
from ..models.batch.summary import summary_of
from ..models.batch.task import Outcome, Settings, Task
from ..models.errors import InputError
from ..models.limits import MAX_SERIES_ON_PAGE, MAX_VALUES_ON_PAGE
from ..models.series.repairs import repaired
from ..models.spec import Lambda, Name, Spec
from ..models.strict import Strict
from ..workspace.analyses import adjusted_among_many, outcome_with_help
from ..workspace.record import FileWork
from ..workspace.table import Table
from .common.faults import explain
from .common.routes import WithFiles, route

ROUTES = "/_series/"
# Rows computed at once by one worker. More would gain nothing, and would take the threads that other users need.
_PLACES = threading.Semaphore(2)
# From this many series on, a second process gains more time than it takes to start.
_WORTH_HELP = 100
# Opening a series takes several requests in a row, so rows hold back for this long after each.
_COURTESY_SECONDS = 0.25
# Those that vanished from the file are listed too.
_MOST_ROWS = 2 * MAX_SERIES_ON_PAGE
_server = get_app().server
_others: set[int] = set()  # the threads that are answering somebody who is waiting for a chart
_last_other = 0.0


@_server.before_request
def _note_other_request() -> None:
    if request.method == "POST" and not request.path.startswith(ROUTES):
        _others.add(threading.get_ident())


@_server.teardown_request
def _note_its_end(_: BaseException | None) -> None:
    global _last_other
    if threading.get_ident() in _others:
        _last_other = time.monotonic()
        _others.discard(threading.get_ident())


class Job(WithFiles):
    """One of the many pieces of work on a file."""

    work: FileWork
    patient: bool = False  # whether the browser is still willing to wait for other users

    def in_its_turn(self, answer: Callable[[Table], dict[str, Any]]) -> Response | dict[str, Any]:
        """An empty answer asks the browser to come back shortly."""
        others_wait = bool(_others) or time.monotonic() < _last_other + _COURTESY_SECONDS
        if (self.patient and others_wait) or not _PLACES.acquire(blocking=False):
            return Response(status=204)
        try:
            return answer(Table(self.work, self.opened()))
        finally:
            _PLACES.release()


class _Row(Job):
    name: Name


@route(ROUTES + "row", _Row)
def _row(row: _Row) -> Response | dict[str, Any]:
    return row.in_its_turn(lambda table: _described(*_outcome(table, row.name)))


def listing_of(table: Table, names: Iterable[str]) -> dict[str, Any]:
    """What the browser needs to ask for some rows, and to keep each for as long as it holds."""
    return {
        "work": table.work.model_dump(mode="json", exclude_defaults=True),
        "rows": [{"name": name, "key": f"{__version__} {table.fingerprint(name)}"} for name in names],
        "stem": table.work.example or table.work.name,
    }


def check_size(table: Table, command: str) -> None:
    series, values = len(table.names), int(table.reading.table.count().sum())
    if series > MAX_SERIES_ON_PAGE or values > MAX_VALUES_ON_PAGE:
        size = f"{series:,} series" if series > MAX_SERIES_ON_PAGE else f"{values:,} values"
        raise InputError(
            f"There are {size}, and this page takes {MAX_SERIES_ON_PAGE} series and {MAX_VALUES_ON_PAGE:,} values. The "
            f"command line takes any number: seasonlens {command} FILE --all"
        )


def _outcome(table: Table, name: str) -> tuple[Outcome, str]:
    """And the choices that were made for this series alone, in words."""
    task = Task(name, None, Settings(previous=table.members.get(name)))
    if name not in table.names:
        return task.run(), ""
    try:
        series = table.series(name)
    except InputError as error:
        return replace(task, data=table.reading.table[name]).failed(str(error)), ""
    task, words = Task(name, series, table.settings(name, series)), table.own_choices(name, series)
    try:
        is_large = len(table.names) >= _WORTH_HELP
        return outcome_with_help(task, series) if is_large else task.run(adjusted_among_many), words
    except Exception as error:  # one series stops nothing
        return task.failed(explain(error)), words


def _described(outcome: Outcome, choices: str) -> dict[str, Any]:
    reply: dict[str, Any] = {
        "cells": cells(outcome.facts, choices),
        "facts": outcome.facts,
        "member": outcome.member.model_dump(mode="json", exclude_defaults=True),
    }
    if outcome.table is not None:
        # Packed, since the numbers of 500 series would pass the limit on values in a request.
        reply["table"] = base64.b64encode(outcome.table[list(SHEETS)].to_numpy("<f8").T.tobytes()).decode()
    return reply


class Done(Strict):
    """A finished row, as the browser hands it back."""

    name: Name
    facts: dict[str, float | bool | str | None] = Field(max_length=50)
    member: Member | None = None
    table: str | None = None

    def outcome(self) -> Outcome:
        member = self.member or Member(name=self.name)
        if self.table is None or member.series is None:
            return Outcome(self.facts, member)
        series = repaired(member.series.observations(), member.asked.repairs)
        try:
            columns = np.frombuffer(base64.b64decode(self.table), "<f8").reshape(len(SHEETS), len(series))
        except ValueError as error:
            raise InputError(f"The results for “{self.name}” are damaged. Upload the file again.") from error
        return Outcome(self.facts, member, pd.DataFrame(columns.T, series.index(), list(SHEETS)))


class _Rows(Strict):
    rows: tuple[Done, ...] = Field(min_length=1, max_length=_MOST_ROWS)


@route(ROUTES + "overview", _Rows)
def _overview(done: _Rows) -> dict[str, Any]:
    summary = summary_of({row.name: row.facts for row in done.rows})
    return {
        "finding": attention_needed(summary),
        "common": common_lambda(summary)[1],
        "alerts": alerts(summary),
        "news": news(summary),
        "figure": lambdas_figure(summary),
    }


class _Download(_Rows):
    kind: Literal["workbook", "tidy", "factors", "set"]
    asked: Spec  # and `lam`, for a series that appears later
    lam: Lambda | None = None


@route(ROUTES + "file", _Download)
def _file(wanted: _Download) -> Response:
    batch = Batch.of(
        {row.name: row.outcome() for row in wanted.rows}, wanted.asked.for_method(wanted.asked.method), wanted.lam
    )
    return Response(WRITERS[wanted.kind](batch), mimetype="application/octet-stream")
