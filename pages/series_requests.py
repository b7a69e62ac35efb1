"""What the page All series asks of the server. These are plain routes, since Dash would slow hundreds of rows."""

import base64
import threading
import time
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
import pandas as pd
from dash import get_app
from flask import Response, request
from plotly.io.json import to_json_plotly
from pydantic import Field

from ..components.figures.batch import lambdas_figure
from ..components.series_table import cells
from ..models.analyses.update import Mode
from ..models.batch import Batch
from ..models.batch.files import SHEETS, batch_workbook, tidy_csv
from ..models.batch.overview import attention_needed, common_lambda, news
from ..models.batch.sets import Member
from ..models.batch.summary import summary_of
from ..models.batch.task import Outcome, Settings, Task
from ..models.errors import InputError
from ..models.limits import MAX_SERIES_ON_PAGE
from ..models.spec import Name, Spec
from ..models.storage.saved import StoredSeries
from ..models.strict import Strict
from .common.faults import explain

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


def _route(name: str) -> Callable[[Callable[[Any], Response]], None]:
    def register(answer: Callable[[Any], Response]) -> None:
        def respond() -> Response:
            try:
                return answer(request.get_json())
            except InputError as error:
                return Response(str(error), 422, mimetype="text/plain")

        _server.add_url_rule(_ROUTES + name, f"series {name}", respond, methods=["POST"])

    return register


def _json(data: object) -> Response:
    return Response(to_json_plotly(data), mimetype="application/json")


class _Row(Strict):
    name: Name
    series: StoredSeries | None = None
    refusal: str | None = Field(None, max_length=1000)  # why the listing has no values for it
    settings: Settings
    previous: Member | None = None
    mode: Mode | None = None
    patient: bool = False  # whether the browser is still willing to wait for other users


@_route("row")
def _row(data: object) -> Response:
    """An empty answer asks the browser to come back shortly."""
    row = _Row.checked(data)
    others_wait = bool(_others) or time.monotonic() < _last_other + _COURTESY_SECONDS
    if (row.patient and others_wait) or not _PLACES.acquire(blocking=False):
        return Response(status=204)
    task = Task(
        row.name,
        row.series.observations() if row.series else None,
        row.settings.model_copy(update={"previous": row.previous, "mode": row.mode}),
    )
    try:
        outcome = task.failed(row.refusal) if row.refusal else task.run()
    except Exception as error:  # one series stops nothing
        outcome = task.failed(explain(error))
    finally:
        _PLACES.release()
    reply: dict[str, Any] = {
        "cells": cells(outcome.facts),
        "facts": outcome.facts,
        "member": outcome.member.model_dump(mode="json", exclude_defaults=True),
    }
    if outcome.table is not None:
        # Packed, since the numbers of 500 series would pass the limit on values in a request.
        reply["table"] = base64.b64encode(outcome.table[list(SHEETS)].to_numpy("<f8").T.tobytes()).decode()
    return _json(reply)


class _Done(Strict):
    """A finished row, as the browser hands it back."""

    name: Name
    facts: dict[str, float | bool | str | None] = Field(max_length=40)
    member: Member | None = None
    table: str | None = None

    def outcome(self) -> Outcome:
        member = self.member or Member(name=self.name)
        if self.table is None or member.series is None:
            return Outcome(self.facts, member)
        try:
            columns = np.frombuffer(base64.b64decode(self.table), "<f8").reshape(len(SHEETS), len(member.series.values))
        except ValueError as error:
            raise InputError(f"The results for “{self.name}” are damaged. Upload the file again.") from error
        return Outcome(
            self.facts, member, pd.DataFrame(columns.T, member.series.observations().periods(), list(SHEETS))
        )


class _Rows(Strict):
    rows: tuple[_Done, ...] = Field(min_length=1, max_length=_MOST_ROWS)


@_route("overview")
def _overview(data: object) -> Response:
    summary = summary_of({row.name: row.facts for row in _Rows.checked(data).rows})
    words = {"finding": attention_needed(summary), "common": common_lambda(summary)[1], "news": news(summary)}
    return _json(words | {"figure": lambdas_figure(summary)})


class _Download(_Rows):
    kind: Literal["workbook", "tidy", "set"]
    asked: Spec


_FILES: dict[str, Callable[[Batch], str | bytes]] = {
    "workbook": batch_workbook,
    "tidy": tidy_csv,
    "set": lambda batch: batch.saved.dumps(),
}


@_route("file")
def _file(data: object) -> Response:
    wanted = _Download.checked(data)
    batch = Batch.of({row.name: row.outcome() for row in wanted.rows}, wanted.asked)
    return Response(_FILES[wanted.kind](batch), mimetype="application/octet-stream")
