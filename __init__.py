"""Seasonal adjustment under the Box-Cox transformation.

Start with `adjust`, look at the result with `plot`, or open the dashboard on a series with `explore`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .app import explore
    from .components.plotting import plot
    from .models import (
        Adjustment,
        Batch,
        Comparison,
        Criterion,
        Diagnosis,
        Forecast,
        Hierarchy,
        Holdout,
        Improvement,
        InputError,
        Latest,
        Options,
        Profile,
        Revisions,
        Search,
        SeatsSummary,
        Update,
        adjust,
        adjust_all,
        compare,
        diagnose,
        example,
        forecast,
        forward_search,
        hierarchy,
        holdout,
        improve,
        open_analysis,
        open_set,
        preset,
        profile,
        read_table,
        revision_study,
        save_analysis,
        save_set,
        seats,
        update,
    )

__version__ = "0.3.0"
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
    "explore",
    "forecast",
    "forward_search",
    "hierarchy",
    "holdout",
    "improve",
    "open_analysis",
    "open_set",
    "plot",
    "preset",
    "profile",
    "read_table",
    "revision_study",
    "save_analysis",
    "save_set",
    "seats",
    "update",
]


def __getattr__(name: str) -> Any:
    """Each name is imported on first use, so that `seasonlens --help` is instant and a script never loads Dash."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = {"explore": "app", "plot": "components.plotting"}.get(name, "models")
    return getattr(import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
