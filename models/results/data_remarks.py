"""The notes on a result's data: the repairs that were made, and those that seem to be needed."""

from collections.abc import Iterator
from typing import Any

from .. import notes
from ..effects.outliers import locate
from ..fitting.choices import Choices
from ..fitting.sample import locate_spans
from ..notes import Change, Note
from ..series.observations import MONTHS, Observations
from ..series.repairs import described, effective
from ..wording import counted, in_full, listed
from .data_faults import Fault, faults_in


def on_repairs(choices: Choices) -> Iterator[Note]:
    if made := effective(choices.model.series, choices.model.spec.repairs):
        yield notes.REPAIRED(repairs=listed([described(repair) for repair in made]))


def on_faults(choices: Choices) -> Iterator[Note]:
    """An outlier or a span that the user added to the search says that those values are real."""
    series, asked = choices.model.series, choices.asked
    vouched_for = {position for _, position in locate(asked, series)} if asked.left_open(["outliers"]) else set()
    vouched_for |= {position for span in locate_spans(asked, series) for position in span}
    for fault in faults_in(series):
        if not fault.dates or fault.repair[0] == "code" or not vouched_for & {fault.dates[0], fault.dates[-1] + 1}:
            yield _named(fault, series)


def _named(fault: Fault, series: Observations) -> Note:
    def cure(words: str) -> Change:
        return Change(words, {"repairs": [fault.repair]})

    repair: tuple[Any, ...] = fault.repair
    match repair:
        case "cumulated", month:
            return notes.CUMULATED(cure("Undo the sums"), month=MONTHS[month - 1], unit=series.unit)
        case "quarterly", _:
            return notes.REPEATED_QUARTERS(cure("Take them as quarters"))
        case "code", code:
            written, dates = in_full(code), series.spoken_list(fault.dates)
            return notes.MISSING_CODE(cure(f"Take {written} as missing"), code=written, dates=dates)
    dates = series.spoken_span(range(fault.dates[0], fault.dates[-1] + 1))
    real = Change("The values are real", {"outliers": _as_outliers(fault, series)})
    if repair[0] == "incomplete":
        last = series.unit if len(fault.dates) == 1 else counted(len(fault.dates), series.unit)
        left_out = cure(f"Leave out the last {last}")
        return notes.INCOMPLETE(left_out, real, dates=series.spoken_list(fault.dates))
    factor, is_large = in_full(max(repair[1], 1 / repair[1])), repair[1] < 1
    rescaled = cure(f"{'Divide' if is_large else 'Multiply'} {dates} by {factor}")
    return notes.SLIP(rescaled, real, dates=dates, factor=factor, size="large" if is_large else "small")


def _as_outliers(fault: Fault, series: Observations) -> list[tuple[str, str]]:
    if fault.repair[0] == "incomplete" or len(fault.dates) == 1:
        return [("AO", series.label(t)) for t in fault.dates]
    return [("LS", series.label(t)) for t in (fault.dates[0], fault.dates[-1] + 1) if 0 < t < len(series)]
