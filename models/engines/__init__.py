"""The list of engines. Nothing outside this folder knows one from another by its name."""

from typing import Any

from ..fitting.model import Model
from ..spec import METHOD_OPTIONS, Spec
from .arima.engine import ARIMA
from .engine import Engine
from .structural.engine import STRUCTURAL
from .x11.engine import X11

__all__ = ["ARIMA", "ENGINES", "STRUCTURAL", "engine_of", "is_held", "permitted_lambda", "presets", "register"]

ENGINES: dict[str, Engine] = {}


def register(engine: Engine) -> None:
    ENGINES[engine.name] = engine
    METHOD_OPTIONS[engine.name] = engine.options


def engine_of(spec: Spec) -> Engine:
    return ENGINES[spec.method]


def presets() -> dict[str, dict[str, Any]]:
    return {name: options for engine in ENGINES.values() for name, options in engine.presets.items()}


def permitted_lambda(model: Model, lam: float) -> float:
    """The λ itself, unless the series or the engine allows only one."""
    required = engine_of(model.spec).required_lambda(model.spec)
    return model.sample.permitted(lam) if required is None else required


def is_held(model: Model) -> bool:
    return permitted_lambda(model, 0.0) == permitted_lambda(model, 1.0)


register(STRUCTURAL)  # the first is the default
register(ARIMA)
register(X11)
