"""The same model on another stretch of dates."""

from ..series.observations import Observations, check_adjustable
from ..spec import Spec
from .model import Model
from .sample import prepare, span_labels


def within(spec: Spec, series: Observations, written_for: Observations | None = None) -> Spec:
    """Without the dates that lie outside the series. `written_for` says what a date like 2020Q2 meant."""
    source, changes = written_for or series, dict[str, object]()

    def position(date: str) -> int:
        return series.position(source.month_label(source.position(date)))

    if spec.outliers != "auto":
        located = [(kind, position(date)) for kind, date in spec.outliers]
        changes["outliers"] = [(kind, series.label(t)) for kind, t in located if 0 <= t < len(series)]
    if spec.disrupted != "auto":
        spans = [range(max(position(a), 0), min(position(b) + 1, len(series))) for a, b in spec.disrupted]
        changes["disrupted"] = span_labels(filter(None, spans), series)
    return spec.replace(**changes)


def on_series(model: Model, series: Observations) -> Model:
    spec = within(model.spec, series, written_for=model.series)
    return Model(prepare(series, spec), spec, model.fitter_type)


def on_span(model: Model, start: int, stop: int) -> Model:
    series = model.series.span(start, stop)
    check_adjustable(series)
    shorter = on_series(model, series)
    shorter.sample.check()
    return shorter
