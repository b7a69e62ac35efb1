"""Seasonal adjustment under the Box-Cox transformation. The names exported here are the public library."""

from .analyses.aggregation.comparison import Comparison
from .analyses.aggregation.criteria import Criterion
from .analyses.diagnostics.diagnosis import Diagnosis
from .analyses.diagnostics.improvement import Improvement
from .analyses.diagnostics.seats_summary import SeatsSummary
from .analyses.diagnostics.stability import Revisions
from .analyses.forecasting.holdout import Holdout
from .analyses.forecasting.prediction import Forecast
from .analyses.forward_search.search import Search
from .analyses.updating.update import Update
from .api import (
    adjust,
    compare,
    diagnose,
    example,
    forecast,
    forward_search,
    holdout,
    improve,
    open_analysis,
    preset,
    profile,
    revision_study,
    save_analysis,
    seats,
    update,
)
from .batch import Batch, Hierarchy, adjust_all, hierarchy, open_set, save_set
from .errors import InputError
from .fitting.profile import Profile
from .options import Options
from .reading import read_table
from .results.adjustment import Adjustment
from .results.latest import Latest

__all__ = [
    "Adjustment",
    "Batch",
    "Comparison",
    "Criterion",
    "Diagnosis",
    "Forecast",
    "Hierarchy",
    "Holdout",
    "Improvement",
    "InputError",
    "Latest",
    "Options",
    "Profile",
    "Revisions",
    "Search",
    "SeatsSummary",
    "Update",
    "adjust",
    "adjust_all",
    "compare",
    "diagnose",
    "example",
    "forecast",
    "forward_search",
    "hierarchy",
    "holdout",
    "improve",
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
