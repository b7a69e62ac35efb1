"""What `seasonlens compare` prints: a table, and the notes that say what was added up."""

import argparse
import json
import os
from pathlib import Path
from typing import Any

import pandas as pd

from seasonlens.models import InputError, compare, hierarchy
from seasonlens.models.analyses.sums.declaring import tree_of_labels
from seasonlens.models.analyses.sums.search import find_tree, likely_totals
from seasonlens.models.batch.files import hierarchy_table
from seasonlens.models.batch.trees import NoTotals
from seasonlens.models.batch.workers import Workers
from seasonlens.models.notes import LIKELY_TOTALS
from seasonlens.models.reading import Reading
from seasonlens.models.reading.words import JOINT
from seasonlens.models.wording import named

Printed = tuple[pd.DataFrame, list[str]]


def one_total(arguments: argparse.Namespace, reading: Reading, options: dict[str, Any]) -> Printed:
    total = arguments.total and (reading.find(arguments.total) or arguments.total)
    notes: list[str] = []
    if arguments.weights:
        weights = {reading.find(name) or name: weight for name, weight in arguments.weights.items()}
    else:
        total, weights, notes = _found(reading.table, total)
    result = compare(reading.table, weights, arguments.share, total=total, **options)
    added = "The total is " + " ".join(f"{weight:+g} × {name}" for name, weight in result.weights.items()) + "."
    table = result.table.join(result.reconciled.add_suffix(": reconciled"))
    return table, [*notes, added, str(result.verdict), result.finding, *result.notes]


def _found(table: pd.DataFrame, total: str | None) -> tuple[str | None, dict[str, float], list[str]]:
    tree = find_tree(table)
    if not tree and total is None:
        note = f"No column is a total of others, so all {table.shape[1]:,} were added up. Choose parts with --weights."
        return None, dict.fromkeys(table, 1.0), [note]
    found = tree.sum_for(total or tree.sums[0].total)
    notes = [f"“{found.total}” was found to be a total of other columns."]
    if others := dict.fromkeys(each.total for each in tree if each.total != found.total):
        notes.append(f"So were: {named(others)}. Choose one with --total, or have every level add up with --all.")
    if likely := likely_totals(table, tree):
        notes.append(str(LIKELY_TOTALS(names=named(likely))))
    return found.total, dict(found.parts), notes


def all_totals(arguments: argparse.Namespace, reading: Reading, options: dict[str, Any]) -> Printed:
    table = reading.table
    tree = arguments.tree and (_by_labels(table) if arguments.tree == "labels" else _from_a_file(Path(arguments.tree)))
    try:
        with Workers(min(os.cpu_count() or 1, table.shape[1])) as pool:
            result = hierarchy(table, tree, arguments.reconcile or "least-squares", executor=pool, **options)
    except NoTotals as error:
        raise InputError(f"{error.finding} Say which are the totals with --tree.") from error
    verdicts = [f"{total} = {row['parts']}. {row['verdict']}" for total, row in result.verdicts.iterrows()]
    return hierarchy_table(result), [*verdicts, result.finding, *result.notes]


def _by_labels(table: pd.DataFrame) -> dict[str, list[Any]]:
    """The reader has joined the labels of a long file into each series' name."""
    tree = tree_of_labels(table, pd.DataFrame([name.split(JOINT) for name in table], table.columns).fillna(""))
    return {each.total: [own.parts for own in tree.of(each.total)] for each in tree}


def _from_a_file(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"The tree in {path} cannot be read: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"The tree in {path} is not JSON: {error}.") from error
