"""The library's functions. Their options are the fields of `Spec`; docs/library.md lists them."""

from typing import Any

import pandas as pd

from .errors import InputError
from .pipeline.adjustment import Adjustment
from .pipeline.model import Model
from .pipeline.profile import Profile
from .pipeline.resolve import resolve
from .pipeline.search import Search, search
from .series.observations import observe
from .spec import Spec


def _model(y: pd.Series, **options: Any) -> Model:
    return resolve(observe(y), Spec.checked(options))


def adjust(y: pd.Series, lam: float | str = "auto", **options: Any) -> Adjustment:
    """Seasonally adjust a monthly or quarterly series under the Box-Cox transformation with power `lam`."""
    return Adjustment.of(_model(y, lam=lam, **options))


def profile(y: pd.Series, **options: Any) -> Profile:
    """The profile likelihood of λ, with its maximum and 95% interval."""
    return Profile(_model(y, **options))


def forward_search(y: pd.Series, lam: float, proportional: bool = False, **options: Any) -> Search:
    """The forward search at one λ.

    Automatic choices are made at the best λ, not at `lam`, so that the searches of one fan share a model.
    """
    spec = Spec.checked({"lam": lam, **options})
    if isinstance(spec.lam, str):
        raise InputError("The forward search needs a number for lam: it tests that one value.")
    undecided = "auto" in (spec.calendar, spec.outliers)
    return search(resolve(observe(y), spec.replace(lam="auto") if undecided else spec), spec.lam, proportional)
