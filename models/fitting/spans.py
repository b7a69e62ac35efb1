"""The same model on another stretch of dates."""

from collections.abc import Iterable

from ..effects.interventions import given_in
from ..series.observations import Observations, check_adjustable
from ..series.repairs import repaired
from ..spec import Dated, Spec
from .model import Model
from .sample import prepare


def within(spec: Spec, series: Observations, written_for: Observations | None = None) -> Spec:
    """Without the dates that lie outside the series. `written_for` says what a date like 2020Q2 meant."""
    series = repaired(series, spec.repairs)
    source, outliers, spans = written_for or series, spec.dated("outliers"), spec.dated("disrupted")

    def inside(*dates: str) -> tuple[str, ...]:
        """One date, or the two ends of a span, cut to the series. Nothing is left of what lies wholly outside."""
        labels = [source.plain_label(source.position(date, is_end=k > 0)) for k, date in enumerate(dates)]
        positions = list(map(series.position, labels))
        ends = max(positions[0], 0), min(positions[-1], len(series) - 1)
        return tuple(map(series.label, ends[: len(dates)])) if ends[0] <= ends[1] else ()

    def those_inside(items: Iterable[tuple[str, ...]]) -> tuple[tuple[str, ...], ...]:
        return tuple(filter(None, (inside(*dates) for dates in items)))

    offset = source.position(series.plain_label(0))
    left = (each.cut_to(range(offset, offset + len(series))) for each in given_in(spec, source))
    given = tuple(each.listed(series) for each in left if each)
    return spec.replace(
        outliers=Dated(outliers.searched, given, those_inside(outliers.refused)).option,
        disrupted=Dated(spans.searched, those_inside(spans.given), those_inside(spans.refused)).option,
    )


def on_series(model: Model, series: Observations) -> Model:
    """The series must have had the model's repairs."""
    spec = within(model.spec.replace(repairs=()), series, written_for=model.series)
    return Model(prepare(series, spec), spec, model.fitter_type)


def on_span(model: Model, start: int, stop: int) -> Model:
    series = model.series.span(start, stop)
    check_adjustable(series)
    shorter = on_series(model, series)
    if shorter.sample.has_model_span and (shorter.modelled.shortcoming_outside_spans or not shorter.long_enough):
        shorter = shorter.changed(model_span=None)  # these dates hold too little of it
    shorter.sample.check()
    return shorter
