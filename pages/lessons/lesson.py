"""What every lesson has: some words, one control, a question to answer with it, and charts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeVar

import numpy as np

from ...components.figures.theme import Figure
from ...components.power_slider import marks_for
from ...models.families.amounts import Amounts
from ...models.fitting.along_lambda import GRID
from ...models.wording import number

Option = TypeVar("Option")
# Three digits can be called out to a class.
PUZZLES = range(1, 1000)


@dataclass(frozen=True)
class Control:
    """A slider over evenly spaced values, or a switch between its marks."""

    name: str
    values: Sequence[float]
    start: float  # never a right answer
    marks: dict[float, str]
    spoken: Callable[[float], str]
    key: str = "at"  # in the lesson's address
    is_switch: bool = False

    def find(self, value: float) -> float | None:
        """The control's own value, without the rounding error that a browser may have added."""
        return next((own for own in self.values if abs(own - value) < 1e-9), None)


def power(start: float) -> Control:
    marks = {float(lam): words for lam, words in marks_for(Amounts.words).items()}
    return Control("λ", (np.round(GRID, 2) + 0.0).tolist(), start, marks, lambda lam: f"λ = {number(lam)}", "lam")


def is_near(answer: float, truth: float, tolerance: float) -> bool:
    return abs(answer - truth) < tolerance + 1e-9


class Lesson(ABC):
    """One puzzle of a lesson. All that it draws and says follows from the puzzle's number and the control's value."""

    name: ClassVar[str]
    # True of every puzzle, wherever the control stands. A *term* is starred where the course first explains it.
    text: ClassVar[str]
    control: ClassVar[Control]
    charts: ClassVar[tuple[tuple[str, str], ...]]  # each one's title, and how to read it

    def __init__(self, puzzle: int) -> None:
        self.puzzle = puzzle

    def pick(self, *options: Option) -> Option:
        """The next puzzle always gets another."""
        return options[self.puzzle % len(options)]

    @property
    @abstractmethod
    def question(self) -> str: ...

    @abstractmethod
    def show(self, value: float, is_answered: bool) -> tuple[str, list[Figure]]:
        """The charts, and a sentence that is computed from what they draw."""

    @abstractmethod
    def is_right(self, answer: float) -> bool: ...

    @property
    @abstractmethod
    def solution(self) -> str:
        """A right answer, and what it shows."""

    def verdict(self, answer: float) -> str:
        opening = "Well done" if self.is_right(answer) else "Not quite"
        return f"{opening}: you chose {self.control.spoken(answer)}. {self.solution}"


class FindLambda(Lesson):
    """A lesson whose answer is a λ."""

    lambdas: ClassVar[tuple[float, ...]]  # each puzzle has one of them
    tolerance: ClassVar[float] = 0.05  # one step of the slider

    @property
    def lam(self) -> float:
        return self.pick(*self.lambdas)

    def is_right(self, answer: float) -> bool:
        return is_near(answer, self.lam, self.tolerance)
