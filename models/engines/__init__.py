"""The list of engines. Nothing outside this folder knows one from another by its name."""

from typing import Any

from ..errors import InputError
from ..fitting.model import Model
from ..series.timeline import Timeline
from ..spec import METHOD_OPTIONS, Spec
from .arima.engine import ARIMA
from .engine import Engine
from .structural.engine import STRUCTURAL
from .x11.engine import X11

__all__ = [
    "ARIMA",
    "ENGINES",
    "STRUCTURAL",
    "as_structural",
    "check_served",
    "engine_of",
    "forecaster",
    "presets",
    "register",
    "serving",
]

ENGINES: dict[str, Engine] = {}


def register(engine: Engine) -> None:
    ENGINES[engine.name] = engine
    METHOD_OPTIONS[engine.name] = engine.options


def engine_of(spec: Spec) -> Engine:
    return ENGINES[spec.method]


def serving(timeline: Timeline) -> list[Engine]:
    return [engine for engine in ENGINES.values() if engine.serves(timeline)]


def forecaster(timeline: Timeline) -> Engine:
    """The one that forecasts unless another is asked for."""
    return ARIMA if ARIMA.serves(timeline) else STRUCTURAL


def check_served(timeline: Timeline, spec: Spec) -> None:
    if not (engine := engine_of(spec)).serves(timeline):
        others = " or ".join(f'method="{other.name}"' for other in serving(timeline))
        raise InputError(f"The {engine.label} method does not serve {timeline.adjective} series. Use {others}.")
    engine.check(timeline, spec)


def as_structural(model: Model, **changes: Any) -> Model:
    """The same series and choices under the structural model, with its parameters free. It judges for every engine."""
    return STRUCTURAL.model(model.series, model.spec.for_method(STRUCTURAL.name).replace(parameters=(), **changes))


def presets() -> dict[str, dict[str, Any]]:
    return {name: options for engine in ENGINES.values() for name, options in engine.presets.items()}


register(STRUCTURAL)  # the first is the default
register(ARIMA)
register(X11)
