"""The list of engines. Nothing outside this folder knows one from another by its name."""

from ..spec import METHOD_OPTIONS, Spec
from .arima.engine import ARIMA
from .engine import Engine
from .structural.engine import STRUCTURAL

__all__ = ["ARIMA", "ENGINES", "STRUCTURAL", "engine_of", "register"]

ENGINES: dict[str, Engine] = {}


def register(engine: Engine) -> None:
    ENGINES[engine.name] = engine
    METHOD_OPTIONS[engine.name] = engine.options


def engine_of(spec: Spec) -> Engine:
    return ENGINES[spec.method]


register(STRUCTURAL)  # the first is the default
register(ARIMA)
