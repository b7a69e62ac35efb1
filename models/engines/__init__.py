"""The list of engines. Nothing outside this folder knows one from another by its name."""

from typing import Any

from ..fitting.model import Model
from ..spec import METHOD_OPTIONS, Spec
from .arima.engine import ARIMA
from .engine import Engine
from .structural.engine import STRUCTURAL
from .x11.engine import X11

__all__ = ["ARIMA", "ENGINES", "STRUCTURAL", "as_structural", "engine_of", "presets", "register"]

ENGINES: dict[str, Engine] = {}


def register(engine: Engine) -> None:
    ENGINES[engine.name] = engine
    METHOD_OPTIONS[engine.name] = engine.options


def engine_of(spec: Spec) -> Engine:
    return ENGINES[spec.method]


def as_structural(model: Model, **changes: Any) -> Model:
    """The same series and choices under the structural model, with its parameters free. It judges for every engine."""
    return STRUCTURAL.model(model.series, model.spec.for_method(STRUCTURAL.name).replace(parameters=(), **changes))


def presets() -> dict[str, dict[str, Any]]:
    return {name: options for engine in ENGINES.values() for name, options in engine.presets.items()}


register(STRUCTURAL)  # the first is the default
register(ARIMA)
register(X11)
