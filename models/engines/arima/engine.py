"""The ARIMA-model-based method: one model for the whole series, split into components as SEATS does."""

from types import MappingProxyType

from ...errors import InputError
from ...fitting.choices import Choices, Step
from ...fitting.extraction import Extraction
from ...fitting.model import Fit, Model
from ...notes import NO_SEASONAL_PART, NOT_CONVERGED
from ...spec import EngineOptions, Spec
from ..engine import Engine
from .choices import CONSTANT, ORDER, starting_order, without_runaway_term
from .fitter import ArimaFitter, arima_fitter
from .options import WITHOUT_TERMS, ArimaOptions
from .presets import PRESETS
from .sarima import AIRLINE
from .state_space import state_space


class ArimaEngine(Engine):
    name = "arima"
    label = "ARIMA"
    about = "ARIMA fits one model to the whole series and derives the components from it, as TRAMO-SEATS does."
    fitter = ArimaFitter
    options: tuple[type[EngineOptions], ...] = (ArimaOptions,)
    presets = MappingProxyType(PRESETS)
    # The classical estimator is slow, and is there to reproduce a paper's figures for a model already chosen.
    while_choosing = MappingProxyType({"estimator": "exact"})

    def start(self, model: Model) -> Model:
        options = model.spec.of(ArimaOptions)
        if options.order == "auto" and model.spec.parameters:
            raise InputError("Parameters can be held only with a given order, such as order=(0, 1, 1, 0, 1, 1).")
        if options.order == "auto" and (options.fixed or options.fixed_seasons):
            raise InputError("Fixed coefficients or seasons need a given order, such as order=(0, 1, 1, 0, 0, 0).")
        if options.fixed_seasons and options.order[4]:
            raise InputError("A seasonal difference takes the fixed seasons out. Set D to 0, or do without them.")
        order = starting_order(model) if options.order == "auto" else options.order
        return model.changed(order=order, constant=options.constant is True)

    def steps(self, asked: Spec) -> list[Step]:
        options = asked.of(ArimaOptions)
        if options.order == "auto":
            return [ORDER]
        return [CONSTANT] if options.constant == "auto" else []

    def simplify(self, choices: Choices) -> Choices:
        return without_runaway_term(choices) if choices.asked.of(ArimaOptions).order == "auto" else choices

    def with_seasons(self, model: Model) -> Model:
        if any(arima_fitter(model).order[3:]) or model.spec.fixed_seasons:
            return model
        return model.changed(order=AIRLINE, constant=False, parameters=(), **WITHOUT_TERMS)

    def check_forecast(self, fit: Fit, asked: Spec) -> None:
        """An order that was asked for and did not converge is refused. For one that we chose, a note has to do."""
        if not fit.estimate.converged and asked.of(ArimaOptions).order != "auto":
            raise InputError(str(NOT_CONVERGED(model=fit.model.fitter.description)))

    def decompose(self, fit: Fit, horizon: int = 0) -> Extraction:
        canonical = arima_fitter(fit.model).canonical(fit.estimate)
        notes = [
            note for note in canonical.notes if not (note.kind is NO_SEASONAL_PART and fit.model.spec.fixed_seasons)
        ]
        return Extraction(fit, state_space(canonical.components), horizon, notes)


ARIMA = ArimaEngine()
