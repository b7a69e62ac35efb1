"""What a user can say about a file, and the question asked when the file alone does not settle it."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field

from ..errors import InputError
from ..strict import Strict
from .excerpt import Excerpt
from .limits import MAX_NAME_LENGTH, MAX_ROWS

DateOrder = Literal["dmy", "mdy", "ymd"]
Decimal = Literal[".", ","]
Frequency = Literal[12, 4]
WeekDate = Literal["first", "middle", "last"]
_Short = Annotated[str, Field(max_length=40)]
_MOST_ANSWERS_WORDED = 6
_PERIOD = 'a date such as "1965-01", "1965Q1", "1965-W02" or "1965-01-15"'


class ReadOptions(Strict):
    """Whatever is left as None is worked out from the file."""

    sheet: Annotated[str, Field(max_length=MAX_NAME_LENGTH)] | None = Field(None, description="a sheet's name")
    date_column: Annotated[int, Field(ge=1, le=MAX_ROWS)] | None = Field(
        None, description="a column or row number, counted from 1"
    )
    date_order: DateOrder | None = Field(None, description='"dmy", "mdy" or "ymd"')
    decimal: Decimal | None = Field(None, description='"." or ","')
    start: _Short | None = Field(None, description=_PERIOD)
    frequency: Frequency | None = Field(None, description="12 or 4")
    aggregate: Literal["sum", "mean", "share"] | None = Field(None, description='"sum", "mean" or "share"')
    encoding: _Short | None = Field(None, description='the name of an encoding, such as "cp1250"')
    first: _Short | None = Field(None, description=_PERIOD)
    last: _Short | None = Field(None, description=_PERIOD)
    direction: Literal["across", "down"] | None = Field(None, description='"across" or "down"')
    cells: _Short | None = Field(None, description='a range of cells such as "B5:F120"')
    split_by: Annotated[str, Field(max_length=MAX_NAME_LENGTH)] | None = Field(None, description="a column's heading")
    week_date: WeekDate | None = Field(None, description='"first", "middle" or "last"')
    year_start: Annotated[int, Field(ge=1, le=12)] | None = Field(None, description="a month's number, 1 to 12")
    gap: Literal["real", "first", "last"] | None = Field(None, description='"real", "first" or "last"')
    time_zone: _Short | None = Field(None, description='the name of a time zone, such as "Europe/Berlin"')
    labels: bool | None = Field(None, description="True or False")


class Question(InputError):
    """The file can be read in more than one way, and the option named `argument` settles it.

    `choices` holds (value, label) pairs. It is empty when the answer is free text: a period, or a range of cells.
    """

    def __init__(self, argument: str, prompt: str, choices: Iterable[tuple[Any, str]] = ()) -> None:
        self.argument = argument
        self.prompt = prompt
        self.choices = list(choices)
        # What the page can show beside the question; the reader fills these in.
        self.sheets: list[str] = []
        self.excerpt = Excerpt()
        self.splits: list[str] = []  # the columns that transactions can be split by
        super().__init__(self.worded(argument + "={!r}"))

    @property
    def preview(self) -> list[list[str]]:
        return self.excerpt.texts

    def worded(self, setting: str) -> str:
        """The question and how to answer it; `setting` is a format that shows how one value is passed."""
        if self.argument == "cells":
            return f"{self.prompt} Pass {setting.format('B5:F120')}, say."
        if not self.choices:
            return f"{self.prompt} Pass {setting.format('1965-01')} or {setting.format('1965Q1')}, say."
        shown = self.choices if len(self.choices) <= _MOST_ANSWERS_WORDED else self.choices[:3]
        answers = " or ".join(f"{setting.format(value)} ({label})" for value, label in shown)
        return f"{self.prompt} Pass {answers}{', and so on' * (shown != self.choices)}."

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.argument, self.prompt, self.choices), self.__dict__


class RefusedTable(InputError):
    """The file's cells could be opened, but not read as series. A range of them may still be."""

    sheets: list[str]
    excerpt: Excerpt

    def as_question(self) -> Question:
        question = Question("cells", f"{self} Or give the range of cells that holds the table, with its headings.")
        question.sheets, question.excerpt = self.sheets, self.excerpt
        return question
