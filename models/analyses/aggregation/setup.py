"""The models of a total and its parts, and all else that stays fixed while a part's λ moves."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ...errors import InputError
from ...fitting.sample import prepare
from ...lazy import lazy
from ...numerics.arrays import Floats
from ...numerics.threads import side_by_side
from ...results.adjustment import Adjustment
from ...selection.level import at_a_common_level
from ...selection.resolve import adjust_series, provisional
from ...series.observations import Observations
from ...spec import Spec
from .joint import JointModel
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


@dataclass(frozen=True, eq=False)
class Setup:
    aggregate: Aggregate
    asked: Spec
    share: Share
    # The page passes one that remembers, so that a new weight does not mean choosing every model again.
    adjust: Callable[[Observations, Spec, float | None], Adjustment] = adjust_series

    def __post_init__(self) -> None:
        if self.share not in get_args(Share):
            raise InputError('share must be "nothing", "lambda" or "filter".')

    @property
    def total_spec(self) -> Spec:
        """A total that is not always positive can only be adjusted at λ = 1, which an automatic λ comes to."""
        if isinstance(self.asked.lam, str):
            return at_a_common_level(self.asked, self.aggregate.total)
        return self.asked.replace(lam=prepare(self.aggregate.total, self.asked).permitted(self.asked.lam))

    def for_part(self, part: Observations, direct: Adjustment | None) -> tuple[Spec, float | None]:
        """What is asked for a part, and the λ that it must take, if any. `direct` is None if nothing is shared."""
        if direct is None or self.share == "lambda":
            return at_a_common_level(self.asked, part), direct.lam if direct else None
        # Its closures are its own, since the total does not show them.
        return direct.spec.replace(parameters=direct.parameters, zeros=provisional(part, self.asked).spec.zeros), None

    @lazy
    def direct(self) -> Adjustment:
        with naming():
            return self.adjust(self.aggregate.total, self.total_spec, None)

    @lazy
    def parts(self) -> list[Adjustment]:
        for part in self.aggregate.parts:  # before the total, so that a fault is laid at the right door
            with naming(part.name):
                provisional(part, self.asked)
        shared = None if self.share == "nothing" else self.direct

        def adjusted(part: Observations) -> Adjustment:
            with naming(part.name):
                return self.adjust(part, *self.for_part(part, shared))

        return side_by_side(adjusted, self.aggregate.parts)

    @lazy
    def joint(self) -> JointModel:
        return JointModel.of(self.parts, self.aggregate.weights)

    @lazy
    def trial(self) -> Trial:
        return Trial.of(self.joint, np.array(self.aggregate.weights), self.direct.model.sample, self.asked.seed)

    @lazy
    def direct_errors(self) -> Floats:
        return self.trial.errors_of_total(self.direct.decomposition)

    @lazy
    def change_from_trends(self) -> float:
        return self.trial.change_from_trends(self.direct.decomposition)

    @lazy
    def part_errors(self) -> list[Floats]:
        return [self.trial.errors_of_part(k, part.decomposition) for k, part in enumerate(self.parts)]
