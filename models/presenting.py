"""How a result shows itself in a console or a notebook."""

import html
import sys
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from .system.spelling import printable
from .wording import amount

_WIDTH = 100
# A longer table shows its two ends, and longer text in a cell its beginning.
_MOST_ROWS, _LONGEST_CELL = 20, 70
_LONGEST_NAME = 40


@dataclass(frozen=True, repr=False)
class Summary:
    """A title, some sentences and some tables. It prints as text, and a notebook shows it as HTML."""

    title: str
    sentences: Sequence[str]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    def __repr__(self) -> str:
        heading = for_the_console(self.title)
        paragraphs = [textwrap.fill(for_the_console(sentence), _WIDTH) for sentence in self.sentences if sentence]
        tables = [
            f"{for_the_console(title)}\n{_as_text(table)}" for title, table in self.tables.items() if not table.empty
        ]
        return "\n\n".join([f"{heading}\n{'=' * len(heading)}", *paragraphs, *tables])

    def _repr_html_(self) -> str:
        paragraphs = [f"<p>{html.escape(sentence)}</p>" for sentence in self.sentences if sentence]
        tables = [
            f"<p><b>{html.escape(title)}</b></p>{table.to_html(max_rows=_MOST_ROWS, float_format=_figure, escape=True)}"
            for title, table in self.tables.items()
            if not table.empty
        ]
        return f"<div><h4>{html.escape(self.title)}</h4>{''.join(paragraphs + tables)}</div>"


def for_the_console(text: str) -> str:
    return printable(text, sys.stdout)


def _as_text(table: pd.DataFrame) -> str:
    def label(name: Any) -> Any:  # spelt out first, so that the columns still line up
        return for_the_console(name) if isinstance(name, str) else name

    table = table.rename(index=label, columns=label)
    return for_the_console(table.to_string(max_rows=_MOST_ROWS, max_colwidth=_LONGEST_CELL, float_format=_figure))


def _figure(value: float) -> str:
    return amount(value, 5)


def short_name(name: str) -> str:
    return repr(name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…")


class Presented(ABC):
    """A dataclass that inherits from this must say `repr=False`, or it would print all its fields instead."""

    @property
    @abstractmethod
    def _in_brief(self) -> str:
        """What is inside the brackets of its `repr`."""

    @abstractmethod
    def _summarise(self) -> Summary: ...

    @property
    def summary(self) -> Callable[[], Summary]:
        """Call it for the findings and the main tables, ready to print."""
        return self._summarise

    def __repr__(self) -> str:
        return for_the_console(f"<{type(self).__name__}: {self._in_brief}>")

    def _repr_html_(self) -> str:
        return self._summarise()._repr_html_()


# In the first release some results had a `summary` that was a sentence or a table. It still is, and can be called too.
class SummarySentence(str):
    _summarise: Callable[[], Summary]

    @classmethod
    def of(cls, words: str, result: Presented) -> "SummarySentence":
        sentence = cls(words)
        sentence._summarise = result._summarise
        return sentence

    def __call__(self) -> Summary:
        return self._summarise()

    def __str__(self) -> str:
        return for_the_console(self[:])

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (self[:],)


class SummaryTable(pd.DataFrame):
    _summarise: Callable[[], Summary]

    @classmethod
    def of(cls, table: pd.DataFrame, result: Presented) -> "SummaryTable":
        callable_table = cls(table)
        object.__setattr__(callable_table, "_summarise", result._summarise)  # pandas would take it for a column
        return callable_table

    def __call__(self) -> Summary:
        return self._summarise()
