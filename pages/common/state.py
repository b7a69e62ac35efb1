"""The analysis as the browser holds it, and the models that the server rebuilds from it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ...models.analyses.diagnostics.finding import Basis, what_it_rests_on
from ...models.analyses.forward_search.search import Search, search
from ...models.engines import engine_of
from ...models.engines.engine import Engine
from ...models.fitting.choices import Choices
from ...models.fitting.model import Model
from ...models.fitting.profile import Profile
from ...models.numerics.threads import side_by_side
from ...models.results.adjustment import Adjustment
from ...models.selection.resolve import adjust_series, restore
from ...models.series.observations import Observations
from ...models.spec import Lambda, Name, Spec
from ...models.storage.saved import StoredSeries
from ...models.strict import Strict
from .cache import remembered


def _choices_bytes(choices: Choices) -> int:
    """Its data and design, the hundred or so fits that it will come to hold, and what its bands are made from."""
    n, columns = len(choices.model.series), len(choices.model.design.columns)
    return 2000 * n + 16 * n * columns + 150 * (1500 + 8 * columns**2)


@remembered(24, _choices_bytes)
def _resolved(series: Observations, asked: Spec, lam: float | None) -> Choices:
    return adjust_series(series, asked, lam).choices


def adjusted(series: Observations, asked: Spec, lam: float | None = None) -> Adjustment:
    """As `adjust_series`, but the choices are made only once."""
    return Adjustment.of(_resolved(series, asked, lam))


@remembered(32, _choices_bytes, key=lambda series, resolved, asked, ready=None: (series, resolved, asked))
def _restored(series: Observations, resolved: Spec, asked: Spec, ready: Choices | None = None) -> Choices:
    return ready or restore(series, resolved, asked)


class Analysis(Strict):
    series: StoredSeries
    asked: Spec  # for every engine at once: the ARIMA settings are kept while another model is shown
    spec: Spec  # what `asked` came to, so that any worker can carry on without choosing again
    best: Lambda
    held: bool  # whether λ is, by the series or by the method
    example: Name | None = None
    by_hand: bool = False  # whether the user has changed a setting since the series was opened

    @classmethod
    def begin(cls, series: Observations, asked: Spec, example: str | None = None) -> "Analysis":
        """Raises `InputError` if the series cannot be adjusted, so that a failure replaces nothing."""
        choices = _resolved(series, asked.for_method(asked.method), None)
        # The requests that follow would fit the model all over again. They get what `restore` gives, fits included.
        _restored(series, choices.spec, choices.asked, ready=replace(choices, notes=(), evidence=()))
        return cls.of(choices, asked, example)

    @classmethod
    def of(cls, choices: Choices, asked: Spec, example: str | None = None) -> "Analysis":
        stored, held = StoredSeries.of(choices.model.series), bool(Adjustment(choices, choices.lam).held)
        best = choices.profile.estimate
        return cls(series=stored, asked=asked, spec=choices.spec, best=best, held=held, example=example)

    def data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def decimals(self, lam: float, choices: Choices | None = None) -> int:
        """A λ of ours is shown to two decimals, and one that the user typed as it was typed."""
        ours = {self.best, self.spec.lam, *([choices.profile.estimate] if choices else [])}
        return 2 if lam in ours else 4

    def choices(self, engine: Engine | None = None) -> Choices:
        """Those on screen, or what the same wishes come to with another engine."""
        if engine is None or engine is engine_of(self.spec):
            return _restored(self.series.observations(), self.spec, self.asked.for_method(self.spec.method))
        return self.chosen_afresh(engine)

    def chosen_afresh(self, engine: Engine) -> Choices:
        """With the evidence for the automatic choices, which the browser does not carry."""
        return _resolved(self.series.observations(), self.asked.for_method(engine.name), None)


class AtAnyLambda(Strict):
    """A request for what does not depend on the current λ."""

    analysis: Analysis


class AtLambda(AtAnyLambda):
    """What most charts are drawn from."""

    lam: Lambda

    def adjustment(self, engine: Engine | None = None) -> Adjustment:
        choices = self.analysis.choices(engine)
        return Adjustment(choices, Adjustment(choices, choices.lam).permitted(self.lam))


@remembered(
    48,
    lambda result: 4000 + 230 * len(result.series) + 3 * result.steps.t_ratios.nbytes,
    key=lambda model, *settings: (model.series, model.spec.model_copy(update={"lam": 1.0}), *settings),
)
def _search(model: Model, lam: float, proportional: bool, outliers_enter: bool) -> Search:
    return search(model, lam, proportional, outliers_enter)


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
