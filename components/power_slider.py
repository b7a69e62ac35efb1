"""The λ slider."""

from typing import Any

from dash import dcc

from ..models.families.amounts import Amounts
from ..models.families.family import Words
from ..models.limits import LAMBDA_MAX, LAMBDA_MIN
from ..models.wording import number
from .blocks import Id, slider


def marks_for(words: Words, brief: bool = False) -> dict[str, str]:
    """A `brief` slider has room for four short marks."""
    if brief:
        return {str(lam): words.marks[lam] if lam in (0, 1) else number(lam) for lam in (-1, 0, 1, 2)}
    named = {lam: f" ({name})" for lam, name in words.marks.items()}
    return {str(lam): number(lam) + named.get(lam, "") for lam in (-1, 0, 0.5, 1, 2)}


def power_slider(
    id_: Id, value: float, words: Words = Amounts.words, brief: bool = False, **settings: Any
) -> dcc.Slider:
    return slider(id_, (LAMBDA_MIN, LAMBDA_MAX), 0.05, value, marks_for(words, brief), **settings)
