"""The options of a specification file, while its blocks are being read."""

from dataclasses import dataclass, field
from typing import Any

from ...engines import presets
from ...errors import InputError
from ...notes import Note
from ...series.observations import Observations
from ...spec import Effect, Spec
from . import dates
from .data import Finder
from .settings import Settings
from .syntax import Setting


@dataclass
class Draft:
    settings: Settings
    find: Finder
    whole: Observations  # all the data
    series: Observations  # those in the span
    notes: list[Note]
    options: dict[str, Any] = field(default_factory=lambda: presets()["x13-rules"] | {"constant": False})
    calendar: list[Effect] = field(default_factory=list)
    outliers: list[Any] = field(default_factory=list)
    is_transform_given: bool = False

    @property
    def has_model(self) -> bool:
        return self.settings.has("arima") or self.settings.has("automdl")

    @property
    def spec(self) -> Spec:
        return Spec.checked(self.options | {"calendar": self.calendar, "outliers": self.outliers})

    def put(self, setting: Setting, **options: Any) -> None:
        """A value that our option refuses is reported with its line."""
        try:
            Spec.checked(options)
        except InputError as error:
            raise setting.fault(f"cannot be used: {str(error).rstrip('.')}") from error
        self.options |= options

    def put_span(self, block: str, name: str, option: str) -> None:
        if setting := self.settings.take(block, name):
            ends = dates.ends(setting, self.series)
            self.put(setting, **{option: [None if end is None else self.series.plain_label(end) for end in ends]})
