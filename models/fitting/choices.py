"""What a specification came to on one series: the model, its λ, and how they were chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ..notes import Note, NoteKind
from ..spec import Spec
from .model import Fit, Model
from .profile import Profile

Test = TypeVar("Test")


@dataclass(frozen=True, eq=False)
class Choices:
    profile: Profile  # of the chosen model
    lam: float  # at which the choices were made
    asked: Spec  # with "auto" wherever the choice was left to us
    notes: tuple[Note, ...] = ()
    evidence: tuple[object, ...] = ()  # the tests that decided, kept so that they can be shown

    @classmethod
    def given(cls, model: Model, lam: float) -> "Choices":
        """For a model that was not chosen, but given whole."""
        return cls(Profile(model), lam, model.spec)

    @property
    def model(self) -> Model:
        return self.profile.model

    @property
    def fit(self) -> Fit:
        return self.profile.fit(self.lam)

    @property
    def spec(self) -> Spec:
        """The options with every automatic choice written out."""
        return self.model.spec.replace(lam=self.lam)

    def chosen_at(self, lam: float) -> "Choices":
        return replace(self, lam=lam)

    def with_model(self, model: Model) -> "Choices":
        return self if model is self.model else replace(self, profile=Profile(model))

    def changed(self, **options: Any) -> "Choices":
        return self.with_model(self.model.changed(**options))

    def corrected(self, **options: Any) -> "Choices":
        """With other options for what follows the fit, which need not be made again."""
        return replace(self, profile=self.profile.reused_for(self.model.changed(**options)))

    def noting(self, *notes: Note) -> "Choices":
        return replace(self, notes=(*self.notes, *notes))

    def notes_of(self, kind: NoteKind) -> list[Note]:
        return [note for note in self.notes if note.kind is kind]

    def resting_on(self, kind: type[Test], tests: Sequence[Test]) -> "Choices":
        """With these tests in place of any earlier ones of their kind."""
        return replace(self, evidence=(*(test for test in self.evidence if not isinstance(test, kind)), *tests))

    def tests(self, kind: type[Test]) -> list[Test]:
        return [test for test in self.evidence if isinstance(test, kind)]


@dataclass(frozen=True)
class Step:
    """One automatic choice. Choices rest on each other, so it is made again after the others, a few times at most."""

    make: Callable[[Choices], Choices]
    most_turns: int
