"""The analysis as the browser holds it, and the models that the server rebuilds from it."""

from collections.abc import Iterable
from typing import Any, Literal

from ...models.diagnostics.finding import finding, what_it_rests_on
from ...models.numerics.threads import side_by_side
from ...models.pipeline.adjustment import Adjustment, adjust_series
from ...models.pipeline.model import Model
from ...models.pipeline.profile import Profile
from ...models.pipeline.resolve import restore
from ...models.pipeline.search import Search, search
from ...models.series.observations import Observations
from ...models.spec import Lambda, Name, Spec, Strict
from ...models.storage.saved import StoredSeries
from .cache import remembered

Method = Literal["structural", "arima"]


def _model_bytes(model: Model) -> int:
    """Its data and design, and the hundred or so fits that it will come to hold."""
    columns = len(model.design.columns)
    return 80 * len(model.series) + 16 * len(model.series) * columns + 150 * (1500 + 8 * columns**2)


@remembered(24, _model_bytes)
def _resolved(series: Observations, asked: Spec) -> Model:
    return adjust_series(series, asked).fit.model


_restored = remembered(32, _model_bytes)(restore)


def for_method(asked: Spec, method: Method) -> Spec:
    """The browser keeps the ARIMA settings while the structural model is shown; each engine gets its own."""
    held = asked.parameters if method == asked.method else ()
    if method == "arima":
        return asked.replace(method=method, parameters=held)
    return asked.replace(method=method, parameters=held, order="auto", constant="auto", estimator="exact")


class Analysis(Strict):
    series: StoredSeries
    asked: Spec
    spec: Spec  # what `asked` came to, so that any worker can carry on without choosing again
    best: Lambda
    fixed: bool  # whether λ is held at 1
    example: Name | None = None

    @classmethod
    def begin(cls, series: Observations, asked: Spec, example: str | None = None) -> "Analysis":
        return cls.of(_resolved(series, for_method(asked, asked.method)), asked, example)

    @classmethod
    def of(cls, model: Model, asked: Spec, example: str | None = None) -> "Analysis":
        """Raises `InputError` if the model cannot be shown, so that a failure replaces nothing."""
        Adjustment.of(model)
        best = 1.0 if model.obstacle else Profile(model).estimate
        stored = StoredSeries.of(model.series)
        return cls(series=stored, asked=asked, spec=model.spec, best=best, fixed=bool(model.obstacle), example=example)

    def data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)

    def model(self, method: Method | None = None) -> Model:
        series = self.series.observations()
        if method in (None, self.spec.method):
            return _restored(series, self.spec, for_method(self.asked, self.spec.method))
        return self.chosen_afresh(method)

    def chosen_afresh(self, method: Method) -> Model:
        """The model with the evidence for its automatic choices, which the browser does not carry."""
        return _resolved(self.series.observations(), for_method(self.asked, method))


class Whole(Strict):
    """A request for what does not depend on the current λ."""

    analysis: Analysis


class AtLambda(Whole):
    """What most charts are drawn from."""

    lam: Lambda

    def model(self, method: Method | None = None) -> Model:
        return self.analysis.model(method)

    def adjustment(self, method: Method | None = None) -> Adjustment:
        model = self.model(method)
        return Adjustment(model.fit(1.0 if model.obstacle else self.lam))


@remembered(
    48,
    lambda result: 4000 + 60 * len(result.series) + 3 * result.steps.t_ratios.nbytes // 2,
    key=lambda model, lam, proportional: (model.series, model.spec, lam, proportional),
)
def _search(model: Model, lam: float, proportional: bool) -> Search:
    return search(model, lam, proportional)


def fan(model: Model, lambdas: Iterable[float], proportional: bool = False) -> list[Search]:
    return side_by_side(lambda lam: _search(model, lam, proportional), lambdas)


def rests_on(model: Model, proportional: bool = False) -> str:
    if model.obstacle:
        return ""
    return what_it_rests_on(model, fan(model, (0.0, 1.0), proportional))


def whole_finding(model: Model) -> str:
    return f"{finding(model)} {rests_on(model)}".strip()
