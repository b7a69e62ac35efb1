"""Proietti and Riani's method. The fitted model's states are the components, and it has nothing to choose."""

from ..engine import Engine
from .fitter import StructuralFitter
from .options import StructuralOptions


class StructuralEngine(Engine):
    name = "structural"
    label = "Structural"
    about = "Structural models the trend, the seasonal and the irregular directly."
    fitter = StructuralFitter
    options = (StructuralOptions,)


STRUCTURAL = StructuralEngine()
