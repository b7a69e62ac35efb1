"""Edits to the outliers and the disrupted spans. Each is a difference from what the search finds."""

from typing import get_args

from ...models.effects.interventions import SHAPES, locate
from ...models.errors import InputError
from ...models.fitting.sample import locate_spans
from ...models.series.dating import timeline_of
from ...models.spec import Date, Kind, Name, OverASpan, Spec
from .. import wording
from ..target import Target
from ..wishes import ANY_KIND, DatedName, Wishes, key_of
from .editing import Edit


class KeepAsListed(Edit):
    """End the search for outliers or spans, and keep those that it has found."""

    what: DatedName

    def edited(self, target: Target) -> tuple[Wishes, str]:
        found = target.adjustment.spec.dated(self.what).given if target.name else ()
        marks = target.in_force().marks(self.what) | {key_of(item, target.series): "added" for item in found}
        wishes = target.own.but(options=target.own.options | {self.what: "none"}, **{self.what: marks})
        return wishes, f"keep the {'outliers' if self.what == 'outliers' else 'spans'} as listed"


class AddOutlier(Edit):
    kind: Kind
    date: Date
    last: Date = ""  # for a kind that runs over a span

    def edited(self, target: Target) -> tuple[Wishes, str]:
        series, dates = target.series, [self.date, self.last][: 1 + (self.kind in get_args(OverASpan))]
        if not self.date:
            example = wording.example_date("2020-04-18", series)
            raise InputError(f"Type the outlier’s date, such as {example}, or click it on the Explore chart.")
        if not dates[-1]:
            raise InputError(f"Type the {SHAPES[self.kind].name}’s last date too, or click it on the Explore chart.")
        if target.name or not all(_is_in_the_file(date, target) for date in dates):
            locate(Spec.checked({"outliers": [(self.kind, *dates)]}), series)  # refuses a date outside the series
        key = key_of((self.kind, *dates), series)
        if len(dates) == 1:
            _refuse_if_set_aside(self.date, target)
        return target.with_mark("outliers", key, "added"), f"add {wording.of_mark(key, series)}"


def _is_in_the_file(date: str, target: Target) -> bool:
    """The series of a file may have different spans."""
    timeline, positions = timeline_of(target.table.reading.table.index)
    series = target.series
    return timeline.first <= series.timeline.clock(series.position(date)) <= timeline.clock(positions.max())


def _refuse_if_set_aside(date: str, target: Target) -> None:
    """For all series, a span is at risk only from a plain list, which the library takes for the whole account."""
    if target.name is None and target.in_force().spec().left_open(["outliers"]):
        return
    for name in [target.name] if target.name else target.table.weights:
        model = Target(target.table, name, target.method).adjustment.model
        series, position = model.series, model.series.position(date)
        for span in (span for span in model.sample.spans if position in span):
            raise InputError(
                f"{series.spoken(position)} is already set aside, in the disrupted span of “{name}” from "
                f"{series.spoken_span(span)}, so no outlier was added. To model that date, shorten the span first."
            )


class SetSpan(Edit):
    first: Date
    last: Date

    def edited(self, target: Target) -> tuple[Wishes, str]:
        if not self.first or not self.last:
            example = wording.example_date("2020-03-14", target.series)
            raise InputError(
                f"Type the span’s first and last date, such as {example}, or click them on the Explore chart."
            )
        locate_spans(Spec(disrupted=((self.first, self.last),)), target.series)  # refuses dates that make no span
        key = key_of((self.first, self.last), target.series)
        return target.with_mark("disrupted", key, "added"), f"set the span {wording.of_mark(key, target.series)}"


class Tick(Edit):
    """Untick an outlier or a span in its list, or tick it again."""

    what: DatedName
    item: Name
    ticked: bool

    def edited(self, target: Target) -> tuple[Wishes, str]:
        key = key_of(self.item.split(), target.series)
        words = f"{'tick' if self.ticked else 'untick'} {wording.of_mark(key, target.series)}"
        if not self.ticked:
            return target.with_mark(self.what, key, "refused"), words
        if key.startswith(ANY_KIND):
            return target.with_mark(self.what, key, "open"), words
        # One that comes back by itself, from the search or from a lower layer, is left as it was before.
        marks = {other: mark for other, mark in target.own.marks(self.what).items() if other != key}
        freed = target.with_own(target.own.but(**{self.what: marks}))
        spec = freed.adjustment.spec if target.name else freed.in_force().spec()
        if key in (key_of(item, target.series) for item in spec.dated(self.what).given):
            return freed.own, words
        if self.what == "outliers" and self.item.split()[0] not in get_args(OverASpan):
            _refuse_if_set_aside(key.split()[1], freed)
        return target.with_mark(self.what, key, "added"), words
