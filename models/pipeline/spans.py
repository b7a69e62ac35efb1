"""The same model on part of its series."""

from ..series.observations import Observations, check_adjustable
from ..spec import Spec
from .model import Model


def outliers_within(spec: Spec, series: Observations) -> Spec:
    if spec.outliers == "auto":
        return spec
    return spec.replace(outliers=[item for item in spec.outliers if 0 <= series.position(item[1]) < len(series)])


def on_span(model: Model, start: int, stop: int) -> Model:
    series = model.series.span(start, stop)
    check_adjustable(series)
    return Model(series, outliers_within(model.spec, series))
