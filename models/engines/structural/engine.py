"""Proietti and Riani's method. The fitted model's states are the components, and it has nothing to choose."""

from ...fitting.extraction import Extraction
from ...fitting.model import Fit, Model
from ...fitting.sample import prepare
from ...series.observations import Observations
from ...series.timeline import Timeline
from ...spec import Spec
from ..engine import Engine
from .fitter import StructuralFitter
from .high_frequency.extraction import NO_FORM, HighFrequencyExtraction
from .high_frequency.fitter import HighFrequencyFitter
from .high_frequency.refusals import check_options
from .options import StructuralOptions


class StructuralEngine(Engine):
    name = "structural"
    label = "Structural"
    about = "Structural models the trend, the seasonal and the irregular directly."
    fitter = StructuralFitter
    options = (StructuralOptions,)

    def serves(self, timeline: Timeline) -> bool:
        return True

    def check(self, timeline: Timeline, asked: Spec) -> None:
        (check_options if timeline.is_high_frequency else super().check)(timeline, asked)

    def model(self, series: Observations, spec: Spec) -> Model:
        return Model(prepare(series, spec), spec, HighFrequencyFitter if series.is_high_frequency else self.fitter)

    def decompose(self, fit: Fit, horizon: int = 0) -> Extraction:
        if fit.model.series.is_high_frequency:
            return HighFrequencyExtraction(fit, NO_FORM, horizon)
        return super().decompose(fit, horizon)


STRUCTURAL = StructuralEngine()
