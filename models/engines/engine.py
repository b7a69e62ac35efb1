"""What an engine is. The defaults suit one with no automatic choices, whose fitted form holds the components."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from ..errors import InputError
from ..fitting.choices import Choices, Step
from ..fitting.extraction import Extraction
from ..fitting.fitter import Fitter
from ..fitting.model import Fit, Model
from ..fitting.sample import Held, prepare
from ..series.observations import Observations
from ..series.timeline import Timeline
from ..spec import HIGH_FREQUENCY_EFFECTS, EngineOptions, Spec


class Engine:
    name: str  # the value of `method`
    label: str  # on the page
    about: str  # one sentence for a newcomer
    fitter: type[Fitter]  # which may be another engine's
    options: tuple[type[EngineOptions], ...] = ()
    # Options that stand in for the user's while the automatic choices are made.
    while_choosing: Mapping[str, object] = MappingProxyType({})
    # Named sets of options.
    presets: Mapping[str, dict[str, Any]] = MappingProxyType({})

    def serves(self, timeline: Timeline) -> bool:
        return not timeline.is_high_frequency

    def check(self, timeline: Timeline, asked: Spec) -> None:
        """Refuse the options that do not apply to a timeline that it serves."""
        for effect in set(HIGH_FREQUENCY_EFFECTS[1:]) & {*asked.calendar_effects, *asked.tested}:
            raise InputError(f"The calendar effect {effect!r} is for weeks and days, not for {timeline.unit}s.")

    def held(self, spec: Spec) -> Held | None:
        """If these options work at only one λ."""
        return None

    def describe(self, model: Model) -> str:
        """The method and its model, to follow "the" in a sentence."""
        return model.fitter.description

    def model(self, series: Observations, spec: Spec) -> Model:
        return Model(prepare(series, spec), spec, self.fitter)

    def start(self, model: Model) -> Model:
        """With a first value for each of its own options that is "auto". It refuses those that do not go together."""
        return model

    def steps(self, asked: Spec) -> list[Step]:
        """Its own automatic choices, which take their turn after the calendar and the outliers."""
        return []

    def simplify(self, choices: Choices) -> Choices:
        """Take back an automatic choice of its own that the final fit shows to be unsound. λ is then found again."""
        return choices

    def finish(self, choices: Choices) -> Choices:
        """Make the choices of its own that follow from the final fit, and do not change it."""
        return choices

    def with_seasons(self, model: Model) -> Model:
        """A model that has a seasonal part: this very one, unless it has none."""
        return model

    def check_forecast(self, fit: Fit, asked: Spec) -> None:
        """Refuse a fit that nothing should be forecast from."""

    def decompose(self, fit: Fit, horizon: int = 0) -> Extraction:
        return Extraction(fit, fit.model.fitter.series_form(fit.estimate), horizon)
