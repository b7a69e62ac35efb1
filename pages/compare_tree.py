"""Compare's tree of totals. The browser hands out the work and keeps the results: see assets/tree.js."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from flask import Response
from pydantic import Field

from ..components import tree_blocks as blocks
from ..components.blocks import fault, sending
from ..models.analyses.aggregation.branch import DAMAGED, Branch
from ..models.analyses.sums.tree import spoken_sum
from ..models.batch import Hierarchy
from ..models.batch.files import hierarchy_workbook
from ..models.batch.judging import judged
from ..models.batch.task import Outcome
from ..models.errors import InputError
from ..models.limits import MAX_PARTS_IN_FULL, MAX_PERIODS, MAX_SERIES_ON_PAGE
from ..models.wording import amount
from ..workspace.table import Table
from .common.page import Props
from .common.routes import encoded, route
from .series_requests import ROUTES, Done, Job, check_size, listing_of

# As many as fifty parts of months can come to. A shared server would lack the memory for more.
_MOST_VALUES = MAX_PARTS_IN_FULL * MAX_PERIODS


def shown(table: Table) -> Props:
    """With one total there is no tree to show."""
    tree, plan, refusal = table.totals.tree, None, None
    if len(tree) > 1:
        try:
            check_size(table, "compare")
            plan = _plan(table)
        except InputError as error:
            refusal = fault(str(error))
    return {
        "tree": {"hidden": plan is None},
        "tree-refused": {"children": refusal},
        "reconcile": {"value": table.work.parts.reconcile},
        "tree-plan": {"data": plan},
    }


def _plan(table: Table) -> dict[str, Any]:
    """The rows come in the order in which the sums need them."""
    tree = table.totals.tree
    listing = listing_of(table, dict.fromkeys([*(name for each in tree for name in each.members), *table.names]))
    keys = {row["name"]: row["key"] for row in listing["rows"]}
    sums = [
        {
            "key": _key(each.terms, [keys[name] for name in each.members]),
            "members": each.members,
            "depth": depth,
            "total": each.total,
            "again": each != tree.of(each.total)[0],
            "parts": spoken_sum(each.parts),
            "event": sending("ChooseTotal", total=each.total, grouping=tree.of(each.total).index(each))["data-event"],
        }
        for depth, each in tree.outline
    ]
    chosen = tree.sums.index(found) if (found := table.compared_sum) else None
    key = _key(table.work.parts.reconcile, keys, [each["key"] for each in sums])
    return listing | {"sums": sums, "chosen": chosen, "key": key}


def _key(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:32]


def check_parts(table: Table, names: Iterable[str]) -> None:
    if (values := sum(len(table.series(name)) for name in names)) > _MOST_VALUES:
        raise InputError(
            f"The parts have {values:,} values, and this page compares up to {_MOST_VALUES:,}. Tick fewer, or keep "
            "fewer dates. The command line takes any number: seasonlens compare FILE"
        )


class _WithRows(Job):
    rows: tuple[Done, ...] = Field(max_length=MAX_SERIES_ON_PAGE)

    def outcomes(self, names: Iterable[str]) -> dict[str, Outcome]:
        rows = {row.name: row for row in self.rows}
        if rows.keys() != set(names := list(names)):
            raise InputError(DAMAGED)
        return {name: rows[name].outcome() for name in names}


class _Total(_WithRows):
    place: int = Field(ge=0)  # of its sum in the tree


@route(ROUTES + "total", _Total)
def _total(job: _Total) -> Response | dict[str, Any]:
    def answer(table: Table) -> dict[str, Any]:
        if job.place >= len(table.totals.tree):
            raise InputError(DAMAGED)
        each = table.totals.tree.sums[job.place]
        outcomes = job.outcomes(each.members)
        try:
            check_parts(table, each.parts)
            branch = judged(each, outcomes)
        except InputError as error:  # the other totals still get their verdicts
            return {"fault": str(error), "words": "No verdict", "side": "warning", "verdict": str(error)}
        line = {"words": branch.in_brief, "side": branch.closer, "verdict": branch.verdict}
        if branch.discrepancy is not None:
            line["further"] = f" + a discrepancy of {amount(100 * branch.discrepancy_share, 2)}%"
        return line | {"branch": branch.model_dump(mode="json")}

    return job.in_its_turn(answer)


class _Whole(_WithRows):
    branches: tuple[Branch, ...] = Field(max_length=2 * MAX_SERIES_ON_PAGE)

    def result(self, table: Table) -> Hierarchy:
        totals, how = table.totals, table.work.parts.reconcile
        if not 0 < len(self.branches) == len(totals.tree):
            raise InputError(DAMAGED)
        return Hierarchy(
            table.reading.table, totals.tree, self.branches, self.outcomes(table.names), how, totals.likely
        )


@route(ROUTES + "tree", _Whole)
def _tree(job: _Whole) -> Response | dict[str, Any]:
    return job.in_its_turn(lambda table: {"finding": blocks.tree_finding(job.result(table))})


@route(ROUTES + "levels", _Whole)
def _levels(job: _Whole) -> dict[str, Any]:
    return {"file": encoded(hierarchy_workbook(job.result(Table(job.work, job.opened()))))}
