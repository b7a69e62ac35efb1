"""The components of a fit, as normal distributions on the working scale."""

from collections.abc import Sequence
from typing import Literal, get_args

from ..spec import Role
from ..statespace.smoother import Signal, Smoother
from .model import Fit

Component = Literal["series", "sa", "trend", "seasonal", "calendar", "transitory", "irregular", "detrended"]

_NOISE = ("transitory", "irregular")
# Each component's stochastic parts, and the regression effects that are returned to it.
PARTS: dict[Component, tuple[tuple[str, ...], tuple[Role, ...]]] = {
    "series": (("series", "trend", "seasonal", *_NOISE), get_args(Role)),
    "sa": (("trend", *_NOISE), ("trend", "irregular")),
    "trend": (("trend",), ("trend",)),
    "seasonal": (("seasonal",), ()),
    "calendar": ((), ("calendar",)),
    "transitory": (("transitory",), ()),
    "irregular": (_NOISE, ("irregular",)),
    "detrended": (("seasonal", *_NOISE), ("calendar", "irregular")),
}


def component_smoother(fit: Fit, names: Sequence[Component], horizon: int = 0) -> tuple[Smoother, list[str]]:
    """A smoother whose signals are the named components, and the engine's notes on the split."""
    form, notes = fit.model.engine.component_form(fit.estimate)
    design = fit.model.design_ahead(horizon)
    effects = {name: design.only(*PARTS[name][1]) for name in names}
    if "seasonal" in effects and "seasonal" in form.loadings:
        # Only leap years and moving dates tell a calendar effect from the seasonal; the rest is seasonal.
        steady = design.steady_calendar(fit.model.series)
        effects["seasonal"] = steady
        effects["calendar"] = design.only("calendar") - steady
    signals = [Signal(PARTS[name][0], effects[name]) for name in names]
    return Smoother(form, fit.estimate.scale, fit.extended(horizon), design.matrix, signals), notes
