"""JSON: the cubes of JSON-stat, and plain lists of records."""

import json
import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import Any

import numpy as np

from ...errors import InputError
from ..grid import Grid, check_lines, check_size
from ..numerals import Cell, is_missing
from .book import ONLY_SHEET, Book, Sheet
from .cube import Cube, Dimension, checked_cells

_ANALYSIS_MARK = '"seasonlens-analysis'  # a saved set's mark begins in the same way
_DEEPEST = 5
_MOST_TABLES = 200
_FEWEST_RECORDS = 3
# What a part of the wrong type or a missing one raises on the way through a dataset.
_MALFORMED = (KeyError, IndexError, TypeError, ValueError, AttributeError, OverflowError)


def names_an_analysis(data: bytes) -> bool:
    """Whether JSON claims to be a saved analysis. Any other JSON may hold a table."""
    return _ANALYSIS_MARK.encode() in data


def open_json(text: str, notes: list[str]) -> Book:
    if _ANALYSIS_MARK in text:
        raise InputError("The file is a saved analysis, not a table. Open it with open_analysis or seasonlens adjust.")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError("The file is damaged: it is not valid JSON. Download or save it again.") from error
    tables = dict(islice(_tables(content, ()), _MOST_TABLES))
    if not tables:
        raise InputError("The JSON file is neither JSON-stat, a list of records nor a saved analysis. Use CSV.")
    sheets = {
        path if len(tables) > 1 else ONLY_SHEET: partial(
            _dataset if isinstance(table, dict) else _records, table, notes
        )
        for path, table in tables.items()
    }
    return Book(list(sheets) if len(sheets) > 1 else [], sheets)


def _tables(node: Any, path: tuple[object, ...]) -> Iterator[tuple[str, Any]]:
    """Each JSON-stat dataset and each list of records, by its place in the file."""
    if (isinstance(node, dict) and "dimension" in node and "value" in node) or _is_records(node):
        yield _text(".".join(map(str, path))), node
    elif isinstance(node, dict | list) and len(path) < _DEEPEST:
        for key, child in islice(node.items() if isinstance(node, dict) else enumerate(node, 1), _MOST_TABLES):
            yield from _tables(child, (*path, key))


def _is_records(node: Any) -> bool:
    if not isinstance(node, list) or len(node) < _FEWEST_RECORDS or not all(isinstance(row, dict) for row in node):
        return False
    return sum(not isinstance(value, dict | list) for value in node[0].values()) > 1 and "dimension" not in node[0]


def _records(records: list[dict[str, Any]], notes: list[str]) -> Sheet:
    check_lines(len(records))
    fields = list(dict.fromkeys(chain.from_iterable(records)))
    check_size(len(records), len(fields))
    rows = [[_cell(record.get(name)) for name in fields] for record in records]
    return Sheet(Grid.of([list(map(_text, fields)), *rows], ","), tuple(notes))


def _cell(value: Any) -> Cell:
    if isinstance(value, dict):  # a code with its label
        value = value.get("value", value.get("label"))
    if isinstance(value, float):
        return value if math.isfinite(value) else ""
    return "" if value is None or isinstance(value, dict | list) else _text(value)


def _text(value: object) -> str:
    """JSON can spell half a character, which nothing could then print."""
    return str(value).encode(errors="replace").decode()


def _dataset(dataset: dict[str, Any], notes: list[str]) -> Sheet:
    try:
        cube = _cube(dataset)
        values = dataset["value"]
        if isinstance(values, dict):  # only the values that exist, by position
            positions, values = np.array(list(map(int, values)), np.int64), list(values.values())
        else:
            cube.check_if_full()
            positions = np.arange(len(values))
            if len(values) != cube.size:
                raise ValueError("the values do not fill the cube")
        numbers = np.fromiter(map(_number, values), float, len(values))
        if np.any((positions < 0) | (positions >= cube.size)):
            raise ValueError("a value lies outside the cube")
    except InputError:
        raise
    except _MALFORMED as error:
        raise InputError("The JSON-stat file is damaged: its values and dimensions do not fit together.") from error
    known = np.isfinite(numbers)
    return cube.sheet(positions[known], numbers[known], notes)


def _number(value: Any) -> float:
    """Some publishers write a mark such as ".." in place of null."""
    return math.nan if value is None or is_missing(value) else float(value)


def _cube(dataset: dict[str, Any]) -> Cube:
    described = dataset["dimension"]
    facts = dataset if "id" in dataset and "size" in dataset else described  # where version 1 keeps them
    checked_cells([int(size) for size in facts["size"]])
    times = (facts.get("role") or {}).get("time") or []
    dimensions = []
    for key, size in zip(facts["id"], facts["size"], strict=True):
        category = described[key]["category"]
        labels = category.get("label") or {}
        index = category.get("index") or list(labels)
        index = {code: int(place) for code, place in index.items()} if isinstance(index, dict) else index
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        if len(codes) != int(size) or (isinstance(index, dict) and sorted(index.values()) != list(range(len(codes)))):
            raise ValueError("the categories do not fill the dimension")
        named = [_text(labels.get(code) or code) for code in codes]
        dimensions.append(
            Dimension(_text(described[key].get("label") or key), named, [*map(_text, codes)], key in times)
        )
    return Cube(_text(dataset.get("label") or ""), dimensions)
