"""The analysis that a page's charts are drawn from, and the models that the server rebuilds from it."""

from collections.abc import Iterable
from dataclasses import replace
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

from ...models.analyses.diagnostics.finding import Basis, what_it_rests_on
from ...models.analyses.forward_search.search import Search, search
from ...models.fitting.choices import Choices
from ...models.fitting.model import Model
from ...models.fitting.profile import Profile
from ...models.limits import MAX_FAN_CURVES
from ...models.numerics.threads import side_by_side
from ...models.results.adjustment import Adjustment
from ...models.selection.resolve import restore
from ...models.series.observations import Observations
from ...models.spec import Lambda, Spec
from ...models.storage.saved import StoredSeries
from ...models.strict import Strict
from ...workspace.analyses import choices_bytes
from ...workspace.cache import remember, remembered
from .memory import in_turn


@remembered(32, choices_bytes)
def _restored(series: Observations, resolved: Spec, asked: Spec) -> Choices:
    return restore(series, resolved, asked)


class Analysis(Strict):
    """What the wishes for the series on screen came to, so that any worker can draw it without choosing again."""

    series: StoredSeries
    asked: Spec
    spec: Spec
    best: Lambda

    @classmethod
    def of(cls, adjustment: Adjustment) -> "Analysis":
        choices = adjustment.choices
        asked = choices.asked.for_method(choices.asked.method)
        analysis = cls(
            series=StoredSeries.of(adjustment.series), asked=asked, spec=choices.spec, best=choices.profile.estimate
        )
        # The requests that follow would fit the model all over again. They get what `restore` gives, fits included.
        restored = replace(choices, asked=asked, notes=(), evidence=())
        remember(_restored, (analysis.series.observations(), analysis.spec, asked), restored)
        return analysis

    def data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def decimals(self, lam: float) -> int:
        """A λ of ours is shown to two decimals, and one that the user typed as it was typed."""
        return 2 if lam in (self.best, self.spec.lam) else 4

    def choices(self) -> Choices:
        return _restored(self.series.observations(), self.spec, self.asked)

    def adjustment(self, lam: float) -> Adjustment:
        return _near(self.choices(), lam)

    def under(self, resolved: Spec, lam: float | None = None) -> Adjustment:
        """The same series under another model, such as a pinned one; at that model's own λ, unless given another."""
        choices = _restored(self.series.observations(), resolved, resolved)
        return _near(choices, choices.lam if lam is None else lam)


def _near(choices: Choices, lam: float) -> Adjustment:
    chosen = Adjustment(choices, choices.lam)
    return chosen.at(chosen.permitted(lam))


class AtAnyLambda(Strict):
    """A request for what does not depend on the current λ."""

    analysis: Analysis


class AtLambda(AtAnyLambda):
    """What most charts are drawn from."""

    lam: Lambda

    def adjustment(self) -> Adjustment:
        return self.analysis.adjustment(self.lam)


@remembered(
    48,
    lambda result: 4000 + 230 * len(result.series) + 3 * result.steps.t_ratios.nbytes,
    fewest=MAX_FAN_CURVES + 3,  # with the current λ, and the two that the finding rests on
    key=lambda model, *settings: (model.series, model.spec.model_copy(update={"lam": 1.0}), *settings),
)
def _search(model: Model, lam: float, proportional: bool, outliers_enter: bool) -> Search:
    with in_turn(model.series):
        return search(model, lam, proportional, outliers_enter)


_tracing: WeakKeyDictionary[Profile, Lock] = WeakKeyDictionary()


def trace_profile(profile: Profile) -> None:
    """Make the fits along λ. The drag and the profile's chart ask for them at once, and one waits for the other."""
    with _tracing.setdefault(profile, Lock()):
        if "outline" not in vars(profile):  # or each move of λ would wait for a turn
            with in_turn(profile.model.series):
                profile.outline  # noqa: B018


def fan(
    model: Model, lambdas: Iterable[float], proportional: bool = False, outliers_enter: bool = False
) -> list[Search]:
    """Unless the outliers enter, the searches have the profile's own model, and so agree with it."""
    # Without any, there is nothing to let in, and the same searches serve.
    enter = outliers_enter and bool(model.outliers or model.sample.spans)
    return side_by_side(lambda lam: _search(model, lam, proportional, enter), lambdas)


def rests_on(profile: Profile, proportional: bool = False) -> Basis:
    if profile.model.sample.held:
        return Basis("")
    return what_it_rests_on(profile, fan(profile.model, (0.0, 1.0), proportional))


def whole_finding(profile: Profile) -> str:
    return f"{profile.finding} {rests_on(profile).sentence}".strip()
