"""The same model on another stretch of dates."""

from ..series.observations import Observations, check_adjustable
from ..spec import Spec
from .model import Model
from .sample import prepare


def within(spec: Spec, series: Observations, written_for: Observations | None = None) -> Spec:
    """Without the dates that lie outside the series. `written_for` says what a date like 2020Q2 meant."""
    if spec.outliers == "auto":
        return spec
    source = written_for or series
    located = [(kind, series.position(source.month_label(source.position(date)))) for kind, date in spec.outliers]
    return spec.replace(outliers=[(kind, series.label(t)) for kind, t in located if 0 <= t < len(series)])


def on_series(model: Model, series: Observations) -> Model:
    spec = within(model.spec, series, written_for=model.series)
    return Model(prepare(series, spec), spec, model.fitter_type)


def on_span(model: Model, start: int, stop: int) -> Model:
    series = model.series.span(start, stop)
    check_adjustable(series)
    return on_series(model, series)
