"""Seasonal adjustment under the Box-Cox transformation. The names exported here are the public library."""

from .api import (
    adjust,
    compare,
    diagnose,
    example,
    forecast,
    forward_search,
    holdout,
    open_analysis,
    preset,
    profile,
    revision_study,
    save_analysis,
    seats,
    update,
)
from .batch import adjust_all, open_set, save_set
from .errors import InputError
from .reading import read_table

__all__ = [
    "InputError",
    "adjust",
    "adjust_all",
    "compare",
    "diagnose",
    "example",
    "forecast",
    "forward_search",
    "holdout",
    "open_analysis",
    "open_set",
    "preset",
    "profile",
    "read_table",
    "revision_study",
    "save_analysis",
    "save_set",
    "seats",
    "update",
]
