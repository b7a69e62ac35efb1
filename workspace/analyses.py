"""What wishes come to. It is worked out when it is wanted and remembered for a while, but never kept as a wish."""

from dataclasses import dataclass, field, replace
from queue import Empty, SimpleQueue

from ..models.batch.task import Outcome, Settings, Task
from ..models.engines import engine_of
from ..models.fitting.choices import Choices
from ..models.fitting.spans import within
from ..models.notes import Note
from ..models.results.adjustment import Adjustment
from ..models.selection.resolve import provisional, restore
from ..models.series.observations import Observations
from ..models.spec import Spec
from ..models.system.helper import Helper
from .cache import recall, remember, remembered
from .table import Table

_HELPER = Helper()


def choices_bytes(choices: Choices) -> int:
    """Its data and design, the hundred or so fits that it will come to hold, and what its bands are made from."""
    n, columns = len(choices.model.series), len(choices.model.design.columns)
    return 2000 * n + 16 * n * columns + 150 * (1500 + 8 * columns**2)


@remembered(24, choices_bytes)
def _chosen(series: Observations, settings: Settings) -> Choices:
    return settings.chosen(series).choices


@dataclass(frozen=True)
class _Decided:
    """Choices without their fits. The first to ask takes the `fresh` ones, which still have them."""

    spec: Spec
    asked: Spec
    notes: tuple[Note, ...]
    evidence: tuple[object, ...]
    length: int
    fresh: SimpleQueue[Choices] = field(default_factory=SimpleQueue)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """The fits stay in the process that made them."""
        return _Decided, (self.spec, self.asked, self.notes, self.evidence, self.length)

    def choices(self, series: Observations) -> Choices:
        try:
            return self.fresh.get_nowait()
        except Empty:
            return replace(restore(series, self.spec, self.asked), notes=self.notes, evidence=self.evidence)


@remembered(10, lambda decided: 12_000 + 24 * decided.length)
def _decided(series: Observations, settings: Settings) -> _Decided:
    choices = settings.chosen(series).choices
    decided = _Decided(choices.spec, choices.asked, choices.notes, choices.evidence, len(series))
    decided.fresh.put(choices)
    return decided


def adjusted(series: Observations, settings: Settings) -> Adjustment:
    """As `settings.adjustment`, but the choices are made only once, whatever λ is and whatever other methods want."""
    return _as_set(_chosen(series, _bare(series, settings)), series, settings)


def adjusted_among_many(series: Observations, settings: Settings) -> Adjustment:
    """The same for a row or a part. Hundreds of them would push all else out of memory, so only what was decided is
    kept, from which the model is quickly fitted again."""
    key = series, _bare(series, settings)
    return _as_set(recall(_chosen, key) or _decided(*key).choices(series), series, settings)


def outcome_with_help(task: Task, series: Observations) -> Outcome:
    """A row whose choices are still to be made goes to the second process, if that is free."""
    key = series, _bare(series, task.settings)
    is_known = recall(_chosen, key) or recall(_decided, key)
    if is_known or not (done := _HELPER.offer(_outcome_and_decision, task, key)):
        return task.run(adjusted_among_many)
    outcome, decided = done
    if decided:
        remember(_decided, key, decided)
    return outcome


def _outcome_and_decision(task: Task, key: tuple[Observations, Settings]) -> tuple[Outcome, _Decided | None]:
    return task.run(adjusted_among_many), recall(_decided, key)


def _bare(series: Observations, settings: Settings) -> Settings:
    return settings.model_copy(update={"asked": settings.fitted_to(series), "lam": None, "by_hand": False})


def _as_set(choices: Choices, series: Observations, settings: Settings) -> Adjustment:
    return settings.moved(Adjustment(replace(choices, asked=settings.inside(series)), choices.lam))


def adjustment_of(table: Table, name: str, method: str | None = None) -> Adjustment:
    """Raises `InputError` if the series cannot be adjusted, or by a given method cannot be forecast."""
    series = table.series(name)
    adjustment = adjusted(series, table.settings(name, series, method))
    if method:
        engine_of(adjustment.spec).check_forecast(adjustment.choices.fit, adjustment.choices.asked)
    return adjustment


def pinned_on(result: Adjustment, pin: Spec | None) -> Spec | None:
    """A pin for the dates and the repairs that its series has now. Raises `InputError` if it cannot take them."""
    if pin is None:
        return None
    model = provisional(result.series, within(pin.replace(repairs=result.spec.repairs), result.series))
    model.scale(float(pin.lam))
    return model.spec
