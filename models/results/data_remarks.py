"""The notes on a result's data: the repairs that were made, and those that seem to be needed."""

from collections.abc import Iterator
from typing import Any

from .. import notes
from ..effects.interventions import dates_of, locate
from ..fitting.choices import Choices
from ..fitting.sample import locate_spans
from ..limits import MIN_YEARS
from ..notes import Change, Note
from ..series.observations import Observations
from ..series.repairs import described, effective
from ..series.timeline import MONTHS
from ..wording import counted, in_full, listed
from .data_faults import ZERO_AS_MISSING, Fault, faults_in

_MAY_BE_REAL = ("times", "incomplete")


def on_repairs(choices: Choices) -> Iterator[Note]:
    if made := effective(choices.model.series, choices.model.spec.repairs):
        yield notes.REPAIRED(repairs=listed([described(repair) for repair in made]))


def on_faults(choices: Choices) -> Iterator[Note]:
    """An outlier or a span that the user added to the search says that those values are real. So does `zeros`."""
    series, asked = choices.model.series, choices.asked
    vouched_for = set(dates_of(locate(asked, series))) if asked.left_open(["outliers"]) else set()
    vouched_for |= {position for span in locate_spans(asked, series) for position in span}
    for fault in faults_in(series):
        is_real = fault.repair[0] in _MAY_BE_REAL and vouched_for & {fault.dates[0], fault.dates[-1] + 1}
        if not (is_real or (fault.repair == ZERO_AS_MISSING and asked.zeros != "auto")):
            yield _named(fault, series)


def _named(fault: Fault, series: Observations) -> Note:
    def cure(words: str) -> Change:
        return Change(words, {"repairs": [fault.repair]})

    repair: tuple[Any, ...] = fault.repair
    match repair:
        case "cumulated", month:
            return notes.CUMULATED(cure("Undo the sums"), month=MONTHS[month - 1], unit=series.unit)
        case "quarterly", _:
            when = f" from {_stretch(fault, series)}" if fault.dates else ""
            return notes.REPEATED_QUARTERS(cure("Take them as quarters"), *_later_start(fault, series), when=when)
        case "code", 0:
            shutdown = Change("The zeros are real", {"zeros": "closed"})
            return notes.INCOMPLETE(cure("Leave out the zeros"), shutdown, dates=_stretch(fault, series))
        case "code", code:
            written, dates = in_full(code), series.spoken_list(fault.dates)
            return notes.MISSING_CODE(cure(f"Take {written} as missing"), code=written, dates=dates)
    dates = _stretch(fault, series)
    real = Change("The values are real", {"outliers": _as_outliers(fault, series)})
    if repair[0] == "incomplete":
        last = series.unit if len(fault.dates) == 1 else counted(len(fault.dates), series.unit)
        left_out = cure(f"Leave out the last {last}")
        return notes.INCOMPLETE(left_out, real, dates=series.spoken_list(fault.dates))
    factor, is_large = in_full(max(repair[1], 1 / repair[1])), repair[1] < 1
    rescaled = cure(f"{'Divide' if is_large else 'Multiply'} {dates} by {factor}")
    return notes.SLIP(rescaled, real, dates=dates, factor=factor, size="large" if is_large else "small")


def _stretch(fault: Fault, series: Observations) -> str:
    return series.spoken_span(range(fault.dates[0], fault.dates[-1] + 1))


def _later_start(fault: Fault, series: Observations) -> list[Change]:
    """Only if enough is left."""
    start = fault.dates[-1] + 1 if fault.dates else len(series)
    if len(series) - start < MIN_YEARS * series.period:
        return []
    return [Change(f"Start in {series.spoken(start)}", {"repairs": [("start", series.label(start))]})]


def _as_outliers(fault: Fault, series: Observations) -> list[tuple[str, str]]:
    if fault.repair[0] == "incomplete" or len(fault.dates) == 1:
        return [("AO", series.label(t)) for t in fault.dates]
    return [("LS", series.label(t)) for t in (fault.dates[0], fault.dates[-1] + 1) if 0 < t < len(series)]
