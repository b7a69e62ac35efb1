"""The models of a total and its parts, and all else that stays fixed while a part's λ moves."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from ...errors import InputError
from ...families import family_of, family_options
from ...fitting.sample import prepare
from ...fitting.spans import within
from ...lazy import lazy
from ...notes import CHOSEN_FOR_SHARED_DATES
from ...numerics.arrays import Floats
from ...numerics.threads import side_by_side
from ...results.adjustment import Adjustment
from ...selection.level import at_a_common_level, brought_to_a_common_level
from ...selection.resolve import adjust_series, provisional, restore
from ...series.observations import Observations
from ...spec import Spec
from .band import widening
from .discrepancy import Discrepancy
from .high_frequency import HighFrequencyJoint
from .joint import JointModel, lighten
from .parts import Aggregate
from .trial import Trial

Share = Literal["nothing", "lambda", "filter"]


@contextmanager
def naming(part: str | None = None) -> Iterator[None]:
    """Say which part, or else that the total, is at fault."""
    try:
        yield
    except InputError as error:
        subject = "The total" if part is None else f"The part “{part}”"
        raise InputError(f"{subject} cannot be adjusted. {error}") from error


def lightened(adjustment: Adjustment) -> Adjustment:
    """So that hundreds of parts can be held at once."""
    lighten(adjustment.decomposition)
    return adjustment


def for_total(asked: Spec, total: Observations) -> Spec:
    """Under a number for λ, a total that cannot be transformed is adjusted at λ = 1."""
    return asked if isinstance(asked.lam, str) else asked.replace(lam=prepare(total, asked).permitted(asked.lam))


def with_summed_bounds(asked: Spec, summed: Aggregate, of_parts: Iterable[Spec]) -> Spec:
    """A total of rates lies between the sums of their bounds. If they are not all rates, it has none of theirs."""
    if asked.kind not in ("auto", "rate") or asked.size != "auto":
        return asked
    bounds = np.array([family_of(spec, part).bounds for spec, part in zip(of_parts, summed.parts, strict=True)])
    if not np.isfinite(bounds).all():
        return asked.replace(kind="auto", bounds=None)
    least, most = np.nanmin(summed.total.values), np.nanmax(summed.total.values)
    low, high = np.sort(bounds * np.array(summed.weights)[:, None]).sum(axis=0)
    # Shares of one whole add up to a share of it. So does an average, whatever rounding does to its weights.
    if min(summed.weights) > 0 and (bounds == bounds[0]).all() and bounds[0, 0] <= least <= most <= bounds[0, 1]:
        low, high = bounds[0]
    return asked.replace(kind="rate", bounds=(float(min(low, least)), float(max(high, most))))


def on_shared_dates(own: Adjustment, part: Observations) -> Adjustment:
    """A part keeps the model of its whole series on the dates that all the parts share, if those can bear it."""
    if part == own.series and not own.spec.repairs:
        return own
    resolved, asked = (
        within(spec.replace(repairs=()), part, written_for=own.series) for spec in (own.spec, own.choices.asked)
    )
    try:
        return Adjustment.of(restore(part, resolved, asked))
    except InputError:
        return Adjustment.of(
            adjust_series(part, asked.for_method(asked.method)).choices.noting(CHOSEN_FOR_SHARED_DATES())
        )


@dataclass(frozen=True, eq=False)
class Setup:
    aggregate: Aggregate
    asked: Spec
    share: Share
    # The total and any parts that have been adjusted already, each with wishes of its own in place of `asked`.
    by_themselves: Mapping[Observations, Adjustment] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.share not in get_args(Share):
            raise InputError('share must be "nothing", "lambda" or "filter".')

    def _asked_of(self, series: Observations) -> Spec:
        own = self.by_themselves[series].choices.asked if series in self.by_themselves else None
        return own.for_method(own.method) if own else self.asked

    @property
    def total_spec(self) -> Spec:
        summed, total = self.aggregate, self.aggregate.total
        asked = self._asked_of(total)
        if total not in self.by_themselves:
            asked = with_summed_bounds(asked, summed, map(self._asked_of, summed.parts))
        return at_a_common_level(for_total(asked, total), total)

    def for_part(self, part: Observations, direct: Adjustment | None) -> tuple[Spec, float | None]:
        """What is asked for a part, and the λ that it must take, if any. `direct` is None if nothing is shared."""
        asked = self._asked_of(part)
        if direct is None:
            return at_a_common_level(asked, part), None
        own = provisional(part, asked).spec
        # The λ of a balance means nothing without its size. Bounds are each series' own.
        family = family_options(direct.spec if direct.model.family.takes_any_value and not own.bounds else own)
        if self.share == "lambda":
            return at_a_common_level(asked.replace(**family), part), direct.lam
        # Its closures are its own, since the total does not show them.
        return direct.spec.replace(parameters=direct.parameters, zeros=own.zeros, **family), None

    @lazy
    def direct(self) -> Adjustment:
        if (total := self.aggregate.total) in self.by_themselves:
            return brought_to_a_common_level(self.by_themselves[total])
        with naming():
            return adjust_series(total, self.total_spec)

    @lazy
    def parts(self) -> list[Adjustment]:
        for part in self.aggregate.parts:  # before the total, so that a fault is laid at the right door
            with naming(part.name):
                provisional(part, self._asked_of(part))
        shared = None if self.share == "nothing" else self.direct

        def adjusted(part: Observations) -> Adjustment:
            if shared is None and part in self.by_themselves:
                return lightened(brought_to_a_common_level(self.by_themselves[part]))
            with naming(part.name):
                return lightened(adjust_series(part, *self.for_part(part, shared)))

        return side_by_side(adjusted, self.aggregate.parts)

    @lazy
    def discrepancy(self) -> Discrepancy:
        return Discrepancy.of(self.aggregate)

    @lazy
    def joint(self) -> JointModel:
        kind = HighFrequencyJoint if self.aggregate.total.is_high_frequency else JointModel
        return kind.of(self.parts, self.aggregate.weights)

    @lazy
    def trial(self) -> Trial:
        joint, wanted = self.joint, (np.array(self.aggregate.weights), self.direct.model.sample, self.asked.seed)
        return joint.trial(*wanted) if isinstance(joint, HighFrequencyJoint) else Trial.of(joint, *wanted)

    @lazy
    def direct_errors(self) -> Floats:
        return self.trial.errors_of_total(self.direct.decomposition)

    def widening(self, down: Floats, up: Floats) -> float:
        """For the direct band, which assumes that one λ suits the total. A plug-in band stays the papers' own."""
        if self.direct.spec.uncertainty != "full":
            return 1.0
        return widening(down[self.trial.ordinary], up[self.trial.ordinary], self.direct_errors)

    @lazy
    def change_from_trends(self) -> float:
        if isinstance(self.joint, HighFrequencyJoint):
            return self.joint.change_from_trends(self.trial, self.direct.decomposition)
        return self.trial.change_from_trends(self.direct.decomposition)

    @lazy
    def part_errors(self) -> list[Floats]:
        return [self.trial.errors_of_part(k, part.decomposition) for k, part in enumerate(self.parts)]
