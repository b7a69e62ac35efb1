"""The λ slider."""

from typing import Any

from dash import dcc

from ..models.limits import LAMBDA_MAX, LAMBDA_MIN
from .blocks import Id

_NAMED = {-1: "−1 (1/y)", 0: "0 (log)", 0.5: "0.5 (√)", 1: "1 (none)", 2: "2 (y²)"}
_BRIEF = {-1: "−1", 0: "log", 1: "none", 2: "2"}


def power_slider(id_: Id, value: float, brief: bool = False, **settings: Any) -> dcc.Slider:
    marks: Any = _BRIEF if brief else _NAMED
    settings.setdefault("updatemode", "drag")
    return dcc.Slider(
        id=id_,
        min=LAMBDA_MIN,
        max=LAMBDA_MAX,
        step=0.05,
        value=value,
        marks=marks,
        included=False,
        allow_direct_input=False,
        **settings,
    )
