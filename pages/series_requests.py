"""What the page All series asks of the server. These are plain routes, since Dash would slow hundreds of rows."""

import base64
import threading
import time
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from dash import get_app
from flask import Response, request
from pydantic import Field

from ..components.figures.batch import lambdas_figure
from ..components.series_table import cells
from ..models.batch import Batch
from ..models.batch.files import SHEETS, WRITERS
from ..models.batch.overview import alerts, attention_needed, common_lambda, news
from ..models.batch.sets import Member
from ..models.batch.summary import summary_of
from ..models.batch.task import Outcome, Settings, Task
from ..models.errors import InputError
from ..models.limits import MAX_SERIES_ON_PAGE
from ..models.series.repairs import repaired
from ..models.spec import Lambda, Name, Spec
from ..models.strict import Strict
from ..workspace.record import FileWork
from ..workspace.table import Table
from .common.faults import explain
from .common.routes import WithFiles, route

_ROUTES = "/_series/"
# Rows computed at once by one worker. More would gain nothing, and would take the threads that other users need.
_PLACES = threading.Semaphore(2)
# Opening a series takes several requests in a row, so rows hold back for this long after each.
_COURTESY_SECONDS = 0.25
# Those that vanished from the file are listed too.
_MOST_ROWS = 2 * MAX_SERIES_ON_PAGE
_server = get_app().server
_others: set[int] = set()  # the threads that are answering somebody who is waiting for a chart
_last_other = 0.0


@_server.before_request
def _note_other_request() -> None:
    if request.method == "POST" and not request.path.startswith(_ROUTES):
        _others.add(threading.get_ident())


@_server.teardown_request
def _note_its_end(_: BaseException | None) -> None:
    global _last_other
    if threading.get_ident() in _others:
        _last_other = time.monotonic()
        _others.discard(threading.get_ident())


class _Row(WithFiles):
    work: FileWork
    name: Name
    patient: bool = False  # whether the browser is still willing to wait for other users


@route(_ROUTES + "row", _Row)
def _row(row: _Row) -> Response | dict[str, Any]:
    """An empty answer asks the browser to come back shortly."""
    others_wait = bool(_others) or time.monotonic() < _last_other + _COURTESY_SECONDS
    if (row.patient and others_wait) or not _PLACES.acquire(blocking=False):
        return Response(status=204)
    try:
        return _described(*_outcome(Table(row.work, row.opened()), row.name))
    finally:
        _PLACES.release()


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
        return task.run(), words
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


class _Done(Strict):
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
    rows: tuple[_Done, ...] = Field(min_length=1, max_length=_MOST_ROWS)


@route(_ROUTES + "overview", _Rows)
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


@route(_ROUTES + "file", _Download)
def _file(wanted: _Download) -> Response:
    batch = Batch.of(
        {row.name: row.outcome() for row in wanted.rows}, wanted.asked.for_method(wanted.asked.method), wanted.lam
    )
    return Response(WRITERS[wanted.kind](batch), mimetype="application/octet-stream")
